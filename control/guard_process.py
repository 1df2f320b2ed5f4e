"""A small process that lets go of the keys if the bot is killed or hangs, and hears the stop key.

The bot writes it a byte at each heartbeat. It answers with a line when ready, and another when
the stop key is pressed. `guard` is the bot's end.
"""

import os
import queue
import signal
import sys
import threading
import time
from typing import Any

from mspacbot.control.keyboard import Keyboard, load_pynput, pynput_key
from mspacbot.control.presets import parse_keys

BEAT, GOODBYE = b".", b"!"
READY, DEAF = b"ready", b"deaf"
BEAT_SECONDS = 0.2
SILENCE_SECONDS = 1.0
LISTEN_SECONDS = 10.0
SETTLE_SECONDS = 0.05


def listen_for(name: str) -> bool:
    """Write a line whenever the key is pressed, in whichever window. False if that is refused."""
    wanted = pynput_key(name)

    def pressed(key: Any) -> None:
        if key == wanted or getattr(key, "char", None) == name:
            os.write(1, b"stop\n")

    listener = load_pynput().Listener(on_press=pressed)
    listener.start()
    waiter = threading.Thread(target=listener.wait, daemon=True)  # It never ends after a failure.
    waiter.start()
    waiter.join(LISTEN_SECONDS)
    time.sleep(SETTLE_SECONDS)  # macOS's refusal shows as a listener that ends.
    return bool(listener.is_alive()) and not waiter.is_alive()


def watch(keyboard: Keyboard, keys: dict[str, str]) -> None:
    """Release the keys whenever the heartbeat stops, until the bot says goodbye or is gone."""
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def read() -> None:
        while message := os.read(0, 1):
            messages.put(message)
        messages.put(b"")

    threading.Thread(target=read, daemon=True).start()
    message = messages.get()
    while message == BEAT:
        try:
            message = messages.get(timeout=SILENCE_SECONDS + BEAT_SECONDS)
        except queue.Empty:
            keyboard.release(keys)
            message = messages.get()
    if message != GOODBYE:
        keyboard.release(keys)


def main(key_list: str, stop_key: str) -> None:
    keys = parse_keys(key_list, {})
    # One after the other: each asks macOS for the keyboard layout, and two at once abort.
    keyboard = Keyboard(keys)
    os.write(1, (READY if listen_for(stop_key) else DEAF) + b"\n")
    watch(keyboard, keys)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    main(*sys.argv[1:])
    os._exit(0)  # pynput's listener can hang when asked to stop.
