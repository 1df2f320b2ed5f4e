"""Turn the tiles upright when the board has turned them over, as it does on levels 134 to 137.

Only the tiles turn: the sprites stay where they belong, over the wrong part of the maze. So the
sprites are lifted off as what differs from the tiles, and laid back once those are turned.
"""

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import PILLS
from mspacbot.vision.pictures import Image

from . import layout
from .layout import BOTTOM, TOP

_BANNER, _SPRITE_WIDTH = np.s_[120:128, 88:136], 16
_DIFFERENT, _LIT, _BRIGHT = 24, 70, 200  # levels of a colour's channel
_BLOB, _SOLID = (7, 7), 0.55  # a sprite fills this share of some such square; text and lines do not
_AROUND, _GAPS = np.ones((11, 11), np.uint8), np.ones((5, 5), np.uint8)
_AT_READY = np.s_[108:152, 86:138], np.s_[203:222, 102:122]
"""Where the sprites wait, so that the first picture does not show the tiles."""


def turned(picture: Image) -> Image:
    return np.asarray(cv2.rotate(picture, cv2.ROTATE_180), np.uint8)


def _brightest(picture: np.ndarray) -> Image:
    return np.maximum(np.maximum(picture[..., 0], picture[..., 1]), picture[..., 2])


class Righter:
    """Takes canvases that have the tiles upright, and so the sprites turned, from READY on."""

    def __init__(self, canvas: Image, maze: int) -> None:
        wall = np.median(canvas.reshape(-1, 3)[layout.swatches(maze)[0]], axis=0)
        self._tiles = turned(canvas)
        walls = turned(layout.ground(maze, False)) == layout.Ground.ANYTHING
        for place in _AT_READY:
            self._tiles[place] = walls[place][..., None] * wall
        self._powers = turned(np.kron(PILLS[maze - 1] == -1, np.ones((8, 8), np.uint8))) > 0

    def __call__(self, canvas: Image) -> Image:
        """The canvas as it would be had the board not turned its tiles."""
        canvas = turned(canvas)
        lit = _brightest(canvas) > _LIT
        changed = lit & (_brightest(cv2.absdiff(canvas, self._tiles)) > _DIFFERENT)
        changed[:TOP] = changed[BOTTOM:] = False
        self._keep_banner(canvas, changed)
        near = self._near_a_sprite(changed & ~self._powers)
        # A pill of the sprite's own colour leaves a hole in it.
        closed = cv2.morphologyEx((changed & near).view(np.uint8), cv2.MORPH_CLOSE, _GAPS)
        sprites = (closed > 0) & lit
        cv2.copyTo(canvas, (~near | ~lit).view(np.uint8), self._tiles)
        upright = turned(self._tiles)
        cv2.copyTo(canvas, sprites.view(np.uint8), upright)
        return upright

    def _keep_banner(self, canvas: Image, changed: NDArray[np.bool_]) -> None:
        """READY! is of tiles, though it lies behind Blinky. She is too narrow to pass for it."""
        blue, green, _ = cv2.split(canvas[_BANNER])
        yellow = (green > _BRIGHT) & (blue < _LIT)
        if np.count_nonzero(yellow.any(axis=0)) > _SPRITE_WIDTH:
            self._tiles[_BANNER][yellow] = canvas[_BANNER][yellow]
            changed[_BANNER] &= ~yellow

    @staticmethod
    def _near_a_sprite(changed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        solid = cv2.blur(changed.view(np.uint8) * np.uint8(255), _BLOB) > 255 * _SOLID
        return np.asarray(cv2.dilate(solid.view(np.uint8), _AROUND) > 0)
