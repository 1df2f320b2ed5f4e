"""What passes for chance. The cartridge has no generator: it mixes the frame counter with places.

Its own coordinates are 8 more across and 6 less down than the screen's, which matters here only.
"""

from mspacbot.model.codes import BLINKY, SUE
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record

from .pills import pills_eaten
from .state import State, signed

BANANA = 6


@kernel
def _place(actor: Record) -> tuple[int, int]:
    return signed(actor.x) + 8, signed(actor.y) - 6


@kernel
def first_corner(state: State) -> int:
    """Blinky's, as a life or level begins."""
    return state.clock >> 4 & 3


@kernel
def corner_from_pen(state: State) -> int:
    x, y = _place(state.pac)
    return ((x + y + state.clock) ^ pills_eaten(state) ^ 1) & 3


@kernel
def corner_to_scatter_to(state: State, who: int) -> int:
    (x, y), (her_x, her_y) = _place(state.ghosts[who]), _place(state.pac)
    return (((x ^ y) + her_x + (who == BLINKY)) ^ her_y) & 3


@kernel
def corner_to_flee_to(state: State, who: int) -> int:
    x, y = _place(state.ghosts[who])
    return ((x + y) ^ state.clock) >> 4 & 3


@kernel
def turns_to_wander(state: State) -> int:
    return state.clock >> 3 & 7


@kernel
def laps_to_wait(state: State) -> int:
    return ((pills_eaten(state) + state.clock) ^ _place(state.pac)[0] ^ 2) & 3


@kernel
def time_to_chase(state: State) -> int:
    x, y = _place(state.pac)
    return ((y + state.clock + 1) ^ x ^ pills_eaten(state)) & 7


@kernel
def fruit_way_in(state: State) -> int:
    x, y = _place(state.pac)
    return ((y + (state.clock >> 2)) ^ x ^ state.maze) & 3


@kernel
def fruit_way_out(state: State) -> int:
    x, y = _place(state.pac)
    return ((x + y + 1) ^ _place(state.ghosts[SUE])[0] ^ _place(state.ghosts[BLINKY])[1]) & 3


@kernel
def fruit_after(kind: int, clock: int) -> int:
    """From level 8 on: a level's fruit, by the last level's and the clock as it is set up."""
    return min(kind ^ (clock >> 4 & 7), BANANA)
