"""Take a grid of a picture's pixels, and compare two such grids.

Live play does both for every picture. OpenCV could, but takes twice as long, above all when it has
not been called since the frame before.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.model.records import signed

from .pictures import Image

Indices = NDArray[np.uint32]
"""Rows or columns. Being unsigned, they spare compiled code a test of each for being negative."""


def pixels_at(picture: Image, rows: Indices, columns: Indices) -> Image:
    """A new BGR picture of the pixels in some rows and columns, which must lie in `picture`."""
    if not picture.flags.carray:  # numba would compile again for one that is read-only or has gaps.
        return np.ascontiguousarray(picture[rows[:, None], columns, :3])
    grid = np.empty((len(rows), len(columns), 3), np.uint8)
    _copy_pixels(picture, rows, columns, grid)
    return grid


@routine
def _copy_pixels(picture: Image, rows: Indices, columns: Indices, grid: Image) -> None:
    for y in range(len(rows)):
        source, target = picture[rows[y]], grid[y]
        for x in range(len(columns)):
            column = columns[x]
            blue, green, red = source[column, 0], source[column, 1], source[column, 2]
            target[x, 0], target[x, 1], target[x, 2] = blue, green, red


@routine
def count_changes(before: Image, after: Image, tolerance: int) -> tuple[int, int]:
    """Count the pixels of two grids in which a channel differs by more than `tolerance`.

    Returns:
        All of those, and those of them that are just above or below another.
    """
    changed = in_pairs = 0
    for x in range(before.shape[1]):
        run = 0
        for y in range(before.shape[0]):
            most = 0
            for channel in range(3):
                most = max(most, abs(signed(before[y, x, channel]) - signed(after[y, x, channel])))
            run = run + 1 if most > tolerance else 0
            changed += run > 0
            if run > 1:
                in_pairs += 2 if run == 2 else 1
    return changed, in_pairs


def warm_up() -> None:
    """Compile or load this module's code now."""
    first = np.zeros(1, np.uint32)
    grid = pixels_at(np.zeros((1, 1, 3), np.uint8), first, first)
    count_changes(grid, grid, 0)
