"""Read the scores, the spare lives, the fruit row, and the banner under the pen.

Each digit of a score is correlated with digits drawn in pen strokes, so that no font is needed
and a blurred digit still matches. Nothing else has to be read letter by letter. READY! is yellow
and GAME OVER is red, so it is enough to count the cells that hold a letter's worth of that colour.
The lives and the fruits are counted in the same way.

Places are in the pixels of the 224x288 screen. The thresholds were chosen by judgement.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import BRIGHTNESS, Codes
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, TILE
from .palette import HUE, Ink
from .shapes import SIZE, Point, distance_to

BANNER = np.s_[159:169, 71:153]
"""The pixels that READY! or GAME OVER may take."""
PLAYER_ONE = np.s_[111:121, 71:153]
"""The pixels that PLAYER ONE may take, at the start of a game. In a game for two, it or PLAYER TWO
also stands there over the first GAME OVER."""
_MOST_CYAN_WITHOUT_PLAYER_ONE = 20
"""Pixels. So few are noise, as the words have many more."""

# A score has six digits, each in a tile of its own. Its label, 1UP or 2UP, stands above it.
_SCORE_TOP, _SCORE_DIGITS = 8, 6
_FIRST_SCORE_COLUMN, _SECOND_SCORE_COLUMN = 1, 20
_LABEL_OFFSET, _LABEL_LETTERS = 2, 3
"""A label begins so many tiles right of its score's first, and is so many wide."""
_LEAST_DEVIATION = 30
"""A tile whose brightness has a lower standard deviation, in levels of 255, is blank."""
_LEAST_CORRELATION = 0.55
"""A tile that is less like every digit holds something else."""
_BLANK, _ILLEGIBLE = -1, -2

# The spare lives stand side by side from the left, and the fruits from the right.
_FIRST_LIFE_LEFT, _MOST_LIVES = 16, 5
_LEAST_YELLOW_IN_LIFE = 40
"""Pixels of a life's 16x16, which is a small picture of Ms. Pac-Man."""
_FIRST_FRUIT_LEFT, _FRUIT_TOP, _FRUIT_SIZE, _MOST_FRUITS = 194, BOTTOM + 2, 12, 7
_LEAST_LIT_IN_FRUIT = 20
"""Pixels of the 12x12 in the middle of a fruit's place, in any colour."""
_CORNER_LEFT, _CORNER_WIDTH, _MOST_LIT_IN_CORNER = 210, 6, 30
"""The arcade leaves this strip right of the fruits black. If it is lit, artwork covers the row."""

# The banner's words, by their columns of tiles.
_READY_COLUMNS = 11, 12, 13, 14, 15
_GAME_OVER_COLUMNS = 9, 10, 11, 12, 15, 16, 17, 18
_LETTER_TOP, _LETTER_HEIGHT = 161, 7
_LEAST_IN_LETTER, _MOST_IN_LETTER = 8, 54
"""Pixels of a cell's 56 that have the letter's colour."""
_ABOVE_LETTER, _BELOW_LETTER, _MOST_OUTSIDE_LETTER = 157, 169, 2
"""A sprite is taller than a letter, and so has more of its colour in these two pairs of rows."""
_LEAST_WHITE_IN_GHOST = 20
"""The red face of a flashing ghost is as small as a letter, but it lies on white."""
_LEAST_LETTERS = 4
"""A banner shows with so many letters, which allows for some that are hidden or blurred."""
_LEAST_LETTERS_TO_STAY = 2
"""GAME OVER stays with fewer letters than it needs to appear: in the demo, ghosts run over it."""

# Each digit as the strokes of a pen, by their corners in an 8x8 tile. Fonts differ most in the
# digits that are given twice.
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
    """Shape (8, 8): strokes drawn with a soft, broad pen, with a mean of 0 and a norm of 1."""
    distance = np.min([distance_to(points, widen=1.6) for points in strokes], axis=0)
    # The ink is full up to a quarter of a pixel from the stroke, and is gone at about one pixel.
    glyph = (1.3 - 1.2 * distance[:TILE, :TILE]).clip(0, 1)
    glyph -= glyph.mean()
    return glyph / np.linalg.norm(glyph)


GLYPHS = np.array([_glyph(strokes) for _, strokes in _STROKES])
GLYPH_DIGITS = np.array([digit for digit, _ in _STROKES])


