"""Starting an emulator, and ending it afterwards."""

import itertools
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from mspacbot.capture.live.display import on_wayland
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.errors import Error
from mspacbot.live import supervisor
from mspacbot.live.wayland import AS_X11_CLIENT

LAST_BYTES = 4096


class LaunchError(Error, OSError):
    """The emulator did not start."""


def split_command(text: str) -> list[str]:
    """A command's words. Quotes group them; nothing is expanded, since no shell is involved."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape = ""  # Backslashes are paths there.
    try:
        command = list(words)
    except ValueError as error:
        raise LaunchError(f"--launch cannot read {text!r}: {error}.") from error
    if not command:
        raise LaunchError('--launch needs a command, as in --launch "mame mspacman -window".')
    if shutil.which(command[0]) is None:  # Said now, and not after a minute of compiling.
        raise LaunchError(f"Cannot find {command[0]!r}. Install it, or give its full path.")
    return command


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


def start_emulator(command: list[str]) -> "Program":
    """Start it where it finds its ROMs, and where the bot can see it."""
    environment = {**os.environ, **AS_X11_CLIENT} if on_wayland() else None
    return Program(*as_double_clicked(command), environment)


class Program:
    """A program that the bot starts and owns. It does not outlive the bot: see `supervisor`."""

    def __init__(
        self,
        command: list[str],
        folder: Path = Path(),
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._name = command[0]
        self._output = tempfile.TemporaryFile(buffering=0)
        self._supervisor = subprocess.Popen(
            module_command(supervisor.__name__, str(folder), *command),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=environment,
            **detached(),
        )
        assert self._supervisor.stdout is not None
        with self._supervisor.stdout as answers:
            answer = answers.readline().decode(errors="replace").strip()
        if not answer.isdigit():
            self.close()
            raise LaunchError(f"Cannot start {self._name!r}: {answer or 'Python failed'}.")
        self.pid = int(answer)

    def output(self) -> str:
        """The end of what it has printed."""
        if sys.platform == "win32":  # It is only read there once the program has ended.
            self._output.seek(max(0, self._output.seek(0, os.SEEK_END) - LAST_BYTES))
            return self._output.read().decode(errors="replace")
        file = self._output.fileno()  # The program writes at the same offset, which must stay.
        start = max(0, os.fstat(file).st_size - LAST_BYTES)
        return os.pread(file, LAST_BYTES, start).decode(errors="replace")

    def check(self) -> None:
        """Raise if it has failed. A launcher that starts the game and leaves has not."""
        if status := self._supervisor.poll():
            lines = self.output().strip().splitlines()
            said = f" Its last words: {lines[-1]!r}" if lines else ""
            raise LaunchError(f"{self._name!r} failed with status {status}.{said}")

    def close(self) -> None:
        assert self._supervisor.stdin is not None
        self._supervisor.stdin.close()
        end_process(self._supervisor, 3 * supervisor.GRACE_SECONDS)
        self._output.close()
