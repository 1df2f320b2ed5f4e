"""The arcade game as the hunt sees it: the functions that `hunt/interface.py` declares.

The game has no clock to play against, so nothing on the way is rewarded, and the first proof will
do. Costs are small whole numbers. Distances are in tiles along the corridors, and a tick is half a
frame.
"""

from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.grid import FAR, TILES, WIDTH, distance
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pen import DOOR_X, DOOR_Y
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import RETURNING, ROAMING, STATE, GhostState, State
from mspacbot.model.arcade.stepping import step_many
from mspacbot.model.codes import GHOST_EATEN, PLAYING, SUE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.jit.generic import implement
from mspacbot.model.records import RecordArray
from mspacbot.planner.search.hunt import interface
from mspacbot.planner.search.hunt.interface import ALL_GHOSTS, HOPELESS, Allowance, Goal, Rules
from mspacbot.planner.search.interface import is_in_mask, opposite

from .heuristic import tiles_to_power_pill
from .moves import play_frame
from .params import Weights
from .risks import crowding, danger

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Frames. A path may leave a new fruit out only this long, so that she can still fetch it.
_LONGEST_FRUIT_WAIT = 240
# Once she is back where a stall kept her from turning, she must stay a tile from the ghosts for as
# long as she takes to cover one. These are pixels and frames.
_GETAWAY_MARGIN = _GETAWAY_FRAMES = 8
_HASH_PRIME = 1000003
# Ticks. States whose fright differs by less than this may count as duplicates.
_FRIGHT_RESOLUTION = 16

# A herding node's cost for each tile from her to a power pill, and from a ghost to her. Sue counts
# for less because she shies away when near, so she can only be kept just out of reach.
_COST_PER_TILE_TO_PILL = 3
_COST_PER_TILE_FROM_GHOST = 2
_COST_PER_TILE_FROM_SUE = 1
# A chasing node's cost for each tile of the tour, each ghost left, and the fright that is gone.
_COST_PER_TILE_OF_TOUR = 8
_COST_PER_GHOST_LEFT = 24
_FRIGHT_TICKS_PER_COST = 8
_LONGEST_FRIGHT_TICKS = int(FRIGHT_TICKS.max())
# The least ticks in which she and a blue ghost can close a tile, when they meet head on.
_HEAD_ON_TICKS_PER_TILE = 7
# A ghost in the pen counts as being this many tiles behind its door, as it is slow to leave.
_TILES_TO_LEAVE_PEN = 6
_DOOR_TILE = DOOR_Y // 8 * WIDTH + DOOR_X // 8 + 2  # As `grid.tile_at` would give it.

_NOBODY = -1


def _chase_is_foreseen(state: State) -> bool:
    # On a level with no fright, the table has the one tick that turns the ghosts round.
    ghosts_turn_blue = FRIGHT_TICKS[state["rules"]] > 1
    return bool(ghosts_turn_blue and state["in_sequence"])


RULES = Rules(
    state_dtype=STATE,
    chase_is_foreseen=_chase_is_foreseen,
    lead_in=48,
    usual_allowance=Allowance(extra_margin=0, late_frames=1, spare_fright=6),
    last_life_allowance=Allowance(extra_margin=4, late_frames=2, spare_fright=12),
    choosy_share=0.4,
    frames_to_better=0,
    cost_per_rank=1,
    rest_frames=0,
    scratch_states=1,
)


