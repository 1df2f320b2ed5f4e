"""Keep track of where the game is from picture to picture, and of which screen it shows.

Searching a picture takes many times as long as reading it, so `GameLocator` does the least that
will do. For each picture it goes down this list until something works:

1. Resample the place where the game was to a *canvas*, which is its screen upright at 224x288, and
   check that the last maze's wall edges are still there.
2. Check the canvas for any of the four mazes, and register that one afresh. This follows a new
   level, and a window that has moved by a pixel or two.
3. Classify the canvas as one of the screens without a maze.
4. Every so often while there is no maze, search the whole picture: for a maze any way up, for a
   screen without one, and for the Atari edition.

To *register* a maze is to fit its place to a fraction of a pixel, as `register.py` does. Times are
in game frames, of which there are about 60 a second. The thresholds were chosen by judgement.

In live play, no frame may wait while a large picture is searched or registered. So a `Scout` does
each on another thread. Meanwhile a maze is read wherever its edges are there to within a pixel,
and one that has been lost is looked for where it was, or where a resized window would have put it.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mspacbot.model.observation import Problem
from mspacbot.vision.colours import NEUTRAL, Codes, Encoder
from mspacbot.vision.pictures import LIT, Image, Survey, checked, is_large, survey
from mspacbot.vision.placement import Box, Placement, Sampler, boxes_after_resize
from mspacbot.vision.scout import Scout

from . import maze_search, palette, screens
from .layout import HEIGHT, MAZES, WIDTH, CutOff
from .maze_search import DIM, LEAST_SIDE, check_edges, edges_in_view, is_thumbnail, problem_with
from .other_games import is_atari
from .register import Edges, refine
from .screens import Screen
from .upside_down import TileTurner
from .wall_matching import maze_walls

# When to search.
_SEARCH_EVERY = 12
"""Frames between searches while the game is not in view."""
_SLOW_SEARCH_EVERY = 60
"""Frames between searches while one of its screens without a maze is in view, and between searches
for dim walls."""
_SPREAD_FROM = 700_000
"""A picture of this many pixels takes too long to search in one frame. So each picture gets only
one step of the search."""
_PATIENCE = 360
"""Frames for which a box is kept while it shows nothing recognisable. That outlasts the self-test
at power-on, which takes 294 frames in the recordings."""
_BLANK_HASTE = 6
"""A box that is all black uses up the patience so many times as fast."""
_LEAST_GAP_BETWEEN_LEVELS = 16
"""Frames for which no maze shows before a new level's is drawn."""

# Following a maze.
_LEAST_CONTRAST_KEPT = 0.85
"""With less than this share of its best contrast, the maze has slipped and is registered again."""
_LEAST_COLOUR_CHANGE = 8
"""The distance in BGR by which the walls' colour must change for the tint to be measured again."""
_NO_COLOUR = [0, 0, 0]
_LEAST_SHARP_SHARE = 0.9
"""A picture counts as blurred if less than this share of its wall edges are sharp."""
_MOST_SHADES = 12
"""A picture counts as blurred if it has more levels of green than this in `_PEN_ROWS`. The arcade
has few colours, and any filter or compression makes many more."""
_PEN_ROWS = slice(122, 158)
"""The rows of the canvas that cross the ghosts' pen."""

_PAC_MAN_PROBLEMS = Problem.PAC_MAN, Problem.PAC_MAN_TITLE
_UNLIKE_PAC_MAN = Screen.TITLE, Screen.START, Screen.MAZE
"""The screens that prove the game to be Ms. Pac-Man, and not Pac-Man."""
_GUESSES = Screen.BLANK, Screen.UNCLEAR
"""A place that shows one of these may be the game's, or only a dark part of the picture."""


class _SearchStep(NamedTuple):
    """A part of a search, in two halves."""

    look: Callable[[Image, Survey], Any]
    """The slow half. It changes nothing, so a scout can do it."""
    follow_up: Callable[[Image, Any], Problem | bool]
    """It is given the latest picture and what `look` found. It says whether the game has been
    found, or what has been found instead."""


class _Sighting(NamedTuple):
    """A place that shows a screen without a maze, or that may be about to."""

    sampler: Sampler
    canvas: Image
    screen: Screen


