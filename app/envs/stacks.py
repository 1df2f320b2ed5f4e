"""Observations that are stacks of those of the last few steps, as `stack_num` asks."""

from typing import Any

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from .observers import Observer


class Stacks:
    """The recent observations of a batch of games.

    They are kept in a ring, so that a step makes one new observation for each game and moves none.
    All games step together, and so they share one place in the ring.
    """

    def __init__(self, observer: Observer, count: int, depth: int) -> None:
        """Make room for `depth` observations of each of `count` games."""
        self._observer = observer
        self.depth = depth
        single = observer.space()
        self._ring = np.zeros((depth, count, *single.shape), single.dtype)
        self._newest = 0

    def space(self) -> Box:
        """The Gymnasium space of one game's stack."""
        single = self._observer.space()
        low, high = (np.stack([bound] * self.depth) for bound in (single.low, single.high))
        return Box(low, high, dtype=single.dtype.type)

    def turn(self) -> None:
        """Begin a step, by making the oldest place in the ring the newest."""
        self._newest = (self._newest + 1) % self.depth

    def add(self, displays: NDArray[Any], part: slice) -> None:
        """Observe the `displays` of a part of the batch after a step. Each thread has a part."""
        self._observer.fill(self._ring[self._newest, part], displays)

    def pad(self, games: NDArray[np.int64]) -> None:
        """Fill the stacks of games that have begun an episode with their newest observation."""
        self._ring[:, games] = self._ring[self._newest, games]

    def replace(self, games: NDArray[np.int64], steps_ago: int, displays: NDArray[Any]) -> None:
        """Observe anew one step of some games, from a display for each or from one for all."""
        self._ring[self._newest - steps_ago, games] = self._observer.observe(displays)

    def copy_to(self, stacks: NDArray[Any], part: slice) -> None:
        """Write a part of the batch into `stacks`, of shape [games, depth, ...], oldest first."""
        by_game = self._ring[:, part].swapaxes(0, 1)
        oldest = self._newest + 1
        before_wrap = self.depth - oldest
        stacks[:, :before_wrap] = by_game[:, oldest:]
        stacks[:, before_wrap:] = by_game[:, :oldest]
