"""The ways in which a user ends a run, all of which leave time for the summary."""

import _thread
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from types import FrameType
from typing import Any

SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
CTRL_C = "Ctrl-C"
INTERRUPTED = 130
"""The exit code after Ctrl-C, as shells have it: 128 and the number of the signal."""
_RETRY_SECONDS = 0.01  # long enough for a finaliser or a callback to have returned


class Stop:
    """Why the run should end, once it should."""

    def __init__(self) -> None:
        self.reason: str | None = None
        self.polled = False
        """Whether a loop is looking at `reason`. Until one is, a signal interrupts."""
        self._has_interrupted = False

    def request(self, reason: str) -> None:
        self.reason = self.reason or reason

    def _on_signal(self, number: int, _: FrameType | None) -> None:
        insistent = number == signal.SIGINT and self.reason is not None
        self.request(CTRL_C if number == signal.SIGINT else signal.Signals(number).name)
        if insistent or not self.polled:
            self._has_interrupted = True
            raise KeyboardInterrupt

    @contextlib.contextmanager
    def on_signals(self, names: Sequence[str] = SIGNALS) -> Iterator[None]:
        """Turn signals into requests. What one interrupts ends here, without a traceback."""
        _repeat_swallowed_interrupt()
        with contextlib.ExitStack() as restore:
            for name in names:
                number = getattr(signal, name, None)
                if number is None or (name, signal.getsignal(number)) == ("SIGHUP", signal.SIG_IGN):
                    continue  # Not on this platform, or under nohup.
                restore.callback(signal.signal, number, signal.signal(number, self._on_signal))
            restore.enter_context(_repeating_lost_interrupts())
            try:
                yield
            except KeyboardInterrupt:
                pass
            except Exception:
                # A library that is interrupted as it loads may raise an error of its own instead.
                if not self._has_interrupted:
                    raise


def _repeat_swallowed_interrupt() -> None:
    """Interrupt again if the `Stop` in charge of Ctrl-C has done so and the program went on.

    Libraries built with Cython, such as SciPy, swallow any exception at one point of their import.
    """
    # A `Stop` handles signals with one of its methods, whose `__self__` is that `Stop`.
    in_charge = getattr(signal.getsignal(signal.SIGINT), "__self__", None)
    if isinstance(in_charge, Stop) and in_charge.reason is not None:
        raise KeyboardInterrupt


@contextlib.contextmanager
def _repeating_lost_interrupts() -> Iterator[None]:
    """Python prints and drops an exception in a finaliser, or in a callback from LLVM."""
    usual_hook = sys.unraisablehook
    ended = threading.Event()

    def interrupt_soon() -> None:
        if not ended.wait(_RETRY_SECONDS):
            _thread.interrupt_main()

    def hook(lost: Any) -> None:
        """An interrupt that arrives in here would be dropped too, so this waits for nothing."""
        if lost.exc_type is not KeyboardInterrupt:
            return usual_hook(lost)
        try:
            _thread.start_new_thread(interrupt_soon, ())  # `Thread.start` would wait for it.
        except KeyboardInterrupt:
            hook(lost)  # On a busy machine an interrupt can still arrive here, so try again.

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
        ended.set()
