"""The beam search, in compiled code, for any edition of the game.

A node is a state of the game, and an edge holds the stick one way for a few frames, called a
stride. The tree grows from the present state a layer at a time:

1. Expansion plays every useful stick from each node of the last layer. A child in which
   Ms. Pac-Man is caught is dropped. The others are scored by the discounted rewards on the path to
   them, plus the edition's heuristic.
2. Selection keeps the best children, up to the beam's width. It spreads them over the maze, so that
   one trap cannot hold them all.

After the last layer, the links to the parents are followed back from the best node, which gives the
plan. The previous plan stays in the beam for as long as she survives it, so a known way out is
never lost.

Real keys do not always land on time, so an edge's reward includes two tests of its timing. Near the
root each node has two twins, which are copies of the game in which the same keys land early and
late. And where the bot is known to stall, each change of stick is also played as if the old stick
had stayed down for a while.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DYING, GHOST_EATEN, NONE
from mspacbot.model.jit import jit, kernel, routine
from mspacbot.model.records import Bool, Float, Int16, Int64, RecordArray, Struct, UInt8, dtype_of

from .interface import (
    PLACES,
    REGIONS,
    State,
    Sticks,
    Weights,
    danger,
    fingerprint,
    heuristic,
    is_in_mask,
    judge_twin,
    locate,
    opposite,
    play,
    play_frame,
    reseed,
    useful_sticks,
)

SEEDS_PER_SEARCH = 3
"""The root and its two twins each draw their own future, from consecutive seeds."""

# An edge's action is one of the four directions, or this: to do as the previous plan did.
_FOLLOW_OLD_PLAN = NONE
_DIRECTIONS = 4

# Points. Among equal scores the previous plan wins, so that she does not dither between them.
_TIE_BREAK = 1e-6
# Nodes. In a narrow beam, a region's share of the width would otherwise round down to nothing.
_LEAST_PER_REGION = 2


class Settings(Struct):
    """How to run one search. Its caller fills in every field."""

    width: Int64  # The most nodes that a layer keeps, beside that of the previous plan.
    layers: Int64  # The depth of the tree.
    first_stride: Int64  # Frames of play in the first layer.
    stride: Int64  # Frames of play in each later layer.
    held_stick: Int64  # The stick that is down as the search begins.
    seed: Int64  # The first of the seeds from which the futures are drawn.
    discount: Float  # The factor by which a reward shrinks for each frame that it lies ahead.
    per_place: Int64  # The most nodes of a layer that may share a place.
    per_region: Float  # The largest share of the width that may lie in one region.
    early: Int64  # Frames by which the early twin's keys are early.
    late: Int64  # Frames by which the late twin's keys are late.
    twin_frames: Int64  # Frames from the root for which the twins are played.
    twin_death: Float  # The cost in points of a twin's being caught.
    stall_frames: Int64  # The length of the stall to guard against.
    stall_death: Float  # The cost in points of a key that such a stall makes fatal, or 0 for none.


class Node(Struct):
    """A node of the search tree."""

    state: State
    value: Float  # The sum of the discounted rewards on the path from the root.
    parent: Int16  # Its parent's slot in the layer before.
    action: UInt8  # The action that led here from the parent.
    held_stick: UInt8  # The stick on the last frame of that action.
    on_old_plan: Bool  # Whether every action since the root has followed the previous plan.


class Twins(Struct):
    """The games that a node's keys would have led to, had they been mistimed."""

    early: State
    late: State


class Link(Struct):
    """What is remembered of a node once its layer has been expanded."""

    parent: Int16  # Its parent's slot in the layer before.
    action: UInt8  # The action that led to it.


