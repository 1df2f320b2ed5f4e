"""The sprites' outlines, roughly: where in a box of 8x10 pixels there must be ink, or none."""

import numpy as np
from numpy.typing import NDArray

WIDE, HIGH = 8, 10
CLEAR, EITHER, SOLID = -1, 0, 1
GHOST, EYES, BOW_RIGHT, BOW_LEFT, BOW_BELOW, ANY_FRUIT = range(6)


def _ghost() -> NDArray[np.int8]:
    """A block with round shoulders. The face and the hem change, and the top line may be lost."""
    shape = np.full((HIGH, WIDE), SOLID, np.int8)
    shape[0] = shape[-1] = shape[2:8, 1:-1] = EITHER
    shape[5] = SOLID
    shape[:2, [0, -1]] = shape[0, [1, -2]] = CLEAR
    return shape


def _eyes() -> NDArray[np.int8]:
    """Two small rings, of which the upright strokes count."""
    shape = np.full((HIGH, WIDE), CLEAR, np.int8)
    shape[1:6, :3] = shape[1:6, -3:] = EITHER
    shape[2:5, [0, 2, -3, -1]] = SOLID
    return shape


def _her() -> NDArray[np.int8]:
    """A disc, any part of which may be her open mouth, with the bow at its top right."""
    y, x = np.mgrid[:HIGH, :WIDE]
    shape = np.where(((x - 3) / 3.7) ** 2 + ((y - 4.5) / 5.1) ** 2 < 1, EITHER, CLEAR)
    shape[0, 6] = shape[1, 7] = shape[2:8, 5] = SOLID
    shape[1, 6], shape[3, 5], shape[6:8, 4] = CLEAR, EITHER, EITHER
    return shape.astype(np.int8)


def new_shapes() -> NDArray[np.int8]:
    """[shape, y, x]. The fruit's is to be copied from the panel, which shows the level's own."""
    her = _her()
    return np.array([_ghost(), _eyes(), her, her[:, ::-1], her[::-1, ::-1], np.zeros_like(her)])
