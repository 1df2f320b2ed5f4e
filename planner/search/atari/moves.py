"""The Atari game as the beam search sees it: its actions, their rewards, and which are alike.

These are the cartridge's versions of the functions that `search/interface.py` declares, where their
arguments are described. An edge's reward is the score that it wins, with bonuses for what the score
does not show, such as the fruit of the next level, and less a cost for coming near a ghost.
"""

from mspacbot.model.atari.distances import point_of
from mspacbot.model.atari.flow import LAST_FIXED_FRUIT, next_fruit
from mspacbot.model.atari.fruit import VALUES
from mspacbot.model.atari.grid import EXITS, OFF_GRID, gap, point_at
from mspacbot.model.atari.mazes import COLUMNS, HEIGHT, WIDTH
from mspacbot.model.atari.pac import PILL_SCORE
from mspacbot.model.atari.pills import NO_PILL, POWER_PILLS, has_pill, pill_at, power_pills_left
from mspacbot.model.atari.state import RETURNING, State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import DX, DY, DYING, GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed
from mspacbot.planner.search.interface import Sticks, is_in_mask, opposite

from .params import Params, Weights

FRUITS_PER_LEVEL = 2

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Pixels ahead within which she may reach a turn during one stride.
_PIXELS_IN_REACH = 9
# Pixels. Keys that are a few frames off move a twin less than this, unless it has missed a turn.
_ASTRAY_PIXELS = 8
# Pixels. A ghost further off than this cannot gain by a key that is a move late.
_DANGER_RANGE = 24
# In the fright timer's units of 8 frames. With so little left, a blue ghost may recover in time.
_LAST_BLUE_TIME = 1
# A twin that ends the level on a worse frame for the next fruit pays this share of the loss, since
# most keys do land on time.
_TWINS_SHARE_OF_LOSS = 1 / 8
_BEST_FRUIT_POINTS = int(VALUES.max())
# Pixels. These cut the maze into four regions across and four down.
_REGION_WIDTH, _REGION_HEIGHT = 41, 43
_REGIONS_ACROSS = 4
_HASH_PRIME = 8191


@kernel
def reseed(state: State, seed: int) -> None:
    """Do nothing, as the cartridge leaves nothing to chance."""


@kernel
def useful_sticks(state: State) -> int:
    """A bit mask of straight on, back, and any turn that is near.

    Holding straight on into a wall is how Ms. Pac-Man waits.
    """
    pac = state.pac
    sticks = 1 << pac.dir | 1 << opposite(pac.dir)
    for ahead in range(_PIXELS_IN_REACH):
        # The cartridge's coordinates are bytes, which wrap round.
        x = (pac.x + ahead * DX[pac.dir]) & 255
        y = (pac.y + ahead * DY[pac.dir]) & 255
        point = point_at(x, y)
        if point < OFF_GRID:
            exits = EXITS[state.maze, point]
            sticks |= exits
            if not is_in_mask(exits, pac.dir):
                break
    return sticks


@kernel
def play_frame(state: State, stick: int) -> None:
    """Advance by one frame of play, and through any pause for an eaten ghost or fruit before it."""
    while state.phase == GHOST_EATEN:
        step(state, stick)
    if state.phase == PLAYING:
        step(state, stick)


@routine
def play(state: State, sticks: Sticks, first: int, frames: int, weights: Weights) -> float:
    """Play `sticks[first : first + frames]` on `state`, and return the reward less the risks."""
    pac = state.pac
    score_before = state.score
    power_pills = power_pills_left(state)
    reward = 0.0
    pixels_inside_margin = 0
    for frame in range(first, first + frames):
        pills_before = state.pills_left
        play_frame(state, sticks[frame])
        pills_eaten = signed(pills_before) - signed(state.pills_left)
        if pills_eaten == 0 and state.clock % 2 == 1:
            continue  # Only the ghosts move on odd frames, and none can catch her then.

        if pills_eaten > 0:
            # She can eat a power pill and an ordinary one on the same frame.
            power_pills_eaten = power_pills - power_pills_left(state)
            power_pills -= power_pills_eaten
            if power_pills_eaten > 0:
                row = 1 if pac.y > HEIGHT // 2 else 0
                column = 1 if pac.x > WIDTH // 2 else 0
                power_pill = POWER_PILLS[2 * row + column]
                reward += _pill_bonus(state, power_pill, weights) - weights.power_price
            if pills_eaten > power_pills_eaten:
                reward += _pill_bonus(state, pill_at(pac.x, pac.y), weights)
                only_power_pills_are_left = power_pills > 0 and state.pills_left == power_pills
                if only_power_pills_are_left:
                    reward -= weights.last_pill_price
        if state.phase > GHOST_EATEN:
            break
        pixels_inside_margin += crowding(state, weights.params.margin)

    if state.pills_left == 0:
        reward += _clear_bonus(state, weights)
    risk = weights.params.closeness * pixels_inside_margin
    return reward + signed(state.score) - score_before - risk


