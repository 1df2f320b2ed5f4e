"""When to search for a proof, and keeping Ms. Pac-Man to one that has been found.

A proof is a sequence of moves that eats a power pill and all four ghosts. The search for one takes
longer than a frame, and the game does not wait. So she is first committed to the start of her
ordinary plan, which is called the lead-in, and the search begins from where that will leave her. It
gets a share of every frame until then. A proof that is found in time is joined on to the lead-in.

While she plays a proof, it is tested again every few frames. If it has stopped working, the hunter
tries it a little sooner or later, and otherwise hands the stick back to the ordinary search.
"""

from enum import Enum, auto
from math import ceil
from time import perf_counter
from typing import NamedTuple

import numpy as np

from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import STATE, State
from mspacbot.model.records import new_record
from mspacbot.planner.search.following import Plan, Verdict, frames_of_play
from mspacbot.planner.search.interface import Sticks

from ..params import Params
from .herding import STRIDE, Goal, add_layer, new_tree, start_search
from .proof import leads_to_calm, still_holds

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Frames. A longer lead-in gives the search more time, but keeps her longer to an ageing plan. It is
# also at most the ordinary search's horizon divided by the second number.
_LONGEST_LEAD_IN = 48
_LEAD_INS_PER_HORIZON = 3
# An ordinary plan that falls short of its horizon by more strides than this ends in her death.
_MOST_STRIDES_SHORT = 2
# In live play the search takes at most this share of the time that is left of a frame. It may then
# add this many times the usual layers, to make up for frames in which it had less time.
_SHARE_OF_TIME = 0.5
_LIVE_CATCH_UP = 2
# For this share of `herd_patience`, only a proof that survives any single late key will do. After
# that she settles for one that does not, rather than go without.
_CHOOSY_SHARE = 0.4
# Frames between tests of the moves to come. Each test plays them all, which takes time.
_FRAMES_PER_CHECK = 4
# Frames by which to put off a proof that has stopped working, in the order in which they are tried.
_REPAIR_SHIFTS = (0, 1, -1, 2, -2)


class _Allowance(NamedTuple):
    """How much room for error a proof must leave."""

    extra_margin: int  # Pixels from the ghosts, beyond the parameter `herd_margin`.
    late_frames: int  # By how much its keys may be late.
    spare_ticks: int  # The fright left at the last ghost, in half frames.


_USUAL_ALLOWANCE = _Allowance(extra_margin=0, late_frames=1, spare_ticks=6)
_LAST_LIFE_ALLOWANCE = _Allowance(extra_margin=4, late_frames=2, spare_ticks=12)
_NO_ALLOWANCE = _Allowance(extra_margin=0, late_frames=0, spare_ticks=1)


class Mode(Enum):
    """What the hunter is doing. In every mode but IDLE it chooses the stick.

    | from      | to        | when                                                          |
    | --------- | --------- | ------------------------------------------------------------- |
    | IDLE      | SEARCHING | `try_to_begin` is given a plan that leads to a calm position  |
    | SEARCHING | PROVED    | `think` finds a proof                                         |
    | SEARCHING | EXHAUSTED | `think` runs out of nodes or of layers                        |
    | SEARCHING | IDLE      | the lead-in ends, or the game departs from it                 |
    | EXHAUSTED | IDLE      | the next move is asked for                                    |
    | PROVED    | IDLE      | the proof ends, or it stops working and cannot be repaired    |
    """

    IDLE = auto()
    SEARCHING = auto()
    """She plays the lead-in while the search runs."""
    EXHAUSTED = auto()
    """The search has ended without a proof."""
    PROVED = auto()
    """She plays what is left of the lead-in, and then the proof."""


class PowerPills(Enum):
    """What the ordinary search should do about the power pills. It is decided anew at each move.

    SAVED turns to OVERDUE after `herd_patience` frames. The wait starts again whenever a power pill
    is eaten, the level changes, or the number of lives does.
    """

    SAVED = auto()
    """Leave them, as a proof may yet be found."""
    OVERDUE = auto()
    """Use them as seems best, as the wait for a proof has been too long."""
    UNPROVABLE = auto()
    """Use them as seems best, as there can be no proof. None is left, or the ghosts do not turn
    blue on this level, or the estimator does not know how blue ghosts will turn."""


