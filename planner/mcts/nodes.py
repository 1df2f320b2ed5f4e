"""The search tree: its statistics (section IV-A) and its reuse (section IV-C).

A tree is an array of `NODE` with the root at 0 and every child after its parent.
"""

import numpy as np

from mspacbot.model.arcade.state import State
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record
from mspacbot.planner.common.tiles import exits

from .junctions import END, IS_JUNCTION, LINK, WAY_BACK

GHOST, PILL, SURVIVAL = range(3)
"""The tactics, which also index the rewards."""

CAPACITY = 1024
NO_NODE = -1

NODE = record(
    ("children", "i4", (4,)),  # [way]: a node or `NO_NODE`
    ("parent", "i4"),
    ("link", "i4"),  # the edge from the parent
    ("tile", "i4"),  # its junction; for the root, wherever she is
    ("origin", "i4"),  # its place in the last search's tree, or `NO_NODE`
    ("visits", "f8"),  # n, decayed
    ("sums", "f8", (3,)),  # [tactic]: S of equation 1, decayed
    ("ends", "f8"),  # the visits that went no deeper
    ("end_sums", "f8", (3,)),  # and their part of `sums`
    ("best", "f8", (3,)),  # [tactic]: M of equation 2
)

Tree = np.ndarray


@kernel
def clear(node: Record, parent: int, link: int, tile: int) -> None:
    node.parent, node.link, node.tile, node.origin = parent, link, tile, NO_NODE
    node.visits = node.ends = 0.0
    for way in range(4):
        node.children[way] = NO_NODE
    for tactic in range(3):
        node.sums[tactic] = node.end_sums[tactic] = node.best[tactic] = 0.0


@kernel
def is_leaf(node: Record) -> bool:
    return max(node.children[0], node.children[1], node.children[2], node.children[3]) == NO_NODE


@routine
def expand(tree: Tree, size: int, index: int, maze: int, ways: int) -> int:
    """Give a node a child for each of `ways`. Returns the tree's new size."""
    for way in range(4):
        if ways >> way & 1:
            link = LINK[maze, tree[index].tile, way]
            clear(tree[size], index, link, END[maze, link])
            tree[index].children[way] = size
            size += 1
    return size


@routine
def revalue(tree: Tree, index: int, maximum: bool) -> None:
    """Equation 2: a leaf is worth its mean, and any other node its best child.

    Simulations that ended at the node itself, by a death on the way to it for one, keep their
    share. Without `maximum`, every node is worth its mean.
    """
    node = tree[index]
    for tactic in range(3):
        best = -1.0
        for way in range(4):
            child = node.children[way]
            if maximum and child != NO_NODE and tree[child].visits > 0:
                best = max(best, tree[child].best[tactic])
        total = node.sums[tactic]
        if best >= 0:
            total = node.end_sums[tactic] + (node.visits - node.ends) * best
        node.best[tactic] = total / node.visits if node.visits > 0 else 0.0


@routine
def back_up(tree: Tree, index: int, rewards: tuple[float, float, float], maximum: bool) -> None:
    """Section IV-H: count a simulation that ended at a node, from there up to the root."""
    tree[index].ends += 1
    for tactic in range(3):
        tree[index].end_sums[tactic] += rewards[tactic]
    while index != NO_NODE:
        tree[index].visits += 1
        for tactic in range(3):
            tree[index].sums[tactic] += rewards[tactic]
        revalue(tree, index, maximum)
        index = tree[index].parent


@kernel
def decay_sums(node: Record, old: Record, gamma: float) -> None:
    """Equation 5."""
    for tactic in range(3):
        node.sums[tactic] = gamma * old.sums[tactic]
        node.end_sums[tactic] = gamma * old.end_sums[tactic]


@kernel
def decay_visits(node: Record, old: Record, gamma: float) -> None:
    """Equation 6."""
    node.visits, node.ends = gamma * old.visits, gamma * old.ends


@kernel
def _child_on(tree: Tree, index: int, link: int) -> int:
    for way in range(4):
        child = tree[index].children[way]
        if child != NO_NODE and tree[child].link == link:
            return child
    return NO_NODE


@routine
def _find_origin(old: Tree, maze: int, tile: int, node: Record) -> int:
    """The old node for one of the new root's moves: from the old root, onward, or back to it."""
    origin = _child_on(old, 0, node.link)
    for way in range(4):
        child = old[0].children[way]
        if origin == NO_NODE and child != NO_NODE and old[child].tile == tile:
            origin = _child_on(old, child, node.link)
    if origin == NO_NODE and old[0].tile == node.tile and IS_JUNCTION[maze, node.tile]:
        return 0
    return origin


@routine
def plant(tree: Tree, state: State) -> int:
    """A new tree: her tile and every move from it. Returns its size."""
    clear(tree[0], NO_NODE, 0, state.pac.tile)
    return expand(tree, 1, 0, state.maze, exits(state))


@routine
def graft(tree: Tree, size: int, old: Tree, maze: int, gamma: float, maximum: bool) -> int:
    """Hang the last search's subtrees, decayed, on a tree just planted. Returns its size."""
    first_ply, index = size, 1
    for child in range(1, first_ply):
        tree[child].origin = _find_origin(old, maze, tree[0].tile, tree[child])
    while index < size:
        node = tree[index]
        if node.origin != NO_NODE:
            source = old[node.origin]
            decay_sums(node, source, gamma)
            decay_visits(node, source, gamma)
            ways = 0
            for way in range(4):
                ways |= (source.children[way] != NO_NODE) << way
            if node.origin == 0:  # the old root, less the move that now leads back to her
                ways &= ~(1 << WAY_BACK[maze, node.link])
            if size + 4 <= CAPACITY:
                size = expand(tree, size, index, maze, ways)
            for way in range(4):
                if node.children[way] != NO_NODE:
                    tree[node.children[way]].origin = source.children[way]
        index += 1
    for index in range(size - 1, 0, -1):
        revalue(tree, index, maximum)
    for child in range(1, first_ply):
        tree[0].visits += tree[child].visits
    return size
