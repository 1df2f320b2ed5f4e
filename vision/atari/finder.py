"""Follow the maze from picture to picture, and resample it to a 160x210 canvas."""

import math

import numpy as np

from mspacbot.model.atari.mazes import HEIGHT, WIDTH
from mspacbot.model.problems import Problem
from mspacbot.vision.pictures import LIT, Image, is_large
from mspacbot.vision.placement import Box

from . import chroma
from .layout import BOTTOM
from .palette import Look
from .search import LEAST_SHARE, colour_of, edge_share, readable_maze, sampler, search

_SEARCH_EVERY, _MEASURE_EVERY = 12, 240  # frames
_DRIFT = 8  # of a colour
_WHITE, _PALER = 190, 30  # the weakest channel of a flashing wall: at least, or above its own
_PEN_WALL = 64, 70


class Finder:
    """Knows where the maze is, and its colours."""

    def __init__(self) -> None:
        self.box: Box | None = None
        self.canvas: Image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        self.maze = 1
        self.look: Look | None = None
        self.problem: Problem | None = None
        """Why the maze that the last search found cannot be read."""
        self.flashing = False
        """Whether the walls are white, as they are between levels."""
        self._sample = sampler(Box(0, 0, WIDTH, HEIGHT))
        self._shape: tuple[int, ...] = ()
        self._until_search = self._until_measuring = 0

    def follow(self, picture: Image, frames: int) -> bool:
        """Take in the next picture. Returns whether it has a maze."""
        if picture.shape != self._shape:
            self._shape, self.box, self._until_search = picture.shape, None, 0
        if self.box:
            self.canvas = self._sample(picture)
        lost = not self.box or edge_share(self.canvas, self.maze) < LEAST_SHARE
        if lost and not self._search(picture, frames):
            return False
        if self.look and self._is_pale():
            floor = colour_of(self.canvas, self.maze, walls=False)
            if math.dist(floor, self.look.floor) > _DRIFT:  # all is brighter, as after a fade
                self.look, self._until_measuring = None, 0
        self.flashing = self._is_pale()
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

    def _is_pale(self) -> bool:
        known = self.look.wall if self.look and self.look.maze == self.maze else (_WHITE,)
        return bool(min(self.canvas[_PEN_WALL].tolist()) > min(min(known) + _PALER, _WHITE))

    def _search(self, picture: Image, frames: int) -> bool:
        if self.box and (maze := readable_maze(self.canvas)):
            self.maze, self._until_measuring = maze, 0
            return True
        self._until_search -= max(frames, 1)
        if self._until_search > 0:
            return False
        self.box, self.problem, self._until_search = None, None, _SEARCH_EVERY
        for found in search(picture, any_colour=not is_large(picture)):
            if not found.problem:
                self.box, self.maze, self.problem = found.box, found.maze, None
                self._sample = sampler(found.box)
                self.canvas = self._sample(picture)
                self._until_search = self._until_measuring = 0
                return True
            self.problem = self.problem or found.problem
        return False

    def _measure(self) -> None:
        floor, wall = (colour_of(self.canvas, self.maze, walls) for walls in (False, True))
        new, old = Look(self.maze, chroma.is_subsampled(self.canvas), floor, wall), self.look
        if not old or old[:2] != new[:2] or max(map(math.dist, old[2:], new[2:])) > _DRIFT:
            self.look = new
        self._until_measuring = 0 if self.flashing else _MEASURE_EVERY
