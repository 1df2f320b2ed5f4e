"""A display of the bot's own, where its keys and the user's cannot meet: `play --private`.

The display is Xvfb, an X server that draws into memory. The bot and the programs that it starts
find it through the environment variables that are set here.
"""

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

from mspacbot.emulators.programs import LaunchError
from mspacbot.live.launch import Program
from mspacbot.live.wayland import AS_X11_CLIENT

SCREEN = "1280x1024x24"
"""The width, the height and the bits of a pixel, as Xvfb takes them."""
START_SECONDS = 60
"""How long Xvfb may take to start. It is generous, as it only keeps a hang from being endless."""
POLL_SECONDS = 0.02

# These two belong to the format of an Xauthority file.
FAMILY_LOCAL = 256
COOKIE_BYTES = 16


@contextlib.contextmanager
def private_display(screen: str = SCREEN) -> Iterator[None]:
    """Start an X server, which this process and its children use until the block ends."""
    if sys.platform != "linux":
        raise LaunchError("--private needs Linux: it runs the emulator under Xvfb.")
    if shutil.which("Xvfb") is None:
        raise LaunchError(
            "--private needs Xvfb. Install the package xvfb (xorg-x11-server-Xvfb on Fedora)."
        )
    # The file with the display's secret has no name, so that even a killed bot leaves none behind.
    # Our other processes reach it through /proc.
    with tempfile.TemporaryFile(buffering=0) as authority:
        authority.write(_new_authority_entry())
        authority_path = f"/proc/{os.getpid()}/fd/{authority.fileno()}"
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-auth", authority_path]
        command += ["-noreset", "-nolisten", "tcp"]
        with contextlib.closing(Program(command)) as server:
            display = {"DISPLAY": _await_display_name(server), "XAUTHORITY": authority_path}
            with _changed_environment(AS_X11_CLIENT | display):
                yield


def _new_authority_entry() -> bytes:
    """Make an Xauthority entry with a new secret, without which nobody can connect."""
    host = socket.gethostname().encode()
    any_display_number = b""
    fields = host, any_display_number, b"MIT-MAGIC-COOKIE-1", secrets.token_bytes(COOKIE_BYTES)
    with_lengths = (struct.pack(">H", len(field)) + field for field in fields)
    return struct.pack(">H", FAMILY_LOCAL) + b"".join(with_lengths)


def _await_display_name(server: Program) -> str:
    """Return a name such as ":1". Xvfb takes the first free number, and prints it when ready."""
    deadline = time.monotonic() + START_SECONDS
    while not (number := re.search(r"^(\d+)\n", server.output(), re.MULTILINE)):
        server.check()
        if time.monotonic() > deadline:
            raise LaunchError(f"Xvfb did not start in {START_SECONDS} s.")
        time.sleep(POLL_SECONDS)
    return f":{number[1]}"


@contextlib.contextmanager
def _changed_environment(changes: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)
