"""MG-MOCART's Rapid Tree, which saves searching on later journeys (Naveed's thesis, section 4.2).

The tree holds the cells that the agent has travelled, joined by the steps that it took. When both
the agent and a new goal are on it, the agent follows its edges greedily and runs no rollouts.
Removing a blocked cell splits the tree, so it may have several roots.
"""

from typing import TypeAlias

import numpy as np

from mspacbot.model.jit import routine
from mspacbot.model.records import Float32, Int32, Struct, dtype_of
from mspacbot.planner.mocart.grid import NO_ACTIONS, NOWHERE, Grid, neighbour, only
from mspacbot.planner.mocart.mcrt import NO_ACTION, Memory, Settings, select_action


class Node(Struct):
    """A cell's place in the tree."""

    parent: Int32  # A root is its own parent. It is `NOWHERE` for a cell that is not in the tree.
    reward: Float32  # The value of the action that led here from the parent.


Tree: TypeAlias = np.ndarray
"""Shape (cells,), of `Node`."""


def make_tree(grid: Grid) -> Tree:
    """Make an empty tree, with room for a node on each cell."""
    tree = np.zeros(len(grid.cells), dtype_of(Node))
    tree["parent"] = NOWHERE
    return tree


@routine
def extend(grid: Grid, tree: Tree, cell: int, action: int, reward: float) -> None:
    """Figure 4.2, line 8: add a step, unless its end is in the tree or `cell` has a better child.

    Args:
        grid: The world as the agent knows it.
        tree: The tree.
        cell: Where the step starts. It becomes a root if it is not in the tree.
        action: The step.
        reward: The action's value.
    """
    if tree[cell].parent == NOWHERE:
        tree[cell].parent = cell
    for other in range(grid.action_count):
        child = neighbour(grid, cell, other)
        if child != NOWHERE and tree[child].parent == cell and tree[child].reward > reward:
            return
    end: Node = tree[neighbour(grid, cell, action)]
    if end.parent == NOWHERE:
        end.parent, end.reward = cell, reward


@routine
def follow(grid: Grid, tree: Tree, memory: Memory, settings: Settings, cell: int, goal: int) -> int:
    """Figure 4.2, lines 13 to 19: take the tree's edge that ends nearest the goal.

    Args:
        grid: The world as the agent knows it.
        tree: The tree. If the chosen edge ends in an obstacle, that cell is removed from it.
        memory: Tells how often each action has been executed.
        settings: Gives the execution limit, at which an edge is passed over.
        cell: Where the agent is.
        goal: The cell that it wants to reach.

    Returns:
        The action, or `NO_ACTION` if the tree is of no use and a search is needed.
    """
    if tree[cell].parent == NOWHERE or _root(tree, cell) != _root(tree, goal):
        return NO_ACTION
    edges = NO_ACTIONS
    for action in range(grid.action_count):
        beside = neighbour(grid, cell, action)
        if beside != NOWHERE and memory[cell, action].executed < settings.execution_limit:
            if tree[beside].parent == cell or tree[cell].parent == beside:
                edges |= only(action)
    action = select_action(grid, cell, edges, goal)
    if action != NO_ACTION and grid.cells[neighbour(grid, cell, action)].blocked:
        _remove(grid, tree, neighbour(grid, cell, action))
        return NO_ACTION
    return action


@routine
def _root(tree: Tree, cell: int) -> int:
    """The root above a cell, or `NOWHERE` if the cell is not in the tree."""
    while cell != NOWHERE and tree[cell].parent != cell:
        cell = tree[cell].parent
    return cell


@routine
def _remove(grid: Grid, tree: Tree, cell: int) -> None:
    """Take a cell out of the tree, and make each of its children a root."""
    tree[cell].parent = NOWHERE
    for action in range(grid.action_count):
        child = neighbour(grid, cell, action)
        if child != NOWHERE and tree[child].parent == cell:
            tree[child].parent = child
