"""What a picture's colours tell before it is read."""

import cv2
import numpy as np
from numpy.typing import NDArray

_LEAST_PURE_PIXELS = 8


def looks_like_start_screen(picture: NDArray[np.uint8]) -> bool:
    """Its screens without a maze are coloured lettering on black."""
    sample = picture[::3, ::3]
    blue, green, red = (sample[..., channel].copy() for channel in range(3))
    brightest = np.maximum(np.maximum(blue, green), red)
    lit = brightest > 80
    coloured = lit & (brightest - np.minimum(np.minimum(blue, green), red) > 60)
    return bool(0.001 < lit.mean() < 0.25 and coloured.sum() > 0.4 * lit.sum())


def looks_rgb(picture: NDArray[np.uint8]) -> bool | None:
    """It has pure red and no pure blue."""
    first, last = (
        cv2.countNonZero(cv2.inRange(picture, np.array(low), np.array(high)))
        for low, high in (((200, 0, 0), (255, 16, 16)), ((0, 0, 200), (16, 16, 255)))
    )
    return first > last if abs(first - last) >= _LEAST_PURE_PIXELS else None
