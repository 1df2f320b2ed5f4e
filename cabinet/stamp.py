"""Stamps: small pictures with see-through parts, painted from shapes and pressed onto a screen."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.colours import Colour

WIDTH, HEIGHT = 224, 288
TILE = 8

Image = NDArray[np.uint8]
Shape = NDArray[np.bool_]
"""Which pixels of a rectangle belong to a shape, as [y, x]."""


class Stamp(NamedTuple):
    """A sprite or a piece of text."""

    pixels: Image
    """Shape (height, width, 3)."""
    mask: Image
    """Shape (height, width): 1 where the stamp covers what is under it."""

    def press(self, screen: Image, left: int, top: int) -> None:
        """Draw the stamp with its top left corner at a pixel, less what falls off the screen."""
        pixels, mask = self
        height, width = mask.shape
        is_all_on_screen = 0 <= left <= WIDTH - width and 0 <= top <= HEIGHT - height
        if not is_all_on_screen:
            if not (-width < left < WIDTH and -height < top < HEIGHT):
                return
            visible = np.s_[max(-top, 0) : HEIGHT - top, max(-left, 0) : WIDTH - left]
            pixels, mask = pixels[visible], mask[visible]
            left, top = max(left, 0), max(top, 0)
            height, width = mask.shape
        cv2.copyTo(pixels, mask, screen[top : top + height, left : left + width])


def blank_screen() -> Image:
    """A black screen."""
    return np.zeros((HEIGHT, WIDTH, 3), np.uint8)


def paint(layers: Iterable[tuple[Shape, Colour]]) -> Stamp:
    """Make a stamp from shapes of one size, each in its colour, with the last on top."""
    layers = list(layers)
    size = layers[0][0].shape
    stamp = Stamp(pixels=np.zeros((*size, 3), np.uint8), mask=np.zeros(size, np.uint8))
    for shape, colour in layers:
        stamp.pixels[shape] = colour
        stamp.mask[shape] = 1
    return stamp
