"""What the `Game` classes of all editions have in common."""

from typing import Generic, Self, TypeVar

from mspacbot.errors import UsageError

from .codes import DIRECTION_CODES, GAME_OVER, GHOST_EATEN
from .observation import Direction
from .records import Struct

MAX_LEVEL = 9999
"""The highest level at which a game may begin: a round number that fits the states' 16 bits."""

SCORE_ROLL_OVER = 1_000_000
"""The screen has six digits, so it shows the score modulo this."""

_State = TypeVar("_State", bound=Struct)


def check_level(level: int) -> None:
    """Raise a `UsageError` unless a game can begin at this level."""
    if not 1 <= level <= MAX_LEVEL:
        raise UsageError(f"there is no level {level}: choose one from 1 to {MAX_LEVEL}")


def stick_of(move: Direction | str | None) -> int:
    """Turn a user's move into a code from `codes.UP` to `codes.NONE`, or raise a `UsageError`."""
    try:
        return DIRECTION_CODES[move]  # type: ignore[index]
    except (KeyError, TypeError):
        raise UsageError(f"{move!r} is no move: use up, left, down, right or None") from None


class BaseGame(Generic[_State]):
    """A Python object around an edition's state record, which has a score, a level and a phase."""

    state: _State

    @classmethod
    def from_state(cls, state: _State) -> Self:
        """Make a game that runs on `state` itself, not on a copy."""
        game = cls.__new__(cls)
        game.state = state
        return game

    @property
    def score(self) -> int:
        """The true score. Unlike the screen's, it does not roll over."""
        return int(self.state["score"])

    @property
    def level(self) -> int:
        return int(self.state["level"])

    @property
    def over(self) -> bool:
        """Whether the game has ended."""
        return bool(self.state["phase"] == GAME_OVER)

    @property
    def in_play(self) -> bool:
        """Whether the stick can matter in the next frame.

        That includes the pause for an eaten ghost, in whose last frame Ms. Pac-Man moves again.
        """
        return bool(self.state["phase"] <= GHOST_EATEN)
