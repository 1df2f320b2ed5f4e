"""Telling the arcade Ms. Pac-Man from the games that look like it."""

from functools import cache

import numpy as np

from mspacbot.model.arcade.mazes import COLUMNS, FIRST_ROW, ROWS
from mspacbot.vision.colours import Codes
from mspacbot.vision.finding import Walls
from mspacbot.vision.pictures import Floats, Image

from .layout import BOTTOM, walls_of
from .palette import HUE, Ink
from .text import Banner, Text

# The left half of Pac-Man's maze, row by row: the stretches of columns that are corridor.
_PAC_MAN_ROWS = (
    (1, [(1, 12)]),
    (3, [(1, 1), (6, 6), (12, 12)]),
    (1, [(1, 13)]),
    (2, [(1, 1), (6, 6), (9, 9)]),
    (1, [(1, 6), (9, 12)]),
    (2, [(6, 6), (12, 12)]),
    (1, [(6, 6), (9, 13)]),
    (2, [(6, 6), (9, 9)]),
    (1, [(0, 9)]),
    (2, [(6, 6), (9, 9)]),
    (1, [(6, 6), (9, 13)]),
    (2, [(6, 6), (9, 9)]),
    (1, [(1, 12)]),
    (2, [(1, 1), (6, 6), (12, 12)]),
    (1, [(1, 3), (6, 13)]),
    (2, [(3, 3), (6, 6), (9, 9)]),
    (1, [(1, 6), (9, 12)]),
    (2, [(1, 1), (12, 12)]),
    (1, [(1, 13)]),
)


@cache
def pac_man_walls() -> Walls:
    corridor, row = np.zeros((ROWS, COLUMNS), bool), FIRST_ROW + 1
    for rows, stretches in _PAC_MAN_ROWS:
        for first, last in stretches:
            corridor[row : row + rows, first : last + 1] = True
        row += rows
    return walls_of(corridor | corridor[:, ::-1])


def is_atari(picture: Image) -> bool:
    from mspacbot.vision.atari.finder import find_maze

    return find_maze(picture) is not None


def _has_white_lettering(hues: Image) -> bool:
    """As against nothing, or a bezel's artwork."""
    white, lit = np.count_nonzero(hues == Ink.WHITE), np.count_nonzero(hues)
    return bool(white >= 10 and white > 0.7 * lit and lit < 0.45 * hues.size)


def is_remake(codes: Codes, text: Text, cut_off: Floats) -> bool:
    """Whether what stands above and below a maze is not what the arcade writes there.

    `cut_off` is how much of the screen the picture lacks, at the left, top, right and bottom.
    """
    hues = HUE.take(codes)
    footer = hues[BOTTOM + 2 : -1]
    if _has_white_lettering(footer[:, 1:14]) or _has_white_lettering(footer[:, -14:-1]):
        return True
    if text.score is not None:
        return False
    no_score = not hues[8:16, 40:56].any() or _has_white_lettering(hues[18:22, 8:-8])
    no_fruit = not text.fruits and text.banner is not Banner.GAME_OVER
    return bool((no_score and cut_off[1] <= 8) or (no_fruit and cut_off[3] <= 4))