class GameLocator:
    """Knows where the game is, and what kind of screen it shows."""

    def __init__(self) -> None:
        self._encode = Encoder(HEIGHT, WIDTH)
        self.canvas: Image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        """The game's screen in the last picture that had one, as upright 224x288 BGR."""
        self.codes = self._encode.codes
        """The canvas as colour codes, with the tint undone. This one array is written in place."""
        self.screen = Screen.FOREIGN
        """The kind of screen in the last picture. It is `FOREIGN` if the game is not in view."""
        self.problem: Problem | None = None
        """What was found in place of the game."""
        self.cut_off = CutOff()
        """How much of the game's screen lies outside the picture."""

        self.maze = 1
        """The number of the maze that was last seen, from 1."""
        self.scheme = palette.SCHEMES[0]
        """The colours of that maze."""
        self.blurred = False
        """Whether the pictures are filtered, compressed or curved."""
        self.flashing = False
        """Whether the walls are hollow, as they are when a level has been cleared."""

        # These say where the game is.
        self._picture_size: tuple[int, ...] = ()
        self._sampler: Sampler | None = None
        """Makes the canvas. It is None while the game's place is not known."""
        self._registered = False
        """Whether that place comes from a maze, and so is right to a fraction of a pixel."""
        self._tile_turner: TileTurner | None = None
        """Set while the arcade draws its maze upside down."""
        self._usual_turns: int | None = None
        """The quarter turns of the last maze that was not drawn upside down."""

        # These are compared with each picture to follow the maze.
        self._edges: Edges = np.zeros((0, 4), np.int64)
        self._best_contrast = 0.0
        self._curves = NEUTRAL
        """The correction that undoes the screen's tint."""
        self._wall_colour = _NO_COLOUR
        """The colour from which `_curves` were worked out."""

        # These clocks count frames.
        self._until_search = 0
        self._until_dim_search = 0
        self._since_maze = 0
        self._since_known_screen = _PATIENCE
        self._patience_used = 0

        self._search_steps: list[_SearchStep] = []
        """The rest of a search that is under way."""

        # These are for live play.
        self._uses_scouts = False
        self._searcher: Scout[Any] = Scout()
        """It does the first of `_search_steps`."""
        self._registrar: Scout[Placement | None] = Scout()
        self._maze_sampler: Sampler | None = None
        """The sampler of the last maze, until the picture changes its size."""

    @property
    def box(self) -> Box | None:
        """Where the game is in the last picture, or None."""
        return self._sampler.box if self._sampler else None

    def update(self, picture: Image, elapsed: int, live: bool = False) -> Screen:
        """Take in a picture, and return its screen. The arguments are those of `Vision.read`."""
        before, frames, old_size = self.screen, max(elapsed, 1), self._picture_size
        is_new_size = picture.shape[:2] != old_size
        if is_new_size:
            self._picture_size, self._sampler = picture.shape[:2], None
            self._until_dim_search = 0
            self._registrar.recall()
        self._until_search -= frames
        self._until_dim_search -= frames
        self._uses_scouts = live and is_large(picture)

        if self._registrar.is_back:
            self._correct_place(picture, self._registrar.take_report())
        self.screen = self._look_in_place(picture, had_maze=before is Screen.MAZE)
        if self._uses_scouts and self._sampler is None:
            self._look_in_likely_places(picture, old_size)
        if is_new_size and self.screen is not Screen.MAZE:
            self._maze_sampler = None

        if is_new_size or self.screen is not before:
            self._until_search = 0
            self._search_steps.clear()
        if self.screen is not Screen.MAZE and (self._search_steps or self._until_search <= 0):
            is_small = math.prod(self._picture_size) < _SPREAD_FROM
            self._search(picture, at_once=is_new_size or is_small or frames >= _SEARCH_EVERY)
        self._advance_clocks(frames)

        # Pac-Man's self-test and intermissions look like Ms. Pac-Man's. So once that game has been
        # seen, it stays the problem until a screen shows that only Ms. Pac-Man has.
        if self.screen is Screen.PAC_MAN:
            self.problem = Problem.PAC_MAN_TITLE
        elif self.screen in _UNLIKE_PAC_MAN:
            self.problem = None
        if self.problem or self.screen is Screen.FOREIGN:
            self.screen, self._sampler = Screen.FOREIGN, None
        return self.screen

    def _advance_clocks(self, frames: int) -> None:
        self._since_maze = 0 if self.screen is Screen.MAZE else self._since_maze + frames
        if self.screen in screens.KNOWN:
            self._since_known_screen = self._patience_used = 0
        else:
            self._since_known_screen += frames
            self._patience_used += _BLANK_HASTE * frames if self.screen is Screen.BLANK else frames

    def _look_in_place(self, picture: Image, had_maze: bool) -> Screen:
        """Make the canvas from where the game last was, and say what it shows.

        If the last picture `had_maze`, that maze is checked for first.
        """
        if self._sampler is None:
            return Screen.FOREIGN
        sampled = self._sampler(picture)
        if had_maze:
            self.canvas = self._tile_turner(sampled) if self._tile_turner else sampled
            if self._maze_is_still_there():
                return Screen.MAZE
        self.canvas = sampled
        if self._lock_on(picture, self._sampler.placement, is_registered=False):
            return Screen.MAZE
        return screens.classify(self._encode(self.canvas, self._curves))

    def _look_in_likely_places(self, picture: Image, old_size: tuple[int, ...]) -> None:
        """Look for the last maze without a search. `old_size` is that of the picture before."""
        if self._maze_sampler is None:
            return
        if old_size == self._picture_size:
            self._try_place(picture, self._maze_sampler, is_registered=False)
            return
        placement = self._maze_sampler.placement
        for box in boxes_after_resize(placement.box, old_size, self._picture_size):
            sampler = Sampler(placement._replace(box=box), smooth=True)
            if self._try_place(picture, sampler, is_registered=False):
                return

    def _correct_place(self, picture: Image, registered: Placement | None) -> None:
        """Move to the place that a scout has registered, if that is another."""
        if registered is None:  # The maze was not really there, so it must be searched for.
            self._sampler = self._maze_sampler = None
        if registered is None or self._sampler is None:
            return
        present = self._sampler.placement
        if registered.box != present.box or registered.bend is not present.bend:
            self._try_place(picture, Sampler(registered, smooth=True), is_registered=True)

    def _try_place(self, picture: Image, sampler: Sampler, is_registered: bool) -> bool:
        """As `_lock_on`, for another place than the canvas's. If that fails, nothing changes."""
        last_canvas, self.canvas = self.canvas, sampler(picture)
        if self._lock_on(picture, sampler.placement, is_registered):
            self.screen = Screen.MAZE
            return True
        self.canvas = last_canvas
        return False

    def _maze_is_still_there(self) -> bool:
        """Whether the canvas shows the last maze, in the very same place."""
        edges = check_edges(self.canvas, self._edges)
        if not edges.shows_maze:
            return False
        self._read_colours()
        # Flashing walls have another contrast, which says nothing of the place. And while a scout
        # is registering the place, nothing more can be done about it.
        if self.flashing or self._registrar.is_out:
            return True
        if edges.contrast > _LEAST_CONTRAST_KEPT * self._best_contrast:
            self._best_contrast = max(self._best_contrast, edges.contrast)
            return True
        return False

    def _lock_on(self, picture: Image, placement: Placement, is_registered: bool) -> bool:
        """If the canvas shows a maze that can be read, get ready to follow it.

        Args:
            picture: The whole picture.
            placement: The place from which the canvas was taken.
            is_registered: That place has just been registered. Otherwise it is registered here, or
                in live play by a scout.

        Returns:
            Whether there is such a maze.
        """
        edges_by_maze = {maze: maze_walls(maze).edges for maze in range(1, MAZES + 1)}
        if is_registered or any(self.cut_off):
            cut_off = CutOff.of(placement, picture.shape)
            edges_by_maze = {
                maze: edges_in_view(edges, cut_off) for maze, edges in edges_by_maze.items()
            }
        checks = {maze: check_edges(self.canvas, edges) for maze, edges in edges_by_maze.items()}
        maze = max(checks, key=lambda maze: checks[maze].present)
        if not checks[maze].shows_maze:
            return False
        edges = edges_by_maze[maze]
        will_do = is_registered or self._uses_scouts
        registered = placement if will_do else refine(picture, placement, edges)
        if registered is None or problem_with(self.canvas, maze, registered, picture.shape):
            return False

        self._registrar.recall()
        if self._uses_scouts and not is_registered:
            self._registrar.send(partial(refine, picture, placement, edges))
        self._choose_sampler(picture, registered, edges)
        self._maze_sampler = self._sampler
        self._turn_tiles_if_upside_down(maze, registered.turns)
        self.maze, self._edges, self._registered = maze, edges, True
        self.cut_off = CutOff.of(registered, picture.shape)
        self._wall_colour = _NO_COLOUR
        self._read_colours()
        self._best_contrast = check_edges(self.canvas, edges).contrast
        return True

    def _choose_sampler(self, picture: Image, placement: Placement, edges: Edges) -> None:
        """Take the nearest pixels of a sharp picture, and interpolate a blurred one."""
        self._sampler = Sampler(placement)
        self.canvas = self._sampler(picture)
        self.blurred = (
            placement.bend is not None
            or check_edges(self.canvas, edges).sharp < _LEAST_SHARP_SHARE
            or len(np.unique(self.canvas[_PEN_ROWS, :, 1])) > _MOST_SHADES
        )
        if self.blurred:
            self._sampler = Sampler(placement, smooth=True)
            self.canvas = self._sampler(picture)

    def _turn_tiles_if_upside_down(self, maze: int, turns: int) -> None:
        """Turn the canvas's tiles back if the game itself is drawing the maze upside down.

        A maze that has turned over between two levels was turned by the game, not the user. `turns`
        is the number of quarter turns with which the maze has just been found.
        """
        is_new_level = _LEAST_GAP_BETWEEN_LEVELS <= self._since_maze < _PATIENCE
        has_turned_over = self._usual_turns == (turns + 2) % 4
        if has_turned_over and (is_new_level or self._tile_turner):
            self._tile_turner = TileTurner(self.canvas, maze)
            self.canvas = self._tile_turner(self.canvas)
        else:
            self._tile_turner, self._usual_turns = None, turns

    def _read_colours(self) -> None:
        """Update the scheme and the tint from the canvas's walls, and then the colour codes."""
        colours = palette.maze_colours(self.canvas, self.maze)
        self.flashing = colours.is_hollow
        if not self.flashing and math.dist(colours.wall, self._wall_colour) > _LEAST_COLOUR_CHANGE:
            self._wall_colour = colours.wall
            self.scheme, self._curves = palette.adapt(self.maze, colours)
        self._encode(self.canvas, self._curves)

    def _search(self, picture: Image, at_once: bool) -> None:
        """Take the next step of a search, or all of them `at_once`, until one finds something."""
        if not self._search_steps:
            self._search_steps = self._plan_search()
            self._searcher.recall()
            is_known = self.screen in screens.KNOWN
            self._until_search = _SLOW_SEARCH_EVERY if is_known else _SEARCH_EVERY

        found = self._scout_step(picture) if self._uses_scouts else self._do_steps(picture, at_once)
        if found:
            self._search_steps.clear()

        is_over = not self._search_steps
        if isinstance(found, Problem):
            self.screen, self.problem = Screen.FOREIGN, found
        elif is_over and self.problem not in _PAC_MAN_PROBLEMS:
            self.problem = Problem.TOO_SMALL if not found and is_thumbnail(picture) else None

        if self.screen in screens.KNOWN:
            self._until_search = _SLOW_SEARCH_EVERY
        elif self._maze_may_be_appearing() and not self._registered:
            self._until_search = 1  # A guessed box may be too far out to show the maze.

    def _do_steps(self, picture: Image, at_once: bool) -> Problem | bool:
        """Do the next step here and now, or all of them `at_once`. Returns what was found."""
        self._searcher.recall()
        thinned = survey(picture) if min(self._picture_size) >= LEAST_SIDE else None
        found: Problem | bool = False
        while self._search_steps and not found:
            step = self._search_steps.pop(0)
            found = step.follow_up(picture, step.look(picture, thinned)) if thinned else False
            if not at_once:
                break
        return found

    def _scout_step(self, picture: Image) -> Problem | bool:
        """Follow up the scout's step if it is back, and send it on. Returns what was found."""
        found: Problem | bool = False
        if self._searcher.is_back:
            found = self._search_steps.pop(0).follow_up(picture, self._searcher.take_report())
        if self._search_steps and not (found or self._searcher.is_out):
            look = self._search_steps[0].look
            self._searcher.send(lambda: look(picture, survey(picture)))
        return found

    def _maze_may_be_appearing(self) -> bool:
        """Whether one of the game's screens has just given way to something half drawn."""
        return self.screen is Screen.UNCLEAR and self._since_known_screen < _SEARCH_EVERY

    def _plan_search(self) -> list[_SearchStep]:
        """The steps of a new search, with the likeliest first."""
        steps = self._steps_for_mazes(LIT)
        if self.screen not in screens.KNOWN:
            steps.append(_SearchStep(partial(_sightings, curves=self._curves), self._take_screen))
            steps.append(_SearchStep(_look_for_atari, _name_atari))
            if self._until_dim_search <= 0 or self.problem:
                self._until_dim_search = _SLOW_SEARCH_EVERY
                steps += self._steps_for_mazes(DIM)
        return steps

    def _steps_for_mazes(self, level: int) -> list[_SearchStep]:
        """A step for each way up of a maze whose walls are as bright as `level`."""
        return [
            _SearchStep(partial(_look_for_maze, turns=turns, level=level), self._take_maze)
            for turns in range(4)
        ]

    def _take_maze(self, picture: Image, found: maze_search.Found | None) -> Problem | bool:
        """Lock on to a maze that a search has found, if it can be read."""
        if found is None:
            return False
        if found.problem:
            return found.problem
        return self._try_place(picture, Sampler(found.placement, smooth=True), is_registered=True)

    def _take_screen(self, picture: Image, sightings: list[_Sighting]) -> bool:
        """Move to the best of the places where a screen without a maze might be.

        A place that is merely dark is taken as a guess, unless there is already a better one.

        Returns:
            Whether one of the game's screens was recognised.
        """
        if self._patience_used > _PATIENCE:
            self.screen = Screen.FOREIGN
        has_a_place = self._registered and self.screen is not Screen.FOREIGN
        for sighting in sightings:
            if sighting.screen in _GUESSES and has_a_place:
                continue
            self._sampler, self.canvas, self.screen = sighting
            self._registered, self.cut_off, self._patience_used = False, CutOff(), 0
            self._encode(self.canvas, self._curves)
            has_a_place = True
        return self.screen in screens.KNOWN


