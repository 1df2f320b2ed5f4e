"""The bot's end of the *guard*, a second process that looks after the keys.

The guard presses the bot's planned keys while the bot is held up, releases all keys if the bot dies
or hangs, and hears the stop key. `guard_process.py` is that process, and describes the lines that
the two exchange over its standard input and output.

The bot calls `Guard.expect` to hand over a *timetable* of its coming presses, and `Guard.beat` to
show that it is alive. A thread reads the guard's lines, and keeps the presses that the guard has
made until the bot asks for them with `Guard.pressed`.
"""

import contextlib
import json
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence

from mspacbot.capture.live.windows import Window
from mspacbot.control import guard_process
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.control.guard_process import (
    BEAT_SECONDS,
    GOODBYE,
    READY,
    SILENCE_SECONDS,
    STOP,
    Press,
)
from mspacbot.control.keyboard import KeyboardError
from mspacbot.control.presets import format_keys

START_SECONDS = 60.0
"""The longest wait for the guard to start. It is generous, for a machine under heavy load."""
EXIT_SECONDS = 1
"""The longest wait for a dismissed guard to end by itself."""
MOST_RESTARTS = 3
"""A guard that dies more often than this is not replaced again, and play ends."""
DRIFT_SECONDS = 0.002
"""A timetable whose times have moved by less is not worth waking the guard for."""


class Guard:
    """Starts the guard, keeps it told that the bot is alive, and starts another if it dies."""

    def __init__(
        self,
        keys: dict[str, str],
        stop_key: str,
        on_stop: Callable[[], None],
        say: Callable[[str], None],
        window: Window | None = None,
    ) -> None:
        """Start the guard, without waiting for it.

        Args:
            keys: The key for each control.
            stop_key: The key with which the user stops the bot.
            on_stop: This is called, on another thread, whenever the stop key is pressed.
            say: This is called with any sentence that the user should read.
            window: The game's window. The guard presses keys only while that has the focus, and so
                never if this is None.
        """
        self._command = module_command(guard_process.__name__, format_keys(keys), stop_key)
        if window:
            self._command.append(json.dumps((window.id, window.pid)))
        self._held: Sequence[str] = ()
        self._timetable: Sequence[Press] = ()
        self._pressed: deque[Press] = deque()
        """What the guard has pressed. `_listen` appends to it, and `pressed` empties it."""
        self._on_stop, self._say = on_stop, say
        self._restarts = 0
        self._start()

    def _start(self) -> None:
        self._process = subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            **detached(),
        )
        self._answered = threading.Event()
        self._answer = b""
        """The line with which the guard said that it had started: `READY` or `DEAF`."""
        self._last_beat: float | None = None
        self._reader = threading.Thread(target=self._listen, daemon=True)
        self._reader.start()

    def _listen(self) -> None:
        """Read the guard's lines: stops, one answer that it has started, and then its presses."""
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            # The guard listens before it says that it is ready, so a stop can be its first line.
            for line in map(bytes.strip, lines):
                if line == STOP:
                    self._on_stop()
                elif not self._answer:
                    self._answer = line
                    self._answered.set()
                else:
                    self._pressed.append(tuple(json.loads(line)))
        self._answered.set()  # A guard that has died without an answer is not waited for.

    def wait_until_ready(self) -> bool:
        """Wait for the guard to start. Returns whether it can hear the stop key.

        Raises:
            KeyboardError: If it dies first, or takes too long.
        """
        deadline = time.monotonic() + START_SECONDS
        while not self._answered.wait(BEAT_SECONDS) and time.monotonic() < deadline:
            pass  # On Windows, Ctrl-C is only heard between waits.
        if not self._answer:
            raise KeyboardError("The process that guards the keys did not start. Try again.")
        return self._answer == READY

    def beat(self) -> bool:
        """Show the guard that the bot is alive, and replace it if it has died. Call this often.

        Returns:
            False after a silence so long that the guard may have released the keys.
        """
        if not self._reader.is_alive():
            self._restart()
        now = time.perf_counter()
        silence = BEAT_SECONDS if self._last_beat is None else now - self._last_beat
        if silence >= BEAT_SECONDS:
            self._last_beat = now
            self._timetable = [(due, control) for due, control in self._timetable if due > now]
            self._send()
        return silence < SILENCE_SECONDS

    def expect(self, held: Sequence[str], timetable: Sequence[Press] = ()) -> None:
        """Tell the guard what to do if it hears no more.

        Args:
            held: The controls that the bot holds now.
            timetable: The presses that the bot has planned, in order of time.
        """
        if held != self._held or not _alike(timetable, self._timetable):
            self._held, self._timetable = held, timetable
            if self._answered.is_set():  # Until the guard has started, nobody empties the pipe.
                self._send()

    def pressed(self) -> list[Press]:
        """What the guard has pressed since this was last asked."""
        return [self._pressed.popleft() for _ in range(len(self._pressed))]

    def _send(self) -> None:
        self._write(json.dumps((self._held, self._timetable)).encode())

    def _restart(self) -> None:
        self.close()
        self._restarts += 1
        if self._restarts > MOST_RESTARTS:
            raise KeyboardError(
                f"The process that guards the keys has died {self._restarts} times, last with "
                f"status {self._process.returncode}. Without it a key could stay down."
            )
        self._say("The process that guards the keys has died. Starting another.")
        self._start()

    def _write(self, message: bytes) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # `beat` replaces a guard that has died.
            self._process.stdin.write(message + b"\n")

    def close(self) -> None:
        """Dismiss the guard. The caller must release the keys first, as the guard will not."""
        self._write(GOODBYE)
        assert self._process.stdin is not None
        self._process.stdin.close()
        end_process(self._process, EXIT_SECONDS)


def _alike(first: Sequence[Press], second: Sequence[Press]) -> bool:
    """Whether two timetables have the same controls, at nearly the same times."""
    return len(first) == len(second) and all(
        control == other_control and abs(due - other_due) < DRIFT_SECONDS
        for (due, control), (other_due, other_control) in zip(first, second, strict=True)
    )
