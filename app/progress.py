"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress


@contextmanager
def progress_bar(what: str, total: int, done: int = 0) -> Iterator[Callable[[str | None], None]]:
    """Yields a function to call when an item is done, with a line of plain text about it."""
    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, refresh_per_second=2, disable=not console.is_terminal)
    task = bar.add_task(what, total=total, completed=done)

    def advance(line: str | None) -> None:
        bar.advance(task)
        if line:
            console.print(f"[{bar.tasks[0].completed:.0f}/{total}] {line}")

    with bar:
        yield advance
