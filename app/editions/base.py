"""The base class `Edition`, which declares all that differs between versions of the game.

Asking an edition for a fact is cheap. It imports its vision and its model, and with them numba,
only when it is asked to make one.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.events import GHOST_POINTS
from mspacbot.model.observation import Direction, FruitKind, Observation, Phase, Point
from mspacbot.model.protocol import Estimator, Game
from mspacbot.model.readout import Readout

if TYPE_CHECKING:
    from mspacbot.advice.coach import Coach

Picture = NDArray[np.uint8]
"""Its shape is (height, width, 3 or 4), and its channels are BGR or BGRA."""


class Vision(Protocol):
    """Reads a stream of pictures that have the game somewhere in them."""

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """Where the game is in the last picture, as x, y, width and height, or None."""

    @property
    def canvas(self) -> Picture:
        """The game's part of the last picture, resampled to `Edition.size`."""

    def read(self, picture: Picture, elapsed: int = 1, live: bool = False) -> Observation:
        """Return what a picture shows, which comes `elapsed` game frames after the last one.

        If play is `live`, a large picture is searched on another thread, and not waited for.
        """

    def warm_up(self) -> None:
        """Call all its compiled code, so that no later picture has to wait for numba."""


class Console(Protocol):
    """A game that runs in memory and waits for each move, for `demo` and tournaments."""

    def step(self, move: Direction | None) -> None:
        """Play one frame with the stick held in that direction, or left alone."""

    def picture(self) -> Picture:
        """Return the screen, in BGR."""

    def readout(self) -> Readout:
        """Return the true score and events, for whoever keeps score. The bot never sees them."""


@dataclass(frozen=True)
class ConsoleInfo:
    """What tournaments and `demo` need to know of an edition's console before they make one."""

    name: str
    """Its name in a report, where it completes "Games of ..."."""
    settings: Mapping[str, Any]
    """The keywords of `Edition.new_console`, with their defaults."""
    words: Mapping[str, str]
    """For each setting, how a report says it: a string for `format`, which gets the value."""
    latency: int
    """The default for the frames from a picture to the first picture that can show its move."""
    max_frames: int | None
    """The default for the frames after which a game is cut off. None lets it run to its end."""
    runs_model: bool
    """Whether it is the bot's own model, so that a planner can be given its state directly."""
    version: int
    """Raise this when the same seed and moves come to give another game."""


class ButtonPress(NamedTuple):
    """One press in the sequence that starts a game. Times are seconds from the sequence's start."""

    control: str
    down_at: float
    up_at: float


class ConsoleWindow(NamedTuple):
    """How `demo` opens an edition's console in a window that takes keys."""

    arguments: list[str]
    """The words after `mspacbot` in the command that opens it."""
    key_preset: str
    """Its name for `--keys`."""


