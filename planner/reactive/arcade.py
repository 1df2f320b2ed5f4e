"""`reactive` on the arcade game: flee a near ghost, or else chase a blue one, fruit or pills."""

from dataclasses import dataclass

import numpy as np

from mspacbot.model.arcade.grid import FAR, distance
from mspacbot.model.arcade.state import State
from mspacbot.model.jit import routine
from mspacbot.planner.common.arcade.tile_planner import TilePlanner
from mspacbot.planner.common.arcade.tiles import (
    AWAY,
    TOWARDS,
    direction_for,
    direction_to_pill,
    exits,
    fruit_tile,
    nearest_ghost,
)
from mspacbot.planner.common.params import Parameters, pack, tunable


@dataclass(frozen=True)
class ReactiveParams(Parameters):
    """Compiled code gets these as a record with the same fields. The values are ours."""

    flee_within: int = tunable(3, 2, 10, most=FAR - 1)
    """Tiles along the corridors within which Ms. Pac-Man flees a dangerous ghost."""
    chase_within: int = tunable(15, 0, 40, most=FAR - 1)
    """Tiles along the corridors within which she chases a blue ghost."""
    fruit_within: int = tunable(15, 0, 40, most=FAR - 1)
    """Tiles along the corridors within which she goes for the fruit."""


@routine
def react(params: ReactiveParams, states: np.ndarray) -> int:
    """The direction that the first rule to apply gives, for the `State` in `states[0]`."""
    state: State = states[0]
    maze, tile, directions = state.maze, state.pac.tile, exits(state)
    threat, threat_distance = nearest_ghost(state, tile, blue=False)
    if threat_distance <= params.flee_within:
        return direction_for(maze, tile, directions, AWAY, threat)
    prey, prey_distance = nearest_ghost(state, tile, blue=True)
    if prey_distance <= params.chase_within:
        return direction_for(maze, tile, directions, TOWARDS, prey)
    if state.fruit.active and distance(maze, tile, fruit_tile(state)) <= params.fruit_within:
        return direction_for(maze, tile, directions, TOWARDS, fruit_tile(state))
    return direction_to_pill(state, directions)


class Reactive(TilePlanner):
    """Knows where the ghosts are, but not where they will be."""

    Params = ReactiveParams

    def __init__(self, params: ReactiveParams | None = None, seed: int = 0) -> None:
        super().__init__(budget=0, seed=seed)
        self._params = pack(params or self.Params())

    def _decide(
        self, states: np.ndarray, frames_without_pill: int, seed: int, budget: int
    ) -> tuple[int, int]:
        return react(self._params, states), 0
