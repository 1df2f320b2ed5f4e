"""The screens without a maze: finding them in a picture, and telling them apart."""

from collections.abc import Iterator
from enum import Enum, auto

import cv2
import numpy as np

from mspacbot.vision.colours import Codes
from mspacbot.vision.pictures import Image, Survey, between, regions, within
from mspacbot.vision.placement import Box, Placement

from .layout import BOTTOM, HEIGHT, WIDTH
from .palette import HUE, Ink

_SHAPES = WIDTH / HEIGHT, 3 / 4
_LEAST_WIDTH = 180
# Lines of orange text that give a screen away: left, top and width in game pixels.
_TITLE, _PUSH_START = (82, 56, 93), (49, 120, 135)
_ORANGE = Ink.ORANGE, Ink.PEACH  # compression makes thin letters pale


class Screen(Enum):
    """What a canvas shows, from the least to the most certain sign of the game."""

    FOREIGN = auto()
    PAC_MAN = auto()
    """Pac-Man's title screen, or the one on which it asks for the start button."""
    BLANK = auto()
    SCRAWL = auto()
    """Something on black: the self-test at power-on, or a screen half drawn."""
    BARE = auto()
    """The fruit row alone, or with the scores: a gap between mazes or in an intermission."""
    STAGE = auto()
    """The fruit row under a few sprites or words: an intermission."""
    TITLE = auto()
    START = auto()
    MAZE = auto()


KNOWN = frozenset({Screen.BARE, Screen.STAGE, Screen.TITLE, Screen.START, Screen.MAZE})
"""The screens that can hardly be anything but the game."""
_TELLING = KNOWN | {Screen.PAC_MAN}
_ANY = frozenset(Screen) - {Screen.FOREIGN}
_LETTERED = frozenset({Screen.TITLE, Screen.START, Screen.PAC_MAN})
Candidate = tuple[Placement, frozenset[Screen]]


