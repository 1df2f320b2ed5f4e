"""Seeded games between planners, on the same seeds for each."""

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
    name: str
    planner: str
    params: dict[str, Any]
    """Defaults included, so that saved results do not outlive a change of default."""
    given: dict[str, Any]
    """Those of `params` that the user chose."""


def split_names(text: str) -> list[str]:
    """The planners in a list with commas. A comma in the path of a planner's file is its own."""
    names, pieces = [], text.split(",")
    while pieces:
        joined = {",".join(pieces[:n]).strip(): n for n in range(len(pieces), 0, -1)}
        name = next(filter(is_in_a_file, joined), pieces[0].strip())
        names.append(name)
        del pieces[: joined[name]]
    return names


def enter(
    planners: Sequence[str], files: Sequence[Path] = (), edition: str = DEFAULT.name
) -> list[Entrant]:
    """Pair planners with parameter files. A planner with several files enters once with each."""
    planners = [plain_name(planner) for planner in planners]
    owners = {file: named_planner(file) for file in files}
    for file, owner in owners.items():
        if owner is not None and owner not in planners:
            raise UsageError(f"{file} is for the planner {owner}. Add --planner {owner}.")
    entrants = []
    for planner in dict.fromkeys(planners):
        own = [file for file, owner in owners.items() if owner in (planner, None)]
        if not own:
            entrants.append(Entrant(planner, planner, with_defaults(planner, {}, edition), {}))
        for file in own:
            name = planner if len(own) == 1 else f"{planner} ({file})"
            given = load_params(file, planner, edition)
            entrants.append(Entrant(name, planner, with_defaults(planner, given, edition), given))
    return entrants


def play_tournament(
    entrants: Sequence[Entrant],
    seeds: Sequence[int],
    conditions: Conditions,
    run: Runner,
    results_file: ResultsFile | None = None,
) -> Iterator[tuple[str, Result, bool]]:
    """Yield each game's entrant, its result, and whether that came from the results file.

    Games start seed by seed, so that an interrupted run still compares like with like.
    """
    names: dict[str, list[str]] = {}  # entrants that are the same in all but name share a game
    for seed in seeds:
        for entrant in entrants:
            match = Match(entrant.planner, seed, entrant.params, conditions)
            if results_file and (saved := results_file.find(match, entrant.given)):
                yield entrant.name, saved, True
            else:
                names.setdefault(match.to_json(), []).append(entrant.name)
    for result in run([Match.from_json(text) for text in names]):
        if results_file:
            results_file.add(result)
        for name in names[result.match.to_json()]:
            yield name, result, False
