"""Match the colours on a screen to a game's inks, the few colours in which it draws.

A pixel is first turned into a 15-bit *code*: five bits each of blue, green and red, from the top
bit down, after the screen's tint has been undone. There are only 32,768 codes, so every question
about a colour is answered in advance, in a table indexed by code: its brightness, its nearest ink,
and the cost of calling it each ink.

Colours are BGR, from 0 to 255. The thresholds were chosen by judgement.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine

from .pictures import LIT, Floats, Image

Codes = NDArray[np.uint16]
"""An array of colour codes, or of parts of them."""
Colour = tuple[int, int, int]
FULL = 100
"""The cost of a pixel that is plainly not the ink claimed for it."""

_STEEP_SHARE, _STEEP_REACH = 0.4, 70
"""This share of the cost is reached at a small distance between colours, to tell near inks
apart."""
_GENTLE_SHARE, _GENTLE_REACH = 0.6, 220
"""The rest is reached only at a large one, so that a blurred pixel still says something."""
_WEAK_CHANNEL = 100.0
"""A channel in which the known colour has this value gets half its gain from its own measurement,
and half from all three. The weaker it is, the less it can say by itself."""
_MIN_GAIN, _MAX_GAIN = 0.3, 1.3
"""A screen's gain is kept within these, so that one bad measurement cannot wreck all colours."""
_MIN_COLOURFULNESS = 40
"""A pixel has colour if its channels differ by more than this in all. Less may be noise."""
_MIN_COLOURED_PIXELS = 30
"""Less than one sprite has."""
_GAMMA = 2.2

_COLOURS = np.indices((32, 32, 32), np.float32).reshape(3, -1) * np.float32(255 / 31)
"""Shape (3, codes): the blue, green and red that each code stands for."""
BRIGHTNESS: Image = _COLOURS.max(axis=0).astype(np.uint8)
"""[code]: its strongest channel."""
_SRGB_TO_P3 = np.array([[0.9105, 0.0724, 0.0171], [0, 0.9668, 0.0332], [0, 0.1775, 0.8225]])
"""From linear sRGB to linear Display P3, both in the order BGR."""


def in_display_p3(colours: Sequence[Colour]) -> Floats:
    """The numbers that a grab of a wide-gamut screen gives for some sRGB colours. Both are BGR."""
    return ((np.divide(colours, 255) ** _GAMMA) @ _SRGB_TO_P3.T) ** (1 / _GAMMA) * 255


def _distances(colours: NDArray[np.float32], palettes: Floats) -> NDArray[np.float32]:
    """Shape (inks, codes): how far each colour is from each ink, in the palette that is nearest."""
    inks = palettes.astype(np.float32)
    # The squared distance is |ink|^2 - 2 ink.colour + |colour|^2, which needs no large array.
    squares = np.min([(p * p).sum(axis=1)[:, None] - 2 * p @ colours for p in inks], axis=0)
    return np.sqrt((squares + (colours * colours).sum(axis=0)).clip(0))


def ink_tables(palettes: Floats) -> tuple[Image, Image, Image]:
    """The tables that say, for each colour code, which ink it may be.

    Args:
        palettes: Shape (palettes, inks, 3): the inks as each known kind of screen shows them. The
            first ink is black.

    Returns:
        Three tables. [code, ink]: the cost of calling it that ink, from 0 to `FULL`. [code]: the
        nearest ink. [code]: the ink of the nearest hue, which a thin blurred line keeps although it
        is dimmed, or black if the code is not `LIT`.
    """
    distance = _distances(_COLOURS, palettes)
    # Costs are relative to the nearest ink, which forgives a palette that is not listed.
    excess = distance - distance.min(axis=0)
    steep = _STEEP_SHARE * np.minimum(excess / _STEEP_REACH, 1)
    gentle = _GENTLE_SHARE * np.minimum(excess / _GENTLE_REACH, 1)
    cost = FULL * (steep + gentle)

    # A hue is a colour scaled so that its strongest channel is 1. Black has none.
    lit_inks = palettes[:, 1:]
    ink_hues = lit_inks / lit_inks.max(axis=2, keepdims=True)
    nearest_hue = 1 + _distances(_COLOURS / BRIGHTNESS.clip(1), ink_hues).argmin(axis=0)
    return (
        np.ascontiguousarray(cost.T.round(), np.uint8),
        distance.argmin(axis=0).astype(np.uint8),
        np.where(BRIGHTNESS >= LIT, nearest_hue, 0).astype(np.uint8),
    )


