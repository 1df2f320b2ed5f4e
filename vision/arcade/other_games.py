"""Tell the arcade Ms. Pac-Man from the games that look like it.

Those are Pac-Man, the Atari 2600 edition, console ports whose maze scrolls, and remakes. The bot's
model holds only for the arcade's rules, so the user is told which of these a picture shows.
Pac-Man's screens without a maze are in `screens.py`. The thresholds were chosen by judgement.
"""

from functools import cache

import numpy as np

from mspacbot.model.arcade.mazes import CORRIDORS, FIRST_ROW, PILLS, ROWS
from mspacbot.vision.colours import Codes
from mspacbot.vision.pictures import Image, is_large

from .layout import BOTTOM, TILE, CutOff
from .palette import HUE, Ink, maze_colours, nearest_scheme
from .text import Banner, Text
from .wall_matching import Walls, walls_of

_CONSOLE_SIZES = (256, 224), (256, 240), (256, 192), (320, 224), (160, 144), (240, 160)
"""The widths and heights of the screens of home and handheld consoles."""
_LEAST_ARCADE_COSINE = 0.93
"""Walls whose colour is less like the arcade's, as a cosine in BGR, are those of a port."""

# Signs of a remake. Parts of the screen are given as rows and columns of its pixels.
_MOST_FRUITS = {1: 2, 2: 5}
"""The fruit row has one fruit for each level, and these mazes end with these levels."""
_LEAST_STRAY_PILLS = 8
"""With fewer, they may be noise, or parts of sprites."""
_TILE_RIM = (0, 3), (7, 3), (3, 0), (3, 7), (0, 0), (7, 7)
"""Pixels of a tile, as x and y, that are dark around a pill."""
_FOOTER_CORNERS = np.s_[BOTTOM + 2 : -1, 1:14], np.s_[BOTTOM + 2 : -1, -14:-1]
_UNDER_SCORE = np.s_[18:22, 8:-8]
"""The arcade leaves this part and the footer's corners empty."""
_BESIDE_SCORE = np.s_[9:15, 0:7], np.s_[9:15, 58:72], np.s_[1:7, 2:22]
"""It also leaves these empty: left of the score, right of it, and left of its label, 1UP."""
_SCORE, _LABELS = np.s_[8:16, 8:56], np.s_[:8, :152]
"""The arcade writes both in white. `_LABELS` holds 1UP and HIGH SCORE."""
_PALE = Ink.WHITE, Ink.PINK, Ink.PEACH
"""A slight tint turns white into any of these."""
_FIRST_DIGITS, _LAST_DIGITS = (np.s_[9:15, 9:15], np.s_[9:15, 17:23]), np.s_[8:16, 40:56]
"""The first two of the score's six places, and the last two, which the arcade always fills."""
_SHORT_SCORE = 1000
"""The arcade leaves the first places of a lower score empty, where a remake may write zeros."""
_MOST_CUT_ABOVE, _MOST_CUT_BELOW = 8, 4
"""With more rows of pixels cut off, a missing score or fruit row says nothing."""
_LEAST_LETTER_PIXELS, _LEAST_PURITY, _MOST_LIT_SHARE = 10, 0.7, 0.45
"""Lettering has this many pixels, is mostly of one colour, and leaves most of its place dark."""
_MOST_LIT_IN_LINE = 0.7
"""The same share for a strip that is no higher than the letters themselves."""

# The left half of Pac-Man's maze, with "." for a corridor and "#" for a wall.
_PAC_MAN_HALF = """
##############
#............#
#.####.#####.#
#.####.#####.#
#.####.#####.#
#.............
#.####.##.####
#.####.##.####
#......##....#
######.#####.#
######.#####.#
######.##.....
######.##.####
######.##.####
..........####
######.##.####
######.##.####
######.##.....
######.##.####
######.##.####
#............#
#.####.#####.#
#.####.#####.#
#...##........
###.##.##.####
###.##.##.####
#......##....#
#.##########.#
#.##########.#
#.............
##############
"""


@cache
def pac_man_walls() -> Walls:
    """What Pac-Man's maze is found by."""
    half = np.array([list(line) for line in _PAC_MAN_HALF.split()]) == "."
    half = np.pad(half, ((FIRST_ROW, ROWS - FIRST_ROW - len(half)), (0, 0)))
    return walls_of(np.hstack([half, half[:, ::-1]]))


def is_atari(picture: Image) -> bool:
    """Whether a picture shows a maze of the Atari 2600 edition."""
    # It is imported here because most users of the arcade never need it.
    from mspacbot.vision.atari.maze_search import find_mazes

    return any(find_mazes(picture, any_colour=not is_large(picture)))


