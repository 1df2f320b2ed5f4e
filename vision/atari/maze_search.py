"""Search a whole picture for the Atari 2600 maze, and judge whether it can be read.

1. Guess. The corridors are one connected dark area, whose tunnels reach both sides of the screen.
   So the bounding box of each large area in the floor's colour is a guess at the maze.
2. Confirm. The guess is shrunk to one pixel for each cell of the maze, and correlated with the
   walls of the four mazes. That works at any size and in any colours.
3. Refine. Walls begin and end on a regular grid, so a line fitted through the steps in brightness
   gives the screen's origin and scale to a fraction of a pixel.
4. Judge. A maze that is grey, too small or off its grid is still reported, with its `Problem`, so
   that the user can be told what is wrong.

`maze_tracker.py` calls this only while the game's place is unknown. A *canvas* is a screen that has
been resampled to its own 160x210 pixels. Colour values run from 0 to 255, and mazes are numbered
from 1. The thresholds were chosen by judgement.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import CELL_HEIGHT, CELL_WIDTH, HEIGHT, WALLS, WIDTH
from mspacbot.model.problems import Problem
from mspacbot.vision.pictures import Floats, Image, between, halved, is_large, likeness, regions
from mspacbot.vision.placement import Box, Placement, Sampler, around

from . import layout
from .layout import MAZE_BOTTOM, MAZE_TOP
from .palette import PALETTES, Colour

_MAZE_HEIGHT = MAZE_BOTTOM - MAZE_TOP

# Guessing
_FLOOR_MIN_EXCESS = 36
"""The floor's blue is at least this far above its green and its red."""
_FLOOR_MAX_GREEN, _FLOOR_MAX_RED = 69, 99
"""These keep out the walls of the second maze, which are blue too, but light."""
_GREY_FLOOR_RANGES = (12, 70), (12, 110), (0, 70)
"""The ranges of green that are tried for a floor without colour: darker than the walls but lighter
than the black border, the same in a brightened picture, and as dark as the border."""
_MIN_FOUND_SCALE = 0.22
"""Picture pixels to a screen pixel. A smaller maze has less than a pixel for each cell."""
_MIN_FLOOR_SHARE, _MAX_FLOOR_SHARE = 0.25, 0.8
"""The share of their box that corridors may fill. These rule out frames and plain blocks."""
_MIN_PIXEL_ASPECT, _MAX_PIXEL_ASPECT = 0.45, 2.8
"""A screen pixel's width over its height. ALE shows 1, and emulators about 2."""

