"""What one picture of the game shows: the data that vision makes and the estimator takes in.

These classes serve every edition. Positions are in the pixels of the edition's own screen, from its
top left corner. The edition's `mazes.py` says which point of a sprite they refer to, and how they
wrap in a tunnel.
"""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from .problems import Problem

GHOST_NAMES = ("blinky", "pinky", "inky", "sue")

Point = tuple[int, int]
"""A position in the game's pixels, as x and y."""


class Direction(StrEnum):
    """A way to face or to push the stick, in the order in which ghosts break ties."""

    UP = "up"
    LEFT = "left"
    DOWN = "down"
    RIGHT = "right"


class Phase(StrEnum):
    """What the machine is doing."""

    BOOT = "boot"
    ATTRACT = "attract"
    MENU = "menu"
    READY = "ready"
    PLAYING = "playing"
    GHOST_EATEN = "ghost_eaten"
    DYING = "dying"
    LEVEL_CLEAR = "level_clear"
    INTERMISSION = "intermission"
    GAME_OVER = "game_over"


class Mode(StrEnum):
    """How a ghost looks."""

    NORMAL = "normal"
    FRIGHTENED = "frightened"
    EYES = "eyes"


class FruitKind(StrEnum):
    """The fruits, in the order of the levels that bring them."""

    CHERRY = "cherry"
    STRAWBERRY = "strawberry"
    ORANGE = "orange"
    PRETZEL = "pretzel"
    APPLE = "apple"
    PEAR = "pear"
    BANANA = "banana"


@dataclass(frozen=True, slots=True)
class Trust:
    """How sure vision is of one sprite. The defaults are those of a sprite in plain view."""

    place: float = 1.0
    """The confidence in its position, from 0 to 1."""
    name: float = 1.0
    """The confidence in which ghost it is, and so in that ghost's mode, from 0 to 1."""
    leeway: int = 0
    """The pixels by which it may be drawn, or read, away from its actor's true position."""
    lag: int = 0
    """The frames by which its position may be older than the picture, as in a blend of two."""


@dataclass(frozen=True, slots=True)
class Pac:
    """Ms. Pac-Man."""

    x: int
    y: int
    direction: Direction | None = None
    seen: bool = True
    """False where the sprite is hidden or off screen, so that the rest is a guess."""
    trust: Trust = field(default=Trust(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Ghost:
    """One ghost. While it is blue or only eyes, which ghost it is has been tracked, not seen."""

    x: int
    y: int
    mode: Mode = Mode.NORMAL
    direction: Direction | None = None
    """The direction in which it moves."""
    eyes: Direction | None = None
    """The turn it has already chosen. None where its eyes cannot be read."""
    flashing: bool = False
    """True while a frightened ghost is drawn white."""
    in_pen: bool = False
    """True while it is inside the pen, or on its way in or out."""
    seen: bool = True
    """False where the sprite is hidden or off screen, so that the rest is a guess, and where it
    is `unnamed`."""
    unnamed: bool = False
    """True where the sprite is in plain view, but vision had to guess which ghost it is."""
    trust: Trust = field(default=Trust(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Fruit:
    """The bonus fruit, at the place where it is drawn, bounce included."""

    kind: FruitKind
    x: int
    y: int
    trust: Trust = field(default=Trust(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Observation:
    """One picture's contents. None stands for whatever the picture does not tell."""

    phase: Phase | None = None
    """None where no game is in view."""
    maze: int | None = None
    """Counted from 1, as the level is."""
    level: int | None = None
    """The screen's fruit tells it only up to 7. The estimator can count on from there."""
    score: int | None = None
    """That of `player`, as the screen shows it, so it rolls over at a million."""
    spare_lives: int | None = None
    pac: Pac | None = None
    ghosts: tuple[Ghost | None, ...] = (None, None, None, None)
    """In the order of `GHOST_NAMES`."""
    ghost_count: int = field(default=len(GHOST_NAMES), kw_only=True, repr=False)
    """How many ghosts the game has. A variant with fewer lacks the first ones, which are None."""
    fruit: Fruit | None = None
    pills: NDArray[np.int8] | None = None
    """The edition's grid as [row, column]: 1 for a pill, -1 for a power pill, and otherwise 0.

    This is the matrix that Foderaro et al. call D.
    """
    likely_pills: NDArray[np.int8] | None = None
    """The best guess at `pills`, while that is None because a sprite has always hidden a pill."""
    problem: Problem | None = None
    """If `phase` is None, this says why no game was read. Otherwise it is a warning."""
    after_cut: bool = field(default=False, compare=False, repr=False, kw_only=True)
    """Whether the estimator has just become sure of a cut, such as joined clips have."""
    lowest_level: int | None = None
    """The first level that has the maze in these colours."""
    blurred: bool = field(default=False, compare=False, repr=False)
    """Whether the sprites are smeared, by a filter, by compression or by a blend of frames."""
    player: int = 1
    """Whose turn it is: 1 or 2. The score, the lives, the level and the maze are that player's."""
    player_is_sure: bool = True
    """False while `player` is a guess. In a game for two it takes a few pictures to tell."""
    scores: tuple[int | None, ...] = ()
    """In a game for two, the first player's score and the second's. It is empty otherwise."""


def other_player(player: int) -> int:
    """2 for the first player, and 1 for the second."""
    return 3 - player