@kernel
def _pill_bonus(state: State, pill: int, weights: Weights) -> float:
    """What a pill that she has just eaten is worth beyond its score. It may be negative."""
    return weights.urgency * pill_worth(state, pill, weights.params) - PILL_SCORE


@kernel
def pill_worth(state: State, pill: int, params: Params) -> float:
    """The worth of a pill that she has just eaten, less the cost of any pills that it strands."""
    column = pill % COLUMNS
    # A lone pill was a run of its own, and one with two neighbours has split its run in two.
    runs_added = -1
    if column > 0 and has_pill(state, pill - 1):
        runs_added += 1
    if column < COLUMNS - 1 and has_pill(state, pill + 1):
        runs_added += 1
    if pill >= COLUMNS and has_pill(state, pill - COLUMNS):
        runs_added += 1
    if pill < NO_PILL - COLUMNS and has_pill(state, pill + COLUMNS):
        runs_added += 1
    return params.pill - params.stranding * runs_added


@kernel
def _clear_bonus(state: State, weights: Weights) -> float:
    """What it is worth to have cleared the level on this very frame.

    Once the levels with a fixed fruit are over, the frame of the last pill chooses the next fruit.
    """
    bonus = weights.params.clear * weights.urgency
    if state.level >= LAST_FIXED_FRUIT:
        bonus -= FRUITS_PER_LEVEL * (_BEST_FRUIT_POINTS - VALUES[next_fruit(state)])
    return bonus


@kernel
def crowding(state: State, margin: int) -> int:
    """The sum of the pixels by which dangerous ghosts are inside a margin around her."""
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        can_touch = ghost.status < RETURNING and not ghost.absent
        if can_touch and (not ghost.blue or state.fright <= _LAST_BLUE_TIME):
            total += max(margin - gap(ghost, state.pac), 0)
    return total


@kernel
def danger(state: State) -> float:
    """From 0, with no ghost near enough to gain by a late key, to 1 with one upon her."""
    return min(crowding(state, _DANGER_RANGE) / _DANGER_RANGE, 1.0)


@kernel
def judge_twin(twin: State, state: State, weights: Weights) -> float:
    """The cost of a twin that has missed a turn or spoilt the next level's fruit, else 0."""
    if twin.pills_left == 0:
        return max(-_clear_bonus(twin, weights), 0.0) * _TWINS_SHARE_OF_LOSS
    if twin.frame == state.frame:
        twin.phase = DYING  # It is neither early nor late, so it is retired as telling nothing.
    elif gap(twin.pac, state.pac) > _ASTRAY_PIXELS:
        twin.phase = DYING
        return weights.params.twin_astray
    return 0.0


@kernel
def locate(state: State) -> tuple[int, int]:
    """Ms. Pac-Man's nearest grid point and direction as one number, and her region of the maze."""
    pac = state.pac
    region = pac.y // _REGION_HEIGHT * _REGIONS_ACROSS + pac.x // _REGION_WIDTH
    return point_of(state.maze, pac) * 4 + pac.dir, signed(region)


@kernel
def fingerprint(state: State) -> int:
    """Hash her position to 2 pixels, the ghosts' to 4, all directions, and what has been eaten."""
    digest = ((state.pac.x >> 1) * 128 + (state.pac.y >> 1)) * 4 + signed(state.pac.dir)
    digest = (digest * 256 + state.pills_left) * 8 + state.chain
    for who in range(4):
        ghost = state.ghosts[who]
        digest = digest * _HASH_PRIME + ((ghost.x >> 2) * 64 + (ghost.y >> 2)) * 4 + ghost.dir
    return digest * 2 + (1 if state.fruit.active else 0)


@kernel
def as_foreseen(expected: State, state: State) -> bool:
    """Whether the two states agree in all that a plan depends on."""
    for who in range(4):
        foreseen, actual = expected.ghosts[who], state.ghosts[who]
        if foreseen.x != actual.x or foreseen.y != actual.y:
            return False
        if foreseen.status != actual.status or foreseen.count != actual.count:
            return False
    return (
        expected.pac.x == state.pac.x
        and expected.pac.y == state.pac.y
        and expected.pac.dir == state.pac.dir
        and expected.pills_left == state.pills_left
        and expected.clock == state.clock
        and expected.phase == state.phase
        and expected.fright == state.fright
        and expected.fruit.x == state.fruit.x
    )
