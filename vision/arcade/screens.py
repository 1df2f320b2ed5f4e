"""The game's screens that have no maze: finding them in a picture, and telling them apart.

With no walls to go by, the game's place can only be guessed. `candidates` proposes dark areas of
the game's shape, the space between black bars, and boxes around a line of orange text. `classify`
then judges each by where it has lettering of which colour.

Such a box may be a few pixels out, so no text is read. `classify` only counts the hues of
*samples*, which are every other pixel of every other row, in generous parts of the screen. Those
parts come from the game's own screens. The counts and shares were chosen by judgement.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import cv2
import numpy as np

from mspacbot.vision.colours import Codes
from mspacbot.vision.pictures import Image, Survey, between, is_on_black, regions, within
from mspacbot.vision.placement import Box, Placement

from .layout import BOTTOM, HEIGHT, WIDTH
from .palette import HUE, Ink


class Screen(Enum):
    """What a canvas shows, from the least to the most certain sign of the game."""

    FOREIGN = auto()
    """Not the game."""
    PAC_MAN = auto()
    """Pac-Man's title screen, or the one on which that game asks for the start button."""
    BLANK = auto()
    """Only black."""
    UNCLEAR = auto()
    """Something on black: the self-test at power-on, or a screen that is half drawn."""
    FRUIT_ROW = auto()
    """The fruit row alone, or with the scores: a gap between mazes or within an intermission."""
    INTERMISSION = auto()
    """The fruit row under a few sprites or words."""
    TITLE = auto()
    START = auto()
    """The screen that asks for the start button."""
    MAZE = auto()


KNOWN = frozenset({Screen.FRUIT_ROW, Screen.INTERMISSION, Screen.TITLE, Screen.START, Screen.MAZE})
"""The screens that can hardly be anything but the game."""
_RECOGNISED = KNOWN | {Screen.PAC_MAN}
_ANY = frozenset(Screen) - {Screen.FOREIGN}
_LETTERED = frozenset({Screen.TITLE, Screen.START, Screen.PAC_MAN})


class Candidate(NamedTuple):
    """A place where the game might be."""

    placement: Placement
    allowed: frozenset[Screen]
    """What it must show to be believed. The less likely the place, the fewer screens will do."""


class _Lettering(NamedTuple):
    """Where a line of text stands on the screen, in its pixels."""

    left: int
    top: int
    width: int


