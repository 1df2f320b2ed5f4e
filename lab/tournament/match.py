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
    seed: int
    params: dict[str, Any] = field(default_factory=dict)
    conditions: Conditions = field(default_factory=Conditions)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"conditions": self.conditions.to_dict()}

    def to_json(self) -> str:
        """The same text for equal matches."""
        return json.dumps(self.to_dict(), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls.from_dict(json.loads(text))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        conditions = Conditions.from_dict(data["conditions"])
        return cls(data["planner"], data["seed"], data["params"], conditions)


class End(StrEnum):
    """Why a game ended."""

    GAME_OVER = "game_over"
    MAX_LEVEL = "max_level"
    MAX_FRAMES = "max_frames"
    STALLED = "stalled"
    CRASHED = "crashed"


class Death(NamedTuple):
    level: int
    frame: int


@dataclass(frozen=True)
class Counts:
    """What a game offered and what she took. None in a game saved before they were counted."""

    ghost_points: int | None = None
    ghost_points_possible: int | None = None
    """On the levels that she cleared."""
    fruit_eaten: int | None = None
    fruit_shown: int | None = None


class Position(NamedTuple):
    """How far a game in progress has got."""

    frames: int
    level: int
    score: int
    compiling: bool = False

    def __str__(self) -> str:
        busy = ", compiling, which happens once" if self.compiling else ""
        return f"level {self.level}, {self.score:,} points, frame {self.frames:,}{busy}"


@dataclass(frozen=True)
class Result:
    """Results are equal when their games went the same way, however long they took."""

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
        return cls(match, End.CRASHED, error=error)

    def to_json(self, **extra: Any) -> str:
        return json.dumps(extra | asdict(self) | {"match": self.match.to_dict()})

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls.from_dict(json.loads(text))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        counts = dict(data["counts"])
        return cls(
            Match.from_dict(data["match"]),
            End(data["end"]),
            deaths=tuple(Death(*death) for death in data["deaths"]),
            seconds=float(data["seconds"]),
            error=str(data["error"]),
            counts=Counts(**{name: n if n is None else int(n) for name, n in counts.items()}),
            rules=int(data["rules"]),
            **{name: int(data[name]) for name in ("score", "level", "frames", "decisions")},
        )
