"""Label files for unrelated pictures: one CSV row for each picture, which its cell `file` names.

`mspacbot look` drafts such a file, a person corrects it in a spreadsheet, and `mspacbot accuracy`
grades by it. The columns are named as in `states.py`, but each row says what its own picture shows.
Any column but `file` may be dropped. An empty cell says nothing, and `none` says that there is no
such thing in the picture. docs/guide/test-vision.md describes the columns.
"""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from mspacbot.editions import EDITIONS
from mspacbot.formats import states
from mspacbot.formats.text_files import FilePath, Row, TableError, inert, read_rows
from mspacbot.model.observation import GHOST_NAMES, Direction, FruitKind, Mode, Phase, Problem
from mspacbot.terminal import printable

NONE = "none"
DRAFT_COLUMNS = (
    *("file", "edition", "phase", "problem", "level", "maze", "score", "spare_lives"),
    *("pills_left", "pac_x", "pac_y", "pac_dir"),
    *(f"{ghost}_{cell}" for ghost in GHOST_NAMES for cell in ("x", "y", "mode")),
    *("fruit", "fruit_x", "fruit_y", "notes", "version"),
)
"""The column `pills` is left out: nobody can correct it, and a spreadsheet would spoil it."""

_NUMBERS = {
    *("level", "maze", "score", "spare_lives", "pills_left"),
    *(f"{actor}_{axis}" for actor in ("pac", *GHOST_NAMES, "fruit") for axis in "xy"),
    *(f"{ghost}_in_pen" for ghost in GHOST_NAMES),
}
_WORDS: dict[str, type[StrEnum]] = {
    "phase": Phase,
    "problem": Problem,
    "pac_dir": Direction,
    "fruit": FruitKind,
    **{f"{ghost}_mode": Mode for ghost in GHOST_NAMES},
    **{f"{ghost}_eyes": Direction for ghost in GHOST_NAMES},
}
GRADED_COLUMNS = (
    *("edition", "problem"),
    *(column for column in states.LABEL_COLUMNS if column in {*_NUMBERS, *_WORDS, "pills"}),
)
_NOT_LABELS = {"file", "notes", "version", "frame", ""}
"""The columns that nobody expects to be graded. The last is one without a name."""
_IN_THOUSANDS = re.compile(r"([0-9]{1,3})[,.'\u2019\s]([0-9]{3})(?:[.,]00?)?")
"""A score as a spreadsheet may write it: 1,050 or 1.050 or 1 050. No score has a fraction."""


class Label(NamedTuple):
    """What one picture shows."""

    file: str
    """The picture's name within its folder, as the label file spells it."""
    cells: dict[str, object]
    """The value of each graded cell that is filled. It is None for `none`, and text for `pills`."""
    row: Row


def read_labels(path: FilePath) -> list[Label]:
    """Read and check a whole label file, or raise `TableError`."""
    labels = []
    for row in read_rows(path, ["file"]):
        states.check_version(row)
        if not row["file"]:
            raise row.error("file is empty. Name the picture, or remove the row.")
        filled = [column for column, cell in row.items() if cell and column in GRADED_COLUMNS]
        labels.append(Label(row["file"], {column: _value(row, column) for column in filled}, row))
    if not labels:
        raise TableError(f"{path} has a header but no rows. Give a file with a row per picture.")
    return labels


def ungraded_columns(labels: Iterable[Label]) -> list[str]:
    """The columns that have cells filled in vain, as one whose name is misspelt has."""
    filled = {column for label in labels for column, cell in label.row.items() if cell}
    return sorted(filled - {*GRADED_COLUMNS, *_NOT_LABELS})


def _value(row: Row, column: str) -> object:
    cell = row[column].lower()
    if cell == NONE:
        return None
    if column == "score" and (match := _IN_THOUSANDS.fullmatch(cell)):
        return int(match[1] + match[2])
    if column in _NUMBERS:
        return states.number(row, column)
    if column in _WORDS:
        return states.word(row, column, _WORDS[column])
    if column == "edition" and cell not in EDITIONS:
        raise row.error(f"edition is {row[column]!r}. Write {', '.join(EDITIONS)} or {NONE}.")
    return cell


def spell(name: str) -> str:
    """A file's name as a cell that is valid text, and that a spreadsheet leaves as it is.

    A name that would be taken for a formula, or lose a space, gets "./" before it.
    """
    text = printable(name).encode(errors="backslashreplace").decode()
    return text if inert(text) == text.lstrip() else f"./{text}"


def to_csv(rows: Iterable[Mapping[str, object]]) -> str:
    """A label file, given the cells of each row. A cell that a row lacks is left empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    quoting_writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(DRAFT_COLUMNS)
    for row in rows:
        cells = {**row, "file": spell(str(row["file"])), "version": states.VERSION}
        # A spreadsheet may split a line at these too, and so begin a formula within a name.
        may_be_split = any(mark in str(cells["file"]) for mark in ";|")
        (quoting_writer if may_be_split else writer).writerow(
            inert(cells[column] if cells[column] is not None else NONE) if column in cells else ""
            for column in DRAFT_COLUMNS
        )
    return text.getvalue()
