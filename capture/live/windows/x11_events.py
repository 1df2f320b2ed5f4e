"""What an X server reports: that windows or the focus have moved, and that something was drawn.

Moves come as core events. Drawing is reported by the DAMAGE extension, which sends one event and
then no more until the damage has been *subtracted*, that is, acknowledged.
"""

import contextlib
import select
import struct
import time
from typing import Any

from Xlib import X, error
from Xlib.ext import damage
from Xlib.protocol.event import ClientMessage

from mspacbot.capture.live.windows.base import POLL_SECONDS
from mspacbot.capture.live.xserver import connect, is_rootless
from mspacbot.capture.live.xwire import Wire, event_request, request

_FOCUS_EVENTS = X.FocusIn, X.FocusOut, X.EnterNotify, X.LeaveNotify
"""The pointer's events count because, with no window manager, the keys may follow it."""
_FOCUS_MASK = X.FocusChangeMask | X.EnterWindowMask | X.LeaveWindowMask

_SUBTRACT = 3
"""The number of that request in the DAMAGE extension."""


def client_message(server: Any, window: Any, name: str, *values: int) -> ClientMessage:
    """An event for `window` whose type is the atom `name`. It carries up to five 32-bit values."""
    data = [*values, 0, 0, 0, 0, 0][:5]
    return ClientMessage(window=window, client_type=server.get_atom(name), data=(32, data))


class Moves:
    """The only reader of a connection's events. Whoever acts on a flag sets it back to False."""

    def __init__(self, server: Any) -> None:
        self._server = server
        server.screen().root.change_attributes(event_mask=X.SubstructureNotifyMask)
        server.flush()
        self.windows_moved = True
        """Whether any window has come, gone or moved."""
        self.focus_moved = True
        """Whether the window of `watch_focus` may have gained or lost the focus."""
        self._watched_id: int | None = None

    def watch_focus(self, window_id: int) -> None:
        """Have this window's focus reported from now on."""
        if window_id != self._watched_id:
            window = self._server.create_resource_object("window", window_id)
            window.change_attributes(event_mask=_FOCUS_MASK)
            self._server.flush()
            self._watched_id, self.focus_moved = window_id, True

    def read(self) -> None:
        """Take in all the events that have arrived, without waiting."""
        # Xlib takes several times as long as this to find that there are none.
        if not (self._server.display.event_queue or select.select([self._server], [], [], 0)[0]):
            return
        while self._server.pending_events():
            self.focus_moved = True
            if self._server.next_event().type not in _FOCUS_EVENTS:
                self.windows_moved = True


class Paints:
    """The reports of drawing on whatever is grabbed for one window, on a connection of their own.

    What is grabbed is the screen wherever that can be, because a compositor draws the screen some
    time after the window.
    """

    def __init__(self, window_id: int) -> None:
        self.window_id = window_id
        server = connect()
        window = server.create_resource_object("window", window_id)
        self._wake_up = _java_wake_up(server, window)
        self._report_type: int | None = None
        """The type of a report's event. None where the server has no DAMAGE extension."""
        self._subtract = b""
        if extension := server.query_extension("DAMAGE"):
            server.damage_query_version()
            grabbed = window if is_rootless(server) else server.screen().root
            subscription = grabbed.damage_create(damage.DamageReportNonEmpty)
            everything = struct.pack("=III", subscription, X.NONE, X.NONE)
            self._subtract = request(extension.major_opcode, _SUBTRACT, everything)
            self._report_type = extension.first_event + damage.DamageNotifyCode
        self._wire = Wire(server)
        if self._subtract:
            self._wire.send(self._subtract)  # Xlib may have taken the first report.

    def wait(self, seconds: float) -> bool:
        """Wait for a report, for `seconds` at most. Returns whether one came.

        Where none can come, it gives up as soon as another grab is worth trying.
        """
        if self._report_type is None:
            seconds = min(seconds, POLL_SECONDS)
        deadline = time.perf_counter() + seconds
        while True:
            if self._wake_up and seconds > 0:
                self._wire.send(self._wake_up)
                seconds = min(seconds, POLL_SECONDS)
            event = self._wire.await_event(seconds)
            if event is not None and event == self._report_type:
                self._wire.send(self._subtract)
                return True
            seconds = max(deadline - time.perf_counter(), 0)
            if event is None and seconds == 0:
                return False

    def close(self) -> None:
        self._wire.close()


def _java_wake_up(server: Any, window: Any) -> bytes | None:
    """The request that sends an empty message to a Java window. None for any other window.

    Java leaves a finished picture in its output buffer for up to a frame, until any event wakes its
    event loop. The message is such an event, and the program never sees it.
    """
    with contextlib.suppress(error.XError):
        classes = (child.get_wm_class() or () for child in window.query_tree().children)
        if any("FocusProxy" in names for names in classes):
            kind = server.get_atom("_MSPACBOT_WAKE_UP")
            message = struct.pack("=BBHII20x", X.ClientMessage, 32, 0, window.id, kind)
            return event_request(message, window.id, X.NoEventMask)
    return None
