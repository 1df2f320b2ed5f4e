"""Search one picture for a maze, and judge whether the one that is there can be read.

`wall_matching.py` proposes places for each of Ms. Pac-Man's four mazes, and for Pac-Man's. Each
place is resampled to a *canvas*, which is the game's screen upright at 224x288, and `check_edges`
confirms that the walls are there. `problem_with` then names what keeps the maze from being read, if
anything does. The thresholds were chosen by judgement.
"""

from itertools import product
from typing import NamedTuple

import cv2

from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS
from mspacbot.model.jit import routine
from mspacbot.model.observation import Problem
from mspacbot.vision.colours import is_grey
from mspacbot.vision.pictures import (
    LIT,
    Image,
    Survey,
    brightness,
    is_on_black,
    likeness,
    survey,
    within,
)
from mspacbot.vision.placement import Placement, Sampler

from .layout import BOTTOM, HEIGHT, MAZES, TILE, TOP, WIDTH, CutOff
from .other_games import is_port, pac_man_walls
from .palette import is_swapped
from .register import Edges
from .wall_matching import find_walls, maze_walls

LEAST_SIDE = 40
"""A picture with a side of fewer pixels is not searched."""
DIM = LIT // 2
"""The brightness that thin blue walls still reach in a small or compressed picture."""

_LEAST_SHARE_PRESENT = 0.88
"""Of a maze's wall edges. It allows for those under sprites, but not for another maze."""
_LEAST_CONTRAST = 40
"""Levels of 255 by which a wall must be brighter than the corridor for its edge to be there."""
_LEAST_SHARP_WALL, _MOST_GLOW = 50, 2
"""At a sharp edge the wall's last pixel is brighter than the first of these levels, and the pixel
beside it is within the second of the corridor's."""

LEAST_SCALE = 0.85
"""The picture's pixels to one of the screen's. In a smaller maze, pills and digits are lost."""
_OUTER_WALL = 5
"""Pixels at the rim of the maze that hold only wall, and so can be cut off with no harm."""
_LEAST_THUMBNAIL_LIKENESS = 0.5
"""The correlation with a maze's tiles at which a tiny picture is taken for that maze."""
_LEAST_PURE_PIXELS = 8
"""Pure red or blue pixels that must be left over, after twice those of the other colour."""


class EdgeCheck(NamedTuple):
    """How a canvas shows the edges of a maze's walls."""

    present: float
    """The share that are there, to within a pixel."""
    sharp: float
    """The share that are sharp, and just where they belong."""
    contrast: float
    """Their mean contrast in levels of 255, for the direction that has least. It falls as soon as
    the maze slips by part of a pixel."""

    @property
    def shows_maze(self) -> bool:
        """Whether enough of the edges are there for the canvas to count as this maze."""
        return self.present > _LEAST_SHARE_PRESENT


class Found(NamedTuple):
    """A maze in a picture."""

    placement: Placement
    maze: int | None
    """Its number from 1, or None for Pac-Man's."""
    canvas: Image
    problem: Problem | None
    """Why it cannot be read, if it cannot."""


def search(picture: Image, thinned: Survey, turns: int) -> Found | None:
    """Find a maze that can be read, or else one that cannot.

    Args:
        picture: The whole picture, as BGR or BGRA.
        thinned: Its survey, whose level says what counts as bright.
        turns: The quarter turns anticlockwise with which to look.
    """
    mazes = [*map(maze_walls, range(1, MAZES + 1)), pac_man_walls()]
    unreadable = None
    for index, placement in find_walls(picture, thinned, mazes, turns):
        canvas = Sampler(placement, smooth=True)(picture)
        cut_off = CutOff.of(placement, picture.shape)
        if not check_edges(canvas, edges_in_view(mazes[index].edges, cut_off)).shows_maze:
            continue
        maze = index + 1 if index < MAZES else None
        problem = problem_with(canvas, maze, placement, picture.shape) if maze else Problem.PAC_MAN
        found = Found(placement=placement, maze=maze, canvas=canvas, problem=problem)
        if problem is None:
            return found
        unreadable = unreadable or found
    return unreadable


def search_fully(picture: Image) -> Found | None:
    """Find a maze any way up, however dim. It need not be one that can be read."""
    if min(picture.shape[:2]) < LEAST_SIDE:
        return None
    thinned = survey(picture)
    for level, turns in product((LIT, DIM), range(4)):
        if found := search(picture, thinned._replace(level=level), turns):
            return found
    return None


