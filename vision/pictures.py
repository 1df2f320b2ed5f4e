"""What a picture must be, and a quick survey of it: its regions, and what they are like."""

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
    brightness: Image
    """Each pixel's strongest channel, in a way that keeps lines one pixel wide."""
    step: int
    """Pixels of the original to one of these."""
    level: int = LIT

    @property
    def lit(self) -> Image:
        """255 where the brightness reaches `level`."""
        return between(self.brightness, self.level, 255)


def between(plane: Image, low: int, high: int) -> Image:
    """255 where a value lies between two others, or is one of them."""
    return np.asarray(cv2.inRange(plane, np.array([low], float), np.array([high], float)), np.uint8)


def halved(picture: Image, first: int = 0) -> Image:
    """Every other pixel of every other row."""
    height, width = ((side - 1) // 2 for side in picture.shape[:2])
    part = picture[first : first + 2 * height, first : first + 2 * width]
    return np.asarray(cv2.resize(part, (width, height), interpolation=cv2.INTER_NEAREST), np.uint8)


def is_large(picture: Image) -> bool:
    short, long = sorted(picture.shape[:2])
    return bool(short >= _THIN_FROM[0] and long >= _THIN_FROM[1])


def survey(picture: Image) -> Survey:
    """A large picture is halved."""
    large = is_large(picture)
    small = halved(picture) if large else picture
    blue, green, red = cv2.split(cv2.max(small, halved(picture, 1)) if large else small)[:3]
    return Survey(small, np.asarray(cv2.max(cv2.max(blue, green), red), np.uint8), 1 + large)


def regions(mask: Image, least_width: float, least_height: float) -> NDArray[np.int64]:
    """Shape (n, 4): left, top, width and height of each large connected part of a mask."""
    outlines, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    outer = np.flatnonzero(family[0, :, 3] < 0).tolist() if outlines else []
    boxes = np.array([cv2.boundingRect(outlines[n]) for n in outer], np.int64).reshape(-1, 4)
    return boxes[(boxes[:, 2] >= least_width) & (boxes[:, 3] >= least_height)][::-1]


def likeness(plane: Image, patterns: NDArray[np.bool_]) -> Floats:
    """The correlation of a part of a picture with each of some coarse patterns, of one size."""
    if plane.size == 0:
        return np.zeros(len(patterns))
    cells = cv2.resize(plane, patterns.shape[:0:-1], interpolation=cv2.INTER_AREA)
    rows = np.vstack([cells.reshape(1, -1), patterns.reshape(len(patterns), -1)]).astype(float)
    rows -= rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9
    return rows[1:] @ rows[0]


def is_on_black(picture: Image) -> bool:
    """As a game's screens are, and as a menu that is laid over one is not."""
    return bool((picture[::5, ::5, :3].max(axis=2) < _BLACK).mean() > 0.6)
