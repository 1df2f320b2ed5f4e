"""What a picture's colours tell before it is read."""

import numpy as np
from numpy.typing import NDArray

from .finder import find_maze


def looks_like_start_screen(picture: NDArray[np.uint8]) -> bool:
    """Its title screen is a few sprites on black, above gold lettering, with no white."""
    blue, green, red = np.moveaxis(picture[::2, ::2, :3].astype(np.int16), 2, 0)
    lit, white = np.maximum(red, green) > 80, np.minimum(np.minimum(blue, green), red) > 190
    gold = (red > 150) & (red - green > 25) & (green - blue > 55) & (green > 100)
    lettering = gold[len(gold) * 2 // 3 :].sum()
    return bool(lit.mean() < 0.06 and lettering > 0.02 * lit.sum() and lettering > white.sum())


def looks_rgb(picture: NDArray[np.uint8]) -> bool | None:
    """Its corridors are dark blue."""
    if find_maze(picture):
        return False
    return True if find_maze(np.ascontiguousarray(picture[..., 2::-1])) else None
