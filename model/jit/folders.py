"""Where compiled code is kept.

The places are tried in this order: `NUMBA_CACHE_DIR` if it is set, `__pycache__` beside the source,
the user's cache folder, and a folder of the user's own among the temporary files. New code goes to
the first that can be written to. Those before it are still read, so an install that was compiled
and then made read-only, as in a container, starts quickly.
"""

import hashlib
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from numba import config


class Folders(NamedTuple):
    """The folders for one package's compiled code."""

    readable: list[Path]
    """Where to look, in order. It ends with `writable`, if there is one."""
    writable: Path | None


@cache
def folders_for(source_folder: Path) -> Folders:
    """The folders for the compiled code of the source files in one folder."""
    tried = []
    for folder in _candidates(source_folder):
        tried.append(folder)
        if _can_write_to(folder):
            return Folders(readable=tried, writable=folder)
    return Folders(readable=tried, writable=None)


def _candidates(source_folder: Path) -> Iterator[Path]:
    # In a place that all installs share, each source folder has a subfolder of its own.
    subfolder = f"{source_folder.name}_{hashlib.sha1(bytes(source_folder)).hexdigest()[:16]}"
    if chosen := vars(config)["CACHE_DIR"]:
        yield Path(chosen, subfolder).absolute()
    yield source_folder / "__pycache__"
    if (users := _users_cache()).is_absolute():  # It is not for a user who has no home.
        yield users / "mspacbot" / subfolder
    if temporary := _private_temporary_folder():
        yield temporary / subfolder


def _users_cache() -> Path:
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return Path(os.environ.get(variable) or os.path.expanduser("~/.cache"))


def _private_temporary_folder() -> Path | None:
    """This user's folder among the temporary files.

    Loading a cached file runs it, so this is None if another user could have put files there.
    """
    with suppress(OSError):
        if sys.platform == "win32":  # There each user has a temporary folder of their own.
            return Path(tempfile.gettempdir(), "mspacbot-compiled")
        folder = Path(tempfile.gettempdir(), f"mspacbot-compiled-{os.geteuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        facts = folder.lstat()
        others_can_write = facts.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
        if stat.S_ISDIR(facts.st_mode) and facts.st_uid == os.geteuid() and not others_can_write:
            return folder
    return None


def _can_write_to(folder: Path) -> bool:
    # Not `tempfile`, which on Windows tries name after name in a folder that refuses them all.
    probe = folder / f"probe.{os.getpid()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError:
        return False
    return True
