"""The panel below the maze: spare lives, the level's fruit, and the score or the copyright."""

import numpy as np
from numpy.typing import NDArray

from .shapes import CLEAR, HIGH, SOLID, WIDE

_AREA = np.s_[173:194, 8:136]
_LIVES, _FRUIT, _SCORE = np.s_[:HIGH, 4:52], np.s_[:HIGH, 118:126], np.s_[14:21, 47:95]
_DIGITS = 6
_LEAST_INK = 40
_BLEND_MISFIT = 2.5  # pixels: two scores show at once, as one frame fades into the next
_COPYRIGHT_MISFIT = 1.1  # pixels a line


def _counts(lines: str) -> NDArray[np.float32]:
    return np.array([list(map(int, line)) for line in lines.split()], np.float32)


# Measured: the lit pixels in the left half of each line, then in the right half.
_DIGIT_INK = _counts("""
    22222221222221 12111131111113 32023242222003 40030042222222 22240002223222
    42240042002222 32242232002222 40011223221100 32232232222222 32230032223222
""")
_FRUIT_INK = _counts("2322356642 0045555432 4668877564 4644442244 2137776643 2124445554 1112344554")
"""Measured: the lit pixels in each line."""


def _ink(brightness: NDArray[np.float32]) -> NDArray[np.float32]:
    """From 0 to 1, with what blur has spread drawn back together."""
    return np.clip(2.5 * brightness / max(brightness.max(), 2 * _LEAST_INK) - 0.6, 0, 1)


class Panel:
    """What the panel says in the last picture."""

    def __init__(self) -> None:
        self.score: int | None = None
        self.copyright = False
        """It stands in place of the score until a game is started."""
        self.spare_lives = 0
        self.fruit: int | None = None
        self.fruit_shape = np.zeros((HIGH, WIDE), np.int8)
        self._pixels = b""

    def update(self, canvas: NDArray[np.uint8]) -> None:
        area = canvas[_AREA]
        if (pixels := area.tobytes()) == self._pixels:
            return
        self._pixels = pixels
        brightness = area.astype(np.float32) @ np.array([0.114, 0.587, 0.299], np.float32)
        lives = brightness[_LIVES].reshape(HIGH, 3, -1)[:, :, :WIDE].mean(axis=(0, 2))
        self.spare_lives = int(np.count_nonzero(lives > _LEAST_INK))
        self._read_fruit(_ink(brightness[_FRUIT]))
        self._read_score(_ink(brightness[_SCORE]).reshape(-1, _DIGITS, 2, 4).sum(axis=3))

    def _read_fruit(self, ink: NDArray[np.float32]) -> None:
        lines = ink.sum(axis=1)
        self.fruit = int(np.abs(_FRUIT_INK - lines).sum(axis=1).argmin()) if ink.any() else None
        self.fruit_shape = np.where(ink > 0.5, SOLID, CLEAR).astype(np.int8)

    def _read_score(self, halves: NDArray[np.float32]) -> None:
        """`halves` is the ink by line, digit and half."""
        cells = halves.transpose(1, 2, 0).reshape(_DIGITS, -1)
        cells = cells[cells.sum(axis=1) > 6]
        misfits = np.abs(cells[:, None] - _DIGIT_INK).sum(axis=2)
        worst = _COPYRIGHT_MISFIT * len(halves)
        self.copyright = len(cells) >= _DIGITS - 1 and misfits.min(axis=1).mean() > worst
        digits = "".join(map(str, misfits.argmin(axis=1)))
        if self.copyright or not digits:
            self.score = None
        elif (least := misfits.min(axis=1)).max() < least[-1] + _BLEND_MISFIT:  # the last is a 0
            self.score = int(digits)
