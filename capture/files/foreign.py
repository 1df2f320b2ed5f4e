"""Files that are no dumps, although pictures may lie inside them. Each is refused by its name.

Such a file keeps its pictures in an order of its own, among other things. Read as a film, it would
give a wrong game with no sign of that.
"""

import re
from pathlib import Path

from mspacbot.capture.source import CaptureError

UNPACK = "Unpack it, and give what it holds."
EXPORT = "Export its pictures in order, as numbered images or as one npy array."

_MARKS = [
    (rb".{257}ustar[\0 ]", "a tar archive", UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (rb"!<arch>\n", "an ar archive", UNPACK),
    (rb"MSCF\0\0\0\0", "a CAB archive", UNPACK),
    (rb"07070[127][0-9A-Fa-f]{64}", "a cpio archive", UNPACK),
    (rb"\xfd7zXZ\0", "an xz file", UNPACK),
    (rb"BZh[1-9]1AY&SY", "a bzip2 file", UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", UNPACK),
    (rb"\x04\x22\x4d\x18", "an LZ4 file", UNPACK),
    (rb"%PDF-", "a PDF document", EXPORT),
    (rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an Office document (doc, ppt or xls)", EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", EXPORT),
    (rb".{16}\xde\xc0\xef\xbe", "an LMDB database", EXPORT),
    (rb"PAR1", "a Parquet file", EXPORT),
    (rb"ARROW1|\xff{4}.{2}\0\0\x10\0\0\0", "an Arrow file", EXPORT),
    (rb"Obj\x01", "an Avro file", EXPORT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", EXPORT),
    (rb"#ROSBAG|\x89MCAP", "a ROS bag", EXPORT),
    (rb".{4}\0\0\0\0\{\"", "a safetensors file", EXPORT),
    (rb"\x80[\x02-\x05]", "a pickle, and pickled objects are never loaded", EXPORT),
]
"""For each kind: a pattern of its first bytes, what it is called, and what the user can do."""

_ZIP_MEMBERS = [
    (r"word/document\.xml", "a Word document (docx)", EXPORT),
    (r"ppt/presentation\.xml", "a PowerPoint presentation (pptx)", EXPORT),
    (r"xl/workbook\.(xml|bin)", "an Excel workbook (xlsx)", EXPORT),
    (r"\[Content_Types\]\.xml", "an Office document", EXPORT),
    (r"META-INF/container\.xml", "an EPUB book", EXPORT),
    (r"META-INF/manifest\.xml", "an OpenDocument file", EXPORT),
    (r"AndroidManifest\.xml", "an Android app (apk)", EXPORT),
    (r"META-INF/MANIFEST\.MF", "a Java archive (jar)", EXPORT),
    (r"[^/]+/byteorder", "a PyTorch file, and pickled objects are never loaded", EXPORT),
    (r"(?is).*main_data\.hdf5", "a zip of a Minari dataset", UNPACK),
]
"""The same for the kinds that are zips, each with a pattern of a member's name."""


def refusal(path: Path, kind: str, cure: str) -> CaptureError:
    """The error for a file of some `kind`, such as "a tar archive". `cure` is a sentence."""
    return CaptureError(f"{path} is not read as a dump: it is {kind}. {cure}")


def kind_of(start: bytes) -> tuple[str, str] | None:
    """What a file that begins so is called, and the cure. None if it is none of these kinds."""
    for mark, kind, cure in _MARKS:
        if re.match(mark, start, re.DOTALL):
            return kind, cure
    return ("a TFRecord file", EXPORT) if _is_tfrecord(start) else None


def check_zip(path: Path, names: list[str]) -> None:
    """Refuse a zip whose members' names show it to be a document or a program."""
    for member, kind, cure in _ZIP_MEMBERS:
        if any(map(re.compile(member).fullmatch, names)):
            raise refusal(path, kind, cure)


def _is_tfrecord(start: bytes) -> bool:
    """TFRecord has no mark. It begins with a length of 8 bytes, and a CRC-32C of those, which is
    rotated by 15 bits and has a constant added."""
    crc = 0xFFFFFFFF
    for byte in start[:8]:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x82F63B78 if crc & 1 else 0)
    crc ^= 0xFFFFFFFF
    masked = ((crc >> 15 | crc << 17) + 0xA282EAD8) & 0xFFFFFFFF
    return start[8:12] == masked.to_bytes(4, "little")
