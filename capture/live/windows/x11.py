"""Windows under X11, with a window manager or without.

A window manager puts each program's own window, the *client*, inside a frame, so the root's
children are frames. A `Window` here is always the client. The conventions that are cited are ICCCM
and EWMH, the two standards for how programs and window managers talk to each other.
"""

import contextlib
import time
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from Xlib import X, Xutil, error

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows.base import Desktop, Window
from mspacbot.capture.live.windows.x11_events import Moves, Paints, client_message
from mspacbot.capture.live.xserver import connect, connected, disconnect
from mspacbot.capture.live.xwire import Wire

FRAME_DEPTH = 3
"""How many levels of windows inside a window manager's frame the client is looked for."""
SURVEY_SECONDS = 0.03
"""The least time between surveys, while a window is being dragged."""
FOCUS_SECONDS = 0.2
"""The longest that the focus is taken to stay where it is, for lack of an event that it moved."""
FROM_PAGER = 2
"""Marks a request for the focus as the user's wish (EWMH, source indication)."""


class _FocusAnswer(NamedTuple):
    """Whether the focused window lies in another. Finding that out takes several round trips."""

    focus_id: int
    window_id: int
    lies_in: bool


class X11Desktop(Desktop):
    """Learns of moves and of drawing from the server's events, so that waiting is cheap."""

    @connected
    def __init__(self) -> None:
        self._display = connect()
        self._root = self._display.screen().root
        self._wire = Wire(connect())
        """For asking where the focus is, which the guard does before every key."""
        self._paints: Paints | None = None
        self._focus_doubted_at = 0.0
        self._last_focus = _FocusAnswer(focus_id=0, window_id=0, lies_in=False)

    @cached_property
    def _moves(self) -> Moves:
        """It is made only for a caller who asks for moves, as unread events would pile up."""
        return Moves(self._display)

    @connected
    def windows(self) -> list[Window]:
        found = []
        for top in reversed(self._root.query_tree().children):
            with contextlib.suppress(error.XError):
                if window := self._describe(top):
                    found.append(window)
        return found

    def _describe(self, top: Any) -> Window | None:
        """The window for one of the root's children, or None if it is not on show."""
        attributes = top.get_attributes()
        if attributes.map_state != X.IsViewable or attributes.win_class != X.InputOutput:
            return None
        client = self._client(top, FRAME_DEPTH) or top
        state = self._property(client, "WM_STATE")
        if state and state[0] != Xutil.NormalState:
            return None
        size = client.get_geometry()
        app = self._text(client, "WM_CLASS").replace("\0", " ").strip()
        if not state and size.depth == 32 and (attributes.override_redirect or not app):
            return None  # It is a pop-up with an alpha channel, so it may well be transparent.
        origin = self._root.translate_coords(client, 0, 0)
        pid = self._property(client, "_NET_WM_PID")
        return Window(
            id=client.id,
            title=self._text(client, "_NET_WM_NAME") or self._text(client, "WM_NAME"),
            app=app,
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

    def process_name(self, window: Window) -> str:
        try:
            return Path(f"/proc/{window.pid}/comm").read_text(errors="replace").strip()
        except OSError:
            return ""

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
            focus = self._wire.focus()
            if focus in (X.PointerRoot, self._root.id):  # Keys follow the pointer.
                under = self._root.query_pointer().child
                return bool(under) and self._lies_in(self._handle(window.id), under.id)
            if focus == X.NONE:
                return False
            last = self._last_focus
            if (last.focus_id, last.window_id) != (focus, window.id):
                lies_in = self._lies_in(self._handle(focus), window.id)
                self._last_focus = _FocusAnswer(focus, window.id, lies_in)
        except error.XError:
            return False
        return self._last_focus.lies_in

    def _lies_in(self, inner: Any, outer_id: int) -> bool:
        """Whether a window is the one with `outer_id`, or is nested in it."""
        while inner and inner.id != outer_id:
            inner = inner.query_tree().parent
        return bool(inner)

    @connected
    def activate(self, window: Window) -> None:
        handle = self._handle(window.id)
        if self._property(self._root, "_NET_SUPPORTING_WM_CHECK"):  # There is a window manager.
            request = client_message(self._display, handle, "_NET_ACTIVE_WINDOW", FROM_PAGER)
            self._root.send_event(request, X.SubstructureRedirectMask | X.SubstructureNotifyMask)
            if self._display.get_input_focus().focus == handle:
                self._offer_focus(handle)  # Weston may have undone Java's answer to its own offer.
        else:
            handle.configure(stack_mode=X.Above)
            handle.set_input_focus(X.RevertToPointerRoot, X.CurrentTime)
            self._offer_focus(handle)
        self._display.sync()

    def _offer_focus(self, handle: Any) -> None:
        """Do as a window manager would (ICCCM 4.1.7). Java takes no key until it is asked."""
        offer = self._display.get_atom("WM_TAKE_FOCUS")
        with contextlib.suppress(error.XError):
            if offer in handle.get_wm_protocols():
                handle.send_event(client_message(self._display, handle, "WM_PROTOCOLS", offer))

    @connected
    def refuse_focus(self, handle: int) -> None:
        window = self._handle(handle)
        window.set_wm_hints(flags=Xutil.InputHint, input=0)
        window.set_wm_protocols([self._display.get_atom("WM_DELETE_WINDOW")])  # No WM_TAKE_FOCUS.
        self._display.sync()

    @connected
    def rearranged(self) -> bool:
        self._moves.read()
        now = time.perf_counter()
        if not self._moves.windows_moved or now - self._surveyed < SURVEY_SECONDS:
            return False
        self._moves.windows_moved, self._surveyed = False, now
        return True

    @connected
    def focus_may_have_moved(self, window: Window) -> bool:
        self._moves.watch_focus(window.id)
        self._moves.read()
        now = time.perf_counter()
        if not self._moves.focus_moved and now - self._focus_doubted_at < FOCUS_SECONDS:
            return False
        self._moves.focus_moved, self._focus_doubted_at = False, now
        return True

    @connected
    def await_paint(self, window: Window, seconds: float) -> bool:
        if self._paints is None or self._paints.window_id != window.id:
            self._stop_awaiting_paint()
            self._paints = Paints(window.id)
        return self._paints.wait(seconds)

    def _stop_awaiting_paint(self) -> None:
        if self._paints:
            self._paints.close()
            self._paints = None

    def close(self) -> None:
        self._stop_awaiting_paint()
        self._wire.close()
        disconnect(self._display)
