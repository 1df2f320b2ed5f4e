"""All that the life cycle asks of an edition, and the values that pass between the two.

An edition keeps several *tracks*. Each is a full state of its model, with one guess at what the
screen hides, and the one that has fitted the pictures best is *believed*. `LifeCycle` decides when
the tracks are started and which pictures they take in. `EditionRules` says how.
"""

import math
from abc import ABC, abstractmethod
from enum import Enum
from typing import Any, ClassVar, NamedTuple

from mspacbot.model.base_game import BaseGame
from mspacbot.model.codes import NONE
from mspacbot.model.observation import Fruit, Ghost, Observation, Pac, Phase
from mspacbot.model.records import Struct

from .measurement import Measurement
from .pace import Speeds
from .record_types import Pills, Sticks


class Reason(Enum):
    """Why the tracks are started afresh, or why a picture is doubted."""

    # In the ordinary course of a game:
    NEW_LIFE = "READY was shown, so a life begins"
    JOINED = "play is under way, and no game was being followed, or only the other player's"

    # The picture contradicts the tracks:
    OTHER_MAZE = "the picture shows another maze than the state has"
    OTHER_PILLS = "the picture shows far more or far fewer pills than the state has"
    LONG_GAP = "too long has passed since the last picture of play"
    NOT_AT_START = "READY was shown, but Ms. Pac-Man is far from where a life begins"
    CUT = "the pictures have jumped to another moment, or to another game"
    WRONG_PACE = "the ghosts' travel shows that the tracks were played at the wrong pace"


class Restart(NamedTuple):
    """One start of the tracks."""

    reason: Reason
    frame: int
    """The game's frames that had been counted before the picture which caused it."""
    same_game: bool
    """The old tracks followed this same game, so what they knew of it may be carried over."""
    frames_unfollowed: float
    """About how many frames passed between the last picture that they took in and this one."""

    @property
    def from_ready(self) -> bool:
        """Whether a life has just begun, so that its timers and counters are known."""
        return self.reason is Reason.NEW_LIFE


class PlayPicture(NamedTuple):
    """A picture of play as compiled code takes it, with what is expected to have led to it."""

    measurement: Measurement
    pills: Pills
    paused: bool
    """It shows the pause in which a ghost is eaten."""
    expected_frames: float
    """The frames that have most likely passed since the last picture that the tracks took in."""
    usual_frames: float
    """The frames from one picture to the next when none is missed. Infinite until measured."""
    slack: int
    """The frames by which `expected_frames` may be wrong, beyond the few always allowed."""
    bounds: tuple[int, int]
    """The fewest and the most frames that can have passed, if the pace is known to be uneven. Any
    count between them is as likely as `expected_frames`. Otherwise it is `pace.NO_BOUNDS`."""
    sticks: Sticks
    """What our keys ask for on each frame since that picture. The last entry holds from then on."""


class Fit(NamedTuple):
    """What came of bringing the believed track up to a picture."""

    frames: int
    """The frames that best led to this picture from the last one that the track took in."""
    frozen: bool
    """The game stood still in one of the two pictures, so `frames` could not be measured."""
    stick: int
    """The stick that best explains Ms. Pac-Man's last move."""
    turn: int
    """The direction in which she has just turned, or NONE."""
    turn_is_timely: bool
    """She turned as soon as a key landed, with no junction to wait for, so it times that key."""
    key_ignored: bool
    """She could have gone where our keys ask, and did not."""
    ghosts_shown: tuple[bool, bool, bool, bool]
    """For each ghost of the state, whether one of the picture's sprites was taken for it."""
    exact: bool
    """The state fits all the sprites that the picture shows."""
    repaired: bool
    """An actor had to be moved, because playing on could not explain the picture."""
    unforeseen_turn: bool
    """A ghost has chosen another turn than its rules make."""

    @classmethod
    def before_any_picture(cls) -> "Fit":
        """The fit of an estimator that has seen no play yet."""
        return cls(
            frames=0,
            frozen=True,
            stick=NONE,
            turn=NONE,
            turn_is_timely=False,
            key_ignored=False,
            ghosts_shown=(False,) * 4,
            exact=True,
            repaired=False,
            unforeseen_turn=False,
        )


class Sprites(NamedTuple):
    """The moving things of an `Observation`."""

    pac: Pac | None
    ghosts: tuple[Ghost | None, ...]
    fruit: Fruit | None


class EditionRules(ABC):
    """One edition's tracks, and how they are started, fitted to a picture and repaired.

    An edition has to supply the abstract members. The others have defaults, which it may refine.
    `state`, and all that rests on it, is only asked for once `has_tracks` is true.
    """

    game_class: ClassVar[type[BaseGame]]
    """The edition's `Game`, which can be made around one of its states."""

    longest_gap: ClassVar[float] = math.inf
    """The most frames without a picture of play over which the tracks can be played on."""

    variant_cure: ClassVar[str | None] = None
    """If the edition has games with fewer ghosts, a sentence on how to choose the modelled one."""

    @property
    @abstractmethod
    def has_tracks(self) -> bool:
        """Whether `start` has ever been called."""

    @property
    @abstractmethod
    def state(self) -> Struct:
        """The believed track's state, as a view that can be written to.

        The life cycle reads its `maze`, `level`, `pills_left`, `pac` and `ghosts`, and writes its
        `score`, `lives` and `bonus_given`.
        """

    @property
    @abstractmethod
    def state_before_repairs(self) -> Struct:
        """That state as the model foresaw it. It is only asked for after a fit that `repaired`."""

    @property
    @abstractmethod
    def ghost_speeds(self) -> Speeds:
        """How fast the ghosts go on the state's level, from which the pace can be measured."""

    @property
    @abstractmethod
    def is_sure(self) -> bool:
        """Whether the state can do without the sprites that vision doubts."""

    @abstractmethod
    def start(self, seen: Observation, pills: Pills, levels: list[int], restart: Restart) -> None:
        """Make new tracks. `follow` is called next, for the same picture.

        Args:
            seen: The picture of play from which they start.
            pills: Its pills, or vision's best guess at them.
            levels: The levels that it may show, the likeliest first.
            restart: Why they are started, and what is known of the time before.
        """

    @abstractmethod
    def follow(self, picture: PlayPicture) -> Fit:
        """Bring every track up to a picture, and say how the believed one fitted."""

    @abstractmethod
    def roll(self, game: Any, sticks: Sticks) -> None:
        """Play one frame of a copy of the believed game with each of the sticks."""

    @abstractmethod
    def fill_in(self, seen: Observation, fit: Fit) -> Sprites:
        """The sprites of the last picture of play, with what the state can add to them."""

    def shows_ready(self, seen: Observation, in_play: bool) -> bool:
        """Whether a picture shows a life about to begin. `in_play` is of the picture before."""
        return seen.phase == Phase.READY

    def could_begin_life(self, seen: Observation, pace: float) -> bool:
        """Whether a picture could be the first after READY, at `pace` frames a picture."""
        return True

    @property
    def is_left_to_chance(self) -> bool:
        """Whether the ghosts now make choices that the model cannot foresee."""
        return False

    def after_picture(  # noqa: B027
        self, seen: Observation, *, in_play: bool, frame: int, expected_frames: float
    ) -> None:
        """Take note of any picture, of play or not, once the life cycle has dealt with it.

        Args:
            seen: The picture.
            in_play: The tracks took it in.
            frame: The game's frames that have been counted up to it.
            expected_frames: The frames since the picture before, going by the pace alone.
        """

    @property
    def broken_level(self) -> int | None:
        """The level that is being played, if the machine has broken down on it."""
        return None
