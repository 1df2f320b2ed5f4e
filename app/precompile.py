"""Fill the cache of compiled code in other processes, side by side.

Compiling also leaves some 300 MB behind in the process that did it, so the one that plays only
loads the result.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

from numba.core import event

from mspacbot.editions import Edition
from mspacbot.planner.protocol import Planner
from mspacbot.progress import share_bar
from mspacbot.rehearsal import PARTS, rehearse


class _NotCached(BaseException):
    """Not an `Exception`, so that nothing on the way out takes it for a failure of its own."""


class _Tripwire(event.Listener):
    def on_start(self, event: event.Event) -> None:
        raise _NotCached

    def on_end(self, event: event.Event) -> None:
        pass


@cache
def load_vision(edition: Edition) -> None:
    """For those who only look."""
    load_compiled(edition, parts=["vision"])


def load_compiled(
    edition: Edition,
    planner: str | None = None,
    new_planner: Callable[[], Planner | None] = lambda: None,
    parts: Sequence[str] = PARTS,
) -> None:
    """Whatever the children fail to leave in the cache is compiled here after all."""

    def loads(part: str) -> bool:
        with suppress(_NotCached), event.install_listener("numba:compile", _Tripwire()):
            rehearse(part, edition, new_planner)
            return True
        return False

    if missing := [part for part in parts if not loads(part)]:
        _compile(missing, edition.name, planner or "")
    for part in missing:
        rehearse(part, edition, new_planner)


def _compile(parts: list[str], edition: str, planner: str) -> None:
    children: list[subprocess.Popen[str]] = []
    shares = dict.fromkeys(parts, 0.0)
    path = os.pathsep.join(map(os.path.abspath, sys.path))  # so that a user's planner is found

    def run(part: str) -> None:
        with suppress(OSError):
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", "mspacbot.rehearsal", part, edition, planner],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": path},
                text=True,
                errors="replace",
            )
            children.append(child)
            with child:
                for line in child.stdout or ():
                    with suppress(ValueError):  # a user's planner may print too
                        note(part, float(line))
        note(part, 1.0)

    def note(part: str, share: float) -> None:
        shares[part] = max(shares[part], min(share, 1.0))
        show(sum(shares.values()) / len(shares))

    what = f"Compiling the {edition} {', '.join(parts)}, which happens once"
    with share_bar(what) as show, ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            list(pool.map(run, parts))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for child in children:
                child.kill()
