"""The observation s(k): what one picture of the game shows.

Positions are game pixels from the top left of the 224x288 screen. An actor's tile is
``(x // 8, y // 8)``, a tile's centre is at ``x % 8 == 3, y % 8 == 4``, and a 16x16 sprite has its
top left corner at ``(x - 7, y - 8)``. In a tunnel x runs from -16 to 239 and wraps.
"""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from .problems import Problem

GHOST_NAMES = ("blinky", "pinky", "inky", "sue")

Point = tuple[int, int]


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
    """How surely vision has read a sprite, from 0 to 1."""

    place: float = 1.0
    name: float = 1.0
    """Which ghost it is, and so also how that ghost looks."""
    leeway: int = 0
    """Pixels by which it may be drawn, or read, away from its actor."""
    lag: int = 0
    """Frames by which its place may be older than the picture, as in a blend of two."""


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
    """The way it moves."""
    eyes: Direction | None = None
    """The turn it has already chosen. None where its eyes cannot be read."""
    flashing: bool = False
    """True while a frightened ghost is drawn white."""
    in_pen: bool = False
    seen: bool = True
    """False where the sprite is hidden or off screen, so that the rest is a guess, and where it
    is `unnamed`."""
    unnamed: bool = False
    """True where the sprite is in plain view, and only which ghost it is is a guess."""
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
    level: int | None = None
    """Vision alone reads it from the fruit row, which stops at 7."""
    score: int | None = None
    """As the screen shows it, so it rolls over at a million."""
    spare_lives: int | None = None
    pac: Pac | None = None
    ghosts: tuple[Ghost | None, ...] = (None, None, None, None)
    """In the order of `GHOST_NAMES`."""
    fruit: Fruit | None = None
    pills: NDArray[np.int8] | None = None
    """Foderaro's matrix D, shape (36, 28): 1 for a pill, -1 for a power pill, else 0."""
    likely_pills: NDArray[np.int8] | None = None
    """The best guess, while `pills` is None because one has been hidden since the first picture."""
    problem: Problem | None = None
    """With no `phase`, why there is none. With one, a warning."""
    lowest_level: int | None = None
    """The first level that has the maze in these colours."""
