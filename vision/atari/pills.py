"""Which pills are left."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import PILLS
from mspacbot.model.jit import kernel, routine

from . import layout
from .palette import HER, Look

_AFTERGLOW = 3  # frames for which a sprite may linger
_TOUCH = 13  # pixels
_BLINK = 10  # frames: a power pill is dark for 8


@kernel
def _luma(canvas: NDArray[np.uint8], x: int, y: int) -> int:
    return canvas[y, x, 0] + 5 * np.int64(canvas[y, x, 1]) + 2 * np.int64(canvas[y, x, 2])


@routine
def _update(
    canvas: NDArray[np.uint8],
    pills: NDArray[np.int64],
    sprites: Any,
    threshold: int,
    frames: int,
    dark: NDArray[np.int64],
    hidden: NDArray[np.int64],
    matrix: NDArray[np.int8],
) -> None:
    for pill in range(len(pills)):
        row, column, kind = pills[pill, 0], pills[pill, 1], pills[pill, 2]
        x, y = pills[pill, 3], pills[pill, 4]
        line = y - 1 if kind > 0 else y - 3  # the upper of the two that are looked at
        covered = eaten = False
        for sprite in sprites:
            covered |= abs(sprite.x - x) <= 5 and abs(sprite.y - line - 1) <= 6
            eaten |= sprite.ink == HER and sprite.x == x and sprite.y == y
        lit = 0
        for pixel in range(4):
            lit += _luma(canvas, x - (pixel & 1), line + (pixel >> 1))
        hidden[pill] = _AFTERGLOW if covered else max(hidden[pill] - frames, 0)
        if eaten:
            dark[pill] = _BLINK
        elif hidden[pill]:
            dark[pill] *= dark[pill] >= _BLINK  # it may blink on unseen
        else:
            dark[pill] = 0 if lit > 4 * threshold else dark[pill] + (_BLINK if kind > 0 else frames)
        matrix[row, column] = kind if dark[pill] < _BLINK else 0


class Pills:
    """A pill under a sprite stays as it was last seen, unless she is right on it."""

    def __init__(self, maze: int) -> None:
        self.maze = maze
        self.matrix = PILLS[maze - 1].copy()
        self._dark, self._hidden = np.zeros((2, len(layout.pills(maze))), np.int64)  # in frames

    def eat_power_pill(self, x: int, y: int) -> None:
        """She eats one by touching it, so it would be long before its blinking told."""
        pills = layout.pills(self.maze)
        near = np.abs(pills[:, 3:] - (x, y)).max(axis=1) <= _TOUCH
        self._dark[near & (pills[:, 2] < 0)] = _BLINK

    def update(self, canvas: NDArray[np.uint8], look: Look, sprites: Any, frames: int) -> None:
        floor, wall = (b + 5 * g + 2 * r for b, g, r in (look.floor, look.wall))
        threshold = floor + (wall - floor) * 2 // 5
        pills = layout.pills(self.maze)
        _update(canvas, pills, sprites, threshold, frames, self._dark, self._hidden, self.matrix)
