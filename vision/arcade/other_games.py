"""Telling the arcade Ms. Pac-Man from the games that look like it."""

from functools import cache

import numpy as np

from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS, FIRST_ROW, PILLS, ROWS
from mspacbot.vision.colours import Codes
from mspacbot.vision.pictures import Floats, Image, is_large

from .finding import Walls
from .layout import BOTTOM, walls_of
from .palette import HUE, Ink, is_hollow, maze_colours, nearest_scheme
from .text import Banner, Text

_CONSOLE_SIZES = (256, 224), (256, 240), (256, 192), (320, 224), (160, 144), (240, 160)
_MOST_FRUITS = 2, 5  # in the row, by maze
_STRAY_PILLS = 8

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
    from mspacbot.vision.atari.search import search

    return any(search(picture, any_colour=not is_large(picture)))


def is_port(canvas: Image, maze: int, shape: tuple[int, ...]) -> bool:
    """Whether a maze that is cut off is more likely scrolled than cropped."""
    height, width = shape[:2]
    consoles = any(width % w == 0 and width * h == height * w for w, h in _CONSOLE_SIZES)
    wall, black = maze_colours(canvas, maze)
    return consoles or (not is_hollow(wall, black) and nearest_scheme(maze, wall, black)[1] < 0.93)


def _has_stray_pills(hues: Image, maze: int) -> bool:
    """In corridors that the arcade leaves bare."""
    y, x = (np.argwhere(CORRIDORS[maze - 1] & (PILLS[maze - 1] == 0)) * 8).T
    rim = [hues[y + dy, x + dx] for dx, dy in ((0, 3), (7, 3), (3, 0), (3, 7), (0, 0), (7, 7))]
    dots = hues[y + 3, x + 3].astype(bool) & hues[y + 4, x + 4].astype(bool) & ~np.any(rim, axis=0)
    return bool(np.count_nonzero(dots) >= _STRAY_PILLS)


def _has_white_lettering(hues: Image) -> bool:
    """As against nothing, or a bezel's artwork."""
    white, lit = np.count_nonzero(hues == Ink.WHITE), np.count_nonzero(hues)
    return bool(white >= 10 and white > 0.7 * lit and lit < 0.45 * hues.size)


def is_remake(codes: Codes, maze: int, text: Text, cut_off: Floats) -> bool:
    """Whether a maze, or what stands above and below it, is not as the arcade draws it.

    `cut_off` is how much of the screen the picture lacks, at the left, top, right and bottom.
    """
    hues = HUE.take(codes)
    footer = hues[BOTTOM + 2 : -1]
    if _has_white_lettering(footer[:, 1:14]) or _has_white_lettering(footer[:, -14:-1]):
        return True
    if (maze <= len(_MOST_FRUITS) and text.fruits > _MOST_FRUITS[maze - 1]) or _has_stray_pills(
        hues, maze
    ):
        return True
    if text.score is not None:  # with zeros before it, which the arcade leaves out
        return text.score < 1000 and bool(hues[9:15, 9:15].any() and hues[9:15, 17:23].any())
    no_score = not hues[8:16, 40:56].any() or _has_white_lettering(hues[18:22, 8:-8])
    no_fruit = not text.fruits and text.banner is not Banner.GAME_OVER
    return bool((no_score and cut_off[1] <= 8) or (no_fruit and cut_off[3] <= 4))
