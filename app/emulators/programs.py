"""Finding an installed program, and the folder to run it in."""

import glob
import itertools
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mspacbot.errors import Error

SNAP_FOLDER = "/snap/bin"
SNAP_DRIVES = "/media", "/run/media", "/mnt"
"""A Snap may be allowed to read these folders, besides the user's home."""

# These are the folders in which each system keeps programs that may not be on the `PATH`.
UNIX_FOLDERS = (
    *("/usr/games", "/usr/local/games", SNAP_FOLDER),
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
    """The name of its command."""
    flatpak: str | None
    """Its application id in Flatpak, or None if it has none."""
    macos: Sequence[str]
    """Glob patterns for its executable, under each of `MAC_FOLDERS`."""
    windows: Sequence[str]
    """Glob patterns for its executable, under each of `WINDOWS_FOLDERS`."""


@dataclass(frozen=True)
class Installation:
    """A program that has been found."""

    path: Path
    flatpak: str | None = None
    """The application's id, if `path` is Flatpak's own program."""

    @property
    def snap(self) -> str | None:
        """The name of its Snap, if it is one. Such a command is a link to the program `snap`."""
        is_snap = self.path.parent == Path(SNAP_FOLDER) or self.path.resolve().name == "snap"
        return self.path.name.partition(".")[0] if is_snap else None

    @property
    def is_sandboxed(self) -> bool:
        """Whether it has settings and libraries of its own, and cannot see the system's."""
        return bool(self.flatpak or self.snap)

    def temporary_files(self) -> Path:
        """Return a folder in which it can read the temporary files that we make."""
        if not self.snap:
            return Path(tempfile.gettempdir())
        folder = expanded("~/snap") / self.snap / "common"  # A Snap has a /tmp of its own.
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LaunchError(
                f"Cannot make {folder} for the Snap's settings: {error.strerror}. "
                f"Start {self.snap} once by itself, which makes that folder."
            ) from error
        return folder

    def can_reach(self, file: Path) -> bool:
        """Whether it may be able to read a file. Unlike a Flatpak, a Snap cannot be let out."""
        if not self.snap:
            return True
        file, home = file.resolve(), expanded("~").resolve()
        if file.is_relative_to(home):
            return not str(file.relative_to(home)).startswith(".")
        return any(map(file.is_relative_to, (*SNAP_DRIVES, Path(SNAP_FOLDER).parent)))

    def command(self, arguments: Iterable[object], folders: Iterable[Path] = ()) -> list[str]:
        """Return the words that run it with these arguments, and open any sandbox to `folders`."""
        sandbox = []
        if self.flatpak:
            opened = (f"--filesystem={_for_flatpak(folder)}" for folder in folders)
            sandbox = ["run", "--die-with-parent", "--socket=x11", *opened, self.flatpak]
        return [str(self.path), *sandbox, *map(str, arguments)]


def _for_flatpak(folder: Path) -> str:
    """Escape a path, as Flatpak takes a colon for the start of an access mode."""
    return str(folder).replace("\\", "\\\\").replace(":", "\\:")


def expanded(folder: str) -> Path:
    """Fill in `~` and the environment variables in one of our own names for a folder."""
    return Path(os.path.expanduser(os.path.expandvars(folder)))


def on_path(program: str) -> str | None:
    """As `shutil.which`, but also in the folders that a `PATH` often lacks."""
    return shutil.which(program) or shutil.which(program, path=os.pathsep.join(UNIX_FOLDERS))


def find(places: Places) -> Installation | None:
    """Look for a program on the `PATH`, then in its usual folders, and last among Flatpaks."""
    if path := on_path(places.program) or next(_unpacked(places), None):
        return Installation(Path(path).absolute())
    if not places.flatpak:
        return None
    installed = any((expanded(folder) / places.flatpak).is_dir() for folder in FLATPAK_FOLDERS)
    flatpak = installed and shutil.which("flatpak")
    return Installation(Path(flatpak), places.flatpak) if flatpak else None


def _unpacked(places: Places) -> Iterator[str]:
    """Yield the program's executables in the usual folders of macOS or Windows."""
    candidates: list[tuple[str, str]] = []
    if sys.platform == "darwin":
        candidates = list(itertools.product(MAC_FOLDERS, places.macos))
    elif sys.platform == "win32":
        candidates = list(itertools.product(WINDOWS_FOLDERS, places.windows))
    for folder, pattern in candidates:
        found = glob.glob(os.path.join(glob.escape(str(expanded(folder))), pattern))
        # A folder's name often has the version in it, so this order puts the latest first.
        yield from sorted(filter(os.path.isfile, found), reverse=True)


def as_double_clicked(command: list[str]) -> tuple[list[str], Path]:
    """Return a command and the folder to run it in, where MAME looks for `roms` and `mame.ini`.

    The folder is the program's own if those are in it and not in the current one. Arguments that
    are paths from the current folder are then made absolute.
    """
    here = Path.cwd()
    program = Path(shutil.which(command[0]) or command[0]).resolve()
    if _has_mames_files(here) or not _has_mames_files(program.parent):
        return command, here

    def is_path(before: str, word: str) -> bool:
        """A bare word is a game's name, even if a folder has that name too."""
        has_folder_or_ending = word != Path(word).stem
        follows_path_flag = before.endswith(("path", "directory"))
        return (has_folder_or_ending or follows_path_flag) and os.path.exists(word)

    pairs = itertools.pairwise(command)
    arguments = [str(here / word) if is_path(before, word) else word for before, word in pairs]
    return [str(program), *arguments], program.parent


def _has_mames_files(folder: Path) -> bool:
    return (folder / "roms").is_dir() or (folder / "mame.ini").is_file()
