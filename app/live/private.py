"""A display of the bot's own, where its keys and the user's cannot meet."""

import contextlib
import os
import re
import secrets
import shutil
import socket
import struct
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping

from mspacbot.live.launch import LaunchError, Program
from mspacbot.live.wayland import AS_X11_CLIENT

SCREEN = "1280x1024x24"
START_SECONDS = 60
FAMILY_LOCAL = 256


@contextlib.contextmanager
def private_display(screen: str = SCREEN) -> Iterator[None]:
    """Start an X server, which this process and its children use until the block ends."""
    if sys.platform != "linux":
        raise LaunchError("--private needs Linux: it runs the emulator under Xvfb.")
    if shutil.which("Xvfb") is None:
        raise LaunchError(
            "--private needs Xvfb. Install the package xvfb (xorg-x11-server-Xvfb on Fedora)."
        )
    with tempfile.TemporaryFile(buffering=0) as file:  # It has no name, so none is left behind.
        file.write(_authority())
        path = f"/proc/{os.getpid()}/fd/{file.fileno()}"
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-auth", path]
        with contextlib.closing(Program([*command, "-noreset", "-nolisten", "tcp"])) as server:
            with _environment({**AS_X11_CLIENT, "DISPLAY": _name_of(server), "XAUTHORITY": path}):
                yield


def _authority() -> bytes:
    """An Xauthority entry for any display of this host, so that other users cannot connect."""
    fields = socket.gethostname().encode(), b"", b"MIT-MAGIC-COOKIE-1", secrets.token_bytes(16)
    counted = (struct.pack(">H", len(field)) + field for field in fields)
    return struct.pack(">H", FAMILY_LOCAL) + b"".join(counted)


def _name_of(server: Program) -> str:
    """Xvfb takes the first free number, and prints it once it listens."""
    deadline = time.monotonic() + START_SECONDS
    while not (number := re.search(r"^(\d+)\n", server.output(), re.MULTILINE)):
        server.check()
        if time.monotonic() > deadline:
            raise LaunchError(f"Xvfb did not start in {START_SECONDS} s.")
        time.sleep(0.02)
    return f":{number[1]}"


@contextlib.contextmanager
def _environment(changes: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)
