"""Starting an emulator, and ending it afterwards."""

import shlex
import shutil
import subprocess
import sys
import tempfile

from mspacbot.errors import Error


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


def end_process(process: subprocess.Popen[bytes], seconds: float) -> None:
    """Give a process that has been asked to end so long to do it."""
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Emulator:
    """A program that the bot starts and owns."""

    def __init__(self, command: list[str]) -> None:
        self._name = command[0]
        self._output = tempfile.TemporaryFile()
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=self._output,
                stderr=subprocess.STDOUT,
                start_new_session=True,  # Ctrl-C is for the bot, which has keys to release first.
            )
        except OSError as error:
            self._output.close()
            raise LaunchError(f"Cannot start {self._name!r}: {error.strerror}.") from error
        self.pid = self._process.pid

    def check(self) -> None:
        """Raise if it has failed. A launcher that starts the game and leaves has not."""
        if status := self._process.poll():
            self._output.seek(0)
            lines = self._output.read().decode(errors="replace").strip().splitlines()
            said = f" Its last words: {lines[-1]!r}" if lines else ""
            raise LaunchError(f"{self._name!r} failed with status {status}.{said}")

    def close(self) -> None:
        self._process.terminate()
        end_process(self._process, 3)
        self._output.close()
