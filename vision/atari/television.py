"""Notice and allow for an emulator's imitation of a television: scanlines, and coloured fringes.

A canvas usually takes one pixel of the picture for each of the screen's. *Scanlines* are dark lines
that seldom keep step with the screen's rows, so that pixel is now on one and now between two, and
the canvas gets broad dark bands. A sprite in such a band looks like an afterglow, and a digit loses
strokes. Each row covers about one dark line, so the mean over its whole height is the same for all.

A composite signal blurs colour across but not down, which puts *fringes* on upright edges. Such
colour is then treated as a video's is, by `chroma.py`.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import HEIGHT, WALLS, WIDTH
from mspacbot.vision.pictures import Image
from mspacbot.vision.placement import Box, Placement, Sampler

from . import layout
from .maze_search import floor_colour, sampler_for, wall_colour
from .palette import LUMA

_SAMPLES_A_ROW = 4
"""A row's mean is taken over so many places. A window has two to five pixels for each row."""

_MIN_BANDING = 0.08
"""The least spread in the walls' brightness that is worth evening out, as a share of it. Stella's
scanlines at 50% give 0.16 to 0.27."""

_MIN_IMPROVEMENT = 1.5
"""The factor by which the rows' means must lessen that spread. For scanlines it is 1.8 or more, and
for the noise of a JPEG or a video it is about 1."""

_MIN_FRINGE = 20
"""How much farther the pixels beside a wall must be from any mix of its colour and the floor's than
those above and below one. Stella's filter 4 gives over 40, and videos and JPEGs give 3 at most."""

_FRINGE_SHIFT = 0.25
"""In the screen's pixels. Fringes make the walls seem so much farther left than the sprites. In
recordings of Stella's filter 4, allowing for it leaves a third as many pictures misread."""


class Effects(NamedTuple):
    """What a picture has of a television's faults."""

    scanlines: bool = False
    fringes: bool = False

    def sampler(self, box: Box) -> Callable[[Image], Image]:
        """What makes a canvas of any picture with these effects, whose screen fills this box."""
        if self.fringes:
            box = box._replace(x=box.x + _FRINGE_SHIFT * box.width / WIDTH)
        return _RowMeans(box) if self.scanlines else sampler_for(box)


def find_effects(picture: Image, box: Box, maze: int) -> Effects:
    """The effects on the screen that fills a box of a picture, and shows this maze."""
    canvas = sampler_for(box)(picture)
    banding = _banding(canvas, maze)
    scanlines = banding >= _MIN_BANDING and (
        banding > _MIN_IMPROVEMENT * _banding(_RowMeans(box)(picture), maze)
    )
    return Effects(scanlines=scanlines, fringes=_has_fringes(canvas, maze))


class _RowMeans:
    """Makes a canvas by the mean over the height of each of the screen's rows."""

    def __init__(self, box: Box) -> None:
        self._sampler = Sampler(Placement((WIDTH, HEIGHT * _SAMPLES_A_ROW), box))

    def __call__(self, picture: Image) -> Image:
        canvas = cv2.resize(self._sampler(picture), (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA)
        return np.asarray(canvas, np.uint8)


def _banding(canvas: Image, maze: int) -> float:
    """The spread in the walls' brightness, as a share of it, without the tenth at either end."""
    brightness = canvas.reshape(-1, 3)[layout.wall_samples(maze)] @ LUMA
    dark, bright = np.percentile(brightness, (10, 90))
    return float((bright - dark) / max(bright, 1))


def _has_fringes(canvas: Image, maze: int) -> bool:
    """Whether the walls' upright edges have colours of their own, which their level ones lack."""
    floor, wall = floor_colour(canvas, maze), wall_colour(canvas, maze)
    towards_wall = np.subtract(wall, floor) / max(math.dist(wall, floor), 1)
    fringes = []
    for pixels in _edge_pixels(maze):
        from_floor = canvas.reshape(-1, 3)[pixels] - np.array(floor)
        # A blur that treats all channels alike only moves a pixel towards the wall's colour.
        aside = from_floor - np.outer(from_floor @ towards_wall, towards_wall)
        fringes.append(np.median(np.linalg.norm(aside, axis=1)))
    upright, level = fringes
    return bool(upright - level > _MIN_FRINGE)


@cache
def _edge_pixels(maze: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The floor's pixels beside a wall, and those above or below one, each as `y * WIDTH + x`."""
    walls = WALLS[maze - 1, : layout.MAZE_BOTTOM]
    upright, level = (
        np.flatnonzero(~walls & (np.roll(walls, 1, axis) | np.roll(walls, -1, axis)))
        for axis in (1, 0)
    )
    return upright, level
