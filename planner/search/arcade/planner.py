"""The search on the arcade game."""

from typing import TypeAlias

from mspacbot.model.arcade.grid import col_of, row_of
from mspacbot.model.arcade.levels import LAST_LEVEL, LAST_RULES
from mspacbot.model.arcade.state import STATE, State
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game
from mspacbot.planner.common.params import pack
from mspacbot.planner.search import interface
from mspacbot.planner.search.planner import BeamPlanner

from .heuristic import heuristic, power_price
from .hunt.hunter import Hunter
from .moves import judge_twin, play, play_frame, useful_sticks
from .params import Params
from .risks import danger

_KEPT_FOR_A_PROOF = 12_000.0  # a power pill's price, which only saving her life repays
_POINTS_A_LEVEL = 5000  # from level 19, on average


@kernel
def _locate(state: State) -> tuple[int, int]:
    pac = state.pac
    return pac.tile * 4 + pac.dir, (row_of(pac.tile) >> 3) * 4 + ((col_of(pac.tile) + 2) >> 3)


@kernel
def _fingerprint(state: State) -> int:
    mark = ((state.pac.tile * 4 + state.pac.dir) * 256 + state.pills_left) * 8 + state.chain
    for who in range(4):
        mark = mark * 8191 + state.ghosts[who].tile * 4 + state.ghosts[who].turn
    return mark * 2 + state.fruit.active


@kernel
def _as_foreseen(expected: State, state: State) -> bool:
    pac = expected.pac
    same = pac.x == state.pac.x and pac.y == state.pac.y and pac.dir == state.pac.dir
    same &= expected.pills_left == state.pills_left
    same &= expected.phase == state.phase and expected.fright == state.fright
    for who in range(4):
        a, b = expected.ghosts[who], state.ghosts[who]
        same &= a.x == b.x and a.y == b.y and a.status == b.status and (a.blue or a.turn == b.turn)
    return same and expected.fruit.active == state.fruit.active


implement(
    STATE,
    {
        interface.step: step,
        interface.reseed: reseed,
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
    """The beam eats the pills and the fruit. The `Hunter` takes over from it for the ghosts."""

    Params: TypeAlias = Params

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        params = params or Params()
        # Each search sets two more: 1, and more the longer she has eaten no pill; and what eating
        # a power pill gives up.
        super().__init__(STATE, params, pack(params, urgency=1.0, power_price=0.0), seed)
        self._hunter = Hunter(params)
        self._hunting = self._warm = False
        self._overdue = 0

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        state, hunter = game.state, self._hunter
        if not self._warm:
            hunter.warm_up(state)
            self._warm = True
        self._overdue = hunter.overdue(state, self._hold)
        stick = hunter.stick(state)
        if not self._pondering:
            hunter.think(seconds)
        was_hunting, self._hunting = self._hunting, stick is not None
        if was_hunting or self._hunting:
            self.adopt(state, hunter.rest, holds=hunter.holds)
        if stick is not None:
            self._stick = stick
            return DIRECTIONS[stick]
        move = super().plan(game, seconds)
        self._begin_hunt()
        return move

    def ponder(self, seconds: float | None) -> None:
        if not self._pondering:
            return
        if self._hunting:
            self._hunter.think(seconds)
        else:
            super().ponder(seconds)
            self._begin_hunt()

    def _begin_hunt(self) -> None:
        """From a plan that has just been searched."""
        if self._overdue < 0 and self._cursor["done"] == 0 and not self._stale:
            self._hunter.begin(self._cursor["expected"], self.rest)

    def _stall(self, state: State) -> tuple[int, float]:
        rough, params = self._roughness, self.params
        return min(rough.stall_frames, params.stride), rough.wariness * params.stall_death

    def _weigh(self, state: State, seconds: float | None) -> None:
        params, weights, keeping = self.params, self._weights, self._overdue < 0
        hungry = min(self.frames_without_pill, params.patience if keeping else self._overdue)
        weights["urgency"] = 1 + hungry / params.patience
        price = power_price(state, weights)  # always, so that warming up loads its code
        weights["power_price"] = _KEPT_FOR_A_PROOF if keeping else price
        weights["ambush"] = 0.0 if keeping else params.ambush
        at_stake = max(LAST_LEVEL + 1 - int(state["level"]), 1) * _POINTS_A_LEVEL
        lives = max(int(state["lives"]), 1)
        weights["twin_death"] = params.twin_death + params.stake * at_stake / lives**2
        caution = 1.0 if state["rules"] == LAST_RULES else params.caution
        weights["pursuit"], weights["reversal"] = (
            caution * params.pursuit,
            caution * params.reversal,
        )
