"""Read the arcade game's pictures into observations, by running each step of vision in turn.

`Vision.read` finds the game in the picture, and resamples it to a *canvas* of the game's own size.
If that shows a maze, it reads the text, finds the actors, brings the pills up to date, and tells
the phase from all of those. Any other screen gives at most a phase and a score, or a problem.

The docstring of this package, in `__init__.py`, says which file holds which step.
"""

from dataclasses import replace

import numpy as np

from mspacbot.model.observation import Observation, Pac, Phase, Problem
from mspacbot.vision import pixel_grids
from mspacbot.vision.pictures import Image, checked
from mspacbot.vision.placement import Box

from . import layout
from .actors import to_actors, to_fruit
from .blur import is_smeared
from .layout import HEIGHT, WIDTH
from .locate_game import GameLocator
from .other_games import copies_footer, is_remake
from .phases import Phases, Signs
from .pills import Pills
from .register import load_libraries
from .remake_score import RemakeScore
from .scene import cost_maze
from .screens import Screen
from .sprite_tracker import SpriteTracker
from .stacking import stack
from .text import BANNER, PLAYER_ONE, Banner, Text, shows_player_one
from .tracks import FRUIT, GHOSTS, PAC_MAN, new_tracks, to_sprites
from .turns import Turns

_MOST_CUT_ABOVE, _MOST_CUT_BELOW = 8, 5
"""So many rows of the screen's pixels can be cut off the top before the score is lost, and off the
bottom before the spare lives are."""
_LONGEST_GAP = 10_000
"""A gap between pictures counts as at most this many frames, lest it overflow compiled code."""
_FROZEN = Phase.READY, Phase.DYING, Phase.LEVEL_CLEAR, Phase.GHOST_EATEN
"""The phases in which the actors stand still."""
_BETWEEN_GAMES = Phase.BOOT, Phase.ATTRACT, Phase.MENU
"""In these phases, any scores on the screen are those of the last game."""


