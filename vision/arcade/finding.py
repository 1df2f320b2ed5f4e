"""Find a maze of bright walls anywhere in a picture, at any size and any way up.

Walls that stand alone show up as separate bright regions. Any one region, taken for a certain wall,
fixes place and scale. The guesses that the rest of the maze bears out are then registered.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mspacbot.model.jit import routine
from mspacbot.vision.pictures import Floats, Image, Survey, regions
from mspacbot.vision.placement import Box, Placement

from .register import Edges, fit_flat, refine

_LEAST_SCALE = 0.35
"""Of the thinned picture. A maze is found well below the size at which it can be read."""
_LEAST_RATING = 0.75
_TRIES = 3


class Walls(NamedTuple):
    """What a maze is found by, in its screen's pixels."""

    size: tuple[int, int]
    islands: Floats
    """Shape (n, 4): centre x, centre y, width and height of each wall that stands alone."""
    marks: Floats
    """Shape (n, 4): x, y, dx, dy. By turns a point on a wall's edge with the step across that
    edge, and a point that is always dark with no step."""
    edges: Edges


def find_walls(
    picture: Image, thinned: Survey, mazes: Sequence[Walls], turns: int
) -> Iterator[tuple[int, Placement]]:
    """The index and the place of each maze that the picture may show, the likeliest first."""
    lit = thinned.lit
    parts = np.ascontiguousarray(regions(lit, 5, 5), float)
    parts[:, :2] += parts[:, 2:] / 2
    guesses = []
    for index, walls in enumerate(mazes):
        size = walls.size[::-1] if turns % 2 else walls.size
        matrix = Placement(walls.size, Box(0, 0, *size), turns).matrix
        islands, marks = _mapped(walls.islands, matrix), _mapped(walls.marks, matrix)
        guess = np.zeros(4)
        rating = _best_guess(lit, parts, islands, marks, guess)
        if rating > _LEAST_RATING:
            box = Box(*(guess * (1, 1, *size) * thinned.step).tolist())
            guesses.append((-rating, index, box))
    for _, index, box in sorted(guesses)[:_TRIES]:
        walls = mazes[index]
        placement: Placement | None = Placement(walls.size, box, turns)
        for _ in range(2):
            placement = placement and _fit_islands(placement, walls.islands, parts * thinned.step)
        if placement := placement and refine(picture, placement, walls.edges):
            yield index, placement


def _mapped(rows: Floats, matrix: Floats) -> Floats:
    """Rows of a point and an extent, under an affine map that keeps to the axes."""
    linear = matrix[:, :2].T
    return np.hstack([rows[:, :2] @ linear + matrix[:, 2], abs(rows[:, 2:] @ linear)])


def _fit_islands(placement: Placement, islands: Floats, parts: Floats) -> Placement | None:
    """Correct a guess by the centres of all the regions that match a wall."""
    seen = _mapped(parts, np.linalg.inv(np.vstack([placement.matrix, (0, 0, 1)]))[:2])
    part, island = np.nonzero(np.all(abs(seen[:, None] - islands) < (7, 7, 6, 6), axis=2))
    if len(part) < 4:
        return None
    return fit_flat(placement, list(islands[island, :2].T), list(seen[part, :2].T), 2.0)


@routine
def _best_guess(lit: Image, parts: Floats, islands: Floats, marks: Floats, guess: Floats) -> float:
    """Try each region as each wall. Leaves the best x, y and scales in `guess`, and rates it."""
    best = 0.0
    for w in range(len(islands)):
        if min(islands[w, 2], islands[w, 3]) < 16:
            continue  # too thin to give a scale
        for p in range(len(parts)):
            # Thinning and blur fatten a region by up to a pixel, which matters in a small one.
            for fat in range(3 if parts[p, 2] < 1.5 * islands[w, 2] else 1):
                scale_x = (parts[p, 2] - fat / 2) / islands[w, 2]
                scale_y = (parts[p, 3] - fat / 2) / islands[w, 3]
                if min(scale_x, scale_y) < _LEAST_SCALE or not 0.38 < scale_x / scale_y < 2.6:
                    break
                x, y = parts[p, 0] - scale_x * islands[w, 0], parts[p, 1] - scale_y * islands[w, 1]
                rating = _agreement(lit, marks, x, y, scale_x, scale_y)
                if rating > best:
                    best = rating
                    guess[0], guess[1], guess[2], guess[3] = x, y, scale_x, scale_y
    return best


@routine
def _agreement(
    lit: Image, marks: Floats, x: float, y: float, scale_x: float, scale_y: float
) -> float:
    """About the share of the marks in view that are as they should be, or 0 if it is hopeless."""
    wrong = inside = 0
    for m in range(len(marks)):
        column, row = x + scale_x * marks[m, 0], y + scale_y * marks[m, 1]
        dx, dy = marks[m, 2], marks[m, 3]
        reach = int(2.5 * (dx * scale_x + dy * scale_y) + 0.5)
        if not (reach <= row < lit.shape[0] - reach and reach <= column < lit.shape[1] - reach):
            continue
        found = False
        for step in range(-reach, reach + 1):
            found |= lit[int(row + step * dy), int(column + step * dx)] > 0
        inside += 1
        wrong += found != (dx + dy > 0)
        if wrong > 3 + inside // 5:
            return 0.0
    if 4 * inside < len(marks):
        return 0.0
    return 1 - wrong / inside - 0.15 * (1 - inside / len(marks))