# Confirming
WALL_PATTERNS = WALLS[:, MAZE_TOP + CELL_HEIGHT // 2 : MAZE_BOTTOM : CELL_HEIGHT, ::CELL_WIDTH]
"""[maze - 1, row, column]: whether that cell is wall."""
_MIN_CORRELATION = 0.62
"""With a maze's pattern of walls. A guess with less is something else, such as another game."""

# Refining
_FIT_REACHES = 1.9, 1.5
"""In screen pixels: how far from a grid line a step is looked for, in each round of the fit. It
stays under 2, which is halfway to the next line."""
_SNAP_DISTANCE = 0.2
"""In picture pixels. A fit this near to a whole origin and a whole scale is taken to be that."""
_MAX_CORRECTION = 0.1
"""As a share of the screen's width. A fit that changes the box by more has gone astray."""

# Judging
MIN_EDGE_SHARE = 0.85
"""The share of a maze's wall edges that must be in place. Sprites and blur may spoil the rest."""
_MIN_EDGE_CONTRAST = 12
"""At an edge, the wall's green is more than this above the floor's. Less may be noise."""
MIN_READ_SCALE = 0.9
"""Picture pixels to a screen pixel. A smaller screen has lost whole rows of its sprites."""
_MIN_FLOOR_TINT = 25
"""A floor whose blue and red differ by less is grey."""
_MAX_WALL_ERROR = 95
"""A wall that is farther than this from its colour in every palette has a false colour."""
_PALE_SPREAD, _PALE_LEVEL = 60, 170
"""But a wall is excused if its channels are this close together, or all this bright, because the
walls flash white at the end of a level."""


class FoundMaze(NamedTuple):
    """A screen with a maze on it, somewhere in a picture."""

    box: Box
    """The whole screen, the panel below the maze included."""
    maze: int
    problem: Problem | None
    """Why it cannot be read. None if it can."""
    swapped: bool | None
    """True if its corridors are red, as when RGB is taken for BGR. None if they are not blue
    either."""


def find_mazes(picture: Image, any_colour: bool) -> Iterator[FoundMaze]:
    """Each screen with a maze in a picture, once.

    Args:
        picture: BGR or BGRA, of any size.
        any_colour: Whether to look for red and grey corridors as well as blue ones. Such mazes
            cannot be read and take longer to find, but finding them explains a failure.
    """
    if picture.shape[:2] == (HEIGHT, WIDTH):  # Most likely, it comes straight from ALE.
        whole = Box(0.0, 0.0, float(WIDTH), float(HEIGHT))
        if maze := readable_maze(sampler_for(whole)(picture)):
            yield FoundMaze(whole, maze, problem=None, swapped=False)
            return
    if min(picture.shape[:2]) < _MIN_FOUND_SCALE * WIDTH:
        return

    taken = np.zeros(picture.shape[:2], bool)
    for found in _confirmed_guesses(picture, any_colour):
        x, y, width, height = found.box
        maze_centre = Box(x + width / 2, y + height * 0.4, 0, 0)  # The panel takes the last fifth.
        if not taken[around(maze_centre)].any():
            taken[around(found.box)] = True
            yield found


# Measuring a canvas


def sampler_for(box: Box) -> Sampler:
    """What makes a canvas of any picture in which the screen fills this box."""
    return Sampler(Placement((WIDTH, HEIGHT), box))


def edge_share(canvas: Image, maze: int) -> float:
    """The share, from 0 to 1, of a maze's wall edges that are just where they belong."""
    wall, floor = canvas.take(layout.wall_edges(maze)).astype(np.int16)
    return np.count_nonzero(wall - floor > _MIN_EDGE_CONTRAST) / len(wall)


def floor_colour(canvas: Image, maze: int) -> Colour:
    """The colour of the corridors, on a canvas that shows this maze."""
    return _median_colour(canvas, layout.floor_samples(maze))


def wall_colour(canvas: Image, maze: int) -> Colour:
    """The colour of the walls, on a canvas that shows this maze."""
    return _median_colour(canvas, layout.wall_samples(maze))


def _median_colour(canvas: Image, pixels: NDArray[np.intp]) -> Colour:
    blue, green, red = np.median(canvas.reshape(-1, 3)[pixels], axis=0).astype(int).tolist()
    return blue, green, red


def readable_maze(canvas: Image) -> int | None:
    """Which maze a canvas shows, if one is in place and in its proper colours."""
    share, maze = max((edge_share(canvas, maze), maze) for maze in layout.MAZES)
    if share > MIN_EDGE_SHARE and _colour_problem(canvas, maze) is None:
        return maze
    return None


def _colour_problem(canvas: Image, maze: int) -> Problem | None:
    """`GREY` for no colours or false ones, `SWAPPED` for red and blue exchanged, or None."""
    floor_blue, _, floor_red = floor_colour(canvas, maze)
    if abs(floor_blue - floor_red) < _MIN_FLOOR_TINT:
        return Problem.GREY
    swapped = floor_red > floor_blue
    wall = wall_colour(canvas, maze)
    if swapped:
        wall = wall[::-1]
    error = min(math.dist(wall, palette.walls[maze - 1]) for palette in PALETTES)
    is_pale = max(wall) - min(wall) <= _PALE_SPREAD or min(wall) >= _PALE_LEVEL
    if error > _MAX_WALL_ERROR and not is_pale:
        return Problem.GREY
    return Problem.SWAPPED if swapped else None


# Guessing and confirming


def _confirmed_guesses(picture: Image, any_colour: bool) -> Iterator[FoundMaze]:
    """Each guess that has a maze's walls. Several of them may be of the same screen."""
    step, small = (2, halved(picture)) if is_large(picture) else (1, picture)
    for guess in _guess_corridors(small, any_colour):
        rows = slice(round(guess.y), round(guess.y + guess.height))
        columns = slice(round(guess.x), round(guess.x + guess.width))
        green = small[rows, columns, 1]
        correlations = likeness(green, WALL_PATTERNS)
        if correlations.max() > _MIN_CORRELATION:
            corridors = Box(*(number * step for number in guess))
            yield _judge(picture, corridors, maze=1 + int(correlations.argmax()))


def _guess_corridors(picture: Image, any_colour: bool) -> Iterator[Box]:
    """Boxes that may each hold the corridors of one maze."""
    min_width, min_height = _MIN_FOUND_SCALE * WIDTH, _MIN_FOUND_SCALE * _MAZE_HEIGHT
    for floor in _floor_masks(picture, any_colour):
        for x, y, width, height in regions(floor, min_width, min_height).tolist():
            floor_share = cv2.countNonZero(floor[y : y + height, x : x + width]) / width / height
            if _MIN_FLOOR_SHARE < floor_share < _MAX_FLOOR_SHARE:
                yield from _split_into_games(Box(x, y, width, height))

    if any_colour:
        # Whatever its colours, the picture may be just one screen, or just one screen's maze.
        height, width = picture.shape[:2]
        for rows in HEIGHT, MAZE_BOTTOM + MAZE_TOP:
            yield Box(0, height * MAZE_TOP / rows, width, height * _MAZE_HEIGHT / rows)


def _split_into_games(area: Box) -> Iterator[Box]:
    """Every way to cut an area into equal mazes of a likely shape.

    Games that stand side by side make one area, because their tunnels join.
    """
    pixel_aspect = area.width / WIDTH / (area.height / _MAZE_HEIGHT)
    fewest = math.ceil(pixel_aspect / _MAX_PIXEL_ASPECT)
    most = int(pixel_aspect / _MIN_PIXEL_ASPECT)
    for games in range(fewest, most + 1):
        width = area.width / games
        for index in range(games):
            yield Box(area.x + index * width, area.y, width, area.height)


def _floor_masks(picture: Image, any_colour: bool) -> Iterator[Image]:
    """For each colour that the corridors may have, a mask that is 255 where a pixel has it."""
    blue, green, red = (np.asarray(plane, np.uint8) for plane in cv2.split(picture)[:3])
    yield _dark_blue(blue, green, red)
    if any_colour:
        yield _dark_blue(blue=red, green=green, red=blue)
        for low, high in _GREY_FLOOR_RANGES:
            yield between(green, low, high)


def _dark_blue(blue: Image, green: Image, red: Image) -> Image:
    excess = np.asarray(cv2.subtract(blue, cv2.max(green, red)), np.uint8)
    is_dark = between(green, 0, _FLOOR_MAX_GREEN) & between(red, 0, _FLOOR_MAX_RED)
    return between(excess, _FLOOR_MIN_EXCESS, 255) & is_dark


# Refining and judging


def _judge(picture: Image, corridors: Box, maze: int) -> FoundMaze:
    """Work out the screen's box from that of its corridors, and see whether it can be read."""
    scale_x, scale_y = corridors.width / WIDTH, corridors.height / _MAZE_HEIGHT
    box = Box(corridors.x, corridors.y - MAZE_TOP * scale_y, corridors.width, HEIGHT * scale_y)
    large_enough = min(scale_x, scale_y) > MIN_READ_SCALE
    if large_enough:
        refined = _refine(picture, box)
        if np.isfinite(refined).all() and math.dist(refined, box) < _MAX_CORRECTION * box.width:
            box = refined

    canvas = sampler_for(box)(picture)
    problem = _colour_problem(canvas, maze)
    if problem is Problem.GREY:
        return FoundMaze(box, maze, problem, swapped=None)
    swapped = problem is Problem.SWAPPED
    if not large_enough:
        problem = Problem.ATARI_TOO_SMALL
    elif edge_share(canvas, maze) <= MIN_EDGE_SHARE:
        problem = Problem.ATARI_DISTORTED
    return FoundMaze(box, maze, problem, swapped)


def _refine(picture: Image, box: Box) -> Box:
    """Correct a screen's box, which must already be right to within two screen pixels."""
    scale_x, scale_y = box.width / WIDTH, box.height / HEIGHT
    left, top = max(int(box.x), 0), max(int(box.y), 0)
    right, bottom = int(box.x + box.width), int(box.y + MAZE_BOTTOM * scale_y)
    green = picture[top:bottom, left:right, 1]

    # The mean step in brightness from each column to the next, and from each row to the next.
    # Every second line of the screen is enough for that.
    some_rows = green[:: math.ceil(2 * scale_y)].astype(np.float32)
    some_columns = green[:, :: math.ceil(2 * scale_x)].astype(np.float32)
    some_columns = _mean_over_rows(some_columns, scale_y)
    steps_x = np.abs(np.diff(some_rows, axis=1)).mean(axis=0)
    steps_y = np.abs(np.diff(some_columns, axis=0)).mean(axis=1)
    # Take off what noise and sprites add everywhere.
    steps_x = steps_x - steps_x.min()
    steps_y = np.maximum(steps_y - np.median(steps_y), 0)

    # The first columns are left out, because some emulators blank them.
    grid_columns = range(3 * CELL_WIDTH, WIDTH - CELL_WIDTH, CELL_WIDTH)
    grid_rows = range(MAZE_TOP + CELL_HEIGHT, MAZE_BOTTOM, CELL_HEIGHT)
    x, scale_x = _fit_axis(steps_x, grid_columns, box.x - left, scale_x)
    y, scale_y = _fit_axis(steps_y, grid_rows, box.y - top, scale_y)
    return Box(x + left, y + top, scale_x * WIDTH, scale_y * HEIGHT)


def _mean_over_rows(columns: NDArray[np.float32], height: float) -> NDArray[np.float32]:
    """Average each pixel with those above and below it, over a height that need not be whole.

    Over one row of the screen, this takes out an emulator's scanlines, whose steps would pull the
    fit aside by up to half a row. The middle of a wall's edge stays where it is.
    """
    reach = math.ceil(height / 2 - 0.5)
    weights = np.clip(height / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
    return np.asarray(cv2.filter2D(columns, -1, (weights / weights.sum())[:, None]), np.float32)


def _fit_axis(steps: Floats, grid: range, origin: float, scale: float) -> tuple[float, float]:
    """Fit `picture position = origin + scale * screen position` along one axis.

    Args:
        steps: The step in brightness from each pixel of the picture to the next.
        grid: The screen positions at which walls can begin or end.
        origin: A first estimate, in the pixels that `steps` counts.
        scale: A first estimate, in picture pixels to a screen pixel.

    Returns:
        The origin and the scale that put the grid's lines on the steps nearest to them.
    """
    step_positions = np.arange(len(steps)) + 1.0
    for reach in _FIT_REACHES:
        expected = origin + scale * np.array(grid)
        is_near = np.abs(step_positions - expected[:, None]) < reach * scale
        near_steps = np.where(is_near, steps, 0)  # [grid line, step]
        weights = near_steps.sum(axis=1) + 1e-9
        centres = near_steps @ step_positions / weights
        scale, origin = np.polyfit(grid, centres, 1, w=np.sqrt(weights))

    # Emulators mostly scale by whole numbers, and then rounding gives the exact answer.
    error_at_start = origin - round(origin)
    error_at_end = origin + scale * grid.stop - round(origin) - round(scale) * grid.stop
    if abs(error_at_start) < _SNAP_DISTANCE and abs(error_at_end) < _SNAP_DISTANCE:
        return float(round(origin)), float(round(scale))
    return float(origin), float(scale)
