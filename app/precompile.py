"""Compile in another process.

Compiling leaves some 300 MB behind in the process that did it, so a child fills numba's cache and
the process that plays only loads it.
"""

import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from numba.core import event

_CHILD = "import sys, mspacbot; mspacbot.Bot(sys.argv[1])._rehearse()"


class _NotCached(BaseException):
    """Not an `Exception`, so that nothing on the way out takes it for a failure of its own."""


class _Tripwire(event.Listener):
    def on_start(self, event: event.Event) -> None:
        raise _NotCached

    def on_end(self, event: event.Event) -> None:
        pass


def load_compiled(rehearse: Callable[[], None], planner: str) -> None:
    """Run `rehearse`. Whatever the child fails to leave in the cache is compiled here after all."""
    with suppress(_NotCached), event.install_listener("numba:compile", _Tripwire()):
        return rehearse()
    with suppress(OSError):
        command = [sys.executable, "-c", _CHILD, planner]
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    rehearse()
