"""Progress on standard error: a bar for the whole run, and a line for each game in play."""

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

LINE_SECONDS = 10.0
"""Without a terminal a game is shown after this long, then ever less often, down to `SELDOMEST`."""
SELDOMEST = 60.0
MOST_LINES = 16


class Display:
    def __init__(self, what: str, total: int, done: int = 0) -> None:
        self._console = error_console()
        self._bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn())
        self._task, self._total = self._bar.add_task(what, total=total, completed=done), total
        self._lock = threading.Lock()
        self._lines: dict[str, str] = {}  # by match
        self._began: dict[str, float] = {}
        self._due: dict[str, float] = {}
        self._ended: set[str] = set()  # from a cluster, a position can come after the result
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
        key, now = match.to_json(), time.monotonic()
        with self._lock:
            if key in self._ended:
                return
            line = self._lines[key] = printable(
                f"{match.planner}, seed {match.seed}: at {position}"
            )
            age = now - self._began.setdefault(key, now)
            if self._console.is_terminal or age < self._due.get(key, LINE_SECONDS):
                return
            self._due[key] = age + min(age, SELDOMEST)
        self._console.print(line)

    def following(self, run: Runner) -> Runner:
        """The same runner, which takes each game's line away as the game ends."""

        def run_and_follow(matches: Sequence[Match]) -> Iterator[Result]:
            self._ended.clear()
            for result in run(matches):
                with self._lock:
                    self._ended.add(key := result.match.to_json())
                    self._lines.pop(key, None)
                    self._began.pop(key, None)
                yield result

        return run_and_follow

    def advance(self, line: str | None) -> None:
        """An item is done. `line` is plain text about it."""
        self._bar.advance(self._task)
        if line:
            self._console.print(
                f"[{self._bar.tasks[0].completed:.0f}/{self._total}] {printable(line)}"
            )

    def _render(self) -> Group:
        with self._lock:
            return Group(*map(Text, list(self._lines.values())[:MOST_LINES]), self._bar)
