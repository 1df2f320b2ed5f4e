"""What each position of the stick is worth in a state of the arcade game, by the beam search.

The planner follows one game, and remembers its plan from move to move. An appraisal remembers
nothing, so it holds for any state, whoever brought the game there. Each stick is played for one
*step*, which is the frames for which a choice is held. The beam then searches on from each
different state that this leads to. A stick's value is its step's reward plus that search's score.

The hunt for a proof takes no part, as a proof only pays if it is remembered and played to its end.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.flow import can_move
from mspacbot.model.arcade.levels import FRIGHT_TICKS, LAST_RULES
from mspacbot.model.arcade.pills import pills_eaten, power_pills_left
from mspacbot.model.arcade.state import STATE, State
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.codes import DYING, GAME_OVER, NONE
from mspacbot.model.jit import jit, kernel, routine
from mspacbot.model.records import Bool, Float, Int64, RecordArray, Struct, new_record
from mspacbot.planner.common.params import new_weights
from mspacbot.planner.errors import PlannerError
from mspacbot.planner.search.beam import Beam, Settings, best_score, new_beam, search
from mspacbot.planner.search.interface import Sticks, opposite
from mspacbot.planner.search.planner import ESCAPE_HORIZON, initial_settings

from .moves import as_foreseen, play
from .params import Params, Weights
from .planner import ESCAPE_STRIDE, greed

STICK_COUNT = NONE + 1
"""The four directions, and the stick at rest."""
CAUGHT = -100_000.0
"""Points: the value of a stick after which she is caught on every path that was tried, to which
each frame that she can still live adds 1. No path on which she lives is worth nearly so little."""

# The numbers in this file were chosen by trials on levels 1 to 5, unless a comment says otherwise.

# With no hunt, it is the beam that must wait for the ghosts to gather. So it is greedier and more
# patient than the planner's. Keys land on time, so it needs no twins.
_DEFAULTS = Params(discount=0.999, greed=2300.0, patience=1500, twin_frames=0, early=0, late=0)
# These are the parameters that a caller may change. The others are for the hunt or for mistimed
# keys, or they follow from the budget.
_ADJUSTABLE = (
    "discount", "margin", "closeness", "reversal", "pursuit", "caution", "doubt", "doubt_frames",
    "travel", "stranding", "clear", "fruit", "fruit_bonus", "hunt", "greed", "greed_brief",
    "ambush", "patience",
)  # fmt: skip

# The horizon in frames is this many times the cube root of the budget, and the rest of the budget
# goes into width. In a small budget, depth keeps her alive better than width does.
_HORIZON_FACTOR = 12
# The frames that an appraisal simulates for each frame of horizon and each node of width: the
# sticks lead to nearly three different states, and a node has about two and a half children.
_FRAMES_PER_NODE_FRAME = 7
# Nodes: the least width of the search for a way out. It is seldom needed, so it can be wide.
_ESCAPE_WIDTH = 32
# Points for turning back in the first step. Without this cost, she dithers between two routes whose
# values differ only by the luck of a narrow search.
_TURNING_BACK_COST = 5.0

# A state does not tell when she last ate, but it does count the frames of this life in this maze.
# She is allowed so many of them to begin with, and so many more for each pill and each power pill
# that is gone. Beyond that allowance she grows impatient, which ends any circling.
_FIRST_ALLOWANCE = 600
_FRAMES_PER_PILL = 12
_FRAMES_PER_POWER_PILL = 800
# The greatest factor on the worth of pills. With no limit, pills would outweigh every risk.
_MOST_URGENCY = 4.0


class Shape(Struct):
    """The size of a search's tree. The fields are those of the beam's `Settings`."""

    width: Int64
    layers: Int64
    stride: Int64


class Job(Struct):
    """How to appraise, and the states to work on."""

    hold: Int64  # The frames in a step.
    skips_pauses: Bool  # A step that ends in a pause goes on until play does.
    shapes: Annotated[list[Shape], 2]  # The usual search, and then the one for a way out.
    settings: Settings
    greed: Annotated[list[Float], len(FRIGHT_TICKS)]  # [rules]: the full price of a power pill.
    root: State  # The game on the frame in which the chosen stick lands.
    after: Annotated[list[State], STICK_COUNT]  # The game after each stick's step.


class Appraiser:
    """Gives a value to each stick. It owns working memory, so each thread needs its own."""

    def __init__(
        self, *, budget: int, changes: Mapping[str, Any], hold: int, skips_pauses: bool, seed: int
    ) -> None:
        """
        Args:
            budget: About how many frames to simulate for one state.
            changes: Other values for some of the search's `Params`.
            hold: The frames in a step.
            skips_pauses: Whether a step that ends in a pause goes on until play does.
            seed: Seeds the one future of chance that all the searches assume.
        """
        for name in changes:
            if name not in _ADJUSTABLE:
                raise PlannerError(f"params cannot set {name!r}: use {', '.join(_ADJUSTABLE)}.")
        params = replace(_DEFAULTS, **changes)
        self._weights = new_weights(Weights, params)
        self._job = job = new_record(Job)
        job.hold, job.skips_pauses = hold, skips_pauses
        job.settings = initial_settings(params, seed)
        job.greed[:] = [greed(params, rules) for rules in range(len(FRIGHT_TICKS))]

        horizon = round(_HORIZON_FACTOR * budget ** (1 / 3))
        width = max(budget // (_FRAMES_PER_NODE_FRAME * horizon), 1)
        usual, escape = job.shapes
        _set_shape(usual, width, horizon, params.stride, hold)
        _set_shape(escape, max(width, _ESCAPE_WIDTH), ESCAPE_HORIZON, ESCAPE_STRIDE, hold)

        longest_plan = max(shape.layers * shape.stride for shape in job.shapes)
        self._beam = new_beam(STATE, escape.width, longest_plan)
        self._plan = np.zeros(longest_plan, np.uint8)

    def appraise(
        self, values: NDArray[np.float64], states: RecordArray[State], held_back: NDArray[np.uint8]
    ) -> None:
        """Appraise some states, without holding the GIL. All three arrays must be contiguous.

        Args:
            values: [states, STICK_COUNT]. The value of each direction code is written here, in
                points. All are 0 for a step that falls wholly in a pause.
            states: The games, each between two steps. They are not changed.
            held_back: [states, latency]: the stick of each frame before the chosen one lands.
        """
        _appraise_all(values, states, held_back, self._job, self._beam, self._plan, self._weights)


def _set_shape(shape: Shape, width: int, horizon: int, stride: int, hold: int) -> None:
    """Fit a search to the steps, so that it changes the stick only where a player can."""
    shape.width = width
    shape.stride = hold * max(round(stride / hold), 1)
    shape.layers = max(round(horizon / shape.stride), 1)


@jit
def _appraise_all(
    values: NDArray[np.float64],
    states: RecordArray[State],
    held_back: NDArray[np.uint8],
    job: Job,
    beam: Beam,
    plan: Sticks,
    weights: Weights,
) -> None:
    """Do what `Appraiser.appraise` says. `beam` and `plan` are working memory."""
    latency = held_back.shape[1]
    for game in range(len(states)):
        job.root = states[game]
        # From here on, nothing is left of the chance that the screen has not shown.
        reseed(job.root, job.settings.seed)
        for frame in range(latency):
            step(job.root, held_back[game, frame])
            _skip_pause_if_due(job.root, held_back[game, frame], frame, job)
        _set_weights(weights, job)
        for shape in range(len(job.shapes)):
            _set_tree(job, job.shapes[shape])
            if _appraise_root(values[game], latency, job, beam, plan, weights):
                break


@kernel
def _set_weights(weights: Weights, job: Job) -> None:
    """Set what pills, power pills and risks are worth at the root, as the planner would."""
    params, root = weights.params, job.root
    allowance = _FIRST_ALLOWANCE + _FRAMES_PER_PILL * pills_eaten(root)
    allowance += _FRAMES_PER_POWER_PILL * (4 - power_pills_left(root))
    frames_overdue = max(root.wave_timer - float(allowance), 0.0)
    weights.urgency = min(1 + frames_overdue / params.patience, _MOST_URGENCY)
    weights.power_price = job.greed[root.rules] * max(2 - weights.urgency, 0.0)
    weights.ambush_worth = params.ambush

    caution = 1.0 if root.rules == LAST_RULES else params.caution
    weights.pursuit_cost = caution * params.pursuit
    weights.reversal_cost = caution * params.reversal


@kernel
def _set_tree(job: Job, shape: Shape) -> None:
    """Give the next searches this shape.

    Their layers end at fixed frames of the game's clock. So the route that one step's search found
    is still in the tree of the next step's, although nothing is remembered.
    """
    settings = job.settings
    settings.width, settings.layers, settings.stride = shape.width, shape.layers, shape.stride
    steps_into_stride = (job.root.frame // job.hold + 1) % (shape.stride // job.hold)
    settings.first_stride = shape.stride - steps_into_stride * job.hold


@jit
def _appraise_root(
    values: NDArray[np.float64], latency: int, job: Job, beam: Beam, plan: Sticks, weights: Weights
) -> bool:
    """Write the value of each stick at the root, and return whether any lets her live."""
    settings = job.settings
    horizon = settings.first_stride + (settings.layers - 1) * settings.stride
    can_live = False
    for stick in range(STICK_COUNT):
        job.after[stick] = job.root
        state = job.after[stick]
        plan[0] = stick
        value, was_in_play = _play_step(state, plan, latency, job, weights)

        # Sticks that lead to the same state share one search, so they tie exactly.
        first_alike = 0
        while not as_foreseen(job.after[first_alike], state):
            first_alike += 1
        if first_alike < stick:
            value = values[first_alike]
        elif not was_in_play or state.pills_left == 0:
            can_live = True
        elif state.phase == DYING:
            value = CAUGHT
        else:
            frames_lived = search(beam, settings, state, plan[:0], plan, weights)
            if frames_lived < horizon:
                value = CAUGHT + job.hold + frames_lived
            else:
                can_live = True
                value += settings.discount**job.hold * best_score(beam)
        values[stick] = value
    return can_live


@routine
def _play_step(
    state: State, sticks: Sticks, latency: int, job: Job, weights: Weights
) -> tuple[float, bool]:
    """Hold `sticks[0]` for one step, or until she is caught or clears the level.

    The frames of a pause count towards a step, though not towards an edge of the search.

    Returns:
        The step's reward, and whether the game was in play at any time in it.
    """
    stick, direction_before = sticks[0], state.pac.dir
    reward, was_in_play = 0.0, False
    for frame in range(latency, latency + job.hold):
        if can_move(state):
            reward += play(state, sticks, 0, 1, weights)
            if state.phase == DYING or state.pills_left == 0:
                return reward, True
            was_in_play = True
        else:
            step(state, stick)
        _skip_pause_if_due(state, stick, frame, job)
        was_in_play |= can_move(state)
    if was_in_play and state.pac.dir == opposite(direction_before):
        reward -= _TURNING_BACK_COST
    return reward, was_in_play


@routine
def _skip_pause_if_due(state: State, stick: int, frame: int, job: Job) -> None:
    """If pauses are skipped, and this frame from the present ends a step, play on to the next."""
    if job.skips_pauses and (frame + 1) % job.hold == 0:
        while not can_move(state) and state.phase != GAME_OVER:
            step(state, stick)
