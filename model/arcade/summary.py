"""The visible part of an arcade state, read out in one compiled call.

`Game.observe` runs on every frame of the cabinet, and reading a record's fields one by one from
Python is slow. So `summarise` returns them all as plain tuples, which `observe` unpacks by name.
"""

from typing import TypeAlias

from mspacbot.model.codes import LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL
from mspacbot.model.jit import kernel, routine

from .state import RETURNING, ROAMING, GhostState, State

_Game: TypeAlias = tuple[int, int, int, int, int]
_Pac: TypeAlias = tuple[int, int, int]
_Ghost: TypeAlias = tuple[int, int, int, int, int, bool, bool]
_Fruit: TypeAlias = tuple[bool, int, int, int]


@kernel
def looks(ghost: GhostState) -> int:
    """How a ghost is drawn: `LOOKS_NORMAL`, `LOOKS_BLUE` or `LOOKS_EYES`."""
    if ghost.status >= RETURNING:
        return LOOKS_EYES
    return LOOKS_BLUE if ghost.blue else LOOKS_NORMAL


@kernel
def _ghost(state: State, who: int) -> _Ghost:
    ghost = state.ghosts[who]
    flashing = state.white and looks(ghost) == LOOKS_BLUE
    in_pen = ghost.status != ROAMING and ghost.status != RETURNING
    return ghost.x, ghost.y, looks(ghost), ghost.dir, ghost.turn, flashing, in_pen


@routine
def summarise(state: State) -> tuple[_Game, _Pac, tuple[_Ghost, ...], _Fruit]:
    """Return what the screen shows of the game, Ms. Pac-Man, the four ghosts and the fruit."""
    pac, fruit = state.pac, state.fruit
    return (
        (state.phase, state.maze, state.level, state.score, state.lives),
        (pac.x, pac.y, pac.dir),
        (_ghost(state, 0), _ghost(state, 1), _ghost(state, 2), _ghost(state, 3)),
        (fruit.active, fruit.kind, fruit.x, fruit.y),
    )
