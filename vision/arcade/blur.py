"""Tell whether the sprites are smeared, by a filter, by compression or by a blend of two frames.

The walls cannot show a blend, as they do not move. Ms. Pac-Man can: she has one flat yellow, so her
pixels that are only partly yellow measure any kind of smear.
"""

from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Pac
from mspacbot.model.records import signed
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
    return _has_partly_yellow_outline(canvas, pac.x - SPRITE_LEFT, pac.y - SPRITE_TOP)


@routine
def _has_partly_yellow_outline(canvas: Image, left: int, top: int) -> bool:
    """Whether too many pixels are only partly yellow, in the sprite with this corner."""
    sprite = canvas[top : top + SIZE, left : left + SIZE]
    brightest = -255
    for y in range(sprite.shape[0]):
        for x in range(sprite.shape[1]):
            brightest = max(brightest, _yellow(sprite, x, y))
    full = faint_or_full = 0
    for y in range(sprite.shape[0]):
        for x in range(sprite.shape[1]):
            full += _yellow(sprite, x, y) > _FULL * brightest
            faint_or_full += _yellow(sprite, x, y) > _FAINT * brightest
    return faint_or_full - full > _MOST_PARTLY_YELLOW * full


@kernel
def _yellow(picture: Image, x: int, y: int) -> int:
    """By how much a pixel's green and red both exceed its blue."""
    return signed(min(picture[y, x, 1], picture[y, x, 2])) - signed(picture[y, x, 0])
