"""What a video file's own bytes say: its kind, and whether it is whole."""

import os
from pathlib import Path

START_BYTES = 1024
"""How much of a file the functions here want as `start`. It holds four MPEG-TS packets."""

_MATROSKA = b"\x1a\x45\xdf\xa3"
_MP4_BOXES = (b"ftyp", b"moov", b"mdat", b"free", b"wide")
_TS_SYNC = b"\x47"
_TS_SYNC_OFFSETS = {188: 0, 192: 4, 204: 0}
"""For each size of MPEG-TS packet (plain, Blu-ray's, and with error correction): where in a packet
its sync byte is."""
_CONTROL = bytes(set(range(32)) - set(b"\t\n\r\f\x1a\x1b"))
"""The bytes that no text file has."""


def is_video(start: bytes) -> bool:
    """Whether a file's first bytes are those of a common kind of video."""
    return (
        start.startswith((_MATROSKA, b"GIF8", b"FLV"))
        or start[8:12] == b"AVI "
        or (start[4:8] in _MP4_BOXES and start[8:12] not in (b"avif", b"avis"))
        or _ts_packet_size(start) is not None
    )


def is_text(start: bytes) -> bool:
    """Whether a file begins as text. Such a file is kept from FFmpeg, which would make a film of
    the text, or follow a playlist to other files."""
    return not start.startswith(b"YUV4MPEG2") and start.translate(None, _CONTROL) == start


def is_cut_short(path: Path, start: bytes) -> bool:
    """Whether a GIF or an MPEG-TS lacks its end. FFmpeg itself tells that of the others."""
    size = path.stat().st_size
    if start.startswith(b"GIF8"):
        with path.open("rb") as file:
            file.seek(-min(size, 64), os.SEEK_END)
            # A GIF ends with an empty block and a semicolon, after which some writers add padding.
            return not file.read().rstrip(b"\0\r\n").endswith(b"\0;")
    packet_size = _ts_packet_size(start)
    return packet_size is not None and size % packet_size != 0


def _ts_packet_size(start: bytes) -> int | None:
    """The size at which the first four packets all have a sync byte. None if it is no MPEG-TS."""
    for size, offset in _TS_SYNC_OFFSETS.items():
        if start[offset::size][:4] == _TS_SYNC * 4:
            return size
    return None
