"""The search for a proof: a sequence of moves that eats a power pill and then all four ghosts.

This is a beam search too, but one so wide and deep that it is run a few layers in each frame.
Points play no part in it. A node is at one of two stages, each with its own ranking and its own
share of the width:

- A herding node has not yet eaten a power pill. It ranks well if Ms. Pac-Man is near one and the
  ghosts are near her.
- A chasing node has eaten one. It ranks well if few ghosts are left, close by, with plenty of time.

Ranks are small whole numbers, of which the lowest is best, so a layer is sorted by dropping its
children into a bucket for each rank. A child that has eaten the fourth ghost is put to the tests in
`proof`, and the first that passes ends the search.

Distances are in tiles along the corridors. A tick is half a frame.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.grid import FAR, TILES, WIDTH, distance
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pen import DOOR_X, DOOR_Y
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import RETURNING, ROAMING, STATE, GhostState, State
from mspacbot.model.arcade.stepping import step_many
from mspacbot.model.codes import GHOST_EATEN, PLAYING, SUE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int16, Int32, Int64, RecordArray, Struct, dtype_of
from mspacbot.planner.search.beam import Link
from mspacbot.planner.search.interface import Sticks, is_in_mask, opposite

from ..heuristic import tiles_to_power_pill
from ..moves import useful_sticks
from ..risks import crowding
from .proof import ALL_GHOSTS, can_turn_back_late, is_proof, survives_slips

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

STRIDE = 8
"""The frames for which the stick is held between choices, in which she moves about a tile."""

# A node's stage is the number of power pills that have been eaten since the root.
_HERDING, _CHASING = 0, 1
_STAGES = 2
_DIRECTIONS = 4
_PLACES = TILES * _DIRECTIONS

# Frames. A path may leave a new fruit out only this long, so that she can still fetch it.
_LONGEST_FRUIT_WAIT = 240
# How many nodes of a layer may have her on one tile, facing one way. Chasing nodes get more, as
# they all start from the few power pills.
_HERDING_NODES_PER_PLACE = 3
_CHASING_NODES_PER_PLACE = 12
# Chasing nodes get at most the width divided by this, so that failed chases leave room to herd.
_CHASING_WIDTH_DIVISOR = 5
# How many paths of a layer are put to the tests of a proof. This bounds the time of a layer.
_MOST_TRIALS_PER_LAYER = 6
# Both are primes: the size of the table of fingerprints, and the multiplier of their hash.
_HASH_TABLE_SIZE = 16381
_HASH_PRIME = 1000003
# Ticks. States whose fright differs by less than this may count as duplicates.
_FRIGHT_RESOLUTION = 16

# The rank of a child that is dropped. Every rank below it has a bucket.
_HOPELESS = 512
# A herding node's rank for each tile from her to a power pill, and from a ghost to her. Sue counts
# for less because she shies away when near, so she can only be kept just out of reach.
_RANK_PER_TILE_TO_PILL = 3
_RANK_PER_TILE_FROM_GHOST = 2
_RANK_PER_TILE_FROM_SUE = 1
# A chasing node's rank for each tile of the tour, each ghost left, and the fright that is gone.
_RANK_PER_TILE_OF_TOUR = 8
_RANK_PER_GHOST_LEFT = 24
_FRIGHT_TICKS_PER_RANK = 8
_LONGEST_FRIGHT_TICKS = int(FRIGHT_TICKS.max())
# The least ticks in which she and a blue ghost can close a tile, when they meet head on.
_HEAD_ON_TICKS_PER_TILE = 7
# A ghost in the pen counts as being this many tiles behind its door, as it is slow to leave.
_TILES_TO_LEAVE_PEN = 6
_DOOR_TILE = DOOR_Y // 8 * WIDTH + DOOR_X // 8 + 2  # As `grid.tile_at` would give it.

_NOBODY = -1
_END_OF_BUCKET = -1


class Goal(Struct):
    """What one search is asked for, and how far it has come."""

    root: State  # The state from which the proof must start.
    width: Int64  # The most nodes that a layer keeps.
    margin: Int64  # The pixels to keep from any ghost that can catch her.
    late_frames: Int64  # A proof must work with its keys up to this many frames late.
    spare_ticks: Int64  # The fright that a proof must have left at the last ghost.
    must_survive_slips: Bool  # Whether a proof must also pass `proof.survives_slips`.
    stall_frames: Int64  # The stall that she must survive each time she turns back, or 0 for none.
    layers_done: Int64
    nodes_kept: Int64  # How many nodes the last layer kept. With none, the search has failed.


class Node(Struct):
    """A node of the search tree."""

    state: State
    parent: Int16  # Its parent's slot in the layer before.
    next_in_bucket: Int16  # Another child of the same stage and rank, or `_END_OF_BUCKET`.
    stick: Int32  # The stick that led here from the parent.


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
    kept_at_place: NDArray[np.uint8]  # [stage, place]: how many nodes this layer has kept there.
    fingerprints: NDArray[np.int64]  # A hash table of the nodes kept. A collision overwrites.
    proof: Sticks  # [layers * STRIDE]: the last path that was tried as a proof.
    scratch: RecordArray[State]  # [2]: states for the tests in `proof` to play on.


def new_tree(width: int, layers: int) -> Tree:
    """Allocate the memory for searches of this width and depth."""
    return Tree(
        nodes=np.zeros((2, width * _DIRECTIONS), dtype_of(Node)),
        kept=np.zeros(width, np.int64),
        links=np.zeros((layers, width), dtype_of(Link)),
        buckets=np.zeros((_STAGES, _HOPELESS), np.int16),
        kept_at_place=np.zeros((_STAGES, _PLACES), np.uint8),
        fingerprints=np.zeros(_HASH_TABLE_SIZE, np.int64),
        proof=np.zeros(layers * STRIDE, np.uint8),
        scratch=np.zeros(2, STATE),
    )


def start_search(tree: Tree, goal: Goal) -> None:
    """Empty the tree, and make `goal.root` its only node."""
    tree.nodes[0, 0].state = goal.root
    tree.kept[0] = 0
    tree.fingerprints[:] = 0
    goal.layers_done = 0
    goal.nodes_kept = 1


@routine
def add_layer(tree: Tree, goal: Goal) -> int:
    """Grow the tree by one layer, and note the progress in `goal`.

    Returns:
        The frames of the proof at the start of `tree.proof`, or 0 if none has been found.
    """
    for stage in range(_STAGES):
        for rank in range(_HOPELESS):
            tree.buckets[stage, rank] = _END_OF_BUCKET
        for place in range(_PLACES):
            tree.kept_at_place[stage, place] = 0
    proof_frames = _expand(tree, goal)
    goal.nodes_kept = 0
    for stage in (_CHASING, _HERDING):  # The herding nodes get whatever width is left.
        _select(tree, goal, stage)
    goal.layers_done += 1
    return proof_frames


@kernel
def _expand(tree: Tree, goal: Goal) -> int:
    """Play every useful stick from every kept node, and put the children into their buckets.

    Returns:
        The frames of a proof as soon as one is found, else 0.
    """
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
            child.parent = slot
            child.stick = stick
            if not _play_stride(child.state, stick, goal):
                continue
            must_fear_stall = goal.stall_frames > 0 and stick == opposite(parent.state.pac.dir)
            if must_fear_stall and not can_turn_back_late(
                tree.scratch, parent.state, goal.stall_frames, STRIDE
            ):
                continue

            stage = power_pills_at_root - power_pills_left(child.state)
            if stage > _CHASING:
                continue  # It has spent a second power pill.
            if stage == _CHASING and child.state.chain == ALL_GHOSTS:
                trials += 1
                if trials <= _MOST_TRIALS_PER_LAYER:
                    proof_frames = _try_as_proof(tree, goal, child)
                    if proof_frames > 0:
                        return proof_frames
                continue
            rank = _chasing_rank(child.state) if stage == _CHASING else _herding_rank(child.state)
            if rank < _HOPELESS:
                child.next_in_bucket = tree.buckets[stage, rank]
                tree.buckets[stage, rank] = children
                children += 1
    return 0


@kernel
def _play_stride(state: State, stick: int, goal: Goal) -> bool:
    """Hold the stick for a stride, and tell whether the path is still of use.

    It is not if she comes too near a ghost, neglects a fruit, or eats the last ordinary pill.
    """
    frames_left = STRIDE
    while frames_left > 0:
        if state.phase == PLAYING:
            frames_left -= step_many(state, stick, frames_left)
        else:
            step_many(state, stick, LONGEST)  # The pause for an eaten ghost is not play.
        if state.phase > GHOST_EATEN or crowding(state, goal.margin) > 0:
            return False
        if state.phase == GHOST_EATEN and state.ghosts[state.victim].status != ROAMING:
            # The eyes of a ghost that is eaten in the pen's door stray through the real machine's
            # walls, where the model cannot follow them.
            return False
    fruit = state.fruit
    fruit_has_come = fruit.served != goal.root.fruit.served
    if fruit_has_come and (fruit.popup > 0 or fruit.age > _LONGEST_FRUIT_WAIT):
        return False  # Its route was only a guess, so a path cannot count on eating it either.
    return state.pills_left > power_pills_left(state)


@kernel
def _try_as_proof(tree: Tree, goal: Goal, child: Node) -> int:
    """Write the path to a child into `tree.proof`. Return its frames if it is a proof, else 0."""
    slot, stick = child.parent, child.stick
    for layer in range(goal.layers_done, -1, -1):
        for frame in range(layer * STRIDE, (layer + 1) * STRIDE):
            tree.proof[frame] = stick
        if layer > 0:
            link = tree.links[layer - 1, slot]
            slot, stick = link.parent, link.action

    sticks = tree.proof[: (goal.layers_done + 1) * STRIDE]
    if not is_proof(tree.scratch, goal.root, sticks, goal.late_frames, goal.spare_ticks):
        return 0
    if goal.must_survive_slips and not survives_slips(tree.scratch, goal.root, sticks):
        return 0
    return len(sticks)


@kernel
def _select(tree: Tree, goal: Goal, stage: int) -> None:
    """Keep the best children of a stage, but no duplicates, and only a few in any one place."""
    if stage == _CHASING:
        most_kept, per_place = goal.width // _CHASING_WIDTH_DIVISOR, _CHASING_NODES_PER_PLACE
    else:
        most_kept, per_place = goal.width, _HERDING_NODES_PER_PLACE
    child_row = (goal.layers_done + 1) % 2
    for rank in range(_HOPELESS):
        index = tree.buckets[stage, rank]
        while index != _END_OF_BUCKET and goal.nodes_kept < most_kept:
            child = tree.nodes[child_row, index]
            place = child.state.pac.tile * _DIRECTIONS + child.state.pac.dir
            fingerprint = _fingerprint(child.state, goal.layers_done)
            is_duplicate = tree.fingerprints[fingerprint % _HASH_TABLE_SIZE] == fingerprint
            if tree.kept_at_place[stage, place] < per_place and not is_duplicate:
                tree.kept_at_place[stage, place] += 1
                tree.fingerprints[fingerprint % _HASH_TABLE_SIZE] = fingerprint
                link = tree.links[goal.layers_done, goal.nodes_kept]
                link.parent = child.parent
                link.action = child.stick
                tree.kept[goal.nodes_kept] = index
                goal.nodes_kept += 1
            index = child.next_in_bucket


@kernel
def _fingerprint(state: State, layer: int) -> int:
    """A hash that is equal for states of one layer that are too alike to search twice."""
    digest = (layer * TILES + state.pac.tile) * 4 + state.pac.dir
    digest = digest * 64 + state.fright // _FRIGHT_RESOLUTION
    for who in range(4):
        ghost = state.ghosts[who]
        digest = digest * _HASH_PRIME + (ghost.tile * 4 + ghost.turn) * 8 + ghost.status
    return digest


@kernel
def _tiles_to_ghost(state: State, tile: int, ghost: GhostState) -> int:
    if ghost.status == ROAMING:
        return distance(state.maze, tile, ghost.tile)
    return distance(state.maze, tile, _DOOR_TILE) + _TILES_TO_LEAVE_PEN


@kernel
def _herding_rank(state: State) -> int:
    """Rank by her distance to a power pill and the ghosts' to her. The farthest counts extra."""
    rank = _RANK_PER_TILE_TO_PILL * tiles_to_power_pill(state)
    farthest = 0
    for who in range(4):
        tiles = _tiles_to_ghost(state, state.pac.tile, state.ghosts[who])
        rank += tiles * (_RANK_PER_TILE_FROM_SUE if who == SUE else _RANK_PER_TILE_FROM_GHOST)
        farthest = max(farthest, tiles)
    return min(rank + farthest, _HOPELESS - 1)


