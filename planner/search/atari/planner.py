"""The `search` planner for the Atari game, fitted to the frames on which its stick can change.

The cartridge reads the stick only on even frames, and an emulator may hold each move for several.
So the planner lays its strides where a change of stick can really land. If chance decides how long
a move is held, there are no such places: a change lands with the first move after it is due. The
planner then allows for its keys being late. In any case it presses each turn early.

The beam and the hunter take turns at the stick, as `hunt/planner.py` describes. Before each search,
this module sets what pills and power pills are worth, and how much a late key is feared.
"""

from math import ceil
from typing import TypeAlias

from mspacbot.model.atari.state import STATE, State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import DIRECTIONS, GHOST_EATEN, PLAYING
from mspacbot.model.jit.generic import implement
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game
from mspacbot.planner.common.params import new_weights
from mspacbot.planner.search import interface
from mspacbot.planner.search.hunt.hunter import Mode, PowerPills, Timing
from mspacbot.planner.search.hunt.planner import HuntingPlanner
from mspacbot.planner.search.planner import PlanStatus

from . import hunt, moves
from .anticipation import press_early
from .heuristic import heuristic
from .params import Params, Weights
from .slips import STICK_PERIOD, SlipMeter

# Frames between choices in the finer search for a way out of a trap. It is even, as only even
# frames read the stick, and otherwise chosen by judgement.
_ESCAPE_STRIDE = 4
# From this level on, the ghosts stay blue for only one second.
_FIRST_BRIEF_LEVEL = 8
# Frames by which a hunt allows for a key's being later than the twins do. With ALE's sticky
# actions that makes 6 frames, and a longer slip comes once in 16,000 keys.
_RARE_LATENESS = 4
# Even where no key slips, a small cost on turning back keeps a hunt's beam from filling up with
# lines that dither.
_LEAST_WARINESS = 0.15
# A pause ends when the cartridge's clock has passed `State.timer` multiples of this many frames.
_FRAMES_PER_TIMER_UNIT = 8

implement(
    STATE,
    {
        interface.step: step,
        interface.reseed: moves.reseed,
        interface.play_frame: moves.play_frame,
        interface.useful_sticks: moves.useful_sticks,
        interface.play: moves.play,
        interface.judge_twin: moves.judge_twin,
        interface.danger: moves.danger,
        interface.heuristic: heuristic,
        interface.locate: moves.locate,
        interface.fingerprint: moves.fingerprint,
        interface.as_foreseen: moves.as_foreseen,
    },
)