def tone_curves(gain: Floats, black: Floats) -> Codes:
    """The look-up tables that turn a screen's pixels into colour codes.

    Args:
        gain: For blue, green and red. The screen shows an ink as `black + gain * ink`.
        black: The colour that it shows for black.

    Returns:
        [channel, value]: that channel's five bits of the code, shifted into place.
    """
    levels = (np.arange(256) - black[:, None]) / gain[:, None]
    steps = np.rint(levels.clip(0, 255) * (31 / 255)).astype(np.uint16)
    return steps << np.array([[10], [5], [0]], np.uint16)


NEUTRAL = tone_curves(np.ones(3), np.zeros(3))
"""The curves for a screen with no tint."""


def curves_for(true: Floats, seen: Floats, black: Floats) -> Codes:
    """The `tone_curves` that undo a screen's tint.

    Args:
        true: A colour that the game draws.
        seen: That colour as the screen shows it.
        black: Black as the screen shows it.
    """
    lit = seen - black
    overall = lit @ true / (true @ true)
    # This is least squares for each channel, with the overall gain as a prior.
    prior_weight = _WEAK_CHANNEL**2
    gain = (lit * true + prior_weight * overall) / (true**2 + prior_weight)
    return tone_curves(gain.clip(_MIN_GAIN, _MAX_GAIN), black)


def is_grey(canvas: Image) -> bool:
    """Whether less than a sprite's worth of a screen has any colour."""
    blue, green, red = canvas.astype(np.int16).transpose(2, 0, 1)
    has_colour = abs(blue - green) + abs(green - red) > _MIN_COLOURFULNESS
    return bool(np.count_nonzero(has_colour) < _MIN_COLOURED_PIXELS)


@routine
def _encode(rows: Image, last_rows: Image, all_rows: bool, curves: Codes, codes: Codes) -> None:
    """Work out the colour codes of the rows that have changed.

    Args:
        rows: The canvas, of shape (height, 3 * width).
        last_rows: The canvas that `codes` now stands for. It is updated too.
        all_rows: Whether to do every row, changed or not.
        curves: From `tone_curves`.
        codes: [y, x]: the result.
    """
    for y in range(codes.shape[0]):
        changed = all_rows
        for byte in range(rows.shape[1]):
            changed |= rows[y, byte] != last_rows[y, byte]
        if not changed:
            continue
        for byte in range(rows.shape[1]):
            last_rows[y, byte] = rows[y, byte]
        for x in range(codes.shape[1]):
            blue, green, red = rows[y, 3 * x], rows[y, 3 * x + 1], rows[y, 3 * x + 2]
            codes[y, x] = curves[0, blue] | curves[1, green] | curves[2, red]


class Encoder:
    """Turns canvas after canvas into colour codes. Only rows that have changed are worked out."""

    def __init__(self, height: int, width: int) -> None:
        self.codes = np.zeros((height, width), np.uint16)
        self._rows = np.zeros((height, 3 * width), np.uint8)
        self._curves: Codes | None = None

    def __call__(self, canvas: Image, curves: Codes) -> Codes:
        """[y, x]: the codes of a BGR canvas. It is `codes`, which the next call overwrites."""
        rows = canvas.reshape(self._rows.shape)
        _encode(rows, self._rows, curves is not self._curves, curves, self.codes)
        self._curves = curves
        return self.codes
