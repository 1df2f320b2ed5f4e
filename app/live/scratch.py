"""A temporary folder for a launched emulator's settings, which does not pile up after `kill -9`.

The emulator's supervisor removes the folder if the bot is killed. If that is killed too, the next
launch does: a folder in use has a lock on it, which the system lifts however its holder ends.
"""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

PREFIX = "mspacbot-launch-"
IN_USE = "in-use"
"""The file in each folder that is locked. On Windows, an open file cannot be removed."""


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    for other in Path(tempfile.gettempdir()).glob(f"{PREFIX}*"):
        if _is_abandoned(other):
            shutil.rmtree(other, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=PREFIX, ignore_cleanup_errors=True) as name:
        with _marked_in_use(Path(name)):
            yield Path(name)


if sys.platform == "win32":

    def _marked_in_use(folder: Path) -> IO[bytes]:
        return (folder / IN_USE).open("wb")

    def _is_abandoned(folder: Path) -> bool:
        try:
            (folder / IN_USE).unlink()
        except OSError:
            return False
        return True

else:
    import fcntl

    def _marked_in_use(folder: Path) -> IO[bytes]:
        """The file gets its name once it is locked, or another launch could take it for left."""
        file = (folder / "new").open("wb")
        with contextlib.suppress(OSError):  # On a disk without locks, no folder is ever cleared.
            fcntl.flock(file, fcntl.LOCK_EX)
            os.rename(file.name, folder / IN_USE)
        return file

    def _is_abandoned(folder: Path) -> bool:
        try:
            if folder.lstat().st_uid != os.geteuid():
                return False
            with (folder / IN_USE).open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
        return True
