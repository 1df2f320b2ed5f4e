"""Which pills are left."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import PILLS
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Pac

from . import layout
from .palette import Look

_AFTERGLOW = 3  # frames for which a sprite may linger
_TOUCH = 13  # pixels from which she eats a power pill
_UNDER_SPRITES = 4  # pills, as a life begins
_DARK_TURN = 8  # frames
_DARK, _HIDDEN, _LIT = range(3)


@kernel
def _luma(canvas: NDArray[np.uint8], x: int, y: int) -> int:
    return canvas[y, x, 0] + 5 * np.int64(canvas[y, x, 1]) + 2 * np.int64(canvas[y, x, 2])


@routine
def _look(
    canvas: NDArray[np.uint8],
    pills: NDArray[np.int64],
    sprites: Any,
    threshold: int,
    frames: int,
    hidden: NDArray[np.int64],
    sights: NDArray[np.int8],
    matrix: NDArray[np.int8],
) -> None:
    """Fill in how each pill shows, and go by that for all but the power pills."""
    for pill in range(len(pills)):
        row, column, kind = pills[pill, 0], pills[pill, 1], pills[pill, 2]
        x, y = pills[pill, 3], pills[pill, 4]
        line = y - 1 if kind > 0 else y - 3  # the upper of the two that are looked at
        covered = False
        for sprite in sprites:
            covered |= abs(sprite.x - x) <= 5 and abs(sprite.y - line - 1) <= 6
            covered |= abs(sprite.other_x - x) <= 5 and abs(sprite.other_y - line - 1) <= 6
        lit = 0
        for pixel in range(4):
            lit += _luma(canvas, x - (pixel & 1), line + (pixel >> 1))
        hidden[pill] = _AFTERGLOW if covered else max(hidden[pill] - frames, 0)
        sights[pill] = _HIDDEN if hidden[pill] else _LIT if lit > 4 * threshold else _DARK
        if kind > 0 and not hidden[pill]:
            matrix[row, column] = sights[pill] == _LIT


class _PowerPill:
    def __init__(self, index: int, pill: list[int]) -> None:
        row, column, _, self.x, self.y = pill
        self.index, self.cell, self.left = index, (row, column), column == 0
        self.untouched = False
        """It has been seen since she was last near it, so it is there however dark it is."""
        self.dark = 0  # frames, in pictures that cannot all have missed its turn

    def distance(self, pac: Pac) -> int:
        return abs(pac.x - self.x) + abs(pac.y - self.y)


class Pills:
    """A pill under a sprite stays as it was last seen, unless she is right on it.

    The power pills on the left and those on the right are drawn by turns, so pictures that come
    every 16th frame never show one side's. Being dark is no sign unless it is that side's turn.
    """

    def __init__(self, maze: int) -> None:
        self.maze = maze
        self.matrix = PILLS[maze - 1].copy()
        pills = layout.pills(maze).tolist()
        self._hidden, self._sights = np.zeros(len(pills), np.int64), np.zeros(len(pills), np.int8)
        self._cells = {(x, y): (row, column) for row, column, _, x, y in pills}
        self._power = [_PowerPill(index, pill) for index, pill in enumerate(pills) if pill[2] < 0]

    def start_life(self) -> None:
        """A maze that has been filled again has its power pills too, whichever side is dark."""
        full = PILLS[self.maze - 1]
        if np.count_nonzero(self.matrix[full > 0]) >= np.count_nonzero(full > 0) - _UNDER_SPRITES:
            self.matrix[:] = full

    def eat_power_pill(self, pac: Pac, frames: int) -> None:
        """The score says that she has eaten one, within so many frames."""
        pill = min(self._power, key=lambda pill: pill.distance(pac))
        if pill.distance(pac) <= _TOUCH + 2 * frames:
            self.matrix[pill.cell], pill.untouched = 0, False

    def update(
        self, canvas: NDArray[np.uint8], look: Look, sprites: Any, pac: Pac | None, frames: int
    ) -> None:
        floor, wall = (b + 5 * g + 2 * r for b, g, r in (look.floor, look.wall))
        threshold = floor + (wall - floor) * 2 // 5
        pills = layout.pills(self.maze)
        _look(canvas, pills, sprites, threshold, frames, self._hidden, self._sights, self.matrix)
        self._update_power_pills(pac, frames)
        if pac and pac.seen and (cell := self._cells.get((pac.x, pac.y))):
            self.matrix[cell] = 0

    def _update_power_pills(self, pac: Pac | None, frames: int) -> None:
        sights = [(pill, self._sights[pill.index]) for pill in self._power]
        for pill, sight in sights:
            near = not pac or pill.distance(pac) <= _TOUCH + frames * (1 if pac.seen else 4)
            pill.untouched = not near and (pill.untouched or sight == _LIT)
        turns = {pill.left for pill, sight in sights if sight == _LIT}
        turns = turns or {not p.left for p, sight in sights if sight == _DARK and p.untouched}
        for pill, sight in sights:
            counts = sight == _DARK and not turns and frames <= _DARK_TURN
            pill.dark = pill.dark + frames if counts else 0
            if sight == _LIT:
                self.matrix[pill.cell] = -1
            elif sight == _DARK and (turns == {pill.left} or pill.dark > 2 * _DARK_TURN):
                self.matrix[pill.cell], pill.untouched = 0, False