class Edition(ABC):
    """One version of the game. The rest of the program asks it, and never tests which one it is.

    A subclass gives a value to each field that has none here, and writes the abstract methods. Its
    one object is listed in `editions.EDITIONS`. Places and sizes are in the game's own pixels, as
    in an `Observation`, and mazes are numbered from 1.
    """

    name: str
    """Its name for `--edition` and in files, and that of its modules, as in `model/NAME/`."""
    size: tuple[int, int]
    """The screen's width and height."""
    pixel_aspect: float = 1.0
    """How many times wider than high a pixel is, on the screen that the game was made for."""
    frames_per_second: float
    """The real machine's frame rate."""
    least_latency: int
    """The frames from a picture to the first that shows its move, if the move is made at once."""

    visible: range
    """The values of x at which an actor is in plain view, and not hidden in a tunnel."""
    sprite_size: tuple[int, int]
    """An actor's width and height."""
    caption_at: Point
    """Where the overlay can begin a caption and two rows of legend, clear of the maze."""
    pen_centre: Point
    """The middle of the ghosts' pen, where the overlay's large arrow hides no corridor."""
    flickers: bool
    """Whether a picture may leave out sprites that are there."""

    mazes: int
    """How many different mazes there are."""
    console: ConsoleInfo
    """The facts about the game that `new_console` makes."""

    fruit_points: Mapping[FruitKind, int] = MappingProxyType(
        dict(zip(FruitKind, (100, 200, 500, 700, 1000, 2000, 5000), strict=True))
    )
    """The points for each kind of fruit."""
    ghost_points: Sequence[int] = GHOST_POINTS
    """The points for the first to the fourth ghost that is eaten on one power pill."""
    roll_over: int
    """The score at which the screen starts again from 0."""
    longest_break: int
    """A game whose maze is out of view for so many frames is over. No intermission is as long."""
    still_seconds: Mapping[Phase, float]
    """For each phase within a game, how long the picture can stand still if it is not paused.

    After that, live play releases the keys and waits.
    """

    start_buttons: Sequence[ButtonPress]
    """The presses that start a game. Live play repeats them until one begins."""
    usual_button_keys: Mapping[str, str] = MappingProxyType({})
    """The key for each of those buttons on which emulators agree. Unknown emulators get these."""
    rom_endings: Sequence[str] = ()
    """The endings, in lower case, by which a ROM's file is known to be this edition's."""

    @property
    def true_size(self) -> tuple[int, int]:
        """The screen's width and height in square pixels, which is its shape for a person."""
        width, height = self.size
        return round(width * self.pixel_aspect), height

    def __reduce__(self) -> tuple[Any, ...]:
        """Copy or pickle it by its name, so that `is` still tells editions apart afterwards."""
        return import_module(__package__).edition_named, (self.name,)

    @abstractmethod
    def looks_like_start_screen(self, picture: Picture) -> bool:
        """Whether a picture that vision cannot read may be one from which a game is started."""

    @abstractmethod
    def looks_rgb(self, picture: Picture) -> bool | None:
        """Whether a picture's channels are RGB and not BGR, or None if its colours do not tell."""

    @abstractmethod
    def new_vision(self) -> Vision:
        """Make a reader for one stream of pictures."""

    @abstractmethod
    def new_estimator(self, latency: int, level: int | None = None) -> Estimator:
        """Make an estimator, which keeps a copy of the model in step with the pictures.

        Args:
            latency: The frames from a picture to the first that can show its move, to begin with.
            level: The level of a game that is taken over, if the user has given it.
        """

    @abstractmethod
    def new_game(self) -> Game:
        """Make the model, at the start of a game."""

    @abstractmethod
    def new_coach(self) -> "Coach":
        """Make a coach, which advises a person who plays."""

    @abstractmethod
    def new_console(self, seed: int, **settings: Any) -> Console:
        """Make a game that has just been started. `settings` are among `console.settings`."""

    def own_rom(self) -> Path | None:
        """Return the path of its ROM if a package brings one, so that `--rom` is not needed."""
        return None

    def console_window(self, seed: int) -> ConsoleWindow | None:
        """Say how to open its console in a window that takes keys, if it has such a window."""
        return None

    @abstractmethod
    def ghost_paths(self, game: Any, route: Sequence[Point]) -> Sequence[Sequence[Point]]:
        """Return where each ghost will go in `game`, if Ms. Pac-Man keeps to `route`.

        `game` is of this edition's own `Game` class. The paths are for the overlay.
        """

    @abstractmethod
    def corridors(self, maze: int) -> Iterable[tuple[Point, Point]]:
        """Give the middle lines of a maze's corridors, each from its left or upper end."""

    @abstractmethod
    def pills(self, maze: int) -> NDArray[np.int8]:
        """Return a full maze's `Observation.pills`: 1 for a pill, -1 for a power pill, else 0."""

    @abstractmethod
    def pill_centre(self, row: int, column: int) -> Point:
        """Return where an entry of `Observation.pills` is on the screen."""
