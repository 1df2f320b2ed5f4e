"""The *guard*: a small process that is the only one to press keys in play.

It plays the bot's *timetable*, whose first entry is now, and whose later ones cover for a bot that
is held up. It releases the keys if the bot dies or hangs. And it hears the person's keys: the stop
key in any window, and all others in the game's. `guard.py` is the bot's end, `messages.py` has what
the two exchange over this process's standard input and output, and `presser.py` has the rules.

    python -m mspacbot.control.guard_process KEYS STOP_KEY

One thread reads the bot's messages and another hears keys. Both only queue things for the main one.
"""

import contextlib
import os
import queue
import signal
import sys
import threading
import time
from typing import NamedTuple

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows import Window, open_desktop
from mspacbot.control.hearing import listen
from mspacbot.control.keyboard import Keyboard
from mspacbot.control.messages import (
    BEAT_SECONDS,
    SILENCE_SECONDS,
    Aim,
    Failed,
    Goodbye,
    Order,
    Ready,
    Report,
    Stop,
    Timetable,
    decode,
    encode,
)
from mspacbot.control.presets import parse_keys
from mspacbot.control.presser import Presser
from mspacbot.errors import Error

MODIFIER_POLL_SECONDS = 0.02
"""How often to ask for the modifiers where they cannot be heard. A hand takes several times as
long to get from a modifier to the key that goes with it."""


class _Heard(NamedTuple):
    """A stroke of any key by anybody, with the arguments of a `hearing.Hearer`."""

    key: str
    down: bool
    is_injected: bool


def _report(message: Report) -> None:
    with contextlib.suppress(OSError):  # The bot has died, which the end of its pipe will tell.
        os.write(1, encode(message))


class _Guard:
    """Gathers the bot's orders and the person's keys, and hands them to a `Presser` in order."""

    def __init__(self, keyboard: Keyboard, stop_key: str) -> None:
        self._keyboard = keyboard
        self._stop_key = stop_key
        self._desktop = open_desktop()
        self._window: Window | None = None
        self._presser = Presser(keyboard, self._has_focus, _report)
        self._inbox: queue.SimpleQueue[Order | Report | _Heard] = queue.SimpleQueue()

    def _has_focus(self) -> bool:
        return self._window is not None and self._desktop.has_focus(self._window)

    def _read_orders(self) -> None:
        for line in sys.stdin.buffer:
            if line.endswith(b"\n"):  # A bot that is killed may leave half a line.
                self._inbox.put(decode(line))
        self._inbox.put(Goodbye())

    def _hear(self, key: str, down: bool, is_injected: bool) -> None:
        if down and key == self._stop_key:
            _report(Stop())
        self._inbox.put(_Heard(key, down, is_injected))

    def run(self) -> None:
        """Work until the bot says goodbye or dies."""
        can_hear = listen(self._hear)
        threading.Thread(target=self._read_orders, daemon=True).start()
        _report(Ready(can_hear))
        presser = self._presser
        rest_seconds = BEAT_SECONDS if can_hear else MODIFIER_POLL_SECONDS
        last_order_at = next_check_at = time.perf_counter()
        while True:
            wait = min(presser.due, next_check_at) - time.perf_counter()
            try:
                message = self._inbox.get(timeout=max(wait, 0.0))
            except queue.Empty:
                message = None
            now = time.perf_counter()
            if isinstance(message, Goodbye):
                return
            if isinstance(message, _Heard):
                self._take_in_stroke(message, now)
            elif message is not None:
                last_order_at = now
                self._obey(message, now)
            elif now - last_order_at > BEAT_SECONDS + SILENCE_SECONDS:
                presser.let_go(now)
            else:  # An entry is played only once nothing is waiting that could cancel it.
                presser.play(now)
            if now >= next_check_at:
                next_check_at = now + rest_seconds
                presser.check(now)

    def _take_in_stroke(self, heard: _Heard, now: float) -> None:
        if not (heard.down and self._keyboard.is_echo(heard.key, heard.is_injected)):
            self._presser.hear(heard.key, heard.down, now)

    def _obey(self, order: Order | Report, now: float) -> None:
        if isinstance(order, Timetable):
            self._presser.follow(order, now)
        elif isinstance(order, Aim):
            nowhere = Box(0, 0, 0, 0)
            self._window = Window(id=order.window_id, title="", app="", pid=order.pid, box=nowhere)


def main(key_list: str, stop_key: str) -> None:
    """Run the guard. The arguments are those of its command line.

    Args:
        key_list: The key for each control, as `format_keys` writes them. If it is empty, the guard
            only listens.
        stop_key: The name of the key that stops the bot.
    """
    try:
        # The keyboard must be ready before the listener starts. Each asks macOS for the keyboard's
        # layout, and two such questions at once abort the process.
        with contextlib.closing(Keyboard(parse_keys(key_list, {}) if key_list else {})) as keyboard:
            _Guard(keyboard, stop_key).run()
    except Error as error:
        _report(Failed(str(error)))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    main(*sys.argv[1:])
    os._exit(0)  # pynput's listener can hang when asked to stop.
