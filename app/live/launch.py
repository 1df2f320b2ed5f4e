"""Starting an emulator, and leaving nothing of it behind, however the bot ends.

A `LaunchRequest` turns the options into a command, with a temporary folder for the emulator's
settings. `start_emulator` runs that command as a `Program`.

The bot cannot clean up if it is killed. So a `Program` is run by a small process in between,
`launch_supervisor`, which ends the program and removes the folder when the bot's pipe to it closes.
If the supervisor is killed too, the next launch removes the folder: a folder in use has a lock on
it, which the system lifts however its holder ends.
"""

import contextlib
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO

from mspacbot.capture.live.display import on_wayland, uses_x11
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.emulators.base import Command, Game, Launchable
from mspacbot.emulators.choosing import amended, choose_game, edition_of, launchable
from mspacbot.emulators.programs import LaunchError, as_double_clicked, on_path
from mspacbot.errors import last_words
from mspacbot.live import launch_supervisor
from mspacbot.live.options import Options
from mspacbot.live.wayland import AS_X11_CLIENT

OUTPUT_TAIL_BYTES = 4096
"""How much of the end of a program's output is read. Only its last lines are ever needed."""
SUPERVISOR_EXIT_SECONDS = 3 * launch_supervisor.GRACE_SECONDS
"""The supervisor is killed after so long. It needs the program's time to end, and then its own."""

SCRATCH_PREFIX = "mspacbot-launch-"
LOCK_FILE = "in-use"
"""The file in each temporary folder that is locked while the folder is in use."""


def split_command(text: str) -> list[str]:
    """Split the text of `--launch` into words, and check that its program exists.

    Quotes group words. Nothing is expanded, since no shell is involved. A missing program raises
    `LaunchError` here, and not after a minute of compiling.
    """
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if sys.platform == "win32":
        lexer.escape = ""  # Backslashes belong to paths there.
    try:
        words = list(lexer)
    except ValueError as error:
        raise LaunchError(f"--launch cannot read {text!r}: {error}.") from error
    if not words:
        raise LaunchError('--launch needs a command, as in --launch "mame mspacman -window".')
    program, *arguments = words
    if shutil.which(program):
        return words
    full_path = on_path(program)  # This also tries folders such as /usr/games.
    if full_path is None:
        raise LaunchError(f"Cannot find {program!r}. Install it, or give its full path.")
    return [full_path, *arguments]


class LaunchRequest:
    """What `--launch` or `--emulator` asks for, if either. It is checked now, and started later."""

    def __init__(self, options: Options) -> None:
        self._words = options.launch or []
        """The command of `--launch`."""
        self._emulator_and_game: tuple[Launchable, Game] | None = None
        """What `--emulator` comes to."""
        self.edition = options.edition
        """The name of the game's edition, if that is certain."""
        if options.emulator is not None:
            emulator = launchable(options.emulator)
            game = choose_game(emulator, options.edition, options.rom, options.core, options.keys)
            self._emulator_and_game = emulator, game
            self.edition = game.edition
        self.likely_edition = self.edition or edition_of(*self._words)
        """The same, or else a guess from the words of the command, if there is one."""

    @property
    def is_wanted(self) -> bool:
        """Whether anything is to be launched."""
        return bool(self._words or self._emulator_and_game)

    @contextlib.contextmanager
    def command(self) -> Iterator[Command]:
        """Yield the command for the present display. Its temporary folder lasts for the block."""
        if self._emulator_and_game is None:
            yield Command(amended(self._words))
            return
        emulator, game = self._emulator_and_game
        with scratch_folder(game.program.temporary_files()) as scratch:
            command = emulator.command(game, scratch, _display_is_accelerated())
            yield replace(command, scratch=scratch)


def _display_is_accelerated() -> bool:
    """Whether OpenGL has a graphics card behind it. Only on X11 is that in doubt."""
    if not uses_x11():
        return True
    from mspacbot.capture.live.xserver import is_accelerated

    return is_accelerated()


def start_emulator(command: Command) -> "Program":
    """Start an emulator in the folder where it finds its ROMs, and where the bot can see it."""
    environment = {**os.environ, **command.environment}
    if on_wayland():
        environment.update(AS_X11_CLIENT)
    words, folder = as_double_clicked(command.words)
    return Program(words, folder, environment, command.scratch)