class Beam(NamedTuple):
    """The search's working memory, which is allocated once.

    Only two layers of states exist at a time. Layer `n` reads its parents from row `n % 2` of
    `nodes` and writes its children to the other row. A slot is a rank among the nodes that a layer
    keeps, with the best in slot 0. Below, C is the most children that a layer can have, and S is
    the most slots.
    """

    nodes: RecordArray[Node]  # [2, C]
    twins: RecordArray[Twins]  # [2, C]: the twins of each node.
    sort_keys: NDArray[np.float64]  # [C]: minus each child's score, so that the best sorts first.
    kept: NDArray[np.int64]  # [S]: the index in `nodes` of the node in each slot.
    fingerprints: NDArray[np.int64]  # [S]: the fingerprint of the node in each slot.
    links: RecordArray[Link]  # [layers, S]
    steady_sticks: NDArray[np.uint8]  # [4, frames]: for each direction, a plan that only holds it.
    kept_at_place: NDArray[np.uint8]  # [PLACES]: counts for the selection, otherwise all 0.
    kept_in_region: NDArray[np.int64]  # [REGIONS]: the same for the regions.
    stall_states: RecordArray[State]  # [2]: the game after a stall, and a copy to play on from it.


def new_beam(state_dtype: np.dtype[Any], width: int, frames: int) -> Beam:
    """Allocate the memory for searches of up to this width, and plans of up to so many frames."""
    slots = width + 1  # The previous plan has a slot of its own.
    children = slots * _DIRECTIONS + 1
    return Beam(
        nodes=np.zeros((2, children), dtype_of(Node, state=state_dtype)),
        twins=np.zeros((2, children), dtype_of(Twins, early=state_dtype, late=state_dtype)),
        sort_keys=np.zeros(children),
        kept=np.zeros(slots, np.int64),
        fingerprints=np.zeros(slots, np.int64),
        links=np.zeros((frames + 1, slots), dtype_of(Link)),
        steady_sticks=np.repeat(np.arange(_DIRECTIONS, dtype=np.uint8)[:, None], frames, axis=1),
        kept_at_place=np.zeros(PLACES, np.uint8),
        kept_in_region=np.zeros(REGIONS, np.int64),
        stall_states=np.zeros(2, state_dtype),
    )


@jit
def search(
    beam: Beam, settings: Settings, root: State, old_plan: Sticks, plan: Sticks, weights: Weights
) -> int:
    """Search for the best plan from a state.

    Args:
        beam: Working memory, for at least `settings.width`.
        settings: The shape of the tree, and the precautions to take.
        root: The state to start from. It is not changed.
        old_plan: What is left of the previous plan, from `root` on. It may be empty.
        plan: [first_stride + (layers - 1) * stride]. The plan is written here.
        weights: What the edition values.

    Returns:
        How many frames of `plan` were written. That is less than its length if Ms. Pac-Man is
        caught on every path, and the plan is then one on which she lives longest.
    """
    _set_root(beam, settings, root)
    layers_done, parents = 0, 1
    for layer in range(settings.layers):
        children = _expand(beam, settings, layer, parents, old_plan, weights)
        if children == 0:
            break
        best_first = np.argsort(beam.sort_keys[:children])
        parents = _select(beam, settings, layer, best_first)
        layers_done += 1
    return _trace_back(beam, settings, layers_done, old_plan, plan)


@kernel
def best_score(beam: Beam) -> float:
    """The score of the node at which the last search's plan ends, if that plan is not empty."""
    return -beam.sort_keys[beam.kept[0]]


@kernel
def _first_frame(settings: Settings, layer: int) -> int:
    """The frame of play, counted from the root, on which a layer's edges begin."""
    return 0 if layer == 0 else settings.first_stride + (layer - 1) * settings.stride


@kernel
def _set_root(beam: Beam, settings: Settings, root: State) -> None:
    """Make `root` the only parent of the first layer."""
    node, twins = beam.nodes[0, 0], beam.twins[0, 0]
    node.state = root
    node.value = 0.0
    node.on_old_plan = True
    node.held_stick = settings.held_stick
    beam.kept[0] = 0

    twins.early = root
    twins.late = root
    reseed(node.state, settings.seed)
    reseed(twins.early, settings.seed + 1)
    reseed(twins.late, settings.seed + 2)
    # The late twin runs ahead with the old stick, so every key finds its game further on.
    for _ in range(settings.late):
        play_frame(twins.late, settings.held_stick)


