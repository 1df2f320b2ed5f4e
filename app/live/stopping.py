"""The ways in which a user ends a run, all of which leave time for the summary."""

import contextlib
import signal
from collections.abc import Iterator
from types import FrameType

SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


class Stop:
    """Why the run should end, once it should."""

    def __init__(self) -> None:
        self.reason: str | None = None
        self.polled = False
        """Whether a loop is looking at `reason`. Until one is, a signal interrupts."""

    def request(self, reason: str) -> None:
        self.reason = self.reason or reason

    def _on_signal(self, number: int, _: FrameType | None) -> None:
        insistent = number == signal.SIGINT and self.reason is not None
        self.request("Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name)
        if insistent or not self.polled:
            raise KeyboardInterrupt

    @contextlib.contextmanager
    def on_signals(self) -> Iterator[None]:
        """Turn signals into requests. What one interrupts ends here, without a traceback."""
        with contextlib.ExitStack() as restore:
            for name in SIGNALS:
                number = getattr(signal, name, None)
                if number is None or (name, signal.getsignal(number)) == ("SIGHUP", signal.SIG_IGN):
                    continue  # Not on this platform, or under nohup.
                restore.callback(signal.signal, number, signal.signal(number, self._on_signal))
            with contextlib.suppress(KeyboardInterrupt):
                yield