@kernel
def _chasing_rank(state: State) -> int:
    """Rank by the ghosts left, the time left, and a tour that always goes to the nearest ghost.

    The rank is `_HOPELESS` if a ghost has recovered, or is too far off to be met in time.
    """
    ghosts_left = ALL_GHOSTS - state.chain
    tile, tour_tiles = state.pac.tile, 0
    visited = 0  # A bit mask of the ghosts.
    for _ in range(ghosts_left):
        nearest, tiles_to_nearest = _NOBODY, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if ghost.blue and ghost.status < RETURNING and not is_in_mask(visited, who):
                tiles_from_her = _tiles_to_ghost(state, state.pac.tile, ghost)
                if (tiles_from_her - 1) * _HEAD_ON_TICKS_PER_TILE > state.fright:
                    return _HOPELESS
                tiles = _tiles_to_ghost(state, tile, ghost)
                if tiles < tiles_to_nearest:
                    nearest, tiles_to_nearest = who, tiles
        if nearest == _NOBODY:
            return _HOPELESS
        tour_tiles += tiles_to_nearest
        visited |= 1 << nearest
        ghost = state.ghosts[nearest]
        tile = ghost.tile if ghost.status == ROAMING else _DOOR_TILE

    rank = _RANK_PER_TILE_OF_TOUR * tour_tiles + _RANK_PER_GHOST_LEFT * ghosts_left
    rank += (_LONGEST_FRIGHT_TICKS - state.fright) // _FRIGHT_TICKS_PER_RANK
    return min(rank, _HOPELESS - 1)
