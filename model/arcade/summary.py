"""The visible part of a state as plain tuples: reading a record's fields from Python is slow."""

from typing import Any

from mspacbot.model.codes import LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL
from mspacbot.model.jit import kernel, routine

from .state import RETURNING, ROAMING, GhostState, State


@kernel
def looks(ghost: GhostState) -> int:
    return LOOKS_EYES if ghost.status >= RETURNING else LOOKS_BLUE if ghost.blue else LOOKS_NORMAL


@kernel
def _ghost(state: State, who: int) -> tuple[int, int, int, int, int, bool, bool]:
    ghost = state.ghosts[who]
    white = state.white and looks(ghost) == LOOKS_BLUE
    in_pen = ghost.status != ROAMING and ghost.status != RETURNING
    return ghost.x, ghost.y, looks(ghost), ghost.dir, ghost.turn, white, in_pen


@routine
def summarise(state: State) -> tuple[Any, Any, Any, Any]:
    pac, fruit = state.pac, state.fruit
    return (
        (state.phase, state.maze, state.level, state.score, state.lives),
        (pac.x, pac.y, pac.dir),
        (_ghost(state, 0), _ghost(state, 1), _ghost(state, 2), _ghost(state, 3)),
        (fruit.active, fruit.kind, fruit.x, fruit.y),
    )