class Search(HuntingPlanner[State, Params, Weights]):
    """Plays the Atari game. The beam eats pills and fruit, and the hunter ghosts as well."""

    Params: TypeAlias = Params

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        params = params or Params()
        weights = new_weights(Weights, params)
        super().__init__(hunt.RULES, params, weights, seed, escape_stride=_ESCAPE_STRIDE)
        self._slips = SlipMeter()
        self._last_phase = PLAYING
        self._hold_varies = False  # If it does, `_hold` is the longest.

    def hold_for(self, frames: int) -> None:
        self._set_hold(frames, varies=False)

    def hold_between(self, fewest: int, most: int) -> None:
        self._set_hold(most, varies=fewest < most)

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        phase = int(game.state["phase"])
        pause_has_begun = phase == GHOST_EATEN and self._last_phase != GHOST_EATEN
        self._last_phase = phase
        if pause_has_begun and self._has_steady_skip:
            # The moves go on through the pause, so the plan's changes no longer fall between them.
            self.adopt(game.state, self.rest[:0], PlanStatus.UNTRUSTED)
        was_hunting = self._hunter.mode is not Mode.IDLE
        move = super().plan(game, seconds)
        if was_hunting:
            self._slips.note(self._hold, self._hunter.has_slipped)
        if phase == PLAYING and len(self.rest) > 0:
            press_early(game.state, self.rest, self._hold + self._most_lateness)
            self._held_stick = int(self.rest[0])
            return DIRECTIONS[self._held_stick]
        return move

    @property
    def _has_steady_skip(self) -> bool:
        """Whether each move is held for several frames, and always for as many."""
        return self._hold > 1 and not self._hold_varies

    @property
    def _most_lateness(self) -> int:
        """The frames by which a change of stick is feared to land late.

        If the hold varies, a change may wait for all but one frame of a move, and only then be late
        as any key can be. It is due a frame before it is read, so an odd frame of that is harmless.
        """
        wait = (self._hold - 1) // STICK_PERIOD * STICK_PERIOD if self._hold_varies else 0
        return wait + self.params.late

    def _set_hold(self, frames: int, varies: bool) -> None:
        """Fit the strides to the moves, and drop a plan that was made for other ones."""
        if frames == self._hold and varies == self._hold_varies:
            return
        self._hold, self._hold_varies = frames, varies
        self._stride = min(self._fit_stride(self.params.stride), self.params.horizon)
        self._escape_stride = self._fit_stride(_ESCAPE_STRIDE)
        self._first_stride = self._stride
        self._plan.sticks = self._plan.sticks[:0]

    def _fit_stride(self, frames: int) -> int:
        """Round a stride up to whole moves, or else to an even length that no move can outlast."""
        unit = STICK_PERIOD if self._hold_varies else self._hold
        return ceil(max(frames, self._hold) / unit) * unit

    def _timing_of_hunt(self) -> Timing:
        longest_slip = self._most_lateness + _RARE_LATENESS if self._slips.wariness > 0 else 0
        return Timing(hold=self._hold if self._has_steady_skip else 1, stall_frames=longest_slip)

    def _prepare_search(self, state: State, seconds: float | None) -> None:
        self._set_appetite(state)
        self._set_caution(seconds)

    def _set_appetite(self, state: State) -> None:
        """Set what pills and power pills are worth.

        The longer she eats nothing, the more a pill is worth and the less a power pill costs. That
        is what ends any circling. A power pill also costs less with a shorter fright, and with
        fewer pills left to eat while she waits for the ghosts.
        """
        params, weights, power_pills = self.params, self._weights, self._hunter.power_pills
        hungry_frames = self.frames_without_pill
        if power_pills is PowerPills.OVERDUE:
            # The wait for a proof does not count, so that `greed` still gets its turn.
            hungry_frames = min(hungry_frames, self._hunter.frames_overdue)
        patience_used = hungry_frames / params.patience
        patience_left = max(1 - patience_used, 0.0)
        weights.urgency = 1 + patience_used

        if power_pills is PowerPills.SAVED:
            weights.power_price = weights.last_pill_price = params.herd_price * patience_left
            weights.ambush_worth = 0.0
            return
        # This falls from 1 on the first level to 0 on the first with a brief fright.
        fright_share = max(_FIRST_BRIEF_LEVEL - int(state.level), 0) / (_FIRST_BRIEF_LEVEL - 1)
        greed = params.greed_brief + (params.greed - params.greed_brief) * fright_share
        pills_share = min(int(state.pills_left) / params.plenty, 1.0)
        weights.power_price = greed * pills_share * patience_left
        weights.last_pill_price = 0.0
        weights.ambush_worth = params.ambush * weights.power_price

    def _set_caution(self, seconds: float | None) -> None:
        """Set which mistimed keys to guard against."""
        settings = self._settings
        is_live = seconds is not None
        settings.early = self.params.early if is_live else 0
        settings.late = self._most_lateness
        wariness = max(self._slips.wariness, _LEAST_WARINESS)
        self._weights.fragile_cost = self.params.herd_fragile * wariness

        # When a held move goes wrong, that cannot be put right until the next. It is like a stall.
        settings.stall_frames = self._hold
        fears_stall = self._hold > 1 and self._slips.wariness > 0
        settings.stall_death = self.params.stall_death if fears_stall else 0.0

    def _align_first_stride(self, state: State, stride: int) -> int:
        """Shorten a new plan's first stride so that its changes of stick fall where they can land.

        With a steady skip, the stick can change only when the next move is asked for. Otherwise it
        changes on an odd frame, so it has two chances to land before the even frame that reads it.
        """
        clock = int(state.clock)
        if state.phase == PLAYING:
            return stride if self._has_steady_skip else max(stride - (stride + clock) % 2, 1)
        if self._has_steady_skip:
            unit = _FRAMES_PER_TIMER_UNIT
            pause_frames_left = unit * int(state.timer) - clock % unit
            return stride - pause_frames_left % self._hold
        return max(stride - stride % 2, 1)  # A pause always ends on an even frame.
