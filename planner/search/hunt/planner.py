"""A planner in which two searches take turns at the stick.

The beam eats the pills and the fruit, and leaves the power pills alone. Whenever it has made a new
plan, the `Hunter` may start from it to look for a proof: a sequence of moves that eats a power pill
and all four ghosts. The hunter has the stick while it searches, and while Ms. Pac-Man plays what it
found. Meanwhile the beam adopts the hunter's moves as its own plan, so it can take over at any
frame.
"""

from enum import Enum, auto
from typing import TypeVar

from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game
from mspacbot.planner.protocol import Thinking
from mspacbot.planner.search.following import Verdict
from mspacbot.planner.search.planner import BeamPlanner, PlanStatus, WeightsT

from .hunter import Hunter, Timing
from .interface import HuntParams, Rules, State

StateT = TypeVar("StateT", bound=State)
ParamsT = TypeVar("ParamsT", bound=HuntParams)


class Driver(Enum):
    """Which search chose the last move.

    It becomes HUNTER on the move after a hunt has begun, and BEAM again on the first move for which
    the hunter has no stick.
    """

    BEAM = auto()
    HUNTER = auto()


class HuntingPlanner(BeamPlanner[StateT, ParamsT, WeightsT]):
    """A `BeamPlanner` that hunts. An edition's subclass also writes `_timing_of_hunt`."""

    def __init__(
        self, rules: Rules, params: ParamsT, weights: WeightsT, seed: int, escape_stride: int
    ) -> None:
        super().__init__(rules.state_dtype, params, weights, seed, escape_stride)
        self._hunter = Hunter(rules, params, weights)
        self._driver = Driver.BEAM

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        state, hunter = game.state, self._hunter
        hunters_stick = hunter.choose_stick(state, self._hold)
        if self.thinking is Thinking.IN_PLAN:
            hunter.think(seconds)

        if hunters_stick is not None or self._driver is Driver.HUNTER:
            status = PlanStatus.DUE if hunter.verdict is Verdict.HOLDS else PlanStatus.UNTRUSTED
            self.adopt(state, hunter.rest, status)
        if hunters_stick is not None:
            self._driver = Driver.HUNTER
            self._held_stick = hunters_stick
            return DIRECTIONS[hunters_stick]

        self._driver = Driver.BEAM
        move = super().plan(game, seconds)
        self._offer_plan_to_hunter()
        return move

    def ponder(self, seconds: float | None) -> None:
        if self.thinking is not Thinking.IN_PONDER:
            return
        if self._driver is Driver.HUNTER:
            self._hunter.think(seconds)
        else:
            super().ponder(seconds)
            self._offer_plan_to_hunter()

    def _timing_of_hunt(self) -> Timing:
        """What a hunt that begins now must expect of the keys."""
        raise NotImplementedError

    def _offer_plan_to_hunter(self) -> None:
        """Let a hunt begin, if the beam has only just made its plan."""
        if self._status is PlanStatus.FRESH and self._plan.done == 0:
            self._hunter.try_to_begin(self._plan.state, self.rest, self._timing_of_hunt())
