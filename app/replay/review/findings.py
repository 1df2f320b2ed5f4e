"""What a review finds in one game: its verdict, its habits, its danger and its mistakes.

These are plain records, which the report's page, `replay --json` and `retry` all read. Times are
seconds from the dump's start. Places are in the game's own pixels, as in an `Observation`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from mspacbot.capture import Picture
from mspacbot.model.observation import Direction, Observation
from mspacbot.model.protocol import Game


class MistakeKind(StrEnum):
    DEATH = "death"
    CLOSE_CALL = "close_call"
    """She got away, but a person would more often than not have been caught."""
    GHOSTS = "ghosts"
    """She ate a power pill, and left ghosts uneaten."""
    FRUIT = "fruit"
    """A fruit came and went."""


class Cause(Enum):
    """How a mistake came about. `habits.py` has the words for each."""

    STOOD_STILL = auto()
    RAN_INTO_GHOST = auto()
    CHASED_TOO_LONG = auto()
    TRAPPED = auto()
    OVERTAKEN = auto()
    NEARLY_CAUGHT = auto()
    GHOSTS_FAR_AWAY = auto()
    POWER_PILLS_TOO_CLOSE = auto()
    GHOSTS_LET_GO = auto()
    FRUIT_IGNORED = auto()
    LEVEL_ENDED_EARLY = auto()


class Shot(NamedTuple):
    """One picture of a mistake's clip."""

    time: float
    picture: Picture
    """The game's screen, in BGR, at `Edition.size`. So a place is also a pixel of it."""
    state: Observation
    """What it shows. A sprite that flicker hides is filled in, and is not marked as `seen`."""


class Waypoint(NamedTuple):
    """Where Ms. Pac-Man is at one time. From one to the next she may leap, through a tunnel."""

    time: float
    x: int
    y: int


@dataclass(frozen=True)
class BetterLine:
    """Moves that a person could have made instead, from the decision that mattered."""

    time: float
    """When they begin."""
    game: Game
    """The model's state at that time. Copy it to play it."""
    sticks: Sequence[Direction]
    """The stick for each of the game's frames from that state on."""
    moves: Sequence[tuple[int, Direction]]
    """The same as `better` in the JSON: the number of each picture at which the stick changes."""
    path: Sequence[Waypoint]
    """Where they take her."""


@dataclass(eq=False)
class Mistake:
    """One thing that cost points, or could well have."""

    kind: MistakeKind
    frame: int
    """The number of its picture, from 0: the catch, the ghost at its nearest, the power pill being
    eaten, or her best chance of the fruit."""
    time: float
    """The time of that picture."""
    level: int | None
    title: str
    """A few words of plain text, such as "Caught by Pinky"."""
    advice: str
    """A few sentences of plain text: what happened, and what would have been better."""
    cost: int = 0
    """In points. That of a death or a close call is known only when the game has ended."""
    risk: float = 0.0
    """For a close call, the chance that a person is caught there."""
    cause: Cause | None = None
    ghost: str | None = None
    """Which of `GHOST_NAMES` caught her, or nearly did."""
    path: Sequence[Waypoint] = ()
    """Where she really went, from the decision that mattered to the mistake's end."""
    better: BetterLine | None = None
    """None if no better moves were found."""
    lead_up: Game | None = None
    """The model's state a few seconds before the mistake, and no later than `better.game`.

    It is None if the dump does not show the play before the mistake.
    """
    lead_up_time: float = 0.0
    """The time of that state."""


@dataclass(frozen=True)
class Verdict:
    """Where the points went. `score` and the last four fields add up to `perfect`."""

    score: int
    perfect: int
    """What perfect play takes from the same levels."""
    deaths: int
    """The points that were still in the maze when her last life was lost."""
    ghosts: int
    """The points of the ghosts that she left uneaten on the power pills that she ate."""
    fruit: int
    """The points of the fruit that she missed."""
    unplayed: int
    """The points that were still in the maze when the dump ended, if the game had not."""


@dataclass(frozen=True)
class Habit:
    """One cause that several mistakes have in common. Its fields are plain text."""

    title: str
    evidence: str
    advice: str
    mistakes: Sequence[Mistake]

    @property
    def cost(self) -> int:
        return sum(mistake.cost for mistake in self.mistakes)


@dataclass
class Review:
    """All that is found in one game."""

    verdict: Verdict | None = None
    """None if the score cannot be read, or the dump has too little play."""
    habits: list[Habit] = field(default_factory=list)
    """The costliest first."""
    danger: list[tuple[float, float]] = field(default_factory=list)
    """About four times in each second of play: the time, and the chance from 0 to 1 that a person
    with a quarter of a second to react does not get out alive. Between lives there are gaps."""
    mistakes: list[Mistake] = field(default_factory=list)
    """The worst first."""
