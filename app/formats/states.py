"""State files (`replay --states`) and label files: one CSV row per picture.

Both have the same columns. A state file adds `time`, `keys` and `move`, and its row `t` holds what
picture `t` shows; in a label file the sprites of row `t` show in picture `t + 1`.
docs/reference/formats.md describes the columns.

Reading is lenient about what a spreadsheet does to a file, and strict about anything ambiguous. It
raises `TableError`, with the file, the line and the cure.
"""

import csv
import lzma
import math
import re
from collections.abc import Collection, Iterator
from enum import StrEnum
from pathlib import Path
from types import SimpleNamespace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from mspacbot.editions import DEFAULT, EDITIONS, Edition
from mspacbot.formats.text_files import FilePath, Row, TableError, inert, read_rows
from mspacbot.model.observation import (
    GHOST_NAMES,
    Direction,
    Fruit,
    FruitKind,
    Ghost,
    Mode,
    Observation,
    Pac,
    Phase,
)
from mspacbot.outputs import Output

VERSION = 2
"""Version 2 adds the column `edition`. Files of the default edition lack it, and stay at 1."""

_GHOST_CELLS = ("x", "y", "dir", "eyes", "mode", "in_pen")
_GHOST_COLUMNS = [[f"{ghost}_{cell}" for cell in _GHOST_CELLS] for ghost in GHOST_NAMES]
LABEL_COLUMNS = (
    *("frame", "phase", "stick", "button", "level", "maze", "score", "spare_lives"),
    *("pac_x", "pac_y", "pac_dir"),
    *(column for columns in _GHOST_COLUMNS for column in columns),
    *("fruit", "fruit_x", "fruit_y", "wave", "elroy", "pills_left", "pills"),
)
STATE_COLUMNS = (*LABEL_COLUMNS, "time", "keys", "move")

_HEX = re.compile("[0-9a-fA-F]+")
_WHOLE_NUMBER = re.compile(r"([-+]?[0-9]{1,9})(?:[.,]00?)?")
"""A whole number. A spreadsheet's 41.0 is 41, but 41.000 is refused, as it may mean 41000."""
_DECIMAL = re.compile(r"[-+]?[0-9]{1,12}([.,][0-9]+)?([eE][-+]?[0-9]{1,2})?")
_Word = TypeVar("_Word", bound=StrEnum)


class StateWriter:
    """Writes a state file, or with `labels` a label file. A name ending in .xz is compressed.

    It writes through an `Output`, so only `close` raises a failure.
    """

    def __init__(self, path: FilePath, labels: bool = False, edition: Edition = DEFAULT) -> None:
        self.rows = 0
        """How many rows have been written, without the header."""
        self._format_cells: dict[str, object] = {"version": 1}
        """The cells that end every row."""
        if edition is not DEFAULT:
            self._format_cells = {"edition": edition.name, "version": VERSION}
        self._columns = (*(LABEL_COLUMNS if labels else STATE_COLUMNS), *self._format_cells)
        self.output = Output(Path(path))
        is_compressed = self.output.path.name.lower().endswith(".xz")
        self._compressor = lzma.LZMACompressor(preset=2) if is_compressed else None
        # `csv.writer` takes any object that has a method `write`.
        self._writer = csv.writer(SimpleNamespace(write=self._add_line), lineterminator="\n")
        self._writer.writerow(self._columns)

    def write(self, state: Observation, **more: object) -> None:
        """Add the next row. `more` fills what no observation holds: `move`, `stick` and so on."""
        cells = {"frame": self.rows, **to_cells(state), **more, **self._format_cells}
        cells["keys"] = inert(cells.get("keys"))
        self._writer.writerow(map(cells.get, self._columns))
        self.rows += 1

    def _add_line(self, line: str) -> None:
        data = line.encode(errors="replace")
        self.output.write(self._compressor.compress(data) if self._compressor else data)

    def close(self, whole: bool = True) -> None:
        """Put the file in place, or raise `OutputError`. If not `whole`, it replaces no old one."""
        if self._compressor:
            self.output.write(self._compressor.flush())
            self._compressor = None
        self.output.finish(whole)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self.close(whole=error_type is None)


def to_cells(state: Observation) -> dict[str, object]:
    """Return an observation's cells by column name. What it does not tell is None or left out."""
    cells: dict[str, object] = {
        "phase": state.phase,
        "level": state.level,
        "maze": state.maze,
        "score": state.score,
        "spare_lives": state.spare_lives,
    }
    if pac := state.pac:
        cells.update(pac_x=pac.x, pac_y=pac.y, pac_dir=pac.direction)
    for columns, ghost in zip(_GHOST_COLUMNS, state.ghosts, strict=True):
        if ghost:
            values = ghost.x, ghost.y, ghost.direction, ghost.eyes, ghost.mode, int(ghost.in_pen)
            cells.update(zip(columns, values, strict=True))
    if fruit := state.fruit:
        cells.update(fruit=fruit.kind, fruit_x=fruit.x, fruit_y=fruit.y)
    if state.pills is not None:
        bits = np.packbits(state.pills != 0).tobytes()
        cells.update(pills_left=int(np.count_nonzero(state.pills)), pills=bits.hex())
    return cells


