"""The search for a proof. It is a beam that is long and wide, and so is run a layer at a time.

A layer has two kinds of node, each with its own share of the width: those that still herd the
ghosts, and those that have eaten a power pill and chase them. Points play no part.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.grid import TILES
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import ROAMING, STATE, State
from mspacbot.model.arcade.stepping import step_many
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record
from mspacbot.planner.search.beam import LINK

from ..moves import useful_sticks
from ..risks import crowding
from .proof import bears_slips, is_proof
from .ranking import HOPELESS, chasing_rank, herding_rank

_BRANCHES = 4
_FRUIT_WAIT = 240  # frames for which a line may leave a fruit out
_HERDERS_A_PLACE, _CHASERS_A_PLACE = 3, 12  # nodes of a layer with the same tile and facing
_CHASERS_SHARE = 5  # they get at most one part in so many of the width
_TRIALS = 6  # lines of a layer that are put to the proof, as each takes time
_MARKS = 16381  # a prime

NODE = record(("state", STATE), ("parent", "i2"), ("next", "i2"), ("stick", "i4"))
GOAL = record(
    ("root", STATE),
    ("layer", "i8"),  # layers done
    ("count", "i8"),  # nodes kept in the last of them
    ("width", "i8"),
    ("stride", "i8"),
    ("margin", "i8"),  # pixels to keep from the ghosts while herding
    ("late", "i8"),  # as for `is_proof`
    ("spare", "i8"),
    ("slips", "?"),  # a proof must bear them
)


class Tree(NamedTuple):
    """Working memory, allocated once."""

    nodes: Any  # [2, children] NODE: the children of the last layer and of this one, by parity
    kept: NDArray[np.int64]  # [width]: the children that make up the layer
    links: Any  # [layers, width] LINK
    by_rank: NDArray[np.int16]  # [2, HOPELESS]: a child of that kind and rank; `next` has the rest
    at_place: NDArray[np.uint8]  # [2, tiles * 4]: nodes of each kind kept there
    marks: NDArray[np.int64]  # a hash table of the nodes kept
    line: NDArray[np.uint8]  # the proof, once found
    scratch: Any  # [2] STATE


def new_tree(width: int, layers: int, stride: int) -> Tree:
    return Tree(
        nodes=np.zeros((2, width * _BRANCHES), NODE),
        kept=np.zeros(width, np.int64),
        links=np.zeros((layers, width), LINK),
        by_rank=np.zeros((2, HOPELESS), np.int16),
        at_place=np.zeros((2, TILES * 4), np.uint8),
        marks=np.zeros(_MARKS, np.int64),
        line=np.zeros(layers * stride, np.uint8),
        scratch=np.zeros(2, STATE),
    )


def plant(tree: Tree, goal: Record) -> None:
    """Start a search from `goal.root`."""
    tree.nodes["state"][0, 0] = goal["root"]
    tree.kept[0], goal["layer"], goal["count"] = 0, 0, 1
    tree.marks[:] = 0


@kernel
def _hold(state: State, stick: int, goal: Record) -> bool:
    """Play a stride. False if she comes too near a ghost, or spoils a fruit or the level."""
    frames = goal.stride
    while frames:
        if state.phase == PLAYING:
            frames -= step_many(state, stick, frames)
        else:
            step_many(state, stick, LONGEST)
        if state.phase > GHOST_EATEN or crowding(state, goal.margin):
            return False
        if state.phase == GHOST_EATEN and state.ghosts[state.victim].status != ROAMING:
            return False  # eaten in the pen's door, its eyes stray through the machine's walls
    fruit = state.fruit
    if fruit.served != goal.root.fruit.served and (fruit.popup or fruit.age > _FRUIT_WAIT):
        return False
    return state.pills_left > power_pills_left(state)


@kernel
def _mark(state: State, layer: int) -> int:
    """Equal for states of a layer that are too alike to be worth searching twice."""
    mark = ((layer * TILES + state.pac.tile) * 4 + state.pac.dir) * 64 + (state.fright >> 4)
    for who in range(4):
        ghost = state.ghosts[who]
        mark = mark * 1000003 + (ghost.tile * 4 + ghost.turn) * 8 + ghost.status
    return mark


@kernel
def _trace_back(tree: Tree, goal: Record, slot: int, stick: int) -> int:
    """Write out the line to a child of the last layer, and return its length."""
    for layer in range(goal.layer, -1, -1):
        for frame in range(layer * goal.stride, (layer + 1) * goal.stride):
            tree.line[frame] = stick
        if layer:
            link = tree.links[layer - 1, slot]
            slot, stick = link.parent, link.stick
    return (goal.layer + 1) * goal.stride


@kernel
def _prove(tree: Tree, goal: Record, slot: int, stick: int) -> int:
    """The length of the line to a child of the last layer if it is a proof, else 0."""
    line = tree.line[: _trace_back(tree, goal, slot, stick)]
    if not is_proof(tree.scratch, goal.root, line, goal.late, goal.spare):
        return 0
    return 0 if goal.slips and not bears_slips(tree.scratch, goal.root, line) else len(line)


@kernel
def _expand(tree: Tree, goal: Record) -> int:
    """File the children of the last layer by rank. Returns the length of a proof, or 0."""
    side, powers, children = goal.layer & 1, power_pills_left(goal.root), 0
    trials = 0
    for slot in range(goal.count):
        parent = tree.nodes[side, tree.kept[slot]]
        sticks = useful_sticks(parent.state)
        for stick in range(4):
            if not sticks >> stick & 1:
                continue
            child = tree.nodes[1 - side, children]
            child.state, child.parent, child.stick = parent.state, slot, stick
            if not _hold(child.state, stick, goal):
                continue
            kind = powers - power_pills_left(child.state)
            if kind == 1 and child.state.chain == 4:
                trials += 1
                length = _prove(tree, goal, slot, stick) if trials <= _TRIALS else 0
                if length:
                    return length
            elif kind <= 1:
                rank = chasing_rank(child.state) if kind else herding_rank(child.state)
                if rank < HOPELESS:
                    child.next, tree.by_rank[kind, rank] = tree.by_rank[kind, rank], children
                    children += 1
    return 0


@kernel
def _select(tree: Tree, goal: Record, kind: int, most: int) -> None:
    """Keep the best children of a kind, but only a few in any one place."""
    per_place = _CHASERS_A_PLACE if kind else _HERDERS_A_PLACE
    for rank in range(HOPELESS):
        index = tree.by_rank[kind, rank]
        while index >= 0 and goal.count < most:
            node = tree.nodes[1 - (goal.layer & 1), index]
            place, mark = (
                node.state.pac.tile * 4 + node.state.pac.dir,
                _mark(node.state, goal.layer),
            )
            if tree.at_place[kind, place] < per_place and tree.marks[mark % _MARKS] != mark:
                tree.at_place[kind, place] += 1
                tree.marks[mark % _MARKS] = mark
                link = tree.links[goal.layer, goal.count]
                link.parent, link.stick = node.parent, node.stick
                tree.kept[goal.count] = index
                goal.count += 1
            index = node.next


@routine
def grow(tree: Tree, goal: Record) -> int:
    """Add a layer. Returns the length of the proof in `tree.line`, or 0 if there is none yet."""
    for kind in range(2):
        for rank in range(HOPELESS):
            tree.by_rank[kind, rank] = -1
        for place in range(TILES * 4):
            tree.at_place[kind, place] = 0
    length = _expand(tree, goal)
    goal.count = 0
    for kind in (1, 0):
        _select(tree, goal, kind, goal.width // _CHASERS_SHARE if kind else goal.width)
    goal.layer += 1
    return length
