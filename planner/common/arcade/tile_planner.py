"""When to decide, for planners that choose a way out of one tile at a time."""

from typing import Any

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import gap_to
from mspacbot.model.arcade.state import ROAMING, State, new_states
from mspacbot.model.codes import DIRECTIONS, NONE, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Direction
from mspacbot.model.records import Record, dtype_of, record
from mspacbot.planner.protocol import Planner

from ..pill_timer import PILL_TIMER, run_pill_timer
from ..speed_meter import SpeedMeter
from .frame_clock import FrameClock, frames_passed
from .tiles import exits

LONGEST_STAY = 16  # frames on one tile, after which the move cannot be working
LONGEST_STRIDE = 4  # pixels in a frame; anything more is a correction by the estimator

TRIGGER = record(
    ("places", "i2", (5, 2)),  # [ghosts and then her, x or y] at the last call
    ("looks", "i4"),  # two bits a ghost: blue, and roaming
    ("tile", "i4"),  # hers at the last decision
    ("waited", "i4"),  # frames since then
    ("pill_timer", PILL_TIMER),
    ("clock", dtype_of(FrameClock)),
)


@kernel
def _jumped(trigger: Record, actor: int, now: Record, frames: int) -> bool:
    moved = gap_to(now, trigger.places[actor, 0], trigger.places[actor, 1])
    trigger.places[actor, 0], trigger.places[actor, 1] = now.x, now.y
    return moved > LONGEST_STRIDE * max(frames, 1)


@routine
def is_due(trigger: Record, state: State) -> bool:
    """Take in a frame. True if she is on a new tile, or the last decision's grounds have gone."""
    frames = frames_passed(trigger.clock, state)
    if state.phase != PLAYING or not exits(state):
        return False
    due, looks = _jumped(trigger, 4, state.pac, frames), 0
    for who in range(4):
        ghost = state.ghosts[who]
        due |= _jumped(trigger, who, ghost, frames)
        looks = 4 * looks + 2 * ghost.blue + (ghost.status == ROAMING)
    run_pill_timer(trigger.pill_timer, state.pills_left, frames)
    trigger.waited += frames
    due |= looks != trigger.looks or state.pac.tile != trigger.tile or trigger.waited > LONGEST_STAY
    trigger.looks = looks
    if due:
        trigger.tile, trigger.waited = state.pac.tile, 0
    return due


class TilePlanner(Planner):
    """Holds the stick between decisions. A subclass says how to decide."""

    def __init__(self, budget: int, seed: int) -> None:
        self._budget = budget
        self._seed = seed % 2**31 << 31
        self._trigger = np.zeros(1, TRIGGER)[0]
        self._states = new_states(2)  # the present, and room to simulate in
        self._meter = SpeedMeter()
        self._way = NONE

    def plan(self, game: Game, seconds: float | None) -> Direction | None:
        if is_due(self._trigger, game.state):
            self._states[0] = game.state
            self._seed += 1
            with self._meter.budget(seconds, self._budget) as budget:
                self._way, self._meter.spent = self._decide(
                    self._states, int(self._trigger["pill_timer"]["frames"]), self._seed, budget
                )
        return DIRECTIONS[self._way]

    def _decide(self, states: Any, hunger: int, seed: int, budget: int) -> tuple[int, int]:
        """The way out of her tile in `states[0]`, and the frames simulated to find it."""
        raise NotImplementedError
