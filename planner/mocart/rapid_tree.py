"""MG-MOCART's Rapid Tree: the cells already travelled, for use on later journeys (section 4.2)."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.planner.mocart.grid import NOWHERE, Grid
from mspacbot.planner.mocart.mcrt import NO_ACTION, Memory, Settings, select_action

NODE = np.dtype(
    [
        ("parent", np.int32),  # a root is its own parent; NOWHERE for a cell not in the tree
        ("reward", np.float32),  # of the edge from the parent
    ]
)
Tree = NDArray[np.void]
"""Shape (cells,), of type `NODE`. Removing a cell splits it, so it may have several roots."""


def make_tree(grid: Grid) -> Tree:
    tree = np.zeros(len(grid.cells), NODE)
    tree["parent"] = NOWHERE
    return tree


@routine
def extend(grid: Grid, tree: Tree, cell: int, action: int, reward: float) -> None:
    """Figure 4.2, line 8: add the edge unless its end is known or `cell` has a better child."""
    if tree[cell].parent == NOWHERE:
        tree[cell].parent = cell
    there = grid.cells[cell].next[action]
    valid = tree[there].parent == NOWHERE
    for way in range(grid.ways):
        child = grid.cells[cell].next[way]
        if child != NOWHERE and tree[child].parent == cell and tree[child].reward > reward:
            valid = False
    if valid:
        tree[there].parent, tree[there].reward = cell, reward


@routine
def follow(grid: Grid, tree: Tree, memory: Memory, rules: Settings, cell: int, goal: int) -> int:
    """Figure 4.2, lines 13 to 19: the local planner's action, or NO_ACTION to go back to MCRT."""
    if tree[cell].parent == NOWHERE or _root(tree, cell) != _root(tree, goal):
        return NO_ACTION
    edges = 0
    for way in range(grid.ways):
        there = grid.cells[cell].next[way]
        if there != NOWHERE and memory[cell, way].executed < rules.execution_limit:
            edges |= (tree[there].parent == cell or tree[cell].parent == there) << way
    action = select_action(grid, cell, edges, goal)
    if action != NO_ACTION and grid.cells[grid.cells[cell].next[action]].blocked:
        _remove(grid, tree, grid.cells[cell].next[action])
        return NO_ACTION
    return action


@routine
def _root(tree: Tree, cell: int) -> int:
    while cell != NOWHERE and tree[cell].parent != cell:
        cell = tree[cell].parent
    return cell


@routine
def _remove(grid: Grid, tree: Tree, cell: int) -> None:
    tree[cell].parent = NOWHERE
    for way in range(grid.ways):
        child = grid.cells[cell].next[way]
        if child != NOWHERE and tree[child].parent == cell:
            tree[child].parent = child
