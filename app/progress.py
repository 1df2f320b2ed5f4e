"""Progress bars on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn


def _console() -> Console:
    return Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


@contextmanager
def share_bar(what: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share done. Without a terminal, it says `what` once."""
    console = _console()
    if not console.is_terminal:
        console.print(f"{what}.")
    columns = (*Progress.get_default_columns()[:-1], TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(what, total=1)
        yield lambda share: bar.update(task, completed=share)


@contextmanager
def progress_bar(what: str, total: int, done: int = 0) -> Iterator[Callable[[str | None], None]]:
    """Yields a function to call when an item is done, with a line of plain text about it."""
    console = _console()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, refresh_per_second=2, disable=not console.is_terminal)
    task = bar.add_task(what, total=total, completed=done)

    def advance(line: str | None) -> None:
        bar.advance(task)
        if line:
            console.print(f"[{bar.tasks[0].completed:.0f}/{total}] {line}")

    with bar:
        yield advance
