"""Ms. Pac-Man's simulation strategy (section IV-F)."""

from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import FAR, distance, tile_of
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import GhostState, State
from mspacbot.model.foderaro.stepping import uniform_way
from mspacbot.model.jit import kernel, routine
from mspacbot.planner.common.arcade.tiles import exits, nearest_ghost, way_towards

from .junctions import END, LINK, PILL_BITS, STEPS

TICKS_PER_TILE = 14  # about what she takes while energised


@kernel
def ghost_steps(maze: int, ghost: GhostState, junction: int) -> int:
    """Tiles from the one ahead of a ghost to a junction, given that it cannot turn back."""
    tile = tile_of(ghost.col, ghost.row)
    if tile == junction:
        return 0
    end = END[maze, LINK[maze, tile, ghost.turn]]
    return STEPS[maze, tile, ghost.turn] + distance(maze, end, junction)


@kernel
def meets_ghost(state: State, way: int) -> bool:
    """Whether a move leads along an edge on which a dangerous ghost is coming the other way."""
    maze, tile = state.maze, state.pac.tile
    for who in range(4):
        ghost = state.ghosts[who]
        ahead, back = tile_of(ghost.col, ghost.row), ghost.dir ^ 2
        same_edge = LINK[maze, ahead, back] == LINK[maze, tile, way]
        if same_edge and is_dangerous(ghost) and STEPS[maze, ahead, back] <= STEPS[maze, tile, way]:
            return True
    return False


@kernel
def is_safe(state: State, way: int) -> bool:
    """No ghost comes at her along the edge, and she is first to its far end."""
    maze, tile = state.maze, state.pac.tile
    end, steps = END[maze, LINK[maze, tile, way]], STEPS[maze, tile, way]
    for who in range(4):
        ghost = state.ghosts[who]
        if is_dangerous(ghost) and ghost_steps(maze, ghost, end) < steps:
            return False
    return not meets_ghost(state, way)


@kernel
def is_cleared(state: State, link: int) -> bool:
    for word in range(4):
        if state.pills[word] & PILL_BITS[state.maze, link, word]:
            return False
    return True


@routine
def is_trapped(state: State) -> bool:
    """A ghost blocks every way out."""
    for way in range(4):
        if exits(state) >> way & 1 and not meets_ghost(state, way):
            return False
    return True


@routine
def prey_in_range(state: State) -> int:
    """The tile of the nearest edible ghost, if she can get there while it is blue; else 0."""
    if not state.fright:
        return 0
    tile, steps = nearest_ghost(state, state.pac.tile, True)
    return tile if steps < FAR and steps * TICKS_PER_TILE < state.fright else 0


@routine
def junction_move(state: State) -> tuple[int, bool]:
    """Rules 1 to 4: a safe move to a blue ghost, to pills or to anywhere, else any move.

    Also returns whether it is safe.
    """
    maze, tile = state.maze, state.pac.tile
    safe = fed = 0
    for way in range(4):
        if exits(state) >> way & 1 and is_safe(state, way):
            link = LINK[maze, tile, way]
            safe |= 1 << way
            fed |= (has_pill(state, END[maze, link]) or not is_cleared(state, link)) << way
    if not safe:
        return uniform_way(state, exits(state)), False
    prey = prey_in_range(state)
    if prey:
        return way_towards(maze, tile, safe, prey, 1), True
    return uniform_way(state, fed if fed else safe), True
