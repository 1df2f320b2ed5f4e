"""The Atari's rules for advice. `rules.py` says what each function and method means.

A place is a point of the cartridge's grid, as `model/atari/grid.py` numbers them.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari import distances, fruit
from mspacbot.model.atari.ghosts import SPEEDS
from mspacbot.model.atari.grid import EXITS
from mspacbot.model.atari.pac import PILL_SCORE, POWER_PILL_SCORE
from mspacbot.model.atari.pills import POWER_PILLS, power_pills_left
from mspacbot.model.atari.state import CHASING, RETURNING, STATE, GhostState, State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import GHOST_EATEN
from mspacbot.model.events import GHOST_POINTS
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement

from . import rules
from .rules import NO_PLACE, RECOVERY_FRAMES, Board, Stock

_FRAMES_PER_MOVE = 2
_FRAMES_PER_FRIGHT_UNIT = 8
_FRUITS_PER_LEVEL = 2


def _board(maze: int) -> Board:
    is_open = EXITS[maze][:, None] >> np.arange(4) & 1
    return Board(
        points=np.stack([distances.POINT_X, distances.POINT_Y], axis=1).astype(np.int64),
        neighbours=np.where(is_open, distances.NEIGHBOUR, NO_PLACE),
        frames=distances.DISTANCE[maze].astype(np.int64) * _FRAMES_PER_MOVE,
    )


def _has_pill(state: State) -> NDArray[np.bool_]:
    """[pill]: whether it is left."""
    return np.unpackbits(state["pills"].view(np.uint8), bitorder="little").view(np.bool_)


class AtariRules:
    boards = tuple(_board(maze) for maze in range(len(EXITS)))

    def pill_places(self, state: State) -> NDArray[np.integer]:
        return distances.PILL_POINT[state["maze"]].take(np.flatnonzero(_has_pill(state)))

    def power_pill_places(self, state: State) -> NDArray[np.integer]:
        return distances.PILL_POINT[state["maze"]].take(POWER_PILLS[_has_pill(state)[POWER_PILLS]])

    def stock(self, state: State) -> Stock:
        pills, power_pills = int(state["pills_left"]), len(self.power_pill_places(state))
        fruits = _FRUITS_PER_LEVEL - int(state["fruit"]["served"]) + int(state["fruit"]["active"])
        return Stock(
            pill_points=(pills - power_pills) * PILL_SCORE + power_pills * POWER_PILL_SCORE,
            power_pills=power_pills,
            # A variant counts the ghosts that it leaves out as eaten.
            ghost_points=GHOST_POINTS[np.count_nonzero(state["ghosts"]["absent"]) :],
            fruits=fruits,
            fruit_value=int(fruit.VALUES[state["fruit"]["kind"]]),
        )

    def catcher(self, state: State) -> int:
        pac, ghosts = state["pac"], state["ghosts"]
        gaps = sum(abs(ghosts[axis].astype(int) - int(pac[axis])) for axis in "xy")
        can_catch = (ghosts["status"] < RETURNING) & ~ghosts["blue"] & ~ghosts["absent"]
        return int(np.where(can_catch, gaps, np.inf).argmin())

    def ghost_speeds(self, state: State, who: int) -> tuple[float, float]:
        return SPEEDS[who]


@kernel
def _advance(state: State, stick: int, frames: int) -> None:
    for _ in range(frames):
        if state.phase <= GHOST_EATEN:
            step(state, stick)


@kernel
def _place_of(state: State, actor: Positioned) -> int:
    return distances.point_of(state.maze, actor)


@kernel
def _is_dangerous(state: State, ghost: GhostState) -> bool:
    recovers_soon = state.fright * _FRAMES_PER_FRIGHT_UNIT <= RECOVERY_FRAMES
    return ghost.status <= CHASING and not ghost.absent and (not ghost.blue or recovers_soon)


@kernel
def _is_prey(state: State, ghost: GhostState) -> bool:
    return ghost.status <= CHASING and ghost.blue and not ghost.absent


@kernel
def _reseed(state: State, seed: int) -> None:
    """Do nothing, as the cartridge leaves nothing to chance."""


implement(
    STATE,
    {
        rules.advance: _advance,
        rules.place_of: _place_of,
        rules.is_dangerous: _is_dangerous,
        rules.is_prey: _is_prey,
        rules.power_pills_left: power_pills_left,
        rules.reseed: _reseed,
    },
)
