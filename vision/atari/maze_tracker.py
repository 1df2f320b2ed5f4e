"""Keep track of where the Atari 2600 maze is in a stream of pictures, and of its colours.

Searching a whole picture is slow, so the last known box is tried first: that part of the picture is
resampled to the *canvas*, the screen's own 160x210 pixels, and a few hundred wall edges are checked
on it. If they are not in place, the other mazes are tried in the same box, as a new level may have
begun, and then the box before this one. Only then is `maze_search.py` asked, and not for every
picture.

In live play, no frame may wait while a large picture is searched, or measured for a television's
effects. So a `Scout` does each on another thread. Meanwhile a maze that has been lost is looked for
where it was, or where a resized window would have put it.

Colour values run from 0 to 255. The thresholds were chosen by judgement.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mspacbot.model.atari.mazes import HEIGHT, WIDTH
from mspacbot.model.problems import Problem
from mspacbot.vision.pictures import LIT, Image, is_large
from mspacbot.vision.placement import Box, Placement, boxes_after_resize
from mspacbot.vision.scout import Scout

from . import chroma
from .layout import MAZE_BOTTOM
from .maze_search import (
    MIN_EDGE_SHARE,
    FoundMaze,
    edge_share,
    find_mazes,
    floor_colour,
    readable_maze,
    sampler_for,
    wall_colour,
)
from .palette import MazeColours
from .television import Effects, find_effects

_SEARCH_INTERVAL = 12
"""In frames: the wait after a search that failed. Searching every picture would hog the CPU."""
_MEASURE_INTERVAL = 240
"""In frames: how often the maze's colours are measured, in case they have changed."""
_COLOUR_TOLERANCE = 8
"""A colour that has moved by no more than this distance is kept. Each change of colours discards
all that `evidence.py` has worked out, so noise must not cause one."""

_FLASH_PROBE = 64, 70
"""The row and column of a pixel in the pen's top wall, which every maze has."""
_FLASH_LEVEL = 190
"""A wall whose channels are all above this is flashing."""
_FLASH_RISE = 30
"""So is a wall whose weakest channel has risen by more than this, as in a dimmer picture."""

_TITLE_MAX_LIT_SHARE = 0.05
"""The title screen lights less than this share of the area where the maze would be."""


