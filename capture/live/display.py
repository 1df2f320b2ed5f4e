"""Which kind of display the user has."""

import os
import sys

NO_DESKTOP_CURE = "Use a desktop, `mspacbot play --private` or `mspacbot demo --headless`."


def uses_x11() -> bool:
    """Whether windows are reached through X11 here. Under Wayland that means XWayland."""
    return sys.platform not in ("win32", "darwin")


def on_wayland() -> bool:
    """Whether the login session is Wayland's."""
    wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return uses_x11() and bool(wayland)
