"""JPEGs or PNGs end to end in one file. OpenCV's FFmpeg cannot be told to read them on Windows."""

import mmap
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mspacbot.capture.files.pixels import MOST_IMAGE_BYTES, decode_image
from mspacbot.capture.source import Frame, Warn

_JOINS = (b"\xff\xd9", b"\xff\xd8\xff"), (b"IEND\xaeB`\x82", b"\x89PNG")  # an end, and a start
_SEARCHED = 2**25
_MOST_FAILURES = 600  # in a row, before it is taken for the end


def find_join(path: Path) -> tuple[bytes, bytes] | None:
    """What ends one image and starts the next, if the file holds several."""
    with path.open("rb") as file:
        data = file.read(_SEARCHED)
    if b"MPF\0" in data[: 2**17]:  # previews, as cameras append to one photograph
        return None
    return next(((a, b) for a, b in _JOINS if data.startswith(b) and a + b in data), None)


def read_joined(path: Path, join: tuple[bytes, bytes], warn: Warn) -> Iterator[Frame]:
    """The pictures in order. A damaged one before the end is black, to keep the rest in step."""
    damaged = owed = 0
    for data in _split(path, *join):
        if (picture := decode_image(path, data)) is None:
            damaged, owed = damaged + 1, owed + 1
            if owed == _MOST_FAILURES:
                break
            continue
        for _ in range(owed):
            yield Frame(np.zeros_like(picture))
        owed = 0
        yield Frame(picture)
    if damaged:
        warn(f"{path} is truncated or damaged: {damaged:,} picture(s) could not be read.")
    warn(f"{path} has no clock.")


def _split(path: Path, end: bytes, start: bytes) -> Iterator[bytes]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        at = 0
        while at < len(data):
            found = data.find(end + start, at)
            stop = len(data) if found < 0 else found + len(end)
            yield data[at : min(stop, at + MOST_IMAGE_BYTES)]
            at = stop
