"""JPEGs or PNGs that lie end to end in one file, as in a raw MJPEG stream."""

import mmap
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mspacbot.capture.files.pixels import MOST_IMAGE_BYTES, decode_image
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import Frame, Warn

Join = re.Pattern[bytes]
"""Matches the bytes that end one image, and any padding after them, if another image follows."""

_JPEG_START, _JPEG_END, _PNG_START = b"\xff\xd8\xff", b"\xff\xd9", b"\x89PNG"
_PADDING = rb"[\0\r\n]*+"
"""Cameras fill a picture up with zeros, and some programs end it as they would a line."""
_JOINS = {
    _JPEG_START: re.compile(_JPEG_END + _PADDING + b"(?=%b)" % _JPEG_START),
    _PNG_START: re.compile(b"IEND\xaeB`\x82" + _PADDING + b"(?=%b)" % _PNG_START),
}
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
    for start, join in _JOINS.items():
        if data.startswith(start) and join.search(data):
            return join
    return None


def is_broken_into(path: Path) -> bool:
    """Whether a file is a stream of JPEGs that begins in the middle of one.

    Its first whole JPEG then follows the end of another. In a container it would follow a header.
    """
    with path.open("rb") as file:
        before, found, _ = file.read(_SEARCHED).partition(_JPEG_START)
    return bool(found) and before.rstrip(b"\0\r\n").endswith(_JPEG_END)


def read_joined(path: Path, join: Join, warn: Warn, total: Total) -> Iterator[Frame]:
    """The pictures in order. A damaged one before the end is black, to keep the rest in step."""
    damaged = 0
    pending = 0  # Damaged pictures wait for the next good one, which gives their size.
    size = path.stat().st_size
    for count, (data, end) in enumerate(_split(path, join), 1):
        total.estimate(count, end / size)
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


def _split(path: Path, join: Join) -> Iterator[tuple[bytes, int]]:
    """The bytes of each image, and where in the file it ends."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        at = 0
        while at < len(data):
            stop = found.end() if (found := join.search(data, at)) else len(data)
            yield data[at : min(stop, at + MOST_IMAGE_BYTES)], stop
            at = stop
