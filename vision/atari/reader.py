"""The Atari 2600 edition's `Vision`, which takes each picture through all the steps of reading.

`Vision.read` finds the maze in the picture, and resamples the screen to a *canvas* of the console's
own size. It reads the *panel* below the maze, which has the score, the spare lives and the level's
fruit, or a variant's teddy bears. It then finds the sprites, gives them to the actors, and brings
the pills up to date. The screen never names the phase, so that is inferred last, from all the rest.

The docstring of this package, in `__init__.py`, says which file holds which step.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from mspacbot.model.atari.mazes import HEIGHT, PILL_X, PILL_Y, WALLS, WIDTH, maze_of
from mspacbot.model.atari.variants import ALL_GHOSTS, present_ghosts
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import Fruit, Observation, Phase, Problem
from mspacbot.vision import pixel_grids
from mspacbot.vision.pictures import Image, checked
from mspacbot.vision.placement import Box

from .actor_tracker import ActorTracker
from .bears import count_bears
from .blends import Blend
from .evidence import Cast, PixelRater
from .fruit_kind import KINDS_IN_MAZE, FruitNamer
from .maze_tracker import MazeTracker
from .palette import STELLA, MazeColours
from .panel import Panel
from .phases import Clues, PhaseTracker
from .pills import PillTracker
from .sprite_search import SpriteFinder

_MAX_ELAPSED = 10_000
"""A gap between pictures counts as at most this many frames, lest it overflow compiled code."""
_POWER_PILL_POINTS = 50
_LAST_PILL_DISTANCE = 5
"""A pill within this many pixels of Ms. Pac-Man, across plus down, is under her sprite, so it may
have been eaten unseen. The value was chosen by judgement."""
_LEVELS_WITH_OWN_FRUIT = len(FRUITS)
"""Each of the first seven levels has its own fruit. A later level can have any."""
_LEVELS_BEFORE_REPEATS = range(1, 10)
"""Any later level looks like level 8 or 9, whose mazes take turns."""


class _PanelReading(NamedTuple):
    """What the panel below the maze says. Each is None if it cannot be read, or trusted."""

    score: int | None = None
    spare_lives: int | None = None
    fruit: int | None = None
    """The index in `FRUITS` of the level's fruit."""


