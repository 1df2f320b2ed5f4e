"""The Atari's rules for the coach. `rules.py` says what each function and method means.

A place is a point of the cartridge's grid, as `model/atari/grid.py` numbers them.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari import distances
from mspacbot.model.atari.ghosts import SPEEDS
from mspacbot.model.atari.grid import EXITS
from mspacbot.model.atari.state import CHASING, STATE, GhostState, State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import GHOST_EATEN
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement

from . import rules
from .rules import NO_PLACE, RECOVERY_FRAMES, Board

_FRAMES_PER_MOVE = 2
_FRAMES_PER_FRIGHT_UNIT = 8


def _board(maze: int) -> Board:
    is_open = EXITS[maze][:, None] >> np.arange(4) & 1
    return Board(
        points=np.stack([distances.POINT_X, distances.POINT_Y], axis=1).astype(np.int64),
        neighbours=np.where(is_open, distances.NEIGHBOUR, NO_PLACE),
        frames=distances.DISTANCE[maze].astype(np.int64) * _FRAMES_PER_MOVE,
    )


class AtariRules:
    boards = tuple(_board(maze) for maze in range(len(EXITS)))

    def pill_places(self, state: State) -> NDArray[np.integer]:
        pills = np.flatnonzero(np.unpackbits(state["pills"].view(np.uint8), bitorder="little"))
        return distances.PILL_POINT[state["maze"]].take(pills)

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
    return ghost.status <= CHASING and (not ghost.blue or recovers_soon)


implement(
    STATE, {rules.advance: _advance, rules.place_of: _place_of, rules.is_dangerous: _is_dangerous}
)
