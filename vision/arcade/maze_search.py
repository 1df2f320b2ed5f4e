"""Search a picture for a maze, and judge whether the one that is there can be read."""

from itertools import product
from typing import NamedTuple

import numpy as np

from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS
from mspacbot.model.jit import routine
from mspacbot.model.observation import Problem
from mspacbot.vision.colours import is_grey
from mspacbot.vision.pictures import LIT, Image, Survey, brightness, likeness, survey
from mspacbot.vision.placement import Placement, Sampler

from . import layout
from .finding import find_walls
from .layout import BOTTOM, HEIGHT, TOP, WIDTH
from .other_games import is_port, pac_man_walls
from .palette import is_swapped
from .register import Edges

LEAST_SHARE = 0.88
"""Of a maze's wall edges, that must be there."""
LEAST_SCALE = 0.85
LEAST_SIDE = 40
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


def problem_with(
    canvas: Image, maze: int, placement: Placement, shape: tuple[int, ...]
) -> Problem | None:
    """Why one of her mazes cannot be read, if it cannot."""
    cut = placement.cut_off(shape) > _MOST_CUT_OFF
    if cut[1::2].any() and not cut[::2].any() and is_port(canvas, maze, shape):
        return Problem.PORT
    if placement.scale.min() < LEAST_SCALE:
        return Problem.TOO_SMALL
    if cut.any():
        return Problem.CROPPED
    if is_grey(canvas):
        return Problem.GREY
    return Problem.SWAPPED if is_swapped(canvas, maze) else None


class Found(NamedTuple):
    placement: Placement
    maze: int | None
    """None for Pac-Man's."""
    canvas: Image
    problem: Problem | None


def search(picture: Image, thinned: Survey, turns: int) -> Found | None:
    """A maze that can be read, or else one that cannot, with so many quarter turns."""
    mazes = [*map(layout.walls, range(1, layout.MAZES + 1)), pac_man_walls()]
    first = None
    for index, placement in find_walls(picture, thinned, mazes, turns):
        canvas = Sampler(placement, smooth=True)(picture)
        edges = in_view(mazes[index].edges, placement, picture.shape)
        if check_edges(canvas, edges).there <= LEAST_SHARE:
            continue
        maze = index + 1 if index < layout.MAZES else None
        problem = problem_with(canvas, maze, placement, picture.shape) if maze else Problem.PAC_MAN
        if problem is None:
            return Found(placement, maze, canvas, None)
        first = first or Found(placement, maze, canvas, problem)
    return first


def search_fully(picture: Image) -> Found | None:
    """Any way up, however dim."""
    if min(picture.shape[:2]) < LEAST_SIDE:
        return None
    thinned = survey(picture)
    tries = product((LIT, DIM), range(4))
    found = (search(picture, thinned._replace(level=level), turns) for level, turns in tries)
    return next(filter(None, found), None)


def is_thumbnail(picture: Image) -> bool:
    """Whether a whole picture is one of her mazes, too small for its walls to be found."""
    short, long = sorted(picture.shape[:2])
    if short < COLUMNS or (short >= LEAST_SCALE * WIDTH and long >= LEAST_SCALE * HEIGHT):
        return False
    plane = survey(picture).brightness
    maze = plane[round(len(plane) * TOP / HEIGHT) : round(len(plane) * BOTTOM / HEIGHT)]
    return bool(likeness(maze, ~CORRIDORS[:, TOP // 8 : BOTTOM // 8]).max() > 0.5)
