"""When to search, and how widely."""

from time import perf_counter
from typing import TypeAlias

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.levels import LAST_RULES
from mspacbot.model.arcade.state import State, copy_state
from mspacbot.model.codes import DIRECTIONS, NONE
from mspacbot.model.observation import Direction
from mspacbot.planner.common.params import pack
from mspacbot.planner.common.speed_meter import SpeedMeter

from .beam import new_beam, search
from .following import HOLDS, PROGRESS, VOID, follow_plan, trace_route
from .heuristic import power_price
from .params import Params

_STICKS_A_NODE = 2.4  # on average
_LEAST_WIDTH = 4
_ESCAPE_STRIDE, _ESCAPE_HORIZON = 3, 96  # frames: the finer search for when she seems trapped
_ROUTE_STEP = 4  # frames


class Search:
    """Follows the best plan that a beam search finds, and searches again when it is a few frames
    old or the game departs from it."""

    Params: TypeAlias = Params

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        self.params = params = params or Params()
        # Each search sets two more: 1, and more the longer she has eaten no pill; and what eating
        # a power pill gives up.
        self._weights = pack(params, urgency=1.0, power_price=0.0)
        frames = max(params.horizon, _ESCAPE_HORIZON) + params.stride
        widest = max(self._width(params.budget, n) for n in (params.horizon, _ESCAPE_HORIZON))
        self._beam = new_beam(widest, frames)
        self._progress = np.zeros(1, PROGRESS)[0]
        self._plan = np.zeros(0, np.uint8)
        self._stick = NONE
        self._lead = params.stride  # frames from the plan's start to its first change of stick
        self._seed = seed % 2**31 << 24
        self._meter = SpeedMeter(rate=5e6, share=0.6, weight=0.1)

    @property
    def route(self) -> list[tuple[int, int]]:
        """Where the plan takes her."""
        rest = self._plan[self._progress["done"] :]
        route = np.zeros((len(rest) // _ROUTE_STEP, 2), np.int64)
        trace_route(copy_state(self._progress["expected"]), rest, _ROUTE_STEP, route)
        return [(x, y) for x, y in route.tolist()]

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        verdict, done = follow_plan(self._progress, game.state, self._plan)
        if verdict == VOID:
            self._plan, done, self._lead = self._plan[:0], 0, self.params.stride
        if verdict != HOLDS or done >= min(self.params.renew, len(self._plan)):
            self._renew(game.state, done, seconds)
            done = self._progress["done"] = 0
        if len(self._plan):
            self._stick = int(self._plan[done])
        return DIRECTIONS[self._stick]

    def _renew(self, state: State, done: int, seconds: float | None) -> None:
        params, weights = self.params, self._weights
        weights["urgency"] = 1 + self._progress["pill_timer"]["frames"] / params.patience
        weights["power_price"] = power_price(state, weights)
        caution = 1.0 if state["rules"] == LAST_RULES else params.caution
        weights["pursuit"], weights["reversal"] = (
            caution * params.pursuit,
            caution * params.reversal,
        )
        deadline = None if seconds is None else perf_counter() + seconds
        self._plan = self._plan[done:]
        self._lead = (self._lead - done - 1) % params.stride + 1
        if not self._search(state, params.horizon, self._lead, params.stride, deadline):
            self._search(state, _ESCAPE_HORIZON, _ESCAPE_STRIDE, _ESCAPE_STRIDE, deadline)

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
            shape = width, layers, lead, stride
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
