"""The files of a vision test: which pictures a folder has, and how the results are kept safe.

A drawing that this package writes carries a mark in its comment. So it is never taken for one of
the user's pictures, and no picture of the user's is taken for an old drawing that may be replaced.
"""

import io
import os
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from PIL import Image, PngImagePlugin

from mspacbot.capture import CaptureError
from mspacbot.capture.files.folder_or_zip import in_order
from mspacbot.capture.files.images import RARE_SUFFIXES, SUFFIXES
from mspacbot.capture.files.pixels import open_image
from mspacbot.errors import UsageError
from mspacbot.formats.picture_labels import spell
from mspacbot.lab.accuracy import contact_sheet
from mspacbot.outputs import write_output

_MARK = "Drawn by mspacbot"
_JPEG_QUALITY = 90


def pictures_in(folder: Path) -> tuple[list[Path], list[str]]:
    """A folder's pictures in order, and the names of what else in it might have been read.

    Hidden files, tables, notes and our own drawings are in neither list.
    """
    pictures, others = [], []
    for name in in_order(os.listdir(folder)):
        path = folder / name
        if name.startswith(".") or path.suffix.lower() in (".csv", ".md", ".txt"):
            continue
        if not name.lower().endswith(SUFFIXES + RARE_SUFFIXES) or path.is_dir():
            others.append(name)
        elif not is_drawing(path):
            pictures.append(path)
    return pictures, others


class PictureFinder:
    """Finds the pictures that labels name, whatever a spreadsheet has done to those names."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def find(self, cell: str) -> Path | None:
        """The file that a cell names, in the folder or in one below it."""
        # A spreadsheet may keep the quote that marks a cell as text, and Windows has its own slash.
        names = [cell, cell.removeprefix("'"), cell.replace("\\", "/")]
        with suppress(ValueError):  # It may also be a path that leads into the folder.
            names.append(
                Path(os.path.abspath(cell)).relative_to(os.path.abspath(self._folder)).as_posix()
            )
        for name in names:
            path: Path | None = self._folder
            for part in PurePosixPath(name).parts:
                path = self._child(path, part) if path else None
            if path and not path.is_dir():
                return path
        return None

    def _child(self, folder: Path, name: str) -> Path | None:
        """A folder's entry of this name, or else its only one that differs just in capitals."""
        if folder not in self._listings:
            self._listings[folder] = {}
            for path in folder.iterdir() if folder.is_dir() else ():
                self._listings[folder].setdefault(_loosely(path.name), []).append(path)
        alike = self._listings[folder].get(_loosely(name), [])
        exact = [path for path in alike if spell(path.name) == spell(name)]
        matches = exact or alike
        return matches[0] if len(matches) == 1 else None


def _loosely(name: str) -> str:
    """What is the same in every spelling of a name. macOS stores accents apart from letters."""
    return unicodedata.normalize("NFC", spell(name)).casefold()


def check_drawing_name(path: Path, option: str) -> None:
    """Refuse a name that is not a picture's, now and not after the work."""
    if path.suffix.lower() not in contact_sheet.SUFFIXES or path.is_dir():
        raise UsageError(f"Cannot write a picture to {path}. Give {option} a .png or .jpg file.")


def is_drawing(path: Path) -> bool:
    """Whether a file is one that `write_drawing` wrote."""
    image = _header(path)
    return image is not None and image.info.get("comment") in (_MARK, _MARK.encode())


def is_users_picture(path: Path) -> bool:
    """Whether a file is a picture, and not one of our drawings."""
    return _header(path) is not None and not is_drawing(path)


def _header(path: Path) -> Image.Image | None:
    if path.is_file():
        with suppress(CaptureError, OSError), path.open("rb") as file:
            return open_image(path, file)
    return None


def write_drawing(path: Path, drawing: Image.Image) -> None:
    """Save a drawing with our mark, in the format that the name's ending asks for."""
    data = io.BytesIO()
    if path.suffix.lower() == ".png":
        text = PngImagePlugin.PngInfo()
        text.add_text("comment", _MARK)
        drawing.save(data, "PNG", pnginfo=text, compress_level=3)
    else:
        drawing.save(data, "JPEG", comment=_MARK, quality=_JPEG_QUALITY, subsampling=0)
    write_output(path, data.getvalue())


def names_for_drawings(wanted: Path) -> Iterator[Path]:
    """NAME.png, NAME-2.png and so on, without any that is a file of the user's."""
    return (path for path in _numbered(wanted) if not os.path.lexists(path) or is_drawing(path))


def write_draft(wanted: Path, draft: str) -> Path:
    """Write a draft of labels, and return where: as NAME.csv, or else NAME-2.csv and so on.

    A file that holds anything else may have been corrected, so it is never replaced.
    """
    data = draft.encode()
    for path in _numbered(wanted):
        if not path.is_file() or path.stat().st_size == 0:
            write_output(path, data)
            break
        if path.stat().st_size == len(data) and path.read_bytes() == data:
            break
    return path


def _numbered(first: Path) -> Iterator[Path]:
    yield first
    for number in count(2):
        yield first.with_stem(f"{first.stem}-{number}")