def _look_for_maze(
    picture: Image, thinned: Survey, turns: int, level: int
) -> maze_search.Found | None:
    return maze_search.search(picture, thinned._replace(level=level), turns)


def _sightings(picture: Image, thinned: Survey, curves: Codes) -> list[_Sighting]:
    """The places that may hold a screen without a maze, up to the first that surely does."""
    encode, sightings = Encoder(HEIGHT, WIDTH), []
    for placement, allowed in screens.candidates(thinned, picture.shape[:2]):
        sampler = Sampler(placement)
        canvas = sampler(picture)
        screen = screens.classify(encode(canvas, curves))
        if screen in allowed:
            sightings.append(_Sighting(sampler, canvas, screen))
            if screen not in _GUESSES:
                break
    return sightings


def _look_for_atari(picture: Image, thinned: Survey) -> bool:
    return is_atari(picture)


def _name_atari(picture: Image, is_there: bool) -> Problem | bool:
    return Problem.ATARI if is_there else False


def locate(picture: Image) -> Box | None:
    """Where the game is in one picture: (x, y, width, height), or None if it is not to be seen.

    With a maze on screen the box is right to a fraction of a game pixel. On the title, start and
    intermission screens it may be a few game pixels out.
    """
    locator = GameLocator()
    screen = locator.update(checked(picture), elapsed=1)
    return locator.box if screen in screens.KNOWN else None
