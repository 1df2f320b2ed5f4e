"""The arcade's rules for advice. `rules.py` says what each function and method means.

A place is a corridor's tile, by its number in `grid.NODE`.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade import fruit, grid
from mspacbot.model.arcade.levels import FRIGHT_TICKS, PATTERNS, TICKS_PER_FRAME
from mspacbot.model.arcade.mazes import COLUMNS
from mspacbot.model.arcade.pac import PILL_SCORE, POWER_PILL_SCORE
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import ELROY_2, NORMAL, ROAMING, STATE, GhostState, State
from mspacbot.model.arcade.stepping import reseed, step_many
from mspacbot.model.codes import BLINKY, GHOST_EATEN
from mspacbot.model.events import GHOST_POINTS
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement
from mspacbot.model.records import signed

from . import rules
from .rules import NO_PLACE, RECOVERY_FRAMES, Board, Stock

_FRAMES_PER_TILE = 7  # She takes from 6.4 to 8, by the level.
_HIDDEN_COLUMNS = (grid.WIDTH - COLUMNS) // 2  # The tunnels run so far off each side of the screen.


def _board(maze: int) -> Board:
    tiles = np.flatnonzero(grid.OPEN[maze])
    rows, columns = np.divmod(tiles, grid.WIDTH)
    corners = np.stack([columns - _HIDDEN_COLUMNS, rows], axis=1) * grid.TILE_PIXELS
    next_tiles = grid.NEIGHBOUR[tiles, :4]
    neighbours = np.where(grid.OPEN[maze, next_tiles], grid.NODE[maze, next_tiles], NO_PLACE)
    return Board(
        points=corners + np.array([grid.CENTRE_X, grid.CENTRE_Y]),
        neighbours=np.ascontiguousarray(neighbours, np.int64),
        frames=grid.DISTANCE[maze, : len(tiles), : len(tiles)].astype(np.int64) * _FRAMES_PER_TILE,
    )


def _pill_tiles(state: State) -> NDArray[np.int16]:
    bits = np.flatnonzero(np.unpackbits(state["pills"].view(np.uint8), bitorder="little"))
    return grid.PILL_TILE[state["maze"], bits]


class ArcadeRules:
    boards = tuple(_board(maze) for maze in range(len(grid.OPEN)))

    def pill_places(self, state: State) -> NDArray[np.integer]:
        return grid.NODE[state["maze"], _pill_tiles(state)]

    def power_pill_places(self, state: State) -> NDArray[np.integer]:
        tiles = _pill_tiles(state)
        return grid.NODE[state["maze"], tiles[grid.PILL_KIND[state["maze"], tiles] < 0]]

    def stock(self, state: State) -> Stock:
        pills, power_pills = int(state["pills_left"]), len(self.power_pill_places(state))
        eaten, level = int(grid.PILL_COUNT[state["maze"]]) - pills, int(state["level"])
        to_come = sum(eaten < due for due in (fruit.FIRST_AT, fruit.SECOND_AT))
        is_fixed = level <= fruit.LAST_FIXED_KIND_LEVEL
        value = fruit.VALUES[level - 1] if is_fixed else round(fruit.MEAN_VALUE, -1)
        return Stock(
            pill_points=(pills - power_pills) * PILL_SCORE + power_pills * POWER_PILL_SCORE,
            power_pills=power_pills,
            ghost_points=GHOST_POINTS if FRIGHT_TICKS[state["rules"]] > TICKS_PER_FRAME else (),
            fruits=to_come + int(state["fruit"]["active"]),
            fruit_value=int(value),
        )

    def catcher(self, state: State) -> int:
        return int(state["victim"])

    def ghost_speeds(self, state: State, who: int) -> tuple[float, float]:
        pattern = ELROY_2 if who == BLINKY and state["elroy"] else NORMAL
        speed = float(PATTERNS[state["rules"], pattern].mean()) * TICKS_PER_FRAME
        return speed, speed


@kernel
def _advance(state: State, stick: int, frames: int) -> None:
    played = 0
    while played < frames and state.phase <= GHOST_EATEN:
        played += step_many(state, stick, frames - played)


@kernel
def _place_of(state: State, actor: Positioned) -> int:
    # Only a misread actor can be in a wall. Any place will then do, but it must be one.
    tile = grid.tile_at(actor.x, actor.y) % grid.TILES
    return signed(grid.NODE[state.maze, tile]) if grid.OPEN[state.maze, tile] else 0


@kernel
def _is_dangerous(state: State, ghost: GhostState) -> bool:
    recovers_soon = state.fright <= RECOVERY_FRAMES * TICKS_PER_FRAME
    return ghost.status == ROAMING and (not ghost.blue or recovers_soon)


@kernel
def _is_prey(state: State, ghost: GhostState) -> bool:
    return ghost.status == ROAMING and ghost.blue


implement(
    STATE,
    {
        rules.advance: _advance,
        rules.place_of: _place_of,
        rules.is_dangerous: _is_dangerous,
        rules.is_prey: _is_prey,
        rules.power_pills_left: power_pills_left,
        rules.reseed: reseed,
    },
)
