"""The beam: layer after layer, play every useful stick from each node and keep the best few."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DYING, GHOST_EATEN, NONE
from mspacbot.model.jit import jit, kernel, routine
from mspacbot.model.records import Record, record

from .interface import (
    PLACES,
    REGIONS,
    State,
    fingerprint,
    heuristic,
    judge_twin,
    locate,
    play,
    play_frame,
    reseed,
    useful_sticks,
)
from .stalls import hold_up, new_stall, stall_risk

OLD_PLAN = NONE  # as a node's stick: whatever the plan before held on these frames
_BRANCHES = 4

LINK = record(("parent", "i2"), ("stick", "u1"))


class Beam(NamedTuple):
    """Working memory, allocated once. N is the most children that a layer can have."""

    nodes: Any  # [2, N]: the children of the last layer and of this one, by parity
    twins: Any  # [2, N]: their twins
    ranks: NDArray[np.float64]  # [N]: minus each child's value and heuristic
    kept: NDArray[np.int64]  # [width + 1]: the children that make up the layer, best first
    links: Any  # [layers, width + 1] LINK
    held: NDArray[np.uint8]  # [4, frames]: each stick, held throughout
    at_place: NDArray[np.uint8]  # [PLACES]: nodes kept there
    looks: NDArray[np.int64]  # [width + 1]: what tells the kept nodes apart
    in_region: NDArray[np.int64]  # [REGIONS]
    stall: Any  # [1]: see `stalls`


def new_beam(state: np.dtype[Any], width: int, frames: int) -> Beam:
    node = record(
        ("state", state),
        ("value", "f8"),  # the discounted rewards on the way here
        ("parent", "i2"),  # its parent's place in the layer before
        ("stick", "u1"),
        ("held", "u1"),  # the stick on its last frame
        ("on_old_plan", "?"),
    )
    children = (width + 1) * _BRANCHES + 1
    return Beam(
        nodes=np.zeros((2, children), node),
        twins=np.zeros((2, children), record(("early", state), ("late", state))),
        ranks=np.zeros(children),
        kept=np.zeros(width + 1, np.int64),
        links=np.zeros((frames + 1, width + 1), LINK),
        held=np.repeat(np.arange(4, dtype=np.uint8)[:, None], frames, 1),
        at_place=np.zeros(PLACES, np.uint8),
        looks=np.zeros(width + 1, np.int64),
        in_region=np.zeros(REGIONS, np.int64),
        stall=new_stall(state),
    )


@kernel
def _plant(beam: Beam, root: State, held: int, seed: int, weights: Record) -> None:
    node, twins = beam.nodes[0, 0], beam.twins[0, 0]
    node.state = root
    node.value, node.on_old_plan, node.held = 0.0, True, held
    twins.early = root
    twins.late = root
    reseed(node.state, seed)
    reseed(twins.early, seed + 1)
    reseed(twins.late, seed + 2)
    for _ in range(weights.late):
        play_frame(twins.late, held)
    beam.kept[0] = 0


@routine
def _play_twin(
    twin: State, state: State, sticks: Any, first: int, frames: int, weights: Record
) -> float:
    """Play the same sticks on a twin of `state`, and return the cost if it comes to grief."""
    if twin.phase > GHOST_EATEN:
        return 0.0
    for frame in range(first, first + frames):
        play_frame(twin, sticks[frame])
    return weights.twin_death if twin.phase == DYING else judge_twin(twin, state, weights)


@routine
def _expand(
    beam: Beam, side: int, count: int, old_plan: Any, first: int, frames: int, weights: Record
) -> int:
    """Play one stride from each kept node on `side`. Returns the number of children that live."""
    with_twins = first < weights.twin_frames
    early_frames = max(frames - weights.early, 0) if first == 0 else frames
    now, then = weights.discount**first, weights.discount ** (first + frames)
    children, stall = 0, beam.stall[0]
    for slot in range(count):
        parent = beam.nodes[side, beam.kept[slot]]
        cleared = parent.state.pills_left == 0
        sticks = 1 << parent.state.pac.dir if cleared else useful_sticks(parent.state)
        if parent.on_old_plan and first + frames <= len(old_plan):
            sticks |= 1 << OLD_PLAN
        wary = stall.cost > 0 and hold_up(stall, parent.state, parent.held)
        for stick in range(OLD_PLAN, -1, -1):
            if not sticks >> stick & 1:
                continue
            beam.nodes[1 - side, children] = parent
            child = beam.nodes[1 - side, children]
            child.parent, child.stick, child.on_old_plan = slot, stick, stick == OLD_PLAN
            if not cleared:
                keys = old_plan if stick == OLD_PLAN else beam.held[stick]
                reward = play(child.state, keys, first, frames, weights)
                if child.state.phase == DYING and child.state.pills_left:
                    continue
                child.held = keys[first + frames - 1]
                if wary and child.held != parent.held:
                    reward -= stall_risk(stall, child.state, child.held, frames)
                if with_twins:
                    beam.twins[1 - side, children] = beam.twins[side, beam.kept[slot]]
                    twins = beam.twins[1 - side, children]
                    reward -= _play_twin(
                        twins.early, child.state, keys, first, early_frames, weights
                    )
                    reward -= _play_twin(twins.late, child.state, keys, first, frames, weights)
                child.value += now * reward
            promise = heuristic(child.state, weights) if child.state.pills_left else 0.0
            beam.ranks[children] = -(child.value + then * promise) - 1e-6 * child.on_old_plan
            children += 1
    return children


@kernel
def _is_new(beam: Beam, count: int, mark: int) -> bool:
    for slot in range(count):
        if beam.looks[slot] == mark:
            return False
    return True


@routine
def _select(beam: Beam, side: int, order: Any, layer: int, width: int, weights: Record) -> int:
    """Keep the best children, spread over the maze so that one trap cannot hold them all."""
    per_region = max(int(width * weights.per_region), 2)
    count = chosen = 0
    for child in order:
        node = beam.nodes[side, child]
        place, region = locate(node.state)
        room = beam.at_place[place] < weights.per_place and beam.in_region[region] < per_region
        if not node.on_old_plan and not (room and chosen < width):
            continue
        mark = fingerprint(node.state)
        if not node.on_old_plan and not _is_new(beam, count, mark):
            continue
        beam.at_place[place] += 1
        beam.in_region[region] += 1
        beam.kept[count], beam.looks[count] = child, mark
        beam.links[layer, count].parent, beam.links[layer, count].stick = node.parent, node.stick
        count += 1
        chosen += not node.on_old_plan
    for slot in range(count):
        beam.at_place[locate(beam.nodes[side, beam.kept[slot]].state)[0]] = 0
    for region in range(REGIONS):
        beam.in_region[region] = 0
    return count


@kernel
def _trace_back(beam: Beam, layers: int, lead: int, stride: int, old_plan: Any, plan: Any) -> int:
    """Write out the way to the best node of the last layer, and return its length."""
    slot = 0
    for layer in range(layers - 1, -1, -1):
        link = beam.links[layer, slot]
        for frame in range(max(lead + (layer - 1) * stride, 0), lead + layer * stride):
            plan[frame] = old_plan[frame] if link.stick == OLD_PLAN else link.stick
        slot = link.parent
    return lead + (layers - 1) * stride if layers else 0


@jit
def search(
    beam: Beam,
    root: State,
    held: int,
    old_plan: NDArray[np.uint8],
    plan: NDArray[np.uint8],
    shape: tuple[int, int, int, int],
    seed: int,
    weights: Record,
) -> int:
    """Fill `plan` with a stick for each frame of play, and return for how many she survives.

    `shape` is the width, the number of layers, the frames of the first and those of the others.
    `old_plan` stays in the beam for as long as it survives, so no known way out is ever lost.
    """
    width, layers, lead, stride = shape
    _plant(beam, root, held, seed, weights)
    count, first = 1, 0
    for layer in range(layers):
        frames = stride if layer else lead
        children = _expand(beam, layer & 1, count, old_plan, first, frames, weights)
        if not children:
            return _trace_back(beam, layer, lead, stride, old_plan, plan)
        count = _select(
            beam, 1 - (layer & 1), np.argsort(beam.ranks[:children]), layer, width, weights
        )
        first += frames
    return _trace_back(beam, layers, lead, stride, old_plan, plan)
