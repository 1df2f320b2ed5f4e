"""The screens without a maze: finding them in a picture, and telling them apart."""

from collections.abc import Iterator
from enum import Enum, auto

import cv2
import numpy as np

from mspacbot.vision.palette import BRIGHTNESS, HEIGHT, NEAREST, WIDTH, Codes, Image, Ink
from mspacbot.vision.register import LIT, Box, Survey, blobs

from .layout import BOTTOM

_SHAPES = WIDTH / HEIGHT, 3 / 4
# Lines of orange text that give a screen away: left, top and width in game pixels.
_TITLE, _PUSH_START = (82, 56, 93), (49, 120, 135)


class Screen(Enum):
    """What a canvas shows, from the least to the most certain sign of the game."""

    FOREIGN = auto()
    BLANK = auto()
    SCRAWL = auto()
    """Something on black: the self-test at power-on, or a screen half drawn."""
    STAGE = auto()
    """The fruit row under an almost empty screen: an intermission, or the gap before a maze."""
    TITLE = auto()
    START = auto()
    MAZE = auto()


KNOWN = frozenset({Screen.STAGE, Screen.TITLE, Screen.START, Screen.MAZE})
"""The screens that can hardly be anything but the game."""
_ANY = frozenset(Screen) - {Screen.FOREIGN}
_LETTERED = frozenset({Screen.TITLE, Screen.START})


def classify(codes: Codes) -> Screen:
    """Which screen a canvas without a maze shows. The box may be a few pixels out."""
    sample = codes[::2, ::2]
    lit = BRIGHTNESS.take(sample) >= LIT
    share = lit.mean()
    if share > 0.55:
        return Screen.FOREIGN
    if share < 0.0005:
        return Screen.BLANK
    if share > 0.12:
        return Screen.SCRAWL
    inks = NEAREST.take(sample)
    if _has_text(inks, lit, 52, 68):
        return Screen.TITLE
    if _has_text(inks, lit, 116, 140):
        return Screen.START
    cherry = inks[BOTTOM // 2 :, 94:106] == Ink.RED
    if cherry.sum() >= 4 and not lit[:10].any() and lit[: BOTTOM // 2].mean() < 0.04:
        return Screen.STAGE
    return Screen.SCRAWL


def _has_text(inks: Image, lit: np.ndarray, top: int, bottom: int) -> bool:
    """Whether a band of rows holds a centred line of orange lettering and little else."""
    rows = slice(top // 2, bottom // 2)
    orange = inks[rows] == Ink.ORANGE
    spread = orange[:, 44:84].any(axis=0).mean()
    return bool(spread > 0.25 and orange.sum() > 0.4 * lit[rows].sum() and orange.mean() < 0.25)


def candidates(thinned: Survey) -> Iterator[tuple[Box, frozenset[Screen]]]:
    """Boxes that might hold the game, the likeliest first, and what each must show to count."""
    for box in _dark_windows(thinned):
        yield box, _ANY
    yield from _between_bars(thinned)
    for box in _lettered(thinned):
        yield box, _LETTERED


def _dark_windows(thinned: Survey) -> Iterator[Box]:
    """Dark areas of the game's shape."""
    lit = thinned.lit
    parts = blobs(np.asarray(cv2.bitwise_not(lit), np.uint8))
    parts = parts[parts[:, 2] * thinned.step >= WIDTH - 2]
    for left, top, width, height, area in parts[np.argsort(-parts[:, 4])].tolist():
        if _SHAPES[1] - 0.01 < width / height < _SHAPES[0] + 0.015 and area > 0.3 * width * height:
            yield Box(*(float(side * thinned.step) for side in (left, top, width, height)))


def _between_bars(thinned: Survey) -> Iterator[tuple[Box, frozenset[Screen]]]:
    """The game as large as the picture allows, if all around that is black."""
    height, width = (side * thinned.step for side in thinned.lit.shape)
    left, top, across, down = (side * thinned.step for side in cv2.boundingRect(thinned.lit))
    for shape in reversed(_SHAPES):
        fitted = min(width, height * shape)
        box = Box((width - fitted) / 2, (height - fitted / shape) / 2, fitted, fitted / shape)
        if fitted < WIDTH - 8:
            continue
        if across == 0:  # a wide black picture is more likely a failed grab than a game starting
            yield box, _ANY if width < 1.2 * height else KNOWN
        elif (
            min(left, width - left - across) > box.x - 0.025 * fitted
            and min(top, height - top - down) > box.y - 0.025 * fitted
        ):
            yield box, _ANY if across > 0.9 * box.width and down > 0.7 * box.height else KNOWN


def _lettered(thinned: Survey) -> Iterator[Box]:
    """Boxes placed by a line of orange text, for a window with no visible border."""
    channels = thinned.picture.shape[2]
    low, high = np.array([20.0, 120, 180, 0]), np.array([125.0, 210, 255, 255])
    orange = cv2.inRange(thinned.picture, low[:channels], high[:channels])
    if not cv2.countNonZero(orange):
        return
    left, top, width, height = cv2.boundingRect(orange)
    orange = orange[top : top + height, left : left + width]
    for gap in 13, 33:
        lines = blobs(np.asarray(cv2.morphologyEx(orange, cv2.MORPH_CLOSE, np.ones((1, gap)))))
        lines = lines[(lines[:, 2] > 10 * lines[:, 3]) & (lines[:, 2] < 28 * lines[:, 3])]
        lines = lines[lines[:, 2] * thinned.step >= _TITLE[2] - 4]
        for x, y, length, thickness, _ in lines[:3].tolist():
            text_x, text_y, text_width = _TITLE if length < 16 * thickness else _PUSH_START
            scale = length * thinned.step / text_width
            x, y = (left + x) * thinned.step, (top + y) * thinned.step
            yield Box(x - text_x * scale, y - text_y * scale, WIDTH * scale, HEIGHT * scale)
