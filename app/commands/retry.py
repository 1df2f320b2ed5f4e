"""`mspacbot retry`: a mistake of a dump, to play again in the cabinet."""

import gc
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mspacbot.commands.cabinet import ScaleOption, choose_video_driver
from mspacbot.commands.common import JsonOption, report, say
from mspacbot.errors import Failures, UsageError
from mspacbot.live.stop_signals import INTERRUPTED, Stop

if TYPE_CHECKING:
    from mspacbot.replay.game_search import Found
    from mspacbot.replay.review.findings import Mistake
    from mspacbot.replay.running import Replay


def retry(
    source: Annotated[
        Path,
        typer.Argument(metavar="DUMP", help="A dump of the arcade game, as for `replay`."),
    ],
    number: Annotated[
        int, typer.Argument(metavar="N", help="Which mistake to open, from 1 for the worst.")
    ] = 1,
    every: Annotated[
        int | None,
        typer.Option(
            min=1, max=60, metavar="N", help="It has every Nth frame, whatever its clock says."
        ),
    ] = None,
    region: Annotated[
        str | None, typer.Option(metavar="X,Y,W,H", help="The part of each picture to read.")
    ] = None,
    scale: ScaleOption = 2,
    as_json: JsonOption = False,
) -> None:
    """Play a mistake of an arcade game again, in the cabinet.

    Arrows play, Space starts again, B shows the better line and W plays it. N opens the next
    mistake, and Esc quits.
    """
    from mspacbot.capture import open_dump

    if number < 1:
        raise UsageError(f"There is no mistake {number}: they are numbered from 1, the worst.")
    with open_dump(source):  # A bad file is refused before the slow imports.
        pass

    from mspacbot.retry import window
    from mspacbot.retry.practice import Practice

    choose_video_driver()
    window.check_display()
    mistakes = _find_mistakes(source, every, region)
    practice = Practice(mistakes, number, say)
    window.run(practice, scale)
    tries = [{"mistake": each.mistake, **asdict(each.outcome)} for each in practice.tries]
    lived = sum(each.outcome.caught_by is None for each in practice.tries)
    summary = f"Tries: {len(tries)}, of which she survived {lived}"
    report({"mistakes": len(mistakes), "tries": tries}, summary, as_json)


def _find_mistakes(source: Path, every: int | None, region: str | None) -> list["Mistake"]:
    """Review a dump of the arcade game, and return the mistakes of all its games, worst first."""
    from mspacbot.editions import EDITIONS
    from mspacbot.live.window_search import parse_region
    from mspacbot.replay.game_search import find_game
    from mspacbot.retry.practice import EDITION

    box = None if region is None else parse_region(region)
    found = find_game(source, list(EDITIONS.values()), box)
    if found.edition.name != EDITION:
        raise UsageError(
            f"{source} shows the {found.edition.name} edition, and the cabinet has only the arcade "
            "game. `mspacbot replay DUMP --report OUT.html` shows its mistakes."
        )
    failures = Failures()
    result = _review(found, every, failures)
    for warning in result.warnings:
        say(f"mspacbot: {warning}")
    mistakes = [each for game in result.games if game.review for each in game.review.mistakes]
    if failures and mistakes:  # What came before the damage in a file can still be played.
        failures.raise_faults()
        say(f"mspacbot: {failures} Only the mistakes before that are counted.")
    else:
        failures.raise_all()
    return sorted(mistakes, key=lambda mistake: -mistake.cost)


def _review(found: "Found", every: int | None, failures: Failures) -> "Replay":
    """Watch a whole dump with no planner, showing the progress. Exit if a signal stops that."""
    from mspacbot.bot import Bot
    from mspacbot.live.status import Status
    from mspacbot.replay import running
    from mspacbot.replay.clock import Clock, survey

    status, result = Status(), None

    def go_on(frames: int) -> bool:
        if status.due():
            status.show(f"Frame {frames:,}")
        return True

    say(f"Looking for the mistakes in {found.source}.")
    with Stop().on_signals():
        try:
            bot = Bot(None, edition=found.edition.name)
            bot.warm_up()
            gc.freeze()  # Numba's many objects live for good, so collecting need not visit them.
            with status.if_slow("Finding the dump's pace."):
                clock = Clock(found, bot, None if every else survey(found), every)
            no_files = running.Outputs(found.edition, None, None, None)
            result = running.replay(found, bot, clock, no_files, failures, go_on, review=True)
        finally:
            status.close()
    if result is None:
        raise typer.Exit(INTERRUPTED)
    return result
