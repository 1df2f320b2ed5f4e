"""Our own lossless dump: a file that is only ever added to, so that any beginning of it is valid.

After a first line with the format's version come records, each with its length and CRC-32, and
packed by zlib. A record is a line of JSON, followed by how its picture differs from the one before.
For that, the picture's bytes are cut into *runs* of 64. First comes a bit for each run, which is
set if it has changed, and then each changed run, XORed with what it was. The first picture, and any
of a new shape, is compared with black. The last record has `end` in its JSON, and no picture.
"""

import json
import math
import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.capture.files.folder_or_zip import DAMAGE
from mspacbot.capture.files.pixels import MOST_PIXELS, check_size, read_at_most
from mspacbot.capture.source import CaptureError, Frame, Warn

FILE_NAME = "frames.rec"
MARK = b"mspacbot recording "
VERSION = 1
FIRST_LINE = b"%b%d\n" % (MARK, VERSION)
RUN = 64
"""How many bytes of a picture are compared, and stored, together."""

_PREFIX = struct.Struct("<II")
"""What comes before a record: its packed length, and its CRC-32."""
_MOST_BYTES = 5 * MOST_PIXELS
"""The most that a record may hold: four channels of the largest picture, and room for the rest."""
_LONGEST_LINE = 4096
"""In bytes: the most JSON that a record may have."""
_LATEST = 1e11
"""In seconds. No clock gets this far, so a later time means damage."""


def _black(shape: tuple[int, ...]) -> NDArray[np.uint8]:
    """A picture's bytes as whole runs, shape (runs, RUN)."""
    return np.zeros((math.ceil(math.prod(shape) / RUN), RUN), np.uint8)


def _record(facts: dict[str, Any], data: bytes = b"") -> bytes:
    packed = zlib.compress(json.dumps(facts).encode() + b"\n" + data, 1)
    return _PREFIX.pack(len(packed), zlib.crc32(packed)) + packed


class Encoder:
    """Turns frames into records."""

    def __init__(self) -> None:
        self._shape: tuple[int, ...] = ()
        self._last = self._spare = _black(())

    def frame(self, frame: Frame) -> bytes:
        """The next frame's record: a bit for each run, then the runs that changed, as XOR."""
        picture = frame.picture
        if picture.shape != self._shape:
            self._shape = picture.shape
            self._last, self._spare = _black(self._shape), _black(self._shape)
        runs, last = self._spare, self._last
        runs.reshape(-1)[: picture.size] = picture.reshape(-1)
        # A run is eight 64-bit words. Their eight answers, of a byte each, make one word again.
        words_differ = runs.view(np.uint64) != last.view(np.uint64)
        changed = words_differ.view(np.uint64).reshape(-1) != 0
        data = np.packbits(changed).tobytes() + (runs[changed] ^ last[changed]).tobytes()
        self._last, self._spare = runs, last
        return _record({"shape": self._shape, "time": frame.time, "keys": frame.keys}, data)

    def end(self, dropped: int) -> bytes:
        """The last record, which shows that nothing was cut off."""
        return _record({"end": True, "dropped": dropped})


def read_recording(path: Path, file: IO[bytes], warn: Warn) -> Iterator[Frame]:
    """The frames of a recording, up to its end or its first damaged record."""
    _check_version(path, file.readline(len(MARK) + 16))
    shape: tuple[int, ...] = ()
    runs, count = _black(shape), 0
    try:
        while True:
            facts, data = _read_record(file)
            if facts.get("end"):
                dropped = int(facts.get("dropped", 0))
                break
            if tuple(facts["shape"]) != shape:
                height, width, channels = shape = tuple(facts["shape"])
                check_size(path, width, height)
                if channels not in (3, 4) or min(shape) < 1:
                    raise EOFError
                runs = _black(shape)
            if not shape or 8 * len(data) < len(runs):
                raise EOFError
            changed = np.unpackbits(data, count=len(runs)).view(bool)
            runs[changed] ^= data[math.ceil(len(runs) / 8) :].reshape(-1, RUN)
            picture = runs.reshape(-1)[: math.prod(shape)].reshape(shape).copy()
            time = None if facts["time"] is None else float(facts["time"])
            if not abs(time or 0) < _LATEST:
                raise EOFError
            yield Frame(picture, time, tuple(map(str, facts["keys"])))
            count += 1
    except (*DAMAGE, struct.error, ValueError, KeyError, TypeError, OverflowError, RecursionError):
        warn(f"{path} is truncated, as after a kill or a full disk: read its {count:,} frames.")
        return
    if dropped:
        warn(f"{path} lacks {dropped} frame(s) that came faster than they were written.")


def count_frames(file: IO[bytes]) -> int:
    """The frames of a recording, found by going from each record's length to the next.

    If the recording was cut off, this may be one too few.
    """
    file.readline(len(FIRST_LINE))
    records = 0
    while len(prefix := file.read(_PREFIX.size)) == _PREFIX.size:
        size, _ = _PREFIX.unpack(prefix)
        if size == 0:
            break
        file.seek(size, os.SEEK_CUR)
        records += 1
    return max(records - 1, 0)  # The last record has no picture.


def _check_version(path: Path, line: bytes) -> None:
    version = line.removeprefix(MARK).strip()
    if FIRST_LINE.startswith(line):  # It is our version, or was cut off within this line.
        return
    if line.startswith(MARK) and version.isdigit():
        raise CaptureError(
            f"{path} is a recording of version {int(version)}, and this mspacbot reads version "
            f"{VERSION}. Upgrade mspacbot."
        )
    raise CaptureError(f"{path} is not a recording, or its start is damaged. Record it again.")


def _read_record(file: IO[bytes]) -> tuple[dict[str, Any], NDArray[np.uint8]]:
    """The next record's JSON, and the bytes that follow it."""
    size, checksum = _PREFIX.unpack(file.read(_PREFIX.size))
    packed = read_at_most(file, size) if size <= _MOST_BYTES else b""
    if not packed or zlib.crc32(packed) != checksum:
        raise EOFError
    line, _, data = zlib.decompressobj().decompress(packed, _MOST_BYTES).partition(b"\n")
    if len(line) > _LONGEST_LINE:
        raise EOFError
    return dict(json.loads(line)), np.frombuffer(data, np.uint8)
