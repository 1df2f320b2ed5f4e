"""Turn the maze upright when the arcade draws it upside down, as it does on levels 134 to 137.

A bug in the game turns over the board's *tiles*, which are the walls, the pills and all text. The
sprites stay where they belong, over what is now the wrong part of the maze. So this keeps a picture
of the tiles alone, and takes any solid blob that differs from it for a sprite. It lifts those off,
turns the tiles back, and lays the sprites on them again.

The parts of the screen that are named here are those of the picture as the arcade draws it, with
the tiles upside down. The thresholds were chosen by judgement.
"""

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import PILLS
from mspacbot.vision.pictures import Image

from . import layout
from .layout import BOTTOM, TILE, TOP
from .shapes import SIZE

_Mask = NDArray[np.bool_]

_READY_BANNER = np.s_[120:128, 88:136]
_STARTING_PLACES = np.s_[108:152, 86:138], np.s_[203:222, 102:122]
"""Where the ghosts and Ms. Pac-Man wait at READY!, so that the first picture hides the tiles."""

# Levels of a colour's channel, of 255.
_LEAST_DIFFERENCE = 24
"""A pixel that differs from the tiles by no more than this has only noise."""
_MOST_IF_DARK = 70
_LEAST_IF_BRIGHT = 200

_BLOB_SIZE, _LEAST_BLOB_SHARE = (7, 7), 0.55
"""A sprite fills this share of some square of this size. Text and lines do not."""
_AROUND_BLOB = np.ones((11, 11), np.uint8)
"""How far a sprite reaches around the middle of such a square."""
_LARGEST_HOLE = np.ones((5, 5), np.uint8)
"""A pill that has a sprite's own colour leaves a hole in it, which is closed."""


class TileTurner:
    """Mends the canvases of one level, from its READY! on.

    It is given each canvas as it was registered. That has the tiles upright, and so has the sprites
    upside down.
    """

    def __init__(self, canvas: Image, maze: int) -> None:
        """Learn the tiles from the level's first canvas. `maze` is its number, from 1."""
        wall_pixels, _ = layout.swatches(maze)
        wall_colour = np.median(canvas.reshape(-1, 3)[wall_pixels], axis=0)
        is_wall = _turned(layout.ground(maze, blurred=False)) == layout.Ground.ANYTHING
        self._tiles = _turned(canvas)
        """The screen as the arcade would draw it with no sprites."""
        for place in _STARTING_PLACES:
            self._tiles[place] = np.where(is_wall[place][..., None], wall_colour, 0)
        power_pills = np.kron(PILLS[maze - 1] == -1, np.ones((TILE, TILE), np.uint8))
        self._power_pills = _turned(power_pills) > 0
        """These blink, and are solid enough to pass for sprites."""

    def __call__(self, canvas: Image) -> Image:
        """The canvas as it would be if the arcade had not turned its tiles."""
        drawn = _turned(canvas)
        lit = _strongest_channel(drawn) > _MOST_IF_DARK
        changed = lit & (_strongest_channel(cv2.absdiff(drawn, self._tiles)) > _LEAST_DIFFERENCE)
        changed[:TOP] = changed[BOTTOM:] = False
        self._take_banner_as_tiles(drawn, changed)

        near_sprite = _near_a_blob(changed & ~self._power_pills)
        with_holes = (changed & near_sprite).view(np.uint8)
        sprites = (cv2.morphologyEx(with_holes, cv2.MORPH_CLOSE, _LARGEST_HOLE) > 0) & lit

        # Wherever no sprite can be, the picture shows the tiles, as when a pill has been eaten.
        cv2.copyTo(drawn, (~near_sprite | ~lit).view(np.uint8), self._tiles)
        upright = _turned(self._tiles)
        cv2.copyTo(drawn, sprites.view(np.uint8), upright)
        return upright

    def _take_banner_as_tiles(self, drawn: Image, changed: _Mask) -> None:
        """Move READY! out of `changed` and into the tiles, as it lies behind Blinky.

        Ms. Pac-Man is yellow too, but she is too narrow to pass for it.
        """
        blue, green, _ = cv2.split(drawn[_READY_BANNER])
        yellow = (green > _LEAST_IF_BRIGHT) & (blue < _MOST_IF_DARK)
        if np.count_nonzero(yellow.any(axis=0)) > SIZE:
            self._tiles[_READY_BANNER][yellow] = drawn[_READY_BANNER][yellow]
            changed[_READY_BANNER] &= ~yellow


def _near_a_blob(changed: _Mask) -> _Mask:
    """The pixels that may belong to a sprite, given those that differ from the tiles."""
    density = cv2.blur(changed.view(np.uint8) * np.uint8(255), _BLOB_SIZE)
    solid = density > 255 * _LEAST_BLOB_SHARE
    return np.asarray(cv2.dilate(solid.view(np.uint8), _AROUND_BLOB) > 0)


def _turned(picture: Image) -> Image:
    return np.asarray(cv2.rotate(picture, cv2.ROTATE_180), np.uint8)


def _strongest_channel(picture: np.ndarray) -> Image:
    return np.maximum(np.maximum(picture[..., 0], picture[..., 1]), picture[..., 2])
