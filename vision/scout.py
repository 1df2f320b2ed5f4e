"""Slow looks at a picture on another thread, so that no frame of live play waits for one.

Finding the game in a large picture takes as long as several frames. With a clock to keep, vision
sends a `Scout` to do that, and reads on. The report comes some pictures later, and says only where
to look. When that is depends on the machine, so without a clock no scout is ever sent.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

_Report = TypeVar("_Report")


class Scout(Generic[_Report]):
    """Runs one errand at a time. Its thread starts with the first, and ends with this object."""

    def __init__(self) -> None:
        self._thread: ThreadPoolExecutor | None = None
        self._errand: Future[_Report] | None = None

    @property
    def is_out(self) -> bool:
        """Whether it has an errand whose report has not been taken."""
        return self._errand is not None

    @property
    def is_back(self) -> bool:
        """Whether a report is ready to be taken."""
        return self._errand is not None and self._errand.done()

    def send(self, errand: Callable[[], _Report]) -> None:
        """Start an errand in place of any other. It must change nothing that its sender uses."""
        self.recall()
        self._thread = self._thread or ThreadPoolExecutor(1, "scout")
        self._errand = self._thread.submit(errand)

    def take_report(self) -> _Report:
        """What the errand returned, or raise what it raised. It waits unless `is_back`."""
        assert self._errand is not None
        errand, self._errand = self._errand, None
        return errand.result()

    def recall(self) -> None:
        """Do without the report of any errand that is under way."""
        if self._errand is not None:
            self._errand.cancel()
            self._errand = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A thread cannot be copied or pickled, so the copy is a scout with no errand."""
        return Scout, ()
