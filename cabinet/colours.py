"""The arcade's colours, as BGR, and which of them each level's maze takes."""

from typing import NamedTuple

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

_FIRST = Scheme(PEACH, RED, WHITE)


def scheme_of_level(level: int) -> Scheme:
    """The colours that a level is played in. Those of levels 14 to 21 repeat for ever."""
    if level <= 2:
        return _FIRST
    if level <= 5:
        return Scheme(SKY, WHITE, YELLOW)
    if level <= 9:
        return Scheme(BROWN, WHITE, RED)
    if level <= 13:
        return Scheme(BLUE, ORANGE, WHITE)
    return _FIRST if (level - 14) // 4 % 2 else Scheme(PINK, YELLOW, CYAN)
