"""The cartridge's variants with one, two or three ghosts, which the console's Select chooses.

A variant leaves out Blinky, then Pinky too, and then Inky too, so Sue is in every game. But the
cartridge only stops drawing those ghosts, and stops testing whether they touch Ms. Pac-Man. They
still roam the maze unseen. They still take the frame's one choice of a direction, which makes the
others wait, and the others do not scatter until they have begun to chase too. A power pill counts
them as eaten already, so the last ghost of any game is worth 1,600 points.

So a state always has four ghosts, and `GhostState.absent` marks those that are left out.
"""

from typing import Any

from mspacbot.errors import UsageError
from mspacbot.model.jit import kernel

from .state import State

ALL_GHOSTS = 4
"""The ghosts of the usual game."""


def check_ghost_count(count: int) -> None:
    """Raise a `UsageError` unless the cartridge has a game with so many ghosts."""
    if count not in range(1, ALL_GHOSTS + 1):
        raise UsageError(f"there is no game with {count} ghosts: choose from 1 to {ALL_GHOSTS}")


def present_ghosts(count: int) -> range:
    """The numbers of the ghosts that a game with so many has."""
    return range(ALL_GHOSTS - count, ALL_GHOSTS)


def set_ghost_count(states: Any, count: int) -> None:
    """Make a state, or each of an array of them, one of the game with so many ghosts."""
    states["ghosts"]["absent"] = [who not in present_ghosts(count) for who in range(ALL_GHOSTS)]


@kernel
def ghost_count(state: State) -> int:
    """How many ghosts a state's game has."""
    count = 0
    for who in range(ALL_GHOSTS):
        if not state.ghosts[who].absent:
            count += 1
    return count
