"""What happens in a game, and how the game stands: what each `Step` of the Bot tells."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from .observation import FruitKind, Phase

IN_GAME = frozenset((Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN, Phase.DYING, Phase.LEVEL_CLEAR))
"""The phases in which the screen shows the maze of a game that is being played."""

GHOST_POINTS = 200, 400, 800, 1600
"""For the first to the fourth ghost that is eaten on one power pill, in both editions."""


class EventKind(StrEnum):
    """What happened. Every `GAME_BEGAN` is closed by a `GAME_ENDED` or a `GAME_DISMISSED`, unless
    the pictures stop first. A game for two has each of those three for both players, and ends only
    when neither has a life left."""

    GAME_BEGAN = "game_began"
    """A game came into view, at its start or midway."""
    GAME_ENDED = "game_ended"
    GAME_DISMISSED = "game_dismissed"
    """What began has ended without one point being scored. Ms. Pac-Man scores even when no key is
    pressed, so it was most likely the machine's demonstration, shown under an old score."""
    LEVEL_CLEARED = "level_cleared"
    LEVEL_BEGAN = "level_began"
    """The maze was refilled for the next level. A game's first level has no such event."""
    DIED = "died"
    SCORED = "scored"
    """The score changed, or was read for the first time in this game."""
    GHOST_EATEN = "ghost_eaten"
    FRUIT_APPEARED = "fruit_appeared"
    FRUIT_EATEN = "fruit_eaten"


@dataclass(frozen=True, slots=True)
class Event:
    """One thing that happened. It is told once, as soon as the pictures leave no doubt of it."""

    kind: EventKind
    frame: int
    """When it happened, as `Bot.frames` counts. That may be a few seconds before it is told."""
    points: int = 0
    """What the ghost or the fruit was worth. For `SCORED`, the change of the score, which includes
    the points of any ghost or fruit."""
    score: int | None = None
    """For `SCORED`, the new score."""
    fruit: FruitKind | None = None
    """For `FRUIT_APPEARED` and `FRUIT_EATEN`, which fruit it was."""
    player: int = 1
    """Whose game it happened in: 1 or 2. It may be told during the other player's turn."""


@dataclass(frozen=True, slots=True)
class Progress:
    """How a game stands, going by all of its pictures so far."""

    score: int
    """The last score that could be read, or 0. It counts on where the screen's rolls over."""
    score_is_current: bool
    """False if the score has never been legible, or not in the last second of play."""
    level: int | None
    """None while it is not known, even if it was known before."""
    frames: int
    """For how many of its frames the game has been watched, less the other player's turns."""
    player: int = 1
    """Whose game this is. In a game for two, that is the player whose turn it is."""
    is_over: bool = False
    """Whether GAME OVER has been shown to this player."""
    waiting: "Progress | None" = None
    """In a game for two, how the other player's game stands."""

    @property
    def players(self) -> "tuple[Progress, ...]":
        """How each player's game stands, the first player's first."""
        if self.waiting is None:
            return (self,)
        return (self, self.waiting) if self.player == 1 else (self.waiting, self)


def game_titles(players: Sequence[int]) -> list[str]:
    """What to call some games, given the player of each.

    For [1, 1, 2] that is "Game 1", "Game 2, player 1" and "Game 2, player 2".
    """
    titles, number = [], 0
    for player, next_player in zip(players, [*players[1:], 1], strict=False):
        number += player == 1
        is_for_two = 2 in (player, next_player)
        titles.append(f"Game {number}, player {player}" if is_for_two else f"Game {number}")
    return titles
