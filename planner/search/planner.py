"""The planner around the beam search: when to search, how widely, and how warily.

A search gives a plan for the next few seconds, and most moves are simply read from it. The planner
searches again when the game departs from the plan, or when the plan has grown old. In live play an
old plan that still holds is renewed in `ponder`, after the key has gone out. If the game has
departed from it, the full search is left to `ponder` too. The one move that cannot wait for that
comes from the old plan if no ghost is near, and otherwise from a narrow search.

The beam is as wide as the budget of simulated frames allows, and in live play that budget shrinks
to what fits in the time left. If Ms. Pac-Man is soon caught on every path, a second search with
shorter strides looks for a way out that needs finer timing.
"""

from enum import Enum, auto
from time import perf_counter
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from mspacbot.model.codes import DIRECTIONS, NONE, PLAYING
from mspacbot.model.observation import Direction, Point
from mspacbot.model.protocol import Game
from mspacbot.model.records import new_record
from mspacbot.planner.common.speed_meter import SpeedMeter
from mspacbot.planner.protocol import Planner, Thinking

from .beam import SEEDS_PER_SEARCH, Settings, new_beam, search
from .following import LONGEST_GAP, Plan, Verdict, frames_of_play
from .interface import BeamParams, StateT, Sticks, Weights

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# The average number of children of a node. It turns a budget of frames into a width.
_BRANCHING_FACTOR = 2.4
# Nodes. However little time is left, the beam can hold one child for each direction.
_LEAST_WIDTH = 4
# Nodes. With four children each, any more would overflow the 16 bits that index a layer.
MOST_WIDTH = 8000
# Frames. If no plan lives this long she counts as trapped, and the finer search looks this far.
ESCAPE_HORIZON = 96
# A plan may wait for `ponder` until it is this many times as old as the parameter `renew`.
_MOST_RENEWAL_PERIODS = 2
# A search that had time for less than this share of its budget is done again in `ponder`.
_HURRIED_SHARE = 0.5
# The share of the budget for a search that only has to give the move before `ponder`.
_STOPGAP_SHARE = 0.125
# With less `danger` than this, every ghost is several tiles off, and one move can do no harm.
_HARMLESS_DANGER = 0.01

ParamsT = TypeVar("ParamsT", bound=BeamParams)
WeightsT = TypeVar("WeightsT", bound=Weights)


class PlanStatus(Enum):
    """How soon the plan must be searched again.

    | from      | to        | when                                                           |
    | --------- | --------- | -------------------------------------------------------------- |
    | FRESH     | DUE       | `renew` frames of the plan have been played                    |
    | any       | UNTRUSTED | the game departs from the plan, or the plan runs out           |
    | any       | as given  | `adopt` is given a plan from elsewhere                         |
    | DUE       | FRESH     | a search has run, in `ponder` if it could wait, else in `plan` |
    | UNTRUSTED | FRESH     | a search has run in `plan`                                     |

    If `ponder` is to follow, a narrow search in `plan` leaves the plan DUE, and so does a departure
    with no ghost near.
    """

    FRESH = auto()
    """It holds, and no search is needed."""
    DUE = auto()
    """It will do, but a search might better it. That can wait until the move has been sent."""
    UNTRUSTED = auto()
    """It may not hold, so a search must come before the next move."""


class _Outcome(NamedTuple):
    """The result of one search."""

    sticks: Sticks
    is_trapped: bool  # Ms. Pac-Man is soon caught on every path that was tried.
    was_hurried: bool  # It used only a small part of the budget.


