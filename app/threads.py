"""Counting the cores, and sharing a batch of games among a thread for each."""

import os
from itertools import pairwise

import numpy as np


def parts_for_threads(games: int, asked_for: int, worthwhile: int) -> list[slice]:
    """Cut a batch into an equal part for each thread. There is at least one, and none is empty.

    Args:
        games: The number of games in the batch.
        asked_for: The user's number of threads, or 0 to leave the choice to this function.
        worthwhile: The most threads that the work can keep busy.
    """
    threads = asked_for or min(usable_cores(), worthwhile)
    parts = min(max(threads, 1), games)
    edges = np.linspace(0, games, parts + 1).astype(int).tolist()
    return [slice(start, stop) for start, stop in pairwise(edges)]


def usable_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