class MazeTracker:
    """Knows where the maze is, which maze it is, and its colours."""

    def __init__(self) -> None:
        self.box: Box | None = None
        """Where the screen is in the pictures. None while that is not known."""
        self.canvas: Image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        """The screen in the last picture that had a box, as 160x210 BGR."""
        self.maze = 1
        """The last maze that was seen, from 1."""
        self.colours: MazeColours | None = None
        """None until a maze has been seen."""
        self.problem: Problem | None = None
        """Why the maze that the last search found cannot be read."""
        self.flashing = False
        """Whether the walls are white, as they are between levels."""
        self._effects = Effects()
        self._sampler: Callable[[Image], Image] = sampler_for(Box(0, 0, WIDTH, HEIGHT))
        self._picture_shape: tuple[int, ...] = ()
        self._frames_until_search = 0
        self._frames_until_measuring = 0
        self._former_box: Box | None = None
        """Where the maze was before it last moved, in pictures of this size."""

        # These are for live play.
        self._searcher: Scout[FoundMaze | None] = Scout()
        self._surveyor: Scout[Effects] = Scout()
        self._lost_box: Box | None = None
        """The box of `_sampler` while `box` is None, until the picture changes its size."""

    def update(self, picture: Image, frames: int, live: bool = False) -> bool:
        """Take in a picture, `frames` game frames after the last. `live` is as for `Vision.read`.

        Returns:
            Whether it has a maze that can be read. If so, the attributes describe that maze.
        """
        uses_scouts = live and is_large(picture)
        if picture.shape != self._picture_shape:
            self._take_new_shape(picture, uses_scouts)
        if uses_scouts:
            has_maze = self._follow_with_scout(picture, frames)
        else:
            has_maze = self._is_in_known_box(picture) or self._search_if_due(picture, frames)
        if not has_maze:
            return False

        self._frames_until_measuring -= frames
        self._allow_for_effects(picture, uses_scouts)
        self._update_colours()
        if self.colours and self.colours.subsampled:
            self.canvas = chroma.restore(self.canvas, self.colours.floor)
        return True

    @property
    def cut_off_below(self) -> float:
        """How many of the screen's lowest rows lie outside the last picture."""
        if self.box is None:
            return 0.0
        return float(Placement((WIDTH, HEIGHT), self.box).cut_off(self._picture_shape)[-1])

    def shows_title(self, picture: Image) -> bool:
        """Whether the place where the maze last was is now nearly black, above some lettering."""
        lit = self._sampler(picture)[::2, ::2].max(axis=2) > LIT
        maze_area, panel_area = lit[: MAZE_BOTTOM // 2], lit[MAZE_BOTTOM // 2 :]
        return bool(maze_area.mean() < _TITLE_MAX_LIT_SHARE and panel_area.any())

    def _take_new_shape(self, picture: Image, uses_scouts: bool) -> None:
        """Give the box up. A scout's search takes some pictures, so a likely box stands in."""
        old_box, old_shape = self.box, self._picture_shape
        self._picture_shape = picture.shape
        self.box = self._lost_box = self._former_box = None
        self._frames_until_search = 0
        self._searcher.recall()
        if not (uses_scouts and old_box):
            return
        self._searcher.send(partial(_search, picture))
        for box in boxes_after_resize(old_box, old_shape, picture.shape):
            if maze := readable_maze(sampler_for(box)(picture)):
                self._move_to(box, maze, picture)
                return

    def _follow_with_scout(self, picture: Image, frames: int) -> bool:
        """Find the maze with no search on this thread. Returns whether it is in view."""
        if self._searcher.is_back:
            found = self._searcher.take_report()
            self._lost_box = None if found else self.box or self._lost_box
            self._take_in(found, picture)
        if self.box is None and self._lost_box and readable_maze(self._sampler(picture)):
            self.box, self.problem, self._frames_until_search = self._lost_box, None, 0
        if self._is_in_known_box(picture):
            return True
        self._frames_until_search -= max(frames, 1)
        if self._frames_until_search <= 0 and not self._searcher.is_out:
            self._searcher.send(partial(_search, picture))
        return False

    def _is_in_known_box(self, picture: Image) -> bool:
        """Whether the maze is where it was, or is back where it was before that.

        The cartridge's picture can jump by a line for one frame. A search just after that would
        measure the box through the jump's afterglow, and get it slightly wrong for good.
        """
        if self._is_still_in_box(picture):
            return True
        if self._former_box and (maze := readable_maze(sampler_for(self._former_box)(picture))):
            self._move_to(self._former_box, maze, picture)
            return True
        return False

    def _is_still_in_box(self, picture: Image) -> bool:
        """Resample the known box to the canvas, and say whether that has any of the mazes."""
        if self.box is None:
            return False
        self.canvas = self._sampler(picture)
        if edge_share(self.canvas, self.maze) >= MIN_EDGE_SHARE:
            return True
        maze = readable_maze(self.canvas)
        if maze is None:
            return False
        self.maze = maze
        self._frames_until_measuring = 0
        return True

    def _search_if_due(self, picture: Image, frames: int) -> bool:
        """Search the whole picture, unless that failed just now. Returns whether it succeeded."""
        self._frames_until_search -= max(frames, 1)
        return self._frames_until_search <= 0 and self._take_in(_search(picture), picture)

    def _take_in(self, found: FoundMaze | None, picture: Image) -> bool:
        """Go by the result of a search. Returns whether that is a maze that can be read."""
        if found and found.problem is None:
            self._move_to(found.box, found.maze, picture)
            return True
        self.box, self.problem = None, found.problem if found else None
        self._frames_until_search = _SEARCH_INTERVAL
        return False

    def _move_to(self, box: Box, maze: int, picture: Image) -> None:
        self._former_box = self.box
        self.box, self.maze, self.problem = box, maze, None
        self._effects, self._sampler = Effects(), sampler_for(box)
        self.canvas = self._sampler(picture)
        self._frames_until_search = self._frames_until_measuring = 0
        self._surveyor.recall()

    def _allow_for_effects(self, picture: Image, uses_scouts: bool) -> None:
        """Make the canvas in the way that suits a television's effects, which can come and go."""
        assert self.box is not None
        if self._surveyor.is_back:
            effects = self._surveyor.take_report()
        elif self._frames_until_measuring > 0 or self._surveyor.is_out:
            return
        elif uses_scouts:
            self._surveyor.send(partial(find_effects, picture, self.box, self.maze))
            return
        else:
            effects = find_effects(picture, self.box, self.maze)
        if effects != self._effects:
            self._effects, self._sampler = effects, effects.sampler(self.box)
            self.canvas = self._sampler(picture)
            self._frames_until_measuring = 0

    def _update_colours(self) -> None:
        """Notice whether the walls flash, and measure the colours again if that is due."""
        if self.colours and self._walls_are_pale():
            # A flash leaves the floor as it is. If that has changed too, the picture is fading in.
            floor = floor_colour(self.canvas, self.maze)
            if math.dist(floor, self.colours.floor) > _COLOUR_TOLERANCE:
                self.colours = None
                self._frames_until_measuring = 0
        self.flashing = self._walls_are_pale()

        # A flashing wall is measured only for want of anything better, and is soon measured again.
        if self._frames_until_measuring <= 0 and (self.colours is None or not self.flashing):
            self._measure_colours()
            self._frames_until_measuring = 0 if self.flashing else _MEASURE_INTERVAL

    def _walls_are_pale(self) -> bool:
        threshold = _FLASH_LEVEL
        if self.colours and self.colours.maze == self.maze:
            threshold = min(threshold, min(self.colours.wall) + _FLASH_RISE)
        return bool(min(self.canvas[_FLASH_PROBE].tolist()) > threshold)

    def _measure_colours(self) -> None:
        measured = MazeColours(
            maze=self.maze,
            subsampled=self._effects.fringes or chroma.is_subsampled(self.canvas),
            floor=floor_colour(self.canvas, self.maze),
            wall=wall_colour(self.canvas, self.maze),
            television=self._effects.fringes,
        )
        if self.colours is None or not _are_alike(self.colours, measured):
            self.colours = measured


def _search(picture: Image) -> FoundMaze | None:
    """Search a whole picture for a maze that can be read, or else for the first that cannot."""
    unreadable = None
    # On a large picture, such as a desktop, looking for mazes in other colours is too slow.
    for found in find_mazes(picture, any_colour=not is_large(picture)):
        if found.problem is None:
            return found
        unreadable = unreadable or found
    return unreadable


def _are_alike(old: MazeColours, new: MazeColours) -> bool:
    return (
        old.maze == new.maze
        and old.subsampled == new.subsampled
        and old.television == new.television
        and math.dist(old.floor, new.floor) <= _COLOUR_TOLERANCE
        and math.dist(old.wall, new.wall) <= _COLOUR_TOLERANCE
    )