def classify(codes: Codes) -> Screen:
    """Which screen a canvas without a maze shows. The box may be a few pixels out."""
    hues = HUE.take(codes[::2, ::2])
    share = np.count_nonzero(hues) / hues.size
    if share > 0.7:
        return Screen.FOREIGN
    if share < 0.0005:
        return Screen.BLANK
    if share > 0.15:
        return Screen.SCRAWL
    # Orange lettering alone might be anything, so the score line and the small print must show.
    scored = np.count_nonzero(hues[:10] == Ink.WHITE) >= 4
    if scored and _has_line(hues, _ORANGE, 50, 68) and np.count_nonzero(hues[40:] == Ink.RED) > 20:
        return Screen.TITLE
    if _is_pac_man(hues):
        return Screen.PAC_MAN
    if scored and _has_line(hues, _ORANGE, 116, 140) and np.count_nonzero(hues[85:]) > 20:
        return Screen.START
    cherry = np.count_nonzero(hues[BOTTOM // 2 - 3 :, 92:106] == Ink.RED)
    header, stage = hues[:10], hues[10 : BOTTOM // 2 - 3]
    if cherry >= 4 and np.count_nonzero(stage) < 0.04 * stage.size:
        if not header.any():
            return Screen.STAGE if stage.any() else Screen.BARE
        if np.count_nonzero(header == Ink.WHITE) > 0.7 * np.count_nonzero(header):
            return Screen.BARE
    return Screen.SCRAWL


def _has_line(hues: Image, inks: tuple[Ink, ...], top: int, bottom: int) -> bool:
    """Whether a band of rows holds a line of lettering across its middle, and little else."""
    band = hues[top // 2 : bottom // 2]
    inked = (band == inks[0]) | (band == inks[-1])
    spread, count = np.count_nonzero(inked[:, 44:84].any(axis=0)), np.count_nonzero(inked)
    if np.count_nonzero(inked[:, :7]) > 2:  # the self-test fills whole rows
        return False
    return bool(spread > 10 and 0.4 * np.count_nonzero(band) < count < 0.25 * band.size)


def _is_pac_man(hues: Image) -> bool:
    """Its title has a white heading out to the right, then a line in each ghost's colour. Its
    start screen has a cyan line under the orange one."""
    heading = hues[17:27] == Ink.WHITE
    columns = heading.any(axis=0)
    wide = min(columns[30:60].mean(), columns[80:104].mean()) > 0.35
    if wide and columns[:24].sum() < 3 and heading.mean() < 0.25:
        alone = not hues[27 : BOTTOM // 2 - 3].any() and hues[:9].any()
        if alone or np.count_nonzero(hues[24:36] == Ink.RED) >= 12:
            return True
    return _has_line(hues, _ORANGE, 116, 144) and _has_line(hues, (Ink.CYAN,), 144, 172)


def candidates(thinned: Survey, size: tuple[int, ...]) -> Iterator[Candidate]:
    """Where the game might be, the likeliest first, and what it must show there to count.

    `size` is the height and width of the picture before it was thinned.
    """
    unlit, least = between(thinned.brightness, 0, thinned.level - 1), _LEAST_WIDTH / thinned.step
    dark = sorted(regions(unlit, least, least).tolist(), key=lambda box: -box[2] * box[3])
    dark = [(x, y, w, h) for x, y, w, h in dark if unlit[y : y + h : 4, x : x + w : 4].mean() > 76]
    lit = tuple(side * thinned.step for side in cv2.boundingRect(thinned.lit))
    for turns in 0, 1, 3, 2:
        for box, allowed in (
            *_dark_windows(dark, thinned.step, turns),
            *_between_bars(size, lit, turns),
        ):
            yield Placement((WIDTH, HEIGHT), box, turns), allowed
    for box in _lettered(thinned):
        yield Placement((WIDTH, HEIGHT), box), _LETTERED


def _dark_windows(
    dark: list[tuple[int, int, int, int]], step: int, turns: int
) -> Iterator[tuple[Box, frozenset[Screen]]]:
    """Dark areas of the game's shape. Lying down, it is the shape of many a window."""
    for left, top, width, height in dark:
        across, down = (height, width) if turns % 2 else (width, height)
        shaped = _SHAPES[1] - 0.01 < across / down < _SHAPES[0] + 0.015
        if shaped:
            box = Box(*(float(side * step) for side in (left, top, width, height)))
            yield box, _TELLING if turns else _ANY


def _between_bars(
    size: tuple[int, ...], lit: tuple[int, ...], turns: int
) -> Iterator[tuple[Box, frozenset[Screen]]]:
    """The game as large as the picture allows, if the bounds of all that is `lit` fit in it."""
    (height, width), (left, top, across, down) = size, lit
    for upright in reversed(_SHAPES):
        shape = 1 / upright if turns % 2 else upright
        fitted = min(width, height * shape)
        box = Box((width - fitted) / 2, (height - fitted / shape) / 2, fitted, fitted / shape)
        if min(box[2:]) < _LEAST_WIDTH:
            continue
        if across == 0:  # a wide black picture is more likely a failed grab than a game starting
            if width < 1.2 * height:
                yield box, _ANY
            continue
        bars = np.array([min(left, width - left - across), min(top, height - top - down)])
        if np.all(bars > np.array(box[:2]) - 0.025 * fitted):
            filled = across > 0.9 * box.width and down > 0.7 * box.height
            if turns:  # many a picture has that shape, so it must fit closely
                filled = bool(np.all(abs(np.array([across, down]) / box[2:] - 0.99) < 0.02))
            yield box, _ANY if filled else _TELLING


def _lettered(thinned: Survey) -> Iterator[Box]:
    """Boxes placed by a line of orange text, for an upright window with no visible border."""
    orange = within(thinned.picture, (20, 120, 180), (125, 210, 255))
    if not cv2.countNonZero(orange):
        return
    left, top, width, height = cv2.boundingRect(orange)
    orange = orange[top : top + height, left : left + width]
    for gap in 13, 33:
        closed = cv2.morphologyEx(orange, cv2.MORPH_CLOSE, np.ones((1, gap)))
        lines = regions(np.asarray(closed, np.uint8), 20, 2)
        lines = lines[(lines[:, 2] > 10 * lines[:, 3]) & (lines[:, 2] < 28 * lines[:, 3])]
        lines = lines[lines[:, 2] * thinned.step >= _TITLE[2] - 4]
        for x, y, length, thickness in lines[:3].tolist():
            text_x, text_y, text_width = _TITLE if length < 16 * thickness else _PUSH_START
            scale = length * thinned.step / text_width
            x, y = (left + x) * thinned.step, (top + y) * thinned.step
            yield Box(x - text_x * scale, y - text_y * scale, WIDTH * scale, HEIGHT * scale)
