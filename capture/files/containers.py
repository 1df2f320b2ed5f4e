"""What a video file's own bytes say: its kind, and whether it is whole."""

import os
import struct
from pathlib import Path
from typing import IO

START_BYTES = 1024

_MATROSKA = b"\x1a\x45\xdf\xa3"
_SEGMENT_AND_CLUSTER = (b"\x18\x53\x80\x67", b"\x1f\x43\xb6\x75")
_MP4_BOXES = (b"ftyp", b"moov", b"mdat", b"free", b"wide")
_TS_SYNC = b"\x47"
_TS_PACKETS = (188, 192, 204)  # plain, Blu-ray's, and with error correction
_CONTROL = bytes(set(range(32)) - set(b"\t\n\r\f\x1a\x1b"))


def is_video(start: bytes) -> bool:
    """Whether a file's first bytes are those of a common kind of video."""
    return (
        start.startswith((_MATROSKA, b"GIF8", b"FLV"))
        or start[8:12] == b"AVI "
        or (start[4:8] in _MP4_BOXES and start[8:12] not in (b"avif", b"avis"))
        or _ts_packet_size(start) is not None
    )


def counts_frames(start: bytes) -> bool:
    """Whether the container states its number of frames, which others leave to be estimated."""
    return start[8:12] == b"AVI "


def may_pause(path: Path, start: bytes) -> bool:
    """Whether gaps in the clock, with fewer frames than promised, can be an unsteady frame rate."""
    if start.startswith(_MATROSKA):
        with path.open("rb") as file:
            return _matroska_is_unbroken(file, path.stat().st_size)
    if start[4:8] in _MP4_BOXES:
        return b"mvex" in start  # in fragments, and so without a count
    return _ts_packet_size(start) is None


def is_text(start: bytes) -> bool:
    """FFmpeg would film a text, and follow a playlist to other files."""
    return not start.startswith(b"YUV4MPEG2") and start.translate(None, _CONTROL) == start


def is_cut_short(path: Path) -> bool:
    """Whether the file is smaller than its container says."""
    size = path.stat().st_size
    with path.open("rb") as file:
        start = file.read(START_BYTES)
        if start.startswith(b"GIF8"):
            file.seek(-min(size, 64), os.SEEK_END)
            return not file.read().rstrip(b"\0\r\n").endswith(b"\0;")
        if start.startswith(_MATROSKA):
            return _matroska_end(file, size) > size
        if start[8:12] == b"AVI ":
            return not 0 < int.from_bytes(start[4:8], "little") <= size - 8
        if packet := _ts_packet_size(start):
            return size % packet != 0
        return start[4:8] in _MP4_BOXES and _mp4_end(file, size) > size


def _ts_packet_size(start: bytes) -> int | None:
    for size in _TS_PACKETS:
        if start[4 * (size == 192) :: size][:4] == _TS_SYNC * 4:
            return size
    return None


def _matroska_element(file: IO[bytes], at: int) -> tuple[bytes, int, int | None]:
    """An element's ID, where its contents begin, and their length unless it is left open."""
    file.seek(at)
    head = file.read(16).ljust(16, b"\0")
    id_width = min(9 - head[0].bit_length(), 8)
    width = min(9 - head[id_width].bit_length(), 8)
    unknown = (1 << 7 * width) - 1
    length = int.from_bytes(head[id_width : id_width + width]) & unknown
    return head[:id_width], at + id_width + width, None if length == unknown else length


def _matroska_end(file: IO[bytes], size: int) -> int:
    """Where the header and the segment after it end. 0 for a stream that does not say."""
    end = 0
    for _ in ("header", "segment"):
        _, contents, length = _matroska_element(file, min(end, size))
        if length is None:
            return 0
        end = contents + length
    return end


def _matroska_is_unbroken(file: IO[bytes], size: int) -> bool:
    """Whether each element, down to the frames, ends where another begins."""
    at = 0
    while at < size:
        name, at, length = _matroska_element(file, at)
        if name not in _SEGMENT_AND_CLUSTER:
            if len(name) > 4 or length is None:
                return False
            at += length
    return at == size


def _mp4_end(file: IO[bytes], size: int) -> int:
    """Where the last box ends."""
    end = file.seek(0)
    while len(head := file.read(16)) >= 8:
        short, long = struct.unpack(">I4xQ", head.ljust(16, b"\0"))
        length = long if short == 1 else short
        if not 8 <= length < 2**62:
            break
        end += length
        file.seek(min(end, size))
    return end