class Program:
    """A program that the bot starts and owns. Neither it nor its children outlive the bot.

    Args:
        command: The program and its arguments. If it cannot start, `LaunchError` is raised.
        folder: The folder to run it in.
        environment: Its whole environment. By default that is the bot's.
        scratch: A temporary folder to remove once it has ended.
    """

    def __init__(
        self,
        command: list[str],
        folder: Path = Path(),
        environment: Mapping[str, str] | None = None,
        scratch: Path | None = None,
    ) -> None:
        self._name = command[0]
        # Its output goes to a file, as a pipe that nobody reads would fill up and block it.
        self._output = tempfile.TemporaryFile(buffering=0)
        self._supervisor = subprocess.Popen(
            module_command(launch_supervisor.__name__, str(folder), str(scratch or ""), *command),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=environment,
            **detached(),
        )
        assert self._supervisor.stdout is not None
        with self._supervisor.stdout as answers:
            pid_or_error = answers.readline().decode(errors="replace").strip()
        if not pid_or_error.isdigit():
            self.close()
            raise LaunchError(f"Cannot start {self._name!r}: {pid_or_error or 'Python failed'}.")
        self.pid = int(pid_or_error)
        """The process id of the program itself, not of its supervisor."""

    def output(self) -> str:
        """Return the end of what the program has printed."""
        if sys.platform == "win32":
            # Windows has no `pread`, but there this is only called once the program has ended.
            size = self._output.seek(0, os.SEEK_END)
            self._output.seek(max(0, size - OUTPUT_TAIL_BYTES))
            return self._output.read().decode(errors="replace")
        # The program shares this file's offset and writes there, so reading must not move it.
        descriptor = self._output.fileno()
        start = max(0, os.fstat(descriptor).st_size - OUTPUT_TAIL_BYTES)
        return os.pread(descriptor, OUTPUT_TAIL_BYTES, start).decode(errors="replace")

    def check(self) -> None:
        """Raise `LaunchError` if the program has failed.

        A launcher that starts the game and leaves with status 0 has not failed.
        """
        if status := self._supervisor.poll():
            said = last_words(self.output())
            raise LaunchError(f"{self._name!r} failed with status {status}.{said}")

    def close(self) -> None:
        """End the program and all its children, and wait for that."""
        assert self._supervisor.stdin is not None
        self._supervisor.stdin.close()  # The supervisor sees the same as if the bot had died.
        end_process(self._supervisor, SUPERVISOR_EXIT_SECONDS)
        self._output.close()


@contextlib.contextmanager
def scratch_folder(within: Path | None = None) -> Iterator[Path]:
    """Yield a temporary folder for an emulator, after removing any that killed runs have left.

    It is made in the folder `within`, or else among the system's temporary files.
    """
    within = within or Path(tempfile.gettempdir())
    for other in within.glob(f"{SCRATCH_PREFIX}*"):
        if _is_abandoned(other):
            shutil.rmtree(other, ignore_errors=True)
    with tempfile.TemporaryDirectory(
        prefix=SCRATCH_PREFIX, dir=within, ignore_cleanup_errors=True
    ) as name:
        with _lock(Path(name)):
            yield Path(name)


if sys.platform == "win32":
    # On Windows an open file cannot be removed, and that serves as the lock.

    def _lock(folder: Path) -> IO[bytes]:
        """Mark a folder as in use, until the file that is returned is closed."""
        return (folder / LOCK_FILE).open("wb")

    def _is_abandoned(folder: Path) -> bool:
        try:
            (folder / LOCK_FILE).unlink()
        except OSError:
            return False
        return True

else:
    import fcntl

    def _lock(folder: Path) -> IO[bytes]:
        """Mark a folder as in use, until the file that is returned is closed."""
        # The file gets its name only once it is locked. Otherwise another launch could find it
        # unlocked for a moment, and remove the folder.
        file = (folder / "new").open("wb")
        with contextlib.suppress(OSError):  # On a disk without locks, no folder is ever cleared.
            fcntl.flock(file, fcntl.LOCK_EX)
            os.rename(file.name, folder / LOCK_FILE)
        return file

    def _is_abandoned(folder: Path) -> bool:
        """Whether a folder is this user's, and has a lock file that nobody holds."""
        try:
            if folder.lstat().st_uid != os.geteuid():
                return False
            with (folder / LOCK_FILE).open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
        return True
