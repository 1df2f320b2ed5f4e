"""Open a *dump*, which is stored frames in any format, as a source of frames.

A file's format is told from its first bytes, never from its name. In a folder or a zip, the names
choose which files are read. Each format has its reader in a neighbouring module.
"""

import gzip
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Self

from mspacbot.capture.files import (
    arrays,
    containers,
    foreign,
    images,
    joined,
    minari,
    mng,
    recording,
)
from mspacbot.capture.files.animation import read_animation
from mspacbot.capture.files.folder_or_zip import (
    DAMAGE,
    ZIP_MARK,
    Members,
    folder_members,
    zip_members,
)
from mspacbot.capture.files.pixels import quieten_opencv
from mspacbot.capture.files.total import Total
from mspacbot.capture.files.video import Decode, decode_once, read_video
from mspacbot.capture.source import CaptureError, Frame, Warn

_FORMATS = (
    "Give a video, an animation, an npy or npz stack, a Minari dataset, a recording, or one or "
    "more images."
)
_EMPTY_ZIP_MARK = b"PK\5\6"


class Dump:
    """Frames from disk, streamed once. Opening reads the first, so a refusal comes at once."""

    def __init__(self, path: Path, decode: Decode = decode_once) -> None:
        quieten_opencv()
        self.path = path
        self.warnings: list[str] = []
        """What the user should know, such as that it is truncated. It grows as frames are read."""
        self.total = Total()
        """How many frames it has. An estimate of that gets better as frames are read."""
        self._reader = _read(path, self.warnings.append, self.total, decode)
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
        if output.samefile(self.path) or (within and _may_hold_frames(output.name)):
            raise CaptureError(f"{output} is the input, which is never overwritten. Name another.")


Opener = Callable[[Path], Dump]
"""`open_dump`, or one of the methods of `Passes`."""


def open_dump(path: str | os.PathLike[str]) -> Dump:
    """Open stored frames for reading. Use the result as a context manager, and iterate over it.

    Args:
        path: A video, an animation, an image, a NumPy file, a Minari dataset or a recording. Or a
            folder or a zip that holds images, NumPy files or a recording.

    Raises:
        CaptureError: If it cannot be read, or holds no frames.
        MissingExtraError: If it is HDF5, and the `minari` extra is not installed.
    """
    return Dump(Path(path))


def _read(path: Path, warn: Warn, total: Total, decode: Decode) -> Generator[Frame, None, None]:
    try:
        if path.is_dir():
            minari.check_folder(path)
            yield from _read_members(path, folder_members(path, _may_hold_frames), warn, total)
        elif path.exists() and not path.is_file():
            raise CaptureError(f"{path} is not an ordinary file. {_FORMATS}")
        else:
            yield from _read_file(path, warn, total, decode)
    except CaptureError:
        raise
    except OSError as error:
        name, cause = error.filename or path, error.strerror or error
        raise CaptureError(f"Cannot read {name}: {cause}. Check the path.") from None


def _read_file(path: Path, warn: Warn, total: Total, decode: Decode) -> Iterator[Frame]:
    """Choose a reader by the file's first bytes."""
    with path.open("rb") as file:
        start = file.read(containers.START_BYTES)
    as_only_member = Members([path.name], lambda _: path.open("rb"))
    if start.startswith((ZIP_MARK, _EMPTY_ZIP_MARK)):
        with zip_members(path, _may_hold_frames, warn) as members:
            yield from _read_members(path, members, warn, total)
    elif start.startswith(arrays.MARK):
        yield from arrays.read_arrays(path, as_only_member, warn, total)
    elif start.startswith(arrays.GZIP_MARK):
        _check_gzip(path)
        yield from arrays.read_arrays(path, as_only_member, warn, total)
    elif start.startswith(minari.MARK):
        with path.open("rb") as file:
            yield from minari.read_minari(path, file, warn, total)
    elif start.startswith(recording.MARK):
        yield from _read_recording(path, as_only_member, path.name, warn, total)
    elif start.startswith(mng.MARK):
        yield from mng.read_mng(path, warn, total)
    elif kind := foreign.kind_of(start):
        raise foreign.refusal(path, *kind)
    elif containers.is_video(start):
        yield from read_video(path, start, warn, total, decode)
    elif not images.is_image(path, start):
        # FFmpeg knows many more formats than `is_video` does, so it gets a try.
        problem = "is not in a format that holds frames" if start else "is empty"
        frames = () if containers.is_text(start) else read_video(path, start, warn, total, decode)
        if not (yield from _yield_all(frames)):
            raise CaptureError(f"{path} {problem}. {_FORMATS}")
    elif join := joined.find_join(path):
        yield from joined.read_joined(path, join, warn, total)
    elif not (yield from _yield_all(read_animation(path, warn, total))):
        yield from images.read_images(path, as_only_member, warn, total)


def _check_gzip(path: Path) -> None:
    """Refuse a gzipped file that is not npy. One too damaged to tell is left to that reader."""
    with suppress(*DAMAGE), gzip.open(path) as file:
        start = file.read(containers.START_BYTES)
        if not start.startswith(arrays.MARK):
            kind, cure = foreign.kind_of(start) or ("something other than npy", foreign.UNPACK)
            raise foreign.refusal(path, f"a gzip of {kind}", cure)


def _read_recording(
    path: Path, members: Members, name: str, warn: Warn, total: Total
) -> Iterator[Frame]:
    # Damage is left for the reading to meet, after the frames that come before it.
    with suppress(*DAMAGE), members.open(name) as file:
        if file.seekable():
            total.know(recording.count_frames(file))
    try:
        with members.open(name) as file:
            yield from recording.read_recording(path, file, warn)
    except DAMAGE:
        warn(f"{path} is truncated or damaged in {name}.")


def _yield_all(frames: Iterable[Frame]) -> Generator[Frame, None, bool]:
    """Yield them all, and return whether there was one."""
    frame = None
    for frame in frames:
        yield frame
    return frame is not None


def _may_hold_frames(name: str) -> bool:
    suffixes = *images.SUFFIXES, *images.RARE_SUFFIXES, *arrays.SUFFIXES
    return name.lower().endswith((*suffixes, recording.FILE_NAME, minari.FILE_NAME))


def _read_members(path: Path, members: Members, warn: Warn, total: Total) -> Iterator[Frame]:
    """A recording or a dataset if there is one, else the images or the arrays, if more."""

    def ending(*suffixes: str) -> list[str]:
        return [name for name in members.names if name.lower().endswith(suffixes)]

    pictures = max(ending(*images.SUFFIXES), ending(*images.RARE_SUFFIXES), key=len)
    array_names = ending(*arrays.SUFFIXES)
    if recordings := ending(recording.FILE_NAME):
        yield from _read_recording(path, members, recordings[0], warn, total)
    elif datasets := ending(minari.FILE_NAME):
        with members.open(datasets[0]) as file:
            yield from minari.read_minari(path, file, warn, total)
    elif len(array_names) > len(pictures):
        yield from arrays.read_arrays(path, members._replace(names=array_names), warn, total)
    else:
        yield from images.read_images(path, members._replace(names=pictures), warn, total)
