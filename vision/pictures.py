"""What a picture must be, and its bright regions."""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.model.jit import kernel

Image = NDArray[np.uint8]
Floats = NDArray[np.float64]
LIT = 90
"""A pixel whose strongest channel reaches this is not the game's black."""
_THIN_FROM = 448, 576


class PictureError(UsageError):
    """What was passed as a picture is not one."""


def checked(picture: Image) -> Image:
    """The picture itself, if it is 8-bit BGR or BGRA."""
    if not isinstance(picture, np.ndarray):
        raise PictureError(f"A picture must be a NumPy array, not {type(picture).__name__}.")
    if picture.dtype != np.uint8 or picture.ndim != 3 or picture.shape[2] not in (3, 4):
        raise PictureError(
            "A picture must be 8-bit BGR or BGRA, of shape (height, width, 3 or 4), "
            f"not {picture.dtype} of shape {picture.shape}."
        )
    return picture


@kernel
def brightness(picture: Image, x: int, y: int) -> int:
    """A pixel's strongest channel, or 0 outside the picture."""
    if not (0 <= y < picture.shape[0] and 0 <= x < picture.shape[1]):
        return 0
    return int(np.int64(max(picture[y, x, 0], picture[y, x, 1], picture[y, x, 2])))


def within(picture: Image, low: tuple[int, int, int], high: tuple[int, int, int]) -> Image:
    """255 where a pixel's blue, green and red all lie between two colours'."""
    channels = picture.shape[2]
    bounds = (np.array(bound[:channels], float) for bound in ((*low, 0), (*high, 255)))
    return np.asarray(cv2.inRange(picture, *bounds), np.uint8)


class Survey(NamedTuple):
    """A picture thinned out for searching."""

    picture: Image
    lit: Image
    """255 where any of the pixels that one of these stands for is bright."""
    step: int
    """Pixels of the original to one of these."""


def survey(picture: Image, level: int = LIT) -> Survey:
    """Halve a large picture, in a way that keeps lines one pixel wide."""
    lit = np.asarray(cv2.bitwise_not(within(picture, (0, 0, 0), (level - 1,) * 3)), np.uint8)
    height, width = lit.shape
    if min(height, width) < _THIN_FROM[0] or max(height, width) < _THIN_FROM[1]:
        return Survey(picture, lit, 1)
    even, size = np.s_[: height // 2 * 2, : width // 2 * 2], (width // 2, height // 2)
    small = cv2.resize(picture[even], size, interpolation=cv2.INTER_NEAREST)
    any_lit = cv2.threshold(cv2.resize(lit[even], size), 0, 255, cv2.THRESH_BINARY)[1]
    return Survey(np.asarray(small, np.uint8), np.asarray(any_lit, np.uint8), 2)


def regions(mask: Image, least_area: int) -> NDArray[np.int64]:
    """Shape (n, 5): left, top, width, height and area of each large connected part of a mask."""
    from skimage.measure import label, regionprops

    labels = label(mask > 0, connectivity=2)
    areas = np.bincount(labels.ravel())
    found = []
    for region in regionprops(labels, cache=False):
        if areas[region.label] >= least_area:
            top, left, bottom, right = region.bbox
            found.append((left, top, right - left, bottom - top, areas[region.label]))
    return np.array(found, np.int64).reshape(-1, 5)