class Banner(IntEnum):
    """The words under the pen."""

    NONE = 0
    READY = 1
    GAME_OVER = 2


class Header(NamedTuple):
    """What stands above the maze. Each pair has the first player's first."""

    scores: tuple[int | None, int | None]
    """None for one that is blank or cannot be read."""
    labels: tuple[float, float]
    """The mean brightness of the places of 1UP and 2UP, in levels of 255."""
    second_score_is_blank: bool


class _Reading(NamedTuple):
    """The text of one picture."""

    score: int
    """It is negative if it is blank or cannot be read, and so is the next."""
    second_score: int
    labels: tuple[float, float]
    spare_lives: int
    fruits: int
    ready_letters: int
    game_over_letters: int


class Text:
    """What is written around the maze in the last picture."""

    def __init__(self) -> None:
        self.score: int | None = None
        """The first player's, or None if it cannot be read."""
        self.header = Header(scores=(None, None), labels=(0.0, 0.0), second_score_is_blank=True)
        self.spare_lives = 0
        self.fruits = 0
        """How many stand in the fruit row. There is one for each level, up to seven."""
        self.banner = Banner.NONE

    def update(self, codes: Codes) -> None:
        """Read a picture, given its colour codes."""
        reading = _read(codes, HUE, BRIGHTNESS)
        self.score = reading.score if reading.score >= 0 else None
        self.header = Header(
            scores=(self.score, reading.second_score if reading.second_score >= 0 else None),
            labels=reading.labels,
            second_score_is_blank=reading.second_score == _BLANK,
        )
        self.spare_lives, self.fruits = reading.spare_lives, reading.fruits
        needed = _LEAST_LETTERS_TO_STAY if self.banner is Banner.GAME_OVER else _LEAST_LETTERS
        if reading.game_over_letters >= needed:
            self.banner = Banner.GAME_OVER
        elif reading.ready_letters >= _LEAST_LETTERS:
            self.banner = Banner.READY
        else:
            self.banner = Banner.NONE


def shows_player_one(codes: Codes) -> bool:
    """Whether PLAYER ONE or PLAYER TWO stands above the pen, where Blinky will."""
    cyan = np.count_nonzero(HUE.take(codes[PLAYER_ONE]) == Ink.CYAN)
    return bool(cyan > _MOST_CYAN_WITHOUT_PLAYER_ONE)


@routine
def _read(codes: Codes, hue: Image, brightness: Image) -> _Reading:
    """Read a picture's colour codes, with the tables of each code's hue and brightness."""
    ready_letters = game_over_letters = 0
    for column in _READY_COLUMNS:
        if _has_letter(codes, hue, Ink.YELLOW.value, column):
            ready_letters += 1
    for column in _GAME_OVER_COLUMNS:
        if _has_letter(codes, hue, Ink.RED.value, column):
            game_over_letters += 1
    return _Reading(
        score=_read_score(codes, brightness, _FIRST_SCORE_COLUMN),
        second_score=_read_second_score(codes, brightness),
        labels=(
            _label_brightness(codes, brightness, _FIRST_SCORE_COLUMN),
            _label_brightness(codes, brightness, _SECOND_SCORE_COLUMN),
        ),
        spare_lives=_count_lives(codes, hue),
        fruits=_count_fruits(codes, hue),
        ready_letters=ready_letters,
        game_over_letters=game_over_letters,
    )


@routine
def _label_brightness(codes: Codes, brightness: Image, score_column: int) -> float:
    """The mean brightness of the label over the score that begins in a column of tiles."""
    left, width = (score_column + _LABEL_OFFSET) * TILE, _LABEL_LETTERS * TILE
    total = 0.0
    for y in range(TILE):
        for x in range(left, left + width):
            total += brightness[codes[y, x]]
    return total / (TILE * width)


@routine
def _read_second_score(codes: Codes, brightness: Image) -> int:
    """As `_read_score`, but stricter, because emulators write their frame rate in this corner.

    Every score has at least two digits, of which the last is 0.
    """
    score = _read_score(codes, brightness, _SECOND_SCORE_COLUMN)
    if score < 0:
        return score
    tens = _read_digit(codes, brightness, (_SECOND_SCORE_COLUMN + _SCORE_DIGITS - 2) * TILE)
    return score if score % 10 == 0 and tens != _BLANK else _ILLEGIBLE


