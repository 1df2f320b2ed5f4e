"""The search tree and its statistics (Pepels et al., sections IV-A and IV-H).

The root is Ms. Pac-Man's tile, and every other node is a junction. A tree is an array of `Node`
with the root first and every child after its parent. The number of nodes in use, its size, is kept
beside it. Each node counts the simulations that passed through it, and sums three rewards for them:
one for each tactic. It keeps all of this twice, with and without the earlier searches.
"""

from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from mspacbot.model.arcade.state import State
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Array, Float, Int32, Struct, dtype_of
from mspacbot.planner.common.arcade.directions import contains
from mspacbot.planner.common.arcade.tiles import exits

from .junctions import END, LINK, NO_LINK, TILES_TO_END
from .params import MctsParams

TACTICS = 3
GHOST, PILL, SURVIVAL = range(TACTICS)
"""The tactics, which are what a search can aim for. They also index `Rewards`."""

SCOPES = 2
ALL, NEW = range(SCOPES)
"""The scope of a statistic. `ALL` includes earlier searches, decayed. `NEW` is this one alone."""

CAPACITY = 1024
"""Nodes in a tree. A full tree stops growing, and simulations go on from its leaves."""

ROOT = 0
NO_NODE = -1
_NO_VALUE = -1.0  # This is below every reward.


class Rewards(NamedTuple):
    """How one simulation went, by each tactic's measure. Each is from 0 to 1."""

    ghost: float
    pill: float
    survival: float


class Node(Struct):
    """A junction, as reached by one path from the root."""

    children: Annotated[list[Int32], 4]  # For each direction, a node's index or `NO_NODE`.
    parent: Int32
    link: Int32  # The link that leads here from the parent.
    tile: Int32
    tiles: Int32  # The length of the path from the root, in tiles.
    depth: Int32  # The same length in edges.
    origin: Int32  # This node's index in the last search's tree, or `NO_NODE`.
    visits: Annotated[np.ndarray, Array(Float, SCOPES)]  # The paper's n.
    sums: Annotated[np.ndarray, Array(Float, SCOPES, TACTICS)]  # S of equation 1.
    # These are the part of `visits` and `sums` from simulations that were cut short on the link,
    # by a death for example, and so never arrived here.
    cut_visits: Annotated[np.ndarray, Array(Float, SCOPES)]
    cut_sums: Annotated[np.ndarray, Array(Float, SCOPES, TACTICS)]
    best: Annotated[np.ndarray, Array(Float, SCOPES, TACTICS)]  # M of equation 2.


Tree: TypeAlias = np.ndarray
"""`CAPACITY` of `Node`."""


def new_tree() -> Tree:
    """Make room for the largest tree, so that a search never allocates."""
    return np.zeros(CAPACITY, dtype_of(Node))


@kernel
def _reset(node: Node, parent: int, link: int, tile: int) -> None:
    """Make `node` an unvisited leaf with these fields."""
    node.parent, node.link, node.tile, node.origin = parent, link, tile, NO_NODE
    node.tiles = node.depth = 0
    for direction in range(4):
        node.children[direction] = NO_NODE
    for scope in range(SCOPES):
        node.visits[scope] = node.cut_visits[scope] = 0.0
        for tactic in range(TACTICS):
            node.sums[scope, tactic] = node.cut_sums[scope, tactic] = node.best[scope, tactic] = 0.0


@kernel
def is_leaf(node: Node) -> bool:
    """Whether a node has no child in any direction."""
    for direction in range(4):
        if node.children[direction] != NO_NODE:
            return False
    return True


@kernel
def may_expand(params: MctsParams, node: Node) -> bool:
    """Whether a node is near enough to the root to have children (section IV-A)."""
    if params.variable_depth:
        return node.tiles <= params.path_limit
    return node.depth < params.edge_limit


@kernel
def has_room_to_expand(size: int) -> bool:
    """Whether a tree of this size can take a child for each of the four directions."""
    return size + 4 <= CAPACITY


@routine
def expand(tree: Tree, size: int, index: int, maze: int, directions: int) -> int:
    """Give a node its children.

    Args:
        tree: The tree, which must have room for them.
        size: The number of its nodes that are in use.
        index: The node.
        maze: `State.maze`.
        directions: The set of exits from the node's tile that each get a child.

    Returns:
        The tree's new size.
    """
    node: Node = tree[index]
    for direction in range(4):
        if contains(directions, direction):
            child: Node = tree[size]
            link = LINK[maze, node.tile, direction]
            _reset(child, index, link, END[maze, link])
            child.tiles = node.tiles + TILES_TO_END[maze, node.tile, direction]
            child.depth = node.depth + 1
            node.children[direction] = size
            size += 1
    return size


@routine
def start_tree(tree: Tree, state: State) -> int:
    """Start afresh with Ms. Pac-Man's tile and a child for each exit. Returns the tree's size."""
    _reset(tree[ROOT], NO_NODE, NO_LINK, state.pac.tile)
    return expand(tree, 1, ROOT, state.maze, exits(state))


@routine
def update_best(tree: Tree, index: int, maximum_backup: bool) -> None:
    """Equation 2, M: a leaf is worth its mean reward, and any other node its best child.

    Simulations that were cut short before the node keep their share of its worth, since no child
    can avoid what happened to them. Without `maximum_backup`, every node is worth its mean.
    """
    node: Node = tree[index]
    for scope in range(SCOPES):
        visits = node.visits[scope]
        for tactic in range(TACTICS):
            best_child = _NO_VALUE
            for direction in range(4):
                child = node.children[direction]
                if maximum_backup and child != NO_NODE and tree[child].visits[scope] > 0:
                    best_child = max(best_child, tree[child].best[scope, tactic])
            total = node.sums[scope, tactic]
            if best_child >= 0:
                arrivals = visits - node.cut_visits[scope]
                total = node.cut_sums[scope, tactic] + arrivals * best_child
            node.best[scope, tactic] = total / visits if visits > 0 else 0.0


@routine
def back_up(
    tree: Tree, index: int, rewards: Rewards, cut_short: bool, maximum_backup: bool
) -> None:
    """Count a simulation in a node and in all of its ancestors (section IV-H).

    Args:
        tree: The tree.
        index: The last node that the simulation set out for.
        rewards: What the simulation brought.
        cut_short: Whether something stopped it on the link before that node.
        maximum_backup: See `update_best`.
    """
    while index != NO_NODE:
        node: Node = tree[index]
        for scope in range(SCOPES):
            node.visits[scope] += 1
            if cut_short:
                node.cut_visits[scope] += 1
            for tactic in range(TACTICS):
                node.sums[scope, tactic] += rewards[tactic]
                if cut_short:
                    node.cut_sums[scope, tactic] += rewards[tactic]
        update_best(tree, index, maximum_backup)
        index = node.parent
        cut_short = False  # The simulation did reach every ancestor.
