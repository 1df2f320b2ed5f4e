"""What an X server reports: that windows have moved, and that something has been drawn.

Moves come as core events of the root window. Drawing is reported by the DAMAGE extension, which
sends one event and then no more until the damage has been *subtracted*, that is, acknowledged.
"""

import contextlib
import select
import time
from typing import Any

from Xlib import X, error
from Xlib.ext import damage
from Xlib.protocol.event import ClientMessage

from mspacbot.capture.live.windows.base import POLL_SECONDS
from mspacbot.capture.live.xserver import is_rootless

UNREPORTED_PAINT_SECONDS = 0.004
"""The longest wait for a report of drawing, since some drivers draw without one."""


def client_message(server: Any, window: Any, name: str, *values: int) -> ClientMessage:
    """An event for `window` whose type is the atom `name`. It carries up to five 32-bit values."""
    data = [*values, 0, 0, 0, 0, 0][:5]
    return ClientMessage(window=window, client_type=server.get_atom(name), data=(32, data))


class Events:
    """The only reader of a connection's events."""

    def __init__(self, server: Any) -> None:
        self._server = server
        server.screen().root.change_attributes(event_mask=X.SubstructureNotifyMask)
        self.moved = True
        """Whether any window has come, gone or moved. Whoever acts on that sets it back to
        False."""
        self._painted = False
        self._watched: Any = None
        """The window whose drawing is waited for."""
        self._damage: int | None = None
        """The id of the subscription to drawing. None where the server has no DAMAGE extension."""
        self._wake_up: ClientMessage | None = None

    def read(self) -> None:
        """Take in all the events that have arrived, without waiting."""
        while self._server.pending_events():
            if self._server.next_event().type < X.LASTEvent:  # Extensions' events come after.
                self.moved = True
            else:
                self._painted = True

    def await_paint(self, window: Any, seconds: float) -> bool:
        """Wait for a report of drawing, for `seconds` at most. Returns whether one came.

        It gives up after a few milliseconds in any case, so that the caller tries a grab.
        """
        if window != self._watched:
            self._watch(window)
        longest = POLL_SECONDS if self._damage is None else UNREPORTED_PAINT_SECONDS
        deadline = time.perf_counter() + min(seconds, longest)
        self.read()
        while not self._painted and (left := deadline - time.perf_counter()) > 0:
            if self._wake_up:
                window.send_event(self._wake_up)
                self._server.flush()
                left = min(left, POLL_SECONDS)
            select.select([self._server], [], [], left)
            self.read()
        painted, self._painted = self._painted, False
        if painted:
            self._server.damage_subtract(self._damage)
            self._server.flush()
        return painted

    def _watch(self, window: Any) -> None:
        """Ask for reports of drawing on whatever is grabbed.

        That is the screen wherever it can be grabbed, because a compositor draws the screen some
        time after the window.
        """
        server = self._server
        self._watched, self._wake_up = window, self._java_wake_up(window)
        if server.has_extension("DAMAGE"):
            server.damage_query_version()
            if self._damage is not None:
                server.damage_destroy(self._damage)
            grabbed = window if is_rootless(server) else server.screen().root
            self._damage = grabbed.damage_create(damage.DamageReportNonEmpty)

    def _java_wake_up(self, window: Any) -> ClientMessage | None:
        """An empty message for a Java window, None for any other.

        Java leaves a finished picture in its output buffer for up to a frame, until any event
        wakes its event loop. The message is such an event, and the program never sees it.
        """
        with contextlib.suppress(error.XError):
            classes = (child.get_wm_class() or () for child in window.query_tree().children)
            if any("FocusProxy" in names for names in classes):
                return client_message(self._server, window, "_MSPACBOT_WAKE_UP")
        return None
