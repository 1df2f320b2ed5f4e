"""Getting an emulator onto XWayland, the part of a Wayland desktop that the bot can reach."""

import contextlib
import itertools
import os
import shlex
from collections.abc import Collection, Iterator
from pathlib import Path

from mspacbot.emulators import run_by

AS_X11_CLIENT = {
    "WAYLAND_DISPLAY": "",  # Were it unset, libwayland would try wayland-0.
    "XDG_SESSION_TYPE": "x11",
    "SDL_VIDEODRIVER": "x11",
    "SDL_VIDEO_DRIVER": "x11",
    "QT_QPA_PLATFORM": "xcb",
    "GDK_BACKEND": "x11",
}
UNSEEN = "Wayland hides native windows from the bot"


def restart_advice(with_windows: Collection[int | None]) -> str:
    """How to restart a game that may be in a native window, given whose windows can be seen."""
    for pid, command, folder in _emulators():
        if pid not in with_windows:
            change = "" if folder == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
            return (
                f"{UNSEEN}, and {Path(command[0]).name} (process {pid}) has no other. Close it and "
                f"run: {change}mspacbot play --launch {shlex.quote(shlex.join(command))}"
            )
    return (
        f"{UNSEEN}. If the game is open, close it and let the bot start it, as in: "
        "mspacbot play --emulator mame"
    )


def _emulators() -> Iterator[tuple[int, list[str], Path]]:
    """The process id, command and folder of each emulator in this user's session."""
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):  # It has ended, or is somebody else's.
            command = _words(process / "cmdline")
            if _is_emulator(command) and _in_this_session(process):
                yield int(process.name), command, (process / "cwd").readlink()


def _words(path: Path) -> list[str]:
    return os.fsdecode(path.read_bytes()).removesuffix("\0").split("\0")


def _is_emulator(command: list[str]) -> bool:
    names = [Path(word).name for word in command]
    cabinet = ("mspacbot", "cabinet") in itertools.pairwise(names)
    return cabinet or names[0] == "fbneo" or bool(run_by(names[0]))


def _in_this_session(process: Path) -> bool:
    session = f"XDG_RUNTIME_DIR={os.environ.get('XDG_RUNTIME_DIR')}"
    return session in _words(process / "environ")
