"""The folder in which plain numba keeps its cache, and the care that numba does not take of it.

Numba notices edits to a function's own file only, so each state of our sources has a folder of its
own, and the others are removed. Numba also hands LLVM whatever a file holds. So the files'
checksums are listed as the process ends, and the next start removes a file that no longer matches.
"""

import atexit
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba

from mspacbot.sources import source_text

from .folders import folders_for

_PREFIX = "mspacbot-"
_DIGEST_DIGITS = 16
_CHECKSUMS = "checksums.json"


@cache
def cache_folder() -> Path | None:
    """Prepare the folder for the present sources. Return None if there is nowhere to write."""
    places = folders_for(Path(__file__).absolute().parent)
    if places.writable is None:
        return None
    # Code with bounds checks has folders apart, so that neither kind pushes the other out.
    prefix = _PREFIX + ("checked-" if vars(numba.config)["BOUNDSCHECK"] else "")
    folder = places.writable / f"{prefix}{_digest_of_sources()}"
    for other in places.writable.glob(prefix + "[0-9a-f]" * _DIGEST_DIGITS):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    with suppress(OSError):  # Whatever is then missing is compiled.
        for place in places.readable:
            if not folder.exists() and (place / folder.name).exists():
                _copy_files(place / folder.name, folder)  # Numba reads only where it can write.
    with suppress(OSError):
        _remove_damaged_files(folder)
    atexit.register(_list_checksums, folder)
    return folder


def _digest_of_sources() -> str:
    digest = hashlib.sha1()
    for root in sys.modules[__name__.partition(".")[0]].__path__:
        for folder, _, names in sorted(os.walk(root, followlinks=True)):
            for name in sorted(name for name in names if name.endswith(".py")):
                digest.update(source_text(os.path.join(folder, name)))
    return digest.hexdigest()[:_DIGEST_DIGITS]


def _numbas_files(folder: Path) -> Iterator[Path]:
    """Numba's indexes and code, which it keeps in a subfolder for each folder of sources."""
    return folder.glob("*/*.nb[ic]")


def _copy_files(source: Path, target: Path) -> None:
    """Unlike `shutil.copytree`, this leaves the copies writable."""
    for file in (*_numbas_files(source), *source.glob(_CHECKSUMS)):
        copy = target / file.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def _checksum(file: Path) -> str:
    return hashlib.sha1(file.read_bytes()).hexdigest()


def _key(file: Path) -> str:
    return f"{file.parent.name}/{file.name}"


def _remove_damaged_files(folder: Path) -> None:
    """Remove the files that fail their checksums.

    A file that is not listed yet belongs to a process that is still running, and is trusted.
    """
    try:
        listed = json.loads((folder / _CHECKSUMS).read_bytes())
    except ValueError:  # The list itself is damaged, so nothing can be trusted.
        shutil.rmtree(folder, ignore_errors=True)
        return
    for file in _numbas_files(folder):
        if _key(file) in listed and listed[_key(file)] != _checksum(file):
            file.unlink(missing_ok=True)


def _list_checksums(folder: Path) -> None:
    """Write the list of checksums again, if any file is newer than it."""
    path, draft = folder / _CHECKSUMS, folder / f"{_CHECKSUMS}.{os.getpid()}"
    with suppress(OSError):
        listed_at = path.stat().st_mtime if path.exists() else 0.0
        files = list(_numbas_files(folder))
        if any(file.stat().st_mtime >= listed_at for file in files):
            draft.write_text(json.dumps({_key(file): _checksum(file) for file in files}))
            draft.replace(path)
