"""The `search` planner for the arcade game.

The beam eats the pills and the fruit, and the hunter the ghosts, as `hunt/planner.py` describes.
This module sets what each values and fears. On a machine that stalls, `Anticipation` then brings
the keys of either forward.
"""

from typing import TypeAlias

import numpy as np

from mspacbot.model.arcade.levels import FRIGHT_TICKS, LAST_LEVEL, LAST_RULES
from mspacbot.model.arcade.state import STATE, State
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.jit.generic import implement
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game
from mspacbot.planner.common.params import new_weights
from mspacbot.planner.search import interface
from mspacbot.planner.search.hunt.hunter import PowerPills, Timing
from mspacbot.planner.search.hunt.planner import HuntingPlanner
from mspacbot.planner.search.planner import StallMeter

from . import hunt, moves
from .anticipation import Anticipation
from .heuristic import heuristic
from .params import Params, Weights
from .risks import danger

# Frames between choices in the finer search for a way out of a trap. Chosen by judgement.
ESCAPE_STRIDE = 3
# Points: the price of a power pill that is saved for a proof. Four ghosts bring only 3,000, so
# nothing repays it but saving her life.
_PRICE_WHILE_SAVED = 12_000.0
# About what a level brings from level 19 on, where the ghosts no longer turn blue.
_POINTS_PER_LEVEL = 5000
# Seconds of fright. A power pill's price rises from `greed_brief` to `greed` between these.
_BRIEF_FRIGHT = 1
_LONG_FRIGHT = 3
_TICKS_PER_SECOND = 120
# Points a frame for having Blinky upon her, on a machine that stalls often. From level 21 he is
# faster than she is, and each stall brings him nearer. Once he is within about four tiles she can
# seldom lose him but by passing through him, which one late key makes fatal. In trials with stalls,
# this cut her time within three tiles of a ghost to under a tenth, and levels took no longer.
_TAIL_COST = 40.0

implement(
    STATE,
    {
        interface.step: step,
        interface.reseed: reseed,
        interface.play_frame: moves.play_frame,
        interface.useful_sticks: moves.useful_sticks,
        interface.play: moves.play,
        interface.judge_twin: moves.judge_twin,
        interface.danger: danger,
        interface.heuristic: heuristic,
        interface.locate: moves.locate,
        interface.fingerprint: moves.fingerprint,
        interface.as_foreseen: moves.as_foreseen,
    },
)


def greed(params: Params, rules: int) -> float:
    """The points that a power pill should bring, given how long the ghosts stay blue.

    `rules` is a level's row of the tables in `model/arcade/levels.py`.
    """
    seconds = int(FRIGHT_TICKS[rules]) / _TICKS_PER_SECOND
    if seconds < _BRIEF_FRIGHT:
        return 0.0
    share = (min(seconds, _LONG_FRIGHT) - _BRIEF_FRIGHT) / (_LONG_FRIGHT - _BRIEF_FRIGHT)
    return params.greed_brief + (params.greed - params.greed_brief) * share


class Search(HuntingPlanner[State, Params, Weights]):
    """Plays the arcade game. The beam eats the pills and the fruit, and the hunter the ghosts."""

    Params: TypeAlias = Params

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        params = params or Params()
        weights = new_weights(Weights, params)
        super().__init__(hunt.RULES, params, weights, seed, escape_stride=ESCAPE_STRIDE)
        self._anticipation = Anticipation(spare_frames=params.late)
        self._is_warmed_up = False

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        if not self._is_warmed_up:  # The first stall must not have to wait for the compiler.
            self._anticipation.sticks(game.state, np.zeros(0, np.uint8), 0)
            self._is_warmed_up = True
        move = super().plan(game, seconds)
        if self._presses_early:
            return DIRECTIONS[self._anticipation.stick(game.state, self.rest)]
        return move

    def changes(self, frames: int) -> list[tuple[int, Direction | None]]:
        if not self._presses_early:
            return super().changes(frames)
        sticks = self._anticipation.sticks(self._plan.state, self.rest, frames)
        return self._plan.changes(frames, sticks)

    @property
    def _roughness(self) -> float:
        """How often the bot stalls, from 0 to 1. A steady frame skip does not count here."""
        is_skipping = self._hold > StallMeter.LONGEST_HARMLESS_GAP
        return 0.0 if is_skipping else self._stalls.wariness

    @property
    def _presses_early(self) -> bool:
        return self._roughness > 0 and len(self.rest) > 0

    def _offer_plan_to_hunter(self) -> None:
        """In the ghosts' random opening, nobody can tell where a lead-in would end."""
        opening_is_over = self._plan.state["wave"] > 0
        if opening_is_over:
            super()._offer_plan_to_hunter()

    def _timing_of_hunt(self) -> Timing:
        """The arcade's search does not plan for a frame skip."""
        stall_frames = self._settings.stall_frames if self._roughness > 0 else 0
        return Timing(hold=1, stall_frames=stall_frames)

    def _prepare_search(self, state: State, seconds: float | None) -> None:
        self._set_appetite(state)
        self._set_caution(state)

    def _set_appetite(self, state: State) -> None:
        """Set what pills and power pills are worth.

        The longer she eats nothing, the more a pill is worth and the less a power pill costs. That
        is what ends any circling.
        """
        params, weights, power_pills = self.params, self._weights, self._hunter.power_pills
        hungry_frames = self.frames_without_pill
        if power_pills is PowerPills.SAVED:
            # With no limit, the urgency would in the end outweigh even a saved pill's price.
            hungry_frames = min(hungry_frames, params.patience)
        elif power_pills is PowerPills.OVERDUE:
            # The wait for a proof does not count, so that `greed` still gets its turn.
            hungry_frames = min(hungry_frames, self._hunter.frames_overdue)
        weights.urgency = urgency = 1 + hungry_frames / params.patience

        if power_pills is PowerPills.SAVED:
            weights.power_price = _PRICE_WHILE_SAVED
            weights.ambush_worth = 0.0
        else:
            weights.power_price = greed(params, int(state.rules)) * max(2 - urgency, 0.0)
            weights.ambush_worth = params.ambush

    def _set_caution(self, state: State) -> None:
        """Set what risks cost, by the level, her lives, and how often the bot has stalled."""
        params, weights, settings = self.params, self._weights, self._settings
        points_to_come = max(LAST_LEVEL + 1 - int(state.level), 1) * _POINTS_PER_LEVEL
        lives = max(int(state.lives), 1)
        settings.twin_death = params.twin_death + params.stake * points_to_come / lives**2

        settings.stall_frames = min(self._stalls.stall_frames, params.stride)
        settings.stall_death = self._stalls.wariness * params.stall_death

        ghosts_are_faster = state.rules == LAST_RULES
        caution = 1.0 if ghosts_are_faster else params.caution
        weights.pursuit_cost = caution * params.pursuit
        weights.reversal_cost = caution * params.reversal
        weights.tail_cost = self._roughness * _TAIL_COST if ghosts_are_faster else 0.0
