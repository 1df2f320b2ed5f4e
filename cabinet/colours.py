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
    Scheme(PEACH, RED, WHITE),
    Scheme(SKY, WHITE, YELLOW),
    Scheme(BROWN, WHITE, RED),
    Scheme(BLUE, ORANGE, WHITE),
    Scheme(PINK, YELLOW, CYAN),
    FLASH,
)


@kernel
def scheme_number(level: int) -> int:
    """A level's place in `SCHEMES`. The colours of levels 14 to 21 repeat for ever."""
    if level <= 13:
        return 0 if level <= 2 else (level + 2) // 4
    return 0 if (level - 14) // 4 % 2 else 4


def scheme_of_level(level: int) -> Scheme:
    """The colours that a level is played in."""
    return SCHEMES[scheme_number(level)]