@routine
def _expand(
    beam: Beam, settings: Settings, layer: int, parents: int, old_plan: Sticks, weights: Weights
) -> int:
    """Play one stride of every useful action from every parent, and score the children.

    Args:
        beam: Holds the parents. The children go into its `nodes`, `twins` and `sort_keys`.
        settings: As for `search`.
        layer: The number of the children's layer, from 0.
        parents: How many slots the layer before has filled.
        old_plan: As for `search`.
        weights: As for `search`.

    Returns:
        The number of children in which Ms. Pac-Man is alive.
    """
    parent_row, child_row = layer % 2, (layer + 1) % 2
    first, end = _first_frame(settings, layer), _first_frame(settings, layer + 1)
    frames = end - first
    # The early twin's first stride is cut short, so every later key finds its game less far on.
    early_frames = max(frames - settings.early, 0) if layer == 0 else frames
    reward_discount, heuristic_discount = settings.discount**first, settings.discount**end

    children = 0
    for slot in range(parents):
        parent = beam.nodes[parent_row, beam.kept[slot]]
        # A node that has cleared the level is carried along unchanged, to compete with the rest.
        has_cleared = parent.state.pills_left == 0
        actions = 1 << parent.state.pac.dir if has_cleared else useful_sticks(parent.state)
        if parent.on_old_plan and end <= len(old_plan):
            actions |= 1 << _FOLLOW_OLD_PLAN
        fears_stall = settings.stall_death > 0 and danger(parent.state) > 0
        if fears_stall:
            _play_stall(beam.stall_states, settings, parent)

        for action in range(_FOLLOW_OLD_PLAN, -1, -1):
            if not is_in_mask(actions, action):
                continue
            beam.nodes[child_row, children] = parent
            child = beam.nodes[child_row, children]
            child.parent = slot
            child.action = action
            child.on_old_plan = action == _FOLLOW_OLD_PLAN

            if not has_cleared:
                sticks = old_plan if child.on_old_plan else beam.steady_sticks[action]
                reward = play(child.state, sticks, first, frames, weights)
                if child.state.phase == DYING and child.state.pills_left > 0:
                    continue
                child.held_stick = sticks[end - 1]
                if fears_stall and child.held_stick != parent.held_stick:
                    reward -= _stall_cost(beam.stall_states, settings, child, frames)
                if first < settings.twin_frames:
                    beam.twins[child_row, children] = beam.twins[parent_row, beam.kept[slot]]
                    twins = beam.twins[child_row, children]
                    early_sticks, late_sticks = (
                        sticks[first : first + early_frames],
                        sticks[first:end],
                    )
                    reward -= _twin_cost(twins.early, child.state, early_sticks, settings, weights)
                    reward -= _twin_cost(twins.late, child.state, late_sticks, settings, weights)
                child.value += reward_discount * reward

            score = child.value
            if child.state.pills_left > 0:
                score += heuristic_discount * heuristic(child.state, weights)
            if child.on_old_plan:
                score += _TIE_BREAK
            beam.sort_keys[children] = -score
            children += 1
    return children


@routine
def _twin_cost(
    twin: State, on_time: State, sticks: Sticks, settings: Settings, weights: Weights
) -> float:
    """Play an edge on a twin, and return the cost of whatever goes wrong for it.

    Args:
        twin: The game with mistimed keys, which is advanced in place.
        on_time: The game after the same edge with its keys on time.
        sticks: The edge's sticks.
        settings: As for `search`.
        weights: As for `search`.
    """
    if twin.phase > GHOST_EATEN:
        return 0.0  # It ended on an earlier edge, which has paid for it.
    for frame in range(len(sticks)):
        play_frame(twin, sticks[frame])
    if twin.phase == DYING:
        return settings.twin_death
    return judge_twin(twin, on_time, weights)


