"""`mspacbot look`: show what vision reads in pictures. The work is in `lab/accuracy/`."""

import os
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mspacbot.commands.common import JsonOption, check_outputs, report, say
from mspacbot.errors import Failures, UsageError
from mspacbot.terminal import printable

if TYPE_CHECKING:
    from mspacbot.lab.accuracy.stills import Still

PICTURES_ON_A_SHEET = 40
"""A sheet with more would be too long for some viewers, so the rest go on further sheets."""
_SLOW_SECONDS = 2
"""Progress is shown after this long."""
_LONGEST_STEM = 50
"""So many letters of a picture's name go into that of its drawing, which any disk then allows."""


def look(
    pictures: Annotated[
        list[Path], typer.Argument(help="A screenshot, or several, or a folder of unrelated ones.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Where to write the marked picture or the contact sheet. "
            "By default, NAME-look.png in the current folder.",
        ),
    ] = None,
    labels: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.csv",
            help="Where to draft labels for `accuracy`. A file that is there is never replaced. "
            "For a folder, NAME-labels.csv by default.",
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Draw on screenshots what vision reads in them, and draft labels for you to correct."""
    from mspacbot.formats.picture_labels import to_csv
    from mspacbot.lab.accuracy.still_files import names_for_drawings, write_draft

    is_one_picture = len(pictures) == 1 and not pictures[0].is_dir()
    folder, paths, warnings = _list_pictures(pictures)
    name = (paths[0].stem if is_one_picture else folder.resolve().name)[:_LONGEST_STEM]
    out = out or next(names_for_drawings(Path(f"{name}-look.png")))
    if not is_one_picture:
        labels = labels or Path(f"{name}-labels.csv")
    _check_outputs(out, labels, paths)

    failures = Failures()
    if is_one_picture:
        stills, drawings = _mark_picture(paths[0], out, failures)
    else:
        stills, drawings = _make_sheets(paths, folder, out, failures)
    warnings += [still.error for still in stills if still.error]
    lines = [line for still in stills for line in _as_text(still, with_actors=is_one_picture)]
    if drawings:
        what = "the marked picture" if is_one_picture else "the contact sheet"
        lines.append(f"Wrote {what} to {', '.join(map(str, drawings))}.")

    draft = None
    if labels:
        with failures.held_back():
            draft = write_draft(labels, to_csv(map(_draft_row, stills)))
    if draft:
        lines.append(
            f"Drafted labels in {draft}. Correct them, and then give {folder} and that file to "
            "`mspacbot accuracy`."
        )
    if draft and draft != labels:
        warnings.append(
            f"{labels} may hold your corrections, so it is left as it was. The draft is {draft}."
        )

    for warning in warnings:
        say(warning)
    result = {
        "pictures": list(map(_as_json, stills)),
        "drawings": list(map(str, drawings)),
        "labels": draft and str(draft),
        "warnings": warnings,
    }
    report(result, "\n".join(map(printable, lines)), as_json)
    failures.raise_all()
    if all(still.error for still in stills):
        raise UsageError("None of the files can be read. Give screenshots, such as PNG or JPEG.")


def _list_pictures(given: list[Path]) -> tuple[Path, list[Path], list[str]]:
    """Return the folder that holds all the pictures, their paths, and any warnings."""
    from mspacbot.lab.accuracy.still_files import is_drawing, pictures_in

    paths, warnings = [], []
    for path in given:
        if path.is_dir():
            pictures, others = pictures_in(path)
            paths += pictures
            if others:
                warnings.append(
                    f"{path}: left out {len(others)} folder(s) or file(s) that are no pictures, "
                    f"such as {others[0]}."
                )
        elif len(given) == 1 or not is_drawing(path):  # `look *.png` takes in the last run's too.
            paths.append(path)
    if not paths:
        raise UsageError(
            f"{given[0]} has no pictures. Give screenshots, or the folder they are in."
        )
    if len({path.parent for path in paths}) == 1:
        return paths[0].parent, list(dict.fromkeys(paths)), warnings
    paths = list(dict.fromkeys(Path(os.path.abspath(path)) for path in paths))
    try:
        return Path(os.path.commonpath([path.parent for path in paths])), paths, warnings
    except ValueError:
        raise UsageError("The pictures are on different drives. Put them in one folder.") from None


def _check_outputs(out: Path, labels: Path | None, pictures: list[Path]) -> None:
    """Refuse bad names for the outputs now, and not after the reading."""
    from mspacbot.lab.accuracy.still_files import check_drawing_name, is_users_picture
    from mspacbot.outputs import check_writable

    check_drawing_name(out, "--out")
    check_outputs([out, labels], pictures)
    if is_users_picture(out):
        raise UsageError(f"{out} is a picture of yours, which is never overwritten. Name another.")
    check_writable(out)
    if labels and not labels.is_file():
        check_writable(labels)


def _mark_picture(path: Path, out: Path, failures: Failures) -> tuple[list["Still"], list[Path]]:
    """Read one picture and draw on it. Returns what was read, and the file if it was written."""
    from mspacbot.lab.accuracy.marked_pictures import annotated
    from mspacbot.lab.accuracy.still_files import write_drawing
    from mspacbot.lab.accuracy.stills import read_still

    still, written = read_still(path, path.name), []
    if still.error:
        raise UsageError(still.error)
    with failures.held_back():
        write_drawing(out, annotated(still))
        written.append(out)
    return [still], written


def _make_sheets(
    paths: list[Path], folder: Path, out: Path, failures: Failures
) -> tuple[list["Still"], list[Path]]:
    """Read pictures and draw contact sheets. Returns what was read, and the files written."""
    from mspacbot.lab.accuracy.marked_pictures import contact_sheet, tile
    from mspacbot.lab.accuracy.still_files import names_for_drawings, write_drawing
    from mspacbot.lab.accuracy.stills import read_still
    from mspacbot.progress import share_bar_if_slow

    stills: list[Still] = []
    written = []
    names = chain([out], (name for name in names_for_drawings(out) if name != out))
    with share_bar_if_slow(f"Reading {len(paths):,} pictures", _SLOW_SECONDS) as show:
        for first, name in zip(range(0, len(paths), PICTURES_ON_A_SHEET), names, strict=False):
            tiles = []
            for path in paths[first : first + PICTURES_ON_A_SHEET]:
                still = read_still(path, path.relative_to(folder).as_posix())
                tiles.append(tile(still))
                stills.append(replace(still, picture=None))  # All of them might not fit in memory.
                show(len(stills) / len(paths))
            with failures.held_back():
                write_drawing(name, contact_sheet(tiles))
                written.append(name)
    return stills, written


def _as_json(still: "Still") -> dict[str, object]:
    """One picture's result. Its keys are the same whatever the picture shows."""
    from mspacbot.formats.picture_labels import GRADED_COLUMNS

    cells, placement = still.cells, still.placement
    return {
        "file": still.name,
        "box": [round(side, 1) for side in placement.bounds()] if placement else None,
        **{column: cells.get(column) for column in GRADED_COLUMNS},
        "player": still.seen.player if still.edition else None,
        "inferred": _inferred(still),
        "doubts": still.doubts,
        "error": still.error,
    }


def _inferred(still: "Still") -> list[str]:
    """The actors that are given a place although they do not show."""
    return [name for name, actor in still.actors.items() if actor and not still.is_in_view(name)]


def _as_text(still: "Still", with_actors: bool) -> list[str]:
    actors = list(still.describe_actors().values()) if with_actors else []
    details = [*actors, *(f"? {doubt}" for doubt in still.doubts)]
    return [f"{still.name}: {still.summary()}", *(f"  {detail}" for detail in details)]


def _draft_row(still: "Still") -> dict[str, object]:
    """A picture's cells for the label file. What the picture does not show is left empty."""
    row: dict[str, object] = {"file": still.name, "notes": " ".join(still.doubts)}
    if still.error:
        return {**row, "notes": "The file cannot be read."}
    hidden = tuple(f"{name}_" for name in _inferred(still))
    cells = still.cells
    row |= {
        column: value
        for column, value in cells.items()
        if value is not None and not column.startswith(hidden)
    }
    # These are findings even when they are nothing, so they are written as `none`.
    findings = ["edition", "phase", "problem", *(["fruit"] if still.seen.maze else [])]
    return row | {column: cells.get(column) for column in findings}
