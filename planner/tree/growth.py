"""Growing the decision tree and following its best branch (Foderaro et al., section VI-C).

A node is the game as Ms. Pac-Man enters a cell, and it has a child for each cell that she can go on
to. `replan` walks the whole tree depth first, so only the branch in hand is held in memory. It
keeps the most profitable branch as the `Strategy`, and plays that once more to record where
everybody will be on each frame. `follow` then steers by the strategy for as long as the game
matches that record.
"""

from typing import Annotated

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.grid import gap_to
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING, GHOST_EATEN, NONE, PLAYING
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Float, Int16, Int32, Struct, UInt8
from mspacbot.planner.common.arcade.directions import opposite
from mspacbot.planner.common.arcade.frame_clock import FrameClock, frames_passed
from mspacbot.planner.common.arcade.tiles import Place, distance_to_pill, in_play
from mspacbot.planner.common.pill_timer import PillTimer, run_pill_timer

from . import profit
from .cells import ADJACENT, CELL, NO_CELL
from .outline import Outline, add_node
from .params import MAX_HORIZON, TreeParams

MAX_DEPTH = 128
"""Cells. A branch that would need more nodes than this ends before the horizon."""

_SHORTENING = 3
"""A tree that overruns its budget is grown again with its horizon divided by this. That tree has no
budget, as some move is needed, so it must be far smaller. It was chosen by judgement."""

_NO_BUDGET = 2**40  # frames
_NONE_TRIED = -1  # This comes before the first direction's code.
_PILL_EATEN = 0  # See `Node.tiles_to_pill`.


class Node(Struct):
    """One cell of the branch that is being grown."""

    state: State  # The game as Ms. Pac-Man enters the cell.
    profit: Float  # J of equation 4: the discounted profit from the root to here.
    discount: Float  # The factor for profit that is made now.
    frames: Int32  # Frames of play since the root.
    tiles_to_pill: Int32  # To the nearest pill, or `_PILL_EATEN` once the branch has eaten one.
    direction: Int32  # The exit from this cell that is being tried.
    outline_index: Int32  # This node's number in the `Outline`.


class Snapshot(Struct):
    """One frame of a prediction."""

    pac: Place
    ghosts: Annotated[list[Place], 4]
    evading: UInt8  # How many ghosts can be eaten.


class Strategy(Struct):
    """The best branch of the last tree, which the paper calls sigma, and the progress along it."""

    cells: Annotated[list[Int16], MAX_DEPTH]  # The branch's cells in order.
    directions: Annotated[list[UInt8], MAX_DEPTH]  # The exit to take from each of them.
    length: Int32  # The number of those cells. It is 0 when there is no strategy.
    cell_index: Int32  # Which of them Ms. Pac-Man is in.
    prediction: Annotated[list[Snapshot], MAX_HORIZON]  # One for each frame, pauses left out.
    frames_predicted: Int32  # How much of the prediction is filled in.
    frame: Int32  # The frame of the prediction that is now.
    clock: FrameClock
    pill_timer: PillTimer
    outline: Outline  # The whole tree, for drawing.


@kernel
def _cell_of(state: State) -> int:
    """The cell that Ms. Pac-Man is in."""
    return CELL[state.maze, state.pac.tile]


@kernel
def _predict(params: TreeParams, state: State, direction: int) -> None:
    """Play one frame in the chosen model, and run through any pause for an eaten ghost."""
    if params.exact_model:
        arcade.step(state, direction)
    else:
        paper.step(state, direction)
    while state.phase == GHOST_EATEN:
        arcade.step(state, direction)


@kernel
def _cross_cell(params: TreeParams, node: Node, horizon: int, pull: float) -> None:
    """Play on in `node.direction` until the next cell or the horizon, and add up the profit.

    Args:
        params: The weights, and the choice of model.
        node: A copy of the parent. It is changed into the child.
        horizon: The frames since the root at which a branch ends.
        pull: The profit for each tile gained on the nearest pill.
    """
    state = node.state
    cell, tile, tile_entered_at = _cell_of(state), state.pac.tile, node.frames
    while _cell_of(state) == cell and node.frames < horizon and in_play(state):
        pills_before, chain_before = state.pills_left, state.chain
        evading_before = profit.count_evading(state)
        _predict(params, state, node.direction)
        node.frames += 1
        node.discount *= params.discount

        gain = 0.0
        if evading_before > 0:
            for eaten in range(state.chain - chain_before):
                gain += profit.ghost_profit(params, evading_before - eaten)
        if state.phase == DYING:
            gain += profit.profit(params, 0.0, profit.capture_risk(params))
        ate_pill = state.pills_left < pills_before
        if state.pac.tile != tile or ate_pill:
            frames_on_tile = node.frames - tile_entered_at
            gain += profit.tile_profit(params, state, tile, ate_pill, frames_on_tile)
            tile, tile_entered_at = state.pac.tile, node.frames
        if node.tiles_to_pill != _PILL_EATEN and (ate_pill or _cell_of(state) != cell):
            tiles_to_pill = _PILL_EATEN if ate_pill else max(distance_to_pill(state, tile), 1)
            gain += pull * (node.tiles_to_pill - tiles_to_pill)
            node.tiles_to_pill = tiles_to_pill
        node.profit += node.discount * gain


@kernel
def _next_exit(node: Node, may_turn_back: bool) -> int:
    """The exit from a node's cell that comes after `node.direction`, or `NONE` after the last."""
    state = node.state
    for direction in range(node.direction + 1, 4):
        is_open = ADJACENT[state.maze, _cell_of(state), direction] != NO_CELL
        if is_open and (may_turn_back or direction != opposite(state.pac.dir)):
            return direction
    return NONE


