"""The mazes as graphs (section IV-A): junctions are nodes and the corridors between them edges.

A link is an edge taken in one direction. Every table is indexed first by `State.maze`.
"""

import numpy as np

from mspacbot.model.arcade.grid import EXITS, NEIGHBOUR, PILL_INDEX, PILL_KIND, TILES
from mspacbot.planner.common.arcade.tiles import FIRST_WAY, WAY_COUNT

LINKS = 256

IS_JUNCTION = WAY_COUNT[EXITS] > 2
"""[maze, tile]."""

LINK = np.zeros((4, TILES, 4), np.uint8)
"""[maze, tile, way]: the link that a move from that tile is on, or 0 for a move into a wall."""

STEPS = np.zeros((4, TILES, 4), np.uint8)
"""[maze, tile, way]: tiles from there to the link's end."""

END = np.zeros((4, LINKS), np.int16)
"""[maze, link]: the junction that it leads to."""

WAY_BACK = np.zeros((4, LINKS), np.uint8)
"""[maze, link]: the way from that junction back along the edge."""

PILL_BITS = np.zeros((4, LINKS, 4), np.uint64)
"""[maze, link, word]: the edge's pills between its junctions, as in `State.pills`."""

PILL_TOTAL = np.zeros((4, LINKS), np.uint8)
"""[maze, link]: how many those are."""


def _trace(maze: int, tile: int, way: int) -> tuple[list[tuple[int, int]], int]:
    """The moves from a junction to the next, each as (tile, way), and that next junction."""
    moves = [(tile, way)]
    while not IS_JUNCTION[maze, tile := int(NEIGHBOUR[tile, way])]:
        way = int(FIRST_WAY[int(EXITS[maze, tile]) & ~(1 << (way ^ 2))])
        moves.append((tile, way))
    return moves, tile


def _fill_tables(maze: int) -> None:
    junctions = np.flatnonzero(IS_JUNCTION[maze]).tolist()
    starts = [(tile, way) for tile in junctions for way in range(4) if EXITS[maze, tile] >> way & 1]
    for link, start in enumerate(starts, 1):
        moves, END[maze, link] = _trace(maze, *start)
        WAY_BACK[maze, link] = moves[-1][1] ^ 2
        for done, (tile, way) in enumerate(moves):
            LINK[maze, tile, way], STEPS[maze, tile, way] = link, len(moves) - done
            if done and PILL_KIND[maze, tile]:
                word, bit = divmod(int(PILL_INDEX[maze, tile]), 64)
                PILL_BITS[maze, link, word] |= np.uint64(1 << bit)
                PILL_TOTAL[maze, link] += 1


for _maze in range(4):
    _fill_tables(_maze)
