"""Giving an arcade ROM set the name by which emulators know it.

MAME and RetroArch's arcade cores pick the game by the name of its archive. So a set that a browser
has saved as "mspacman (1).zip" is copied, for the run, to a temporary mspacman.zip.

A *clone* is a variant of the game. Its archive often has only the files in which it differs, and
the emulator then takes the rest from that of the *parent*, which lies beside it.
"""

import re
import shutil
import zipfile
from pathlib import Path, PurePosixPath

from mspacbot.emulators.programs import LaunchError

PARENT = "mspacman"
"""The name of the set for Ms. Pac-Man as Midway made it."""
PARENTS_PROGRAM = frozenset(("pacman.6e", "pacman.6f", "pacman.6h", "pacman.6j", "u5", "u6", "u7"))
"""The names of the files in that set which hold the game's program."""
CLONES = frozenset(
    """mschamp mschamps msheartb mspacii mspacii2 mspackpls mspacmab mspacmab2 mspacmab4 mspacmanbcc
    mspacmanbco mspacmanbg mspacmanbg2 mspacmanbgd mspacmanbhe mspacmanbi mspacmanblt mspacmanblt2
    mspacmancr mspacmanlai mspacmat mspacmbe mspacmbmc mspacmbn mspacmnf mspacpls pacgal
    pacgal2""".split()
)
"""As `mame -listclones mspacman` has them in version 0.251. Any other works under its own name."""
ARCHIVE_ENDINGS = ".zip", ".7z"
POSSIBLE_NAME = re.compile(r"[a-z0-9_]+")
"""It matches the whole name of any set."""


def set_name(rom: Path) -> str:
    """Return the name of the set in an archive, from how its own name begins or what it holds."""
    first_word = re.split(r"[^a-z0-9]", rom.stem.lower())[0]
    if first_word == PARENT or first_word in CLONES:
        return first_word
    may_be_another_set = POSSIBLE_NAME.fullmatch(rom.stem) and not _holds_parents_program(rom)
    return rom.stem if may_be_another_set else PARENT


def _holds_parents_program(rom: Path) -> bool:
    try:
        with zipfile.ZipFile(rom) as archive:
            return PARENTS_PROGRAM <= {PurePosixPath(name).name for name in archive.namelist()}
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False  # Python cannot read a .7z, and the emulator will tell of any damage.


def properly_named(rom: Path, scratch: Path) -> Path:
    """Return `rom`, or if it is an archive with a wrong name, a copy in the folder `scratch`."""
    ending = rom.suffix.lower()
    if ending not in ARCHIVE_ENDINGS or not rom.is_file():
        return rom
    name = set_name(rom)
    if rom.name == name + ending:
        return rom
    copy = scratch / (name + ending)
    parents = [] if name == PARENT else [rom.with_name(PARENT + each) for each in ARCHIVE_ENDINGS]
    try:
        shutil.copyfile(rom, copy)
        for parent in filter(Path.is_file, parents):
            shutil.copyfile(parent, scratch / parent.name)
    except OSError as error:
        raise LaunchError(
            f"Cannot make a copy of {rom} under its set's name: {error.strerror}. "
            f"Check that you can read it, or call it {copy.name}."
        ) from error
    return copy
