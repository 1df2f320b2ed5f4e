"""Turning `--emulator`, `--rom`, `--core` and `--edition` into a game that can be launched."""

from pathlib import Path, PureWindowsPath

from mspacbot.editions import DEFAULT, EDITIONS, edition_named
from mspacbot.emulators import EMULATORS, emulators_run_by
from mspacbot.emulators.base import Game, Launchable
from mspacbot.emulators.keys import choose_keys
from mspacbot.emulators.programs import LaunchError, find
from mspacbot.errors import UsageError

_LAUNCHABLE = {name: each for name, each in EMULATORS.items() if isinstance(each, Launchable)}


def launchable(name: str) -> Launchable:
    """Return the emulator that `--emulator NAME` means, or raise `UsageError`."""
    if (emulator := _LAUNCHABLE.get(name.strip().lower())) is None:
        raise UsageError(
            f"--emulator takes {', '.join(_LAUNCHABLE)}, not {name!r}. "
            "Start any other yourself, or with --launch COMMAND."
        )
    return emulator


def amended(words: list[str]) -> list[str]:
    """Return the command of `--launch`, with what its emulator needs to hear the bot's keys."""
    # A path of Windows has its folders parted by either kind of slash, so this suits any system.
    for emulator in emulators_run_by(PureWindowsPath(words[0]).name):
        if isinstance(emulator, Launchable):
            return emulator.amend(words)
    return words


def edition_of(*files: str | Path) -> str | None:
    """Guess the edition from the names of a ROM and a core, or from the words of a command.

    A name tells by a ROM's ending, or by beginning with that of an emulator for one edition only,
    as stella_libretro.so does. If none tells, the guess is the default. Without names it is None.
    """
    if not files:
        return None
    paths = [Path(str(file).lower()) for file in files]
    for edition in EDITIONS.values():
        own_emulators = tuple(
            name for name, each in _LAUNCHABLE.items() if list(each.keys) == [edition.name]
        )
        for path in paths:
            if path.suffix in edition.rom_endings or path.name.startswith(own_emulators):
                return edition.name
    return DEFAULT.name


def choose_game(
    emulator: Launchable,
    edition: str | None,
    rom: Path | None,
    core: Path | None,
    keys: str | None = None,
) -> Game:
    """Find all that an emulator needs to run. Whatever is missing raises an error with its cure.

    The last four arguments are the options of those names, or None where they were not given.
    """
    if core and not emulator.has_cores:
        raise UsageError(f"--core is for RetroArch: {emulator.label} has no cores.")
    for flag, path in ("--rom", rom), ("--core", core):
        if path and not path.exists():
            raise LaunchError(f"There is no file {path}. Give {flag} the path of one that exists.")
    edition = edition_named(edition).name if edition else _likeliest_edition(emulator, rom, core)
    if edition not in emulator.keys:
        raise UsageError(f"{emulator.label} cannot run the {edition} edition. Try --emulator mame.")
    if (program := find(emulator.places)) is None:
        raise LaunchError(
            f"Cannot find {emulator.label}. Install it (on Debian: apt install {emulator.name}), "
            "or put its folder on the PATH."
        )
    rom = rom or edition_named(edition).own_rom()
    rom, core = (path and path.absolute() for path in (rom, core))
    for flag, path in ("--rom", rom), ("--core", core):
        if path and not program.can_reach(path):
            raise LaunchError(
                f"{emulator.label} is a Snap, which cannot read {path}. Copy that to a folder "
                f"in your home that is not hidden, and give the copy with {flag}."
            )
    chosen_keys = choose_keys(keys, edition, emulator).keys
    return emulator.complete(Game(program, edition, rom, core, chosen_keys))


def _likeliest_edition(emulator: Launchable, rom: Path | None, core: Path | None) -> str:
    if len(emulator.keys) == 1:
        return emulator.default_edition
    files = [path for path in (rom, core) if path]
    return edition_of(*files) or emulator.default_edition
