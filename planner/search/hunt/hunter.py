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

from mspacbot.model.jit import routine
from mspacbot.model.records import new_record
from mspacbot.planner.search.following import Plan, Verdict, frames_of_play
from mspacbot.planner.search.interface import Sticks, Weights

from .herding import LONGEST_HOLD, STRIDE, add_layer, new_tree, start_search
from .interface import Allowance, Goal, HuntParams, Rules, State, power_pills_left
from .proof import leads_to_calm, still_holds, survives_stalls

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# The lead-in is at most the ordinary search's horizon divided by this.
_LEAD_INS_PER_HORIZON = 3
# It has at least a move on which the search begins, and one on which it runs.
_LEAST_LEAD_IN_MOVES = 2
# An ordinary plan that falls short of its horizon by more strides than this ends in her death.
_MOST_STRIDES_SHORT = 2
# In live play the search takes at most this share of the time that is left of a frame. It may then
# add this many times the usual layers, to make up for frames in which it had less time.
_SHARE_OF_TIME = 0.5
_LIVE_CATCH_UP = 2
# Frames between tests of the moves to come. Each test plays them all, which takes time.
_FRAMES_PER_CHECK = 4
# Moves by which to put off a proof that has stopped working, in the order in which they are tried.
_REPAIR_SHIFTS = (0, 1, -1, 2, -2)

_NO_ALLOWANCE = Allowance(extra_margin=0, late_frames=0, spare_fright=0)


class Timing(NamedTuple):
    """What a hunt must expect of the keys."""

    hold: int  # The stick can change only once in so many frames.
    stall_frames: int  # The length of the stalls to guard against, or 0 for none.


