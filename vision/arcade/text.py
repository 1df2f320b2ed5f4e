"""Read the score, the spare lives, the fruit row and the banner under the pen."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import BRIGHTNESS, Codes
from mspacbot.vision.pictures import LIT, Image

from .layout import BOTTOM, WIDTH
from .palette import HUE, Ink
from .shapes import Point, distance_to

BANNER = np.s_[159:169, 71:153]
"""The pixels that READY! or GAME OVER may take."""
PLAYER_ONE = np.s_[111:121, 71:153]

# The digits as pen strokes in an 8x8 cell. Fonts differ most in the ones given twice.
_STROKES: list[tuple[int, list[list[Point]]]] = [
    (0, [[(4, 1), (2, 2), (1.5, 4), (2.5, 6), (4, 7), (6, 6), (6.5, 4), (5.5, 2), (4, 1)]]),
    (0, [[(2.5, 1), (1.5, 2), (1.5, 6), (2.5, 7), (5.5, 7), (6.5, 6), (6.5, 2), (5.5, 1),
          (2.5, 1)]]),
    (1, [[(3.5, 2), (4.5, 1), (4.5, 7)], [(2.5, 7), (6.5, 7)]]),
    (1, [[(2.5, 2), (4, 1), (4, 7)], [(2, 7), (6, 7)]]),
    (2, [[(1.5, 2), (2.5, 1), (5.5, 1), (6.5, 2), (6, 3), (2, 6), (1.5, 7), (6.5, 7)]]),
    (3, [[(2.5, 1), (6.5, 1), (3.5, 4), (5.5, 4), (6.5, 5.5), (5.5, 7), (2.5, 7), (1.5, 6)]]),
    (3, [[(1.5, 2), (2.5, 1), (5.5, 1), (6.5, 2.5), (5.5, 4), (6.5, 5.5), (5.5, 7), (2.5, 7),
          (1.5, 6)], [(3.5, 4), (5.5, 4)]]),
    (4, [[(5.5, 7), (5.5, 1), (4.5, 1), (1.5, 4), (1.5, 5), (6.5, 5)]]),
    (5, [[(5.5, 1), (1.5, 1), (1.5, 3), (5.5, 3), (6.5, 4), (6.5, 6), (5.5, 7), (2.5, 7),
          (1.5, 6)]]),
    (6, [[(5.5, 1), (3.5, 1), (1.5, 3), (1.5, 6), (2.5, 7), (5.5, 7), (6.5, 5.5), (5.5, 4),
          (1.5, 4)]]),
    (7, [[(1.5, 2), (1.5, 1), (6.5, 1), (6.5, 2), (3.5, 5), (3.5, 7)]]),
    (8, [[(4, 4), (1.5, 2.5), (2.5, 1), (4.5, 1), (6, 2.5), (4, 4), (6.5, 5.5), (5.5, 7), (2.5, 7),
          (1, 5.5), (2.5, 4)]]),
    (8, [[(2.5, 4), (1.5, 2.5), (2.5, 1), (5.5, 1), (6.5, 2.5), (5.5, 4), (6.5, 5.5), (5.5, 7),
          (2.5, 7), (1.5, 5.5), (2.5, 4), (5.5, 4)]]),
    (9, [[(2.5, 7), (4.5, 7), (6.5, 5), (6.5, 2), (5.5, 1), (2.5, 1), (1.5, 2.5), (2.5, 4),
          (6.5, 4)]]),
]  # fmt: skip


def _glyph(strokes: list[list[Point]]) -> NDArray[np.float64]:
    """Strokes drawn with a soft broad pen, scaled for correlation."""
    distance = np.min([distance_to(points, widen=1.6) for points in strokes], axis=0)
    glyph = (1.3 - 1.2 * distance[:8, :8]).clip(0, 1)
    glyph -= glyph.mean()
    return glyph / np.linalg.norm(glyph)


_GLYPHS = np.array([_glyph(strokes) for _, strokes in _STROKES])
_VALUES = np.array([value for value, _ in _STROKES])
_BLANK, _ILLEGIBLE = -1, -2


class Banner(IntEnum):
    """The words under the pen."""

    NONE = 0
    READY = 1
    GAME_OVER = 2


@routine
def _digit(codes: Codes, brightness: Image, column: int) -> int:
    total = squares = 0.0
    for y in range(8):
        for x in range(8):
            level = float(brightness[codes[8 + y, column * 8 + x]])
            total, squares = total + level, squares + level * level
    spread = np.sqrt(max(squares - total * total / 64, 0.0))
    if spread < 8 * 30:
        return _BLANK
    value, best = _ILLEGIBLE, 0.55 * spread
    for glyph in range(len(_VALUES)):
        match = 0.0
        for y in range(8):
            for x in range(8):
                match += _GLYPHS[glyph, y, x] * brightness[codes[8 + y, column * 8 + x]]
        if match > best:
            value, best = _VALUES[glyph], match
    return value


@routine
def _score(codes: Codes, brightness: Image) -> int:
    score = -1
    for column in range(1, 7):
        digit = _digit(codes, brightness, column)
        if digit == _ILLEGIBLE or (digit == _BLANK and score >= 0):
            return -1
        if digit >= 0:
            score = max(score, 0) * 10 + digit
    return score


@kernel
def count_ink(codes: Codes, hue: Image, ink: int, box: tuple[int, int, int, int]) -> int:
    """How many pixels of a box (left, top, width, height) have an ink's hue."""
    left, top, width, height = box
    count = 0
    for y in range(top, top + height):
        for x in range(max(left, 0), min(left + width, WIDTH)):
            count += hue[codes[y, x]] == ink
    return count


