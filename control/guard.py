"""A small process that lets go of the keys if the bot is killed or hangs, and hears the stop key.

The bot writes it a byte at each heartbeat. It answers with a line when ready, and another when
the stop key is pressed.
"""

import contextlib
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from mspacbot.control.keyboard import Keyboard, KeyboardError, load_pynput, pynput_key
from mspacbot.control.presets import format_keys, parse_keys

BEAT = b"."
GOODBYE = b"!"
BEAT_SECONDS = 0.2
SILENCE_SECONDS = 1.0
START_SECONDS = 30.0


class Guard:
    """The bot's end of the guard process."""

    def __init__(self, keys: dict[str, str], stop_key: str, on_stop: Callable[[], None]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, format_keys(keys), stop_key],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,  # What ends the bot's process group must not end it.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._answered = threading.Event()
        self._ready = False
        self._last_beat: float | None = None
        threading.Thread(target=self._listen, args=(on_stop,), daemon=True).start()

    def _listen(self, on_stop: Callable[[], None]) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            self._ready = bool(lines.readline())
            self._answered.set()
            if lines.readline():
                on_stop()

    def wait_until_ready(self) -> None:
        self._answered.wait(START_SECONDS)
        if not self._ready:
            raise KeyboardError("The process that guards the keys did not start. Try again.")

    def beat(self) -> bool:
        """Show that the bot is alive. False after a silence in which the guard may have let go."""
        now = time.perf_counter()
        silence = BEAT_SECONDS if self._last_beat is None else now - self._last_beat
        if silence >= BEAT_SECONDS:
            self._last_beat = now
            self._write(BEAT)
        return silence < SILENCE_SECONDS

    def _write(self, message: bytes) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # Play is still safe on every other way out.
            self._process.stdin.write(message)

    def close(self) -> None:
        """Dismiss the guard. Release the keys first."""
        self._write(GOODBYE)
        assert self._process.stdin is not None
        self._process.stdin.close()
        try:
            self._process.wait(1)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()


def listen_for(name: str) -> None:
    """Write a line whenever the key is pressed, in whichever window."""
    wanted = pynput_key(name)

    def pressed(key: Any) -> None:
        if key == wanted or getattr(key, "char", None) == name:
            os.write(1, b"stop\n")

    listener = load_pynput().Listener(on_press=pressed)
    listener.start()


def watch(keys: dict[str, str]) -> None:
    """Release the keys whenever the heartbeat stops, until the bot says goodbye or is gone."""
    keyboard = Keyboard(keys)
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def read() -> None:
        while message := os.read(0, 1):
            messages.put(message)
        messages.put(b"")

    threading.Thread(target=read, daemon=True).start()
    os.write(1, b"ready\n")
    message = messages.get()
    while message == BEAT:
        try:
            message = messages.get(timeout=SILENCE_SECONDS + BEAT_SECONDS)
        except queue.Empty:
            keyboard.release(keys)
            message = messages.get()
    if message != GOODBYE:
        keyboard.release(keys)


if __name__ == "__main__":
    listen_for(sys.argv[2])
    watch(parse_keys(sys.argv[1], {}))
    os._exit(0)  # pynput's listener can hang when asked to stop.
