"""The arcade's colours, as BGR, and which of them each level's maze takes."""

from typing import NamedTuple

from mspacbot.model.jit import kernel

Colour = tuple[int, int, int]

BLACK: Colour = (0, 0, 0)
WHITE: Colour = (222, 222, 222)
RED: Colour = (0, 0, 255)
PINK: Colour = (222, 184, 255)
CYAN: Colour = (222, 255, 0)
ORANGE: Colour = (71, 184, 255)
YELLOW: Colour = (0, 255, 255)
GREEN: Colour = (0, 255, 0)
BLUE: Colour = (222, 33, 33)
SKY: Colour = (222, 184, 71)
PEACH: Colour = (151, 184, 255)
BROWN: Colour = (71, 151, 222)

GHOSTS = (RED, PINK, CYAN, ORANGE)
"""In the order of `GHOST_NAMES`."""


class Scheme(NamedTuple):
    """The colours of one maze."""

    fill: Colour
    outline: Colour
    pill: Colour
    door: Colour = PINK


FLASH = Scheme(fill=BLACK, outline=WHITE, pill=BLACK, door=BLACK)
"""A cleared maze flashes between its own scheme and this."""

SCHEMES = (
    Scheme(fill=PEACH, outline=RED, pill=WHITE),
    Scheme(fill=SKY, outline=WHITE, pill=YELLOW),
    Scheme(fill=BROWN, outline=WHITE, pill=RED),
    Scheme(fill=BLUE, outline=ORANGE, pill=WHITE),
    Scheme(fill=PINK, outline=YELLOW, pill=CYAN),
    FLASH,
)
_PEACH_WALLS, _SKY_WALLS, _BROWN_WALLS, _BLUE_WALLS, _PINK_WALLS = range(5)


@kernel
def scheme_number(level: int) -> int:
    """The index in `SCHEMES` of a level's colours."""
    if level <= 2:
        return _PEACH_WALLS
    if level <= 5:
        return _SKY_WALLS
    if level <= 9:
        return _BROWN_WALLS
    if level <= 13:
        return _BLUE_WALLS
    # From level 14 on, two schemes take turns for four levels each.
    return _PINK_WALLS if (level - 14) % 8 < 4 else _PEACH_WALLS


def scheme_of_level(level: int) -> Scheme:
    """The colours that a level is played in."""
    return SCHEMES[scheme_number(level)]
