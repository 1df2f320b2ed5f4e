"""How Ms. Pac-Man moves in a play-out (Pepels et al., section IV-F).

At a junction she prefers safe moves: those along an edge on which no ghost is coming, to a junction
that she reaches first. Among them she goes for a blue ghost, or else for pills. Distances are in
tiles, and `direction` is a move from her tile.
"""

from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import FAR, distance, tile_of
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import GhostState, State
from mspacbot.model.foderaro.stepping import random_direction
from mspacbot.model.jit import kernel, routine
from mspacbot.planner.common.arcade.directions import NO_DIRECTIONS, contains, only, opposite
from mspacbot.planner.common.arcade.tiles import (
    NO_TILE,
    TOWARDS,
    direction_for,
    exits,
    nearest_ghost,
)

from .junctions import END, LINK, PILL_BITS, PILL_WORDS, TILES_TO_END

TICKS_PER_TILE = 14
"""About how long she takes for a tile while energised. `State.fright` counts 120 ticks a second."""


@kernel
def ghost_distance(maze: int, ghost: GhostState, junction: int) -> int:
    """The distance from the tile ahead of a ghost to a junction, given that it cannot turn back."""
    tile = tile_of(ghost.col, ghost.row)
    if tile == junction:
        return 0
    next_junction = END[maze, LINK[maze, tile, ghost.turn]]
    return TILES_TO_END[maze, tile, ghost.turn] + distance(maze, next_junction, junction)


@kernel
def meets_ghost(state: State, direction: int) -> bool:
    """Whether a move leads along an edge on which a dangerous ghost is coming the other way."""
    maze, tile = state.maze, state.pac.tile
    for who in range(4):
        ghost = state.ghosts[who]
        # A ghost that comes at her would be on her link if it turned round.
        ghost_tile, turned = tile_of(ghost.col, ghost.row), opposite(ghost.dir)
        if LINK[maze, ghost_tile, turned] == LINK[maze, tile, direction] and is_dangerous(ghost):
            is_ahead = TILES_TO_END[maze, ghost_tile, turned] <= TILES_TO_END[maze, tile, direction]
            if is_ahead:
                return True
    return False


@kernel
def is_safe(state: State, direction: int) -> bool:
    """Whether no ghost comes at Ms. Pac-Man along the edge, and none is at its end before her."""
    maze, tile = state.maze, state.pac.tile
    junction = END[maze, LINK[maze, tile, direction]]
    her_distance = TILES_TO_END[maze, tile, direction]
    for who in range(4):
        ghost = state.ghosts[who]
        if is_dangerous(ghost) and ghost_distance(maze, ghost, junction) < her_distance:
            return False
    return not meets_ghost(state, direction)


@kernel
def is_cleared(state: State, link: int) -> bool:
    """Whether no pill is left between a link's junctions."""
    for word in range(PILL_WORDS):
        if state.pills[word] & PILL_BITS[state.maze, link, word]:
            return False
    return True


@routine
def is_trapped(state: State) -> bool:
    """Whether a ghost is coming at Ms. Pac-Man through every exit."""
    for direction in range(4):
        if contains(exits(state), direction) and not meets_ghost(state, direction):
            return False
    return True


@routine
def prey_in_range(state: State) -> int:
    """The nearest blue ghost's tile, if Ms. Pac-Man can get there in time. Else `NO_TILE`."""
    if not state.fright:
        return NO_TILE
    tile, steps = nearest_ghost(state, state.pac.tile, blue=True)
    return tile if steps < FAR and steps * TICKS_PER_TILE < state.fright else NO_TILE


@routine
def junction_move(state: State) -> tuple[int, bool]:
    """Rules 1 to 4: a safe move to a blue ghost, to pills or to anywhere, or else any move.

    Returns:
        The direction, and whether it is safe.
    """
    maze, tile = state.maze, state.pac.tile
    safe = safe_with_pills = NO_DIRECTIONS
    for direction in range(4):
        if contains(exits(state), direction) and is_safe(state, direction):
            safe |= only(direction)
            link = LINK[maze, tile, direction]
            if has_pill(state, END[maze, link]) or not is_cleared(state, link):
                safe_with_pills |= only(direction)
    if not safe:
        return random_direction(state, exits(state)), False
    prey = prey_in_range(state)
    if prey != NO_TILE:
        return direction_for(maze, tile, safe, TOWARDS, prey), True
    return random_direction(state, safe_with_pills if safe_with_pills else safe), True
