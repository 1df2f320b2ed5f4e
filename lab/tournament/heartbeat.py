"""A worker's signs of life while it plays a game."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from numba.core import event

from mspacbot.lab.tournament.match import Position
from mspacbot.lab.tournament.tally import Records

BEAT_SECONDS = 0.25


class _Compiling(event.Listener):
    depth = 0

    def on_start(self, event: event.Event) -> None:
        self.depth += 1

    def on_end(self, event: event.Event) -> None:
        self.depth -= 1


@contextmanager
def heartbeat(tallies: Records, out: TextIO) -> Iterator[None]:
    """Write the game's `Position` at once, and then whenever it has moved on or numba is busy."""
    compiling, ended = _Compiling(), threading.Event()

    def position() -> Position:
        frames, level, score = (int(tallies[name][0]) for name in ("frames", "level", "score"))
        return Position(frames, level, score, compiling.depth > 0)

    def beat(last: Position) -> None:
        while not ended.wait(BEAT_SECONDS):
            if (now := position()) != last or now.compiling:
                print(json.dumps(last := now), file=out, flush=True)

    print(json.dumps(first := position()), file=out, flush=True)
    thread = threading.Thread(target=beat, args=(first,), daemon=True)
    thread.start()
    try:
        with event.install_listener("numba:compiler_lock", compiling):
            yield
    finally:
        ended.set()
        thread.join()
