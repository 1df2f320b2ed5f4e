"""The ghosts' simulation strategy (section IV-F): a team that tries for a pincer move."""

from mspacbot.model.arcade.chance import random_byte
from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import distance, tile_of
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.foderaro.stepping import admissible, uniform_way
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record
from mspacbot.planner.common.arcade.tiles import FIRST_WAY, exits, way_towards

from .junctions import END, IS_JUNCTION, LINK, STEPS
from .pac_strategy import meets_ghost

EPSILON = 0.2
RANDOM_EPSILON = 0.05  # of the plain strategy that Table II puts in its place
VICINITY = 2  # tiles: 6 of the paper's units, rounded up


@kernel
def _happens(state: State, probability: float) -> bool:
    return random_byte(state) < 256 * probability


@kernel
def _front_and_rear(state: State) -> tuple[int, int]:
    """Her ways out that lead on and back."""
    ways, facing = exits(state), state.pac.dir
    rear = facing ^ 2 if ways >> (facing ^ 2) & 1 else FIRST_WAY[ways & ~(1 << facing)]
    return (facing if ways >> facing & 1 else FIRST_WAY[ways & ~(1 << rear)]), rear


@kernel
def _is_taken(state: State, who: int, link: int) -> bool:
    """Another ghost is on that edge, going the same way."""
    for other in range(4):
        ghost = state.ghosts[other]
        if other != who and is_dangerous(ghost) and LINK[state.maze, ghost.tile, ghost.dir] == link:
            return True
    return False


@routine
def hunting_move(state: State, who: int, tile: int, ways: int, to_front: bool) -> int:
    """Case 1, rules 1 to 5, for a ghost that comes to the junction `tile`."""
    maze, pac = state.maze, state.pac.tile
    front, rear = _front_and_rear(state)
    ahead, behind = END[maze, LINK[maze, pac, front]], END[maze, LINK[maze, pac, rear]]
    onto_her_edge = way_towards(maze, tile, ways, pac, 1)
    traps = (tile == ahead and meets_ghost(state, rear)) or (
        tile == behind and meets_ghost(state, front)
    )
    if traps or distance(maze, tile, pac) <= VICINITY:
        return onto_her_edge
    if to_front and 0 < distance(maze, tile, ahead) < STEPS[maze, pac, front]:
        return way_towards(maze, tile, ways, ahead, 1)
    if tile in (ahead, behind) and not _is_taken(state, who, LINK[maze, tile, onto_her_edge]):
        return onto_her_edge
    return way_towards(maze, tile, ways, ahead if to_front else behind, 1)


@routine
def team_move(state: State, who: int, tile: int, ways: int, to_front: bool) -> int:
    """Epsilon-greedy over cases 1 and 2, overruled by case 3, which spreads the ghosts out."""
    if _happens(state, EPSILON):
        way = uniform_way(state, ways)
    elif state.ghosts[who].blue:
        way = way_towards(state.maze, tile, ways, state.pac.tile, -1)
    else:
        way = hunting_move(state, who, tile, ways, to_front)
    if _is_taken(state, who, LINK[state.maze, tile, way]):
        return uniform_way(state, ways & ~(1 << way))
    return way


@routine
def steer_ghosts(settings: Record, trial: Record, state: State) -> None:
    """Overrule the arcade's choice of each ghost that has just made one."""
    for who in range(4):
        ghost = state.ghosts[who]
        tile = tile_of(ghost.col, ghost.row)
        if tile == trial.ghost_tiles[who]:
            continue
        trial.ghost_tiles[who] = tile
        if ghost.status != ROAMING or not IS_JUNCTION[state.maze, tile]:
            continue
        ways = admissible(state.maze, tile, ghost.dir)
        if settings.strategy:
            ghost.turn = team_move(state, who, tile, ways, trial.to_front >> who & 1 != 0)
        elif _happens(state, RANDOM_EPSILON):
            ghost.turn = uniform_way(state, ways)
        else:
            ghost.turn = way_towards(state.maze, tile, ways, state.pac.tile, 1)
