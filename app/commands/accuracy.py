"""`mspacbot accuracy`: grade vision against a dump's labels. The work is in `lab/accuracy/`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mspacbot.commands.common import JsonOption, check_outputs, report, say
from mspacbot.errors import Failures, UsageError

if TYPE_CHECKING:
    from mspacbot.lab.accuracy.grading import Grader


def accuracy(
    source: Annotated[Path, typer.Argument(help="A dump of the game.")],
    labels: Annotated[Path, typer.Argument(help="Its label file, with one row per game frame.")],
    sheet: Annotated[
        Path, typer.Option(metavar="FILE", help="Where to write the sheet of the worst frames.")
    ] = Path("worst-frames.png"),
    tolerance: Annotated[
        int, typer.Option(min=0, help="Game pixels by which a position may be out.")
    ] = 1,
    every: Annotated[
        int, typer.Option(min=1, max=60, metavar="N", help="The dump has every Nth frame only.")
    ] = 1,
    as_json: JsonOption = False,
) -> None:
    """Grade vision against labels, and write a contact sheet of the worst frames."""
    from itertools import chain

    from mspacbot.capture import open_dump
    from mspacbot.editions import EDITIONS
    from mspacbot.formats.states import edition_of, read_states, to_observation
    from mspacbot.lab.accuracy.examiner import Examiner
    from mspacbot.lab.accuracy.grading import LOCK_ON
    from mspacbot.replay.game_search import find_edition

    _check_sheet(sheet, source, labels)
    with open_dump(source) as dump:
        dump.check_output(sheet)
        rows = read_states(labels, ("pac_x", "pac_y"))
        first = next(rows)
        edition, _ = find_edition(source, list(EDITIONS.values()))
        if edition_of(first) is not edition:
            raise UsageError(
                f"{source} shows the {edition.name} edition, but {labels} is of another. "
                f"Give labels whose column `edition` says {edition.name}."
            )
        examiner = Examiner(edition, tolerance, every)
        surplus = examiner.run(dump, map(to_observation, chain([first], rows)))
        warnings = list(dump.warnings)
    grader, contact_sheet = examiner.grader, examiner.sheet
    if surplus:  # It is positive if the dump is the longer of the two, and negative if not.
        short, long = (labels, source) if surplus > 0 else (source, labels)
        warnings.append(f"{short} ends after {grader.frames:,} frames, before {long} does.")
    for warning in warnings:
        say(warning)
    if not grader.asked:
        raise UsageError(
            f"Nothing to grade: the first {LOCK_ON} frames are left for locking on, and pauses in "
            "play are not graded. Give a longer dump."
        )
    failures = Failures()
    with failures.held_back():
        contact_sheet.write(sheet)
    result = {
        "edition": edition.name,
        "frames": grader.frames,
        "tolerance": tolerance,
        "figures": grader.figures(),
        "counts": {name: grader.asked[name] for name in grader.figures()},
        "worst": [{"frame": worst.frame, "wrong": worst.wrong} for worst in contact_sheet.worst],
        "sheet": None if failures else str(sheet),
        "warnings": warnings,
    }
    where = "" if failures else f"\nThe worst frames are in {sheet}."
    report(result, _table(grader) + where, as_json)
    failures.raise_all()


def _check_sheet(sheet: Path, source: Path, labels: Path) -> None:
    """Refuse a bad name for the contact sheet now, and not after the grading."""
    from mspacbot.lab.accuracy.contact_sheet import SUFFIXES

    if sheet.suffix.lower() not in SUFFIXES or sheet.is_dir():
        raise UsageError(f"Cannot write a sheet to {sheet}. Give --sheet a .png or .jpg file.")
    if not sheet.parent.is_dir():
        raise UsageError(f"There is no folder {sheet.parent}. Make it, or give another --sheet.")
    if source.resolve() in sheet.resolve().parents:
        raise UsageError(f"{sheet} would become a frame of {source}. Give --sheet a file outside.")
    check_outputs([sheet], [labels])


def _table(grader: "Grader") -> str:
    """Return the figures as text, with a line for each thing that is graded."""
    from mspacbot.lab.accuracy.grading import FIGURES

    lines = [f"{grader.frames:,} frames, positions to within {grader.tolerance} px"]
    for name, share in grader.figures().items():
        wrong, asked = grader.asked[name] - grader.right[name], grader.asked[name]
        lines.append(f"{name:<9}{share:8.2%}{wrong:>7,} wrong of {asked:<9,}{FIGURES[name]}")
    return "\n".join(lines)
