"""The *guard*: a small process that looks after the keys when the bot cannot.

It has three jobs. While the bot is held up, it presses keys by the *timetable*, the list of presses
that the bot had planned. If the bot is killed or hangs, it releases all keys. And it listens for
the stop key, in whichever window that is pressed. `guard.py` is the bot's end.

The two exchange lines. The bot writes to the guard's standard input:

- `[held, timetable]` as JSON, whenever that changes, and at each heartbeat;
- `GOODBYE`, after it has released its keys. If the input ends without that, the bot has died.

The guard writes to its standard output:

- `READY` or `DEAF`, once, when it has started. `DEAF` means that it cannot hear the stop key;
- `STOP`, whenever the stop key is pressed, which can be even before that;
- `[time, control]` as JSON, for each press that it makes.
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
"""The time from one of the bot's heartbeats to the next."""
SILENCE_SECONDS = 1.0
"""A bot that is this late with a heartbeat is taken to hang, and the keys are released."""
LISTEN_SECONDS = 10.0
"""The longest wait for pynput's listener to start."""
SETTLE_SECONDS = 0.05
"""The wait after that, in which a listener that macOS has refused has time to end."""

Press = tuple[float, str]
"""A time by `perf_counter`, which all processes share, and the control to hold from then, or ""."""


def listen_for(name: str) -> bool:
    """Write `STOP` whenever the key is pressed, in any window. Returns False if that is refused."""
    wanted = pynput_key(name)

    def pressed(key: Any) -> None:
        if key == wanted or getattr(key, "char", None) == name:
            os.write(1, STOP + b"\n")

    listener = load_pynput().Listener(on_press=pressed)
    listener.start()
    # After a failure `listener.wait` never returns, so it gets a thread that can be left behind.
    waiter = threading.Thread(target=listener.wait, daemon=True)
    waiter.start()
    waiter.join(LISTEN_SECONDS)
    time.sleep(SETTLE_SECONDS)  # macOS's refusal shows as a listener that ends.
    return bool(listener.is_alive()) and not waiter.is_alive()


class StandIn:
    """Presses each key of a timetable when it is due, unless a newer timetable comes first."""

    def __init__(self, keys: FocusGuard, report: Callable[[Press], None]) -> None:
        """`report` is told of each press. Its control is "" if the game lacked the focus."""
        self._keys, self._report = keys, report
        self._timetable: list[Press] = []
        self._held_by_bot: list[str] = []

    @property
    def due(self) -> float:
        """The time of the next press, or infinity if there is none."""
        return self._timetable[0][0] if self._timetable else float("inf")

    def expect(self, held: list[str], timetable: list[Press]) -> None:
        """Learn which controls the bot holds, and replace the timetable with its newest."""
        self._held_by_bot, self._timetable = held, timetable

    def play(self, now: float) -> None:
        """Press the latest key that is due, if any. Without the focus, give up the timetable."""
        control = None
        while self.due <= now:
            _, control = self._timetable.pop(0)
        if control is None:
            return
        self._keys.take_over(self._held_by_bot)
        self._held_by_bot = []
        self._keys.hold((control,))
        if not self._keys.held:
            control, self._timetable = "", []
        self._report((now, control))


def watch(keyboard: Keyboard, keys: dict[str, str], has_focus: Callable[[], bool]) -> None:
    """Follow the bot's lines until it ends: press its overdue keys, and release all if it hangs.

    Args:
        keyboard: The guard's own. It is closed at the end.
        keys: The key for each control.
        has_focus: Says whether the game has the focus.
    """
    lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def read() -> None:
        for line in sys.stdin.buffer:
            lines.put(line.strip())
        lines.put(b"")  # An empty line stands for the end of the input.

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
        # A bot that says goodbye has released its own keys. One that died may have left any down.
        keyboard.release(keyboard.held if line == GOODBYE else keys)
        keyboard.close()


def _stand_in_until(
    stand_in: StandIn, lines: "queue.SimpleQueue[bytes]", limit: float
) -> bytes | None:
    """Press keys as they fall due, while waiting for the bot's next line.

    Returns:
        That line, or None if none has come by the time `limit`.
    """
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
    """A function that says whether a window has the focus. `window` is `[id, pid]` as JSON."""
    from mspacbot.capture.live.box import Box
    from mspacbot.capture.live.windows import Window, open_desktop

    window_id, pid = json.loads(window)
    desktop = open_desktop()
    game = Window(id=window_id, title="", app="", pid=pid, box=Box(0, 0, 0, 0))
    return lambda: desktop.has_focus(game)


def main(key_list: str, stop_key: str, window: str | None = None) -> None:
    """Run the guard. The arguments are those of its command line.

    Args:
        key_list: The key for each control, as `format_keys` writes them.
        stop_key: The name of the key that stops the bot.
        window: The game's, as `[id, pid]` in JSON. Without it, no key is ever pressed.
    """
    keys = parse_keys(key_list, {})
    # The keyboard must be ready before the listener starts. Each asks macOS for the keyboard's
    # layout, and two such questions at once abort the process.
    keyboard = Keyboard(keys)
    has_focus = _focus_of(window) if window else lambda: False
    os.write(1, (READY if listen_for(stop_key) else DEAF) + b"\n")
    watch(keyboard, keys, has_focus)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    main(*sys.argv[1:])
    os._exit(0)  # pynput's listener can hang when asked to stop.
