"""One edge of the search: hold the stick for a stride, and add up what that brings."""

from typing import Any

from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.fruit import MEAN_VALUE, SECOND_AT, VALUES
from mspacbot.model.arcade.grid import EXITS, NEIGHBOUR, PILL_KIND, gap
from mspacbot.model.arcade.pac import PILL_SCORE
from mspacbot.model.arcade.pills import has_pill, pills_eaten
from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.stepping import step, step_many
from mspacbot.model.codes import DYING, GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from .risks import crowding, exposure, pressure

_REVERSAL_RANGE, _PURSUIT_RANGE = 12, 6  # tiles
_ASTRAY = 12  # pixels from her, beyond which a twin has missed a turn


@kernel
def useful_sticks(state: State) -> int:
    """As bits: on, back, and any turn that the next tiles offer. On into a wall is waiting."""
    pac = state.pac
    sticks, tile = 5 << (pac.dir & 1), pac.tile
    for _ in range(2):
        exits = EXITS[state.maze, tile]
        sticks |= exits
        if not exits >> pac.dir & 1:
            break
        tile = NEIGHBOUR[tile, pac.dir]
    return sticks


@kernel
def play_frame(state: State, stick: int) -> None:
    """One frame of play, and any pause for an eaten ghost that comes before it."""
    while state.phase == GHOST_EATEN:
        step_many(state, stick, LONGEST)
    if state.phase == PLAYING:
        step(state, stick)


@kernel
def _pill_bonus(state: State, weights: Record) -> float:
    """What the pill she has just eaten is worth beyond its score."""
    tile = state.pac.tile
    new_runs = -1
    for way in range(4):
        new_runs += has_pill(state, NEIGHBOUR[tile, way])
    bonus = PILL_SCORE * (weights.urgency - 1) - weights.stranding * weights.urgency * new_runs
    fruit = state.fruit
    if pills_eaten(state) == SECOND_AT and (fruit.popup or (fruit.active and fruit.age)):
        bonus -= MEAN_VALUE + weights.fruit_bonus  # the first, or its points, keeps the second out
    if fruit.active and not state.pills_left:
        bonus -= VALUES[fruit.kind] + weights.fruit_bonus
    return bonus - weights.power_price * (PILL_KIND[state.maze, tile] < 0)


@routine
def play(state: State, sticks: Any, first: int, frames: int, weights: Record) -> float:
    """Play `sticks[first : first + frames]`, and return the reward less the risks."""
    score, crowded = state.score, 0
    reward = 0.0
    for frame in range(first, first + frames):
        pills, way, popup = state.pills_left, state.pac.dir, state.fruit.popup
        play_frame(state, sticks[frame])
        if state.fruit.popup > popup:
            reward += weights.fruit_bonus
        if state.pills_left != pills:
            reward += _pill_bonus(state, weights)
        if state.pac.dir == way ^ 2:
            reward -= weights.reversal * pressure(state, _REVERSAL_RANGE)
        if state.fruit.age == 0:  # a fruit yet to come is only a guess
            state.fruit.active = False
        if state.phase == DYING or not state.pills_left:
            break
        crowded += crowding(state, weights.margin)
    if not state.pills_left:
        return reward + state.score - score + weights.clear * weights.urgency
    risk = weights.closeness * crowded + weights.doubt * exposure(state, weights.doubt_frames)
    risk += weights.pursuit * frames * pressure(state, _PURSUIT_RANGE)
    return reward + state.score - score - risk


@kernel
def judge_twin(twin: State, state: State, weights: Record) -> float:
    if twin.chain != state.chain or twin.phase > GHOST_EATEN:
        twin.phase = DYING  # the two games have parted, and it tells nothing more
    elif gap(twin.pac, state.pac) > _ASTRAY:
        twin.phase = DYING
        return weights.twin_astray
    return 0.0
