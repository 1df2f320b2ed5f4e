"""The search for a proof: a sequence of moves that eats a power pill and then all four ghosts.

This is a beam search too, but one so wide and deep that it is run a few layers in each frame. A
node is at one of two stages, each with its own cost and its own share of the width:

- A herding node has not yet eaten a power pill. It costs little if Ms. Pac-Man and the ghosts can
  soon be at one.
- A chasing node has eaten one. It costs little if few ghosts are left, close by, with time in hand.

Where a game is played against the clock, its edition also rewards what she eats on the way, and
charges for each frame. The lines are then ranked by how far they beat her usual points per frame.

A layer is sorted by dropping its children into buckets, by their rank: a small whole number that
says how much more they cost than the cheapest. A child that has eaten the fourth ghost is put to
the tests in `proof`, and becomes the best proof if it passes and is worth more than the last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Float, Int16, RecordArray, Struct, UInt8, dtype_of
from mspacbot.planner.search.interface import (
    PLACES,
    Sticks,
    Weights,
    is_in_mask,
    locate,
    useful_sticks,
)

from .interface import (
    ALL_GHOSTS,
    HOPELESS,
    Goal,
    Rules,
    State,
    can_be_late,
    chasing_cost,
    herd_fingerprint,
    herding_cost,
    play_stride,
    power_pills_left,
    promise,
)
from .proof import is_proof, survives_slips

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

STRIDE = 8
"""The frames for which the stick is held between choices, in which she moves about a tile."""
LONGEST_HOLD = 2 * STRIDE
"""Frames. Moves that are held for longer are too coarse to chase with."""

# A node's stage is the number of power pills that have been eaten since the root.
_HERDING, _CHASING = 0, 1
_STAGES = 2
_DIRECTIONS = 4

# How many nodes of a layer may have her in one place, facing one way. Chasing nodes get more, as
# they all start from the few power pills.
_HERDING_NODES_PER_PLACE = 3
_CHASING_NODES_PER_PLACE = 12
# Chasing nodes get at most the width divided by this, so that failed chases leave room to herd.
_CHASING_WIDTH_DIVISOR = 5
# How many paths of a layer are put to the tests of a proof. This bounds the time of a layer.
_MOST_TRIALS_PER_LAYER = 6
# The size of the table of fingerprints, which is a prime.
_HASH_TABLE_SIZE = 16381
# The number of buckets for each stage. The last also takes all the children of a higher rank.
_RANKS = 512
_END_OF_BUCKET = -1


class Link(Struct):
    """The edge that led to a node."""

    parent: Int16  # Its parent's slot in the layer before.
    stick: UInt8
    frames: UInt8  # The frames of play for which that stick was held.


class Node(Struct):
    """A node of the search tree."""

    state: State
    value: Float  # The sum of the rewards on the path from the root.
    cost: Float  # The edition's estimate for the state, less `value`.
    link: Link
    parent_index: Int16  # Its parent's index in the other row of `Tree.nodes`.
    stage: UInt8
    next_in_bucket: Int16  # Another child of the same stage and rank, or `_END_OF_BUCKET`.


class Tree(NamedTuple):
    """The search's working memory, which is allocated once.

    Only two layers of states exist at a time. Layer `n` reads its parents from row `n % 2` of
    `nodes` and writes its children to the other row. A slot is a position among the nodes that a
    layer keeps.
    """

    nodes: RecordArray[Node]  # [2, 4 * width]
    kept: NDArray[np.int64]  # [width]: the index in `nodes` of the node in each slot.
    links: RecordArray[Link]  # [layers, width]
    buckets: NDArray[np.int16]  # [stage, rank]: the first child in each, or `_END_OF_BUCKET`.
    kept_at_place: NDArray[np.uint8]  # [PLACES]: counts for the selection, otherwise all 0.
    fingerprints: NDArray[np.int64]  # A hash table of the nodes kept. A collision overwrites.
    trial: Sticks  # [frames]: its end is the last path that was tried as a proof.
    proof: Sticks  # [frames]: its start is the best proof so far.
    scratch: RecordArray[State]  # [2 or more]: states for the tests of a path to play on.


def new_tree(rules: Rules, width: int, layers: int) -> Tree:
    """Allocate the memory for searches of this width and depth."""
    most_frames = layers * (STRIDE + LONGEST_HOLD)
    return Tree(
        nodes=np.zeros((2, width * _DIRECTIONS), dtype_of(Node, state=rules.state_dtype)),
        kept=np.zeros(width, np.int64),
        links=np.zeros((layers, width), dtype_of(Link)),
        buckets=np.zeros((_STAGES, _RANKS), np.int16),
        kept_at_place=np.zeros(PLACES, np.uint8),
        fingerprints=np.zeros(_HASH_TABLE_SIZE, np.int64),
        trial=np.zeros(most_frames, np.uint8),
        proof=np.zeros(most_frames, np.uint8),
        scratch=np.zeros(rules.scratch_states + 1, rules.state_dtype),
    )


def start_search(tree: Tree, goal: Goal) -> None:
    """Empty the tree, and make `goal.root` its only node."""
    root = tree.nodes[0, 0]
    root.state = goal.root
    root.value = 0.0
    tree.kept[0] = 0
    tree.fingerprints[:] = 0
    goal.layers_done = 0
    goal.nodes_kept = 1
    goal.proof_frames = 0
    goal.proof_worth = -np.inf


@routine
def add_layer(tree: Tree, goal: Goal, weights: Weights) -> None:
    """Grow the tree by one layer, and note the progress in `goal`."""
    children = _expand(tree, goal, weights)
    _fill_buckets(tree, goal, children)
    goal.nodes_kept = 0
    for stage in (_CHASING, _HERDING):  # The herding nodes get whatever width is left.
        _select(tree, goal, stage)
    goal.layers_done += 1


@kernel
def _expand(tree: Tree, goal: Goal, weights: Weights) -> int:
    """Play every useful stick from every kept node, and return how many children may go on."""
    parent_row, child_row = goal.layers_done % 2, (goal.layers_done + 1) % 2
    power_pills_at_root = power_pills_left(goal.root)
    children = trials = 0
    for slot in range(goal.nodes_kept):
        parent = tree.nodes[parent_row, tree.kept[slot]]
        sticks = useful_sticks(parent.state)
        for stick in range(_DIRECTIONS):
            if not is_in_mask(sticks, stick):
                continue
            child = tree.nodes[child_row, children]
            child.state = parent.state
            frames, reward = play_stride(child.state, stick, STRIDE, goal, weights)
            stage = power_pills_at_root - power_pills_left(child.state)
            has_spent_second_pill = stage > _CHASING
            if frames == 0 or has_spent_second_pill:
                continue

            child.parent_index = tree.kept[slot]
            child.link.parent = slot
            child.link.stick = stick
            child.link.frames = frames
            child.stage = stage
            child.value = parent.value + reward
            if stage == _HERDING:
                child.cost = herding_cost(child.state, weights) - child.value
            elif child.state.chain < ALL_GHOSTS:
                child.cost = chasing_cost(child.state, weights) - child.value
            else:
                worth = child.value + promise(child.state, weights)
                if worth > goal.proof_worth and trials < _MOST_TRIALS_PER_LAYER:
                    trials += 1
                    _try_as_proof(tree, goal, child, worth)
                continue
            if child.cost < HOPELESS:
                children += 1
    return children


@kernel
def _try_as_proof(tree: Tree, goal: Goal, child: Node, worth: float) -> None:
    """Make the path to a child the best proof, if it passes the tests."""
    if not _survives_stall(tree, goal, child):
        return
    # The links lead backwards, so the sticks are written from the end of `tree.trial`.
    first, link = len(tree.trial), child.link
    for layer in range(goal.layers_done, -1, -1):
        for _ in range(link.frames):
            first -= 1
            tree.trial[first] = link.stick
        if layer > 0:
            link = tree.links[layer - 1, link.parent]

    sticks = tree.trial[first:]
    if not is_proof(tree.scratch, goal.root, sticks, goal.late_frames, goal.spare_fright):
        return
    if goal.must_survive_slips and not survives_slips(tree.scratch, goal.root, sticks):
        return
    for frame in range(len(sticks)):
        tree.proof[frame] = sticks[frame]
    goal.proof_frames = len(sticks)
    goal.proof_worth = worth
    goal.proof_layer = goal.layers_done + 1


@kernel
def _fill_buckets(tree: Tree, goal: Goal, children: int) -> None:
    """Sort the children of each stage by their costs."""
    child_row = (goal.layers_done + 1) % 2
    for stage in range(_STAGES):
        for rank in range(_RANKS):
            tree.buckets[stage, rank] = _END_OF_BUCKET
        least_cost = HOPELESS
        for index in range(children):
            child = tree.nodes[child_row, index]
            if child.stage == stage:
                least_cost = min(least_cost, child.cost)
        for index in range(children):
            child = tree.nodes[child_row, index]
            if child.stage == stage:
                rank = int(min((child.cost - least_cost) / goal.cost_per_rank, _RANKS - 1))
                child.next_in_bucket = tree.buckets[stage, rank]
                tree.buckets[stage, rank] = index


@kernel
def _select(tree: Tree, goal: Goal, stage: int) -> None:
    """Keep the best children of a stage, but no duplicates, and only a few in any one place."""
    if stage == _CHASING:
        most_kept, per_place = goal.width // _CHASING_WIDTH_DIVISOR, _CHASING_NODES_PER_PLACE
    else:
        most_kept, per_place = goal.width, _HERDING_NODES_PER_PLACE
    child_row, first_slot = (goal.layers_done + 1) % 2, goal.nodes_kept
    for rank in range(_RANKS):
        index = tree.buckets[stage, rank]
        while index != _END_OF_BUCKET and goal.nodes_kept < most_kept:
            child = tree.nodes[child_row, index]
            place, _ = locate(child.state)
            has_room = tree.kept_at_place[place] < per_place
            if has_room and _is_new(tree, goal, child) and _survives_stall(tree, goal, child):
                tree.kept_at_place[place] += 1
                tree.links[goal.layers_done, goal.nodes_kept] = child.link
                tree.kept[goal.nodes_kept] = index
                goal.nodes_kept += 1
            index = child.next_in_bucket

    # Only the counts that were raised are cleared, as there are far more places than slots.
    for slot in range(first_slot, goal.nodes_kept):
        place, _ = locate(tree.nodes[child_row, tree.kept[slot]].state)
        tree.kept_at_place[place] = 0


@kernel
def _is_new(tree: Tree, goal: Goal, child: Node) -> bool:
    """Note a child's fingerprint, and tell whether it is the first of its layer to have that."""
    fingerprint = herd_fingerprint(child.state, goal.layers_done)
    is_new = tree.fingerprints[fingerprint % _HASH_TABLE_SIZE] != fingerprint
    tree.fingerprints[fingerprint % _HASH_TABLE_SIZE] = fingerprint
    return is_new


@kernel
def _survives_stall(tree: Tree, goal: Goal, child: Node) -> bool:
    """Test the key that led to a child. This is slow, so it is left until the child is wanted."""
    parent = tree.nodes[goal.layers_done % 2, child.parent_index]
    return goal.stall_frames == 0 or can_be_late(
        parent.state, child.link.stick, goal.stall_frames, tree.scratch
    )
