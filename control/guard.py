"""The bot's end of the *guard*, a second process that is the only one to press keys in play.

`guard_process.py` is that process. The bot calls `Guard.hold` with the keys for now and for the
next second, `Guard.beat` to show that it is alive, and `Guard.news` to learn what the guard and the
person have done meanwhile. A thread reads the guard's messages, and keeps them until then.
"""

import contextlib
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence

from mspacbot.capture.live.windows import Window
from mspacbot.control import guard_process
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.control.keyboard import Keyboard, KeyboardError
from mspacbot.control.messages import (
    BEAT_SECONDS,
    Aim,
    Beat,
    Done,
    Entry,
    Failed,
    Goodbye,
    Held,
    Modifiers,
    Order,
    Ready,
    Stop,
    Stroke,
    Timetable,
    decode,
    encode,
)
from mspacbot.control.presets import format_keys

START_SECONDS = 60.0
"""The longest wait for the guard to start. It is generous, for a machine under heavy load."""
EXIT_SECONDS = 1
"""The longest wait for a dismissed guard to end by itself."""
MOST_RESTARTS = 3
"""A guard that dies more often than this is not replaced again, and play ends."""
PRESS_SECONDS = 0.003
"""The longest wait for the guard to change a key. That takes under a millisecond if the bot waits.
If it thought on, the guard could be left queueing for the same processor."""
DRIFT_SECONDS = 0.002
"""A timetable whose times have moved by less is not worth waking the guard for."""

News = Held | Stroke | Modifiers


class Guard:
    """Starts the guard, keeps it told that the bot is alive, and starts another if it dies."""

    def __init__(
        self,
        keys: Mapping[str, str],
        stop_key: str,
        on_stop: Callable[[], None],
        say: Callable[[str], None],
    ) -> None:
        """Start the guard, without waiting for it.

        Args:
            keys: The key for each control. With none, the guard only listens.
            stop_key: The key with which the user stops the bot.
            on_stop: This is called, on another thread, whenever the stop key is pressed.
            say: This is called with any sentence that the user should read.
        """
        self._keys = dict(keys)
        self._command = module_command(guard_process.__name__, format_keys(self._keys), stop_key)
        self._on_stop, self._say = on_stop, say
        self._restarts = 0
        self._start()

    def _start(self) -> None:
        self.held: tuple[str, ...] = ()
        """The controls that are held, as of the last call of `hold` or `news`."""
        self.changed_at = 0.0
        """When the guard last changed the keys for a `hold`, by `time.perf_counter`."""
        self._later: Sequence[Entry] = ()
        self._timetables_sent = 0
        self._presses_known = 0
        self._aim: Aim | None = None
        self._last_sent_at = 0.0
        self._news: deque[News] = deque([Modifiers(())])
        """`_listen` appends to this, and `news` empties it. A new guard knows of no modifier."""
        self._ready: Ready | None = None
        self._failure: Failed | None = None
        self._answered = threading.Event()
        self._done = threading.Event()
        self._process = subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **detached(),
        )
        self._reader = threading.Thread(target=self._listen, daemon=True)
        self._reader.start()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            for report in map(decode, lines):
                if isinstance(report, Stop):
                    self._on_stop()
                elif isinstance(report, Done):
                    self.changed_at = report.time
                    self._done.set()
                elif isinstance(report, Ready):
                    self._ready = report
                    self._answered.set()
                elif isinstance(report, Failed):
                    self._failure = report
                elif isinstance(report, News):
                    self._news.append(report)
        self._answered.set()  # A guard that has died without an answer is not waited for.

    def wait_until_ready(self) -> bool:
        """Wait for the guard to start. Returns whether it can hear the person's keys.

        Raises:
            KeyboardError: If it cannot send keys, dies first, or takes too long.
        """
        deadline = time.monotonic() + START_SECONDS
        while not self._answered.wait(BEAT_SECONDS) and time.monotonic() < deadline:
            pass  # On Windows, Ctrl-C is only heard between waits.
        if self._failure:
            raise KeyboardError(self._failure.message)
        if self._ready is None:
            raise KeyboardError("The process that guards the keys did not start. Try again.")
        return self._ready.can_hear

    def beat(self, window: Window) -> None:
        """Show the guard that the bot is alive, and replace it if it has died. Call this often.

        Args:
            window: The game's window. The guard presses keys only while that has the focus.

        Raises:
            KeyboardError: If keys can no longer be sent.
        """
        if not self._reader.is_alive():
            self._restart()
        if self._ready is None:
            return
        if (aim := Aim(window.id, window.pid)) != self._aim:
            self._aim = aim
            self._send(aim)
        elif time.perf_counter() - self._last_sent_at >= BEAT_SECONDS:
            self._send(Beat())

    def hold(self, controls: Sequence[str], later: Sequence[Entry] = ()) -> None:
        """Have these controls held, and no others.

        Args:
            controls: What to hold from now on. The guard declines if that could do harm, and
                `news` then tells so.
            later: What to hold after that, in order of time, if this is not called again by then.
        """
        keys_change = tuple(controls) != self.held
        if self._aim is None or (not keys_change and _alike(later, self._later)):
            return  # Before the guard has started, keys would only grow stale in its pipe.
        self.held, self._later = tuple(controls), later
        self._timetables_sent += 1
        self._done.clear()
        self._send(Timetable(self._timetables_sent, self._presses_known, self.held, later))
        if keys_change:
            self._done.wait(PRESS_SECONDS)

    def news(self) -> list[News]:
        """What has happened since this was last asked, in order.

        The next `hold` counts as made in the knowledge of it.
        """
        news = []
        while self._news:
            item = self._news.popleft()
            if isinstance(item, Held):
                if item.number < self._timetables_sent:
                    continue  # A newer timetable has already put that right.
                self.held, self._later = tuple(item.controls), ()
            elif isinstance(item, Stroke) and item.down:
                self._presses_known += 1
            news.append(item)
        return news

    def _restart(self) -> None:
        self.close()
        if self._failure:
            raise KeyboardError(self._failure.message)
        self._restarts += 1
        if self._restarts > MOST_RESTARTS:
            raise KeyboardError(
                f"The process that guards the keys has died {self._restarts} times, last with "
                f"status {self._process.returncode}. Without it no key can be pressed."
            )
        self._say("The process that guards the keys has died. Starting another.")
        self._start()

    def _send(self, order: Order) -> None:
        assert self._process.stdin is not None
        self._last_sent_at = time.perf_counter()
        with contextlib.suppress(OSError, ValueError):  # `beat` replaces a guard that has died.
            self._process.stdin.write(encode(order))
            self._process.stdin.flush()

    def close(self) -> None:
        """Dismiss the guard, which releases the keys. If it has been killed, that is done here."""
        self._send(Goodbye())
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        end_process(self._process, EXIT_SECONDS)
        if self._process.returncode and self._timetables_sent:
            self._timetables_sent = 0
            with contextlib.suppress(OSError), contextlib.closing(Keyboard(self._keys)) as keyboard:
                keyboard.release(self._keys)


def _alike(first: Sequence[Entry], second: Sequence[Entry]) -> bool:
    """Whether two timetables have the same controls, at nearly the same times."""
    return len(first) == len(second) and all(
        controls == other_controls and abs(due - other_due) < DRIFT_SECONDS
        for (due, controls), (other_due, other_controls) in zip(first, second, strict=True)
    )
