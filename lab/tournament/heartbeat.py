"""A worker's signs of life while it plays a game.

The pool takes a long silence for a hung planner. So a thread reports the game's position whenever
it has moved on, and also while numba is compiling, when a healthy game stands still for long.
This is not in `worker.py`, which must set its process up before numba is imported.
"""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from numba.core import event

from mspacbot.lab.tournament.match import Position
from mspacbot.lab.tournament.tally import Records

BEAT_SECONDS = 0.25
"""How often the game is looked at. It must be well below the shortest timeout, which is 1 s."""


class _Compiling(event.Listener):
    """Follows numba's compiler lock, which a thread may hold several times over."""

    depth = 0

    def on_start(self, event: event.Event) -> None:
        self.depth += 1

    def on_end(self, event: event.Event) -> None:
        self.depth -= 1


@contextmanager
def heartbeat(tallies: Records, out: TextIO) -> Iterator[None]:
    """Write the game's `Position` at once, and then whenever it has moved on or numba is busy.

    Args:
        tallies: The record in which the game loop keeps the score.
        out: Receives each position as a line of JSON. Nothing is written after the context ends.
    """
    compiling, ended = _Compiling(), threading.Event()

    def position() -> Position:
        frames, level, score = (int(tallies[name][0]) for name in ("frames", "level", "score"))
        return Position(frames=frames, level=level, score=score, compiling=compiling.depth > 0)

    def beat(last: Position) -> None:
        while not ended.wait(BEAT_SECONDS):
            now = position()
            if now != last or now.compiling:
                print(json.dumps(now), file=out, flush=True)
                last = now

    first = position()
    print(json.dumps(first), file=out, flush=True)
    thread = threading.Thread(target=beat, args=(first,), daemon=True)
    thread.start()
    try:
        with event.install_listener("numba:compiler_lock", compiling):
            yield
    finally:
        ended.set()
        thread.join()
