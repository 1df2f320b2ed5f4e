"""Video files and GIFs, timed by their own clock."""

import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

import cv2

from mspacbot.capture.files.pixels import check_size
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn

_MATROSKA = b"\x1a\x45\xdf\xa3"
_MP4_BOXES = (b"ftyp", b"moov", b"mdat", b"free", b"wide")
_CLOCK_ROUNDING = 0.0011  # Matroska counts in milliseconds
_SOUND_OVERHANG = 0.5  # seconds by which a sound track may outlast the pictures


def is_video(start: bytes) -> bool:
    """Whether a file's first bytes are a video's. FFmpeg itself would play text and playlists."""
    return (
        start.startswith((_MATROSKA, b"GIF8", b"FLV"))
        or start[8:12] == b"AVI "
        or start[4:8] in _MP4_BOXES
    )


def quieten_ffmpeg() -> None:
    """Keep FFmpeg's and OpenCV's own complaints off the terminal: we say what is wrong."""
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    if "OPENCV_LOG_LEVEL" not in os.environ:
        logging = getattr(cv2.utils, "logging", cv2)
        logging.setLogLevel(0)


def ffmpeg_name(path: Path) -> str:
    """A path as FFmpeg must be given it: absolute, so that it is never taken for an address."""
    name = str(path.absolute())
    try:
        name.encode()
    except UnicodeEncodeError:
        raise CaptureError(f"The name {name!a} is not valid Unicode. Rename it.") from None
    return name


def read_video(path: Path, warn: Warn) -> Iterator[Frame]:
    """The frames of a video, as far as it goes."""
    video = cv2.VideoCapture(ffmpeg_name(path), cv2.CAP_FFMPEG)
    try:
        if not video.isOpened():
            raise CaptureError(
                f"{path} is a video that cannot be opened: it is damaged, or was cut off before "
                "its index was written. Record it again; mkv survives being cut off."
            )
        width, height = video.get(cv2.CAP_PROP_FRAME_WIDTH), video.get(cv2.CAP_PROP_FRAME_HEIGHT)
        check_size(path, int(width), int(height))
        rate, promised = video.get(cv2.CAP_PROP_FPS), video.get(cv2.CAP_PROP_FRAME_COUNT)
        period = 1 / rate if rate > 0 else 1 / 60
        count, time = 0, -period
        while (picture := video.read()[1]) is not None:
            stamp = _unrounded(video.get(cv2.CAP_PROP_POS_MSEC) / 1000, period)
            time = stamp if stamp > time else time + period
            count += 1
            yield Frame(cast(Picture, picture), time)
        missing = min(promised - count, promised - 1 - time / period) * period
        if missing > _SOUND_OVERHANG or _is_cut_short(path):
            warn(f"{path} is truncated or damaged: read the {count:,} frames that it holds.")
    finally:
        video.release()


def _unrounded(time: float, period: float) -> float:
    steady = round(time / period) * period
    return steady if abs(steady - time) < _CLOCK_ROUNDING else time


def _is_cut_short(path: Path) -> bool:
    """Whether the file is smaller than its container says."""
    size = path.stat().st_size
    with path.open("rb") as file:
        start = file.read(12)
        if start.startswith(b"GIF8"):
            file.seek(-min(size, 64), os.SEEK_END)
            return not file.read().rstrip(b"\0\r\n").endswith(b"\0;")
        if start.startswith(_MATROSKA):
            return _matroska_end(file) > size
        if start[8:12] == b"AVI ":
            return not 0 < int.from_bytes(start[4:8], "little") <= size - 8
        return start[4:8] in _MP4_BOXES and _mp4_end(file) > size


def _matroska_end(file: IO[bytes]) -> int:
    """Where the header and the segment after it end. 0 for a stream that does not say."""
    end = 0
    for _ in ("header", "segment"):
        file.seek(end + 4)
        field = file.read(8).ljust(8, b"\0")
        width = min(9 - field[0].bit_length(), 8)
        unknown = (1 << 7 * width) - 1
        length = int.from_bytes(field[:width]) & unknown
        if length == unknown:
            return 0
        end += 4 + width + length
    return end


def _mp4_end(file: IO[bytes]) -> int:
    """Where the last box ends."""
    end = file.seek(0)
    while len(head := file.read(16)) >= 8:
        short, long = struct.unpack(">I4xQ", head.ljust(16, b"\0"))
        length = long if short == 1 else short
        if not 8 <= length < 2**62:
            break
        end += length
        file.seek(min(end, os.fstat(file.fileno()).st_size))
    return end
