"""Any stored frames as a source: tells the formats apart by their contents."""

import os
from collections.abc import Generator, Iterator
from itertools import chain
from pathlib import Path
from typing import Self

from mspacbot.capture.files import arrays, images, recording
from mspacbot.capture.files.folder_or_zip import ZIP_MARK, Members, folder_members, zip_members
from mspacbot.capture.files.video import is_video, quieten_ffmpeg, read_video
from mspacbot.capture.source import CaptureError, Frame, Warn

_FORMATS = (
    "Give a video (mp4, mkv, avi, webm, gif), an npy or npz stack, a recording, an image, "
    "or a folder or zip of PNG, JPEG or BMP."
)
_EMPTY_ZIP_MARK = b"PK\5\6"


class Dump:
    """Frames from disk, streamed once. Opening reads the first, so a refusal comes at once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        """What the user should know, such as that it is truncated. Whole once all is read."""
        self._reader = _read(path, self.warnings.append)
        first = next(self._reader, None)
        if first is None:
            cause = " It is truncated or damaged." if self.warnings else ""
            raise CaptureError(f"{path} holds no frames.{cause} {_FORMATS}")
        self._frames = chain([first], self._reader)

    def __iter__(self) -> Iterator[Frame]:
        return self._frames

    def close(self) -> None:
        self._reader.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def check_output(self, output: Path) -> None:
        """Refuse a file to be written that is this dump, under any name, or one of its frames."""
        if not output.exists():
            return
        within = self.path.resolve() in (*output.resolve().parents, *output.absolute().parents)
        if output.samefile(self.path) or (within and _is_wanted(output.name)):
            raise CaptureError(f"{output} is the input, which is never overwritten. Name another.")


def open_dump(path: str | os.PathLike[str]) -> Dump:
    """Open a video, a stack, a recording, an image, or a folder or zip of any but the first."""
    quieten_ffmpeg()
    return Dump(Path(path))


def _read(path: Path, warn: Warn) -> Generator[Frame, None, None]:
    try:
        if path.is_dir():
            yield from _read_members(path, folder_members(path, _is_wanted), warn)
        elif path.exists() and not path.is_file():
            raise CaptureError(f"{path} is not an ordinary file. {_FORMATS}")
        else:
            yield from _read_file(path, warn)
    except CaptureError:
        raise
    except OSError as error:
        name, cause = error.filename or path, error.strerror or error
        raise CaptureError(f"Cannot read {name}: {cause}. Check the path.") from None


def _read_file(path: Path, warn: Warn) -> Iterator[Frame]:
    with path.open("rb") as file:
        start = file.read(32)
    alone = Members([path.name], lambda _: path.open("rb"))
    if start.startswith((ZIP_MARK, _EMPTY_ZIP_MARK)):
        with zip_members(path, _is_wanted, warn) as members:
            yield from _read_members(path, members, warn)
    elif start.startswith(arrays.MARK):
        yield from arrays.read_arrays(path, alone, warn)
    elif start.startswith(recording.MARK):
        with path.open("rb") as file:
            yield from recording.read_recording(path, file, warn)
    elif is_video(start):
        yield from read_video(path, warn)
    elif images.is_image(start):
        yield from images.read_images(path, alone, warn)
    else:
        problem = "is not in a format that holds frames" if start else "is empty"
        raise CaptureError(f"{path} {problem}. {_FORMATS}")


def _is_wanted(name: str) -> bool:
    return name.lower().endswith((*images.SUFFIXES, arrays.SUFFIX, recording.FILE_NAME))


def _read_members(path: Path, members: Members, warn: Warn) -> Iterator[Frame]:
    """A recording if there is one, else the images or the arrays, whichever are more."""

    def ending(*suffixes: str) -> list[str]:
        return [name for name in members.names if name.lower().endswith(suffixes)]

    pictures, npys = ending(*images.SUFFIXES), ending(arrays.SUFFIX)
    if recordings := ending(recording.FILE_NAME):
        with members.open(recordings[0]) as file:
            yield from recording.read_recording(path, file, warn)
    elif len(npys) > len(pictures):
        yield from arrays.read_arrays(path, members._replace(names=npys), warn)
    else:
        yield from images.read_images(path, members._replace(names=pictures), warn)
