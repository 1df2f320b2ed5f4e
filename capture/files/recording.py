"""Our own lossless dump: a file that is only ever added to, so that any beginning of it is valid.

After a first line with the format's version come records, each with its length and CRC-32 and
packed by zlib. A record is a line of JSON and then how its picture differs from the one before.
"""

import json
import math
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
RUN = 64  # bytes of picture that are compared, and stored, together

_PREFIX = struct.Struct("<II")
_MOST_BYTES = 5 * MOST_PIXELS
_LONGEST_LINE = 4096
_LATEST = 1e11  # seconds


def _black(shape: tuple[int, ...]) -> NDArray[np.uint8]:
    """A picture's bytes as whole runs, shape (runs, RUN)."""
    return np.zeros((-(-math.prod(shape) // RUN), RUN), np.uint8)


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
        words_differ = runs.view(np.uint64) != last.view(np.uint64)
        changed = words_differ.view(np.uint64).reshape(-1) != 0  # a run's 8 answers as one number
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
            runs[changed] ^= data[-(-len(runs) // 8) :].reshape(-1, RUN)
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


def _check_version(path: Path, line: bytes) -> None:
    version = line.removeprefix(MARK).strip()
    if FIRST_LINE.startswith(line):  # ours, or cut off this early
        return
    if line.startswith(MARK) and version.isdigit():
        raise CaptureError(
            f"{path} is a recording of version {int(version)}, and this mspacbot reads version "
            f"{VERSION}. Upgrade mspacbot."
        )
    raise CaptureError(f"{path} is not a recording, or its start is damaged. Record it again.")


def _read_record(file: IO[bytes]) -> tuple[dict[str, Any], NDArray[np.uint8]]:
    size, checksum = _PREFIX.unpack(file.read(_PREFIX.size))
    packed = read_at_most(file, size) if size <= _MOST_BYTES else b""
    if not packed or zlib.crc32(packed) != checksum:
        raise EOFError
    line, _, data = zlib.decompressobj().decompress(packed, _MOST_BYTES).partition(b"\n")
    if len(line) > _LONGEST_LINE:
        raise EOFError
    return dict(json.loads(line)), np.frombuffer(data, np.uint8)
