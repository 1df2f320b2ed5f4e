"""A beam search for arrows that keep Ms. Pac-Man alive although a person follows them late.

Time is cut into *beats*, and a plan has an arrow for each. A node of the search holds several
*futures*: games that differ in their chance, and in how long the person takes to answer an arrow.
Each has already been played on by its own delay, so all of them take a beat's arrow at once.

A plan pays when any future is caught, comes near a ghost or misses a turn that the usual one takes.
It also pays for each change of the arrow and for leaving the way that is on show, which is what
keeps the advice steady. Against that it earns for pills and points, as much as its `Aims` say.

The coach uses it to look ahead, and the review of a dump to find what would have been better.

This is not the search of `planner/search/`, whose plans may turn on any frame and go for points.
All costs are in the worth of one pill. They were chosen by judgement, and tried with
`benchmarks/coach.py` and `benchmarks/advice.py`.
"""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DYING, GHOST_EATEN, NONE
from mspacbot.model.geometry import opposite
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Float, Int64, Struct, UInt8, dtype_of, signed

from .rules import (
    NO_PLACE,
    Board,
    State,
    advance,
    is_dangerous,
    is_prey,
    place_of,
    power_pills_left,
)

BEAT_FRAMES = 6
"""A tenth of a second. Turnings are seldom less than three of these apart."""
MOST_BEATS = 160
"""No plan is longer. Even with beats of four frames, that outlasts the longest fright."""
LEAST_FRAMES_SHOWN = 16
"""An arrow stays for at least so long, so that a person has answered it before the next comes."""
MOST_FUTURES = 12
USUAL = 0
"""The future in which the person takes the usual time."""

_WIDTH = 48
"""The nodes that are kept after each beat."""
_MOST_ALIKE = 2
"""Of those, at most so many have her on the same place with the same arrow."""
_PLACES_IN_REACH = 4
"""A turn is tried if it lies within so many places ahead, counting her own."""

_DISCOUNT = 0.97
"""What comes a beat later counts for this much."""
_CAUGHT_COST = 3000.0
_CAUGHT_IN_SCATTER_COST = 1000.0
"""This is for being caught only if the person is early or late."""
_ASTRAY_FRAMES = 16
"""A future that is further than this from the usual one has taken another turning."""
_NEAR_FRAMES = 28
_NEAR_COST = 36.0
"""For each beat, a ghost costs from this, on her place, to 0 at `_NEAR_FRAMES`.

It is shared among the futures.
"""
_CHANGE_COST = 0.75
"""For each new arrow. It is less than a pill, or the last pills would not be worth a turn."""
_REVERSAL_COST = 3.0
"""This comes on top. When she turns back, the person's scatter counts twice."""
_OFF_WAY_COST = 1.0
"""For each beat that she spends off the way that is on show, of the first `_STEADY_BEATS`."""
_STEADY_BEATS = 12
_CLEAR_WORTH = 30.0
"""For the level's last pill, which ends all its danger."""
_PILL_DISTANCE_COST = 0.015
"""For each beat, and each frame between her and the nearest of the pills that are left now."""
_PRIZE_DISTANCE_COST = 0.03
"""The same for the blue ghost or the fruit that she is after, which then counts in their place."""
_POWER_PILL_COST = 500.0
"""For each beat in which she has used more power pills than she may. No ghost is worth as much."""


class _Node(Struct):
    """A plan so far. Its futures are in an array of their own, at the same index."""

    value: Float
    """The discounted gains less the costs."""
    is_waiting: Bool
    """It is a child that has been neither chosen nor passed over."""
    arrow: Int64
    beats_shown: Int64
    """For how long `arrow` has been on show."""
    in_step: Annotated[list[UInt8], MOST_FUTURES]
    """For each future, 1 while it is still worth playing."""
    first_catch: Int64
    """The first beat in which any future is caught, or the number of beats."""
    is_old_plan: Bool
    """So far it has the arrows of the last plan."""
    arrows: Annotated[list[UInt8], MOST_BEATS]


_NODE = dtype_of(_Node)


class Plan(NamedTuple):
    """The result of a search."""

    arrows: list[int]
    """A direction's code for each beat, from the one that begins now."""
    first_catch: int
    """The first beat in which she is caught in any future, or else the number of beats."""


