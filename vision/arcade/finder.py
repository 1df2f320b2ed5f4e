"""Follow the game from picture to picture, and resample it to a 224x288 canvas."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mspacbot.model.observation import Problem
from mspacbot.vision.colours import NEUTRAL, Encoder
from mspacbot.vision.pictures import LIT, Image, Survey, checked, survey
from mspacbot.vision.placement import Box, Placement, Sampler

from . import layout, maze_search, palette, screens
from .layout import HEIGHT, WIDTH
from .maze_search import DIM, LEAST_SHARE, LEAST_SIDE, check_edges, in_view, is_thumbnail
from .other_games import is_atari
from .register import refine
from .screens import Screen
from .upside_down import Righter

_SEARCH_EVERY = 12
"""Game frames between searches while the game is not in view."""
_CHECK_EVERY = 60
"""The same while one of its screens without a maze is, and between searches for dim walls."""
_PATIENCE = 360
"""Game frames for which a box is kept while it shows nothing recognisable; a sixth if blank."""
_WIPED = 16
"""Game frames without a maze between two levels, at least."""
_OTHER_GAME = Problem.PAC_MAN, Problem.PAC_MAN_TITLE
_OURS_ALONE = Screen.TITLE, Screen.START, Screen.MAZE
_SPREAD_FROM = 700_000
"""Pixels of a picture whose search takes too long for one frame, and so is spread over several."""
Step = Callable[[Image, Survey], Problem | bool]
"""Says whether it has found the game, or what it has found instead."""


class Finder:
    """Knows where the game is, and what kind of screen it shows."""

    def __init__(self) -> None:
        self.canvas: Image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        self._encode = Encoder(HEIGHT, WIDTH)
        self.codes = self._encode.codes
        self.screen = Screen.FOREIGN
        self.problem: Problem | None = None
        """What was found in place of the game."""
        self.scheme = palette.SCHEMES[0]
        self.blurred = False
        self.flashing = False
        """Whether the walls are hollow, as they are between levels."""
        self.maze = 1
        """The maze last seen."""
        self.registered = False
        """Whether the box comes from a maze, and so is right to a fraction of a pixel."""
        self.cut_off = np.zeros(4)
        """The screen's pixels that the picture lacks, at the left, top, right and bottom."""
        self._sampler: Sampler | None = None
        self._righter: Righter | None = None
        self._turns: int | None = None  # of the last maze that was not upside down
        self._edges = np.zeros((0, 4), np.int64)
        self._curves = NEUTRAL
        self._wall = [0, 0, 0]
        self._contrast = 0.0
        self._shape: tuple[int, ...] = ()
        self._wait = self._dim_wait = self._doubt = self._mazeless = 0
        self._since_known = _PATIENCE
        self._steps: list[Step] = []  # those of a search that are still to come

    @property
    def box(self) -> Box | None:
        return self._sampler.box if self._sampler else None

    def look(self, picture: Image, elapsed: int) -> Screen:
        """Take in the next picture."""
        before, frames = self.screen, max(elapsed, 1)
        if first := picture.shape[:2] != self._shape:
            self._shape, self._sampler, self._wait, self._dim_wait = picture.shape[:2], None, 0, 0
        self.screen = self._follow(picture, before is Screen.MAZE)
        self._wait = self._wait - frames if self.screen is before else 0
        self._dim_wait -= frames
        if first or self.screen is not before:
            self._steps.clear()
        if self.screen is not Screen.MAZE and (self._steps or self._wait <= 0):
            at_once = first or frames >= _SEARCH_EVERY or math.prod(self._shape) < _SPREAD_FROM
            self._search(picture, at_once)
        self._since_known += frames
        self._mazeless = 0 if self.screen is Screen.MAZE else self._mazeless + frames
        self._doubt += frames * (6 if self.screen is Screen.BLANK else 1)
        if self.screen in screens.KNOWN:
            self._doubt = self._since_known = 0
        # Pac-Man's self-test and intermissions look like hers, so it is remembered through them.
        if self.screen is Screen.PAC_MAN:
            self.problem = Problem.PAC_MAN_TITLE
        elif self.screen in _OURS_ALONE:
            self.problem = None
        if self.problem or self.screen is Screen.FOREIGN:
            self.screen, self._sampler = Screen.FOREIGN, None
        return self.screen

    def _follow(self, picture: Image, had_maze: bool) -> Screen:
        if self._sampler is None:
            return Screen.FOREIGN
        self.canvas = sampled = self._sampler(picture)
        if had_maze:
            if self._righter:
                self.canvas = self._righter(self.canvas)
            there, _, contrast = check_edges(self.canvas, self._edges)
            if there > LEAST_SHARE:
                self._take_colours()
                if self.flashing or contrast > 0.85 * self._contrast:
                    self._contrast = max(self._contrast, contrast * (not self.flashing))
                    return Screen.MAZE
        self.canvas = sampled
        if self._lock(picture, self._sampler.placement, exact=False):
            return Screen.MAZE
        return screens.classify(self._encode(self.canvas, self._curves))

    def _lock(self, picture: Image, placement: Placement, exact: bool) -> bool:
        """If the canvas, taken from this place, shows a maze that can be read, settle on it."""
        all_edges = [layout.walls(maze + 1).edges for maze in range(layout.MAZES)]
        if exact or self.cut_off.any():
            all_edges = [in_view(edges, placement, picture.shape) for edges in all_edges]
        shares = [check_edges(self.canvas, edges).there for edges in all_edges]
        if max(shares) <= LEAST_SHARE:
            return False
        maze = 1 + shares.index(max(shares))
        edges = all_edges[maze - 1]
        found = placement if exact else refine(picture, placement, edges)
        if found is None or maze_search.problem_with(self.canvas, maze, found, picture.shape):
            return False
        self._sampler = Sampler(found)
        self.canvas = self._sampler(picture)
        sharp = found.bend is None and check_edges(self.canvas, edges).sharp >= 0.9
        self.blurred = not (sharp and self._has_few_colours())
        if self.blurred:
            self._sampler = Sampler(found, smooth=True)
            self.canvas = self._sampler(picture)
        redrawn = self._righter or _WIPED <= self._mazeless < _PATIENCE
        if redrawn and self._turns == found.turns ^ 2:
            self._righter = Righter(self.canvas, maze)
            self.canvas = self._righter(self.canvas)
        else:
            self._righter, self._turns = None, found.turns
        self.maze, self.registered, self.cut_off = maze, True, found.cut_off(picture.shape)
        self._edges, self._wall = edges, [0, 0, 0]
        self._take_colours()
        self._contrast = check_edges(self.canvas, edges).contrast
        return True

    def _has_few_colours(self) -> bool:
        """As the maze has with no filter or compression."""
        return len(np.unique(self.canvas[122:158, :, 1])) <= 12

    def _take_colours(self) -> None:
        wall, black = palette.maze_colours(self.canvas, self.maze)
        self.flashing = palette.is_hollow(wall, black)
        if not self.flashing and math.dist(wall, self._wall) > 8:
            self._wall = wall
            self.scheme, self._curves = palette.adapt(self.maze, wall, black)
        self._encode(self.canvas, self._curves)

    def _search(self, picture: Image, at_once: bool) -> None:
        """Take the steps of a search, or the next of them, until one finds a maze."""
        if not self._steps:
            self._steps = self._plan_search()
            self._wait = _CHECK_EVERY if self.screen in screens.KNOWN else _SEARCH_EVERY
        thinned = survey(picture) if min(self._shape) >= LEAST_SIDE else None
        found: Problem | bool = False
        while self._steps and not found:
            step = self._steps.pop(0)
            found = step(picture, thinned) if thinned else False
            if not at_once:
                break
        if isinstance(found, Problem):
            self.screen, self.problem = Screen.FOREIGN, found
        elif (found or not self._steps) and self.problem not in _OTHER_GAME:
            self.problem = Problem.TOO_SMALL if not found and is_thumbnail(picture) else None
        if found:
            self._steps.clear()
        if self.screen in screens.KNOWN:
            self._wait = _CHECK_EVERY
        elif self._since_known < _SEARCH_EVERY and self.screen is Screen.SCRAWL:
            # A maze is being drawn, and a guessed box may be too far out to show it.
            self._wait = self._wait if self.registered else 1

    def _plan_search(self) -> list[Step]:
        upright, *turned = (partial(self._search_maze, turns=turns) for turns in range(4))
        steps: list[Step] = [upright, *turned]
        if self.screen not in screens.KNOWN:
            steps += self._search_without_maze, self._search_atari
            if self._dim_wait <= 0 or self.problem:
                self._dim_wait = _CHECK_EVERY
                steps += [partial(self._search_maze, turns=n, level=DIM) for n in range(4)]
        return steps

    def _search_atari(self, picture: Image, _: Survey) -> Problem | bool:
        return is_atari(picture) and Problem.ATARI

    def _search_maze(
        self, picture: Image, thinned: Survey, turns: int, level: int = LIT
    ) -> Problem | bool:
        found = maze_search.search(picture, thinned._replace(level=level), turns)
        if found is None or found.problem:
            return (found and found.problem) or False
        before, self.canvas = self.canvas, found.canvas
        if self._lock(picture, found.placement, exact=True):
            self.screen = Screen.MAZE
            return True
        self.canvas = before
        return False

    def _search_without_maze(self, picture: Image, thinned: Survey) -> bool:
        if self._doubt > _PATIENCE:
            self.screen = Screen.FOREIGN
        encode = Encoder(HEIGHT, WIDTH)
        guessed = self.registered and self.screen is not Screen.FOREIGN
        for placement, allowed in screens.candidates(thinned, self._shape):
            sampler = Sampler(placement)
            canvas = sampler(picture)
            screen = screens.classify(encode(canvas, self._curves))
            telling = screen not in (Screen.BLANK, Screen.SCRAWL)
            if screen in allowed and (telling or not guessed):
                self._sampler, self.canvas, self.screen, self._doubt = sampler, canvas, screen, 0
                self.registered, guessed = False, True
                self._encode(canvas, self._curves)
                self.cut_off = np.zeros(4)
                if telling:
                    break
        return self.screen in screens.KNOWN


def locate(picture: Image) -> Box | None:
    """Where the game is in one picture: (x, y, width, height), or None if it is not to be seen.

    With a maze on screen the box is right to a fraction of a game pixel. On the title, start and
    intermission screens it may be a few game pixels out.
    """
    finder = Finder()
    return finder.box if finder.look(checked(picture), 1) in screens.KNOWN else None
