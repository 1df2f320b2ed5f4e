"""What a picture must be, and the quick measurements with which a search for a game begins.

A picture is 8-bit BGR or BGRA. A *mask* is one plane that is 255 where something holds, and 0
elsewhere. The thresholds were chosen by judgement.
"""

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
_BLACK = 24
"""A pixel whose strongest channel is under this is black, allowing for the noise of compression."""
_MIN_BLACK_SHARE = 0.6
"""The share of a game's screen that is black, at least."""
_LARGE_SHORT_SIDE, _LARGE_LONG_SIDE = 448, 576
"""In pixels: twice the arcade's screen. From this size a picture is halved for searching."""


class PictureError(UsageError):
    """What was passed as a picture is not one."""


def checked(picture: Image) -> Image:
    """The picture itself, if it is 8-bit BGR or BGRA. Otherwise raises `PictureError`."""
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
    """A mask of the pixels whose blue, green and red all lie between those of two colours."""
    channels = picture.shape[2]
    lowest = np.array((*low, 0)[:channels], float)  # A fourth channel may have any value.
    highest = np.array((*high, 255)[:channels], float)
    return np.asarray(cv2.inRange(picture, lowest, highest), np.uint8)


class Survey(NamedTuple):
    """A picture made ready for a search: at half its size if it is large, and with its
    brightness."""

    picture: Image
    brightness: Image
    """Each pixel's strongest channel, in a way that keeps lines one pixel wide."""
    step: int
    """Pixels of the original to one of these."""
    level: int = LIT
    """The brightness from which a pixel counts as lit."""

    @property
    def lit(self) -> Image:
        """255 where the brightness reaches `level`."""
        return between(self.brightness, self.level, 255)


def between(plane: Image, low: int, high: int) -> Image:
    """A mask of the values of one plane that are from `low` to `high`, both included."""
    return np.asarray(cv2.inRange(plane, np.array([low], float), np.array([high], float)), np.uint8)


def halved(picture: Image, first: int = 0) -> Image:
    """Every other pixel of every other row, starting from row and column `first`, 0 or 1."""
    height, width = ((side - 1) // 2 for side in picture.shape[:2])
    part = picture[first : first + 2 * height, first : first + 2 * width]
    return np.asarray(cv2.resize(part, (width, height), interpolation=cv2.INTER_NEAREST), np.uint8)


def is_large(picture: Image) -> bool:
    """Whether a picture is large enough to be searched at half its size."""
    short, long = sorted(picture.shape[:2])
    return bool(short >= _LARGE_SHORT_SIDE and long >= _LARGE_LONG_SIDE)


def survey(picture: Image) -> Survey:
    """Make a picture ready for a search."""
    if not is_large(picture):
        return Survey(picture, brightness=_strongest_channel(picture), step=1)
    small = halved(picture)
    # A thin line that the even rows and columns miss lies on the odd ones.
    brighter = np.asarray(cv2.max(small, halved(picture, first=1)), np.uint8)
    return Survey(small, brightness=_strongest_channel(brighter), step=2)


def _strongest_channel(picture: Image) -> Image:
    blue, green, red = cv2.split(picture)[:3]
    return np.asarray(cv2.max(cv2.max(blue, green), red), np.uint8)


def regions(mask: Image, least_width: float, least_height: float) -> NDArray[np.int64]:
    """Shape (n, 4): left, top, width and height of each large connected part of a mask."""
    outlines, hierarchy = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    # The hierarchy's last column is each outline's parent. Only the outline of a hole has one.
    outer = np.flatnonzero(hierarchy[0, :, 3] < 0).tolist() if outlines else []
    boxes = np.array([cv2.boundingRect(outlines[n]) for n in outer], np.int64).reshape(-1, 4)
    _, _, widths, heights = boxes.T
    large = boxes[(widths >= least_width) & (heights >= least_height)]
    return large[::-1]  # OpenCV lists them from the bottom up.


def likeness(plane: Image, patterns: NDArray[np.bool_]) -> Floats:
    """How much a part of a picture is like each of some coarse patterns.

    Args:
        plane: One channel of that part, at any size. It is shrunk to the patterns' size.
        patterns: [pattern, row, column]: True where it is bright.

    Returns:
        The correlation with each pattern, from -1 to 1. It is 0 for a plain or empty part.
    """
    if plane.size == 0:
        return np.zeros(len(patterns))
    _, height, width = patterns.shape
    cells = cv2.resize(plane, (width, height), interpolation=cv2.INTER_AREA)
    rows = np.vstack([cells.reshape(1, -1), patterns.reshape(len(patterns), -1)]).astype(float)
    rows -= rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9
    return rows[1:] @ rows[0]


def is_on_black(picture: Image) -> bool:
    """Whether most of a picture is black. A game's screens are, but a menu laid over one is not."""
    sample = picture[::5, ::5, :3]
    return bool((sample.max(axis=2) < _BLACK).mean() > _MIN_BLACK_SHARE)
