"""What `--emulator`, `--rom`, `--core` and `--edition` come to."""

from pathlib import Path

from mspacbot.editions import DEFAULT, edition_named
from mspacbot.emulators import EMULATORS
from mspacbot.emulators.base import Game, Launchable
from mspacbot.emulators.programs import LaunchError, find
from mspacbot.errors import UsageError

CARTRIDGES = ".a26", ".bin", ".rom"


def launchable(name: str) -> Launchable:
    known = {each.name: each for each in EMULATORS.values() if isinstance(each, Launchable)}
    if (emulator := known.get(name.strip().lower())) is None:
        raise UsageError(
            f"--emulator takes {', '.join(known)}, not {name!r}. "
            "Start any other yourself, or with --launch COMMAND."
        )
    return emulator


def edition_of(*files: str | Path) -> str | None:
    """The edition that the names of a ROM or a core point to."""
    paths = [Path(str(file).lower()) for file in files]
    if any(path.suffix in CARTRIDGES or path.name.startswith("stella") for path in paths):
        return "atari"
    return DEFAULT.name if paths else None


def choose_game(
    emulator: Launchable, edition: str | None, rom: Path | None, core: Path | None
) -> Game:
    """All that the emulator needs to run. What is missing raises an error with its cure."""
    if core and not emulator.has_cores:
        raise UsageError(f"--core is for RetroArch: {emulator.label} has no cores.")
    for flag, path in ("--rom", rom), ("--core", core):
        if path and not path.exists():
            raise LaunchError(f"There is no file {path}. Give {flag} the path of one that exists.")
    edition = edition_named(edition).name if edition else _likeliest(emulator, rom, core)
    if edition not in emulator.keys:
        raise UsageError(f"{emulator.label} cannot run the {edition} edition. Try --emulator mame.")
    if (program := find(emulator.places)) is None:
        raise LaunchError(
            f"Cannot find {emulator.label}. Install it (on Debian: apt install {emulator.name}), "
            "or put its folder on the PATH."
        )
    rom = rom or edition_named(edition).own_rom()
    rom, core = (path and path.absolute() for path in (rom, core))
    return emulator.complete(Game(program, edition, rom, core))


def _likeliest(emulator: Launchable, rom: Path | None, core: Path | None) -> str:
    """With no file named, the arcade edition only where the emulator finds its own ROMs."""
    if len(emulator.keys) == 1:
        return next(iter(emulator.keys))
    named = edition_of(*filter(None, (rom, core)))
    return named or ("atari" if emulator.has_cores else DEFAULT.name)