class Mode(Enum):
    """What the hunter is doing. In every mode but IDLE it chooses the stick.

    | from      | to        | when                                                          |
    | --------- | --------- | ------------------------------------------------------------- |
    | IDLE      | SEARCHING | `try_to_begin` is given a plan that leads to a calm position  |
    | SEARCHING | PROVED    | the search or the lead-in ends, and a proof has been found    |
    | SEARCHING | EXHAUSTED | `think` runs out of nodes or of layers without one            |
    | SEARCHING | IDLE      | the lead-in ends without one, or the game departs from it     |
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

    def __init__(self, rules: Rules, params: HuntParams, weights: Weights) -> None:
        self.mode = Mode.IDLE
        self.power_pills = PowerPills.UNPROVABLE
        self.verdict = Verdict.HOLDS
        """Whether the hunter's moves still held, when it last followed them."""
        self.has_slipped = False
        """Whether the game was then not where they should have taken it."""

        self._rules = rules
        self._params = params
        self._weights = weights
        self._usual_lead_in = min(rules.lead_in, params.horizon // _LEAD_INS_PER_HORIZON)
        self._lead_in = 1
        self._layers = ceil(params.herd_horizon / STRIDE)
        self._tree = new_tree(rules, params.herd_width, self._layers)
        self._goal = new_record(Goal, root=rules.state_dtype)
        self._goal.width = params.herd_width
        self._goal.cost_per_rank = rules.cost_per_rank
        self._allowance = rules.usual_allowance
        self._plan: Plan[State] = Plan(rules.state_dtype)
        self._is_warmed_up = False

        self._frame = 0  # The game's frame at the last move.
        self._gap = 1  # The frames from the move before that one.
        self._frames_waited = 0  # The frames of play for which a proof has been awaited.
        self._rests_until = 0  # No search begins before the wait is this long.
        self._pills_left = self._power_pills_left = 0  # As they were at the last move.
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
        self.has_slipped = self.verdict is Verdict.DEPARTED
        is_out_of_time = self.mode is Mode.SEARCHING and self._plan.done == self._lead_in
        if is_out_of_time and self._goal.proof_frames > 0:
            self._take_proof()
        # A check falls due whenever the game's frame reaches or passes a multiple of the period.
        check_is_due = frame % _FRAMES_PER_CHECK < self._gap
        if self.verdict is Verdict.HOLDS and check_is_due and not self._rest_still_works(state):
            self.verdict = Verdict.DEPARTED
        if not self._can_go_on(state):
            self.mode = Mode.IDLE
            return None
        return int(self.rest[0])

    def try_to_begin(self, state: State, plan: Sticks, timing: Timing) -> None:
        """Start a search, if a proof is wanted and the ordinary plan makes a good lead-in.

        Args:
            state: The state at the last move.
            plan: The ordinary search's sticks from there on.
            timing: What to expect of the keys.
        """
        is_resting = self._frames_waited < self._rests_until
        if self.power_pills is not PowerPills.SAVED or is_resting or timing.hold > LONGEST_HOLD:
            return
        goal, params, rules = self._goal, self._params, self._rules
        if len(plan) < params.horizon - _MOST_STRIDES_SHORT * params.stride:
            return
        if not self._play_lead_in(state, plan, timing.hold):
            return

        self._allowance = rules.last_life_allowance if state.lives == 1 else rules.usual_allowance
        goal.margin = params.herd_margin + self._allowance.extra_margin
        goal.late_frames = self._allowance.late_frames
        goal.spare_fright = self._allowance.spare_fright
        goal.must_survive_slips = self._frames_waited < rules.choosy_share * params.herd_patience
        goal.hold, goal.stall_frames = timing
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
        # The lead-in's first move was made before the search began.
        frames_to_think = max(self._lead_in - int(self._goal["hold"]), 1)
        layers = ceil(self._layers / frames_to_think) * max(self._gap, 1)
        if seconds is not None:
            layers *= _LIVE_CATCH_UP
        for _ in range(layers):
            self._add_layer()
            is_out_of_time = (
                seconds is not None and perf_counter() - began > _SHARE_OF_TIME * seconds
            )
            if is_out_of_time or self.mode is not Mode.SEARCHING:
                return

    def _play_lead_in(self, state: State, plan: Sticks, hold: int) -> bool:
        """Set the lead-in's length and the root that it leads to. Tell whether a search can begin.

        It must end on a frame on which the stick can change. A pause can upset that, as it lasts no
        whole number of moves, and the lead-in is then made a little longer.
        """
        goal = self._goal
        shortest = max(self._usual_lead_in // hold, _LEAST_LEAD_IN_MOVES) * hold
        for frames in range(shortest, min(shortest + hold, len(plan) + 1)):
            goal.root = state
            if not leads_to_calm(goal.root, plan[:frames]):  # This moves the root on, too.
                return False
            if (goal.root.frame - state.frame) % hold == 0:
                self._lead_in = frames
                return True
        return False

    def _add_layer(self) -> None:
        """Grow the search by a layer, and change the mode if that ends it."""
        goal = self._goal
        add_layer(self._tree, goal, self._weights)
        is_at_end = goal["nodes_kept"] == 0 or goal["layers_done"] == self._layers
        frames_past_proof = (goal["layers_done"] - goal["proof_layer"]) * STRIDE
        has_looked_enough = frames_past_proof >= self._rules.frames_to_better
        if goal["proof_frames"] > 0 and (is_at_end or has_looked_enough):
            self._take_proof()
        elif is_at_end:
            self.mode = Mode.EXHAUSTED
            self._rests_until = self._frames_waited + self._rules.rest_frames

    def _take_proof(self) -> None:
        """End the search, and join its best proof on to the lead-in."""
        lead_in = self._plan.sticks[: self._lead_in]
        self._plan.sticks = np.concatenate([lead_in, self._tree.proof[: self._goal.proof_frames]])
        self.mode = Mode.PROVED

    def _warm_up(self, state: State) -> None:
        """Call all the compiled code now, so that none has to be compiled or loaded in a hunt."""
        no_sticks = np.zeros(0, np.uint8)
        self._goal.root = state
        self._goal.nodes_kept = 0
        leads_to_calm(self._goal.root, no_sticks)
        self._holds(state, no_sticks, _NO_ALLOWANCE)
        self._can_stall(state, no_sticks)
        add_layer(self._tree, self._goal, self._weights)
        self._is_warmed_up = True

    def _count_wait(self, state: State, played_frames: int) -> None:
        """Add the frames since the last move to the wait for a proof, and set `power_pills`."""
        if state["pills_left"] != self._pills_left:  # Counting is slow, from Python.
            self._pills_left = state["pills_left"]
            self._power_pills_left = _count_power_pills(state)
        power_pills = self._power_pills_left
        situation = state["level"], state["lives"], power_pills
        if situation == self._waiting_with:
            self._frames_waited += played_frames
        else:
            self._frames_waited = self._rests_until = 0
            self._waiting_with = situation

        if power_pills == 0 or not self._rules.chase_is_foreseen(state):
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
        if not self._rules.chase_is_foreseen(state):
            return False
        rest = self.rest
        hold = self._goal.hold
        frames = np.arange(len(rest) + max(_REPAIR_SHIFTS) * hold)
        for shift in _REPAIR_SHIFTS:
            shifted = rest[np.clip(frames - shift * hold, 0, len(rest) - 1)]
            if self._holds(state, shifted, self._allowance) and self._can_stall(state, shifted):
                self._plan.replace(shifted)
                return True
        return False

    def _can_stall(self, state: State, sticks: Sticks) -> bool:
        """Whether each key passes the test that the search put the keys of the proof to."""
        return survives_stalls(self._tree.scratch, state, sticks, self._goal.stall_frames)

    def _holds(self, state: State, sticks: Sticks, allowance: Allowance) -> bool:
        return still_holds(
            self._tree.scratch, state, sticks, allowance.late_frames, allowance.spare_fright
        )


@routine
def _count_power_pills(state: State) -> int:
    """`power_pills_left` for Python, from which a generic function is slow to call."""
    return power_pills_left(state)
