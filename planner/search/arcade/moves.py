"""The arcade game as the beam search sees it: its actions, their rewards, and which are alike.

These are the arcade's versions of the functions that `search/interface.py` declares, where their
arguments are described. An edge's reward is the score that it wins, with bonuses for what the score
does not show, such as a fruit that would be lost, and less the costs of the measures in `risks`.
"""

from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.fruit import MEAN_VALUE, SECOND_AT, VALUES
from mspacbot.model.arcade.grid import EXITS, NEIGHBOUR, PILL_KIND, col_of, gap, row_of
from mspacbot.model.arcade.pac import PILL_SCORE
from mspacbot.model.arcade.pills import has_pill, pills_eaten
from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.stepping import step, step_many
from mspacbot.model.codes import DYING, GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.planner.search.interface import Sticks, is_in_mask, opposite

from .params import Weights
from .risks import crowding, exposure, pressure, tailing

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Tiles, her own included, whose turns she can reach in a stride. She moves about a tile in one.
_TILES_IN_REACH = 2
# Tiles within which a ghost makes it costly to turn back, and within which it counts as pursuing.
_REVERSAL_RANGE = 12
_PURSUIT_RANGE = 6
# Pixels. Keys that are a few frames off move a twin less than this, unless it has missed a turn.
_ASTRAY_PIXELS = 12
# Regions are squares of this many tiles. With its tunnels the maze is four of them wide.
_REGION_TILES = 8
_REGIONS_ACROSS = 4
_TUNNEL_COLUMNS = 2  # These lie off the screen on each side.
_HASH_PRIME = 8191


@kernel
def useful_sticks(state: State) -> int:
    """A bit mask of straight on, back, and any turn that the next tiles offer.

    Holding a turn early cuts the corner, and holding straight on into a wall is how she waits.
    """
    pac = state.pac
    sticks = 1 << pac.dir | 1 << opposite(pac.dir)
    tile = pac.tile
    for _ in range(_TILES_IN_REACH):
        exits = EXITS[state.maze, tile]
        sticks |= exits
        if not is_in_mask(exits, pac.dir):
            break
        tile = NEIGHBOUR[tile, pac.dir]
    return sticks


@kernel
def play_frame(state: State, stick: int) -> None:
    """Advance by one frame of play, and through any pause for an eaten ghost before it."""
    while state.phase == GHOST_EATEN:
        step_many(state, stick, LONGEST)
    if state.phase == PLAYING:
        step(state, stick)


@routine
def play(state: State, sticks: Sticks, first: int, frames: int, weights: Weights) -> float:
    """Play `sticks[first : first + frames]` on `state`, and return the reward less the risks."""
    params = weights.params
    score_before = state.score
    reward = 0.0
    pixels_inside_margin = 0
    for frame in range(first, first + frames):
        pills_before = state.pills_left
        direction_before = state.pac.dir
        popup_before = state.fruit.popup
        play_frame(state, sticks[frame])

        if state.fruit.popup > popup_before:  # A fruit's points have just appeared, so she ate it.
            reward += params.fruit_bonus
        if state.pills_left != pills_before:
            reward += _pill_bonus(state, weights)
        if state.pac.dir == opposite(direction_before):
            reward -= weights.reversal_cost * pressure(state, _REVERSAL_RANGE)
        if state.fruit.age == 0:
            # The route of a fruit that appears during the search is a guess, not worth chasing.
            state.fruit.active = False
        if state.phase == DYING or state.pills_left == 0:
            break
        pixels_inside_margin += crowding(state, params.margin)

    if state.pills_left == 0:
        return reward + state.score - score_before + params.clear * weights.urgency
    risk = params.closeness * pixels_inside_margin
    risk += params.doubt * exposure(state, params.doubt_frames)
    risk += weights.pursuit_cost * frames * pressure(state, _PURSUIT_RANGE)
    if weights.tail_cost > 0:
        risk += weights.tail_cost * frames * tailing(state)
    return reward + state.score - score_before - risk


@kernel
def _pill_bonus(state: State, weights: Weights) -> float:
    """What the pill that she has just eaten is worth beyond its score. It may be negative."""
    params, tile, fruit = weights.params, state.pac.tile, state.fruit
    # A lone pill was a run of its own, and one with two neighbours has split its run in two.
    runs_added = -1
    for direction in range(4):
        if has_pill(state, NEIGHBOUR[tile, direction]):
            runs_added += 1
    bonus = PILL_SCORE * (weights.urgency - 1) - params.stranding * weights.urgency * runs_added

    # The second fruit never comes if the first, or its points, are on the screen when it is due.
    first_fruit_shows = fruit.popup > 0 or (fruit.active and fruit.age > 0)
    if first_fruit_shows and pills_eaten(state) == SECOND_AT:
        bonus -= MEAN_VALUE + params.fruit_bonus
    # The level's last pill takes away a fruit that is out.
    if fruit.active and state.pills_left == 0:
        bonus -= VALUES[fruit.kind] + params.fruit_bonus

    was_power_pill = PILL_KIND[state.maze, tile] < 0
    if was_power_pill:
        bonus -= weights.power_price
    return bonus


@kernel
def judge_twin(twin: State, state: State, weights: Weights) -> float:
    """The cost of a twin that has missed a turn, else 0. One that has parted is retired."""
    if twin.chain != state.chain or twin.phase > GHOST_EATEN:
        twin.phase = DYING  # It has eaten other ghosts or ended the level, and tells nothing more.
    elif gap(twin.pac, state.pac) > _ASTRAY_PIXELS:
        twin.phase = DYING
        return weights.params.twin_astray
    return 0.0


@kernel
def locate(state: State) -> tuple[int, int]:
    """Ms. Pac-Man's tile and direction as one number, and her region of the maze."""
    pac = state.pac
    region_row = row_of(pac.tile) // _REGION_TILES
    region_column = (col_of(pac.tile) + _TUNNEL_COLUMNS) // _REGION_TILES
    return pac.tile * 4 + pac.dir, region_row * _REGIONS_ACROSS + region_column


@kernel
def fingerprint(state: State) -> int:
    """Hash the actors' tiles and directions, and what has been eaten. Pixels play no part."""
    digest = state.pac.tile * 4 + state.pac.dir
    digest = (digest * 256 + state.pills_left) * 8 + state.chain
    for who in range(4):
        ghost = state.ghosts[who]
        digest = digest * _HASH_PRIME + ghost.tile * 4 + ghost.turn
    return digest * 2 + (1 if state.fruit.active else 0)


@kernel
def as_foreseen(expected: State, state: State) -> bool:
    """Whether the two states agree in all that a plan depends on and a picture can show."""
    for who in range(4):
        foreseen, actual = expected.ghosts[who], state.ghosts[who]
        if foreseen.x != actual.x or foreseen.y != actual.y or foreseen.status != actual.status:
            return False
        # A ghost's eyes show its next turn, except while it is blue.
        if not foreseen.blue and foreseen.turn != actual.turn:
            return False
    return (
        expected.pac.x == state.pac.x
        and expected.pac.y == state.pac.y
        and expected.pac.dir == state.pac.dir
        and expected.pills_left == state.pills_left
        and expected.phase == state.phase
        and expected.fright == state.fright
        and expected.fruit.active == state.fruit.active
    )
