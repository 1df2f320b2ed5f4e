"""The cartridge's side of the search's `interface`, and its planner."""

from dataclasses import replace
from math import ceil
from typing import TypeAlias

from mspacbot.model.atari.distances import point_of
from mspacbot.model.atari.state import STATE, State, signed
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game
from mspacbot.planner.common.params import pack
from mspacbot.planner.search import interface
from mspacbot.planner.search.planner import BeamPlanner

from .heuristic import heuristic
from .moves import danger, judge_twin, play, play_frame, useful_sticks
from .params import Params

_BRIEF_FROM = 8  # the level
_MOST_LIVES = 4


@kernel
def _reseed(state: State, seed: int) -> None:
    """The cartridge leaves nothing to chance."""


@kernel
def _locate(state: State) -> tuple[int, int]:
    pac = state.pac
    return point_of(state.maze, pac) * 4 + pac.dir, signed(pac.y // 43 * 4 + pac.x // 41)


@kernel
def _fingerprint(state: State) -> int:
    mark = ((state.pac.x >> 1) * 128 + (state.pac.y >> 1)) * 4 + signed(state.pac.dir)
    mark = (mark * 256 + state.pills_left) * 8 + state.chain
    for who in range(4):
        ghost = state.ghosts[who]
        mark = mark * 8191 + ((ghost.x >> 2) * 64 + (ghost.y >> 2)) * 4 + ghost.dir
    return mark * 2 + state.fruit.active


@kernel
def _as_foreseen(expected: State, state: State) -> bool:
    same = expected.pac.x == state.pac.x and expected.pac.y == state.pac.y
    same &= expected.pac.dir == state.pac.dir and expected.pills_left == state.pills_left
    same &= expected.clock == state.clock and expected.phase == state.phase
    for who in range(4):
        a, b = expected.ghosts[who], state.ghosts[who]
        same &= a.x == b.x and a.y == b.y and a.status == b.status and a.count == b.count
    return same and expected.fright == state.fright and expected.fruit.x == state.fruit.x


implement(
    STATE,
    {
        interface.step: step,
        interface.reseed: _reseed,
        interface.play_frame: play_frame,
        interface.useful_sticks: useful_sticks,
        interface.play: play,
        interface.judge_twin: judge_twin,
        interface.danger: danger,
        interface.heuristic: heuristic,
        interface.locate: _locate,
        interface.fingerprint: _fingerprint,
        interface.as_foreseen: _as_foreseen,
    },
)


class Search(BeamPlanner):
    Params: TypeAlias = Params
    escape_stride = 4

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        params = params or Params()
        super().__init__(STATE, params, pack(params, urgency=1.0, power_price=0.0), seed)
        self._stride, self._paused = params.stride, False

    def hold_for(self, frames: int) -> None:
        """From now on the stick can change only once in so many frames."""
        if frames != self._hold:
            self._hold, self._plan = frames, self._plan[:0]
            stride = ceil(self._stride / frames) * frames
            self.params = replace(self.params, stride=min(stride, self.params.horizon))
            self.escape_stride = ceil(Search.escape_stride / frames) * frames
            self._lead = self.params.stride

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        was_paused, self._paused = self._paused, game.state["phase"] == GHOST_EATEN
        if self._paused and not was_paused and self._hold > 1:
            self.adopt(game.state, self.rest[:0])  # the old plan is out of step with the holds
        return super().plan(game, seconds)

    def _stall(self, state: State) -> tuple[int, float]:
        """A held stick that sticks cannot be put right until the next hold."""
        lost = max(_MOST_LIVES - int(state["lives"]), 0) / (_MOST_LIVES - 1)
        return self._hold, self.params.stall_death * lost * (self._hold > 1)

    def _weigh(self, state: State, seconds: float | None) -> None:
        params, waited = self.params, self.frames_without_pill / self.params.patience
        ease = max(_BRIEF_FROM - int(state["level"]), 0) / (_BRIEF_FROM - 1)
        price = params.greed_brief + (params.greed - params.greed_brief) * ease
        self._weights["urgency"] = 1 + waited
        chances = min(int(state["pills_left"]) / params.plenty, 1.0)
        self._weights["power_price"] = price * chances * max(1 - waited, 0.0)
        self._weights["early"] = 0 if seconds is None else params.early

    def _first_lead(self, state: State, stride: int) -> int:
        """A held stick changes only between holds. Any other changes on an odd frame: it is read on
        even ones, so it then has two chances to land."""
        clock, playing = int(state["clock"]), state["phase"] == PLAYING
        if self._hold > 1:
            pause = 0 if playing else 8 * int(state["timer"]) - clock % 8
            return stride - pause % self._hold
        return max(stride - (stride + clock * playing) % 2, 1)
