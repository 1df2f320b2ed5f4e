"""Reusing the last search's tree (section IV-C)."""

from mspacbot.model.arcade.grid import gap
from mspacbot.model.arcade.state import State
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record

from .junctions import IS_JUNCTION, WAY_BACK
from .nodes import ALL, CAPACITY, NO_NODE, Tree, expand, may_expand, revalue

MEMORY = record(
    ("size", "i4"),  # of the last search's tree; 0 before the first
    ("tactic", "i4"),  # that its move was chosen by
    ("x", "i4"),  # the rest is the state that it started from
    ("y", "i4"),
    ("level", "i4"),
    ("chain", "i4"),
    ("fright", "i4"),
    ("wave_timer", "i4"),
    ("reversing", "?"),
)


@routine
def carries_over(memory: Record, state: State) -> bool:
    """The rule base: whether the last tree still describes the game."""
    reversing = state.ghosts[0].reverse and state.ghosts[1].reverse
    same = (
        memory.size > 0
        and gap(state.pac, memory) <= 16
        and (state.level, state.chain) == (memory.level, memory.chain)
        and state.wave_timer >= memory.wave_timer
        and state.fright <= memory.fright
        and reversing <= memory.reversing
    )
    memory.x, memory.y, memory.level = state.pac.x, state.pac.y, state.level
    memory.chain, memory.fright, memory.wave_timer = state.chain, state.fright, state.wave_timer
    memory.reversing = reversing
    return same


@kernel
def _add_decayed(node: Record, old: Record, gamma: float) -> None:
    """Equations 5 and 6."""
    node.visits[ALL] += gamma * old.visits[ALL]
    for tactic in range(3):
        node.sums[ALL, tactic] += gamma * old.sums[ALL, tactic]


@kernel
def _inherit(node: Record, old: Record, gamma: float) -> None:
    _add_decayed(node, old, gamma)
    node.cuts[ALL] = gamma * old.cuts[ALL]
    for tactic in range(3):
        node.cut_sums[ALL, tactic] = gamma * old.cut_sums[ALL, tactic]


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
def graft(settings: Record, tree: Tree, size: int, old: Tree, maze: int) -> int:
    """Hang the last search's subtrees, decayed, on a tree just planted. Returns its size.

    What now lies beyond the tree's depth is left behind, as no simulation would correct it.
    """
    first_ply, index = size, 1
    for child in range(1, first_ply):
        tree[child].origin = _find_origin(old, maze, tree[0].tile, tree[child])
    while index < size:
        node = tree[index]
        if node.origin != NO_NODE:
            source, ways = old[node.origin], 0
            for way in range(4):
                ways |= (source.children[way] != NO_NODE) << way
            if node.origin == 0:  # the old root: the sum of its moves, but the one back to her
                ways &= ~(1 << WAY_BACK[maze, node.link])
                for way in range(4):
                    if ways >> way & 1:
                        _add_decayed(node, old[source.children[way]], settings.decay)
            else:
                _inherit(node, source, settings.decay)
            if size + 4 <= CAPACITY and may_expand(settings, node):
                size = expand(tree, size, index, maze, ways)
            for way in range(4):
                if node.children[way] != NO_NODE:
                    tree[node.children[way]].origin = source.children[way]
        index += 1
    for child in range(1, first_ply):
        _add_decayed(tree[0], tree[child], 1.0)
    for index in range(size - 1, -1, -1):
        revalue(tree, index, settings.maximum_backup)
    return size
