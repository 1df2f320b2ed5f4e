"""Doing slow work, such as writing to a pipe, on a thread that the loop never waits for."""

import queue
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class WorkerThread(Generic[Item]):
    """Does a job for each item that it is offered, in order, unless too many are waiting.

    Args:
        job: The function that the thread calls with each item. No item may be None.
        most_waiting: How many items may be queued, besides the one that is being worked on.
    """

    def __init__(self, job: Callable[[Item], None], most_waiting: int) -> None:
        self.error: BaseException | None = None
        """What the job raised, if it has failed. All later items are then dropped."""
        self._job = job
        self._items: queue.Queue[Item | None] = queue.Queue(most_waiting)
        """None in this queue tells the thread to end."""
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def offer(self, item: Item) -> bool:
        """Queue an item without waiting. Return False, and drop it, if the queue is full."""
        try:
            self._items.put_nowait(item)
        except queue.Full:
            return False
        return True

    def _run(self) -> None:
        while (item := self._items.get()) is not None:
            try:
                if self.error is None:
                    self._job(item)
            except BaseException as error:
                # The thread must go on emptying the queue, or `close` would wait for ever.
                self.error = error

    def close(self) -> None:
        """Wait until the items in the queue are done, and end the thread."""
        if self._thread.is_alive():
            self._items.put(None)
            self._thread.join()