class Hunter:
    """Searches for proofs and plays them.

    Call `choose_stick` for every move, and `think` once after it. Offer each new ordinary plan to
    `try_to_begin`.
    """

    def __init__(self, params: Params) -> None:
        self.mode = Mode.IDLE
        self.power_pills = PowerPills.UNPROVABLE
        self.verdict = Verdict.HOLDS
        """How the game compared with the hunter's moves, when it last followed them."""

        self._params = params
        self._lead_in = max(min(_LONGEST_LEAD_IN, params.horizon // _LEAD_INS_PER_HORIZON), 1)
        self._layers = ceil(params.herd_horizon / STRIDE)
        self._tree = new_tree(params.herd_width, self._layers)
        self._goal = new_record(Goal)
        self._goal.width = params.herd_width
        self._allowance = _USUAL_ALLOWANCE
        self._plan: Plan[State] = Plan(STATE)
        self._is_warmed_up = False

        self._frame = 0  # The game's frame at the last move.
        self._gap = 1  # The frames from the move before that one.
        self._frames_waited = 0  # The frames of play for which a proof has been awaited.
        # The level, her lives and the power pills left during that wait.
        self._waiting_with: tuple[int, int, int] | None = None

    @property
    def rest(self) -> Sticks:
        """The sticks still to come, of the moves that the hunter has or last had."""
        return self._plan.rest

    @property
    def frames_overdue(self) -> int:
        """By how many frames the wait for a proof has outlasted `herd_patience`."""
        return self._frames_waited - self._params.herd_patience

    def choose_stick(self, state: State, hold: int) -> int | None:
        """Take in the game's state at a move.

        Args:
            state: The state in which the move will land.
            hold: The frames for which each move is held.

        Returns:
            The stick for this move, or None to leave it to the ordinary search.
        """
        if not self._is_warmed_up:
            self._warm_up(state)
        frame = int(state["frame"])
        self._gap, self._frame = frame - self._frame, frame
        played = frames_of_play(self._gap, int(state["phase"]), hold)
        self._count_wait(state, played)
        if self.mode is Mode.IDLE:
            return None

        self.verdict = self._plan.follow(state, played)
        # A check falls due whenever the game's frame reaches or passes a multiple of the period.
        check_is_due = frame % _FRAMES_PER_CHECK < self._gap
        if self.verdict is Verdict.HOLDS and check_is_due and not self._rest_still_works(state):
            self.verdict = Verdict.DEPARTED
        if not self._can_go_on(state):
            self.mode = Mode.IDLE
            return None
        return int(self.rest[0])

    def try_to_begin(self, state: State, plan: Sticks, stall_frames: int = 0) -> None:
        """Start a search, if a proof is wanted and the ordinary plan makes a good lead-in.

        Args:
            state: The state at the last move.
            plan: The ordinary search's sticks from there on.
            stall_frames: The length of the stalls to guard against, or 0 for none.
        """
        if self.power_pills is not PowerPills.SAVED:
            return
        goal, params = self._goal, self._params
        if len(plan) < max(params.horizon - _MOST_STRIDES_SHORT * params.stride, self._lead_in):
            return
        goal.root = state
        if not leads_to_calm(goal.root, plan[: self._lead_in]):  # This moves the root on, too.
            return

        self._allowance = _LAST_LIFE_ALLOWANCE if state.lives == 1 else _USUAL_ALLOWANCE
        goal.margin = params.herd_margin + self._allowance.extra_margin
        goal.late_frames = self._allowance.late_frames
        goal.spare_ticks = self._allowance.spare_ticks
        goal.must_survive_slips = self._frames_waited < _CHOOSY_SHARE * params.herd_patience
        goal.stall_frames = stall_frames
        start_search(self._tree, goal)
        self._plan.start(state, plan.copy())
        self.mode = Mode.SEARCHING

    def think(self, seconds: float | None) -> None:
        """Go on with the search, if one is running, at a rate that ends it within the lead-in.

        Args:
            seconds: The time left in live play, or None for a result that ignores the clock.
        """
        if self.mode is not Mode.SEARCHING:
            return
        began = perf_counter()
        layers = ceil(self._layers / self._lead_in) * max(self._gap, 1)
        if seconds is not None:
            layers *= _LIVE_CATCH_UP
        for _ in range(layers):
            self._add_layer()
            is_out_of_time = (
                seconds is not None and perf_counter() - began > _SHARE_OF_TIME * seconds
            )
            if is_out_of_time or self.mode is not Mode.SEARCHING:
                return

    def _add_layer(self) -> None:
        """Grow the search by a layer, and change the mode if that ends it."""
        goal = self._goal
        proof_frames = add_layer(self._tree, goal)
        if proof_frames > 0:
            lead_in = self._plan.sticks[: self._lead_in]
            self._plan.sticks = np.concatenate([lead_in, self._tree.proof[:proof_frames]])
            self.mode = Mode.PROVED
        elif goal.nodes_kept == 0 or goal.layers_done == self._layers:
            self.mode = Mode.EXHAUSTED

    def _warm_up(self, state: State) -> None:
        """Call all the compiled code now, so that none has to be compiled or loaded in a hunt."""
        no_sticks = np.zeros(0, np.uint8)
        self._goal.root = state
        self._goal.nodes_kept = 0
        leads_to_calm(self._goal.root, no_sticks)
        self._holds(state, no_sticks, _NO_ALLOWANCE)
        add_layer(self._tree, self._goal)
        self._is_warmed_up = True

    def _count_wait(self, state: State, played_frames: int) -> None:
        """Add the frames since the last move to the wait for a proof, and set `power_pills`."""
        power_pills = power_pills_left(state)
        situation = state["level"], state["lives"], power_pills
        if situation == self._waiting_with:
            self._frames_waited += played_frames
        else:
            self._frames_waited, self._waiting_with = 0, situation

        # On a level with no fright, the table has the one tick that turns the ghosts round.
        ghosts_turn_blue = FRIGHT_TICKS[state["rules"]] > 1
        if power_pills == 0 or not ghosts_turn_blue or not state["in_sequence"]:
            self.power_pills = PowerPills.UNPROVABLE
        elif self.frames_overdue < 0:
            self.power_pills = PowerPills.SAVED
        else:
            self.power_pills = PowerPills.OVERDUE

    def _can_go_on(self, state: State) -> bool:
        """Whether the hunter keeps the stick after the latest verdict. A proof may be repaired."""
        if self.mode is Mode.SEARCHING:
            return self.verdict is Verdict.HOLDS and self._plan.done < self._lead_in
        if self.mode is Mode.EXHAUSTED or self.verdict is Verdict.VOID or len(self.rest) == 0:
            return False
        return self.verdict is Verdict.HOLDS or self._repair_proof(state)

    def _rest_still_works(self, state: State) -> bool:
        """Play the moves to come on the model, from the present state.

        The game can look as foreseen and yet have changed, because the estimator may have corrected
        something hidden, such as a timer, whose effect comes only later.
        """
        if self.mode is Mode.PROVED:
            return self._holds(state, self.rest, _NO_ALLOWANCE)
        scratch = self._tree.scratch
        scratch[0] = state
        return leads_to_calm(scratch[0], self._plan.sticks[self._plan.done : self._lead_in])

    def _repair_proof(self, state: State) -> bool:
        """Go on with the rest of the proof, as it is or shifted in time, if any of those works."""
        if not state.in_sequence:
            return False
        rest = self.rest
        frames = np.arange(len(rest) + max(_REPAIR_SHIFTS))
        for shift in _REPAIR_SHIFTS:
            shifted = rest[np.clip(frames - shift, 0, len(rest) - 1)]
            if self._holds(state, shifted, self._allowance):
                self._plan.replace(shifted)
                return True
        return False

    def _holds(self, state: State, sticks: Sticks, allowance: _Allowance) -> bool:
        return still_holds(
            self._tree.scratch, state, sticks, allowance.late_frames, allowance.spare_ticks
        )
