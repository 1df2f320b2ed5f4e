"""Tell whether the sprites are smeared, by a filter, by compression or by a blend of two frames.

The walls cannot show a blend, as they do not move. Ms. Pac-Man can: she has one flat yellow, so her
pixels that are only partly yellow measure any kind of smear.
"""

import numpy as np

from mspacbot.model.observation import Pac
from mspacbot.vision.pictures import Image

from .shapes import SIZE
from .tracks import SIDE_MARGIN, SPRITE_LEFT, SPRITE_TOP

_FAINT, _FULL = 0.25, 0.75
"""Shares of her brightest yellow. A pixel between the two is partly yellow."""

_MOST_PARTLY_YELLOW = 0.5
"""Such pixels for each fully yellow one, in a picture that is sharp enough to read exactly. On a
recording of the real game, enlarging with a linear filter gives up to 0.45. A blend of two frames
gives about 1, and a blur of one pixel or a coarse JPEG nearly 2."""


def is_smeared(canvas: Image, pac: Pac | None) -> bool:
    """Whether Ms. Pac-Man has a smeared outline on a 224x288 BGR canvas. False if she is hidden."""
    if pac is None or not pac.seen or not SIDE_MARGIN <= pac.x < canvas.shape[1] - SIDE_MARGIN:
        return False
    left, top = pac.x - SPRITE_LEFT, pac.y - SPRITE_TOP
    pixels = canvas[top : top + SIZE, left : left + SIZE].astype(np.int16)
    yellow = np.minimum(pixels[..., 1], pixels[..., 2]) - pixels[..., 0]
    brightest = int(yellow.max())
    full = np.count_nonzero(yellow > _FULL * brightest)
    return bool(np.count_nonzero(yellow > _FAINT * brightest) - full > _MOST_PARTLY_YELLOW * full)
