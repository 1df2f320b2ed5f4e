"""Ending a command on Ctrl-C or another signal, in a way that leaves time for its summary.

What a signal does depends on when it comes. While a command is starting, it raises
`KeyboardInterrupt` at once, as there is nothing to finish. Once a loop is running, it only sets
`Stop.reason`, and the loop ends after its present frame. A second Ctrl-C always interrupts.

An interrupt can get lost while libraries load or compile, and the program would then run on. The
two functions at the end of this file each repeat one kind of lost interrupt.

The command line imports this module before anything else, so it uses only the standard library.
"""

import _thread
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from types import FrameType
from typing import Any

SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
"""The signals that end a run. They are given by name, as no platform has them all."""
CTRL_C = "Ctrl-C"
"""The `Stop.reason` after SIGINT. After any other signal it is the signal's name."""
INTERRUPTED = 130
"""The exit code after Ctrl-C, as shells have it: 128 plus the number of the signal."""
_RETRY_SECONDS = 0.01
"""The wait before a lost interrupt is repeated, so that the code which lost it has returned."""


class Stop:
    """Why the run should end, once it should. Signals, threads and the loop itself may all ask."""

    def __init__(self) -> None:
        self.reason: str | None = None
        """The first reason that was given, or None while the run should go on."""
        self.polled = False
        """Set this once a loop is looking at `reason`. Until then, a signal interrupts."""
        self._has_interrupted = False

    def request(self, reason: str) -> None:
        """Ask the run to end. Only the first reason is kept."""
        self.reason = self.reason or reason

    def _on_signal(self, number: int, _: FrameType | None) -> None:
        is_ctrl_c = number == signal.SIGINT
        user_insists = is_ctrl_c and self.reason is not None
        self.request(CTRL_C if is_ctrl_c else signal.Signals(number).name)
        if user_insists or not self.polled:
            self._has_interrupted = True
            raise KeyboardInterrupt

    @contextlib.contextmanager
    def on_signals(self, names: Sequence[str] = SIGNALS) -> Iterator[None]:
        """Handle the signals of these names during a block, on the main thread.

        If one of them interrupts the block, the code after it runs, and there is no traceback.
        Blocks may be nested: the innermost `Stop` gets the signals.
        """
        _repeat_swallowed_interrupt()
        with contextlib.ExitStack() as restore:
            for name in names:
                number = getattr(signal, name, None)
                if number is None:
                    continue  # This platform has no such signal.
                if name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN:
                    continue  # The user ran it under nohup, so that it outlives the terminal.
                earlier_handler = signal.signal(number, self._on_signal)
                restore.callback(signal.signal, number, earlier_handler)
            restore.enter_context(_repeating_unraisable_interrupts())
            try:
                yield
            except KeyboardInterrupt:
                pass
            except Exception:
                # A library that is interrupted as it loads may raise an error of its own instead.
                if not self._has_interrupted:
                    raise


def _repeat_swallowed_interrupt() -> None:
    """Interrupt again if the outer `Stop` has already done so and the program went on.

    Libraries built with Cython, such as SciPy, swallow any exception at one point of their import.
    """
    # A `Stop` handles signals with one of its methods, whose `__self__` is that `Stop`.
    outer_stop = getattr(signal.getsignal(signal.SIGINT), "__self__", None)
    if isinstance(outer_stop, Stop) and outer_stop.reason is not None:
        raise KeyboardInterrupt


@contextlib.contextmanager
def _repeating_unraisable_interrupts() -> Iterator[None]:
    """During a block, repeat any interrupt that arrives in a finaliser or a callback from LLVM.

    Python cannot raise an exception from there, and hands it to `sys.unraisablehook`, which prints
    and drops it. Our hook starts a thread that interrupts the main one again a moment later.
    """
    usual_hook = sys.unraisablehook
    block_ended = threading.Event()

    def interrupt_soon() -> None:
        if not block_ended.wait(_RETRY_SECONDS):
            _thread.interrupt_main()

    def hook(unraisable: Any) -> None:
        if unraisable.exc_type is not KeyboardInterrupt:
            return usual_hook(unraisable)
        try:
            # An interrupt that arrives in this hook is dropped too, so the hook must not linger.
            # That rules out `Thread.start`, which waits until the thread is running.
            _thread.start_new_thread(interrupt_soon, ())
        except KeyboardInterrupt:
            hook(unraisable)  # On a busy machine an interrupt can still arrive here, so try again.

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
        block_ended.set()
