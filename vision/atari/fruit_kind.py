"""Tell the kind of the fruit in a variant's maze, since its panel does not show it.

The search for sprites then takes any fruit's colour with any fruit's outline, and the outline that
fits best names the kind. This module passes over the sightings that are likely to be wrong.
"""

from collections import deque
from collections.abc import Sequence
from statistics import mode

import numpy as np

from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import FruitKind
from mspacbot.vision.pictures import Image

from . import templates
from .palette import PAC, Palette
from .sprite_search import Sprite

KINDS_IN_MAZE = range(2), range(2, 4), range(len(FRUITS)), range(len(FRUITS))
"""For each maze, the indices in `FRUITS` of the fruits that its levels can have."""

_VOTES = 9
"""The kind goes by so many sightings, which outvote a few of a half-hidden fruit."""
_TEMPLATES = templates.new_templates()


class FruitNamer:
    """Knows what the fruit of one life has looked like."""

    def __init__(self) -> None:
        self._votes: deque[int] = deque(maxlen=_VOTES)

    def kind_of(self, sprite: Sprite, canvas: Image, palette: Palette) -> int | None:
        """The index in `FRUITS` of a sprite on a canvas, or None if it is not to be believed."""
        kind = templates.FRUIT_OUTLINES.index(sprite.template)
        # Blur can give Ms. Pac-Man the banana's colour, and she has the outline of a red fruit.
        if FRUITS[kind] is not FruitKind.BANANA:
            seen = _yellowness(_solid_pixels(sprite, canvas).mean(axis=0))
            own, hers = _yellowness(palette.fruits[kind]), _yellowness(palette.actors[PAC])
            if own < hers and seen > (own + hers) / 2:
                return None
        self._votes.append(kind)
        # The outline of another kind would also have put it in a wrong place.
        return kind if kind == mode(self._votes) else None


def _solid_pixels(sprite: Sprite, canvas: Image) -> Image:
    """Shape (pixels, 3): the colours where the sprite's outline always has ink."""
    rows, columns = np.nonzero(_TEMPLATES[sprite.template] == templates.SOLID)
    top, left = sprite.y - templates.SPRITE_HEIGHT // 2, sprite.x - templates.SPRITE_WIDTH // 2
    return canvas[top + rows, (left + columns) % WIDTH]


def _yellowness(colour: Sequence[float]) -> float:
    """Green over red, which neither scanlines nor a blend with the blue floor change by much."""
    _, green, red = colour
    return green / max(red, 1)