def edges_in_view(edges: Edges, cut_off: CutOff) -> Edges:
    """The edges that the picture holds."""
    x, y = edges[:, 0], edges[:, 1]
    across = (x >= cut_off.left) & (x < WIDTH - cut_off.right)
    down = (y >= cut_off.top) & (y < HEIGHT - cut_off.bottom)
    return edges[across & down]


@routine
def check_edges(canvas: Image, edges: Edges) -> EdgeCheck:
    """Measure how a 224x288 canvas shows some wall edges."""
    present = sharp = vertical = 0
    left = right = up = down = 0  # The summed contrast of the edges that face each way.
    for edge in range(len(edges)):
        x, y, dx, dy = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        # Five pixels in a row, from inside the wall out into the corridor.
        inside = brightness(canvas, x - dx, y - dy)
        wall = brightness(canvas, x, y)
        beside = brightness(canvas, x + dx, y + dy)
        farther = brightness(canvas, x + 2 * dx, y + 2 * dy)
        corridor = brightness(canvas, x + 3 * dx, y + 3 * dy)
        if max(wall, inside) > min(beside, farther) + _LEAST_CONTRAST:
            present += 1
        if wall > _LEAST_SHARP_WALL and beside <= corridor + _MOST_GLOW:
            sharp += 1
        if dx != 0:
            vertical += 1
        if dx < 0:
            left += wall - beside
        elif dx > 0:
            right += wall - beside
        elif dy < 0:
            up += wall - beside
        else:
            down += wall - beside
    # About half of the vertical edges face each way, and so do half of the horizontal ones.
    horizontal = len(edges) - vertical
    weakest = 2 * min(min(left, right) / vertical, min(up, down) / horizontal)
    return EdgeCheck(present=present / len(edges), sharp=sharp / len(edges), contrast=weakest)


def problem_with(
    canvas: Image, maze: int, placement: Placement, shape: tuple[int, ...]
) -> Problem | None:
    """Say why one of Ms. Pac-Man's mazes cannot be read, or None if it can.

    Args:
        canvas: The screen that shows it, at 224x288.
        maze: Its number, from 1.
        placement: Where that screen is in the picture.
        shape: The picture's shape.
    """
    cut_off = CutOff.of(placement, shape)
    lacks_a_side = max(cut_off.left, cut_off.right) > _OUTER_WALL
    lacks_an_end = cut_off.top > TOP + _OUTER_WALL or cut_off.bottom > HEIGHT - BOTTOM + _OUTER_WALL
    if lacks_an_end and not lacks_a_side and is_port(canvas, maze, shape):
        return Problem.PORT
    if placement.scale.min() < LEAST_SCALE:
        return Problem.TOO_SMALL
    if lacks_an_end or lacks_a_side:
        return Problem.CROPPED
    if is_grey(canvas):
        return Problem.GREY
    return Problem.SWAPPED if is_swapped(canvas, maze) else None


def is_thumbnail(picture: Image) -> bool:
    """Whether a whole picture is one of the four mazes, too small for its walls to be found."""
    short, long = sorted(picture.shape[:2])
    is_large_enough = short >= LEAST_SCALE * WIDTH and long >= LEAST_SCALE * HEIGHT
    if is_large_enough or short < COLUMNS:
        return False
    plane = survey(picture).brightness
    maze = plane[round(len(plane) * TOP / HEIGHT) : round(len(plane) * BOTTOM / HEIGHT)]
    wall_tiles = ~CORRIDORS[:, TOP // TILE : BOTTOM // TILE]
    return bool(likeness(maze, wall_tiles).max() > _LEAST_THUMBNAIL_LIKENESS)


def looks_rgb(picture: Image) -> bool | None:
    """Whether a picture of the game has its channels as RGB. None if it does not tell.

    A maze tells by its colours. The other screens have pure red in them, and no pure blue.
    """
    if (found := search_fully(picture)) and found.maze:
        return is_swapped(found.canvas, found.maze)
    if picture.size == 0 or not is_on_black(picture):
        return None
    red_if_rgb = cv2.countNonZero(within(picture, (200, 0, 0), (255, 16, 16)))
    red_if_bgr = cv2.countNonZero(within(picture, (0, 0, 200), (16, 16, 255)))
    fewer, more = sorted((red_if_rgb, red_if_bgr))
    return red_if_rgb > red_if_bgr if more >= 2 * fewer + _LEAST_PURE_PIXELS else None