class Aims(NamedTuple):
    """What a search goes by, besides the game."""

    old_arrows: NDArray[np.uint8]
    """[beat]: the last plan from now on, or `NONE`. It is never dropped while it lives.

    The new plan has as many beats.
    """
    power_pills: NDArray[np.int64]
    """[beat]: how many power pills she must have left."""
    on_way: NDArray[np.bool_]
    """[place]: whether it is on the way that is on show."""
    to_pill: NDArray[np.int64]
    """[place]: the frames to the nearest pill."""
    hunger: float
    """The gains are multiplied by this."""
    scatter_beats: int
    """The futures other than the usual one are played for so long."""
    beat_frames: int = BEAT_FRAMES
    pill_worth: float = 1.0
    """What a pill is worth besides its points."""
    point_worth: float = 0.02
    """At this worth of a point, a ghost or a fruit is taken only if it is safe and on her way."""
    astray_cost: float = 20.0
    """This is for a turn that is missed, or taken too soon, if the person is early or late."""
    after_ghosts: bool = False
    """Whether blue ghosts draw her to them."""
    after_fruit: bool = False
    """Whether the fruit does."""


def find_plan(
    futures: Sequence[State], arrow: int, beats_shown: int, board: Board, aims: Aims
) -> Plan:
    """Search for the best plan.

    Args:
        futures: At most `MOST_FUTURES` states, the usual one first. Each is at the frame in which
            an arrow shown now would be answered.
        arrow: The arrow that is on show.
        beats_shown: For how long it has been.
        board: The maze.
        aims: What the plan is for, and how long it is.
    """
    beats = len(aims.old_arrows)
    assert beats <= MOST_BEATS
    # The first `_WIDTH` entries are the beam, and the rest its children, four at most for each.
    nodes = np.zeros(5 * _WIDTH, _NODE)
    states = np.empty((len(nodes), len(futures)), futures[USUAL].dtype)
    for future, state in enumerate(futures):
        states[0, future] = state
    root = nodes[0]
    root["arrow"], root["beats_shown"] = arrow, beats_shown
    is_alive = [state["phase"] != DYING for state in futures]
    root["in_step"][: len(futures)] = is_alive
    root["first_catch"] = beats if all(is_alive) else 0
    root["is_old_plan"] = aims.old_arrows[0] != NONE
    counts = np.zeros((len(board.points), 4), np.int64)
    _search(nodes, states, counts, board.neighbours, board.frames, aims)
    return Plan(arrows=root["arrows"][:beats].tolist(), first_catch=int(root["first_catch"]))


@routine
def _search(
    nodes: Any,
    states: Any,
    counts: NDArray[np.int64],
    neighbours: NDArray[np.int64],
    frames: NDArray[np.int64],
    aims: Aims,
) -> None:
    """Grow the beam from `nodes[0]`, and leave the best plan there.

    Args:
        nodes: [node]: the beam, and from `_WIDTH` on, room for its children.
        states: [node, future]: each node's games.
        counts: [place, arrow]: zeros, for counting nodes that are alike.
        neighbours, frames: The fields of `Board`.
        aims: What the plan is for.
    """
    width, weight = 1, 1.0
    for beat in range(len(aims.old_arrows)):
        end = _WIDTH
        for parent in range(width):
            for arrow in range(4):
                if not _may_show(nodes[parent], states[parent, USUAL], arrow, neighbours, aims):
                    continue
                _copy(nodes, states, parent, end)
                node, usual = nodes[end], states[end, USUAL]
                node.is_old_plan = node.is_old_plan and arrow == aims.old_arrows[beat]
                gain = -_show(node, usual, arrow, beat)
                if usual.phase <= GHOST_EATEN:
                    gain += aims.hunger * _play_usual(usual, arrow, aims)
                    gain -= _risk(node, states, end, beat, frames, aims)
                    place = place_of(usual, usual.pac)
                    gain -= aims.hunger * _distance_cost(usual, place, frames, aims)
                    if beat < _STEADY_BEATS and not aims.on_way[place]:
                        gain -= _OFF_WAY_COST
                    if aims.power_pills[beat] and power_pills_left(usual) < aims.power_pills[beat]:
                        gain -= _POWER_PILL_COST
                node.value += weight * gain
                node.is_waiting = True
                end += 1
        width = _keep_best(nodes, states, end, counts)
        weight *= _DISCOUNT


@kernel
def _copy(nodes: Any, states: Any, source: int, target: int) -> None:
    nodes[target] = nodes[source]
    for future in range(states.shape[1]):
        if future == USUAL or nodes[source].in_step[future]:
            states[target, future] = states[source, future]


@kernel
def _may_show(
    node: _Node, state: State, arrow: int, neighbours: NDArray[np.int64], aims: Aims
) -> bool:
    """Whether an arrow is worth trying next: the same, straight on, back, or a turn that's near."""
    if arrow == node.arrow:
        return True
    if node.beats_shown * aims.beat_frames < LEAST_FRAMES_SHOWN or state.phase > GHOST_EATEN:
        return False
    heading = signed(state.pac.dir)
    if arrow == heading or arrow == opposite(heading):
        return True
    place = place_of(state, state.pac)
    for _ in range(_PLACES_IN_REACH):
        if neighbours[place, arrow] != NO_PLACE:
            return True
        place = neighbours[place, heading]
        if place == NO_PLACE:
            break
    return False