@kernel
def _is_calm(state: State) -> bool:
    """No ghost may be moving at random, and there must be no fruit or blue ghost to chase."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.by_chance or (ghost.blue and ghost.status < RETURNING):
            return False
    return not state.fruit.active


@kernel
def _play_stride(
    state: State, stick: int, frames: int, goal: Goal, weights: Weights
) -> tuple[int, float]:
    return (frames if _plays_on(state, stick, frames, goal) else 0), 0.0


@kernel
def _plays_on(state: State, stick: int, frames: int, goal: Goal) -> bool:
    """Hold the stick for so many frames of play, and tell whether the path is still of use.

    It is not if she comes too near a ghost, neglects a fruit, or eats the last ordinary pill.
    """
    frames_left = frames
    while frames_left > 0:
        if state.phase == PLAYING:
            frames_left -= step_many(state, stick, frames_left)
        else:
            step_many(state, stick, LONGEST)  # The pause for an eaten ghost is not play.
        if state.phase > GHOST_EATEN or crowding(state, goal.margin) > 0:
            return False
        if state.phase == GHOST_EATEN and state.ghosts[state.victim].status != ROAMING:
            # The eyes of a ghost that is eaten in the pen's door stray through the real machine's
            # walls, where the model cannot follow them.
            return False
    fruit = state.fruit
    fruit_has_come = fruit.served != goal.root["fruit"]["served"]
    if fruit_has_come and (fruit.popup > 0 or fruit.age > _LONGEST_FRUIT_WAIT):
        return False  # Its route was only a guess, so a path cannot count on eating it either.
    return state.pills_left > power_pills_left(state)


@routine
def can_be_late(state: State, stick: int, frames: int, scratch: RecordArray[State]) -> bool:
    """Whether Ms. Pac-Man stays clear of the ghosts if a stall delays her turning back.

    Herding often has her run at a ghost and turn back just in time. Unlike a turn at a junction,
    that key cannot be pressed early, and each frame of delay loses her two.
    """
    if stick != opposite(state.pac.dir) or danger(state) == 0:
        return True
    scratch[0] = state
    trial, onwards = scratch[0], state.pac.dir
    for frame in range(2 * frames + _GETAWAY_FRAMES):
        play_frame(trial, onwards if frame < frames else stick)
        if trial.phase > GHOST_EATEN or crowding(trial, _GETAWAY_MARGIN) > 0:
            return False
    return True


@kernel
def _tiles_to_ghost(state: State, tile: int, ghost: GhostState) -> int:
    if ghost.status == ROAMING:
        return distance(state.maze, tile, ghost.tile)
    return distance(state.maze, tile, _DOOR_TILE) + _TILES_TO_LEAVE_PEN


@kernel
def _herding_cost(state: State, weights: Weights) -> float:
    """Her distance to a power pill, and the ghosts' to her. The farthest counts extra."""
    cost = _COST_PER_TILE_TO_PILL * tiles_to_power_pill(state)
    farthest = 0
    for who in range(4):
        tiles = _tiles_to_ghost(state, state.pac.tile, state.ghosts[who])
        cost += tiles * (_COST_PER_TILE_FROM_SUE if who == SUE else _COST_PER_TILE_FROM_GHOST)
        farthest = max(farthest, tiles)
    return float(cost + farthest)


@kernel
def _chasing_cost(state: State, weights: Weights) -> float:
    """The ghosts left, the time gone, and a tour that always goes to the nearest ghost.

    It is `HOPELESS` if a ghost has recovered, or is too far off to be met in time.
    """
    ghosts_left = ALL_GHOSTS - state.chain
    tile, tour_tiles = state.pac.tile, 0
    visited = 0  # A bit mask of the ghosts.
    for _ in range(ghosts_left):
        nearest, tiles_to_nearest = _NOBODY, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if ghost.blue and ghost.status < RETURNING and not is_in_mask(visited, who):
                tiles_from_her = _tiles_to_ghost(state, state.pac.tile, ghost)
                if (tiles_from_her - 1) * _HEAD_ON_TICKS_PER_TILE > state.fright:
                    return HOPELESS
                tiles = _tiles_to_ghost(state, tile, ghost)
                if tiles < tiles_to_nearest:
                    nearest, tiles_to_nearest = who, tiles
        if nearest == _NOBODY:
            return HOPELESS
        tour_tiles += tiles_to_nearest
        visited |= 1 << nearest
        ghost = state.ghosts[nearest]
        tile = ghost.tile if ghost.status == ROAMING else _DOOR_TILE

    cost = _COST_PER_TILE_OF_TOUR * tour_tiles + _COST_PER_GHOST_LEFT * ghosts_left
    return float(cost + (_LONGEST_FRIGHT_TICKS - state.fright) // _FRIGHT_TICKS_PER_COST)


@kernel
def _promise(state: State, weights: Weights) -> float:
    return 0.0


@kernel
def _fingerprint(state: State, layer: int) -> int:
    digest = (layer * TILES + state.pac.tile) * 4 + state.pac.dir
    digest = digest * 64 + state.fright // _FRIGHT_RESOLUTION
    for who in range(4):
        ghost = state.ghosts[who]
        digest = digest * _HASH_PRIME + (ghost.tile * 4 + ghost.turn) * 8 + ghost.status
    return digest


implement(
    STATE,
    {
        interface.power_pills_left: power_pills_left,
        interface.crowding: crowding,
        interface.is_calm: _is_calm,
        interface.play_stride: _play_stride,
        interface.can_be_late: can_be_late,
        interface.herding_cost: _herding_cost,
        interface.chasing_cost: _chasing_cost,
        interface.promise: _promise,
        interface.herd_fingerprint: _fingerprint,
    },
)