class Vision:
    """Reads a stream of pictures that have the game somewhere in them.

    It remembers where the game is, and what sprites hide, so each stream needs one of its own.
    """

    def __init__(self) -> None:
        self._locator = GameLocator()
        self._text = Text()
        self._remake_score = RemakeScore()
        self._tracker = SpriteTracker(self._locator.codes)
        self._pills = Pills(maze=1)
        self._phases = Phases()
        self._turns = Turns()
        self._may_be_remake = True
        """Whether every maze has looked like a remake's, since the game came into view."""

    @property
    def box(self) -> Box | None:
        """Where the game is in the last picture: (x, y, width, height), or None."""
        return self._locator.box

    @property
    def canvas(self) -> Image:
        """The game's screen in the last picture that had one, as upright 224x288 BGR."""
        return self._locator.canvas

    @property
    def lowest_level(self) -> int:
        """The first level that has the colours of the maze last seen."""
        return self._locator.scheme.first_level

    def warm_up(self) -> None:
        """Compile or load all the code now, so that no later picture has to wait for it."""
        load_libraries()
        pixel_grids.warm_up()
        empty_maze = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        empty_maze[layout.floor(1) == 0] = self._locator.scheme.wall
        Vision().read(empty_maze)
        # Reading that maze does not call `stack` from Python. That happens only in an emulator
        # that turns out to lack the board's shift, which `stacking.py` explains.
        stack(new_tracks(), power_pill=False, ghost_score=False, board_shift=True)
        is_smeared(empty_maze, Pac(x=WIDTH // 2, y=HEIGHT // 2))  # Nor has that maze any actor.

    def read(self, picture: Image, elapsed: int = 1, live: bool = False) -> Observation:
        """Read the next picture.

        Args:
            picture: 8-bit BGR or BGRA of any size, with the game anywhere in it.
            elapsed: Game frames since the last picture, or 0 if this one repeats it.
            live: Play cannot wait, so a large picture is searched on another thread. The game is
                then found some pictures later, and how many depends on the machine.

        Returns:
            What the picture shows. Its `phase` is None if the game is not in view.

        Raises:
            PictureError: If `picture` is not such an array.
        """
        frames = min(max(int(elapsed), 0), _LONGEST_GAP)
        screen = self._locator.update(checked(picture), frames, live)
        if screen is Screen.MAZE:
            return self._with_turn(self._read_maze(frames), frames)
        return self._with_turn(self._read_other_screen(screen, frames), frames)

    def _with_turn(self, seen: Observation, frames: int) -> Observation:
        """In a game for two, add whose turn it is, and put that player's score in place."""
        turns, header = self._turns, self._text.header
        if seen.phase in _BETWEEN_GAMES or seen.problem is Problem.REMAKE:
            self._turns = Turns()
            return seen
        if seen.maze is not None and seen.phase is not None:
            turns.update(header, seen, frames)
        if not turns.is_for_two:
            return seen
        text_was_read = seen.maze is not None or seen.phase is Phase.INTERMISSION
        scores = header.scores if text_was_read else (None, None)
        return replace(
            seen,
            score=scores[turns.player - 1],
            player=turns.player,
            player_is_sure=turns.is_sure,
            scores=scores,
        )

    def _read_other_screen(self, screen: Screen, frames: int) -> Observation:
        """Read a canvas that shows no maze, `frames` game frames after the last picture."""
        if screen is Screen.FOREIGN:
            self._may_be_remake = True  # The next game to come into view may be another one.
        phase = self._phases.without_maze(screen, frames)
        if phase in (Phase.ATTRACT, Phase.MENU, Phase.INTERMISSION):
            self._text.update(self._locator.codes)
            self._start_over()
            return Observation(phase, score=self._text.score)
        return Observation(phase, problem=self._locator.problem)

    def _start_over(self) -> None:
        """Forget the actors and the pills."""
        self._tracker.start_over(self._locator.maze)
        self._pills = Pills(self._locator.maze)

    def _read_maze(self, frames: int) -> Observation:
        """Read a canvas that shows a maze, `frames` game frames after the last picture."""
        locator, text, tracker = self._locator, self._text, self._tracker
        text.update(locator.codes)
        last_phase, ready = self._phases.phase, text.banner is Banner.READY
        is_new_life = ready and last_phase is not Phase.READY
        if is_new_life or locator.maze != self._pills.maze:
            self._start_over()

        self._prepare_scene()
        actors_moved = tracker.update(frames, frozen=last_phase in _FROZEN, ready=ready)
        sprites = to_sprites(tracker.scene.tracks)

        # Between lives and levels the machine draws the walls first and the pills later. A banner
        # or a ghost shows that it has finished.
        pills = self._pills
        is_drawn = text.banner is not Banner.NONE or any(g.showing for g in sprites[:GHOSTS])
        if is_drawn or not pills.started:
            pills.update(tracker.scene, sprites[PAC_MAN], frames, moving=actors_moved > 0)

        signs = Signs(
            banner=text.banner,
            walls_flash=locator.flashing,
            no_pills=np.count_nonzero(pills.matrix) == 0,
            has_fruit_row=text.fruits > 0,
            ghost_score=tracker.ghost_score,
            actors_moved=actors_moved,
            pac=sprites[PAC_MAN],
            ghosts=sprites[:GHOSTS],
        )
        pac, ghosts = to_actors(sprites)
        problem = self._warning()
        score, has_footer = text.score, locator.cut_off.bottom <= _MOST_CUT_BELOW
        if problem is Problem.REMAKE:
            score = self._remake_score.read(locator.codes)
            has_footer = has_footer and copies_footer(locator.codes, locator.maze, text)
        return Observation(
            phase=self._phases.with_maze(signs, frames),
            maze=locator.maze,
            level=text.fruits if has_footer and text.fruits > 0 else None,
            score=score,
            spare_lives=text.spare_lives if has_footer else None,
            pac=pac,
            ghosts=ghosts,
            fruit=to_fruit(sprites[FRUIT]),
            pills=None if pills.in_doubt else pills.matrix.copy(),
            likely_pills=pills.matrix.copy() if pills.in_doubt else None,
            problem=problem,
            lowest_level=self.lowest_level,
            blurred=is_smeared(locator.canvas, pac),
        )

    def _prepare_scene(self) -> None:
        """Explain all that is not a sprite, so that the tracker is left with only those."""
        locator, banner = self._locator, self._text.banner
        self._tracker.set_blurred(locator.blurred)
        scene = self._tracker.scene
        cost_maze(scene, layout.ground(locator.maze, locator.blurred), int(locator.scheme.pill))
        if banner is not Banner.NONE:
            scene.maze_cost[BANNER] = 0
        one_of_two_is_out = banner is Banner.GAME_OVER and self._turns.is_for_two
        if (banner is Banner.READY or one_of_two_is_out) and shows_player_one(locator.codes):
            scene.maze_cost[PLAYER_ONE] = 0

    def _warning(self) -> Problem | None:
        """What is amiss with a maze that can be read all the same."""
        locator, cut_off = self._locator, self._locator.cut_off
        # One picture that is just as the arcade draws it rules out a remake.
        if self._may_be_remake:
            self._may_be_remake = is_remake(locator.codes, locator.maze, self._text, cut_off)
        if self._may_be_remake:
            return Problem.REMAKE
        lacks_score = cut_off.top > _MOST_CUT_ABOVE and self._text.score is None
        lacks_lives = cut_off.bottom > _MOST_CUT_BELOW
        return Problem.CROPPED if lacks_score or lacks_lives else None
