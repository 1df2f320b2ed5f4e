"""What an edition must say of itself.

Asking an edition for a fact is cheap. It imports its vision and its model, and with them numba,
only when it is asked to make one.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import MappingProxyType
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.observation import Direction, FruitKind, Observation, Phase, Point
from mspacbot.model.protocol import Estimator, Game
from mspacbot.model.readout import Readout

Picture = NDArray[np.uint8]


class Vision(Protocol):
    """Reads a stream of pictures with the game somewhere in them."""

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """Where the game is in the last picture: x, y, width, height."""

    @property
    def canvas(self) -> Picture:
        """The last picture of the game, at the screen's own size."""

    def read(self, picture: Picture, elapsed: int = 1) -> Observation: ...

    def warm_up(self) -> None:
        """Call all its compiled code."""


class Console(Protocol):
    """A game that runs in memory, for `demo` and tournaments."""

    def step(self, move: Direction | None) -> None: ...

    def picture(self) -> Picture: ...

    def readout(self) -> Readout: ...


@dataclass(frozen=True)
class ConsoleInfo:
    """What tournaments need to know of an edition's console."""

    name: str
    """As it ends the sentence "Games of ..."."""
    settings: Mapping[str, Any]
    """The keywords of `Edition.new_console`, with their defaults."""
    words: Mapping[str, str]
    """For each setting, how a report says it: a format for its value."""
    latency: int
    max_frames: int | None
    """These two are the defaults."""
    runs_model: bool
    """Whether it is the bot's own model, so that a planner can be given its state."""
    version: int
    """It rises when the same seed and moves come to give another game."""


class Edition(ABC):
    """One version of the game."""

    name: str
    size: tuple[int, int]
    """The screen's width and height, in the pixels of an `Observation`."""
    frames_per_second: float
    least_latency: int
    """That of a move which is made in the very next frame."""

    visible: range
    """The x at which an actor is in plain view."""
    sprite_size: tuple[int, int]
    """An actor's width and height."""
    caption_at: Point
    """Where the overlay can begin a line of text, clear of the maze."""
    flickers: bool
    """Whether a picture may leave out sprites that are there."""

    mazes: int
    console: ConsoleInfo

    fruit_points: Mapping[FruitKind, int] = MappingProxyType(
        dict(zip(FruitKind, (100, 200, 500, 700, 1000, 2000, 5000), strict=True))
    )
    ghost_points: Sequence[int] = 200, 400, 800, 1600
    """For each ghost eaten on one power pill."""
    roll_over: int
    """The score that the screen shows as 0."""
    longest_break: int
    """More frames than a game is ever out of view, as in an intermission."""
    still_seconds: Mapping[Phase, float]
    """How long the picture can stand still in each phase of a game that is not paused."""

    start_buttons: Sequence[tuple[str, float, float]]
    """How a game is started: each control, and from and until which second it is held."""

    def __reduce__(self) -> tuple[Any, ...]:
        """There is one object for each edition, also after a copy or in another process."""
        return import_module(__package__).edition_named, (self.name,)

    @abstractmethod
    def looks_like_start_screen(self, picture: Picture) -> bool:
        """Whether a picture that vision cannot read may be one from which a game is started."""

    @abstractmethod
    def looks_rgb(self, picture: Picture) -> bool | None:
        """Whether a picture's channels are RGB, not BGR. None if its colours do not tell."""

    @abstractmethod
    def new_vision(self) -> Vision: ...

    @abstractmethod
    def new_estimator(self, latency: int, level: int | None = None) -> Estimator: ...

    @abstractmethod
    def new_game(self) -> Game:
        """The model, at the start of a game."""

    @abstractmethod
    def new_console(self, seed: int, **settings: Any) -> Console:
        """A game that has just been started."""

    def own_rom(self) -> Path | None:
        """Its ROM, if one comes with a package."""
        return None

    def console_window(self, seed: int) -> tuple[list[str], str] | None:
        """If its console has a window that takes keys: our arguments to open it, and its preset."""
        return None

    @abstractmethod
    def ghost_paths(self, game: Any, route: Sequence[Point]) -> Sequence[Sequence[Point]]:
        """Where each ghost will go in one of its own games, if she keeps to a route."""

    @abstractmethod
    def corridors(self, maze: int) -> Iterable[tuple[Point, Point]]:
        """The middle lines of a maze's corridors, each from its left or upper end."""

    @abstractmethod
    def pills(self, maze: int) -> NDArray[np.int8]:
        """`Observation.pills` for a full maze."""

    @abstractmethod
    def pill_centre(self, row: int, column: int) -> Point:
        """Where an entry of `Observation.pills` is on the screen."""
