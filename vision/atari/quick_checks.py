"""Questions about a single picture of the Atari 2600 edition that its colours alone can answer.

The thresholds were chosen by judgement.
"""

import numpy as np

from mspacbot.vision.pictures import Image, is_on_black

from .maze_search import find_mazes

_ROWS_SAMPLED = 200
"""A larger picture is thinned to about this height, to save time."""
_LIT = 80
"""A pixel is lit if its red or green is above this. Blue is left out, as the corridors are blue."""
_WHITE = 190
"""A pixel is white if all of its channels are above this."""
_MAX_LIT_SHARE = 0.06
"""Of the whole picture. The title screen is mostly black, and a maze is not."""
_MIN_GOLD_SHARE = 0.02
"""Of the lit pixels, the share that must be gold lettering. It rules out a stray gold sprite."""


def looks_like_start_screen(picture: Image) -> bool:
    """Whether a BGR or BGRA picture may be the title screen.

    That is a few sprites on black, above gold lettering. Unlike the arcade's screens, whose
    lettering is mostly white, it has less white than gold.
    """
    step = max(len(picture) // _ROWS_SAMPLED, 1)
    blue, green, red = np.moveaxis(picture[::step, ::step, :3].astype(np.int16), 2, 0)
    lit = np.maximum(red, green) > _LIT
    white = np.minimum(np.minimum(blue, green), red) > _WHITE
    gold = _is_gold(blue, green, red)
    lettering = gold[len(gold) * 2 // 3 :].sum()  # It is in the lowest third of the screen.
    mostly_black = lit.mean() < _MAX_LIT_SHARE and is_on_black(picture)
    has_lettering = lettering > _MIN_GOLD_SHARE * lit.sum() and lettering > white.sum()
    return bool(mostly_black and has_lettering)


def _is_gold(blue: np.ndarray, green: np.ndarray, red: np.ndarray) -> np.ndarray:
    """Gold has more red than green, and far more green than blue. The arcade's orange and yellow
    do not count, because their red is at its very top."""
    bright = (red > 150) & (red < 245) & (green > 100)
    return bright & (red - green > 25) & (green - blue > 55)


def looks_rgb(picture: Image) -> bool | None:
    """Whether a picture's channels are in the order RGB, so that its blue corridors look red.

    None if it has no maze, or the maze's colours do not tell.
    """
    found = next(find_mazes(picture, any_colour=True), None)
    return None if found is None else found.swapped