def is_port(canvas: Image, maze: int, shape: tuple[int, ...]) -> bool:
    """Whether a maze that lacks its top or bottom is more likely scrolled than cropped.

    Args:
        canvas: The screen that shows it, at 224x288.
        maze: Its number, from 1.
        shape: The shape of the whole picture.
    """
    height, width = shape[:2]
    for console_width, console_height in _CONSOLE_SIZES:
        if width % console_width == 0 and width * console_height == height * console_width:
            return True
    colours = maze_colours(canvas, maze)
    return not colours.is_hollow and nearest_scheme(maze, colours).cosine < _LEAST_ARCADE_COSINE


def is_remake(codes: Codes, maze: int, text: Text, cut_off: CutOff) -> bool:
    """Whether a maze, or what stands above and below it, is not as the arcade draws it.

    Args:
        codes: The screen's colour codes.
        maze: The maze's number, from 1.
        text: What was read around the maze.
        cut_off: How much of the screen the picture lacks.
    """
    hues = HUE.take(codes)
    if _has_own_footer(hues, maze, text) or _has_stray_pills(hues, maze):
        return True
    if _has_own_score_line(hues):
        return True
    if text.score is not None:
        return text.score < _SHORT_SCORE and all(hues[digit].any() for digit in _FIRST_DIGITS)

    # No score can be read. That may be only blur, so something must be missing or out of place.
    score_is_elsewhere = not hues[_LAST_DIGITS].any() or _has_white_lettering(hues[_UNDER_SCORE])
    if score_is_elsewhere and cut_off.top <= _MOST_CUT_ABOVE:
        return True
    # The arcade's demo game, which shows GAME OVER, is the only one to have no fruit row.
    lacks_fruit_row = text.fruits == 0 and text.banner is not Banner.GAME_OVER
    return lacks_fruit_row and cut_off.bottom <= _MOST_CUT_BELOW


def copies_footer(codes: Codes, maze: int, text: Text) -> bool:
    """Whether a remake draws its lives and fruits as the arcade does, so that they can be read.

    The arguments are those of `is_remake`.
    """
    return text.fruits > 0 and not _has_own_footer(HUE.take(codes), maze, text)


def _has_own_footer(hues: Image, maze: int, text: Text) -> bool:
    """Whether there is lettering under the maze, or more fruits than this maze's levels have."""
    too_many_fruits = maze in _MOST_FRUITS and text.fruits > _MOST_FRUITS[maze]
    return too_many_fruits or any(_has_white_lettering(hues[part]) for part in _FOOTER_CORNERS)


def _has_own_score_line(hues: Image) -> bool:
    """Whether the score is in colour, or has lettering beside it where the arcade has none.

    The digits that lie in the arcade's six places may then be only a part of the number.
    """
    if any(_ink_of_letters(hues[part]) is not None for part in _BESIDE_SCORE):
        return True
    # A strong tint can give the score any colour, but it gives the labels the same.
    return _ink_of_letters(hues[_SCORE]) not in (None, *_PALE, _ink_of_letters(hues[_LABELS]))


def _ink_of_letters(hues: Image) -> Ink | None:
    """The one colour of the letters in a strip. None if it is empty, or has a bezel's artwork."""
    lit = hues[hues != Ink.BLACK]
    if not _LEAST_LETTER_PIXELS <= len(lit) < _MOST_LIT_IN_LINE * hues.size:
        return None
    counts = np.bincount(lit)
    return Ink(int(counts.argmax())) if counts.max() > _LEAST_PURITY * len(lit) else None


def _has_stray_pills(hues: Image, maze: int) -> bool:
    """Whether there are pills in corridors that the arcade leaves bare."""
    y, x = (np.argwhere(CORRIDORS[maze - 1] & (PILLS[maze - 1] == 0)) * TILE).T
    middle_is_lit = (hues[y + 3, x + 3] != Ink.BLACK) & (hues[y + 4, x + 4] != Ink.BLACK)
    rim_is_lit = np.any([hues[y + dy, x + dx] for dx, dy in _TILE_RIM], axis=0)
    return bool(np.count_nonzero(middle_is_lit & ~rim_is_lit) >= _LEAST_STRAY_PILLS)


def _has_white_lettering(hues: Image) -> bool:
    """Whether a part of the screen holds white text, as against nothing or a bezel's artwork."""
    white, lit = np.count_nonzero(hues == Ink.WHITE), np.count_nonzero(hues)
    is_white = white >= _LEAST_LETTER_PIXELS and white > _LEAST_PURITY * lit
    return bool(is_white and lit < _MOST_LIT_SHARE * hues.size)
