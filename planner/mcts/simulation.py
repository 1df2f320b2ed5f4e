"""Simulating (section IV-E) and scoring the outcome (section IV-G).

Length and time are counted in tiles that she crosses; one is 4 of the paper's units.
"""

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.chance import random_byte
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_KIND, tile_of
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.state import STATE
from mspacbot.model.codes import DYING
from mspacbot.model.foderaro.stepping import uniform_way
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record
from mspacbot.planner.common.arcade.tiles import (
    CROSSING_FRAMES,
    FIRST_WAY,
    exits,
    in_play,
    nearest_ghost,
    way_towards,
    ways_on,
)

from .ghost_strategy import steer_ghosts
from .junctions import IS_JUNCTION, LINK, PILL_TOTAL
from .pac_strategy import is_cleared, is_trapped, junction_move, meets_ghost

NOTHING, POWER_PILL, GHOST = range(3)

TRIAL = record(
    ("state", STATE),
    ("tiles", "i4"),  # crossed since the root
    ("pills", "i4"),  # eaten since the root
    ("edges", "f8"),  # R_edge, summed over the edges cleared
    ("ghosts", "f8"),  # R_ghost
    ("energised", "?"),  # she has eaten a power pill
    ("wasted", "?"),  # she ate it while a ghost was still edible
    ("to_front", "u1"),  # the target vector, bit g: ghost g makes for her front, not her rear
    ("ghost_tiles", "i2", (4,)),  # the tile for which each ghost last chose a turn
)


@routine
def begin(trial: Record, seed: int) -> None:
    """Make `trial.state` one of the possible futures, with nothing yet won."""
    arcade.reseed(trial.state, seed)
    trial.tiles = trial.pills = 0
    trial.edges = trial.ghosts = 0.0
    trial.energised = trial.wasted = False
    trial.to_front = random_byte(trial.state)
    for who in range(4):
        ghost = trial.state.ghosts[who]
        trial.ghost_tiles[who] = tile_of(ghost.col, ghost.row)


@kernel
def edge_reward(settings: Record, pills: int) -> float:
    """R_edge, for clearing an edge of that many pills."""
    return pills**settings.edge_power


@kernel
def ghost_reward(settings: Record, ticks_left: int, ticks_in_all: int) -> float:
    """One eaten ghost's part of R_ghost. As a long-term goal, the sooner the more."""
    return ticks_left / ticks_in_all / 4 if settings.long_term else 1 / 4


@kernel
def pill_reward(settings: Record, trial: Record) -> float:
    """R_pill. As a long-term goal, it favours whole edges and power pills that pay."""
    total = PILL_COUNT[trial.state.maze]
    if not settings.long_term:
        return trial.pills / total
    reward = min(max(trial.pills, trial.edges) / total, 1.0)
    if not trial.energised:
        return reward
    paid = trial.ghosts > settings.ghost_threshold and not trial.wasted
    return min(reward + trial.ghosts, 1.0) if paid else 0.0


@kernel
def survival_reward(trial: Record) -> float:
    """R_survival."""
    state = trial.state
    return 0.0 if state.phase == DYING or (in_play(state) and is_trapped(state)) else 1.0


@kernel
def goes_on(settings: Record, trial: Record) -> bool:
    """None of the stopping conditions holds. The time limit is T_path + T_simulation."""
    in_time = trial.tiles < settings.path_limit + settings.simulation_limit
    return in_time and in_play(trial.state) and not trial.wasted


@routine
def advance(settings: Record, trial: Record, way: int) -> int:
    """Cross one tile and note what she gains. Returns `POWER_PILL`, `GHOST` or `NOTHING`."""
    state = trial.state
    tile, pills, fright, event = state.pac.tile, state.pills_left, state.fright, NOTHING
    fright_ticks = FRIGHT_TICKS[state.rules]
    left = CROSSING_FRAMES
    while left:
        chain = state.chain
        left -= arcade.step_many(state, way, left if settings.exact_ghosts else 1)
        if state.chain > chain:
            trial.ghosts += ghost_reward(settings, state.fright, fright_ticks)
            event = GHOST
        if not settings.exact_ghosts:
            steer_ghosts(settings, trial, state)
        if state.pac.tile != tile or not in_play(state):
            break
    trial.tiles += 1
    if state.pills_left == pills:
        return event
    trial.pills += 1
    link = LINK[state.maze, tile, way]
    if not IS_JUNCTION[state.maze, state.pac.tile] and is_cleared(state, link):
        trial.edges += edge_reward(settings, PILL_TOTAL[state.maze, link])
    if PILL_KIND[state.maze, state.pac.tile] > 0 or fright_ticks < settings.shortest_fright:
        return event
    trial.energised, trial.wasted = True, fright > 0
    return POWER_PILL


@kernel
def travel(settings: Record, trial: Record, way: int) -> bool:
    """Go along an edge as the tree says. False if anything stops her short of its end."""
    state = trial.state
    while advance(settings, trial, way) == NOTHING and goes_on(settings, trial):
        if IS_JUNCTION[state.maze, state.pac.tile]:
            return True
        way = FIRST_WAY[ways_on(state)]
    return False


@kernel
def play_out(settings: Record, trial: Record) -> None:
    """Play on by the simulation strategy until a stopping condition holds."""
    state = trial.state
    wary, may_turn, chase = True, True, trial.energised
    while goes_on(settings, trial):
        maze, tile = state.maze, state.pac.tile
        way = FIRST_WAY[ways_on(state)]
        if not settings.strategy:
            way = uniform_way(state, ways_on(state))
        elif IS_JUNCTION[maze, tile]:
            way, safe = junction_move(state)
            wary, may_turn = not safe, True
        elif chase and state.fright:
            way = way_towards(maze, tile, exits(state), nearest_ghost(state, tile, True)[0], 1)
        elif wary and may_turn and meets_ghost(state, way):
            way, may_turn = FIRST_WAY[exits(state) ^ 1 << way], False
        chase = advance(settings, trial, way) == POWER_PILL
