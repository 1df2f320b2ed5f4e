"""What a video file's own bytes say: its kind, and whether it is whole."""

import os
from pathlib import Path

START_BYTES = 1024

_MATROSKA = b"\x1a\x45\xdf\xa3"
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


def is_text(start: bytes) -> bool:
    """FFmpeg would film a text, and follow a playlist to other files."""
    return not start.startswith(b"YUV4MPEG2") and start.translate(None, _CONTROL) == start


def is_cut_short(path: Path, start: bytes) -> bool:
    """Whether a GIF or an MPEG-TS lacks its end. FFmpeg itself tells that of the others."""
    size = path.stat().st_size
    if start.startswith(b"GIF8"):
        with path.open("rb") as file:
            file.seek(-min(size, 64), os.SEEK_END)
            return not file.read().rstrip(b"\0\r\n").endswith(b"\0;")
    return size % (_ts_packet_size(start) or 1) != 0


def _ts_packet_size(start: bytes) -> int | None:
    for size in _TS_PACKETS:
        if start[4 * (size == 192) :: size][:4] == _TS_SYNC * 4:
            return size
    return None
