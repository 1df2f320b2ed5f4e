"""Matching a screen's colours to a game's inks.

A pixel is first turned into a 15-bit *code*: its colour with the screen's tint undone. Tables
indexed by code then give its nearest ink, its brightness, and the cost of calling it each ink.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine

from .pictures import LIT, Floats, Image

Codes = NDArray[np.uint16]
Colour = tuple[int, int, int]
FULL = 100
"""The cost of a pixel that is plainly not the ink claimed for it."""

_COLOURS = np.indices((32, 32, 32), np.float32).reshape(3, -1) * np.float32(255 / 31)
BRIGHTNESS: Image = _COLOURS.max(axis=0).astype(np.uint8)
_SRGB_TO_P3 = np.array([[0.9105, 0.0724, 0.0171], [0, 0.9668, 0.0332], [0, 0.1775, 0.8225]])


def in_display_p3(colours: Sequence[Colour]) -> Floats:
    """The numbers that a grab of a wide-gamut screen gives for some sRGB colours. Both are BGR."""
    return ((np.divide(colours, 255) ** 2.2) @ _SRGB_TO_P3.T) ** (1 / 2.2) * 255


def _distances(colours: NDArray[np.float32], palettes: Floats) -> NDArray[np.float32]:
    """Shape (inks, codes): how far each colour is from each ink, in the palette that is nearest."""
    inks = palettes.astype(np.float32)
    squares = np.min([(p * p).sum(axis=1)[:, None] - 2 * p @ colours for p in inks], axis=0)
    return np.sqrt((squares + (colours * colours).sum(axis=0)).clip(0))


def ink_tables(palettes: Floats) -> tuple[Image, Image, Image]:
    """For palettes of shape (palettes, inks, 3) with black first, three tables by code: the cost
    of each ink, the nearest ink, and the ink of the same hue, which thin blurred lines keep."""
    distance = _distances(_COLOURS, palettes)
    # Costs are relative to the nearest ink, which forgives a palette that is not listed. The steep
    # part tells near inks apart, and the gentle part keeps some evidence in blurred pixels.
    excess = distance - distance.min(axis=0)
    cost = FULL * (0.4 * np.minimum(excess / 70, 1) + 0.6 * np.minimum(excess / 220, 1))
    inks = palettes[:, 1:]
    hue = _distances(_COLOURS / BRIGHTNESS.clip(1), inks / inks.max(axis=2, keepdims=True))
    return (
        np.ascontiguousarray(cost.T.round(), np.uint8),
        distance.argmin(axis=0).astype(np.uint8),
        ((hue.argmin(axis=0) + 1) * (BRIGHTNESS >= LIT)).astype(np.uint8),
    )


def tone_curves(gain: Floats, black: Floats) -> Codes:
    """Shape (3, 256): each channel's share of the code, for a screen showing black + gain * ink."""
    levels = (np.arange(256) - black[:, None]) / gain[:, None]
    steps = np.rint(levels.clip(0, 255) * (31 / 255)).astype(np.uint16)
    return steps << np.array([[10], [5], [0]], np.uint16)


NEUTRAL = tone_curves(np.ones(3), np.zeros(3))


def curves_for(true: Floats, seen: Floats, black: Floats) -> Codes:
    """Curves that undo a screen's tint, given how it shows one known colour, and black."""
    lit = seen - black
    overall = lit @ true / (true @ true)
    # A channel that the colour hardly uses says little, so it leans on the overall gain.
    doubt = 100.0**2
    gain = (lit * true + doubt * overall) / (true**2 + doubt)
    return tone_curves(gain.clip(0.3, 1.3), black)


def is_grey(canvas: Image) -> bool:
    """Whether less than a sprite's worth of a screen has any colour."""
    blue, green, red = canvas.astype(np.int16).transpose(2, 0, 1)
    return bool(np.count_nonzero(abs(blue - green) + abs(green - red) > 40) < 30)


@routine
def _encode(rows: Image, last_rows: Image, anew: bool, curves: Codes, codes: Codes) -> None:
    for y in range(codes.shape[0]):
        changed = anew
        for byte in range(rows.shape[1]):
            changed |= rows[y, byte] != last_rows[y, byte]
        if not changed:
            continue
        for byte in range(rows.shape[1]):
            last_rows[y, byte] = rows[y, byte]
        for x in range(codes.shape[1]):
            at = np.uint64(3 * x)
            blue, green, red = rows[y, at], rows[y, at + np.uint64(1)], rows[y, at + np.uint64(2)]
            codes[y, x] = curves[0, blue] | curves[1, green] | curves[2, red]


class Encoder:
    """Keeps `codes` as those of the last canvas. Only rows that have changed are worked out."""

    def __init__(self, height: int, width: int) -> None:
        self.codes = np.zeros((height, width), np.uint16)
        self._rows = np.zeros((height, 3 * width), np.uint8)
        self._curves: Codes | None = None

    def __call__(self, canvas: Image, curves: Codes) -> Codes:
        rows = canvas.reshape(self._rows.shape)
        _encode(rows, self._rows, curves is not self._curves, curves, self.codes)
        self._curves = curves
        return self.codes