@routine
def _grow(
    params: TreeParams, nodes: np.ndarray, strategy: Strategy, horizon: int, budget: int
) -> int:
    """Find the most profitable branch (equation 5). A branch may turn back only at the root.

    Args:
        params: The weights, and the choice of model.
        nodes: `MAX_DEPTH` of `Node`. The first is the root, and the rest are room for a branch.
        strategy: Receives the best branch and the tree's outline.
        horizon: The length of a branch, in frames.
        budget: The simulated frames at which the tree is given up and `strategy` is left empty.

    Returns:
        The frames that were simulated.
    """
    pull = params.pull * (1 + (strategy.pill_timer.frames / params.patience) ** 2)
    strategy.length = strategy.outline.node_count = 0
    root: Node = nodes[0]
    root.direction = _NONE_TRIED
    root.outline_index = add_node(strategy.outline, 0, NONE, root.state.pac.tile)
    best_profit, depth, spent = -np.inf, 0, 0
    while depth >= 0:
        parent: Node = nodes[depth]
        parent.direction = _next_exit(parent, may_turn_back=depth == 0)
        if parent.direction == NONE:
            depth -= 1
            continue
        nodes[depth + 1] = parent
        child: Node = nodes[depth + 1]
        _cross_cell(params, child, horizon, pull)
        child.outline_index = add_node(
            strategy.outline, parent.outline_index, parent.direction, child.state.pac.tile
        )
        spent += child.frames - parent.frames
        if spent >= budget:
            strategy.length = 0
            break
        has_room_for_children = depth + 2 < MAX_DEPTH
        if child.frames < horizon and in_play(child.state) and has_room_for_children:
            depth += 1
            child.direction = _NONE_TRIED
        elif child.profit > best_profit:
            best_profit = child.profit
            strategy.length = depth + 1
            for index in range(strategy.length):
                strategy.directions[index] = nodes[index].direction
                strategy.cells[index] = _cell_of(nodes[index].state)
    return spent


@kernel
def _steer(strategy: Strategy, state: State) -> int:
    """The strategy's exit from Ms. Pac-Man's cell, or `NONE` if she has left its branch."""
    cell, next_index = _cell_of(state), strategy.cell_index + 1
    if next_index < strategy.length and strategy.cells[next_index] == cell:
        strategy.cell_index = next_index
    if strategy.length > 0 and strategy.cells[strategy.cell_index] == cell:
        return strategy.directions[strategy.cell_index]
    return NONE


@kernel
def _record_prediction(params: TreeParams, strategy: Strategy, state: State, frames: int) -> None:
    """Play the strategy on `state` for up to so many frames, and keep a snapshot of each."""
    strategy.cell_index = strategy.frame = strategy.frames_predicted = 0
    while strategy.frames_predicted < frames and in_play(state):
        snapshot = strategy.prediction[strategy.frames_predicted]
        snapshot.pac.x, snapshot.pac.y = state.pac.x, state.pac.y
        for who in range(4):
            place, ghost = snapshot.ghosts[who], state.ghosts[who]
            place.x, place.y = ghost.x, ghost.y
        snapshot.evading = profit.count_evading(state)
        strategy.frames_predicted += 1
        _predict(params, state, _steer(strategy, state))
    strategy.cell_index = 0


@routine
def replan(
    params: TreeParams,
    nodes: np.ndarray,
    strategy: Strategy,
    states: np.ndarray,
    seed: int,
    budget: int,
) -> int:
    """Grow a new tree, and make its best branch the strategy.

    Args:
        params: The planner's parameters.
        nodes: Room for `MAX_DEPTH` of `Node`.
        strategy: Receives the branch and its prediction.
        states: One `State`, the present.
        seed: Decides the ghosts' random turns, alike in every branch.
        budget: The simulated frames after which a shorter tree is grown instead.

    Returns:
        The frames that were simulated.
    """
    root: Node = nodes[0]
    root.state = states[0]
    arcade.reseed(root.state, seed)
    root.profit, root.discount, root.frames = 0.0, 1.0, 0
    root.tiles_to_pill = distance_to_pill(root.state, root.state.pac.tile)
    horizon = params.horizon
    spent = _grow(params, nodes, strategy, horizon, budget)
    if spent >= budget:
        horizon = (horizon + _SHORTENING - 1) // _SHORTENING
        spent += _grow(params, nodes, strategy, horizon, _NO_BUDGET)
    _record_prediction(params, strategy, root.state, max(int(horizon * params.follow), 1))
    return spent


@kernel
def _departs(state: State, expected: Snapshot, tolerance: int) -> bool:
    """Whether anyone is over `tolerance` pixels out, or another number of ghosts can be eaten."""
    error = gap_to(state.pac, expected.pac.x, expected.pac.y)
    for who in range(4):
        place = expected.ghosts[who]
        error = max(error, gap_to(state.ghosts[who], place.x, place.y))
    return error > tolerance or profit.count_evading(state) != expected.evading


@routine
def follow(params: TreeParams, strategy: Strategy, state: State) -> int:
    """Move the strategy on to the game's frame.

    Returns:
        The direction to hold, or `NONE` when it is time for a new tree or play has stopped.
    """
    frames = frames_passed(strategy.clock, state)
    if state.phase == GHOST_EATEN:  # The prediction leaves this pause out.
        return _steer(strategy, state)
    if state.phase != PLAYING:
        return NONE
    run_pill_timer(strategy.pill_timer, state.pills_left, frames)
    strategy.frame += frames
    if strategy.frame >= strategy.frames_predicted:
        return NONE
    if _departs(state, strategy.prediction[strategy.frame], params.tolerance):
        return NONE
    return _steer(strategy, state)
