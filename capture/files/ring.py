"""Memory that the decoder fills with pictures and the reader empties, going round and round.

It spares the two copies that a pipe makes. It also lets the decoder run far ahead, so that a second
core has work while the reader is starting. A *place* counts the bytes that have gone round, and so
only ever grows. The decoder tells each piece's place through its pipe, once the piece is written.
The reader notes, at the memory's start, the place up to which it has no more use for them.
"""

import mmap
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

SIZE = 128 * 2**20
"""In bytes. It holds the changes of some 1,500 pictures of 720p, which is what the decoder gets
through while a replay starts. Memory is spent only on the part that has been written."""
_ALIGNMENT = 64
"""Each piece begins at a multiple of this, a cache line. The reader's note has the first."""


def new_memory() -> int | None:
    """The descriptor of memory for a `Ring`, or None if there is none to be had.

    Only Linux has shared memory that needs no name, and no room in a file system.
    """
    descriptor = None
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # A Python built for an old glibc lacks the call.
            descriptor = os.memfd_create("mspacbot-pictures")
            os.ftruncate(descriptor, _ALIGNMENT + SIZE)
            return descriptor
    if descriptor is not None:  # A limit on the size of files counts for this too.
        os.close(descriptor)
    return None


class Ring:
    """One process's view of that memory. The decoder calls `write`, and the reader the rest."""

    def __init__(self, descriptor: int) -> None:
        memory = memoryview(mmap.mmap(descriptor, 0))
        self._freed = memory[:8].cast("Q")
        self._bytes = memory[_ALIGNMENT:]
        self._next_place = 0

    def write(self, parts: Sequence[memoryview], wait: Callable[[], None]) -> int | None:
        """Store some bytes as one piece, calling `wait` until there is room for it.

        Returns its place, or None if it is too large ever to fit.
        """
        size, capacity = sum(map(len, parts)), len(self._bytes)
        if size > capacity // 4:  # A larger one might not fit beside the last, which may be in use.
            return None
        place = self._next_place
        if place % capacity + size > capacity:
            place += -place % capacity
        while place + size - self._freed[0] > capacity:
            wait()
        at = place % capacity
        for part in parts:
            self._bytes[at : at + len(part)] = part
            at += len(part)
        self._next_place = place + size + -size % _ALIGNMENT
        return place

    def read(self, place: int, size: int) -> memoryview:
        """A piece, which stays as it is until it is freed."""
        at = place % len(self._bytes)
        return self._bytes[at : at + size]

    def free(self, place: int) -> None:
        """Let the decoder write over all that is before the piece at this place."""
        self._freed[0] = place
