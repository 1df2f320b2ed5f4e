"""`mspacbot look`: show what vision reads in pictures. The work is in `lab/accuracy/`."""

import os
from collections.abc import Iterator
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
    from mspacbot.lab.accuracy import marked_pictures, still_files

    is_one_picture = len(pictures) == 1 and not pictures[0].is_dir()
    folder, paths, warnings = _list_pictures(pictures)
    name = (paths[0].stem if is_one_picture else folder.resolve().name)[:_LONGEST_STEM]
    if not is_one_picture:
        labels = labels or Path(f"{name}-labels.csv")
    out = out or next(still_files.names_for_drawings(Path(f"{name}-look.png")))
    _check_outputs(out, labels, paths)

    results, lines, rows, tiles = [], [], [], []
    written: list[Path] = []
    failures = Failures()
    later_sheets = (path for path in still_files.names_for_drawings(out) if path != out)
    for number, still in enumerate(_read_all(paths, folder), 1):
        if still.error and is_one_picture:
            raise UsageError(still.error)
        warnings += [still.error] if still.error else []
        results.append(_as_json(still))
        lines += _as_text(still, with_actors=is_one_picture)
        rows.append(_draft_row(still))
        tiles.append(
            marked_pictures.annotated(still) if is_one_picture else marked_pictures.tile(still)
        )
        if len(tiles) == PICTURES_ON_A_SHEET or number == len(paths):
            drawing = tiles[0] if is_one_picture else marked_pictures.contact_sheet(tiles)
            path = out if number <= PICTURES_ON_A_SHEET else next(later_sheets)
            with failures.held_back():
                still_files.write_drawing(path, drawing)
                written.append(path)
            tiles = []
    what = "the marked picture" if is_one_picture else "the contact sheet"
    lines += [f"Wrote {what} to {', '.join(map(str, written))}."] if written else []

    drafted = None
    if labels:
        with failures.held_back():
            drafted = still_files.write_draft(labels, to_csv(rows))
            if drafted != labels:
                warnings.append(
                    f"{labels} may hold your corrections, so it is left as it was. "
                    f"The new draft is {drafted}."
                )
            lines.append(
                f"Drafted labels in {drafted}. Correct them, and then give {folder} and that file "
                "to `mspacbot accuracy`."
            )
    for warning in warnings:
        say(warning)
    result = {
        "pictures": results,
        "drawings": list(map(str, written)),
        "labels": drafted and str(drafted),
        "warnings": warnings,
    }
    report(result, "\n".join(map(printable, lines)), as_json)
    failures.raise_all()
    if all(picture["error"] for picture in results):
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
    from mspacbot.lab.accuracy.still_files import check_drawing_name
    from mspacbot.outputs import check_writable

    check_drawing_name(out, "--out")
    check_outputs([out, labels], pictures)
    check_writable(out)
    if labels and not labels.is_file():
        check_writable(labels)


def _read_all(paths: list[Path], folder: Path) -> Iterator["Still"]:
    from mspacbot.lab.accuracy.stills import read_still
    from mspacbot.progress import share_bar_if_slow

    with share_bar_if_slow(f"Reading {len(paths):,} pictures", _SLOW_SECONDS) as show:
        for done, path in enumerate(paths, 1):
            yield read_still(path, path.relative_to(folder).as_posix())
            show(done / len(paths))


def _as_json(still: "Still") -> dict[str, object]:
    """One picture's result. Its keys are the same whatever the picture shows."""
    from mspacbot.formats.picture_labels import GRADED_COLUMNS

    cells, placement = still.cells, still.placement
    return {
        "file": still.name,
        "box": [round(side, 1) for side in placement.bounds()] if placement else None,
        **{column: cells.get(column) for column in GRADED_COLUMNS},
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
