"""The search tree and its statistics (sections IV-A and IV-H).

A tree is an array of `NODE` with the root at 0 and every child after its parent.
"""

import numpy as np

from mspacbot.model.arcade.state import State
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record
from mspacbot.planner.common.arcade.tiles import exits

from .junctions import END, LINK, STEPS

GHOST, PILL, SURVIVAL = range(3)
"""The tactics, which also index the rewards."""

ALL, NEW = range(2)
"""Which simulations a statistic counts: earlier searches' too, decayed, or this search's alone."""

CAPACITY = 1024
NO_NODE = -1

NODE = record(
    ("children", "i4", (4,)),  # [way]: a node or `NO_NODE`
    ("parent", "i4"),
    ("link", "i4"),  # the edge from the parent
    ("tile", "i4"),  # its junction; for the root, wherever she is
    ("tiles", "i4"),  # l: the length of the path from the root
    ("depth", "i4"),  # the same, in edges
    ("origin", "i4"),  # its place in the last search's tree, or `NO_NODE`
    ("visits", "f8", (2,)),  # [ALL or NEW]: n
    ("sums", "f8", (2, 3)),  # [ALL or NEW, tactic]: S of equation 1
    ("cuts", "f8", (2,)),  # the visits that were cut short on the edge from the parent
    ("cut_sums", "f8", (2, 3)),  # and their part of `sums`
    ("best", "f8", (2, 3)),  # [ALL or NEW, tactic]: M of equation 2
)

Tree = np.ndarray


@kernel
def _clear(node: Record, parent: int, link: int, tile: int) -> None:
    node.parent, node.link, node.tile, node.origin = parent, link, tile, NO_NODE
    node.tiles = node.depth = 0
    for way in range(4):
        node.children[way] = NO_NODE
    for age in range(2):
        node.visits[age] = node.cuts[age] = 0.0
        for tactic in range(3):
            node.sums[age, tactic] = node.cut_sums[age, tactic] = node.best[age, tactic] = 0.0


@kernel
def is_leaf(node: Record) -> bool:
    return max(node.children[0], node.children[1], node.children[2], node.children[3]) == NO_NODE


@kernel
def may_expand(settings: Record, node: Record) -> bool:
    """Section IV-A: its path is within T_path, or else within a fixed number of edges."""
    if settings.variable_depth:
        return node.tiles <= settings.path_limit
    return node.depth < settings.edge_limit


@routine
def expand(tree: Tree, size: int, index: int, maze: int, ways: int) -> int:
    """Give a node a child for each of `ways`. Returns the tree's new size."""
    node = tree[index]
    for way in range(4):
        if ways >> way & 1:
            child, link = tree[size], LINK[maze, node.tile, way]
            _clear(child, index, link, END[maze, link])
            child.tiles, child.depth = node.tiles + STEPS[maze, node.tile, way], node.depth + 1
            node.children[way] = size
            size += 1
    return size


@routine
def plant(tree: Tree, state: State) -> int:
    """A new tree: her tile and every move from it. Returns its size."""
    _clear(tree[0], NO_NODE, 0, state.pac.tile)
    return expand(tree, 1, 0, state.maze, exits(state))


@routine
def revalue(tree: Tree, index: int, maximum: bool) -> None:
    """Equation 2: a leaf is worth its mean, and any other node its best child.

    Simulations that never reached the node, for a death on the way for one, keep their share.
    Without `maximum`, every node is worth its mean.
    """
    node = tree[index]
    for age in range(2):
        visits = node.visits[age]
        for tactic in range(3):
            best = -1.0
            for way in range(4):
                child = node.children[way]
                if maximum and child != NO_NODE and tree[child].visits[age] > 0:
                    best = max(best, tree[child].best[age, tactic])
            total = node.sums[age, tactic]
            if best >= 0:
                total = node.cut_sums[age, tactic] + (visits - node.cuts[age]) * best
            node.best[age, tactic] = total / visits if visits > 0 else 0.0


@routine
def back_up(
    tree: Tree, index: int, rewards: tuple[float, float, float], cut: bool, maximum: bool
) -> None:
    """Section IV-H: count a simulation that ended at a node, or was `cut` short of it."""
    while index != NO_NODE:
        node = tree[index]
        for age in range(2):
            node.visits[age] += 1
            node.cuts[age] += cut
            for tactic in range(3):
                node.sums[age, tactic] += rewards[tactic]
                node.cut_sums[age, tactic] += cut * rewards[tactic]
        revalue(tree, index, maximum)
        index, cut = node.parent, False
