"""`mspacbot retry`: a mistake of a dump, to play again in the cabinet."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mspacbot.commands.cabinet import ScaleOption, choose_video_driver
from mspacbot.commands.common import JsonOption, report, say
from mspacbot.commands.watching import EveryOption, PictureRegionOption, watch_dump
from mspacbot.errors import Failures, UsageError
from mspacbot.live.stop_signals import INTERRUPTED

if TYPE_CHECKING:
    from mspacbot.editions import Edition
    from mspacbot.replay.review.findings import Mistake


def retry(
    source: Annotated[
        Path,
        typer.Argument(metavar="DUMP", help="A dump of the arcade game, as for `replay`."),
    ],
    number: Annotated[
        int, typer.Argument(metavar="N", help="Which mistake to open, from 1 for the worst.")
    ] = 1,
    every: EveryOption = None,
    region: PictureRegionOption = None,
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
    from mspacbot.bot import Bot
    from mspacbot.capture.files.passes import Passes
    from mspacbot.editions import EDITIONS
    from mspacbot.replay.running import Outputs
    from mspacbot.retry.practice import EDITION

    def new_bot(found: "Edition") -> Bot:
        if found.name != EDITION:
            raise UsageError(
                f"{source} shows the {found.name} edition, and the cabinet has only the arcade "
                "game. `mspacbot replay DUMP --report OUT.html` shows its mistakes."
            )
        say(f"Looking for the mistakes in {source}.")
        return Bot(None, edition=found.name)

    failures = Failures()
    with Passes() as passes:
        result, _ = watch_dump(
            source,
            passes,
            editions=list(EDITIONS.values()),
            region=region,
            every=every,
            new_bot=new_bot,
            new_outputs=lambda found: Outputs(found, states=None, video=None, page=None),
            failures=failures,
            review=True,
        )
    if result.stopped:
        raise typer.Exit(INTERRUPTED)
    mistakes = [each for game in result.games if game.review for each in game.review.mistakes]
    if failures and mistakes:  # What came before the damage in a file can still be played.
        failures.raise_faults()
        say(f"mspacbot: {failures} Only the mistakes before that are counted.")
    else:
        failures.raise_all()
    return sorted(mistakes, key=lambda mistake: -mistake.cost)
