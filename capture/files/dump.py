"""Open a *dump*, which is stored frames in any format, as a source of frames.

A file's format is told from its first bytes, never from its name. In a folder or a zip, the names
choose which files are read. Each format has its reader in a neighbouring module.
"""

import os
from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Self

from mspacbot.capture.files import arrays, containers, images, joined, mng, recording
from mspacbot.capture.files.animation import read_animation
from mspacbot.capture.files.folder_or_zip import (
    DAMAGE,
    ZIP_MARK,
    Members,
    folder_members,
    zip_members,
)
from mspacbot.capture.files.pixels import quieten_opencv
from mspacbot.capture.files.video import read_video
from mspacbot.capture.source import CaptureError, Frame, Warn

_FORMATS = "Give a video, an animation, an npy or npz stack, a recording, or one or more images."
_EMPTY_ZIP_MARK = b"PK\5\6"


class Dump:
    """Frames from disk, streamed once. Opening reads the first, so a refusal comes at once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        """What the user should know, such as that it is truncated. It grows as frames are read."""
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
        if output.samefile(self.path) or (within and _may_hold_frames(output.name)):
            raise CaptureError(f"{output} is the input, which is never overwritten. Name another.")


def open_dump(path: str | os.PathLike[str]) -> Dump:
    """Open stored frames for reading. Use the result as a context manager, and iterate over it.

    Args:
        path: A video, an animation, an image, a NumPy file or a recording. Or a folder or a zip
            that holds images, NumPy files or a recording.

    Raises:
        CaptureError: If it cannot be read, or holds no frames.
    """
    quieten_opencv()
    return Dump(Path(path))


def _read(path: Path, warn: Warn) -> Generator[Frame, None, None]:
    try:
        if path.is_dir():
            yield from _read_members(path, folder_members(path, _may_hold_frames), warn)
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
    """Choose a reader by the file's first bytes."""
    with path.open("rb") as file:
        start = file.read(containers.START_BYTES)
    as_only_member = Members([path.name], lambda _: path.open("rb"))
    if start.startswith((ZIP_MARK, _EMPTY_ZIP_MARK)):
        with zip_members(path, _may_hold_frames, warn) as members:
            yield from _read_members(path, members, warn)
    elif start.startswith(arrays.MARK):
        yield from arrays.read_arrays(path, as_only_member, warn)
    elif start.startswith(recording.MARK):
        with path.open("rb") as file:
            yield from recording.read_recording(path, file, warn)
    elif start.startswith(mng.MARK):
        yield from mng.read_mng(path, warn)
    elif containers.is_video(start):
        yield from read_video(path, start, warn)
    elif not images.is_image(path, start):
        # FFmpeg knows many more formats than `is_video` does, so it gets a try.
        problem = "is not in a format that holds frames" if start else "is empty"
        frames = () if containers.is_text(start) else read_video(path, start, warn)
        if not (yield from _yield_all(frames)):
            raise CaptureError(f"{path} {problem}. {_FORMATS}")
    elif join := joined.find_join(path):
        yield from joined.read_joined(path, join, warn)
    elif not (yield from _yield_all(read_animation(path, warn))):
        yield from images.read_images(path, as_only_member, warn)


def _yield_all(frames: Iterable[Frame]) -> Generator[Frame, None, bool]:
    """Yield them all, and return whether there was one."""
    frame = None
    for frame in frames:
        yield frame
    return frame is not None


def _may_hold_frames(name: str) -> bool:
    suffixes = *images.SUFFIXES, *images.RARE_SUFFIXES, arrays.SUFFIX, recording.FILE_NAME
    return name.lower().endswith(suffixes)


def _read_members(path: Path, members: Members, warn: Warn) -> Iterator[Frame]:
    """A recording if there is one, else the images or the arrays, whichever are more."""

    def ending(*suffixes: str) -> list[str]:
        return [name for name in members.names if name.lower().endswith(suffixes)]

    pictures = max(ending(*images.SUFFIXES), ending(*images.RARE_SUFFIXES), key=len)
    array_names = ending(arrays.SUFFIX)
    if recordings := ending(recording.FILE_NAME):
        try:
            with members.open(recordings[0]) as file:
                yield from recording.read_recording(path, file, warn)
        except DAMAGE:
            warn(f"{path} is truncated or damaged in {recordings[0]}.")
    elif len(array_names) > len(pictures):
        yield from arrays.read_arrays(path, members._replace(names=array_names), warn)
    else:
        yield from images.read_images(path, members._replace(names=pictures), warn)
