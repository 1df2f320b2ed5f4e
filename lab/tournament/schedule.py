"""Who plays in a tournament, and which games are still to be played. All get the same seeds."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mspacbot.editions import DEFAULT
from mspacbot.errors import UsageError
from mspacbot.formats.params import load_params, named_planner, with_defaults
from mspacbot.lab.tournament.conditions import Conditions
from mspacbot.lab.tournament.match import Match, Result
from mspacbot.lab.tournament.results_file import ResultsFile
from mspacbot.lab.tournament.runners import Runner
from mspacbot.planner.registry import is_in_a_file, plain_name


class Entrant(NamedTuple):
    """A planner with one set of parameters."""

    name: str
    """The planner's name, followed by its parameter file if it enters more than once."""
    planner: str
    params: dict[str, Any]
    """All of them, defaults included, so that saved results do not outlive a change of default."""
    given: dict[str, Any]
    """Those of `params` that the user chose."""


class Played(NamedTuple):
    """One entrant's game."""

    entrant: str
    """The entrant's name."""
    result: Result
    was_saved: bool
    """Whether it came from the results file, and was not played in this run."""


def split_names(text: str) -> list[str]:
    """The planners in a list with commas. A comma in the path of a planner's file is its own."""
    names, pieces = [], text.split(",")
    while pieces:
        # The next name is the longest run of pieces that names a file, or else just one piece.
        count = len(pieces)
        while count > 1 and not is_in_a_file(",".join(pieces[:count]).strip()):
            count -= 1
        names.append(",".join(pieces[:count]).strip())
        del pieces[:count]
    return names


def enter(
    planners: Sequence[str], files: Sequence[Path] = (), edition: str = DEFAULT.name
) -> list[Entrant]:
    """Pair planners with parameter files.

    Args:
        planners: Their names. A name that is repeated counts once.
        files: Each is for the planner that it names, or for all if it names none.
        edition: The edition's name, on which the planners' parameters depend.

    Returns:
        An entrant for each planner and each of its files, or one with the defaults if it has none.
    """
    planners = [plain_name(planner) for planner in planners]
    owners = {file: named_planner(file) for file in files}
    for file, owner in owners.items():
        if owner is not None and owner not in planners:
            raise UsageError(f"{file} is for the planner {owner}. Add --planner {owner}.")
    entrants = []
    for planner in dict.fromkeys(planners):
        its_files = [file for file, owner in owners.items() if owner in (planner, None)]
        if not its_files:
            params = with_defaults(planner, {}, edition)
            entrants.append(Entrant(name=planner, planner=planner, params=params, given={}))
        for file in its_files:
            name = planner if len(its_files) == 1 else f"{planner} ({file})"
            given = load_params(file, planner, edition)
            params = with_defaults(planner, given, edition)
            entrants.append(Entrant(name=name, planner=planner, params=params, given=given))
    return entrants


def play_tournament(
    entrants: Sequence[Entrant],
    seeds: Sequence[int],
    conditions: Conditions,
    run: Runner,
    results_file: ResultsFile | None = None,
) -> Iterator[Played]:
    """Yield every entrant's game on every seed: first those that are saved, then the rest.

    Games start seed by seed, so that an interrupted run still compares like with like.

    Args:
        entrants: Who plays.
        seeds: Each entrant plays one game for each.
        conditions: What all the games share.
        run: Plays the games that are not saved.
        results_file: Is searched for saved games, and receives each new one as it ends.
    """
    # For each match to be played, its entrants. Those that differ only in name share a game.
    names: dict[str, list[str]] = {}
    for seed in seeds:
        for entrant in entrants:
            match = Match(entrant.planner, seed, entrant.params, conditions)
            if results_file and (saved := results_file.find(match, entrant.given)):
                yield Played(entrant.name, saved, was_saved=True)
            else:
                names.setdefault(match.to_json(), []).append(entrant.name)
    for result in run([Match.from_json(text) for text in names]):
        if results_file:
            results_file.add(result)
        for name in names[result.match.to_json()]:
            yield Played(name, result, was_saved=False)
