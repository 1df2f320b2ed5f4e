"""JPEGs or PNGs that lie end to end in one file, as in a raw MJPEG stream."""

import mmap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mspacbot.capture.files.pixels import MOST_IMAGE_BYTES, decode_image
from mspacbot.capture.source import Frame, Warn


class Join(NamedTuple):
    """The bytes that end one image, and those that start the next."""

    end: bytes
    start: bytes


_JPEG_JOIN = Join(end=b"\xff\xd9", start=b"\xff\xd8\xff")
_PNG_JOIN = Join(end=b"IEND\xaeB`\x82", start=b"\x89PNG")
_JPEG_HEADER_BYTES = 2**17
"""How far into a JPEG the mark of appended previews is looked for."""
_SEARCHED = 2**25
"""In bytes. A file with no join this near its start is taken for a single image."""
_MOST_FAILURES = 600
"""After so many damaged pictures in a row, the rest of the file is given up."""


def find_join(path: Path) -> Join | None:
    """What ends one image and starts the next, if the file holds several."""
    with path.open("rb") as file:
        data = file.read(_SEARCHED)
    if b"MPF\0" in data[:_JPEG_HEADER_BYTES]:  # It is one photograph, with a camera's previews.
        return None
    for join in _JPEG_JOIN, _PNG_JOIN:
        if data.startswith(join.start) and join.end + join.start in data:
            return join
    return None


def read_joined(path: Path, join: Join, warn: Warn) -> Iterator[Frame]:
    """The pictures in order. A damaged one before the end is black, to keep the rest in step."""
    damaged = 0
    pending = 0  # Damaged pictures wait for the next good one, which gives their size.
    for data in _split(path, *join):
        if (picture := decode_image(path, data)) is None:
            damaged += 1
            pending += 1
            if pending == _MOST_FAILURES:
                break
            continue
        for _ in range(pending):
            yield Frame(np.zeros_like(picture))
        pending = 0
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
