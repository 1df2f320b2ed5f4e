"""List the files in a folder or a zip in the order of their frames, and open them.

A zip keeps its index at its end, so one that was cut off has none. But each member also has a
header of its own in front of it, and `_salvage` finds the members by walking those.
"""

import gzip
import io
import lzma
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from mspacbot.capture.files import foreign
from mspacbot.capture.source import CaptureError, Warn

MOST_FILES = 1_000_000
"""A limit on the memory that a listing takes. It is over four hours at 60 frames a second."""
ZIP_MARK = b"PK\3\4"
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)
"""What reading a damaged member raises."""

_LOCAL_HEADER = struct.Struct("<4s2xHH8xIIHH")
"""A member's own header: the mark, flags, method, packed size, full size, and the lengths of the
name and the extra field that follow."""
_ENCRYPTED, _SIZE_FOLLOWS = 1, 8
"""Flags of a member. With the second, its size is not in its header but after its data."""
_SIZE_IS_IN_ZIP64_FIELD = 0xFFFFFFFF
_UNKNOWN_SIZE = 2**62
"""Given to zipfile as a member's full size, so that it reads until the packed data end."""
_SMALL_READ = 64
"""In bytes. bzip2 can turn even so few into 90 MB."""


class Members(NamedTuple):
    """Files by name, with the way to open one."""

    names: list[str]
    open: Callable[[str], IO[bytes]]


def in_order(names: list[str]) -> list[str]:
    """Sort names so that frame2 comes before frame10.

    Names that differ only in a hexadecimal number of fixed width, as Stella's snapshots do, are
    sorted as plain text instead.
    """
    stems = [name.casefold().rpartition(".")[0] for name in names]
    if len({(len(stem), stem.rstrip("0123456789abcdef")) for stem in stems}) == 1:
        return sorted(names, key=str.casefold)
    return sorted(names, key=_natural_key)


def _natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts frame2 before frame10, whatever the letter case."""
    parts = re.split(r"(\d{1,100})", name.casefold())
    # The split puts the numbers at the odd places.
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


def _is_litter(name: str) -> bool:
    """Whether a file or folder is hidden, or was added by macOS."""
    return name.startswith(".") or name == "__MACOSX"


def _check_count(path: Path, count: int) -> None:
    if count > MOST_FILES:
        raise CaptureError(f"{path} is past the limit of {MOST_FILES:,} files. Split it up.")


def folder_members(path: Path, wanted: Callable[[str], bool]) -> Members:
    """The wanted files of a folder or, where it has none, of the only folder in it."""
    while True:
        names, folders = _listing(path, wanted)
        if names or len(folders) != 1:
            break
        path /= folders[0]
    return Members(in_order(names), lambda name: (path / name).open("rb"))


def _listing(path: Path, wanted: Callable[[str], bool]) -> tuple[list[str], list[str]]:
    """The names of a folder's wanted files, and those of its folders."""
    names, folders = [], []
    with os.scandir(path) as entries:
        for count, entry in enumerate(entries, 1):
            _check_count(path, count)
            if _is_litter(entry.name):
                continue
            if entry.is_dir(follow_symlinks=False):
                folders.append(entry.name)
            elif wanted(entry.name) and entry.is_file():
                names.append(entry.name)
    return names, folders


@contextmanager
def zip_members(path: Path, wanted: Callable[[str], bool], warn: Warn) -> Iterator[Members]:
    """The wanted files of a zip, from whichever of its folders has the most."""
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            members = Members(archive.namelist(), archive.open)
            if any(info.flag_bits & _ENCRYPTED for info in archive.infolist()):
                raise CaptureError(f"{path} needs a password. Unpack it and give the folder.")
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
            warn(f"{path} is truncated: read what it holds.")
            members = _salvage(file)
        _check_count(path, len(members.names))
        foreign.check_zip(path, members.names)
        folders: dict[str, list[str]] = {}
        for name in members.names:
            *parents, last = [part for part in re.split(r"[/\\]", name) if part != "."] or [""]
            if wanted(last) and not any(map(_is_litter, (*parents, last))):
                folders.setdefault("/".join(parents), []).append(name)
        fullest = max(folders, key=lambda folder: len(folders[folder]), default="")
        if len(folders) > 1:
            warn(f"{path} has pictures in {len(folders)} folders: read only those in /{fullest}.")
        try:
            names = in_order(folders.get(fullest, []))
            yield Members(names, lambda name: _open_member(members, name))
        except NotImplementedError:
            raise CaptureError(
                f"{path} is packed by an unusual method. Unpack it and give the folder."
            ) from None


def _open_member(members: Members, name: str) -> IO[bytes]:
    """Open a member of a zip so that reading it takes bounded memory."""
    try:
        member = cast(Any, members.open(name))
    except (ValueError, OverflowError, OSError):  # The index points nowhere.
        raise EOFError from None
    if member._compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return cast(IO[bytes], member)
    return io.BufferedReader(_SmallReads(member))


class _SmallReads(io.RawIOBase):
    """Reads a bzip2 or LZMA member a few bytes at a time.

    With those methods zipfile unpacks all that it has read at once, however large that grows.
    """

    def __init__(self, member: zipfile.ZipExtFile) -> None:
        self._member = member
        member.MIN_READ_SIZE = _SMALL_READ

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._member.read1(min(len(buffer), _SMALL_READ))
        except (OSError, MemoryError):
            # Damage makes bzip2 raise the first, and an LZMA header demand absurd memory.
            raise EOFError from None
        buffer[: len(data)] = data
        return len(data)


def _salvage(file: IO[bytes]) -> Members:
    """Find the members of a zip without an index, by going from each one's header to the next."""
    size = os.fstat(file.fileno()).st_size
    found: dict[str, tuple[int, zipfile.ZipInfo]] = {}
    file.seek(0)
    while len(head := file.read(_LOCAL_HEADER.size)) == _LOCAL_HEADER.size:
        mark, flags, method, packed, _, name_size, extra_size = _LOCAL_HEADER.unpack(head)
        if mark != ZIP_MARK or flags & _ENCRYPTED:
            break
        name, extra = file.read(name_size).decode(errors="replace"), file.read(extra_size)
        start = file.tell()
        if packed == _SIZE_IS_IN_ZIP64_FIELD:  # NumPy always writes it there.
            packed = int.from_bytes(extra[12:20], "little")
        end = start + packed
        if flags & _SIZE_FOLLOWS:
            end = _next_header(file)
        elif packed == 0 and file.read(4) != ZIP_MARK:  # Its writer died before giving the size.
            end = size
        info = zipfile.ZipInfo(name)
        info.compress_type, info.file_size = method, _UNKNOWN_SIZE
        info.compress_size = min(end, size) - start
        found[name] = start, info
        file.seek(min(end, size))

    def open_member(name: str) -> IO[bytes]:
        start, info = found[name]
        file.seek(start)
        return cast(IO[bytes], zipfile.ZipExtFile(file, "r", info))

    return Members(list(found), open_member)


def _next_header(file: IO[bytes]) -> int:
    """Where the next member begins, or the file ends."""
    while len(block := file.read(2**16)) >= len(ZIP_MARK):
        if (place := block.find(ZIP_MARK)) >= 0:
            return file.tell() - len(block) + place
        file.seek(1 - len(ZIP_MARK), os.SEEK_CUR)
    return file.tell()
