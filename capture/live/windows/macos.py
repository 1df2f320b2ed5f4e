"""Windows under macOS, through PyObjC. Units are points, as in mss."""

import time

import AppKit
import Quartz

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows.base import Desktop, Window
from mspacbot.capture.source import CaptureError

FOCUS_SECONDS = 0.025
"""How long an answer about the focus stands: each costs a listing of all windows."""


def require_screen_recording() -> None:
    """Raise `CaptureError` unless macOS allows Screen Recording.

    Without that permission, grabs show only the wallpaper and windows have no titles.
    """
    if not Quartz.CGPreflightScreenCaptureAccess():
        Quartz.CGRequestScreenCaptureAccess()  # It also puts the terminal on the setting's list.
        raise CaptureError(
            "macOS does not let this program see the screen. Allow your terminal under "
            "System Settings > Privacy & Security > Screen Recording, and restart it. "
            "From macOS 15 the system asks again from time to time."
        )


class MacDesktop(Desktop):
    """The windows as Quartz lists them. It reports no events, so they are polled."""

    # Quartz's bounds include the title bar, and do not tell whether there is one. So this is the
    # height of the tallest that macOS has had.
    title_bar = 32

    def __init__(self) -> None:
        require_screen_recording()
        self._front: int | None = None
        """The id of the topmost window in the last listing."""
        self._listed = 0.0
        """When that listing was made, by `perf_counter`."""

    def windows(self) -> list[Window]:
        listing = Quartz.CGWindowListCopyWindowInfo(
            Quartz.kCGWindowListOptionOnScreenOnly | Quartz.kCGWindowListExcludeDesktopElements,
            Quartz.kCGNullWindowID,
        )
        found = [
            Window(
                id=int(entry["kCGWindowNumber"]),
                title=str(entry.get("kCGWindowName") or ""),
                app=str(entry.get("kCGWindowOwnerName") or ""),
                pid=int(entry["kCGWindowOwnerPID"]),
                box=Box(*(int(entry["kCGWindowBounds"][k]) for k in ("X", "Y", "Width", "Height"))),
            )
            for entry in listing or ()
            # Ordinary windows are on layer 0. The menu bar and the Dock lie above it.
            if entry["kCGWindowLayer"] == 0 and entry["kCGWindowAlpha"] > 0
        ]
        self._front = found[0].id if found else None
        self._listed = time.perf_counter()
        return found

    def process_name(self, window: Window) -> str:
        return window.app

    def exists(self, window: Window) -> bool:
        listing = Quartz.CGWindowListCopyWindowInfo(
            Quartz.kCGWindowListOptionAll, Quartz.kCGNullWindowID
        )
        return any(entry["kCGWindowNumber"] == window.id for entry in listing or ())

    def has_focus(self, window: Window) -> bool:
        if time.perf_counter() - self._listed > FOCUS_SECONDS:
            self.windows()
        # The front program is only brought up to date while a run loop turns.
        AppKit.NSRunLoop.currentRunLoop().runUntilDate_(AppKit.NSDate.date())
        program = AppKit.NSWorkspace.sharedWorkspace().frontmostApplication()
        in_front = program is not None and program.processIdentifier() == window.pid
        return in_front and self._front == window.id

    def activate(self, window: Window) -> None:
        """This may do nothing: from macOS 14 the program in front has to yield, which a terminal
        does not."""
        program = AppKit.NSRunningApplication.runningApplicationWithProcessIdentifier_(window.pid)
        if program is not None:
            program.activateWithOptions_(AppKit.NSApplicationActivateIgnoringOtherApps)
