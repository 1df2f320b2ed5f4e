"""Search a picture for a maze, and judge whether the one that is there can be read."""

from typing import NamedTuple

import numpy as np

from mspacbot.model.jit import routine
from mspacbot.model.observation import Problem
from mspacbot.vision.colours import is_grey
from mspacbot.vision.finding import find_walls
from mspacbot.vision.pictures import LIT, Image, Survey, brightness
from mspacbot.vision.placement import Placement, Sampler
from mspacbot.vision.register import Edges

from . import layout
from .layout import BOTTOM, HEIGHT, TOP, WIDTH
from .other_games import pac_man_walls

LEAST_SHARE = 0.88
"""Of a maze's wall edges, that must be there."""
LEAST_SCALE = 0.85
DIM = LIT // 2
"""What thin blue lines still reach in a small or compressed picture."""
_OUTER_WALL = 5
_MOST_CUT_OFF = np.array([0, TOP, 0, HEIGHT - BOTTOM]) + _OUTER_WALL


class EdgeCheck(NamedTuple):
    """How a canvas shows the edges of a maze's walls."""

    there: float
    """The share that are there."""
    sharp: float
    """The share that are sharp and just where they belong."""
    contrast: float
    """Their mean contrast, in the direction that has least."""


@routine
def _check_edges(canvas: Image, edges: Edges) -> tuple[float, float, float]:
    there = sharp = left = right = up = down = across = 0
    for e in range(len(edges)):
        x, y, dx, dy = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
        wall, beside = brightness(canvas, x, y), brightness(canvas, x + dx, y + dy)
        corridor = min(beside, brightness(canvas, x + 2 * dx, y + 2 * dy))
        there += max(wall, brightness(canvas, x - dx, y - dy)) > corridor + 40
        sharp += wall > 50 and beside <= brightness(canvas, x + 3 * dx, y + 3 * dy) + 2
        contrast = wall - beside
        left, right = left + contrast * (dx < 0), right + contrast * (dx > 0)
        up, down = up + contrast * (dy < 0), down + contrast * (dy > 0)
        across += dx != 0
    weakest = 2 * min(min(left, right) / across, min(up, down) / (len(edges) - across))
    return there / len(edges), sharp / len(edges), weakest


def check_edges(canvas: Image, edges: Edges) -> EdgeCheck:
    return EdgeCheck(*_check_edges(canvas, edges))


def in_view(edges: Edges, placement: Placement, shape: tuple[int, ...]) -> Edges:
    """The edges that are not cut off."""
    left, top, right, bottom = placement.cut_off(shape)
    inside = (edges[:, :2] >= (left, top)) & (edges[:, :2] < (WIDTH - right, HEIGHT - bottom))
    return edges[inside.all(axis=1)]


def problem_with(canvas: Image, placement: Placement, shape: tuple[int, ...]) -> Problem | None:
    """Why one of her mazes cannot be read, if it cannot."""
    if placement.scale.min() < LEAST_SCALE:
        return Problem.TOO_SMALL
    if np.any(placement.cut_off(shape) > _MOST_CUT_OFF):
        return Problem.CROPPED
    return Problem.GREY if is_grey(canvas) else None


def search(picture: Image, thinned: Survey) -> Placement | Problem | None:
    """Where a maze that can be read is, or else what is wrong with the one that is there."""
    mazes = [*map(layout.walls, range(1, layout.MAZES + 1)), pac_man_walls()]
    problem = None
    for index, placement in find_walls(picture, thinned, mazes):
        canvas = Sampler(placement, smooth=True)(picture)
        edges = in_view(mazes[index].edges, placement, picture.shape)
        if check_edges(canvas, edges).there <= LEAST_SHARE:
            continue
        fault = problem_with(canvas, placement, picture.shape)
        if index < layout.MAZES and fault is None:
            return placement
        problem = problem or (fault if index < layout.MAZES else Problem.PAC_MAN)
    return problem