def _samples(
    top: int = 0, bottom: int = HEIGHT, left: int = 0, right: int = WIDTH
) -> tuple[slice, slice]:
    """The index of the samples in a part of the screen, which is given in the screen's pixels."""
    return slice(top // 2, bottom // 2), slice(left // 2, right // 2)


# The share of all the samples that are lit.
_MOST_LIT_IF_BLANK = 0.0005
_MOST_LIT_IF_LETTERED = 0.15
_MOST_LIT_IF_GAME = 0.7

# Ms. Pac-Man's screens. Each count is of samples.
_FOOTER_TOP = BOTTOM - 6
"""The fruit row's first row of pixels, less some room for a box that is out."""
_HEADER, _LEAST_WHITE_IN_HEADER = _samples(bottom=20), 4
_LEAST_WHITE_SHARE_OF_SCORES = 0.7
"""Of the header's lit samples. The scores are white, so anything else there is not the game's."""
_TITLE_LINE, _BELOW_TITLE = _samples(top=50, bottom=68), _samples(top=80)
_START_LINE, _BELOW_START = _samples(top=116, bottom=140), _samples(top=170)
_LEAST_SMALL_PRINT = 21
"""Below its orange line the title has small print in red, and the start screen in any colour."""
_CHERRY, _LEAST_RED_IN_CHERRY = _samples(top=_FOOTER_TOP, left=184, right=212), 4
"""The first fruit of the fruit row, which stands for the whole row."""
_STAGE, _MOST_LIT_ON_STAGE = _samples(top=20, bottom=_FOOTER_TOP), 0.04
"""Where an intermission plays, and the share of it that its few sprites and words can light."""
_ORANGE = Ink.ORANGE, Ink.PEACH
"""Compression makes thin orange letters pale."""

# A line of text.
_LINE_MIDDLE, _LEAST_LINE_COLUMNS = _samples(left=88, right=168), 11
"""A line has ink in at least 11 of the columns of samples here, which one sprite cannot."""
_LEFT_MARGIN, _MOST_IN_MARGIN = _samples(right=14), 2
_LEAST_LINE_PURITY = 0.4
"""The share of a band's lit samples that must have the line's colour."""
_MOST_LINE_DENSITY = 0.25
"""The share of a band that letters can fill. With more, it holds a block of colour."""

# Pac-Man's title screen has the heading CHARACTER / NICKNAME, and then a red line for Blinky.
_HEADING = _samples(top=34, bottom=54)
_HEADING_WORDS = _samples(left=60, right=120), _samples(left=160, right=208)
_LEAST_SHARE_OF_WORD = 0.35
"""Of each word's columns, that must have some white."""
_LEFT_OF_HEADING = _samples(right=48)
_SCORE_LINES, _BELOW_HEADING = _samples(bottom=18), _samples(top=54, bottom=_FOOTER_TOP)
_BLINKY_LINE, _LEAST_RED_IN_BLINKY_LINE = _samples(top=48, bottom=72), 12
# Its start screen has an orange line like Ms. Pac-Man's, but with a cyan one under it.
_PAC_MAN_START_LINE, _PLAYERS_LINE = _samples(top=116, bottom=144), _samples(top=144, bottom=172)

# Guessing the game's place.
_CABINET_ASPECT, _PIXEL_ASPECT = 3 / 4, WIDTH / HEIGHT
"""The game's width over its height, when stretched as on the cabinet and with square pixels."""
_LEAST_ASPECT, _MOST_ASPECT = _CABINET_ASPECT - 0.01, _PIXEL_ASPECT + 0.015
_LEAST_WIDTH = 180
"""In the picture's pixels. A narrower game could not be read."""
_LEAST_MEAN_DARKNESS = 76
"""Of 255, which is 30% of a box's pixels. With fewer that are dark, it is only a dark frame."""
_WIDEST_BLANK = 1.2
"""Width over height. A wider picture that is all black is more likely a failed grab than a game."""
_BAR_SLACK = 0.025
"""The share of the game's width by which lit pixels may reach into the bars beside it."""
_FILLED_ACROSS, _FILLED_DOWN = 0.9, 0.7
"""The shares of an upright box that lit pixels must span, if they are to be the self-test."""
_FILLED_IF_TURNED, _FILLED_SLACK = 0.99, 0.02
"""The same for a box that is turned. Many a picture has that shape, so it must fit closely."""
_DARKEST_ORANGE, _LIGHTEST_ORANGE = (20, 120, 180), (125, 210, 255)
_LETTER_GAPS = 13, 33
"""The survey's pixels over which letters are joined into a line, for a small game and a large."""
_LEAST_LINE_ASPECT, _MOST_TITLE_ASPECT, _MOST_LINE_ASPECT = 10, 16, 28
"""Length over thickness. The title is between the first two, and the start line is longer."""
_MOST_LINES = 3
"""It bounds the time spent on a desktop that has much orange in it."""
_TITLE_TEXT = _Lettering(left=82, top=56, width=93)
_START_TEXT = _Lettering(left=49, top=120, width=135)
_LEAST_LINE_LENGTH = _TITLE_TEXT.width - 4
"""In the picture's pixels: the title at the game's own size, less a little for blur."""

# A quick look at a whole picture's colours. Levels are of 255.
_LIT_LEVEL, _COLOURED_SPREAD = 80, 60
"""A pixel is lit above the first level, and coloured if its channels differ by the second."""
_LEAST_LIT_SHARE, _MOST_LIT_SHARE = 0.001, 0.25
_LEAST_COLOURED_SHARE, _LEAST_VIVID_SHARE = 0.4, 0.02
"""Of the lit pixels. A terminal's text is mostly white."""


def classify(codes: Codes) -> Screen:
    """Which screen a canvas without a maze shows, given its colour codes."""
    hues = HUE.take(codes[::2, ::2])
    lit_share = np.count_nonzero(hues) / hues.size
    if lit_share > _MOST_LIT_IF_GAME:
        return Screen.FOREIGN
    if lit_share < _MOST_LIT_IF_BLANK:
        return Screen.BLANK
    if lit_share > _MOST_LIT_IF_LETTERED:
        return Screen.UNCLEAR

    # Orange lettering alone might be anything, so the scores and the small print must show too.
    header, stage = hues[_HEADER], hues[_STAGE]
    has_scores = _count(header, Ink.WHITE) >= _LEAST_WHITE_IN_HEADER
    if has_scores and _has_line(hues[_TITLE_LINE], _ORANGE):
        if _count(hues[_BELOW_TITLE], Ink.RED) >= _LEAST_SMALL_PRINT:
            return Screen.TITLE
    if _is_pac_man_title(hues) or _is_pac_man_start(hues):
        return Screen.PAC_MAN
    if has_scores and _has_line(hues[_START_LINE], _ORANGE):
        if np.count_nonzero(hues[_BELOW_START]) >= _LEAST_SMALL_PRINT:
            return Screen.START

    has_fruit_row = _count(hues[_CHERRY], Ink.RED) >= _LEAST_RED_IN_CHERRY
    if has_fruit_row and np.count_nonzero(stage) < _MOST_LIT_ON_STAGE * stage.size:
        if not header.any():
            return Screen.INTERMISSION if stage.any() else Screen.FRUIT_ROW
        if _count(header, Ink.WHITE) > _LEAST_WHITE_SHARE_OF_SCORES * np.count_nonzero(header):
            return Screen.FRUIT_ROW
    return Screen.UNCLEAR


def _count(hues: Image, ink: Ink) -> int:
    return int(np.count_nonzero(hues == ink.value))


def _has_line(band: Image, inks: tuple[Ink, ...]) -> bool:
    """Whether a band of rows has text in these inks across its middle, and little else."""
    inked = band == inks[0].value
    for ink in inks[1:]:
        inked |= band == ink.value
    if np.count_nonzero(inked[_LEFT_MARGIN]) > _MOST_IN_MARGIN:  # The self-test fills whole rows.
        return False
    if np.count_nonzero(inked[_LINE_MIDDLE].any(axis=0)) < _LEAST_LINE_COLUMNS:
        return False
    least, most = _LEAST_LINE_PURITY * np.count_nonzero(band), _MOST_LINE_DENSITY * band.size
    return bool(least < np.count_nonzero(inked) < most)


def _is_pac_man_title(hues: Image) -> bool:
    white = hues[_HEADING] == Ink.WHITE.value
    has_heading = (
        all(white[word].any(axis=0).mean() > _LEAST_SHARE_OF_WORD for word in _HEADING_WORDS)
        and white[_LEFT_OF_HEADING].any(axis=0).sum() <= _MOST_IN_MARGIN
        and white.mean() < _MOST_LINE_DENSITY
    )
    if not has_heading:
        return False
    is_alone_under_scores = hues[_SCORE_LINES].any() and not hues[_BELOW_HEADING].any()
    has_blinky_line = _count(hues[_BLINKY_LINE], Ink.RED) >= _LEAST_RED_IN_BLINKY_LINE
    return bool(is_alone_under_scores or has_blinky_line)


def _is_pac_man_start(hues: Image) -> bool:
    has_start_line = _has_line(hues[_PAC_MAN_START_LINE], _ORANGE)
    return has_start_line and _has_line(hues[_PLAYERS_LINE], (Ink.CYAN,))


def candidates(thinned: Survey, size: tuple[int, ...]) -> Iterator[Candidate]:
    """Propose places where the game might be, the likeliest first.

    Args:
        thinned: A picture's survey.
        size: The height and width of the picture itself.
    """
    dark_areas = _dark_areas(thinned)
    lit_bounds = Box(*(side * thinned.step for side in cv2.boundingRect(thinned.lit)))
    for turns in 0, 1, 3, 2:  # A game is more often on its side than on its head.
        yield from _dark_windows(dark_areas, turns)
        yield from _between_bars(size, lit_bounds, turns)
    yield from _around_orange_text(thinned)


def _candidate(box: Box, turns: int, allowed: frozenset[Screen]) -> Candidate:
    return Candidate(placement=Placement((WIDTH, HEIGHT), box, turns), allowed=allowed)


def _dark_areas(thinned: Survey) -> list[Box]:
    """The bounds of each large dark region, in the picture's pixels, the largest first."""
    dark = between(thinned.brightness, 0, thinned.level - 1)
    least_side = _LEAST_WIDTH / thinned.step
    areas = [
        Box(*(float(side * thinned.step) for side in (x, y, width, height)))
        for x, y, width, height in regions(dark, least_side, least_side).tolist()
        if dark[y : y + height : 4, x : x + width : 4].mean() > _LEAST_MEAN_DARKNESS
    ]
    return sorted(areas, key=lambda box: box.width * box.height, reverse=True)


def _dark_windows(dark_areas: list[Box], turns: int) -> Iterator[Candidate]:
    """The dark areas that have the game's shape, with so many quarter turns."""
    for box in dark_areas:
        aspect = box.height / box.width if turns % 2 else box.width / box.height
        if _LEAST_ASPECT < aspect < _MOST_ASPECT:
            # On its side the game has the shape of many a window, so darkness is not enough.
            yield _candidate(box, turns, _ANY if turns == 0 else _RECOGNISED)


def _between_bars(size: tuple[int, ...], lit: Box, turns: int) -> Iterator[Candidate]:
    """The game in the middle of the picture and as large as it allows, with black bars beside it.

    Args:
        size: The picture's height and width.
        lit: The bounds of all that is lit in it, which must lie between the bars.
        turns: The game's quarter turns.
    """
    height, width = size
    for upright_aspect in _CABINET_ASPECT, _PIXEL_ASPECT:
        aspect = 1 / upright_aspect if turns % 2 else upright_aspect
        box_width = min(width, height * aspect)
        box_height = box_width / aspect
        box = Box((width - box_width) / 2, (height - box_height) / 2, box_width, box_height)
        if min(box_width, box_height) < _LEAST_WIDTH:
            continue
        if lit.width == 0:
            if width < _WIDEST_BLANK * height:
                yield _candidate(box, turns, _ANY)
            continue

        black_beside = min(lit.x, width - lit.x - lit.width)
        black_above_or_below = min(lit.y, height - lit.y - lit.height)
        slack = _BAR_SLACK * box_width
        if black_beside <= box.x - slack or black_above_or_below <= box.y - slack:
            continue
        if turns == 0:
            is_filled = (
                lit.width > _FILLED_ACROSS * box_width and lit.height > _FILLED_DOWN * box_height
            )
        else:
            shares = lit.width / box_width, lit.height / box_height
            is_filled = all(abs(share - _FILLED_IF_TURNED) < _FILLED_SLACK for share in shares)
        yield _candidate(box, turns, _ANY if is_filled else _RECOGNISED)


def _around_orange_text(thinned: Survey) -> Iterator[Candidate]:
    """Boxes placed by a line of orange text, for an upright window that has no visible border."""
    orange = within(thinned.picture, _DARKEST_ORANGE, _LIGHTEST_ORANGE)
    if not cv2.countNonZero(orange):
        return
    left, top, width, height = cv2.boundingRect(orange)
    orange = orange[top : top + height, left : left + width]
    for gap in _LETTER_GAPS:
        joined = np.asarray(cv2.morphologyEx(orange, cv2.MORPH_CLOSE, np.ones((1, gap))), np.uint8)
        lines = [
            (x, y, length, thickness)
            for x, y, length, thickness in regions(joined, 2 * _LEAST_LINE_ASPECT, 2).tolist()
            if _LEAST_LINE_ASPECT * thickness < length < _MOST_LINE_ASPECT * thickness
            and length * thinned.step >= _LEAST_LINE_LENGTH
        ]
        for x, y, length, thickness in lines[:_MOST_LINES]:
            text = _TITLE_TEXT if length < _MOST_TITLE_ASPECT * thickness else _START_TEXT
            scale = length * thinned.step / text.width
            box = Box(
                x=(left + x) * thinned.step - text.left * scale,
                y=(top + y) * thinned.step - text.top * scale,
                width=WIDTH * scale,
                height=HEIGHT * scale,
            )
            yield _candidate(box, turns=0, allowed=_LETTERED)


def looks_like_start_screen(picture: Image) -> bool:
    """Whether a whole picture has the colours of the title or start screen, wherever the game is.

    Those screens are coloured lettering on black, some of it in a vivid red or orange.
    """
    step = max(min(picture.shape[:2]) // WIDTH, 1)
    blue, green, red = (picture[::step, ::step, channel].copy() for channel in range(3))
    strongest = np.maximum(np.maximum(blue, green), red)
    weakest = np.minimum(np.minimum(blue, green), red)
    lit = strongest > _LIT_LEVEL
    coloured = lit & (strongest - weakest > _COLOURED_SPREAD)
    vivid_red = (red > 150) & (np.maximum(blue, green) < red // 5)
    vivid_orange = (red > 240) & (green > 150) & (green < 205) & (blue < 95)
    return bool(
        _LEAST_LIT_SHARE < lit.mean() < _MOST_LIT_SHARE
        and coloured.sum() > _LEAST_COLOURED_SHARE * lit.sum()
        and (vivid_red | vivid_orange).sum() > _LEAST_VIVID_SHARE * lit.sum()
        and is_on_black(picture)
    )
