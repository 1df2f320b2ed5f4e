"""When to search, and how widely."""

from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DIRECTIONS, NONE, PLAYING
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game
from mspacbot.model.records import Record
from mspacbot.planner.common.speed_meter import SpeedMeter
from mspacbot.planner.protocol import Planner, Thinking

from .beam import new_beam, search
from .following import HOLDS, VOID, follow_plan, new_cursor, sticks_by_frame, trace_route
from .interface import State, step
from .roughness import Roughness

_STICKS_A_NODE = 2.4  # on average
_LEAST_WIDTH = 4
_ESCAPE_HORIZON = 96  # frames
_ROUTE_STEP = 4  # frames


class BeamPlanner(Planner):
    """Follows the best plan that a beam search finds, and searches again when it is a few frames
    old or the game departs from it. Each edition has a subclass, and implements `interface`."""

    escape_stride = 3
    """Frames between choices in the finer search for when she seems trapped."""

    def __init__(self, state: np.dtype[Any], params: Any, weights: Record, seed: int) -> None:
        """`weights` are the `params` as compiled code takes them."""
        self.params, self._weights = params, weights
        frames = max(params.horizon, _ESCAPE_HORIZON) + params.stride
        widest = max(self._width(params.budget, n) for n in (params.horizon, _ESCAPE_HORIZON))
        self._beam = new_beam(state, widest, frames)
        self._cursor = new_cursor(state)
        self._plan = np.zeros(0, np.uint8)
        self._stick = NONE
        self._hold = 1  # frames for which each move is held
        self._lead = params.stride  # frames from the plan's start to its first change of stick
        self._seed = seed % 2**31 << 24
        self._meter = SpeedMeter(rate=5e6, share=0.6, weight=0.1)
        self._roughness = Roughness()
        self._hurried = False  # the last search had time for less than half its width
        self._doubted = False  # the plan was adopted with no promise that it holds
        self._stale = False  # the plan holds, but is due to be searched again

    @property
    def _pondering(self) -> bool:
        return self.thinking is Thinking.IN_PONDER

    @property
    def rest(self) -> NDArray[np.uint8]:
        """What is left of the plan: a stick for each frame of play."""
        return self._plan[self._cursor["done"] :]

    @property
    def frames_without_pill(self) -> int:
        return int(self._cursor["pill_timer"]["frames"])

    @property
    def route(self) -> list[tuple[int, int]]:  # type: ignore[override]
        """Where the plan takes her."""
        rest = self.rest
        route = np.zeros((len(rest) // _ROUTE_STEP, 2), np.int64)
        trace_route(self._cursor["expected"].copy(), rest, _ROUTE_STEP, route)
        return [(x, y) for x, y in route.tolist()]

    def changes(self, frames: int) -> list[tuple[int, Direction | None]]:
        """The plan's changes of stick within so many frames of its last move, each by its frame."""
        sticks = np.empty(frames + 1, np.uint8)
        known = sticks_by_frame(self._cursor["expected"].copy(), self.rest, sticks)
        held = sticks[:known].tolist()
        return [(n, DIRECTIONS[held[n]]) for n in range(1, known) if held[n] != held[n - 1]]

    def hold_for(self, frames: int) -> None:
        self._hold = frames

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        state, renew = game.state, self.params.renew
        self._note_gap(state)
        verdict, done = follow_plan(self._cursor, state, self._plan, self._hold)
        if verdict == VOID:
            self._plan, done = self._plan[:0], 0
            self._lead = self._first_lead(state, self.params.stride)
        self._stale |= done >= renew
        can_wait = self._pondering and done < 2 * renew and state["phase"] == PLAYING
        holds, self._doubted = verdict == HOLDS and not self._doubted, False
        if not holds or done >= len(self._plan) or (self._stale and not can_wait):
            self._renew(state, done, seconds)
            done = self._cursor["done"] = 0
            self._stale = self._pondering and self._hurried
        if len(self._plan):
            self._stick = int(self._plan[done])
        return DIRECTIONS[self._stick]

    def ponder(self, seconds: float | None) -> None:
        """Do the search that the last move did not need."""
        if not self._pondering:
            return
        hold, playing = self._hold, self._cursor["expected"]["phase"] == PLAYING
        if not self._stale or len(self.rest) <= hold or not playing:
            return
        state, sent = self._cursor["expected"].copy(), self.rest[:1].repeat(hold)
        for stick in sent.tolist():
            step(state, stick)
            if state["phase"] != PLAYING:
                return
        self._renew(state, int(self._cursor["done"]) + hold, seconds)
        self._plan, self._lead = np.concatenate([sent, self._plan]), self._lead + hold
        self._cursor["done"], self._stale = 0, False

    def adopt(self, state: State, sticks: NDArray[np.uint8], holds: bool = True) -> None:
        """Make these sticks the plan from this state on, until the next search. That cannot wait
        unless they are known to hold."""
        self._note_gap(state)
        self._stale, self._doubted = True, not holds
        self._cursor["expected"], self._cursor["done"], self._plan = state, 0, sticks
        self._lead = self._first_lead(state, self.params.stride)

    def _note_gap(self, state: State) -> None:
        self._roughness.note(int(state["frame"]) - int(self._cursor["expected"]["frame"]))

    def _stall(self, state: State) -> tuple[int, float]:
        """The frames of a stall to guard against, and the cost of a key that it makes fatal."""
        return 0, 0.0

    def _weigh(self, state: State, seconds: float | None) -> None:
        """Set the weights that change from one search to the next."""
        raise NotImplementedError

    def _first_lead(self, state: State, stride: int) -> int:
        """The frames before a new plan's first change of stick."""
        return stride

    def _renew(self, state: State, done: int, seconds: float | None) -> None:
        params = self.params
        self._weigh(state, seconds)
        deadline = None if seconds is None else perf_counter() + seconds
        self._plan = self._plan[done:]
        self._lead = (self._lead - done - 1) % params.stride + 1
        if not self._search(state, params.horizon, self._lead, params.stride, deadline):
            stride = self.escape_stride
            self._search(state, _ESCAPE_HORIZON, self._first_lead(state, stride), stride, deadline)

    def _search(
        self, state: State, horizon: int, lead: int, stride: int, deadline: float | None
    ) -> bool:
        """Take the plan that a search finds. False if she is caught soon on every one."""
        layers = horizon // stride
        plan = np.empty(lead + (layers - 1) * stride, np.uint8)
        self._seed += 3
        seconds = None if deadline is None else deadline - perf_counter()
        with self._meter.budget(seconds, self.params.budget) as budget:
            width = self._width(min(budget, self.params.budget), horizon)
            self._hurried = 2 * budget < self.params.budget
            shape = width, layers, lead, stride
            self._beam.stall["frames"], self._beam.stall["cost"] = self._stall(state)
            length = search(
                self._beam, state, self._stick, self._plan, plan, shape, self._seed, self._weights
            )
            if length == len(plan):
                self._meter.spent = int(self._cost(horizon) * width)
        self._plan = plan[:length]
        return length >= min(len(plan), _ESCAPE_HORIZON)

    def _cost(self, horizon: int) -> float:
        """Simulated frames for each node of a beam's width."""
        return _STICKS_A_NODE * (horizon + 2 * min(self.params.twin_frames, horizon))

    def _width(self, budget: float, horizon: int) -> int:
        return min(max(int(budget / self._cost(horizon)), _LEAST_WIDTH), 8000)