class BeamPlanner(Planner, Generic[StateT, ParamsT, WeightsT]):
    """Follows the best plan that a beam search finds, and searches again when it has to.

    Each edition of the game has a subclass, which writes `_prepare_search`, and implements the
    functions of `interface` for its state.
    """

    def __init__(
        self,
        state_dtype: np.dtype[Any],
        params: ParamsT,
        weights: WeightsT,
        seed: int,
        escape_stride: int,
    ) -> None:
        """Allocate all that the searches need.

        Args:
            state_dtype: The dtype of the edition's state record.
            params: The edition's parameters.
            weights: The record that the edition's compiled functions take.
            seed: Seeds the futures that the searches draw.
            escape_stride: The frames between choices in the finer search for a way out.
        """
        self.params = params
        self._weights = weights
        self._stride = params.stride
        self._escape_stride = escape_stride

        longest_plan = max(params.horizon, ESCAPE_HORIZON) + params.stride
        widest = self._width(params.budget, min(params.horizon, ESCAPE_HORIZON))
        self._beam = new_beam(state_dtype, widest, longest_plan)
        self._settings = initial_settings(params, seed)

        self._plan: Plan[StateT] = Plan(state_dtype)
        self._status = PlanStatus.FRESH
        # The frames from the plan's start to the first point at which its stick may change.
        self._first_stride = params.stride
        self._held_stick = NONE
        self._hold = 1  # The frames for which each move is held.

        # The first guess is 5 million simulated frames a second, which each search then corrects.
        self._speed = SpeedMeter(rate=5e6, share=0.6, weight=0.1)
        self._stalls = StallMeter()

    @property
    def rest(self) -> Sticks:
        """What is left of the plan: a stick for each frame of play."""
        return self._plan.rest

    @property
    def frames_without_pill(self) -> int:
        """The frames of play since Ms. Pac-Man last ate a pill."""
        return self._plan.frames_without_pill

    @property
    def route(self) -> list[Point]:  # type: ignore[override]
        """Where the plan takes her. It is worked out only when the overlay asks."""
        return self._plan.route()

    def changes(self, frames: int) -> list[tuple[int, Direction | None]]:
        return self._plan.changes(frames)

    def hold_for(self, frames: int) -> None:
        self._hold = frames

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        state: StateT = game.state
        self._catch_up(state)
        if self._must_search_now(state):
            is_stopgap = self._status is PlanStatus.UNTRUSTED and self._ponder_follows(state)
            outcome = self._replan(state, self._plan.done, seconds, is_stopgap)
            self._plan.replace(outcome.sticks)
            search_again = outcome.was_hurried and self.thinking is Thinking.IN_PONDER
            self._status = PlanStatus.DUE if search_again else PlanStatus.FRESH
        if len(self._plan.sticks) > 0:  # There is none if she is caught whatever she does.
            self._held_stick = int(self._plan.sticks[self._plan.done])
        return DIRECTIONS[self._held_stick]

    def ponder(self, seconds: float | None) -> None:
        """Do the search that the last move did not have to wait for, if there is one."""
        if self.thinking is not Thinking.IN_PONDER or self._status is PlanStatus.FRESH:
            return
        if len(self.rest) <= self._hold or self._plan.state.phase != PLAYING:
            return
        # The last move cannot be taken back, so the search starts where that move ends.
        sent = self.rest[:1].repeat(self._hold)
        if (state := self._plan.state_after(sent)) is None:
            return
        outcome = self._replan(state, self._plan.done + len(sent), seconds)
        self._plan.replace(np.concatenate([sent, outcome.sticks]))
        self._first_stride += len(sent)
        self._status = PlanStatus.FRESH

    def adopt(self, state: StateT, sticks: Sticks, status: PlanStatus) -> None:
        """Take a plan from elsewhere, until the next search.

        Args:
            state: The state in which the plan begins.
            sticks: The plan.
            status: DUE if the plan is known to hold, else UNTRUSTED.
        """
        self._note_gap(state)
        self._plan.start(state, sticks)
        self._status = status
        self._first_stride = self._align_first_stride(state, self._stride)

    def _prepare_search(self, state: StateT, seconds: float | None) -> None:
        """Set those of `_weights` and `_settings` that depend on how the game stands."""
        raise NotImplementedError

    def _align_first_stride(self, state: StateT, stride: int) -> int:
        """The length of a new plan's first stride, which sets the frames of all its changes."""
        return stride

    def _note_gap(self, state: StateT) -> int:
        """Return the game's frames since the last move, and count any stall among them."""
        gap = int(state["frame"]) - int(self._plan.state["frame"])
        self._stalls.note(gap)
        return gap

    def _catch_up(self, state: StateT) -> None:
        """Move along the plan to the present state, and update the plan's status."""
        played = frames_of_play(self._note_gap(state), int(state["phase"]), self._hold)
        verdict = self._plan.follow(state, played)
        if verdict is Verdict.VOID:
            self._plan.replace(self._plan.sticks[:0])
            self._first_stride = self._align_first_stride(state, self._stride)
        done = self._plan.done
        if verdict is Verdict.DEPARTED and self._can_play_one_more_move(state):
            self._status = PlanStatus.DUE
        elif verdict is not Verdict.HOLDS or done >= len(self._plan.sticks):
            self._status = PlanStatus.UNTRUSTED
        elif self._status is PlanStatus.FRESH and done >= self.params.renew:
            self._status = PlanStatus.DUE

    def _can_play_one_more_move(self, state: StateT) -> bool:
        """Whether a plan from which the game has just departed will do until `ponder`."""
        return (
            self._status is PlanStatus.FRESH
            and self._ponder_follows(state)
            and self._hold < len(self.rest)
            and self._hold <= StallMeter.LONGEST_HARMLESS_GAP
            and self._plan.danger_at_departure < _HARMLESS_DANGER
        )

    def _must_search_now(self, state: StateT) -> bool:
        if self._status is not PlanStatus.DUE:
            return self._status is PlanStatus.UNTRUSTED
        is_overdue = self._plan.done >= _MOST_RENEWAL_PERIODS * self.params.renew
        return is_overdue or not self._ponder_follows(state)

    def _ponder_follows(self, state: StateT) -> bool:
        """Whether `ponder` can search once the move for this state has been sent."""
        return self.thinking is Thinking.IN_PONDER and state["phase"] == PLAYING

    def _replan(
        self, state: StateT, done: int, seconds: float | None, is_stopgap: bool = False
    ) -> _Outcome:
        """Search from the state that `done` frames of the plan lead to, again if she is trapped.

        A stopgap begins with a narrow beam, and that will do unless it finds her trapped.
        """
        self._prepare_search(state, seconds)
        deadline = None if seconds is None else perf_counter() + seconds
        # The new layers end where the old ones did, so that they can follow the old plan's turns.
        self._first_stride = (self._first_stride - done - 1) % self._stride + 1
        for share in (_STOPGAP_SHARE, 1.0) if is_stopgap else (1.0,):
            outcome = self._search(
                state,
                old_plan=self._plan.sticks[done:],
                horizon=self.params.horizon,
                first_stride=self._first_stride,
                stride=self._stride,
                deadline=deadline,
                share=share,
            )
            if not outcome.is_trapped:
                return outcome
        return self._search(
            state,
            old_plan=outcome.sticks,
            horizon=ESCAPE_HORIZON,
            first_stride=self._align_first_stride(state, self._escape_stride),
            stride=self._escape_stride,
            deadline=deadline,
        )

    def _search(
        self,
        state: StateT,
        *,
        old_plan: Sticks,
        horizon: int,
        first_stride: int,
        stride: int,
        deadline: float | None,
        share: float = 1.0,
    ) -> _Outcome:
        """Run the beam once, with at most this `share` of its budget.

        Lengths are in frames, and `deadline` is by `perf_counter`.
        """
        layers = horizon // stride
        sticks = np.empty(first_stride + (layers - 1) * stride, np.uint8)
        settings = self._settings
        settings.layers, settings.first_stride, settings.stride = layers, first_stride, stride
        settings.held_stick = self._held_stick
        settings.seed += SEEDS_PER_SEARCH

        seconds = None if deadline is None else deadline - perf_counter()
        with self._speed.budget(seconds, self.params.budget) as affordable:
            budget = min(affordable, share * self.params.budget)
            settings.width = width = self._width(budget, horizon)
            length = search(self._beam, settings, state, old_plan, sticks, self._weights)
            # A search that ended early tells nothing of the speed, and a stopgap is much overhead.
            if length == len(sticks) and share == 1:
                self._speed.spent = int(self._frames_per_slot(horizon) * width)
        return _Outcome(
            sticks=sticks[:length],
            is_trapped=length < min(len(sticks), ESCAPE_HORIZON),
            was_hurried=budget < _HURRIED_SHARE * self.params.budget,
        )

    def _frames_per_slot(self, horizon: int) -> float:
        """The frames that a search simulates for each unit of its width, with its two twins."""
        return _BRANCHING_FACTOR * (horizon + 2 * min(self.params.twin_frames, horizon))

    def _width(self, budget: float, horizon: int) -> int:
        """The width of beam that a budget of simulated frames pays for."""
        return min(max(int(budget / self._frames_per_slot(horizon)), _LEAST_WIDTH), MOST_WIDTH)


