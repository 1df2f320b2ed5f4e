"""What a picture's colours tell before it is read."""

import cv2
import numpy as np

from mspacbot.vision.pictures import Image, is_on_black, within

from .maze_search import search_fully
from .palette import is_swapped

_LEAST_PURE_PIXELS = 8


def looks_like_start_screen(picture: Image) -> bool:
    """Its screens without a maze are lettering on black, some of it in a vivid red or orange."""
    step = max(min(picture.shape[:2]) // 224, 1)
    blue, green, red = (picture[::step, ::step, channel].copy() for channel in range(3))
    brightest = np.maximum(np.maximum(blue, green), red)
    lit = brightest > 80
    coloured = lit & (brightest - np.minimum(np.minimum(blue, green), red) > 60)
    vivid = (red > 150) & (np.maximum(blue, green) < red // 5)
    vivid |= (red > 240) & (green > 150) & (green < 205) & (blue < 95)
    lettered = 0.001 < lit.mean() < 0.25 and coloured.sum() > 0.4 * lit.sum()
    return bool(lettered and vivid.sum() > 0.02 * lit.sum() and is_on_black(picture))


def looks_rgb(picture: Image) -> bool | None:
    """A maze tells by its colours. The other screens have pure red, and no pure blue."""
    if (found := search_fully(picture)) and found.maze:
        return is_swapped(found.canvas, found.maze)
    if picture.size == 0 or not is_on_black(picture):
        return None
    first = cv2.countNonZero(within(picture, (200, 0, 0), (255, 16, 16)))
    last = cv2.countNonZero(within(picture, (0, 0, 200), (16, 16, 255)))
    return first > last if max(first, last) >= 2 * min(first, last) + _LEAST_PURE_PIXELS else None
