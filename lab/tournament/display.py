"""Progress on standard error: a bar for the whole run, and a line for each game in play.

On a terminal the lines are redrawn in place. In a log they are printed, and only for games that
last long. Positions arrive from other threads, so what is known of the games is under a lock.
"""

import threading
import time
from collections.abc import Iterator, Sequence
from typing import Self

from rich.console import Group
from rich.live import Live
from rich.progress import MofNCompleteColumn, Progress
from rich.text import Text

from mspacbot.lab.tournament.match import Match, Position, Result
from mspacbot.lab.tournament.runners import Runner
from mspacbot.progress import error_console
from mspacbot.terminal import printable

# These three were chosen by judgement, to keep a log short and a terminal from overflowing.
FIRST_LINE_SECONDS = 10.0
"""Without a terminal, a game's line is first printed at this age, and then each time it doubles."""
LONGEST_GAP_SECONDS = 60.0
"""Without a terminal, a game's lines are never farther apart than this."""
MOST_LINES = 16
"""A terminal shows no more games than this at once."""


class Display:
    """Shows progress for as long as it is entered as a context."""

    def __init__(self, what: str, total: int, done: int = 0) -> None:
        """The bar counts `total` items called `what`, of which `done` are finished already."""
        self._console = error_console()
        self._bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn())
        self._task, self._total = self._bar.add_task(what, total=total, completed=done), total
        self._lock = threading.Lock()
        # The key of a game is its `Match.to_json()`.
        self._lines: dict[str, str] = {}
        self._began: dict[str, float] = {}  # When each game was first heard of.
        self._due: dict[str, float] = {}  # The age in seconds at which its line is next printed.
        self._ended: set[str] = set()  # From a cluster, a position can come after the result.
        self._live = Live(console=self._console, refresh_per_second=2, get_renderable=self._render)

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._lines.clear()
        self._live.stop()

    def show_game(self, match: Match, position: Position) -> None:
        """Note how far a game has got. Any thread may call this."""
        key, now = match.to_json(), time.monotonic()
        with self._lock:
            if key in self._ended:
                return
            line = printable(f"{match.planner}, seed {match.seed}: at {position}")
            self._lines[key] = line
            age = now - self._began.setdefault(key, now)
            if self._console.is_terminal or age < self._due.get(key, FIRST_LINE_SECONDS):
                return
            self._due[key] = age + min(age, LONGEST_GAP_SECONDS)
        self._console.print(line)

    def following(self, run: Runner) -> Runner:
        """Wrap a runner, so that each game's line is taken away as the game ends."""

        def run_and_follow(matches: Sequence[Match]) -> Iterator[Result]:
            self._ended.clear()
            for result in run(matches):
                key = result.match.to_json()
                with self._lock:
                    self._ended.add(key)
                    self._lines.pop(key, None)
                    self._began.pop(key, None)
                yield result

        return run_and_follow

    def advance(self, line: str | None) -> None:
        """Count an item as done. `line` is plain text to print about it, if any."""
        self._bar.advance(self._task)
        if line:
            self._console.print(
                f"[{self._bar.tasks[0].completed:.0f}/{self._total}] {printable(line)}"
            )

    def _render(self) -> Group:
        with self._lock:
            return Group(*map(Text, list(self._lines.values())[:MOST_LINES]), self._bar)
