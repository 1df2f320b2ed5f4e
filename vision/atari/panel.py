"""The panel below the maze: spare lives, the level's fruit, and the score or the copyright."""

import numpy as np
from numpy.typing import NDArray

from .palette import LUMA
from .shapes import CLEAR, HIGH, SOLID, WIDE

_AREA = np.s_[173:202, 8:136]
_LIVES, _FRUIT, _SCORE = np.s_[:HIGH, 4:52], np.s_[:HIGH, 118:126], np.s_[14:21, 47:95]
_NOTICE = np.s_[24:, 44:95]
"""Below the score, where an emulator's notice shows if it reaches that far."""
_DIGITS = 6
_LEAST_INK = 40
_BLEND_MISFIT = 2.5  # pixels: two scores show at once, as one frame fades into the next
_PLAIN = 0.5  # of the next best digit's misfit, below which it is no blend of the two
_FRUIT_MISFIT, _ZERO_MISFIT = 16, 11  # pixels: more than blur accounts for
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
    brightest = max(float(brightness.max()), 2 * _LEAST_INK)
    return np.clip(2.5 * brightness / brightest - 0.6, 0, 1)


class Panel:
    """What the panel says in the last picture."""

    def __init__(self) -> None:
        self.score: int | None = None
        self.copyright = False
        """It stands in place of the score until a game is started."""
        self.spare_lives = 0
        self.fruit: int | None = None
        self.fruit_shape = np.zeros((HIGH, WIDE), np.int8)
        self.genuine = False
        """Whether it has ever been laid out as the cartridge's is."""
        self.blank = True
        self._pixels = b""
        self._illegible = False

    def update(self, canvas: NDArray[np.uint8]) -> None:
        area = canvas[_AREA]
        if (pixels := area.tobytes()) == self._pixels and not self._illegible:
            return
        self._pixels = pixels
        brightness = area.astype(np.float32) @ LUMA
        lives = brightness[_LIVES].reshape(HIGH, 3, -1)[:, :, :WIDE].mean(axis=(0, 2))
        self.spare_lives = int(np.count_nonzero(lives > _LEAST_INK))
        self.blank = bool(np.ptp(brightness[_SCORE]) < _LEAST_INK)
        covered = brightness[_NOTICE].max() > brightness[_SCORE].min() + _LEAST_INK / 2
        halves = _ink(brightness[_SCORE]).reshape(-1, _DIGITS, 2, 4).sum(axis=3)
        has_fruit = self._read_fruit(_ink(brightness[_FRUIT]))
        has_score = self._read_score(halves, covered)
        self.genuine |= has_fruit and (has_score or (covered and not self.blank))

    def _read_fruit(self, ink: NDArray[np.float32]) -> bool:
        """Returns whether it looks as it should."""
        misfits = np.abs(_FRUIT_INK - ink.sum(axis=1)).sum(axis=1)
        self.fruit = int(misfits.argmin()) if ink.any() else None
        self.fruit_shape = np.where(ink > 0.5, SOLID, CLEAR).astype(np.int8)
        return bool(misfits.min() < _FRUIT_MISFIT)

    def _read_score(self, halves: NDArray[np.float32], covered: bool) -> bool:
        """`halves` is the ink by line, digit and half. Returns whether it looks as it should."""
        cells = halves.transpose(1, 2, 0).reshape(_DIGITS, -1)
        misfits = np.abs(cells[:, None] - _DIGIT_INK).sum(axis=2)
        zero = misfits[-1, 0]  # every score ends in one, so this is how much the picture blurs
        misfits = misfits[cells.sum(axis=1) > 6]
        least, second = np.sort(misfits, axis=1)[:, :2].T
        lettered = len(least) >= _DIGITS - 1 and least.mean() > _COPYRIGHT_MISFIT * len(halves)
        if not covered:
            self.copyright = bool(lettered)
        blur = min(zero, _BLEND_MISFIT) if covered else zero
        plain = (least < _PLAIN * second) & (least < _ZERO_MISFIT) & (not covered)
        fits = (least < blur + _BLEND_MISFIT) | plain
        legible = not lettered and zero < _ZERO_MISFIT and fits.all()
        if legible:
            self.score, self.copyright = int("".join(map(str, misfits.argmin(axis=1)))), False
        elif self._illegible or self.copyright:  # the last reading stands for one picture
            self.score = None
        self._illegible = not legible
        return bool(zero < _ZERO_MISFIT or self.copyright)
