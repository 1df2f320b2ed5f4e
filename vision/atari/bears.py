"""Count the teddy bears below the Atari 2600 maze, which mark the variants with fewer ghosts.

Such a game shows a bear for each of its ghosts, in place of the level's fruit. The bears stand in a
row from the right, and the first is where the usual game leaves the panel black. So one picture
tells the variant, whichever ghosts the flicker hides in it.

Blur soon wipes out a bear's face, so a bear is told by its place, its size and its brown colour.
Brightness runs from 0 to 255. The thresholds were chosen by judgement.
"""

import numpy as np

from mspacbot.vision.pictures import Image

from .palette import LUMA
from .templates import SPRITE_HEIGHT, SPRITE_WIDTH

_ROWS = slice(173, 183)
_MOST_BEARS = 3
_SPACING = 16
"""The pixels from one bear to the next."""
_FIRST_LEFT = 139
"""The x of the first bear's left edge, if there are two. With one or three it is a pixel off."""
_GAP = slice(-6, -2)
"""The columns that lie midway to the next bear, counted from a bear's left edge."""
_BLACK_BOX = bytes(SPRITE_HEIGHT * SPRITE_WIDTH * 3)

_MIN_BRIGHTNESS = 40
"""The mean brightness of a bear's box above the black beside it. In a sharp picture it is 80."""
_MIN_WARMTH = 20
"""By how much the mean red of that box must exceed its blue. In a sharp picture it is 80, and the
thin lines of a bear lose much of their colour in video."""


def count_bears(canvas: Image) -> int:
    """How many bears a screen of 160x210 BGR shows, from 0 to 3."""
    panel = canvas[_ROWS]
    if panel[:, _FIRST_LEFT : _FIRST_LEFT + SPRITE_WIDTH].tobytes() == _BLACK_BOX:
        return 0  # This settles a sharp picture of the usual game at next to no cost.
    for count in range(_MOST_BEARS):
        if not _has_bear(panel, _FIRST_LEFT - count * _SPACING):
            return count
    return _MOST_BEARS


def _has_bear(panel: Image, left: int) -> bool:
    """Whether the panel's rows have a bear whose left edge is at this x."""
    box = panel[:, left : left + SPRITE_WIDTH]
    if box.max() < _MIN_BRIGHTNESS:
        return False
    gap = panel[:, left + _GAP.start : left + _GAP.stop]
    colour = box.mean(axis=(0, 1)) - gap.mean(axis=(0, 1))
    blue, _, red = colour
    return bool(np.dot(colour, LUMA) > _MIN_BRIGHTNESS and red - blue > _MIN_WARMTH)
