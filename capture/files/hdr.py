"""Turning the pictures of an HDR video back into those of an ordinary screen.

The game was drawn for an ordinary screen, and a recorder put it into HDR by three steps, which are
undone here in the reverse order:

1. It chose a brightness for the screen's white, most often 203 or 100 nits.
2. It mixed the colours anew from other *primaries*, usually those of BT.2020.
3. It coded the light by a *transfer function*: PQ or HLG, which ITU-R BT.2100 defines.

The video's tags name the last two. No tag gives the white, so that is taken from the pictures.
Highlights are not compressed, as they would be for a film: that would change the game's colours.
"""

from collections import deque
from functools import cache
from typing import Any, cast

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.capture.source import Picture

Light = NDArray[np.float32]
"""A BGR picture in nits."""

# These are the tags' values, from ITU-T H.273.
_PQ = 16
_BT709, _BT2020, _DISPLAY_P3 = 1, 9, 12
_CHROMATICITIES = {
    _BT709: ((0.150, 0.060), (0.300, 0.600), (0.640, 0.330)),
    _BT2020: ((0.131, 0.046), (0.170, 0.797), (0.708, 0.292)),
    _DISPLAY_P3: ((0.150, 0.060), (0.265, 0.690), (0.680, 0.320)),
}
"""The x and y of each set's blue, green and red. A video with any other tag is taken as BT.2020."""
_D65 = 0.3127, 0.3290
"""The x and y of the white of all three."""

_HLG_PEAK_NITS, _HLG_GAMMA = 1000, 1.2
"""HLG is coded relative to a display's peak. These are of the standard's reference display."""
_SCREEN_GAMMA = 2.2
"""Some recorders take an ordinary screen's to be sRGB's, and others 2.4. This is near to both."""
_VALUE_OF_ROOT = np.rint(255 * np.linspace(0, 1, 256) ** (2 / _SCREEN_GAMMA)).astype(np.uint8)
"""A screen's value for each square root of its share of the white's light, all from 0 to 255."""

_WHITES = 100, 203, 300, 400, 600, 1000
"""In nits. The white is the least of these that the brightest colour fits under. Were it that
colour itself, the Atari's pictures, which have nothing near white, would come out too bright."""
_OVERSHOOT = 1.15
"""Compression makes a colour up to so many times brighter than it was."""
_PATCH_PIXELS = 4
"""The brightest colour is sought in the means of squares with this side, as single pixels at an
edge can be far too bright."""
_BRIGHTEST_PERCENTILE = 99.9
_REMEMBERED_PICTURES = 300
"""The white suits the brightest of so many last pictures, so that a dark screen does not change it,
and a bright one does not for good."""


class ToneMapper:
    """Maps the pictures of one video, in order."""

    def __init__(self) -> None:
        self._brightest: deque[float] = deque(maxlen=_REMEMBERED_PICTURES)

    def to_screen(self, coded: NDArray[np.uint16], transfer: int, primaries: int) -> Picture:
        """Return 8-bit BGR for a picture in 16-bit BGR that has these two tags."""
        height, width = coded.shape[:2]
        size = max(width // _PATCH_PIXELS, 1), max(height // _PATCH_PIXELS, 1)
        patches = _light(cv2.resize(coded, size, interpolation=cv2.INTER_AREA), transfer, primaries)
        self._brightest.append(float(np.percentile(_strongest(patches), _BRIGHTEST_PERCENTILE)))
        needed = max(self._brightest) / _OVERSHOOT
        white = next((nits for nits in _WHITES if nits >= needed), needed)

        shares = _light(coded, transfer, primaries)
        shares *= 1 / white
        np.maximum(shares, 0, out=shares)  # What no ordinary screen can show comes out negative.
        # A square root and a table of 256 entries are many times faster than a power.
        roots = cv2.convertScaleAbs(cv2.sqrt(shares), alpha=255)
        return cast(Picture, cv2.LUT(roots, _VALUE_OF_ROOT))


def _light(coded: NDArray[Any], transfer: int, primaries: int) -> Light:
    """The light that a picture stands for, mixed from an ordinary screen's primaries."""
    to_xyz = _to_xyz(primaries if primaries in _CHROMATICITIES else _BT2020)
    if transfer == _PQ:
        light = _pq_table()[coded]
    else:
        light = _hlg_table()[coded]
        luminance = cv2.transform(light, to_xyz[1:2])
        light *= cv2.merge([_HLG_PEAK_NITS * cv2.pow(luminance, _HLG_GAMMA - 1)] * 3)
    return cast(Light, cv2.transform(light, np.linalg.solve(_to_xyz(_BT709), to_xyz)))


def _strongest(light: Light) -> Light:
    """The greatest of each pixel's three channels."""
    return cast(Light, np.maximum(np.maximum(light[..., 0], light[..., 1]), light[..., 2]))


@cache
def _pq_table() -> Light:
    """The nits of each 16-bit value, by BT.2100's table 4 and with its names."""
    m1, m2 = 2610 / 16384, 2523 / 4096 * 128
    c1, c2, c3 = 3424 / 4096, 2413 / 4096 * 32, 2392 / 4096 * 32
    root = np.linspace(0, 1, 2**16) ** (1 / m2)
    return (10_000 * (np.maximum(root - c1, 0) / (c2 - c3 * root)) ** (1 / m1)).astype(np.float32)


@cache
def _hlg_table() -> Light:
    """The scene's light, from 0 to 1, of each 16-bit value, by BT.2100's table 5."""
    a, b, c = 0.17883277, 0.28466892, 0.55991073
    signal = np.linspace(0, 1, 2**16)
    light = np.where(signal <= 1 / 2, signal**2 / 3, (np.exp((signal - c) / a) + b) / 12)
    return light.astype(np.float32)


@cache
def _to_xyz(primaries: int) -> NDArray[np.float64]:
    """The matrix from blue, green and red to CIE XYZ. Its middle row gives the luminance."""
    *colours, white = ([x / y, 1, (1 - x - y) / y] for x, y in (*_CHROMATICITIES[primaries], _D65))
    columns = np.array(colours).T
    return cast(NDArray[np.float64], columns * np.linalg.solve(columns, white))
