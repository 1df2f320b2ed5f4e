"""Find the maze in a picture, follow it, and resample it to a 160x210 canvas."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import CELL_HEIGHT, CELL_WIDTH, HEIGHT, WIDTH
from mspacbot.vision.pictures import LIT, Image
from mspacbot.vision.placement import Box, Placement, Sampler

from . import chroma, layout
from .layout import BOTTOM, TOP
from .palette import Colour, Look

_SEARCH_EVERY, _MEASURE_EVERY = 12, 240  # frames
_MAZE_SHARE = 0.85
_LEAST_CONTRAST = 12
_LEAST_SCALE = 0.9
_DRIFT = 8  # of a colour
_WHITE, _PALER = 190, 30  # the weakest channel of a flashing wall: at least, or above its own
_PEN_WALL = 64, 70
_WHOLE = Box(0.0, 0.0, float(WIDTH), float(HEIGHT))


def _sampler(box: Box) -> Sampler:
    return Sampler(Placement((WIDTH, HEIGHT), box))


def _edge_share(canvas: Image, maze: int) -> float:
    """How many of a maze's wall edges are just where they belong."""
    wall, floor = canvas.take(layout.edges(maze)).astype(np.int16)
    return np.count_nonzero(wall - floor > _LEAST_CONTRAST) / len(wall)


def _guesses(picture: Image) -> list[Box]:
    """The corridors are one area of dark blue, whose tunnels reach the sides of the screen."""
    blue, green, red = cv2.split(picture)[:3]
    floor = (cv2.subtract(blue, cv2.max(green, red)) > 35) & (green < 70) & (red < 100)
    if np.count_nonzero(floor) < WIDTH * BOTTOM // 3:
        return []
    parts = cv2.connectedComponentsWithStats(floor.view(np.uint8), connectivity=4)[2][1:]
    scales = parts[:, 2:4] / (WIDTH, BOTTOM - TOP)
    filled = parts[:, 4] / parts[:, 2:4].prod(axis=1)
    likely = (scales.min(axis=1) > _LEAST_SCALE) & (filled > 0.3) & (filled < 0.8)
    return [
        Box(x, y - TOP * down, width, HEIGHT * down)
        for (x, y, width, _, _), (_, down) in zip(parts[likely], scales[likely], strict=True)
    ]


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
    """Correct a box that is within a game pixel. Walls end on a grid."""
    across, down = box.width / WIDTH, box.height / HEIGHT
    left, top = max(int(box.x), 0), max(int(box.y), 0)
    green = picture[top : int(box.y + BOTTOM * down), left : int(box.x + box.width), 1].astype("f4")
    by_x, by_y = (np.abs(np.diff(green, axis=axis)).mean(axis=1 - axis) for axis in (1, 0))
    columns = range(3 * CELL_WIDTH, WIDTH - CELL_WIDTH, CELL_WIDTH)
    rows = range(TOP + CELL_HEIGHT, BOTTOM, CELL_HEIGHT)
    x, across = _fit_axis(np.maximum(by_x - by_x.min(), 0), columns, box.x - left, across)
    y, down = _fit_axis(np.maximum(by_y - np.median(by_y), 0), rows, box.y - top, down)
    return Box(x + left, y + top, across * WIDTH, down * HEIGHT)


def _colour(canvas: Image, maze: int, walls: bool) -> Colour:
    colours = canvas.reshape(-1, 3)[layout.swatches(maze, walls)]
    blue, green, red = np.median(colours, axis=0).astype(int).tolist()
    return blue, green, red


def _maze_of(canvas: Image) -> int | None:
    share, maze = max((_edge_share(canvas, maze), maze) for maze in range(1, layout.MAZES + 1))
    blue, _, red = _colour(canvas, maze, walls=False)
    return maze if share > _MAZE_SHARE and blue > red else None


def find_maze(picture: Image) -> tuple[Box, int] | None:
    """Where the screen is in a picture, and which maze it shows."""
    if picture.shape[:2] == (HEIGHT, WIDTH) and (maze := _maze_of(_sampler(_WHOLE)(picture))):
        return _WHOLE, maze
    for guess in _guesses(picture) if min(picture.shape[:2]) >= WIDTH * _LEAST_SCALE else ():
        box = _refine(picture, guess)
        if maze := _maze_of(_sampler(box)(picture)):
            return box, maze
    return None


class Finder:
    """Knows where the maze is, and its colours."""

    def __init__(self) -> None:
        self.box: Box | None = None
        self.canvas: Image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        self.maze = 1
        self.look: Look | None = None
        self.flashing = False
        """Whether the walls are white, as they are between levels."""
        self._sample = _sampler(_WHOLE)
        self._shape: tuple[int, ...] = ()
        self._until_search = self._until_measuring = 0

    def follow(self, picture: Image, frames: int) -> bool:
        """Take in the next picture. Returns whether it has a maze."""
        if picture.shape != self._shape:
            self._shape, self.box, self._until_search = picture.shape, None, 0
        if self.box:
            self.canvas = self._sample(picture)
        lost = not self.box or _edge_share(self.canvas, self.maze) < _MAZE_SHARE
        if lost and not self._search(picture, frames):
            return False
        known = self.look.wall if self.look and self.look.maze == self.maze else (_WHITE,)
        self.flashing = min(self.canvas[_PEN_WALL].tolist()) > min(min(known) + _PALER, _WHITE)
        self._until_measuring -= frames
        if self._until_measuring <= 0 and not (self.flashing and self.look):
            self._measure()
        if self.look and self.look.subsampled:
            self.canvas = chroma.restore(self.canvas, self.look.floor)
        return True

    def shows_title(self, picture: Image) -> bool:
        """Whether the place where the maze last was is now black, above lettering."""
        lit = self._sample(picture)[::2, ::2].max(axis=2) > LIT
        return bool(lit[: BOTTOM // 2].mean() < 0.05 and lit[BOTTOM // 2 :].any())

    def _search(self, picture: Image, frames: int) -> bool:
        if self.box and (maze := _maze_of(self.canvas)):
            self.maze, self._until_measuring = maze, 0
            return True
        self._until_search -= max(frames, 1)
        found = find_maze(picture) if self._until_search <= 0 else None
        if found:
            self.box, self.maze = found
            self._sample = _sampler(self.box)
            self.canvas = self._sample(picture)
            self._until_search = self._until_measuring = 0
        elif self._until_search <= 0:
            self.box, self._until_search = None, _SEARCH_EVERY
        return found is not None

    def _measure(self) -> None:
        floor, wall = (_colour(self.canvas, self.maze, walls) for walls in (False, True))
        new, old = Look(self.maze, chroma.is_subsampled(self.canvas), floor, wall), self.look
        if not old or old[:2] != new[:2] or max(map(math.dist, old[2:], new[2:])) > _DRIFT:
            self.look = new
        self._until_measuring = 0 if self.flashing else _MEASURE_EVERY
