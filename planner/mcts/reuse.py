"""Reusing the last search's tree (Pepels et al., section IV-C).

A few rules say whether the old tree still describes the game. If it does, each move from the new
root is matched to the old node for the same link. The subtree below is copied, with its statistics
multiplied by the decay. Copying also renews the path lengths, which are measured from the root.
"""

from mspacbot.model.arcade.grid import gap_to
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import BLINKY, PINKY
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int32, Struct
from mspacbot.planner.common.arcade.directions import NO_DIRECTIONS, contains, only, without

from .junctions import DIRECTION_BACK, IS_JUNCTION
from .nodes import (
    ALL,
    NO_NODE,
    ROOT,
    TACTICS,
    Node,
    Tree,
    expand,
    has_room_to_expand,
    may_expand,
    update_best,
)
from .params import MctsParams

_FARTHEST_MOVE = 16
"""Pixels, or two tiles. Searches are about a tile apart, so if Ms. Pac-Man has moved farther than
this, the old tree is of another place. It was chosen by judgement."""


class LastSearch(Struct):
    """What is remembered of the last search, besides its tree."""

    tree_size: Int32  # This is 0 before the first search.
    tactic: Int32  # The tactic by which its move was chosen.
    # The rest describes the state that it started from.
    pac_x: Int32
    pac_y: Int32
    level: Int32
    chain: Int32  # Ghosts eaten on the present power pill.
    fright: Int32  # Ticks of fright left.
    wave_timer: Int32  # Frames of the present life.
    reversing: Bool  # The ghosts had been told to turn back.


@routine
def carries_over(last: LastSearch, state: State) -> bool:
    """The paper's rule base: whether the last tree still describes the game.

    It also notes `state` in `last`, for the next search.
    """
    # All ghosts are told to turn back at once, so two of them stand for the rest.
    reversing = state.ghosts[BLINKY].reverse and state.ghosts[PINKY].reverse
    began_reversing = reversing and not last.reversing
    moved_far = gap_to(state.pac, last.pac_x, last.pac_y) > _FARTHEST_MOVE
    began_life = state.level != last.level or state.wave_timer < last.wave_timer
    ate_ghost_or_power_pill = state.chain != last.chain or state.fright > last.fright

    last.pac_x, last.pac_y, last.level = state.pac.x, state.pac.y, state.level
    last.chain, last.fright, last.wave_timer = state.chain, state.fright, state.wave_timer
    last.reversing = reversing
    has_changed = moved_far or began_life or ate_ghost_or_power_pill or began_reversing
    return last.tree_size > 0 and not has_changed


@kernel
def _add_decayed(node: Node, old: Node, gamma: float) -> None:
    """Equations 5 and 6: add another node's visits and sums, multiplied by `gamma`."""
    node.visits[ALL] += gamma * old.visits[ALL]
    for tactic in range(TACTICS):
        node.sums[ALL, tactic] += gamma * old.sums[ALL, tactic]


@kernel
def _copy_decayed(node: Node, old: Node, gamma: float) -> None:
    """Give a new node all the statistics of an old one, multiplied by `gamma`."""
    _add_decayed(node, old, gamma)
    node.cut_visits[ALL] = gamma * old.cut_visits[ALL]
    for tactic in range(TACTICS):
        node.cut_sums[ALL, tactic] = gamma * old.cut_sums[ALL, tactic]


@kernel
def _child_on_link(tree: Tree, index: int, link: int) -> int:
    """A node's child that is reached by a link, or `NO_NODE`."""
    for direction in range(4):
        child = tree[index].children[direction]
        if child != NO_NODE and tree[child].link == link:
            return child
    return NO_NODE


@routine
def _find_origin(old_tree: Tree, maze: int, root_tile: int, node: Node) -> int:
    """Find the old node that stands for a child of the new root.

    Args:
        old_tree: The last search's tree.
        maze: `State.maze`.
        root_tile: The tile of the new root.
        node: The child.

    Returns:
        An index into `old_tree`, or `NO_NODE`.
    """
    old_root: Node = old_tree[ROOT]
    # The old root may have had a move along the same link.
    origin = _child_on_link(old_tree, ROOT, node.link)
    # Or Ms. Pac-Man has arrived at a child of the old root, and the move goes on from there.
    for direction in range(4):
        child = old_root.children[direction]
        if origin == NO_NODE and child != NO_NODE and old_tree[child].tile == root_tile:
            origin = _child_on_link(old_tree, child, node.link)
    # Or she has just left a junction, which was the old root, and the move leads back to it.
    if origin == NO_NODE and old_root.tile == node.tile and IS_JUNCTION[maze, node.tile]:
        return ROOT
    return origin


@routine
def graft(params: MctsParams, tree: Tree, size: int, old_tree: Tree, maze: int) -> int:
    """Copy the last search's subtrees, decayed, into a tree that has just been started.

    What now lies beyond the tree's depth is left behind, as no simulation would correct it.

    Args:
        params: The decay, the limit on depth and the kind of backup.
        tree: The new tree, which holds only the root and its children.
        size: The number of those nodes.
        old_tree: The last search's tree.
        maze: `State.maze`.

    Returns:
        The new tree's size.
    """
    root_children = range(1, size)
    for child in root_children:
        tree[child].origin = _find_origin(old_tree, maze, tree[ROOT].tile, tree[child])

    index = 1
    while index < size:  # The tree grows as this loop goes through it.
        node: Node = tree[index]
        if node.origin != NO_NODE:
            old: Node = old_tree[node.origin]
            directions = NO_DIRECTIONS
            for direction in range(4):
                if old.children[direction] != NO_NODE:
                    directions |= only(direction)
            if node.origin == ROOT:
                # Only a root may turn back. So the old root loses the move that leads back to
                # Ms. Pac-Man, and becomes the sum of its other moves.
                directions = without(directions, DIRECTION_BACK[maze, node.link])
                for direction in range(4):
                    if contains(directions, direction):
                        _add_decayed(node, old_tree[old.children[direction]], params.decay)
            else:
                _copy_decayed(node, old, params.decay)
            if has_room_to_expand(size) and may_expand(params, node):
                size = expand(tree, size, index, maze, directions)
            for direction in range(4):
                if node.children[direction] != NO_NODE:
                    tree[node.children[direction]].origin = old.children[direction]
        index += 1

    for child in root_children:
        _add_decayed(tree[ROOT], tree[child], 1.0)  # The children have already been decayed.
    for index in range(size - 1, -1, -1):  # This takes children before their parents.
        update_best(tree, index, params.maximum_backup)
    return size
