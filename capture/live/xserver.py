"""Connecting to an X server, and telling what kind it is."""

import contextlib
import functools
import os
import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from Xlib import X, display, error

from mspacbot.capture.live.display import NO_DESKTOP_CURE
from mspacbot.capture.source import CaptureError

P = ParamSpec("P")
T = TypeVar("T")

ALL_PLANES = 0xFFFFFFFF
"""The plane mask that asks for every bit of each pixel."""
RESET_TRIES, RESET_SECONDS = 5, 0.1
"""How often, and how far apart, to try again while a server is resetting."""


def _open_display() -> Any:
    """Connect, and try again if the connection is dropped at once.

    A server with no desktop, such as `xvfb-run`'s, resets when its last client leaves, and drops
    whoever connects meanwhile.
    """
    for _ in range(RESET_TRIES):
        try:
            return display.Display()
        except (error.ConnectionClosedError, ConnectionResetError, BrokenPipeError):
            time.sleep(RESET_SECONDS)
    return display.Display()


def connect() -> Any:
    """A connection to `DISPLAY`, for one thread."""
    try:
        server = _open_display()
    except (error.DisplayError, error.ConnectionClosedError, OSError, OverflowError) as cause:
        name = os.environ.get("DISPLAY", "")
        reason = " ".join(str(cause).split())
        raise CaptureError(
            f"Cannot open the display {name} ({reason}). {NO_DESKTOP_CURE}"
        ) from cause
    server.set_error_handler(lambda *_: None)  # Windows vanish at any moment.
    return server


def disconnect(server: Any) -> None:
    """Close a connection, even if the server has gone first."""
    with contextlib.suppress(error.ConnectionClosedError):
        server.close()


def connected(method: Callable[P, T]) -> Callable[P, T]:
    """Decorate a method so that it reports the loss of the X server as a `CaptureError`."""

    @functools.wraps(method)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return method(*args, **kwargs)
        except error.ConnectionClosedError as cause:
            raise CaptureError(f"The display cannot be reached: {cause}") from cause

    return guarded


def is_rootless(server: Any) -> bool:
    """Whether the windows have pixels and the screen has none, as under XWayland."""
    if server.query_extension("XWAYLAND"):  # XWayland has this extension from version 23.1.
        return True
    try:
        server.screen().root.get_image(0, 0, 1, 1, X.ZPixmap, ALL_PLANES)
    except error.BadMatch:
        return True
    return False


def is_accelerated() -> bool:
    """Whether a graphics card draws OpenGL on this display."""
    with contextlib.closing(connect()) as server:
        return any(map(server.query_extension, ("DRI3", "DRI2", "NV-GLX")))


def sdl_settings() -> dict[str, str]:
    """The environment in which pygame opens a window here that the bot can see."""
    with contextlib.closing(connect()) as server:
        screen = server.screen()
        settings = {"SDL_VIDEODRIVER": "x11"}
        ordinary_visuals = [
            visual.visual_id
            for depth in sorted(screen.allowed_depths, key=lambda each: each.depth)
            for visual in depth.visuals
            if depth.depth in (24, 32) and visual.visual_class == X.TrueColor
        ]
        if screen.root_depth == 30 and ordinary_visuals:  # SDL cannot draw with 30 bits.
            settings["SDL_VIDEO_X11_VISUALID"] = str(ordinary_visuals[0])
        return settings
