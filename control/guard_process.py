"""A small process that stands by the keys, and hears the stop key.

It plays on by the bot's timetable while the bot is held up, and lets go of the keys if the bot is
killed or hangs. The bot writes it a line at each heartbeat, with the timetable as JSON. It answers
with a line when ready, one for each key that it presses, and one when the stop key is pressed.
`guard` is the bot's end.
"""

import json
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from mspacbot.control.focus import FocusGuard
from mspacbot.control.keyboard import Keyboard, load_pynput, pynput_key
from mspacbot.control.presets import parse_keys

GOODBYE, STOP = b"!", b"stop"
READY, DEAF = b"ready", b"deaf"
BEAT_SECONDS = 0.2
SILENCE_SECONDS = 1.0
LISTEN_SECONDS = 10.0
SETTLE_SECONDS = 0.05

Press = tuple[float, str]
"""A time by `perf_counter`, which all processes share, and the control to hold from then, or ""."""


def listen_for(name: str) -> bool:
    """Write a line whenever the key is pressed, in whichever window. False if that is refused."""
    wanted = pynput_key(name)

    def pressed(key: Any) -> None:
        if key == wanted or getattr(key, "char", None) == name:
            os.write(1, STOP + b"\n")

    listener = load_pynput().Listener(on_press=pressed)
    listener.start()
    waiter = threading.Thread(target=listener.wait, daemon=True)  # It never ends after a failure.
    waiter.start()
    waiter.join(LISTEN_SECONDS)
    time.sleep(SETTLE_SECONDS)  # macOS's refusal shows as a listener that ends.
    return bool(listener.is_alive()) and not waiter.is_alive()


class StandIn:
    """Presses each key of a timetable when it is due, unless a newer timetable comes first."""

    def __init__(self, keys: FocusGuard, report: Callable[[Press], None]) -> None:
        self._keys, self._report = keys, report
        self._timetable: list[Press] = []
        self._bots: list[str] = []

    @property
    def due(self) -> float:
        return self._timetable[0][0] if self._timetable else float("inf")

    def expect(self, held: list[str], timetable: list[Press]) -> None:
        """The bot holds these controls, and means to press those."""
        self._bots, self._timetable = held, timetable

    def play(self, now: float) -> None:
        """Press the latest key that is due, if any. Without the focus, give up the timetable."""
        control = None
        while self.due <= now:
            _, control = self._timetable.pop(0)
        if control is None:
            return
        self._keys.take_over(self._bots)
        self._bots = []
        self._keys.hold((control,))
        if not self._keys.held:
            control, self._timetable = "", []
        self._report((now, control))


def watch(keyboard: Keyboard, keys: dict[str, str], has_focus: Callable[[], bool]) -> None:
    """Stand in, and release the keys if the heartbeat stops, until the bot has ended."""
    lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def read() -> None:
        for line in sys.stdin.buffer:
            lines.put(line.strip())
        lines.put(b"")

    threading.Thread(target=read, daemon=True).start()
    stand_in = StandIn(FocusGuard(keyboard, has_focus), _report)
    line = lines.get()
    try:
        while line not in (b"", GOODBYE):
            stand_in.expect(*json.loads(line))
            limit = time.perf_counter() + SILENCE_SECONDS + BEAT_SECONDS
            if (newer := _stand_in_until(stand_in, lines, limit)) is None:
                keyboard.release(keys)
            line = lines.get() if newer is None else newer
    finally:
        keyboard.release(keyboard.held if line == GOODBYE else keys)
        keyboard.close()


def _stand_in_until(
    stand_in: StandIn, lines: "queue.SimpleQueue[bytes]", limit: float
) -> bytes | None:
    """The bot's next line, or None if none has come by the time `limit`."""
    while True:
        try:
            return lines.get(timeout=max(min(stand_in.due, limit) - time.perf_counter(), 0.0))
        except queue.Empty:
            if (now := time.perf_counter()) >= limit:
                return None
            stand_in.play(now)


def _report(press: Press) -> None:
    os.write(1, json.dumps(press).encode() + b"\n")


def _focus_of(window: str) -> Callable[[], bool]:
    """Whether the window, given as its id and its process's in JSON, has the focus."""
    from mspacbot.capture.live.box import Box
    from mspacbot.capture.live.windows import Window, open_desktop

    number, pid = json.loads(window)
    desktop, game = open_desktop(), Window(number, "", "", pid, Box(0, 0, 0, 0))
    return lambda: desktop.has_focus(game)


def main(key_list: str, stop_key: str, window: str | None = None) -> None:
    keys = parse_keys(key_list, {})
    # One after the other: each asks macOS for the keyboard layout, and two at once abort.
    keyboard = Keyboard(keys)
    has_focus = _focus_of(window) if window else lambda: False
    os.write(1, (READY if listen_for(stop_key) else DEAF) + b"\n")
    watch(keyboard, keys, has_focus)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    main(*sys.argv[1:])
    os._exit(0)  # pynput's listener can hang when asked to stop.
