"""Talking to a stepped emulator, and the file that keeps a game's controls.

The emulator is any command. It prints its picture's width and height on one line, as `224 288`.
Then, for each byte that it reads, it runs one frame with that control held and writes the picture:
rows from the top, three bytes a pixel, blue first. It ends when its input does.
"""

import lzma
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import PlayError, UsageError
from mspacbot.outputs import write_output

CONTROLS = {None: b".", "up": b"U", "left": b"L", "down": b"D", "right": b"R"}
COIN, START = b"C", b"S"
_HEADER = b"mspacbot controls 1\n"
_LARGEST_SIDE = 8192


class Emulator:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        self._in, self._out = process.stdin, process.stdout
        size = self._out.readline(64).split()
        if len(size) != 2 or not all(n.isdigit() and 0 < int(n) <= _LARGEST_SIDE for n in size):
            raise PlayError("The emulator must begin with its width and height, as `224 288`.")
        self._shape = int(size[1]), int(size[0]), 3

    def step(self, control: bytes) -> NDArray[np.uint8]:
        """Run a frame, and return its picture."""
        picture = np.empty(self._shape, np.uint8)
        with suppress(OSError):
            self._in.write(control)
            self._in.flush()
            if self._out.readinto(picture) == picture.size:  # type: ignore[attr-defined]
                return picture
        raise PlayError("The emulator ended before the game did.")


@contextmanager
def emulator(command: str) -> Iterator[Emulator]:
    """Start a command, with no shell, and end it after."""
    try:
        words = shlex.split(command) or [""]
        process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    except (OSError, ValueError) as error:
        raise UsageError(f"Cannot start {command!r}: {error}") from None
    try:
        yield Emulator(process)
    finally:
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=10)
        process.kill()


def write_controls(path: Path, controls: bytes) -> None:
    """As xz-compressed text: a line with the format's version, then a letter for each frame."""
    write_output(path, lzma.compress(_HEADER + controls + b"\n"))


def read_controls(path: Path) -> bytes:
    try:
        text = lzma.decompress(path.read_bytes())
    except (OSError, lzma.LZMAError) as error:
        raise UsageError(f"Cannot read {path}: {error}") from None
    controls = text.removeprefix(_HEADER).rstrip()
    if not text.startswith(_HEADER) or controls.translate(None, b"ULDRCS."):
        raise UsageError(f"{path} is not a file of controls, version 1.")
    return controls
