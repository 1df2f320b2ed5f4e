"""The game's colours, and how a screen's colours are matched to them.

A pixel is first turned into a 15-bit *code*: its colour with the screen's tint undone. Tables
indexed by code then give its nearest ink, its brightness, and the cost of calling it each ink.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine

Image = NDArray[np.uint8]
Codes = NDArray[np.uint16]
WIDTH, HEIGHT = 224, 288
FULL = 100
"""The cost of a pixel that is plainly not the ink claimed for it."""


class Ink(IntEnum):
    """The colours of sprites and text."""

    BLACK = 0
    WHITE = 1
    RED = 2
    PINK = 3
    CYAN = 4
    ORANGE = 5
    YELLOW = 6
    BLUE = 7
    PEACH = 8
    GREEN = 9


BGR = {
    Ink.BLACK: (0, 0, 0),
    Ink.WHITE: (222, 222, 222),
    Ink.RED: (0, 0, 255),
    Ink.PINK: (222, 184, 255),
    Ink.CYAN: (222, 255, 0),
    Ink.ORANGE: (71, 184, 255),
    Ink.YELLOW: (0, 255, 255),
    Ink.BLUE: (222, 33, 33),
    Ink.PEACH: (151, 184, 255),
    Ink.GREEN: (0, 255, 0),
}
INKS = len(Ink)


class Scheme(NamedTuple):
    """The colours of a maze."""

    maze: int
    first_level: int
    wall: tuple[int, int, int]
    pill: Ink


SCHEMES = (
    Scheme(1, 1, BGR[Ink.PEACH], Ink.WHITE),
    Scheme(2, 3, (222, 184, 71), Ink.YELLOW),
    Scheme(3, 6, (71, 151, 222), Ink.RED),
    Scheme(4, 10, BGR[Ink.BLUE], Ink.WHITE),
    Scheme(3, 14, BGR[Ink.PINK], Ink.CYAN),
    Scheme(4, 18, BGR[Ink.PEACH], Ink.WHITE),
)


def _tables() -> tuple[Image, Image, Image]:
    steps = np.arange(32, dtype=np.float32) * (255 / 31)
    blue, green, red = np.ix_(steps, steps, steps)
    distance = np.sqrt(
        [((blue - b) ** 2 + (green - g) ** 2 + (red - r) ** 2).ravel() for b, g, r in BGR.values()]
    )
    # Costs are relative to the nearest ink, which forgives another emulator's palette. The steep
    # part tells near inks apart, and the gentle part keeps some evidence in blurred pixels.
    excess = distance - distance.min(axis=0)
    cost = FULL * (0.4 * np.minimum(excess / 70, 1) + 0.6 * np.minimum(excess / 220, 1))
    return (
        np.ascontiguousarray(cost.T.round(), np.uint8),
        distance.argmin(axis=0).astype(np.uint8),
        np.maximum(np.maximum(blue, green), red).ravel().astype(np.uint8),
    )


COST, NEAREST, BRIGHTNESS = _tables()


def tone_curves(gain: NDArray[np.float64], black: NDArray[np.float64]) -> Codes:
    """Shape (3, 256): each channel's share of the code, for a screen showing black + gain * ink."""
    levels = (np.arange(256) - black[:, None]) / gain[:, None]
    steps = np.rint(levels.clip(0, 255) * (31 / 255)).astype(np.uint16)
    return steps << np.array([[10], [5], [0]], np.uint16)


NEUTRAL = tone_curves(np.ones(3), np.zeros(3))


def adapt(maze: int, wall: list[int], black: list[int]) -> tuple[Scheme, Codes]:
    """The scheme that a maze's measured wall colour belongs to, and curves that undo the tint."""
    seen = np.subtract(wall, black)
    scheme = max(
        (scheme for scheme in SCHEMES if scheme.maze == maze),
        key=lambda scheme: seen @ scheme.wall / np.linalg.norm(scheme.wall),
    )
    true = np.array(scheme.wall, float)
    overall = seen @ true / (true @ true)
    # A channel that the wall hardly uses says little, so it leans on the overall gain.
    doubt = 100.0**2
    gain = (seen * true + doubt * overall) / (true**2 + doubt)
    return scheme, tone_curves(gain.clip(0.3, 1.3), np.array(black, float))


@routine
def encode(canvas: Image, curves: Codes, codes: Codes) -> None:
    """Fill `codes` with the code of each pixel of the canvas."""
    for y in range(HEIGHT):
        for x in range(WIDTH):
            blue, green, red = canvas[y, x, 0], canvas[y, x, 1], canvas[y, x, 2]
            codes[y, x] = curves[0, blue] | curves[1, green] | curves[2, red]
