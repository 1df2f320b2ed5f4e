"""Getting an emulator onto XWayland, the part of a Wayland desktop that the bot can reach.

Wayland lets no program see another's windows or send them keys. An emulator that the bot launches
is therefore told to use X11. For one that the user has opened natively, the bot can only find its
process, and tell the user how to restart it.
"""

import contextlib
import itertools
import os
import shlex
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from mspacbot.emulators import emulators_run_by

AS_X11_CLIENT = {
    "WAYLAND_DISPLAY": "",  # Were it unset, libwayland would try wayland-0.
    "XDG_SESSION_TYPE": "x11",
    "SDL_VIDEODRIVER": "x11",
    "SDL_VIDEO_DRIVER": "x11",
    "QT_QPA_PLATFORM": "xcb",
    "GDK_BACKEND": "x11",
}
"""The environment variables that make a program use X11, whichever toolkit it is built with."""

_CAUSE = "Wayland hides native windows from the bot"


class _Process(NamedTuple):
    pid: int
    command: list[str]
    folder: Path
    """Its current folder."""


def restart_advice(pids_with_windows: Collection[int | None]) -> str:
    """Tell the user how to restart a game that may be in a native window.

    Args:
        pids_with_windows: The processes whose windows the bot can see. If an emulator is running
            that is not among them, the advice has the very command that restarts it.
    """
    for process in _running_emulators():
        if process.pid in pids_with_windows:
            continue
        restart = f"mspacbot play --launch {shlex.quote(shlex.join(process.command))}"
        if process.folder != Path.cwd():
            restart = f"cd {shlex.quote(str(process.folder))} && {restart}"
        program = Path(process.command[0]).name
        return (
            f"{_CAUSE}, and {program} (process {process.pid}) has no other. Close it and "
            f"run: {restart}"
        )
    return (
        f"{_CAUSE}. If the game is open, close it and let the bot start it, as in: "
        "mspacbot play --emulator mame"
    )


def _running_emulators() -> Iterator[_Process]:
    """Yield each emulator's process in this user's session."""
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):  # The process has ended, or is somebody else's.
            command = _read_strings(entry / "cmdline")
            if _is_emulator(command) and _is_in_this_session(entry):
                folder = (entry / "cwd").readlink()
                yield _Process(pid=int(entry.name), command=command, folder=folder)


def _read_strings(path: Path) -> list[str]:
    """Read a file of /proc in which a zero byte ends each string."""
    return os.fsdecode(path.read_bytes()).removesuffix("\0").split("\0")


def _is_emulator(command: list[str]) -> bool:
    names = [Path(word).name for word in command]
    if ("mspacbot", "cabinet") in itertools.pairwise(names):
        return True
    # FinalBurn Neo's own program has no module in `emulators`, but can be restarted like the rest.
    return names[0] == "fbneo" or bool(emulators_run_by(names[0]))


def _is_in_this_session(entry: Path) -> bool:
    ours = f"XDG_RUNTIME_DIR={os.environ.get('XDG_RUNTIME_DIR')}"
    return ours in _read_strings(entry / "environ")
