"""Windows under X11, with a window manager or without."""

import contextlib
import functools
import select
import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from Xlib import X, Xutil, display, error
from Xlib.ext import damage
from Xlib.protocol.event import ClientMessage

from mspacbot.capture.live.screen import Box
from mspacbot.capture.live.windows.base import POLL_SECONDS, Desktop, Window
from mspacbot.capture.source import CaptureError

P = ParamSpec("P")
T = TypeVar("T")

FRAME_DEPTH = 3
"""How far inside a window manager's frame a program's own window may lie."""
UNREPORTED_PAINT_SECONDS = 0.004
"""The longest wait for a report of drawing, since some drivers draw without one."""
SURVEY_SECONDS = 0.03
"""The least time between surveys, while a window is being dragged."""
FROM_PAGER = 2
"""Marks a request for the focus as the user's wish (EWMH, source indication)."""


def connected(method: Callable[P, T]) -> Callable[P, T]:
    """Report the loss of the X server as a `CaptureError`."""

    @functools.wraps(method)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return method(*args, **kwargs)
        except (error.ConnectionClosedError, error.DisplayError) as cause:
            raise CaptureError(f"The display cannot be reached: {cause}") from cause

    return guarded


class X11Desktop(Desktop):
    """Learns of moves and of drawing from the server's events, so that waiting is cheap."""

    @connected
    def __init__(self) -> None:
        self._display = display.Display()
        self._display.set_error_handler(lambda *_: None)  # Windows vanish at any moment.
        self._root = self._display.screen().root
        self._root.change_attributes(event_mask=X.SubstructureNotifyMask)
        self._damage = None
        if self._display.has_extension("DAMAGE"):
            self._display.damage_query_version()
            self._damage = self._root.damage_create(damage.DamageReportNonEmpty)
        self._moved = True
        self._painted = False
        self._last_focus = (0, 0, False)
        self._wake_ups: dict[int, ClientMessage | None] = {}

    @connected
    def windows(self) -> list[Window]:
        found = []
        for top in reversed(self._root.query_tree().children):
            with contextlib.suppress(error.XError):
                if window := self._describe(top):
                    found.append(window)
        return found

    def _describe(self, top: Any) -> Window | None:
        attributes = top.get_attributes()
        if attributes.map_state != X.IsViewable or attributes.win_class != X.InputOutput:
            return None
        client = self._client(top, FRAME_DEPTH) or top
        state = self._property(client, "WM_STATE")
        if state and state[0] != Xutil.NormalState:
            return None
        size = client.get_geometry()
        if not state and size.depth == 32:  # A pop-up that may well be transparent.
            return None
        origin = self._root.translate_coords(client, 0, 0)
        pid = self._property(client, "_NET_WM_PID")
        return Window(
            id=client.id,
            title=self._text(client, "_NET_WM_NAME") or self._text(client, "WM_NAME"),
            app=self._text(client, "WM_CLASS").replace("\0", " ").strip(),
            pid=pid[0] if pid else None,
            box=Box(origin.x, origin.y, size.width, size.height),
        )

    def _client(self, window: Any, depth: int) -> Any:
        """The program's own window in a frame: the one that the manager has given a state."""
        if self._property(window, "WM_STATE"):
            return window
        children = reversed(window.query_tree().children) if depth else ()
        return next(filter(None, (self._client(child, depth - 1) for child in children)), None)

    def _property(self, window: Any, name: str) -> Any:
        reply = window.get_property(self._display.get_atom(name), X.AnyPropertyType, 0, 256)
        return reply.value if reply else None

    def _text(self, window: Any, name: str) -> str:
        value = self._property(window, name)
        return value.decode(errors="replace") if isinstance(value, bytes) else ""

    def _handle(self, window_id: int) -> Any:
        return self._display.create_resource_object("window", window_id)

    @connected
    def exists(self, window: Window) -> bool:
        try:
            self._handle(window.id).get_attributes()
        except error.XError:
            return False
        return True

    @connected
    def has_focus(self, window: Window) -> bool:
        try:
            focus = self._display.get_input_focus().focus
            if focus == X.PointerRoot or focus == self._root:  # Keys follow the pointer.
                under = self._root.query_pointer().child
                return bool(under) and self._lies_in(self._handle(window.id), under.id)
            if focus == X.NONE:
                return False
            if self._last_focus[:2] != (focus.id, window.id):
                self._last_focus = (focus.id, window.id, self._lies_in(focus, window.id))
        except error.XError:
            return False
        return self._last_focus[2]

    def _lies_in(self, inner: Any, outer_id: int) -> bool:
        while inner and inner.id != outer_id:
            inner = inner.query_tree().parent
        return bool(inner)

    @connected
    def activate(self, window: Window) -> None:
        handle = self._handle(window.id)
        if self._property(self._root, "_NET_SUPPORTING_WM_CHECK"):
            request = self._message(handle, "_NET_ACTIVE_WINDOW", FROM_PAGER)
            self._root.send_event(request, X.SubstructureRedirectMask | X.SubstructureNotifyMask)
        else:
            handle.configure(stack_mode=X.Above)
            handle.set_input_focus(X.RevertToPointerRoot, X.CurrentTime)
        self._display.sync()

    def _message(self, handle: Any, name: str, value: int = 0) -> ClientMessage:
        kind = self._display.get_atom(name)
        return ClientMessage(window=handle, client_type=kind, data=(32, [value, 0, 0, 0, 0]))

    @connected
    def refuse_focus(self, handle: int) -> None:
        window = self._handle(handle)
        window.set_wm_hints(flags=Xutil.InputHint, input=0)
        window.set_wm_protocols([self._display.get_atom("WM_DELETE_WINDOW")])  # No WM_TAKE_FOCUS.
        self._display.sync()

    def _read_events(self) -> None:
        while self._display.pending_events():
            if self._display.next_event().type < X.LASTEvent:
                self._moved = True
            else:
                self._painted = True

    @connected
    def rearranged(self) -> bool:
        self._read_events()
        now = time.perf_counter()
        if not self._moved or now - self._surveyed < SURVEY_SECONDS:
            return False
        self._moved, self._surveyed = False, now
        return True

    @connected
    def await_paint(self, window: Window, seconds: float) -> bool:
        wake_up = self._wake_up(window)
        longest = POLL_SECONDS if self._damage is None else UNREPORTED_PAINT_SECONDS
        deadline = time.perf_counter() + min(seconds, longest)
        self._read_events()
        while not self._painted and (left := deadline - time.perf_counter()) > 0:
            if wake_up:
                self._handle(window.id).send_event(wake_up)
                self._display.flush()
                left = min(left, POLL_SECONDS)
            select.select([self._display], [], [], left)
            self._read_events()
        painted, self._painted = self._painted, False
        if painted:
            self._display.damage_subtract(self._damage)
            self._display.flush()
        return painted

    def _wake_up(self, window: Window) -> ClientMessage | None:
        """An empty message for a Java window, None for any other.

        Java leaves a finished picture in its output buffer for up to a frame, until any event
        wakes its event loop. The message is such an event, and the program never sees it.
        """
        if window.id not in self._wake_ups:
            handle = self._handle(window.id)
            self._wake_ups[window.id] = None
            with contextlib.suppress(error.XError):
                children = handle.query_tree().children
                if any("FocusProxy" in self._text(child, "WM_CLASS") for child in children):
                    self._wake_ups[window.id] = self._message(handle, "_MSPACBOT_WAKE_UP")
        return self._wake_ups[window.id]

    def close(self) -> None:
        with contextlib.suppress(error.ConnectionClosedError):
            self._display.close()