def initial_settings(params: BeamParams, seed: int) -> Settings:
    """The settings that come straight from the parameters. Each search fills in the others."""
    settings = new_record(Settings)
    settings.seed = seed % 2**31 << 24  # This leaves each planner 2**24 seeds of its own.
    settings.discount = params.discount
    settings.per_place = params.per_place
    settings.per_region = params.per_region
    settings.early = params.early
    settings.late = params.late
    settings.twin_frames = params.twin_frames
    settings.twin_death = params.twin_death
    return settings


class StallMeter:
    """Measures how often the bot stalls, by the frames for which no move was asked.

    A stall is a time in which the game runs but the bot does not, so the old key stays down. A
    frame skip of 3 or more counts too, as it delays keys in the same way.
    """

    # Frames, or two minutes, over which a stall is gradually forgotten.
    _MEMORY = 7200
    # Frames from one move to the next. A single lost picture is too common to count as a stall.
    LONGEST_HARMLESS_GAP = 2
    # The share of all frames that, when lost to stalls, makes the planner as wary as it can be.
    _SHARE_FOR_FULL_WARINESS = 0.004

    def __init__(self) -> None:
        # These are the sums of the stalls' lengths in frames, and of their squares. Both fade.
        self._lost_frames = 0.0
        self._lost_frames_squared = 0.0

    def note(self, gap: int) -> None:
        """Count the game's frames from one move to the next. A break in play is ignored."""
        if not 0 < gap <= LONGEST_GAP:
            return
        lost = gap - 1 if gap > self.LONGEST_HARMLESS_GAP else 0
        remembered = 1 - gap / self._MEMORY
        self._lost_frames = self._lost_frames * remembered + lost
        self._lost_frames_squared = self._lost_frames_squared * remembered + lost**2

    @property
    def wariness(self) -> float:
        """How much to fear a stall: from 0, on a machine that never has one, to 1."""
        if self._lost_frames < 1:
            return 0.0
        return min(self._lost_frames / (self._SHARE_FOR_FULL_WARINESS * self._MEMORY), 1.0)

    @property
    def stall_frames(self) -> int:
        """The frames by which a stall may delay a key.

        This is the mean gap, with each weighted by the frames that it lost, because a key is more
        likely to fall into a long stall than into a short one.
        """
        if self.wariness == 0:
            return 0
        return round(self._lost_frames_squared / self._lost_frames) + 1