@kernel
def _show(node: _Node, state: State, arrow: int, beat: int) -> float:
    """Add an arrow to a node's plan, and return what it costs to ask that of a person."""
    node.arrows[beat] = arrow
    if arrow == node.arrow:
        node.beats_shown += 1
        return 0.0
    node.arrow, node.beats_shown = arrow, 1
    return _CHANGE_COST + (_REVERSAL_COST if arrow == opposite(signed(state.pac.dir)) else 0.0)


@kernel
def _play_usual(state: State, arrow: int, aims: Aims) -> float:
    """Play a beat of the usual future, and return what she gains in it."""
    pills, score = signed(state.pills_left), state.score
    advance(state, arrow, aims.beat_frames)
    eaten = pills - signed(state.pills_left)
    progress = eaten + (_CLEAR_WORTH if pills > 0 and state.pills_left == 0 else 0.0)
    return aims.pill_worth * progress + aims.point_worth * (state.score - score)


@kernel
def _distance_cost(state: State, place: int, frames: NDArray[np.int64], aims: Aims) -> float:
    """What it costs for one beat that she is at `place`, and not yet at what she is after."""
    if aims.after_fruit and state.fruit.active:
        # A fruit bounces over the walls and so has no place. A pixel takes her about a frame.
        across = abs(signed(state.fruit.x) - signed(state.pac.x))
        return _PRIZE_DISTANCE_COST * (across + abs(signed(state.fruit.y) - signed(state.pac.y)))
    nearest = np.inf
    if aims.after_ghosts:
        for who in range(4):
            if is_prey(state, state.ghosts[who]):
                nearest = min(nearest, frames[place, place_of(state, state.ghosts[who])])
    if nearest < np.inf:
        return _PRIZE_DISTANCE_COST * nearest
    return _PILL_DISTANCE_COST * aims.to_pill[place]


@kernel
def _risk(
    node: _Node, states: Any, index: int, beat: int, frames: NDArray[np.int64], aims: Aims
) -> float:
    """Play the beat in the other futures too, and return what its risks cost in all of them."""
    usual = states[index, USUAL]
    if usual.phase == DYING:
        node.first_catch = min(node.first_catch, beat)
        return _CAUGHT_COST
    usual_nearness = _nearness(usual, frames)
    near_cost = _NEAR_COST / states.shape[1]
    cost = near_cost * usual_nearness
    for future in range(1, states.shape[1]):
        state = states[index, future]
        if beat >= aims.scatter_beats or not node.in_step[future]:
            # The usual future stands in for it, or a plan would gain by losing one.
            node.in_step[future] = 0
            cost += near_cost * usual_nearness
            continue
        advance(state, node.arrow, aims.beat_frames)
        cost += near_cost * _nearness(state, frames)
        if state.phase == DYING:
            node.first_catch = min(node.first_catch, beat)
            node.in_step[future] = 0
            cost += _CAUGHT_IN_SCATTER_COST
        elif frames[place_of(state, state.pac), place_of(usual, usual.pac)] > _ASTRAY_FRAMES:
            node.in_step[future] = 0
            cost += aims.astray_cost
    return cost


@kernel
def _nearness(state: State, frames: NDArray[np.int64]) -> float:
    """Add up the dangerous ghosts, each from 1 on her place to 0 at `_NEAR_FRAMES` by road."""
    place, total = place_of(state, state.pac), 0.0
    for who in range(4):
        ghost = state.ghosts[who]
        if is_dangerous(state, ghost):
            share = max(1 - frames[place, place_of(state, ghost)] / _NEAR_FRAMES, 0.0)
            total += share * share
    return total


@kernel
def _keep_best(nodes: Any, states: Any, end: int, counts: NDArray[np.int64]) -> int:
    """Make a beam of the best children, the best first, and return its width.

    The children run from `_WIDTH` to `end`. The beam's last entry is kept for the old plan.
    """
    width = 0
    while width < _WIDTH:
        best, best_value = -1, -np.inf
        for child in range(_WIDTH, end):
            node = nodes[child]
            has_room = width < _WIDTH - 1 or node.is_old_plan
            if node.is_waiting and node.value > best_value and has_room:
                best, best_value = child, node.value
        if best < 0:
            break
        node, usual = nodes[best], states[best, USUAL]
        node.is_waiting = False
        place = place_of(usual, usual.pac)
        if counts[place, node.arrow] < _MOST_ALIKE or node.is_old_plan:
            counts[place, node.arrow] += 1
            _copy(nodes, states, best, width)
            width += 1
    for kept in range(width):
        usual = states[kept, USUAL]
        counts[place_of(usual, usual.pac), nodes[kept].arrow] = 0
    return width
