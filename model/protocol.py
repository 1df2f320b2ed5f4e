"""What an edition's model must offer to the Bot and to a planner."""

from typing import Any, Protocol, Self

from .estimator.agreement import Agreement
from .estimator.keys import Keys
from .estimator.pace import Pace
from .maze import Maze
from .observation import Direction, Observation, Point


class Game(Protocol):
    """A game that can be played forward, one frame a step."""

    state: Any
    """The record that compiled code takes."""

    @property
    def score(self) -> int: ...

    @property
    def level(self) -> int: ...

    @property
    def over(self) -> bool: ...

    @property
    def in_play(self) -> bool:
        """Whether the stick can matter in the next frame."""

    @property
    def maze(self) -> Maze:
        """The walls, legal moves and distances of the present level."""

    def step(self, move: Direction | str | None = None) -> None: ...

    def copy(self) -> Self: ...

    def reseed(self, seed: int) -> None:
        """Make this one of the futures that the screen leaves open."""

    def observe(self) -> Observation: ...

    def targets(self) -> tuple[Point | None, ...]:
        """Each ghost's target in pixels, where it has one."""


class Estimator(Protocol):
    """Keeps a `Game` in step with one that it only sees."""

    keys: Keys
    pace: Pace
    agreement: Agreement

    @property
    def in_play(self) -> bool:
        """Whether the last observation was of play, and the game is in step with it."""

    @property
    def game(self) -> Game | None:
        """The game behind the last picture of play."""

    @property
    def frames(self) -> int:
        """The game's frames since the first picture."""

    @property
    def broken_level(self) -> int | None:
        """The level that is being played, if the machine has broken down on it."""

    @property
    def disagreement(self) -> str | None:
        """Why the game does not seem to be the one expected, if so."""

    def update(self, seen: Observation, time: float | None = None) -> None:
        """Take in a picture."""

    def send(self, move: Direction | None, after: int = 0) -> None:
        """Note the move that answers it, sent so many frames `after` it."""

    def complete(self, seen: Observation) -> Observation:
        """The last observation, with what only the model knows."""

    def ahead(self) -> Game:
        """A copy of the game at the last frame that a move sent now is too late for."""
