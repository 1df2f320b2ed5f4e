"""When to look for a proof, and keeping to one.

A search takes many frames' thinking time. So she is first committed to the start of her ordinary
plan, and the search begins where that will leave her. A proof found meanwhile is joined on to it.
"""

from time import perf_counter

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import STATE, State
from mspacbot.planner.search.following import (
    DEPARTED,
    HOLDS,
    follow_plan,
    frames_of_play,
    new_cursor,
)

from ..params import Params
from .herding import GOAL, grow, new_tree, plant
from .proof import is_settled, still_holds

_STRIDE = 8  # frames
_THINKING = 48  # frames for which she is committed while a search runs, at most
_SHARE_OF_TIME = 0.5  # of what is left of a live frame
_SPARE_TICKS = 6  # of fright, when the last ghost is eaten
_CHOOSY_SHARE = 0.4  # of her patience, for which she holds out for a proof that bears slips
_CHECK_EVERY = 4  # frames
_SHIFTS = (0, 1, -1, 2, -2)  # frames by which to move a line that the game has departed from


class Hunter:
    """Has the stick while it searches for a proof, and while she plays one."""

    def __init__(self, params: Params) -> None:
        self._params = params
        self._thinking = max(min(_THINKING, params.horizon // 3), 1)
        self._layers = -(-params.herd_horizon // _STRIDE)
        self._tree = new_tree(params.herd_width, self._layers, _STRIDE)
        self._goal = np.zeros(1, GOAL)[0]
        self._goal["width"], self._goal["stride"] = params.herd_width, _STRIDE
        self._cursor = new_cursor(STATE)
        self._line = np.zeros(0, np.uint8)
        self._searching = self._proved = False
        self._exhausted = False  # the search has ended without a proof
        self.holds = True
        """Whether the game went as its line foresaw, when it last had the stick."""
        self._stage, self._waited = (0, 0, 0), 0
        self._frame = 0  # the game's, at the last move
        self._gap = 1  # frames from the move before that one

    @property
    def rest(self) -> NDArray[np.uint8]:
        """The sticks still to come, of the line that it has or last had."""
        return self._line[self._cursor["done"] :]

    def overdue(self, state: State, hold: int) -> int:
        """Count the time. Returns the frames by which patience for a proof has run out, or less
        than 0 while power pills are to be kept for one."""
        stage = state["level"], state["lives"], power_pills_left(state)
        self._gap, self._frame = int(state["frame"]) - self._frame, int(state["frame"])
        played = frames_of_play(self._gap, int(state["phase"]), hold)
        self._waited = self._waited + played if stage == self._stage else 0
        self._stage = stage
        if stage[2] and FRIGHT_TICKS[state["rules"]] > 1 and state["in_sequence"]:
            return int(self._waited - self._params.herd_patience)
        return 10**9

    def begin(self, state: State, plan: NDArray[np.uint8]) -> None:
        """Start a search from a little way along her ordinary plan, if nothing is random there."""
        goal, params = self._goal, self._params
        goal["root"], whole = state, max(params.horizon - 2 * params.stride, self._thinking)
        if len(plan) < whole or not is_settled(goal["root"], plan[: self._thinking]):
            return
        last_life = int(state["lives"] == 1)
        goal["margin"] = params.herd_margin + 4 * last_life
        goal["late"], goal["spare"] = 1 + last_life, _SPARE_TICKS * (1 + last_life)
        goal["slips"] = self._waited < _CHOOSY_SHARE * params.herd_patience
        plant(self._tree, goal)
        self._line, self._searching, self._exhausted = plan.copy(), True, False
        self._cursor["expected"], self._cursor["done"] = state, 0

    def stick(self, state: State) -> int | None:
        """The stick for this frame, or None to leave it to the ordinary search."""
        if not self._searching and not self._proved:
            return None
        verdict, done = follow_plan(self._cursor, state, self._line, 1)
        check_is_due = self._frame % _CHECK_EVERY < self._gap
        if verdict == HOLDS and check_is_due and not self._works(state):
            verdict = DEPARTED
        self.holds = verdict == HOLDS
        if self._searching:
            self._searching = self.holds and done < self._thinking and not self._exhausted
        elif not self.holds:
            self._proved = verdict == DEPARTED and self._mend(state)
        self._proved = self._proved and len(self.rest) > 0
        return int(self.rest[0]) if self._searching or self._proved else None

    def think(self, seconds: float | None) -> None:
        """The share of the search, if there is one, for the frames since the move before."""
        goal, began = self._goal, perf_counter()
        layers = -(-self._layers // self._thinking) * max(self._gap, 1)
        for _ in range(layers * (1 if seconds is None else 2)):
            if not self._searching or self._exhausted:
                return
            if length := grow(self._tree, goal):
                start = self._line[: self._thinking]
                self._line = np.concatenate([start, self._tree.line[:length]])
                self._searching, self._proved = False, True
            self._exhausted = not goal["count"] or goal["layer"] == self._layers
            if seconds is not None and perf_counter() - began > _SHARE_OF_TIME * seconds:
                return

    def warm_up(self, state: State) -> None:
        """Call the compiled code that the first frame of play would not."""
        self._goal["root"], self._goal["count"] = state, 0
        is_settled(self._goal["root"], self._line)
        still_holds(self._tree.scratch, state, self._line, 0, 0)
        grow(self._tree, self._goal)

    def _works(self, state: State) -> bool:
        """The estimator may have mended something hidden, whose effect comes only later."""
        scratch = self._tree.scratch
        if self._proved:
            return still_holds(scratch, state, self.rest, 0, 1)
        scratch[0] = state
        return is_settled(scratch[0], self._line[self._cursor["done"] : self._thinking])

    def _mend(self, state: State) -> bool:
        """Whether the line still is a proof, as it stands or a little sooner or later."""
        rest, goal, scratch = self.rest, self._goal, self._tree.scratch
        for shift in _SHIFTS if len(rest) and state["in_sequence"] else ():
            line = rest[np.clip(np.arange(len(rest) + 2) - shift, 0, len(rest) - 1)]
            if still_holds(scratch, state, line, goal["late"], goal["spare"]):
                self._line, self._cursor["done"] = line, 0
                return True
        return False
