"""`mspacbot accuracy`: grade vision against labels. The work is in `lab/accuracy/`.

Labels with a column `file` are of unrelated pictures, and any others are of a dump's frames.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mspacbot.commands.common import JsonOption, check_outputs, report, say
from mspacbot.errors import Failures, UsageError
from mspacbot.terminal import printable

if TYPE_CHECKING:
    from mspacbot.formats.picture_labels import Label
    from mspacbot.lab.accuracy.grading import Tally

_SLOW_SECONDS = 2
"""Progress is shown after this long."""
_MOST_NAMED = 20
"""So many misread or unusable pictures are named in the text. The JSON has every misread one."""


@dataclass
class _Outcome:
    """What came of grading either kind of labels."""

    tally: "Tally"
    heading: str
    """How much was graded."""
    facts: dict[str, Any]
    """The keys of the JSON that only this kind has."""
    warnings: list[str]
    sheet: Path | None
    """The contact sheet, if it could be written."""
    details: list[str] = field(default_factory=list)
    """Lines of text to follow the figures."""


def accuracy(
    source: Annotated[Path, typer.Argument(help="A folder of unrelated pictures, or a dump.")],
    labels: Annotated[
        Path,
        typer.Argument(
            help="The label file: with a column `file`, as `look` drafts it, or else with one row "
            "per game frame."
        ),
    ],
    least: Annotated[
        str | None,
        typer.Option(
            "--min", metavar="SHARE", help="Exit with 1 if any figure is lower: 0.95, or 95%."
        ),
    ] = None,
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
    from mspacbot.formats.text_files import has_column

    least_share = None if least is None else _share(least)
    _check_sheet(sheet, labels)
    failures = Failures()
    if has_column(labels, "file"):
        if every != 1:
            raise UsageError(f"{labels} is of unrelated pictures, so leave --every out.")
        outcome = _grade_pictures(source, labels, sheet, tolerance, failures)
    elif has_column(labels, "frame") or not source.is_dir():
        outcome = _grade_dump(source, labels, sheet, tolerance, every, failures)
    else:
        raise UsageError(
            f"{labels} has no column file, to name each picture, and no column frame, as a dump's "
            "labels have. Check its header row."
        )

    tally = outcome.tally
    figures = tally.figures()
    if least_share is not None:
        _check_figures(figures, least_share, failures)
    for warning in outcome.warnings:
        say(warning)
    result = {
        **outcome.facts,
        "tolerance": tolerance,
        "figures": figures,
        "counts": {name: tally.asked[name] for name in figures},
        "sheet": outcome.sheet and str(outcome.sheet),
        "warnings": outcome.warnings,
        "min": least_share,
        "passed": not failures,
    }
    lines = [f"{outcome.heading}, positions to within {tolerance} px", *_table(tally)]
    lines += outcome.details
    if outcome.sheet:
        lines.append(f"The worst frames are in {outcome.sheet}.")
    report(result, "\n".join(map(printable, lines)), as_json)
    failures.raise_all()


def _share(text: str) -> float:
    """Return the value of `--min`, from 0 to 1."""
    number = text.strip().removesuffix("%").replace(",", ".")
    try:
        # Dividing by 100 would round twice, and put 57% above 57 right answers in 100.
        share = float(f"{number.strip()}e-2" if "%" in text else number)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise UsageError(f"--min is {text!r}. Give a share from 0 to 1, such as 0.95, or 95%.")
    return share


def _check_sheet(sheet: Path, labels: Path) -> None:
    """Refuse a bad name for the contact sheet now, and not after the grading."""
    from mspacbot.lab.accuracy.still_files import check_drawing_name

    check_drawing_name(sheet, "--sheet")
    if not sheet.parent.is_dir():
        raise UsageError(f"There is no folder {sheet.parent}. Make it, or give another --sheet.")
    check_outputs([sheet], [labels])


def _check_figures(figures: Mapping[str, float], least: float, failures: Failures) -> None:
    if low := [f"{name} {share:.2%}" for name, share in figures.items() if share < least]:
        failures.add(UsageError(f"Below --min {least:g}: {', '.join(low)}."))


def _table(tally: "Tally") -> list[str]:
    """Return the figures as text, with a line for each thing that is graded."""
    lines = []
    for name, share in tally.figures().items():
        wrong, asked = tally.asked[name] - tally.right[name], tally.asked[name]
        lines.append(f"{name:<10}{share:8.2%}{wrong:>7,} wrong of {asked:<9,}{tally.about[name]}")
    return lines


def _grade_dump(
    source: Path, labels: Path, sheet: Path, tolerance: int, every: int, failures: Failures
) -> _Outcome:
    """Grade a dump by a label for each frame. A sheet that fails is added to `failures`."""
    from itertools import chain

    from mspacbot.capture import open_dump
    from mspacbot.editions import EDITIONS
    from mspacbot.formats.states import edition_of, read_states, to_observation
    from mspacbot.lab.accuracy.examiner import Examiner
    from mspacbot.lab.accuracy.grading import LOCK_ON
    from mspacbot.replay.game_search import find_edition

    if source.resolve() in sheet.resolve().parents:
        raise UsageError(f"{sheet} would become a frame of {source}. Give --sheet a file outside.")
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
    if not grader.asked:
        for warning in warnings:
            say(warning)
        raise UsageError(
            f"Nothing to grade: the first {LOCK_ON} frames are left for locking on, and pauses in "
            "play are not graded. Give a longer dump."
        )
    with failures.held_back():
        contact_sheet.write(sheet)
    facts = {
        "edition": edition.name,
        "frames": grader.frames,
        "worst": [{"frame": worst.frame, "wrong": worst.wrong} for worst in contact_sheet.worst],
    }
    heading = f"{grader.frames:,} frames"
    return _Outcome(grader, heading, facts, warnings, sheet=None if failures else sheet)


def _grade_pictures(
    source: Path, labels: Path, sheet: Path, tolerance: int, failures: Failures
) -> _Outcome:
    """Grade unrelated pictures. Any that cannot be graded is added to `failures`."""
    from mspacbot.formats.picture_labels import read_labels
    from mspacbot.lab.accuracy.still_files import pictures_in, write_drawing
    from mspacbot.lab.accuracy.still_grading import StillGrader
    from mspacbot.lab.accuracy.stills import read_still
    from mspacbot.progress import share_bar_if_slow

    all_labels = read_labels(labels)
    labelled, unusable = _find_pictures(source, all_labels)
    in_folder = pictures_in(source)[0] if source.is_dir() else [source]
    check_outputs([sheet], [*labelled, *in_folder])
    filled = {path: label for path, label in labelled.items() if label.cells}
    warnings = _warnings_on_labels(labels, all_labels, [p for p in in_folder if p not in filled])

    grader = StillGrader(tolerance)
    with share_bar_if_slow(f"Grading {len(filled):,} pictures", _SLOW_SECONDS) as show:
        for done, (path, label) in enumerate(filled.items(), 1):
            still = read_still(path, label.file)
            if still.error:
                unusable.append(f"{label.file} (line {label.row.line}) cannot be read")
                warnings.append(still.error)
            else:
                grader.add(still, label)
            show(done / len(filled))

    if unusable:
        named = ", ".join(unusable[:_MOST_NAMED]) + (" ..." if len(unusable) > _MOST_NAMED else "")
        failures.add(UsageError(f"{labels}: {named}. Mend or remove each such row."))
    elif not grader.asked:
        failures.add(UsageError(f"Nothing to grade in {labels}. Fill in a cell, such as a score."))
    written = None
    with failures.held_back():
        write_drawing(sheet, grader.sheet())
        written = sheet

    misread = grader.misread
    details = [f"{name}: {'; '.join(map(str, wrong))}" for name, wrong in misread[:_MOST_NAMED]]
    if len(misread) > _MOST_NAMED:
        details.append(f"{len(misread) - _MOST_NAMED:,} more are misread, which --json lists.")
    facts = {
        "pictures": grader.pictures,
        "worst": [
            {"file": name, "wrong": [mistake._asdict() for mistake in wrong]}
            for name, wrong in misread
        ],
    }
    return _Outcome(grader, f"{grader.pictures:,} pictures", facts, warnings, written, details)


def _find_pictures(source: Path, labels: list["Label"]) -> tuple[dict[Path, "Label"], list[str]]:
    """Return the label of each picture, and a phrase on each label whose picture is missing.

    If `source` is one picture, the labels of any others are passed over.
    """
    from mspacbot.lab.accuracy.still_files import PictureFinder

    if not source.exists():
        raise UsageError(f"There is no {source}. Give the folder that has the pictures.")
    finder = PictureFinder(source if source.is_dir() else source.parent)
    found: dict[Path, Label] = {}
    missing = []
    for label in labels:
        path = finder.find(label.file)
        if path in found:
            raise label.row.error(f"{label.file} is on line {found[path].row.line} too. Keep one.")
        if path:
            found[path] = label
        else:
            missing.append(f"{label.file} (line {label.row.line}) is not in {source}")
    if source.is_dir():
        return found, missing
    if source not in found:
        raise UsageError(f"No label names {source.name}. Give the folder that has the pictures.")
    return {source: found[source]}, []


def _warnings_on_labels(path: Path, labels: list["Label"], unlabelled: list[Path]) -> list[str]:
    """Return a warning on the columns, and one on the pictures, that are passed over."""
    from mspacbot.formats.picture_labels import ungraded_columns

    warnings = []
    if columns := ungraded_columns(labels):
        warnings.append(
            f"{path}: not graded, as no one picture tells them or they are misspelt: "
            f"{', '.join(columns)}."
        )
    if unlabelled:
        warnings.append(
            f"{len(unlabelled):,} picture(s) have no label, or only empty cells, "
            f"such as {unlabelled[0].name}."
        )
    return warnings
