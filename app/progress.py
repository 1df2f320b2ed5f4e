"""A progress bar on standard error."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn


def error_console() -> Console:
    """Make a console on standard error that prints text as it is, without rich's markup."""
    return Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


@contextmanager
def share_bar(what: str) -> Iterator[Callable[[float], None]]:
    """Show a bar during a block, and yield a function that takes the share done, from 0 to 1.

    `what` labels the bar. Without a terminal there is no bar, and `what` is printed once.
    """
    console = error_console()
    if not console.is_terminal:
        console.print(f"{what}.")
    # The default columns end with the time that is left, and ours with the time that has passed.
    columns = (*Progress.get_default_columns()[:-1], TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(what, total=1)
        yield lambda share: bar.update(task, completed=share)


@contextmanager
def share_bar_if_slow(what: str, seconds: float) -> Iterator[Callable[[float], None]]:
    """As `share_bar`, for work that is usually quick.

    Nothing is shown until so many `seconds` after the first share was given.
    """
    due: float | None = None
    show: Callable[[float], None] | None = None

    def show_if_due(share: float) -> None:
        nonlocal due, show
        due = due or time.monotonic() + seconds
        if show is None and time.monotonic() >= due:
            show = stack.enter_context(share_bar(what))
        if show:
            show(share)

    with ExitStack() as stack:
        yield show_if_due
