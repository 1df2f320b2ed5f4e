"""The files in a folder or a zip, in natural order, even where the zip has lost its index."""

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

from mspacbot.capture.source import CaptureError, Warn

MOST_FILES = 1_000_000
ZIP_MARK = b"PK\3\4"
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
"""What reading a damaged member raises."""

_LOCAL_HEADER = struct.Struct("<4s2xHH8xIIHH")
_ENCRYPTED, _SIZE_FOLLOWS = 1, 8
_SMALL_READ = 64  # bytes, which bzip2 can turn into 90 MB


class Members(NamedTuple):
    """Files by name, with the way to open one."""

    names: list[str]
    open: Callable[[str], IO[bytes]]


def in_order(names: list[str]) -> list[str]:
    """In natural order, unless they differ only in a hex number of fixed width, as Stella's do."""
    stems = [name.casefold().rpartition(".")[0] for name in names]
    if len({(len(stem), stem.rstrip("0123456789abcdef")) for stem in stems}) == 1:
        return sorted(names, key=str.casefold)
    return sorted(names, key=_natural_key)


def _natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts frame2 before frame10, whatever the letter case."""
    parts = re.split(r"(\d{1,100})", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


def _is_litter(name: str) -> bool:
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
    try:
        member = cast(Any, members.open(name))
    except (ValueError, OverflowError, OSError):  # the index points nowhere
        raise EOFError from None
    if member._compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return cast(IO[bytes], member)
    return io.BufferedReader(_SmallReads(member))


class _SmallReads(io.RawIOBase):
    """For bzip2 and LZMA, of which zipfile unpacks all that it reads, however large it grows."""

    def __init__(self, member: zipfile.ZipExtFile) -> None:
        self._member = member
        member.MIN_READ_SIZE = _SMALL_READ

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._member.read1(min(len(buffer), _SMALL_READ))
        except (OSError, MemoryError):  # bzip2's word for damage; an LZMA header's absurd demand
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
        if packed == 0xFFFFFFFF:  # Zip64, which NumPy always writes
            packed = int.from_bytes(extra[12:20], "little")
        end = start + packed
        if flags & _SIZE_FOLLOWS:
            end = _next_header(file)
        elif packed == 0 and file.read(4) != ZIP_MARK:  # its writer died before filling that in
            end = size
        info = zipfile.ZipInfo(name)
        info.compress_type, info.file_size = method, 2**62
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
