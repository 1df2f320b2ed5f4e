"""One seeded game: what is to be played, and how it went."""

import json
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Self

from mspacbot.lab.tournament.conditions import Conditions


@dataclass(frozen=True)
class Match:
    """Everything that decides a game's result."""

    planner: str
    """A built-in name, `package.module:Class` or `file.py:Class`."""
    seed: int
    """It decides the game's chance, and the planner's."""
    params: dict[str, Any] = field(default_factory=dict)
    conditions: Conditions = field(default_factory=Conditions)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"conditions": self.conditions.to_dict()}

    def to_json(self) -> str:
        """Equal matches give the same text, so it can serve as a key."""
        return json.dumps(self.to_dict(), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls.from_dict(json.loads(text))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        conditions = Conditions.from_dict(data["conditions"])
        return cls(
            planner=data["planner"], seed=data["seed"], params=data["params"], conditions=conditions
        )


class End(StrEnum):
    """Why a game ended."""

    GAME_OVER = "game_over"
    """The last life was lost."""
    MAX_LEVEL = "max_level"
    """`Conditions.max_level` was cleared."""
    MAX_FRAMES = "max_frames"
    """`Conditions.max_frames` had passed."""
    STALLED = "stalled"
    """No pill was eaten for so long that the game might never have ended."""
    CRASHED = "crashed"
    """The game raised an exception, or its process died or timed out."""


class Death(NamedTuple):
    """When a life was lost. The frame is counted from the start of the game."""

    level: int
    frame: int


@dataclass(frozen=True)
class Counts:
    """What a game offered, and what Ms. Pac-Man took. In saved games of format 1, all are None."""

    ghost_points: int | None = None
    ghost_points_possible: int | None = None
    """The most that ghosts could have brought on the levels that she cleared."""
    fruit_eaten: int | None = None
    fruit_shown: int | None = None


class Position(NamedTuple):
    """How far a game in progress has got."""

    frames: int
    level: int
    score: int
    compiling: bool = False
    """The game is waiting for numba."""

    def __str__(self) -> str:
        busy = ", compiling, which happens once" if self.compiling else ""
        return f"level {self.level}, {self.score:,} points, frame {self.frames:,}{busy}"


@dataclass(frozen=True)
class Result:
    """How a match went. Results are equal if their games were, however long they took."""

    match: Match
    end: End
    score: int = 0
    level: int = 0
    frames: int = 0
    deaths: tuple[Death, ...] = ()
    decisions: int = 0
    """The frames of play in which the planner is asked for a move."""
    seconds: float = field(default=0.0, compare=False)
    """The time that those decisions took."""
    error: str = ""
    """What went wrong, if the game crashed."""
    counts: Counts = Counts()
    rules: int = 1
    """`Conditions.rules` when it was played."""

    def __str__(self) -> str:
        if self.end == End.CRASHED:
            return f"seed {self.match.seed}: crashed: {self.error}"
        stalled = ", stalled" if self.end == End.STALLED else ""
        return f"seed {self.match.seed}: {self.score:,} points, level {self.level}{stalled}"

    @classmethod
    def crashed(cls, match: Match, error: str) -> Self:
        """The result of a match that ended in a crash, with `error` as its message."""
        return cls(match, End.CRASHED, error=error)

    def to_json(self, **extra: Any) -> str:
        """One line of JSON, which begins with any `extra` keys."""
        return json.dumps(extra | asdict(self) | {"match": self.match.to_dict()})

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls.from_dict(json.loads(text))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Each value is converted to its type, so that a damaged one raises here and not later."""
        counts = dict(data["counts"])
        return cls(
            match=Match.from_dict(data["match"]),
            end=End(data["end"]),
            score=int(data["score"]),
            level=int(data["level"]),
            frames=int(data["frames"]),
            decisions=int(data["decisions"]),
            deaths=tuple(Death(*death) for death in data["deaths"]),
            seconds=float(data["seconds"]),
            error=str(data["error"]),
            counts=Counts(**{name: n if n is None else int(n) for name, n in counts.items()}),
            rules=int(data["rules"]),
        )
