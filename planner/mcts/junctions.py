"""The mazes as graphs of junctions and the corridors between them (Pepels et al., section IV-A).

A junction is a tile with three or four exits. An edge is the corridor from one junction to the
next, corners included. A link is an edge taken in one direction, so each edge has two. Links are
numbered from 1 in each maze, and every table here is indexed first by `State.maze`.
"""

from typing import NamedTuple

import numpy as np

from mspacbot.model.arcade.grid import EXITS, NEIGHBOUR, PILL_INDEX, PILL_KIND, TILES
from mspacbot.planner.common.arcade.directions import DIRECTION_COUNT, FIRST_DIRECTION

NO_LINK = 0
PILL_WORDS = 4  # `State.pills` has so many words of 64 bits.
_MAZES = 4
_MOST_LINKS = 256  # A link's number is stored in a byte.

IS_JUNCTION = DIRECTION_COUNT[EXITS] > 2
"""[maze, tile]: whether it is a junction."""

LINK = np.full((_MAZES, TILES, 4), NO_LINK, np.uint8)
"""[maze, tile, direction]: the link that this move is on, or `NO_LINK` for a move into a wall."""

TILES_TO_END = np.zeros((_MAZES, TILES, 4), np.uint8)
"""[maze, tile, direction]: the distance from that tile to the end of the move's link."""

END = np.zeros((_MAZES, _MOST_LINKS), np.int16)
"""[maze, link]: the tile of the junction that it leads to."""

DIRECTION_BACK = np.zeros((_MAZES, _MOST_LINKS), np.uint8)
"""[maze, link]: the direction that leads from that junction back along the edge."""

PILL_BITS = np.zeros((_MAZES, _MOST_LINKS, PILL_WORDS), np.uint64)
"""[maze, link, word]: the pills between the edge's junctions, as bits of `State.pills`."""

PILL_TOTAL = np.zeros((_MAZES, _MOST_LINKS), np.uint8)
"""[maze, link]: how many those pills are."""


class _Move(NamedTuple):
    tile: int
    direction: int

    @property
    def next_tile(self) -> int:
        return int(NEIGHBOUR[self.tile, self.direction])

    @property
    def back(self) -> int:
        """The opposite direction."""
        return self.direction ^ 2


def _moves_along_link(maze: int, first: _Move) -> list[_Move]:
    """The moves that lead from a junction to the next, given the first of them."""
    moves = [first]
    while not IS_JUNCTION[maze, tile := moves[-1].next_tile]:
        onward_exits = int(EXITS[maze, tile]) & ~(1 << moves[-1].back)
        moves.append(_Move(tile, int(FIRST_DIRECTION[onward_exits])))
    return moves


def _fill_tables(maze: int) -> None:
    first_moves = [
        _Move(tile, direction)
        for tile in np.flatnonzero(IS_JUNCTION[maze]).tolist()
        for direction in range(4)
        if EXITS[maze, tile] >> direction & 1
    ]
    for link, first in enumerate(first_moves, start=1):
        moves = _moves_along_link(maze, first)
        END[maze, link] = moves[-1].next_tile
        DIRECTION_BACK[maze, link] = moves[-1].back
        for moves_made, (tile, direction) in enumerate(moves):
            LINK[maze, tile, direction] = link
            TILES_TO_END[maze, tile, direction] = len(moves) - moves_made
        for move in moves[1:]:  # A pill on a junction belongs to no edge.
            if PILL_KIND[maze, move.tile]:
                word, bit = divmod(int(PILL_INDEX[maze, move.tile]), 64)
                PILL_BITS[maze, link, word] |= np.uint64(1 << bit)
                PILL_TOTAL[maze, link] += 1


for _maze in range(_MAZES):
    _fill_tables(_maze)
