"""Starting an emulator, and ending it afterwards."""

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

from mspacbot.capture.live.display import on_wayland, uses_x11
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.emulators.base import Command, Game, Launchable
from mspacbot.emulators.choosing import choose_game, edition_of, launchable
from mspacbot.emulators.programs import LaunchError, as_double_clicked, on_path
from mspacbot.errors import last_words
from mspacbot.live import supervisor
from mspacbot.live.options import Options
from mspacbot.live.scratch import scratch_folder
from mspacbot.live.wayland import AS_X11_CLIENT

LAST_BYTES = 4096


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
    if shutil.which(command[0]):
        return command
    if (program := on_path(command[0])) is None:  # Said now, and not after compiling.
        raise LaunchError(f"Cannot find {command[0]!r}. Install it, or give its full path.")
    return [program, *command[1:]]


class Launch:
    """What `--launch` or `--emulator` asks for. It is checked now, and started later."""

    def __init__(self, options: Options) -> None:
        self._words = options.launch or []
        self._chosen: tuple[Launchable, Game] | None = None
        self.edition = options.edition
        """That of the game, if it is certain."""
        if options.emulator is not None:
            emulator = launchable(options.emulator)
            game = choose_game(emulator, options.edition, options.rom, options.core)
            self._chosen, self.edition = (emulator, game), game.edition
        self.likely_edition = self.edition or edition_of(*self._words)

    def __bool__(self) -> bool:
        return bool(self._words or self._chosen)

    @contextlib.contextmanager
    def command(self) -> Iterator[Command]:
        """The command for the present display. What it needs lasts until the block ends."""
        if self._chosen is None:
            yield Command(self._words)
            return
        emulator, game = self._chosen
        with scratch_folder() as scratch:
            yield replace(emulator.command(game, scratch, _is_accelerated()), scratch=scratch)


def _is_accelerated() -> bool:
    if not uses_x11():
        return True
    from mspacbot.capture.live.xserver import is_accelerated

    return is_accelerated()


def start_emulator(command: Command) -> "Program":
    """Start it where it finds its ROMs, and where the bot can see it."""
    environment = {**os.environ, **command.environment, **(AS_X11_CLIENT if on_wayland() else {})}
    return Program(*as_double_clicked(command.words), environment, command.scratch)


class Program:
    """A program that the bot starts and owns. It does not outlive the bot: see `supervisor`."""

    def __init__(
        self,
        command: list[str],
        folder: Path = Path(),
        environment: Mapping[str, str] | None = None,
        scratch: Path | None = None,
    ) -> None:
        self._name = command[0]
        self._output = tempfile.TemporaryFile(buffering=0)
        self._supervisor = subprocess.Popen(
            module_command(supervisor.__name__, str(folder), str(scratch or ""), *command),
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
            said = last_words(self.output())
            raise LaunchError(f"{self._name!r} failed with status {status}.{said}")

    def close(self) -> None:
        assert self._supervisor.stdin is not None
        self._supervisor.stdin.close()
        end_process(self._supervisor, 3 * supervisor.GRACE_SECONDS)
        self._output.close()
