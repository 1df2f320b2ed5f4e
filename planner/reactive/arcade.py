"""`reactive` on the arcade game."""

from dataclasses import dataclass
from typing import Any

from mspacbot.model.arcade.grid import FAR, distance
from mspacbot.model.jit import routine
from mspacbot.model.records import Record
from mspacbot.planner.common.arcade.tile_planner import TilePlanner
from mspacbot.planner.common.arcade.tiles import (
    exits,
    fruit_tile,
    nearest_ghost,
    way_to_pill,
    way_towards,
)
from mspacbot.planner.common.params import Parameters, pack, tunable


@routine
def react(settings: Record, states: Any) -> int:
    """Flee a ghost that is near; else chase a blue one; else the fruit; else eat pills."""
    state = states[0]
    maze, tile, ways = state.maze, state.pac.tile, exits(state)
    threat, steps = nearest_ghost(state, tile, False)
    if steps <= settings.flee_within:
        return way_towards(maze, tile, ways, threat, -1)
    prey, steps = nearest_ghost(state, tile, True)
    if steps <= settings.chase_within:
        return way_towards(maze, tile, ways, prey, 1)
    if state.fruit.active and distance(maze, tile, fruit_tile(state)) <= settings.fruit_within:
        return way_towards(maze, tile, ways, fruit_tile(state), 1)
    return way_to_pill(state, ways)


class Reactive(TilePlanner):
    """Knows where the ghosts are, not where they will be."""

    @dataclass(frozen=True)
    class Params(Parameters):
        """All in tiles along the corridors."""

        flee_within: int = tunable(3, 2, 10, most=FAR - 1)
        chase_within: int = tunable(15, 0, 40, most=FAR - 1)
        fruit_within: int = tunable(15, 0, 40, most=FAR - 1)

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        super().__init__(0, seed)
        self._settings = pack(params or self.Params())

    def _decide(self, states: Any, hunger: int, seed: int, budget: int) -> tuple[int, int]:
        return react(self._settings, states), 0
