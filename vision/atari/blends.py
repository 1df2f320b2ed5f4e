"""The ways in which a picture can hold two frames alike, and telling which from its colours."""

from enum import Enum, auto
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.vision.pictures import Floats

from .palette import CYAN, HER, MAME, ORANGE, PINK, RED, STELLA, Look, bgr

Colours = NDArray[np.float32]
_BRIGHTER = 0.77  # the weight of the brighter of two values in ALE's average
_ROUNDED = np.array(
    bgr("""6f6f6f 8e8e8e aaaaaa c0c0c0 2d57b0 429e82 545cd6 97197a 9246c0 a8308f
           a459d0 b56ce0 65a0e1 d46cc3 a28638 bb9f47 d65c5c d5824a e39759 b846a2""")
    + STELLA.actors
    + STELLA.fruits
)
"""Measured: the colours of its palette to which ALE rounds this game's averages."""
_LEAST_PIXELS = 8
_LEAST_SHARE, _LEAST_IN_VIDEO = 0.06, 0.3  # of the sprites' pixels
_MEMORY = 0.995


class Blend(Enum):
    """Stella's phosphor is none of these: it has the newest frame whole, over an afterglow."""

    NONE = auto()
    MEAN = auto()
    """MAME's."""
    AVERAGED = auto()
    """ALE's `color_averaging`."""
    POOLED = auto()
    """The greater value in each channel, as agents are given."""

    def mix(self, a: Colours, b: Colours) -> Colours:
        """What a pixel shows that has one colour in one frame and another in the other."""
        low, high = np.minimum(a, b), np.maximum(a, b)
        if self is Blend.AVERAGED:
            exact = (low + _BRIGHTER * (high - low)) // 4 * 4
            rounded: Colours = _ROUNDED[abs(exact[..., None, :] - _ROUNDED).sum(-1).argmin(-1)]
            return rounded
        return high if self is Blend.POOLED else (low + high) / 2


def _codes_near(colours: Colours) -> NDArray[np.intp]:
    steps = np.indices((3, 3, 3)).reshape(3, -1).T - 1
    near = np.clip(colours.astype(int)[:, None] // 8 + steps, 0, 31)
    return np.unique(near @ (1 << 10, 1 << 5, 1))


_TOLD = Blend.NONE, Blend.AVERAGED, Blend.POOLED


@lru_cache(maxsize=8)
def _signs(look: Look) -> NDArray[np.uint8]:
    """By colour code: which of `_TOLD` alone gives a sprite that colour, from 1, or else 0."""
    inks, floor = np.array(STELLA.actors, np.float32), np.array(STELLA.floor, np.float32)
    telling = (  # the inks that are left out keep their colour, or take one that blur gives too
        inks,
        Blend.AVERAGED.mix(inks[[RED, PINK, CYAN, ORANGE, HER]], floor),
        Blend.POOLED.mix(inks[[RED, ORANGE, HER]], floor),
    )
    signs = np.zeros(1 << 16, np.uint8)
    for number, colours in enumerate(telling, 1):
        signs[_codes_near(look.shown(colours))] = number
    return signs


@routine
def _count(codes: NDArray[np.uint16], signs: NDArray[np.uint8], counts: Floats) -> None:
    for y in range(len(codes)):
        for code in codes[y]:
            if signs[code]:
                counts[signs[code] - 1] += 1


class BlendMeter:
    """Counts the pixels that have a sprite's own colour, and those that only a blend gives it."""

    def __init__(self) -> None:
        self._blend = Blend.NONE
        self._counts = np.zeros(len(_TOLD))

    def update(self, look: Look, codes: NDArray[np.uint16]) -> Blend:
        if look.palette is not STELLA:
            return Blend.MEAN if look.palette is MAME else Blend.NONE
        self._counts *= _MEMORY
        _count(codes, _signs(look), self._counts)
        counts = self._counts.tolist()
        count, best = max(zip(counts[1:], _TOLD[1:], strict=True), key=lambda pair: pair[0])
        share = _LEAST_IN_VIDEO if look.subsampled else _LEAST_SHARE
        least = max(_LEAST_PIXELS, share * sum(counts)) / (4 if best is self._blend else 1)
        self._blend = best if count >= least else Blend.NONE
        return self._blend
