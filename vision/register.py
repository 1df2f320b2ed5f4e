"""Find a maze in a picture, and register it to a fraction of a pixel.

Walls that stand alone show up as separate bright blobs. Any one blob, taken for a certain wall,
fixes place and scale. The guess that the rest of the maze bears out is then refined on the edges of
all the walls.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine

from .arcade import layout
from .palette import HEIGHT, WIDTH, Image

Floats = NDArray[np.float64]
LIT = 90
"""A pixel whose strongest channel reaches this is not the game's black."""


class Box(NamedTuple):
    """Where the game's 224x288 screen lies in a picture, in the picture's pixels."""

    x: float
    y: float
    width: float
    height: float


class Survey(NamedTuple):
    """A picture thinned out for searching."""

    picture: Image
    lit: Image
    """255 where the thinned picture is not black."""
    step: int
    """Pixels of the original to one of these."""


def survey(picture: Image) -> Survey:
    """Thin out a picture, but not so far that a maze at 1x would be lost."""
    height, width = picture.shape[:2]
    step = 2 if height >= 2 * HEIGHT and width >= 2 * WIDTH else 1
    if step > 1:
        even = picture[: height // step * step, : width // step * step]
        size = width // step, height // step
        picture = np.asarray(cv2.resize(even, size, interpolation=cv2.INTER_NEAREST), np.uint8)
    channels = picture.shape[2]
    dark = cv2.inRange(picture, np.zeros(channels), np.array([LIT - 1.0] * 3 + [255])[:channels])
    return Survey(picture, np.asarray(cv2.bitwise_not(dark), np.uint8), step)


def blobs(mask: Image) -> NDArray[np.int32]:
    """Shape (n, 5): left, top, width, height and area of each connected part of a mask."""
    return np.asarray(cv2.connectedComponentsWithStats(mask, connectivity=8)[2][1:], np.int32)


def find_maze(picture: Image, thinned: Survey) -> Box | None:
    """The box of the most convincing maze in a picture."""
    parts = blobs(thinned.lit).astype(float)
    sides = parts[:, 2:4] * thinned.step
    parts = parts[(sides.min(axis=1) >= 6) & (sides.max(axis=1) >= 22), :4]
    parts[:, :2] += parts[:, 2:] / 2
    parts = np.ascontiguousarray(parts)
    best, best_maze, best_share = np.zeros(4), 0, 0.85
    for maze in range(1, layout.MAZES + 1):
        guess = np.zeros(4)
        marks, walls = layout.landmarks(maze), layout.islands(maze)
        share = _best_guess(thinned.lit, parts, walls, marks, 0.9 / thinned.step, guess)
        if share > best_share:
            best, best_maze, best_share = guess, maze, share
    if not best_maze:
        return None
    x, y, scale_x, scale_y = best * thinned.step
    return refine(picture, Box(x, y, scale_x * WIDTH, scale_y * HEIGHT), best_maze)


@routine
def _best_guess(
    lit: Image, parts: Floats, walls: Floats, marks: Floats, least_scale: float, guess: Floats
) -> float:
    """Try each blob as each wall. Leaves the best x, y and scales in `guess`, and rates it."""
    best = 0.0
    for p in range(len(parts)):
        for w in range(len(walls)):
            if min(walls[w, 2], walls[w, 3]) < 16:
                continue  # too thin to give a scale
            scale_x, scale_y = parts[p, 2] / walls[w, 2], parts[p, 3] / walls[w, 3]
            if min(scale_x, scale_y) < least_scale or not 0.6 < scale_x / scale_y < 2.6:
                continue
            x, y = parts[p, 0] - scale_x * walls[w, 0], parts[p, 1] - scale_y * walls[w, 1]
            if _agreement(lit, marks, x, y, scale_x, scale_y) == 0:
                continue
            for _ in range(2):
                x, scale_x = _fit_centres(parts, walls, 0, (x, y), (scale_x, scale_y))
                y, scale_y = _fit_centres(parts, walls, 1, (x, y), (scale_x, scale_y))
            share = _agreement(lit, marks, x, y, scale_x, scale_y)
            if share > best:
                best = share
                guess[0], guess[1], guess[2], guess[3] = x, y, scale_x, scale_y
    return best


@routine
def _agreement(
    lit: Image, marks: Floats, x: float, y: float, scale_x: float, scale_y: float
) -> float:
    """The share of landmarks that are lit or dark as they should be, or 0 if it is hopeless."""
    wrong = 0
    for m in range(len(marks)):
        column, row = int(x + scale_x * marks[m, 0]), int(y + scale_y * marks[m, 1])
        inside = 0 <= row < lit.shape[0] and 0 <= column < lit.shape[1]
        if not inside or (lit[row, column] > 0) != (marks[m, 2] > 0):
            wrong += 1
            if wrong > 4 + m // 4:
                return 0.0
    return 1 - wrong / len(marks)


@routine
def _fit_centres(
    parts: Floats, walls: Floats, axis: int, origin: tuple[float, float], scale: tuple[float, float]
) -> tuple[float, float]:
    """Origin and scale along one axis, by least squares over the blobs that match a wall."""
    n = sum_u = sum_v = sum_uu = sum_uv = 0.0
    for w in range(len(walls)):
        for p in range(len(parts)):
            matches = True
            for a in range(2):
                off = (parts[p, a] - origin[a]) / scale[a] - walls[w, a]
                excess = parts[p, 2 + a] / scale[a] - walls[w, 2 + a]
                matches &= abs(off) < 7 and abs(excess) < 5
            if matches:
                u, v = walls[w, axis], parts[p, axis]
                n, sum_u, sum_v = n + 1, sum_u + u, sum_v + v
                sum_uu, sum_uv = sum_uu + u * u, sum_uv + u * v
    spread = n * sum_uu - sum_u**2
    if n < 4 or spread < (20 * n) ** 2:
        return origin[axis], scale[axis]
    slope = (n * sum_uv - sum_u * sum_v) / spread
    return (sum_v - slope * sum_u) / n, slope


def crop(picture: Image, box: Box, margin: float = 0.0) -> tuple[Image, Box]:
    """The part of a picture around a box, and the box within that part."""
    left, top = max(0, int(box.x - margin) - 1), max(0, int(box.y - margin) - 1)
    right, bottom = int(box.x + box.width + margin) + 2, int(box.y + box.height + margin) + 2
    part = picture[top : max(bottom, 0), left : max(right, 0)]
    return part, Box(box.x - left, box.y - top, box.width, box.height)


def refine(picture: Image, box: Box, maze: int) -> Box | None:
    """Correct a box that is within 3 game pixels. None if the maze's edges are not there."""
    part, inner = crop(picture, box, 4 * box.width / WIDTH)
    part = np.require(part, requirements=["C", "W"])
    edges = layout.edges(maze)
    found = np.empty(len(edges))
    origin, scale = [inner.x, inner.y], [box.width / WIDTH, box.height / HEIGHT]
    for _ in range(2):
        _find_edges(part, edges, (origin[0], origin[1]), (scale[0], scale[1]), found)
        for axis in 0, 1:
            along = edges[:, 2 + axis] != 0
            line = _fit_edges(edges[along, axis], edges[along, 2 + axis], found[along], scale[axis])
            if line is None:
                return None
            origin[axis], scale[axis] = line
    x, width = _snap(origin[0] + box.x - inner.x, scale[0] * WIDTH)
    y, height = _snap(origin[1] + box.y - inner.y, scale[1] * HEIGHT)
    return Box(x, y, width, height)


def _snap(start: float, length: float) -> tuple[float, float]:
    """Windows begin and end on whole pixels, so take those where they are very near."""
    first, last = round(start), round(start + length)
    if abs(start - first) < 0.15 and abs(start + length - last) < 0.15:
        return float(first), float(last - first)
    return float(start), float(length)


def _fit_edges(
    pixel: NDArray[np.int64], step: NDArray[np.int64], found: Floats, scale: float
) -> tuple[float, float] | None:
    """Origin and scale along one axis. A third unknown absorbs walls that blur has fattened."""
    terms = np.column_stack([np.ones(len(pixel)), pixel + (step > 0), step])
    good = np.isfinite(found)
    for tolerance in 2.0, 1.0, 0.5:
        if good.mean() < 0.6:
            return None
        line = np.linalg.solve(terms[good].T @ terms[good], terms[good].T @ found[good])
        good = abs(terms @ line - found) < tolerance * scale + 0.3
    return line[0], line[1]


@kernel
def brightness(picture: Image, x: int, y: int) -> int:
    """A pixel's strongest channel, or 0 outside the picture."""
    if not (0 <= y < picture.shape[0] and 0 <= x < picture.shape[1]):
        return 0
    return int(np.int64(max(picture[y, x, 0], picture[y, x, 1], picture[y, x, 2])))


@routine
def _find_edges(
    picture: Image,
    edges: NDArray[np.int64],
    origin: tuple[float, float],
    scale: tuple[float, float],
    found: Floats,
) -> None:
    """Walk from the corridor into each wall, and note where the brightness passes half way."""
    for e in range(len(edges)):
        dx, dy = edges[e, 2], edges[e, 3]
        x = math.floor(origin[0] + scale[0] * (edges[e, 0] + 0.5 + 4 * dx))
        y = math.floor(origin[1] + scale[1] * (edges[e, 1] + 0.5 + 4 * dy))
        steps = int(8 * scale[0 if dx else 1])
        low, high = brightness(picture, x, y), 0
        for s in range(steps):
            high = max(high, brightness(picture, x - s * dx, y - s * dy))
        found[e] = np.nan
        if high < max(LIT, 2 * low):
            continue
        half, before = (low + high) / 2, low
        for s in range(1, steps):
            level = brightness(picture, x - s * dx, y - s * dy)
            if level >= half:
                walked = s - 1 + (half - before) / (level - before)
                found[e] = (x if dx else y) + 0.5 - walked * (dx + dy)
                break
            before = level
