"""The one place that decodes users' text files, however Windows or a spreadsheet saved them.

A file's first bytes tell its compression and its encoding, whatever its name. A table's header may
come after a few other lines, and its delimiter is whichever candidate that line has most of.
"""

import codecs
import csv
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from mspacbot.errors import UsageError

DELIMITERS = ",;\t|"
LINES_BEFORE_HEADER = 20
"""The header must be among so many lines, which leaves room for a title or Excel's "sep=;"."""

_XZ_START = b"\xfd7zXZ\0"
_GZIP_START = b"\x1f\x8b"
_WORKBOOK_STARTS = b"PK\3\4", b"\xd0\xcf\x11\xe0"
"""The first bytes of a zip, such as an .xlsx file, and of an old .xls file."""

# UTF-32 comes first, as its mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

FilePath = str | os.PathLike[str]


class TableError(UsageError):
    """A text file cannot be understood. The message names the file, the cause and the cure."""


class Row(dict[str, str]):
    """One row's trimmed cells by lower-case column name."""

    __slots__ = ("line", "path")
    path: FilePath
    line: int
    """The row's line in its file, counted from 1."""

    def error(self, problem: str) -> TableError:
        """Make an error whose message begins with the file and the line of this row."""
        return TableError(f"{self.path}, line {self.line}: {problem}")


def inert(cell: Any) -> Any:
    """Return a cell with a quote before it if a spreadsheet would take it for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def read_text(path: FilePath, errors: str = "strict") -> str:
    """Return a whole file as text, with Unix line ends.

    It may be in UTF-8, UTF-16 or UTF-32, and compressed with xz or gzip. `errors` is as for `open`.
    """
    with _open_text(path, errors) as file:
        return file.read()


def read_rows(path: FilePath, required: Collection[str] = ()) -> Iterator[Row]:
    """Stream a table's rows, leaving out blank ones.

    The header is the first line that has all the `required` columns, and it sets the delimiter.
    """
    with _open_text(path) as file:
        header_line, delimiter, names = _find_header(path, file, required)
        reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True)
        try:
            for raw in reader:
                cells = list(map(str.strip, raw))
                if not any(cells):
                    continue
                row = Row(zip(names, cells, strict=False))
                row.path, row.line = path, header_line + reader.line_num
                if len(cells) < len(names) or any(cells[len(names) :]):
                    raise row.error(
                        f"{len(cells)} cells under {len(names)} columns. "
                        "The row is cut short or has a stray delimiter: mend or remove it."
                    )
                yield row
        except csv.Error as error:
            line = header_line + reader.line_num
            raise TableError(f"{path}, line {line}: {error}. Look for an open quote.") from None


def has_column(path: FilePath, name: str) -> bool:
    """Return whether a table has a column, whose name is given in lower case."""
    with _open_text(path) as file:
        lines = islice(_short_lines(file), LINES_BEFORE_HEADER)
        return any(name in _column_names(line, max(DELIMITERS, key=line.count)) for line in lines)


def _find_header(
    path: FilePath, file: IO[str], required: Collection[str]
) -> tuple[int, str, list[str]]:
    """Read up to the header, and return its line number, its delimiter and its column names."""
    missing: list[str] | None = None  # These are the columns that the best line so far lacks.
    for number, line in enumerate(islice(_short_lines(file), LINES_BEFORE_HEADER), 1):
        delimiter = max(DELIMITERS, key=line.count)
        names = _column_names(line, delimiter)
        if not names or names[0].startswith("sep="):
            continue
        absent = [name for name in required if name not in names]
        if not absent:
            if twice := [name for name in names if name and names.count(name) > 1]:
                raise TableError(f"{path} has two columns named {twice[0]!r}. Remove one.")
            return number, delimiter, names
        if missing is None or len(absent) < len(missing):
            missing = absent
    if missing is None:
        raise TableError(f"{path} is empty. Give a CSV file with a header row.")
    raise TableError(f"{path} has no column {', '.join(missing)}. Check its header row.")


def _short_lines(file: IO[str]) -> Iterator[str]:
    """Yield the lines, cutting any that is too long for `csv`, as in a file that is no table."""
    while line := file.readline(csv.field_size_limit()):
        yield line


def _column_names(line: str, delimiter: str) -> list[str]:
    """Split a line into names, in lower case and with underscores: "Pac X" becomes "pac_x"."""
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    names = ["_".join(cell.lower().replace("-", " ").split()) for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows by its first letter, one of whose two bytes is zero.
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def _unpacked(file: io.BufferedReader) -> Any:
    """Return a reader that decompresses the file, or the file itself if that is not needed."""
    start = file.peek(len(_XZ_START))
    if start.startswith(_XZ_START):
        return lzma.LZMAFile(file)
    if start.startswith(_GZIP_START):
        return gzip.GzipFile(fileobj=file)
    return file


@contextmanager
def _open_text(path: FilePath, errors: str = "strict") -> Iterator[IO[str]]:
    """Open a file as text. Any failure to read it, also within the block, is a `TableError`."""
    try:
        with open(path, "rb") as file:
            data = _unpacked(file)
            start = data.peek(4)
            if start.startswith(_WORKBOOK_STARTS):
                raise TableError(f"{path} is a workbook or an archive. Save it as CSV or text.")
            with io.TextIOWrapper(data, _encoding(start), errors) as text:
                yield text
    except UnicodeError:
        raise TableError(f"{path} is not UTF-8 or UTF-16 text. Save it as UTF-8.") from None
    except (EOFError, lzma.LZMAError, zlib.error, gzip.BadGzipFile):
        raise TableError(f"{path} is damaged or cut short. Copy it again.") from None
    except OSError as error:
        raise TableError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
