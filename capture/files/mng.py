"""MNG movies, as MAME writes them: a header, then a whole PNG for each frame.

Like a PNG, the file is a row of *chunks*, each with a length, a four-letter kind, data and a
checksum. MHDR opens the movie and MEND closes it. The chunks from an IHDR to an IEND are one frame,
which is cut out and decoded as a PNG file. Between frames, FRAM may change the timing, DEFI the
place of the next picture, and PLTE the shared palette.
"""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from mspacbot.capture.files.pixels import MOST_IMAGE_BYTES, check_size, decode_image, read_at_most
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn

MARK = b"\x8aMNG\r\n\x1a\n"

_PNG_MARK = b"\x89PNG\r\n\x1a\n"
_CHUNK = struct.Struct(">I4s")
"""The start of a chunk: the length of its data, and its kind."""
_OTHER_IMAGES = (b"JHDR", b"DHDR", b"BASI")
"""These begin frames that are not read: a JPEG, a difference from another, a plain colour."""


class _Image(NamedTuple):
    """One frame of the file."""

    picture: Picture | None
    """None if it cannot be decoded."""
    time: float | None
    is_png: bool


class _Clock:
    """A frame lasts one tick, unless a FRAM chunk says otherwise."""

    def __init__(self, ticks_per_second: int) -> None:
        self._rate = ticks_per_second
        self._ticks = 0
        self._usual_delay = 1
        self._next_delay: int | None = None

    def read_framing(self, data: bytes) -> None:
        """Take in the data of a FRAM chunk."""
        # After a mode and a name come four flags and the delay. The first flag is 0 to leave the
        # delay alone, 1 to change it for the next frame, and 2 to change it for good.
        fields = data[1:].partition(b"\0")[2]
        if len(fields) >= 8 and fields[0] != 0:
            self._next_delay = int.from_bytes(fields[4:8])
            if fields[0] == 2:
                self._usual_delay = self._next_delay

    def take_frame(self) -> float | None:
        """The next frame's time in seconds, or None if the file has no clock. Moves past it."""
        began = self._ticks
        self._ticks += self._usual_delay if self._next_delay is None else self._next_delay
        self._next_delay = None
        return began / self._rate if self._rate else None


def read_mng(path: Path, warn: Warn, total: Total) -> Iterator[Frame]:
    """The frames that can be decoded. The clock runs on over the others."""
    count = lost = 0
    has_other_kinds = False
    size = path.stat().st_size
    try:
        with path.open("rb") as file:
            for picture, time, is_png in _images(path, file):
                if picture is None:
                    lost += 1
                    has_other_kinds = has_other_kinds or not is_png
                else:
                    count += 1
                    total.estimate(count, file.tell() / size)
                    yield Frame(picture, time)
    except (EOFError, struct.error):
        warn(f"{path} is truncated or damaged: read the {count:,} frames before that.")
    if lost:
        cause = "are not PNG, as MAME writes them" if has_other_kinds else "are damaged"
        if not count and has_other_kinds:
            raise CaptureError(f"The frames of {path} {cause}. Convert it to a video.")
        warn(f"{path}: left out {lost:,} of its {lost + count:,} frames, which {cause}.")


def _images(path: Path, file: IO[bytes]) -> Iterator[_Image]:
    """Every frame of the file. Raises `EOFError` or `struct.error` where it is cut off or
    damaged."""
    file.seek(len(MARK))
    kind, data, _ = _read_chunk(file)
    if kind != b"MHDR":
        raise EOFError
    width, height, rate = struct.unpack_from(">III", data)
    check_size(path, width, height)
    clock, place, palette = _Clock(rate), (0, 0), b""
    canvas = np.zeros((height, width, 3), np.uint8)
    while kind != b"MEND":
        kind, data, whole = _read_chunk(file)
        if kind == b"FRAM":
            clock.read_framing(data)
        elif kind == b"DEFI":
            place = struct.unpack_from(">ii", data, 4) if len(data) >= 12 else (0, 0)
        elif kind == b"PLTE":
            palette = whole
        elif kind == b"IHDR" or kind in _OTHER_IMAGES:
            png = _read_png(file, whole, palette)
            picture = decode_image(path, png) if png and kind == b"IHDR" else None
            if picture is not None:
                picture = canvas = _drawn_on(canvas, picture, *place)
            yield _Image(picture, time=clock.take_frame(), is_png=kind == b"IHDR")


def _read_chunk(file: IO[bytes]) -> tuple[bytes, bytes, bytes]:
    """The next chunk's kind, its data, and all of its bytes with the length and the checksum."""
    head = file.read(_CHUNK.size)
    size, kind = _CHUNK.unpack(head)
    rest = read_at_most(file, size + 4) if size <= MOST_IMAGE_BYTES and kind.isalpha() else b""
    if len(rest) < size + 4:
        raise EOFError
    return kind, bytes(rest[:size]), head + rest


def _read_png(file: IO[bytes], header: bytes, palette: bytes) -> bytes | None:
    """Read up to the end of an image. Returns it as a PNG file, or None if a checksum is wrong.

    Args:
        file: The movie, just after the image's first chunk.
        header: All the bytes of that chunk.
        palette: The movie's own PLTE chunk, for which an empty one in the image stands.
    """
    png, kind, sound = bytearray(_PNG_MARK + header), b"", True
    while kind != b"IEND":
        kind, data, whole = _read_chunk(file)
        sound &= zlib.crc32(whole[4:-4]) == int.from_bytes(whole[-4:])
        png += palette if kind == b"PLTE" and not data else whole
        if len(png) > MOST_IMAGE_BYTES:
            raise EOFError
    return bytes(png) if sound else None


def _drawn_on(canvas: Picture, picture: Picture, x: int, y: int) -> Picture:
    """A picture that fits is a patch on the last frame. Any other replaces it."""
    height, width = picture.shape[:2]
    if min(x, y) < 0 or x + width > canvas.shape[1] or y + height > canvas.shape[0]:
        return picture
    canvas = canvas.copy()
    canvas[y : y + height, x : x + width] = picture
    return canvas
