"""What the editions' games have in common."""

from typing import Any, Self

from mspacbot.errors import UsageError

from .codes import DIRECTION_CODES, GAME_OVER, GHOST_EATEN
from .observation import Direction

MAX_LEVEL = 9999


def check_level(level: int) -> None:
    if not 1 <= level <= MAX_LEVEL:
        raise UsageError(f"there is no level {level}: choose one from 1 to {MAX_LEVEL}")


def stick_of(move: Direction | str | None) -> int:
    try:
        return DIRECTION_CODES[move]  # type: ignore[index]
    except (KeyError, TypeError):
        raise UsageError(f"{move!r} is no move: use up, left, down, right or None") from None


class BaseGame:
    """A game around a state record that has a score, a level and a phase."""

    state: Any

    @classmethod
    def from_state(cls, state: Any) -> Self:
        """A game that runs on `state` itself, not on a copy."""
        game = cls.__new__(cls)
        game.state = state
        return game

    @property
    def score(self) -> int:
        return int(self.state["score"])

    @property
    def level(self) -> int:
        return int(self.state["level"])

    @property
    def over(self) -> bool:
        return bool(self.state["phase"] == GAME_OVER)

    @property
    def in_play(self) -> bool:
        """Whether the stick can matter: she moves again in the last frame of a pause for eating."""
        return bool(self.state["phase"] <= GHOST_EATEN)