@routine
def _play_stall(stall_states: RecordArray[State], settings: Settings, parent: Node) -> None:
    """Put in `stall_states[0]` the game as it would be if the parent's stick stayed down."""
    stall_states[0] = parent.state
    for _ in range(settings.stall_frames):
        play_frame(stall_states[0], parent.held_stick)


@routine
def _stall_cost(
    stall_states: RecordArray[State], settings: Settings, child: Node, frames: int
) -> float:
    """The cost of the danger that a stall would add, by holding back a change of stick.

    Args:
        stall_states: As `_play_stall` left them for the child's parent.
        settings: As for `search`.
        child: The node that the change of stick leads to if it is on time.
        frames: The length of the child's edge.
    """
    stall_states[1] = stall_states[0]
    delayed = stall_states[1]
    danger_after_stall = 1.0 if delayed.phase == DYING else danger(delayed)
    if child.held_stick == opposite(delayed.pac.dir):
        frames += settings.stall_frames  # In turning back she also has her overshoot to undo.
    for _ in range(frames):
        play_frame(delayed, child.held_stick)
    danger_after_edge = 1.0 if delayed.phase == DYING else danger(delayed)
    added_danger = max(danger_after_stall, danger_after_edge) - danger(child.state)
    return settings.stall_death * max(added_danger, 0.0)


@routine
def _select(beam: Beam, settings: Settings, layer: int, best_first: NDArray[np.int64]) -> int:
    """Keep the best children, but no duplicates, and only a few in any one place or region.

    The child that follows the previous plan is always kept, and does not count towards the width.

    Args:
        beam: Holds the children. The choice goes into its `kept` and `links`.
        settings: As for `search`.
        layer: The number of the children's layer.
        best_first: [children]: their indices, in order of falling score.

    Returns:
        How many slots were filled.
    """
    child_row = (layer + 1) % 2
    per_region = max(int(settings.width * settings.per_region), _LEAST_PER_REGION)
    slots, width_left = 0, settings.width
    for index in best_first:
        child = beam.nodes[child_row, index]
        place, region = locate(child.state)
        has_room = (
            width_left > 0
            and beam.kept_at_place[place] < settings.per_place
            and beam.kept_in_region[region] < per_region
        )
        if not has_room and not child.on_old_plan:
            continue
        child_fingerprint = fingerprint(child.state)
        if not child.on_old_plan:
            if _is_among(beam.fingerprints, slots, child_fingerprint):
                continue
            width_left -= 1
        beam.kept_at_place[place] += 1
        beam.kept_in_region[region] += 1
        beam.kept[slots] = index
        beam.fingerprints[slots] = child_fingerprint
        link = beam.links[layer, slots]
        link.parent = child.parent
        link.action = child.action
        slots += 1

    # Only the counts that were raised are cleared, as there are far more places than slots.
    for slot in range(slots):
        place, region = locate(beam.nodes[child_row, beam.kept[slot]].state)
        beam.kept_at_place[place] = 0
        beam.kept_in_region[region] = 0
    return slots


@kernel
def _is_among(values: NDArray[np.int64], count: int, value: int) -> bool:
    """Whether `value` is one of the first `count` values."""
    for index in range(count):
        if values[index] == value:
            return True
    return False


@kernel
def _trace_back(beam: Beam, settings: Settings, layers: int, old_plan: Sticks, plan: Sticks) -> int:
    """Write into `plan` the path to the best node of the last layer, and return its frames.

    `layers` is the number of layers that have been selected. The rest are as for `search`.
    """
    slot = 0
    for layer in range(layers - 1, -1, -1):
        link = beam.links[layer, slot]
        for frame in range(_first_frame(settings, layer), _first_frame(settings, layer + 1)):
            plan[frame] = old_plan[frame] if link.action == _FOLLOW_OLD_PLAN else link.action
        slot = link.parent
    return _first_frame(settings, layers)
