"""The ways in which two frames are mixed into one picture, and telling which was used.

Sprites flicker on the Atari 2600, so emulators and agents often mix each frame with the one before.
A sprite that is in only one of the two then has a colour between its own and the floor's, and that
colour depends on the way of mixing. `BlendDetector` keeps a running count of the pixels that have
each such telltale colour, and names the blend that has enough of them.
"""

from enum import Enum, auto
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.vision.pictures import Floats

from .palette import CYAN, MAME, ORANGE, PAC, PINK, RED, STELLA, Colours, MazeColours, bgr

_BRIGHTER_WEIGHT = 0.77
"""In ALE's average of two values, the weight of the brighter."""
_ALE_ROUNDED_COLOURS = np.array(
    bgr("""6f6f6f 8e8e8e aaaaaa c0c0c0 2d57b0 429e82 545cd6 97197a 9246c0 a8308f
           a459d0 b56ce0 65a0e1 d46cc3 a28638 bb9f47 d65c5c d5824a e39759 b846a2""")
    + STELLA.actors
    + STELLA.fruits
)
"""ALE rounds an average to a colour of its palette. These were measured in this game."""

# The detector's thresholds were chosen by judgement.
_MIN_PIXELS = 8
"""Fewer telltale pixels than this may be noise, whatever their share."""
_MIN_SHARE = 0.06
"""The share of all counted pixels that must tell of a blend. It is small because a sprite that is
in both frames keeps its own colour."""
_MIN_SHARE_IN_VIDEO = 0.3
"""The same where colour is subsampled, which makes mixed colours even without a blend."""
_HYSTERESIS = 4
"""A blend that has been detected is kept until its count is this many times too low."""
_DECAY = 0.995
"""What is left of a count after one more picture. It halves in about 140 pictures."""


class Blend(Enum):
    """A way to mix two frames that treats both alike.

    Stella's phosphor effect is none of these: it shows the newest frame whole, over an afterglow.
    """

    NONE = auto()
    MEAN = auto()
    """The mean of the two, as MAME shows it."""
    AVERAGED = auto()
    """ALE's `color_averaging`, which favours the brighter."""
    POOLED = auto()
    """The greater value in each channel: the max-pooling that agents are usually given."""

    def mix(self, first: Colours, second: Colours) -> Colours:
        """What a pixel shows that has one colour in one frame, and another in the other.

        The two arrays are broadcast against each other.
        """
        low, high = np.minimum(first, second), np.maximum(first, second)
        if self is Blend.POOLED:
            return high
        if self is Blend.AVERAGED:
            average = (low + _BRIGHTER_WEIGHT * (high - low)) // 4 * 4  # ALE keeps six bits.
            distances = abs(average[..., None, :] - _ALE_ROUNDED_COLOURS).sum(axis=-1)
            rounded: Colours = _ALE_ROUNDED_COLOURS[distances.argmin(axis=-1)]
            return rounded
        return (low + high) / 2


_COUNTED = Blend.NONE, Blend.AVERAGED, Blend.POOLED
"""The blends that ALE's pictures can have, in the order of the detector's counts."""
_NO_TELLTALE = -1


def _codes_near(colours: Colours) -> NDArray[np.intp]:
    """The colour codes that are within one step, in each channel, of any of some colours."""
    steps = np.indices((3, 3, 3)).reshape(3, -1).T - 1
    five_bit_channels = np.clip(colours.astype(int)[:, None] // 8 + steps, 0, 31)
    return np.unique(five_bit_channels @ (1 << 10, 1 << 5, 1))


@lru_cache(maxsize=8)
def _telltales(colours: MazeColours) -> NDArray[np.int8]:
    """[colour code]: the index in `_COUNTED` of the blend that it tells of, or `_NO_TELLTALE`.

    Codes of pixels near a wall or a pill, which are the upper half of the table, tell of none.
    """
    inks = np.array(STELLA.actors, np.float32)
    floor = np.array(STELLA.floor, np.float32)
    # The inks that are left out keep their colour in the blend, or take one that blur gives too.
    sprite_colours = {
        Blend.NONE: inks,
        Blend.AVERAGED: Blend.AVERAGED.mix(inks[[RED, PINK, CYAN, ORANGE, PAC]], floor),
        Blend.POOLED: Blend.POOLED.mix(inks[[RED, ORANGE, PAC]], floor),
    }
    table = np.full(1 << 16, _NO_TELLTALE, np.int8)
    for index, blend in enumerate(_COUNTED):
        table[_codes_near(colours.as_shown(sprite_colours[blend]))] = index
    return table


@routine
def _count_telltales(
    codes: NDArray[np.uint16], telltales: NDArray[np.int8], counts: Floats
) -> None:
    """Add each pixel to the count of the blend that its colour tells of, if any."""
    for y in range(len(codes)):
        for code in codes[y]:
            if telltales[code] != _NO_TELLTALE:
                counts[telltales[code]] += 1


class BlendDetector:
    """Tells which blend a stream of pictures has, from the colours of its sprites."""

    def __init__(self) -> None:
        self._blend = Blend.NONE
        self._counts = np.zeros(len(_COUNTED))

    def update(self, colours: MazeColours, codes: NDArray[np.uint16]) -> Blend:
        """Take in the next picture, and return the blend that the pictures so far seem to have.

        Args:
            colours: The maze's colours in the picture.
            codes: [y, x]: the colour code of each pixel of the maze, as in `evidence.py`.
        """
        # A palette that is not ALE's names the emulator, and so its blend.
        if colours.palette is MAME:
            return Blend.MEAN
        if colours.palette is not STELLA:
            return Blend.NONE

        self._counts *= _DECAY
        _count_telltales(codes, _telltales(colours), self._counts)
        _, averaged, pooled = counts = self._counts.tolist()
        likeliest = Blend.AVERAGED if averaged >= pooled else Blend.POOLED

        min_share = _MIN_SHARE_IN_VIDEO if colours.subsampled else _MIN_SHARE
        needed = max(_MIN_PIXELS, min_share * sum(counts))
        if likeliest is self._blend:
            needed /= _HYSTERESIS
        self._blend = likeliest if max(averaged, pooled) >= needed else Blend.NONE
        return self._blend
