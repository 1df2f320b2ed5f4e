"""The cartridge's choices that look random.

The cartridge has no random generator. For each such choice it mixes its frame counter with the
actors' positions and the count of pills, so the model can foretell them all. The formulas have no
meaning beyond that: each was fitted to what the cartridge does.

A corner is an index into `ghosts.CORNERS`, and a path is one of the maze's four in `fruit.py`.
"""

from mspacbot.model.codes import BLINKY, FRUITS, SUE
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel
from mspacbot.model.observation import FruitKind
from mspacbot.model.records import signed

from .pills import pills_eaten
from .state import State

BANANA = FRUITS.index(FruitKind.BANANA)


@kernel
def _in_memory(actor: Positioned) -> tuple[int, int]:
    """An actor's x and y as the cartridge holds them, which differ from the screen's."""
    return signed(actor.x) + 8, signed(actor.y) - 6


@kernel
def first_corner(state: State) -> int:
    """The corner that Blinky heads for as a life or a level begins."""
    return state.clock >> 4 & 3


@kernel
def corner_from_pen(state: State) -> int:
    """The corner that a ghost heads for as it comes out of the pen."""
    x, y = _in_memory(state.pac)
    return ((x + y + state.clock) ^ pills_eaten(state) ^ 1) & 3


@kernel
def corner_to_scatter_to(state: State, who: int) -> int:
    """The corner that a ghost heads for when they all give up the chase."""
    x, y = _in_memory(state.ghosts[who])
    pac_x, pac_y = _in_memory(state.pac)
    extra = 1 if who == BLINKY else 0
    return (((x ^ y) + pac_x + extra) ^ pac_y) & 3


@kernel
def corner_to_flee_to(state: State, who: int) -> int:
    """The corner that a ghost heads for when a power pill frightens it."""
    x, y = _in_memory(state.ghosts[who])
    return ((x + y) ^ state.clock) >> 4 & 3


@kernel
def turns_to_wander(state: State) -> int:
    """`GhostState.count` for a ghost that has reached its corner, from 0 to 7."""
    return state.clock >> 3 & 7


@kernel
def laps_to_wait(state: State) -> int:
    """The laps of the pen that a ghost does after its eyes have come home, from 0 to 3."""
    x, _ = _in_memory(state.pac)
    return ((pills_eaten(state) + state.clock) ^ x ^ 2) & 3


@kernel
def time_to_chase(state: State) -> int:
    """`State.patience` once the last ghost has begun to chase, from 0 to 7."""
    x, y = _in_memory(state.pac)
    return ((y + state.clock + 1) ^ x ^ pills_eaten(state)) & 7


@kernel
def fruit_path_in(state: State) -> int:
    """The path by which a new fruit comes."""
    x, y = _in_memory(state.pac)
    return ((y + (state.clock >> 2)) ^ x ^ state.maze) & 3


@kernel
def fruit_path_out(state: State) -> int:
    """The path by which the fruit will leave, which is chosen as it goes round the pen."""
    x, y = _in_memory(state.pac)
    sue_x, _ = _in_memory(state.ghosts[SUE])
    _, blinky_y = _in_memory(state.ghosts[BLINKY])
    return ((x + y + 1) ^ sue_x ^ blinky_y) & 3


@kernel
def fruit_after(kind: int, clock: int) -> int:
    """A level's fruit from level 8 on, given the last level's and the clock as it is set up."""
    return min(kind ^ (clock >> 4 & 7), BANANA)
