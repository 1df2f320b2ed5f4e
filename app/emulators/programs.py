"""Finding an installed program, and the folder to run it in."""

import glob
import itertools
import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mspacbot.errors import Error

UNIX_FOLDERS = (
    *("/usr/games", "/usr/local/games", "/snap/bin"),
    *("/usr/local/bin", "/opt/homebrew/bin", "/opt/local/bin"),
)
MAC_FOLDERS = "/Applications", "~/Applications", "~"
WINDOWS_FOLDERS = (
    *("$SYSTEMDRIVE/", "$PROGRAMFILES", "${PROGRAMFILES(X86)}", "$LOCALAPPDATA/Programs"),
    *("$APPDATA", "${PROGRAMFILES(X86)}/Steam/steamapps/common", "~"),
)
FLATPAK_FOLDERS = "~/.local/share/flatpak/app", "/var/lib/flatpak/app"


class LaunchError(Error, OSError):
    """The emulator cannot be started, or did not start."""


@dataclass(frozen=True)
class Places:
    """Where a program is installed when it is not on the `PATH`."""

    program: str
    flatpak: str
    macos: Sequence[str]
    windows: Sequence[str]
    """These two are patterns, under each of the folders where those systems keep programs."""


@dataclass(frozen=True)
class Installation:
    path: Path
    flatpak: str | None = None
    """The application's id, if `path` is Flatpak's own program."""

    def command(self, arguments: Iterable[object], folders: Iterable[Path] = ()) -> list[str]:
        """Run it with these arguments. A sandbox is opened to `folders`, for this run only."""
        sandbox = []
        if self.flatpak:
            opened = (f"--filesystem={_for_flatpak(folder)}" for folder in folders)
            sandbox = ["run", "--die-with-parent", "--socket=x11", *opened, self.flatpak]
        return [str(self.path), *sandbox, *map(str, arguments)]


def _for_flatpak(folder: Path) -> str:
    return str(folder).replace("\\", "\\\\").replace(":", "\\:")


def expanded(folder: str) -> Path:
    """One of our own names for a folder, with `~` and variables filled in."""
    return Path(os.path.expanduser(os.path.expandvars(folder)))


def on_path(program: str) -> str | None:
    """As `shutil.which`, but also in the folders that a `PATH` often lacks."""
    return shutil.which(program) or shutil.which(program, path=os.pathsep.join(UNIX_FOLDERS))


def find(places: Places) -> Installation | None:
    if path := on_path(places.program) or next(_unpacked(places), None):
        return Installation(Path(path).absolute())
    installed = any((expanded(folder) / places.flatpak).is_dir() for folder in FLATPAK_FOLDERS)
    flatpak = installed and shutil.which("flatpak")
    return Installation(Path(flatpak), places.flatpak) if flatpak else None


def _unpacked(places: Places) -> Iterator[str]:
    usual = {"darwin": (MAC_FOLDERS, places.macos), "win32": (WINDOWS_FOLDERS, places.windows)}
    for folder, pattern in itertools.product(*usual.get(sys.platform, ((), ()))):
        found = glob.glob(os.path.join(glob.escape(str(expanded(folder))), pattern))
        yield from sorted(filter(os.path.isfile, found), reverse=True)  # the latest version first


def as_double_clicked(command: list[str]) -> tuple[list[str], Path]:
    """The command, and the folder to run it in. MAME looks for `roms` and `mame.ini` from there.

    That is the program's own folder if they are in it and not in the current one. Arguments that
    are paths from the current folder are then made absolute.
    """
    here = Path.cwd()
    program = Path(shutil.which(command[0]) or command[0]).resolve()
    if _is_home(here) or not _is_home(program.parent):
        return command, here

    def is_path(before: str, word: str) -> bool:
        """A bare word is a game's name, even if a folder has that name too."""
        shaped = word != Path(word).stem or before.endswith(("path", "directory"))
        return shaped and os.path.exists(word)

    pairs = itertools.pairwise(command)
    arguments = [str(here / word) if is_path(before, word) else word for before, word in pairs]
    return [str(program), *arguments], program.parent


def _is_home(folder: Path) -> bool:
    return (folder / "roms").is_dir() or (folder / "mame.ini").is_file()
