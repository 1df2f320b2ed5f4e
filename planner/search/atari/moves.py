"""One edge of the search: hold the stick for a stride, and add up what that brings."""

from typing import Any

from mspacbot.model.atari.flow import next_fruit
from mspacbot.model.atari.fruit import VALUES
from mspacbot.model.atari.grid import EXITS, OFF_GRID, gap, point_at
from mspacbot.model.atari.mazes import COLUMNS, HEIGHT, WIDTH
from mspacbot.model.atari.pac import PILL_SCORE
from mspacbot.model.atari.pills import NO_PILL, POWER_PILLS, has_pill, pill_at, power_pills_left
from mspacbot.model.atari.state import RETURNING, State, signed
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import DX, DY, DYING, GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

_SIGHT = 9  # pixels ahead within which a turn may be reached in a stride
_ASTRAY = 8  # pixels from her, beyond which a twin has missed a turn
_NEAR = 24  # pixels
_BEST_FRUIT = int(VALUES.max())


@kernel
def useful_sticks(state: State) -> int:
    """As bits: on, back, and any turn that is near. On into a wall is waiting."""
    pac = state.pac
    sticks = 5 << (pac.dir & 1)
    for ahead in range(_SIGHT):
        point = point_at((pac.x + ahead * DX[pac.dir]) & 255, (pac.y + ahead * DY[pac.dir]) & 255)
        if point < OFF_GRID:
            sticks |= EXITS[state.maze, point]
            if not EXITS[state.maze, point] >> pac.dir & 1:
                break
    return sticks


@kernel
def play_frame(state: State, stick: int) -> None:
    while state.phase == GHOST_EATEN:
        step(state, stick)
    if state.phase == PLAYING:
        step(state, stick)


@kernel
def _pill_bonus(state: State, pill: int, weights: Record) -> float:
    """What a pill that she has just eaten is worth beyond its score."""
    column = pill % COLUMNS
    new_runs = -1
    new_runs += column > 0 and has_pill(state, pill - 1)
    new_runs += column < COLUMNS - 1 and has_pill(state, pill + 1)
    new_runs += pill >= COLUMNS and has_pill(state, pill - COLUMNS)
    new_runs += pill < NO_PILL - COLUMNS and has_pill(state, pill + COLUMNS)
    return weights.urgency * (weights.pill - weights.stranding * new_runs) - PILL_SCORE


@kernel
def _crowding(state: State, margin: int) -> int:
    """Pixels by which the ghosts that can catch her, or soon will, are inside the margin."""
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status < RETURNING and (not ghost.blue or state.fright <= 1):
            total += max(margin - gap(ghost, state.pac), 0)
    return total


@kernel
def danger(state: State) -> float:
    return min(_crowding(state, _NEAR) / _NEAR, 1.0)


@kernel
def _clear_bonus(state: State, weights: Record) -> float:
    """From level 7 on, the frame of the last pill chooses the next level's two fruits."""
    loss = 2 * (_BEST_FRUIT - VALUES[next_fruit(state)]) * (state.level >= 7)
    return weights.clear * weights.urgency - loss


@routine
def play(state: State, sticks: Any, first: int, frames: int, weights: Record) -> float:
    score, crowded, powers = state.score, 0, power_pills_left(state)
    reward = 0.0
    for frame in range(first, first + frames):
        pills = state.pills_left
        play_frame(state, sticks[frame])
        if state.clock & 1 and state.pills_left == pills:
            continue
        if state.pills_left != pills:
            eaten = powers - power_pills_left(state)
            powers -= eaten
            pac = state.pac
            if eaten:
                corner = 2 * (pac.y > HEIGHT // 2) + (pac.x > WIDTH // 2)
                reward += _pill_bonus(state, POWER_PILLS[corner], weights) - weights.power_price
            if pills - state.pills_left > eaten:
                reward += _pill_bonus(state, pill_at(pac.x, pac.y), weights)
        if state.phase > GHOST_EATEN:
            break
        crowded += _crowding(state, weights.margin)
    if not state.pills_left:
        reward += _clear_bonus(state, weights)
    return reward + signed(state.score) - score - weights.closeness * crowded


@kernel
def judge_twin(twin: State, state: State, weights: Record) -> float:
    if not twin.pills_left:
        return max(-_clear_bonus(twin, weights), 0.0) / 8
    if twin.frame == state.frame or gap(twin.pac, state.pac) > _ASTRAY:
        twin.phase = DYING  # it is the same game, or they have parted: it tells nothing more
        return weights.twin_astray * (twin.frame != state.frame)
    return 0.0