def read_states(path: FilePath, required: Collection[str] = ()) -> Iterator[Row]:
    """Yield the rows of a state or label file, whose frames must count up by 1.

    Each row gets a cell `edition`, even from a file that has no such column.

    Args:
        path: The file, which may be compressed.
        required: The columns that it must have, besides `frame` and `phase`.
    """
    last_frame = None
    for row in read_rows(path, ("frame", "phase", *required)):
        check_version(row)
        edition = row.get("edition") or DEFAULT.name  # Version 1 has no such column.
        if edition.lower() not in EDITIONS:
            raise row.error(f"edition is {edition!r}. Write one of {', '.join(EDITIONS)}.")
        row["edition"] = edition.lower()
        frame = number(row, "frame")
        if frame is None or (last_frame is not None and frame != last_frame + 1):
            raise row.error(
                f"frame {row['frame']!r} is out of step. Keep every row, sorted by frame."
            )
        last_frame = frame
        yield row
    if last_frame is None:
        raise TableError(f"{path} has a header but no rows. Give a file with a row per picture.")


def check_version(row: Row) -> None:
    """Refuse a row from a later release, whose cells may mean something else."""
    version = number(row, "version") or VERSION
    if version > VERSION:
        raise row.error(f"format version {version} is newer than {VERSION}. Upgrade mspacbot.")


def edition_of(row: Row) -> Edition:
    """Return the edition of a row from `read_states`."""
    return EDITIONS[row["edition"]]


def to_observation(row: Row) -> Observation:
    """Return the observation that a row from `read_states` describes."""
    maze, edition = number(row, "maze"), edition_of(row)
    if maze is not None and not 1 <= maze <= edition.mazes:
        raise row.error(f"maze is {maze}. It must be 1 to {edition.mazes}.")
    pac, fruit = _place(row, "pac"), _place(row, "fruit")
    kind = word(row, "fruit", FruitKind)
    return Observation(
        phase=word(row, "phase", Phase),
        maze=maze,
        level=number(row, "level"),
        score=number(row, "score"),
        spare_lives=number(row, "spare_lives"),
        pac=Pac(*pac, word(row, "pac_dir", Direction)) if pac else None,
        ghosts=tuple(_ghost(row, name) for name in GHOST_NAMES),
        fruit=Fruit(kind, *fruit) if kind and fruit else None,
        pills=pills_of(row, edition, maze),
    )


def number(row: Row, column: str) -> int | None:
    """Return a cell's whole number, or None if it is empty or absent."""
    cell = row.get(column)
    if not cell:
        return None
    if match := _WHOLE_NUMBER.fullmatch(cell):
        return int(match[1])
    raise row.error(f"{column} is {cell!r}. Write a whole number, without separators.")


def seconds(row: Row) -> float | None:
    """Return a row's `time`, or None if it has none. The decimal mark may be a comma."""
    cell = row.get("time")
    if cell and not _DECIMAL.fullmatch(cell):
        raise row.error(f"time is {cell!r}. Write seconds as a plain number.")
    return float(cell.replace(",", ".")) if cell else None


def word(row: Row, column: str, kind: type[_Word]) -> _Word | None:
    """Return a cell as a member of an enum such as `Direction`, or None if it is empty."""
    cell = row.get(column)
    if not cell:
        return None
    try:
        return kind(cell.lower())
    except ValueError:
        raise row.error(f"{column} is {cell!r}. Write one of {', '.join(kind)}.") from None


def _place(row: Row, actor: str) -> tuple[int, int] | None:
    x, y = number(row, f"{actor}_x"), number(row, f"{actor}_y")
    return None if x is None or y is None else (x, y)


def _ghost(row: Row, name: str) -> Ghost | None:
    place = _place(row, name)
    if place is None:
        return None
    return Ghost(
        *place,
        mode=word(row, f"{name}_mode", Mode) or Mode.NORMAL,
        direction=word(row, f"{name}_dir", Direction),
        eyes=word(row, f"{name}_eyes", Direction),
        in_pen=bool(number(row, f"{name}_in_pen")),
    )


def pills_of(row: Row, edition: Edition, maze: int | None) -> NDArray[np.int8] | None:
    """Decode the cell `pills`, which has one bit for each place in reading order, in hex."""
    cell = row.get("pills")
    if not cell:
        return None
    full = edition.pills(maze or 1)
    digits = 2 * math.ceil(full.size / 8)
    if len(cell) > digits or not _HEX.fullmatch(cell):
        raise row.error(
            f"pills is {cell[:20]!r}, not {digits} hex digits. "
            "In a spreadsheet, import that column as text."
        )
    # A spreadsheet may have dropped the leading zeros.
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(cell.zfill(digits)), np.uint8))
    pills = bits[: full.size].reshape(full.shape).astype(np.int8)
    if maze is not None:
        pills[full < 0] *= -1  # Only the maze tells which of the pills are power pills.
    return pills