@routine
def _letters(codes: Codes, hue: Image, ink: int, first: int, count: int) -> int:
    """How many of some cells of the banner hold a letter.

    A sprite is taller than one, and the red face of a flashing ghost lies on white.
    """
    letters = 0
    for x in range(first * 8, (first + count) * 8, 8):
        outside = count_ink(codes, hue, ink, (x, 157, 8, 2))
        outside += count_ink(codes, hue, ink, (x, 169, 8, 2))
        cell = x, 161, 8, 7
        if outside <= 2 and 8 <= count_ink(codes, hue, ink, cell) <= 54:
            letters += count_ink(codes, hue, Ink.WHITE.value, cell) < 20
    return letters


@routine
def _read(codes: Codes, hue: Image, brightness: Image) -> tuple[int, int, int, int, int]:
    lives = 0
    while lives < 5:
        if count_ink(codes, hue, Ink.YELLOW.value, (16 + 16 * lives, BOTTOM, 16, 16)) < 40:
            break
        lives += 1
    fruits = 0
    while fruits < 7:
        lit = 0
        for y in range(BOTTOM + 2, BOTTOM + 14):
            for x in range(194 - 16 * fruits, 206 - 16 * fruits):
                lit += brightness[codes[y, x]] >= LIT
        if lit < 20:
            break
        fruits += 1
    beside = 0
    for y in range(BOTTOM + 2, BOTTOM + 14):
        for x in range(210, 216):
            beside += brightness[codes[y, x]] >= LIT
    if beside > 30:  # artwork lies over the row
        fruits = 0
    red, yellow = Ink.RED.value, Ink.YELLOW.value
    game_over = _letters(codes, hue, red, 9, 4) + _letters(codes, hue, red, 15, 4)
    ready = _letters(codes, hue, yellow, 11, 5)
    return _score(codes, brightness), lives, fruits, ready, game_over


def names_player(codes: Codes) -> bool:
    """Whether PLAYER ONE stands above the pen, where Blinky will."""
    return bool(np.count_nonzero(HUE.take(codes[PLAYER_ONE]) == Ink.CYAN) > 20)


class Text:
    """What is written around the maze."""

    def __init__(self) -> None:
        self.score: int | None = None
        self.spare_lives = 0
        self.fruits = 0
        self.banner = Banner.NONE

    def update(self, codes: Codes) -> None:
        """Read a picture."""
        score, self.spare_lives, self.fruits, ready, game_over = _read(codes, HUE, BRIGHTNESS)
        self.score = score if score >= 0 else None
        # In the demo game, ghosts run over the words.
        if game_over >= (2 if self.banner is Banner.GAME_OVER else 4):
            self.banner = Banner.GAME_OVER
        else:
            self.banner = Banner.READY if ready >= 4 else Banner.NONE
