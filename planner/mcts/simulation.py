"""Playing one simulation and scoring it (Pepels et al., sections IV-E and IV-G).

A simulation first goes where the tree says, an edge at a time (`travel`), and is then played out by
simple rules (`play_out`). Its length is counted in the tiles that Ms. Pac-Man crosses. A tile is 4
of the paper's units of distance or time.
"""

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_KIND
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING
from mspacbot.model.foderaro.stepping import random_direction
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Float, Int32, Struct
from mspacbot.planner.common.arcade.directions import FIRST_DIRECTION, without
from mspacbot.planner.common.arcade.tiles import (
    CROSSING_FRAMES,
    TOWARDS,
    direction_for,
    exits,
    in_play,
    nearest_ghost,
    onward_exits,
)

from .ghost_strategy import GhostTeam, start_team, steer_ghosts
from .junctions import IS_JUNCTION, LINK, PILL_TOTAL
from .pac_strategy import is_cleared, is_trapped, junction_move, meets_ghost
from .params import MctsParams

NO_EVENT, ATE_POWER_PILL, ATE_GHOST = range(3)
"""What can happen on a tile to make Ms. Pac-Man leave the path that the tree chose."""

_GHOSTS = 4


class Simulation(Struct):
    """One possible future, and what Ms. Pac-Man has gained in it since the root."""

    state: State
    team: GhostTeam
    tiles_crossed: Int32
    pills_eaten: Int32
    edge_reward: Float  # R_edge, summed over the edges that she has cleared.
    ghost_reward: Float  # R_ghost, summed over the ghosts that she has eaten.
    ate_power_pill: Bool
    wasted_power_pill: Bool  # She ate it while the last one was still working.


@routine
def begin(simulation: Simulation, seed: int) -> None:
    """Make `simulation.state` the future that a seed picks, with nothing yet gained."""
    arcade.reseed(simulation.state, seed)
    simulation.tiles_crossed = simulation.pills_eaten = 0
    simulation.edge_reward = simulation.ghost_reward = 0.0
    simulation.ate_power_pill = simulation.wasted_power_pill = False
    start_team(simulation.team, simulation.state)


@kernel
def edge_reward(params: MctsParams, pills: int) -> float:
    """R_edge, for clearing an edge that had so many pills."""
    return pills**params.edge_power


@kernel
def ghost_reward(params: MctsParams, ticks_left: int, ticks_in_all: int) -> float:
    """One eaten ghost's part of R_ghost. As a long-term goal, it shrinks as fright runs out."""
    share = ticks_left / ticks_in_all if params.long_term else 1.0
    return share / _GHOSTS


@kernel
def pill_reward(params: MctsParams, simulation: Simulation) -> float:
    """R_pill. As a long-term goal, it favours whole edges and power pills that pay."""
    pills_in_maze = PILL_COUNT[simulation.state.maze]
    if not params.long_term:
        return simulation.pills_eaten / pills_in_maze
    reward = min(max(simulation.pills_eaten, simulation.edge_reward) / pills_in_maze, 1.0)
    if not simulation.ate_power_pill:
        return reward
    if simulation.ghost_reward > params.ghost_threshold and not simulation.wasted_power_pill:
        return min(reward + simulation.ghost_reward, 1.0)
    return 0.0


@kernel
def survival_reward(simulation: Simulation) -> float:
    """R_survival: 0 if Ms. Pac-Man ends up caught or trapped, and otherwise 1."""
    state = simulation.state
    return 0.0 if state.phase == DYING or (in_play(state) and is_trapped(state)) else 1.0


@kernel
def _goes_on(params: MctsParams, simulation: Simulation) -> bool:
    """Whether none of the stopping conditions holds. The time limit is T_path + T_simulation."""
    has_time = simulation.tiles_crossed < params.path_limit + params.simulation_limit
    return has_time and in_play(simulation.state) and not simulation.wasted_power_pill


@routine
def _cross_tile(params: MctsParams, simulation: Simulation, direction: int) -> int:
    """Move Ms. Pac-Man to the next tile, and note what she gains.

    Returns:
        `ATE_POWER_PILL`, `ATE_GHOST` or `NO_EVENT`.
    """
    state = simulation.state
    tile, pills_before, was_energised = state.pac.tile, state.pills_left, state.fright > 0
    fright_ticks = FRIGHT_TICKS[state.rules]
    event, frames_left = NO_EVENT, CROSSING_FRAMES
    while frames_left:
        chain_before = state.chain
        # The paper's ghosts must be steered after every frame. The arcade's can skip ahead.
        most_frames = frames_left if params.exact_ghosts else 1
        frames_left -= arcade.step_many(state, direction, most_frames)
        if state.chain > chain_before:
            simulation.ghost_reward += ghost_reward(params, state.fright, fright_ticks)
            event = ATE_GHOST
        if not params.exact_ghosts:
            steer_ghosts(params, simulation.team, state)
        if state.pac.tile != tile or not in_play(state):
            break
    simulation.tiles_crossed += 1
    if state.pills_left == pills_before:
        return event

    simulation.pills_eaten += 1
    link = LINK[state.maze, tile, direction]
    if not IS_JUNCTION[state.maze, state.pac.tile] and is_cleared(state, link):
        simulation.edge_reward += edge_reward(params, PILL_TOTAL[state.maze, link])
    is_plain_pill = PILL_KIND[state.maze, state.pac.tile] > 0
    if is_plain_pill or fright_ticks < params.shortest_fright:
        return event
    simulation.ate_power_pill, simulation.wasted_power_pill = True, was_energised
    return ATE_POWER_PILL


@kernel
def travel(params: MctsParams, simulation: Simulation, direction: int) -> bool:
    """Go along the edge that begins in a direction, and tell whether the next junction is reached.

    An event or a stopping condition cuts the move short.
    """
    state = simulation.state
    while _cross_tile(params, simulation, direction) == NO_EVENT and _goes_on(params, simulation):
        if IS_JUNCTION[state.maze, state.pac.tile]:
            return True
        direction = FIRST_DIRECTION[onward_exits(state)]
    return False


@kernel
def play_out(params: MctsParams, simulation: Simulation) -> None:
    """Play on by Ms. Pac-Man's simulation strategy until a stopping condition holds.

    Between junctions she keeps going, with two exceptions. Just after a power pill she turns to
    the nearest blue ghost. On an edge that was not known to be safe, she may turn back once from a
    ghost that is coming at her.
    """
    state = simulation.state
    may_flee, just_energised = True, simulation.ate_power_pill
    while _goes_on(params, simulation):
        maze, tile = state.maze, state.pac.tile
        direction = FIRST_DIRECTION[onward_exits(state)]
        if not params.strategy:
            direction = random_direction(state, onward_exits(state))
        elif IS_JUNCTION[maze, tile]:
            direction, is_safe = junction_move(state)
            may_flee = not is_safe
        elif just_energised and state.fright:
            prey, _ = nearest_ghost(state, tile, blue=True)
            direction = direction_for(maze, tile, exits(state), TOWARDS, prey)
        elif may_flee and meets_ghost(state, direction):
            direction = FIRST_DIRECTION[without(exits(state), direction)]
            may_flee = False
        just_energised = _cross_tile(params, simulation, direction) == ATE_POWER_PILL