@routine
def _read_score(codes: Codes, brightness: Image, first_column: int) -> int:
    """A score, or `_BLANK` or `_ILLEGIBLE`. Blanks may stand only before its first digit."""
    score = _BLANK
    for column in range(first_column, first_column + _SCORE_DIGITS):
        digit = _read_digit(codes, brightness, column * TILE)
        if digit == _ILLEGIBLE or (digit == _BLANK and score != _BLANK):
            return _ILLEGIBLE
        score = digit if score == _BLANK else score * 10 + digit
    return score


@routine
def _read_digit(codes: Codes, brightness: Image, left: int) -> int:
    """The digit in the score's tile that begins at x = `left`, or `_BLANK` or `_ILLEGIBLE`."""
    total = squares = 0.0
    for y in range(TILE):
        for x in range(TILE):
            level = float(brightness[codes[_SCORE_TOP + y, left + x]])
            total += level
            squares += level * level
    # This is the norm of the tile less its mean, which is 8 times the standard deviation.
    norm = np.sqrt(max(squares - total * total / (TILE * TILE), 0.0))
    if norm < TILE * _LEAST_DEVIATION:
        return _BLANK

    digit, best_match = _ILLEGIBLE, _LEAST_CORRELATION * norm
    for glyph in range(len(GLYPH_DIGITS)):
        match = 0.0
        for y in range(TILE):
            for x in range(TILE):
                match += GLYPHS[glyph, y, x] * brightness[codes[_SCORE_TOP + y, left + x]]
        if match > best_match:
            digit, best_match = GLYPH_DIGITS[glyph], match
    return digit


@routine
def _count_lives(codes: Codes, hue: Image) -> int:
    for life in range(_MOST_LIVES):
        left = _FIRST_LIFE_LEFT + SIZE * life
        yellow = _count_ink(codes, hue, Ink.YELLOW.value, left, BOTTOM, SIZE, SIZE)
        if yellow < _LEAST_YELLOW_IN_LIFE:
            return life
    return _MOST_LIVES


@routine
def _count_fruits(codes: Codes, hue: Image) -> int:
    if _count_lit_in_fruit_row(codes, hue, _CORNER_LEFT, _CORNER_WIDTH) > _MOST_LIT_IN_CORNER:
        return 0
    for fruit in range(_MOST_FRUITS):
        left = _FIRST_FRUIT_LEFT - SIZE * fruit
        if _count_lit_in_fruit_row(codes, hue, left, _FRUIT_SIZE) < _LEAST_LIT_IN_FRUIT:
            return fruit
    return _MOST_FRUITS


@kernel
def _count_lit_in_fruit_row(codes: Codes, hue: Image, left: int, width: int) -> int:
    black = _count_ink(codes, hue, Ink.BLACK.value, left, _FRUIT_TOP, width, _FRUIT_SIZE)
    return width * _FRUIT_SIZE - black


@routine
def _has_letter(codes: Codes, hue: Image, ink: int, column: int) -> bool:
    """Whether the banner has a letter of some `Ink` in a column of tiles."""
    left = column * TILE
    above = _count_ink(codes, hue, ink, left, _ABOVE_LETTER, TILE, 2)
    below = _count_ink(codes, hue, ink, left, _BELOW_LETTER, TILE, 2)
    inked = _count_ink(codes, hue, ink, left, _LETTER_TOP, TILE, _LETTER_HEIGHT)
    if above + below > _MOST_OUTSIDE_LETTER or not _LEAST_IN_LETTER <= inked <= _MOST_IN_LETTER:
        return False
    white = _count_ink(codes, hue, Ink.WHITE.value, left, _LETTER_TOP, TILE, _LETTER_HEIGHT)
    return white < _LEAST_WHITE_IN_GHOST


@routine
def _count_ink(
    codes: Codes, hue: Image, ink: int, left: int, top: int, width: int, height: int
) -> int:
    """Count the pixels of a rectangle that have the hue of an ink.

    Args:
        codes: The picture's colour codes.
        hue: `palette.HUE`.
        ink: An `Ink`. Every dark pixel counts as black.
        left, top, width, height: The rectangle, which must lie on the screen.
    """
    count = 0
    for y in range(top, top + height):
        for x in range(left, left + width):
            if hue[codes[y, x]] == ink:
                count += 1
    return count
