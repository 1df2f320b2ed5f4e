"""Search a picture for the maze, and judge whether the one that is there can be read.

The corridors are one dark area, whose tunnels reach the sides of the screen. Its box is a guess,
which the coarse pattern of the walls bears out, at any size and in any colours.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import CELL_HEIGHT, CELL_WIDTH, HEIGHT, WALLS, WIDTH
from mspacbot.model.problems import Problem
from mspacbot.vision.pictures import Image, between, halved, is_large, likeness, regions
from mspacbot.vision.placement import Box, Placement, Sampler, around

from . import layout
from .layout import BOTTOM, TOP
from .palette import PALETTES, Colour

LEAST_SHARE = 0.85
"""Of a maze's wall edges, that must be there."""
_LEAST_CONTRAST = 12
_LEAST_SCALE, _TINY = 0.9, 0.22  # at which it can be read, and told
_NARROWEST, _WIDEST = 0.45, 2.8  # a game pixel's width to its height
_LEAST_LIKENESS = 0.62
_FALSE_COLOUR = 95  # the distance of a wall's colour from that in any palette
_WHITE = 170  # the weakest channel of a flashing wall
_GREY_FLOORS = (12, 70), (12, 110), (0, 70)
_CELLS = WALLS[:, TOP + CELL_HEIGHT // 2 : BOTTOM : CELL_HEIGHT, ::CELL_WIDTH]


class Found(NamedTuple):
    box: Box
    """Of the whole screen."""
    maze: int
    problem: Problem | None
    swapped: bool | None
    """Whether its corridors are red. None if they are not blue either."""


def sampler(box: Box) -> Sampler:
    return Sampler(Placement((WIDTH, HEIGHT), box))


def edge_share(canvas: Image, maze: int) -> float:
    """How many of a maze's wall edges are just where they belong."""
    wall, floor = canvas.take(layout.edges(maze)).astype(np.int16)
    return np.count_nonzero(wall - floor > _LEAST_CONTRAST) / len(wall)


def colour_of(canvas: Image, maze: int, walls: bool) -> Colour:
    colours = canvas.reshape(-1, 3)[layout.swatches(maze, walls)]
    blue, green, red = np.median(colours, axis=0).astype(int).tolist()
    return blue, green, red


def readable_maze(canvas: Image) -> int | None:
    share, maze = max((edge_share(canvas, maze), maze) for maze in range(1, layout.MAZES + 1))
    return maze if share > LEAST_SHARE and not _colour_problem(canvas, maze) else None


def _colour_problem(canvas: Image, maze: int) -> Problem | None:
    blue, _, red = colour_of(canvas, maze, walls=False)
    if abs(blue - red) < 25:
        return Problem.GREY
    wall = colour_of(canvas, maze, walls=True)[:: 1 if blue > red else -1]
    error = min(math.dist(wall, palette.walls[maze - 1]) for palette in PALETTES)
    if error > _FALSE_COLOUR and max(wall) - min(wall) > 60 and min(wall) < _WHITE:
        return Problem.GREY
    return None if blue > red else Problem.SWAPPED


def _floors(picture: Image, any_colour: bool) -> Iterator[Image]:
    """Masks of what may be corridors."""
    blue, green, red = (np.asarray(plane, np.uint8) for plane in cv2.split(picture)[:3])
    dark = between(green, 0, 69)
    for strong, weak in ((blue, red), (red, blue))[: 1 + any_colour]:
        excess = np.asarray(cv2.subtract(strong, cv2.max(green, weak)), np.uint8)
        yield between(excess, 36, 255) & dark & between(weak, 0, 99)
    for low, high in _GREY_FLOORS if any_colour else ():
        yield between(green, low, high)


def _guesses(picture: Image, any_colour: bool) -> Iterator[Box]:
    """Boxes of corridors. Those of games that stand side by side are joined by their tunnels."""
    tall = BOTTOM - TOP
    for floor in _floors(picture, any_colour):
        for x, y, width, height in regions(floor, _TINY * WIDTH, _TINY * tall).tolist():
            if 0.25 < cv2.countNonZero(floor[y : y + height, x : x + width]) / width / height < 0.8:
                games = width / WIDTH / (height / tall)
                for count in range(math.ceil(games / _WIDEST), int(games / _NARROWEST) + 1):
                    each = width / count
                    yield from (Box(x + n * each, y, each, height) for n in range(count))
    height, width = picture.shape[:2]
    for rows in (HEIGHT, BOTTOM + TOP) if any_colour else ():  # a whole frame, or its maze alone
        yield Box(0, height * TOP / rows, width, height * tall / rows)


def _fit_axis(
    steps: NDArray[np.float64], edges: range, start: float, scale: float
) -> tuple[float, float]:
    """Origin and scale that put these edges on the steps in brightness that are nearest to them."""
    borders = np.arange(len(steps)) + 1.0
    for reach in 1.9, 1.5:
        near = np.abs(borders - (start + scale * np.array(edges))[:, None]) < reach * scale
        weights = (near * steps).sum(axis=1) + 1e-9
        found = (near * steps) @ borders / weights
        scale, start = np.polyfit(edges, found, 1, w=np.sqrt(weights))
    end = start + scale * edges.stop
    if (
        abs(start - round(start)) < 0.2
        and abs(end - round(start) - round(scale) * edges.stop) < 0.2
    ):
        return float(round(start)), float(round(scale))
    return float(start), float(scale)


def _refine(picture: Image, box: Box) -> Box:
    """Correct a box that is within two game pixels. Walls end on a grid."""
    across, down = box.width / WIDTH, box.height / HEIGHT
    left, top = max(int(box.x), 0), max(int(box.y), 0)
    green = picture[top : int(box.y + BOTTOM * down), left : int(box.x + box.width), 1]
    by_x = np.abs(np.diff(green[:: math.ceil(2 * down)].astype("f4"), axis=1)).mean(axis=0)
    by_y = np.abs(np.diff(green[:, :: math.ceil(2 * across)].astype("f4"), axis=0)).mean(axis=1)
    columns = range(3 * CELL_WIDTH, WIDTH - CELL_WIDTH, CELL_WIDTH)
    rows = range(TOP + CELL_HEIGHT, BOTTOM, CELL_HEIGHT)
    x, across = _fit_axis(np.maximum(by_x - by_x.min(), 0), columns, box.x - left, across)
    y, down = _fit_axis(np.maximum(by_y - np.median(by_y), 0), rows, box.y - top, down)
    return Box(x + left, y + top, across * WIDTH, down * HEIGHT)


def _judge(picture: Image, corridors: Box, maze: int) -> Found:
    down = corridors.height / (BOTTOM - TOP)
    box = Box(corridors.x, corridors.y - TOP * down, corridors.width, HEIGHT * down)
    large_enough = min(box.width / WIDTH, down) > _LEAST_SCALE
    if large_enough and all(np.isfinite(refined := _refine(picture, box))):
        box = refined if math.dist(refined, box) < box.width / 10 else box
    canvas = sampler(box)(picture)
    blue, _, red = colour_of(canvas, maze, walls=False)
    problem = colours = _colour_problem(canvas, maze)
    if colours is not Problem.GREY and not large_enough:
        problem = Problem.ATARI_TOO_SMALL
    elif colours is not Problem.GREY and edge_share(canvas, maze) <= LEAST_SHARE:
        problem = Problem.ATARI_DISTORTED
    return Found(box, maze, problem, None if colours is Problem.GREY else red > blue)


def _search(picture: Image, any_colour: bool) -> Iterator[Found]:
    step = 1 + is_large(picture)
    thinned = halved(picture) if step > 1 else picture
    for guess in _guesses(thinned, any_colour):
        left, top, right, bottom = map(round, (*guess[:2], *np.add(guess[:2], guess[2:])))
        alike = likeness(thinned[top:bottom, left:right, 1], _CELLS)
        if alike.max() > _LEAST_LIKENESS:
            yield _judge(picture, Box(*(side * step for side in guess)), 1 + int(alike.argmax()))


def search(picture: Image, any_colour: bool) -> Iterator[Found]:
    """Each screen with a maze in a picture, once. Without `any_colour`, only those in blue."""
    whole = Box(0.0, 0.0, float(WIDTH), float(HEIGHT))
    if picture.shape[:2] == (HEIGHT, WIDTH) and (maze := readable_maze(sampler(whole)(picture))):
        yield Found(whole, maze, None, False)
    elif min(picture.shape[:2]) >= _TINY * WIDTH:
        taken = np.zeros(picture.shape[:2], bool)
        for found in _search(picture, any_colour):
            x, y, width, height = found.box
            if not taken[around(Box(x + width / 2, y + height * 0.4, 0, 0))].any():
                taken[around(found.box)] = True
                yield found