class Vision:
    """Reads a stream of pictures that have the Atari 2600 edition somewhere in them.

    It remembers what earlier pictures showed, so each stream needs a `Vision` of its own.
    """

    def __init__(self) -> None:
        self._screen = MazeTracker()
        self._panel = Panel()
        self._rater = PixelRater()
        self._sprites = SpriteFinder()
        self._actors = ActorTracker()
        self._pills = PillTracker(maze=1)
        self._phases = PhaseTracker()
        self._ghost_count = ALL_GHOSTS
        """As the panel last told it."""
        self._fruit_namer = FruitNamer()

    @property
    def box(self) -> Box | None:
        """Where the screen is in the last picture: (x, y, width, height), or None."""
        return self._screen.box

    @property
    def canvas(self) -> Image:
        """The last picture of the game, resampled to 160x210 BGR."""
        return self._screen.canvas

    def warm_up(self) -> None:
        """Compile now, so that no later picture has to wait for it."""
        pixel_grids.warm_up()
        empty_maze = np.full((HEIGHT, WIDTH, 3), STELLA.floor, np.uint8)
        empty_maze[WALLS[0]] = STELLA.walls[0]
        Vision().read(empty_maze)

    def read(self, picture: Image, elapsed: int = 1, live: bool = False) -> Observation:
        """Read the next picture of the stream.

        Args:
            picture: 8-bit BGR or BGRA, of shape (height, width, 3 or 4), at any size.
            elapsed: The game frames since the last picture, or 0 for a repeat of it. A caller who
                does not know says 1, so a 1 is overruled if the actors clearly move farther.
            live: Play cannot wait, so a large picture is searched on another thread. The game is
                then found some pictures later, and how many depends on the machine.

        Returns:
            What the picture shows. Without a maze in view, that is at most a phase or a problem.

        Raises:
            PictureError: If it is not such a picture.
        """
        frames = min(max(int(elapsed), 0), _MAX_ELAPSED)
        if frames == 1:
            frames = max(frames, self._actors.min_frame_skip)

        screen = self._screen
        if not screen.update(checked(picture), frames, live) or screen.colours is None:
            title_phase = self._phases.without_maze(screen.shows_title(picture))
            return Observation(title_phase, problem=None if title_phase else screen.problem)

        last_score = self._panel.score
        panel = self._read_panel()
        self._read_maze(screen.colours, frames)
        if self._actors.pac and _includes_power_pill(last_score, panel.score):
            self._pills.eat_power_pill(self._actors.pac, frames)
        phase = self._infer_phase(panel, frames)

        return Observation(
            phase=phase,
            maze=screen.maze,
            level=_level(panel.fruit, screen.maze),
            score=panel.score,
            spare_lives=panel.spare_lives,
            pac=self._actors.pac,
            ghosts=tuple(self._actors.ghosts),
            ghost_count=self._ghost_count,
            fruit=self._fruit(panel.fruit, screen.colours),
            pills=self._pills.matrix.copy(),
            problem=self._panel_problem(),
            lowest_level=_lowest_level(panel.fruit, screen.maze),
            blurred=self._actors.blended or screen.colours.subsampled,
        )

    def _read_panel(self) -> _PanelReading:
        panel = self._panel
        panel.update(self._screen.canvas)
        bears = count_bears(self._screen.canvas)
        if bears and (panel.score is not None or panel.copyright):  # A remake has other lettering.
            self._ghost_count = bears
        elif not bears and panel.fruit is not None:
            self._ghost_count = ALL_GHOSTS
        if not self._panel_is_genuine:
            return _PanelReading()
        fruit = None if self._is_variant else panel.fruit
        return _PanelReading(score=panel.score, spare_lives=panel.spare_lives, fruit=fruit)

    @property
    def _is_variant(self) -> bool:
        return self._ghost_count < ALL_GHOSTS

    @property
    def _panel_is_genuine(self) -> bool:
        """Whether the panel is the cartridge's: that of the usual game, or that of a variant."""
        return self._panel.genuine or self._is_variant

    def _panel_problem(self) -> Problem | None:
        if self._panel_is_genuine:
            return None
        return self._panel.why_not_genuine(self._screen.cut_off_below)

    def _read_maze(self, colours: MazeColours, frames: int) -> None:
        """Bring the actors and the pills up to date."""
        if self._pills.maze != colours.maze:
            self._pills = PillTracker(colours.maze)
        cast = self._expect_sprites(colours.maze)
        if self._screen.flashing:  # White walls would be read as ghosts, and no pill is left.
            self._actors.update((), frames)
            self._pills.matrix[:] = 0
            return

        canvas = self._screen.canvas
        # At READY nobody moves. A blend that is missed in the first pictures of play puts the
        # estimate a frame out, and a variant has too few ghosts to show that in time.
        if self._is_variant and self._phases.phase is Phase.READY:
            self._rater.doubt_lack_of_blend()
        self._rater.update(canvas, colours, cast)
        blended = self._rater.blend is not Blend.NONE
        sprites = self._sprites.find(self._rater.evidence, blended)
        self._actors.update(sprites, frames, blended)
        self._pills.update(canvas, colours, self._sprites.records, self._actors.pac, frames)

    def _expect_sprites(self, maze: int) -> Cast:
        """Tell the search and the actors which sprites this game can show, and return those."""
        if self._is_variant:
            fruits = KINDS_IN_MAZE[maze - 1]
            self._sprites.expect_any_fruit(fruits)
        else:
            kind = self._panel.fruit or 0
            fruits = range(kind, kind + 1)
            self._sprites.expect_fruit(self._panel.fruit_template)
        ghosts = present_ghosts(self._ghost_count)
        self._actors.expect_ghosts(ghosts)
        return Cast(ghosts, fruits)

    def _infer_phase(self, panel: _PanelReading, frames: int) -> Phase:
        """Work out the phase. If a life is beginning, tell the actors and the pills."""
        actors, flashing = self._actors, self._screen.flashing
        # `caught` and `cleared` take time to work out, and matter only while nobody moves.
        clues = Clues(
            copyright=self._panel.copyright and self._panel_is_genuine,
            score=panel.score,
            spare_lives=panel.spare_lives,
            pills_left=int(np.count_nonzero(self._pills.matrix)),
            at_start=actors.at_start,
            ghost_starts_occupied=actors.ghost_starts_occupied,
            is_variant=self._is_variant,
            moved=actors.moved,
            ghosts_gone=actors.ghosts_gone and not flashing,
            caught=not actors.moved and actors.caught,
            cleared=not actors.moved and (flashing or self._pills_are_gone()),
        )
        before = self._phases.phase
        phase = self._phases.with_maze(clues, frames)
        if phase is Phase.READY:
            actors.start_life()
            if before is not Phase.READY:
                self._pills.start_life()
                self._fruit_namer = FruitNamer()
        return phase

    def _pills_are_gone(self) -> bool:
        """Whether no pill is left, except perhaps one that is under Ms. Pac-Man."""
        matrix, pac = self._pills.matrix, self._actors.pac
        if pac is None or np.count_nonzero(matrix) > 1:
            return False
        return all(
            abs(PILL_X[column] - pac.x) + abs(PILL_Y[row] - pac.y) <= _LAST_PILL_DISTANCE
            for row, column in np.argwhere(matrix).tolist()
        )

    def _fruit(self, kind: int | None, colours: MazeColours) -> Fruit | None:
        """The fruit in the maze. Its kind is the panel's, or in a variant that of its outline."""
        sprite = self._actors.fruit
        if sprite is not None and self._is_variant:
            kind = self._fruit_namer.kind_of(sprite, self._screen.canvas, colours.palette)
        if sprite is None or kind is None:
            return None
        return Fruit(FRUITS[kind], sprite.x, sprite.y, self._actors.trust(sprite))


def _includes_power_pill(last_score: int | None, score: int | None) -> bool:
    """Whether the points from one picture to the next seem to include a power pill's.

    Ghosts and fruit bring whole hundreds, and Ms. Pac-Man seldom eats five pills between pictures.
    """
    if last_score is None or score is None or score <= last_score:
        return False
    return (score - last_score) % 100 >= _POWER_PILL_POINTS


def _level(fruit: int | None, maze: int) -> int | None:
    """The level that the panel's fruit stands for, in the maze of this number, which counts from 1.

    Level 7 stands for all later ones too. Those give themselves away by a fruit that does not go
    with the maze.
    """
    if fruit is None:
        return None
    level = fruit + 1
    return level if maze_of(level) + 1 == maze else _LEVELS_WITH_OWN_FRUIT


@cache
def _lowest_level(fruit: int | None, maze: int) -> int:
    """The first level that can have this maze and this fruit, or else the maze's first level."""
    levels = [level for level in _LEVELS_BEFORE_REPEATS if maze_of(level) + 1 == maze]
    for level in levels:
        if fruit is None or level == fruit + 1 or level > _LEVELS_WITH_OWN_FRUIT:
            return level
    return levels[0]
