"""Section VI-C: growing the decision tree over the cells, and following its best branch."""

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.ghosts import is_edible
from mspacbot.model.arcade.grid import gap_to
from mspacbot.model.arcade.state import STATE, State
from mspacbot.model.codes import DYING, GHOST_EATEN, NONE, PLAYING
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, dtype_of, record
from mspacbot.planner.common.arcade.frame_clock import FrameClock, frames_passed
from mspacbot.planner.common.arcade.tiles import in_play, nearest_pill
from mspacbot.planner.common.pill_timer import PILL_TIMER, run_pill_timer

from . import profit
from .cells import ADJACENT, CELL, NO_CELL
from .outline import OUTLINE, add_node

MAX_HORIZON = 600  # frames
MAX_DEPTH = 128  # cells

NODE = record(
    ("state", STATE),  # as she enters the cell
    ("profit", "f8"),  # J of equation 4, discounted, from the root to here
    ("discount", "f8"),
    ("frames", "i4"),  # of play since the root
    ("to_pill", "i4"),  # tiles to the nearest pill; 0 once the branch has eaten one
    ("way", "i4"),  # the decision being explored from here
    ("number", "i4"),  # in the outline
)

STRATEGY = record(
    ("ways", "u1", (MAX_DEPTH,)),  # sigma: the way out of each cell of the best branch
    ("cells", "i2", (MAX_DEPTH,)),
    ("length", "i4"),  # in cells; 0 when there is no strategy
    ("index", "i4"),  # the cell she is in
    ("path", "i2", (MAX_HORIZON, 5, 2)),  # [frame, ghosts and then her, x or y] as predicted
    ("blue", "u1", (MAX_HORIZON,)),  # how many ghosts are predicted to evade
    ("frames", "i4"),  # of `path` to be followed
    ("frame", "i4"),  # of `path` that is now
    ("pill_timer", PILL_TIMER),
    ("clock", dtype_of(FrameClock)),
    ("outline", OUTLINE),
)

Nodes = np.ndarray


@kernel
def cell_of(state: State) -> int:
    return CELL[state.maze, state.pac.tile] + 0


@kernel
def predict(weights: Record, state: State, way: int) -> None:
    """One frame of play in the chosen model, with any pause for an eaten ghost run through."""
    if weights.exact_model:
        arcade.step(state, way)
    else:
        paper.step(state, way)
    while state.phase == GHOST_EATEN:
        arcade.step(state, way)


@kernel
def cross_cell(weights: Record, node: Record, way: int, horizon: int, pull: float) -> None:
    """Carry a node along an arc to the next cell, or as far as the horizon, adding up profit."""
    state = node.state
    cell, tile, entered = cell_of(state), state.pac.tile, node.frames
    while cell_of(state) == cell and node.frames < horizon and in_play(state):
        pills, chain, evading = state.pills_left, state.chain, profit.count_evading(state)
        predict(weights, state, way)
        node.frames += 1
        node.discount *= weights.discount
        gain = 0.0
        for eaten in range(state.chain - chain if evading else 0):
            reward = profit.ghost_reward(evading - eaten)
            gain += profit.profit(weights, profit.total_reward(weights, 0.0, 0.0, reward, 0.0), 0.0)
        if state.phase == DYING:
            gain += profit.profit(weights, 0.0, profit.capture_risk(weights))
        ate = state.pills_left < pills
        if state.pac.tile != tile or ate:
            gain += profit.tile_profit(weights, state, tile, ate, node.frames - entered)
            tile, entered = state.pac.tile, node.frames
        if node.to_pill and (ate or cell_of(state) != cell):
            to_pill = 0 if ate else max(nearest_pill(state, tile), 1)
            gain += pull * (node.to_pill - to_pill)
            node.to_pill = to_pill
        node.profit += node.discount * gain


@kernel
def next_arc(node: Record, is_root: bool) -> bool:
    """Move `node.way` on to its next arc. Only from the root may a branch turn back."""
    state = node.state
    for way in range(node.way + 1, 4):
        adjacent = ADJACENT[state.maze, cell_of(state), way] != NO_CELL
        if adjacent and (is_root or way != state.pac.dir ^ 2):
            node.way = way
            return True
    return False


@kernel
def grow(weights: Record, nodes: Nodes, strategy: Record, horizon: int, budget: int) -> int:
    """Equation 5, depth first from `nodes[0]`. Returns the frames simulated.

    If they come to `budget`, the tree is given up and `strategy` is left empty.
    """
    pull = weights.pull * (1 + (strategy.pill_timer.frames / weights.patience) ** 2)
    best, depth, spent = -np.inf, 0, 0
    nodes[0].way = -1
    strategy.length = strategy.outline.size = 0
    nodes[0].number = add_node(strategy.outline, 0, NONE, nodes[0].state.pac.tile)
    while depth >= 0:
        if not next_arc(nodes[depth], depth == 0):
            depth -= 1
            continue
        nodes[depth + 1] = nodes[depth]
        child = nodes[depth + 1]
        cross_cell(weights, child, child.way, horizon, pull)
        child.number = add_node(strategy.outline, child.number, child.way, child.state.pac.tile)
        spent += child.frames - nodes[depth].frames
        if spent >= budget:
            strategy.length = 0
            break
        if child.frames < horizon and in_play(child.state) and depth + 2 < MAX_DEPTH:
            depth += 1
            child.way = -1
        elif child.profit > best:
            best = child.profit
            strategy.length = depth + 1
            for index in range(depth + 1):
                strategy.ways[index] = nodes[index].way
                strategy.cells[index] = cell_of(nodes[index].state)
    return spent


@kernel
def steer(strategy: Record, state: State) -> int:
    """The strategy's decision for the cell she is in, or `NONE` if she has left its branch."""
    cell, following = cell_of(state), strategy.index + 1
    if following < strategy.length and strategy.cells[following] == cell:
        strategy.index = following
    on_branch = strategy.length and strategy.cells[strategy.index] == cell
    return strategy.ways[strategy.index] if on_branch else NONE


@kernel
def record_prediction(weights: Record, strategy: Record, state: State, frames: int) -> None:
    """Play the strategy out on `state` and keep where everyone is on each frame."""
    strategy.index = strategy.frame = strategy.frames = 0
    while strategy.frames < frames and in_play(state):
        frame = strategy.frames
        for who in range(4):
            strategy.path[frame, who, 0] = state.ghosts[who].x
            strategy.path[frame, who, 1] = state.ghosts[who].y
        strategy.path[frame, 4, 0], strategy.path[frame, 4, 1] = state.pac.x, state.pac.y
        strategy.blue[frame] = profit.count_evading(state)
        strategy.frames += 1
        predict(weights, state, steer(strategy, state))
    strategy.index = 0


@routine
def replan(
    weights: Record, nodes: Nodes, strategy: Record, states: Nodes, seed: int, budget: int
) -> int:
    """A new tree from `states[0]`, shorter if the full one overruns `budget`.

    Returns the frames simulated.
    """
    root = nodes[0]
    root.state = states[0]
    arcade.reseed(root.state, seed)
    root.profit, root.discount, root.frames = 0.0, 1.0, 0
    root.to_pill = nearest_pill(root.state, root.state.pac.tile)
    spent = 0
    for horizon, limit in (weights.horizon, budget), ((weights.horizon + 2) // 3, 2**40):
        spent += grow(weights, nodes, strategy, horizon, limit)
        if spent < limit:
            break
    record_prediction(weights, strategy, root.state, max(int(horizon * weights.follow), 1))
    return spent


@kernel
def departs(weights: Record, strategy: Record, state: State) -> bool:
    """Whether the observation differs from the prediction by more than the tolerance."""
    path, frame = strategy.path, strategy.frame
    error = gap_to(state.pac, path[frame, 4, 0], path[frame, 4, 1])
    evading = 0
    for who in range(4):
        ghost = state.ghosts[who]
        error = max(error, gap_to(ghost, path[frame, who, 0], path[frame, who, 1]))
        evading += is_edible(ghost)
    return error > weights.tolerance or evading != strategy.blue[frame]


@routine
def follow(weights: Record, strategy: Record, state: State) -> int:
    """This frame's decision, or `NONE` when it is time for a new tree."""
    frames = frames_passed(strategy.clock, state)
    if state.phase != PLAYING:
        return steer(strategy, state) if state.phase == GHOST_EATEN else NONE
    run_pill_timer(strategy.pill_timer, state.pills_left, frames)
    strategy.frame += frames
    if strategy.frame >= strategy.frames or departs(weights, strategy, state):
        return NONE
    return steer(strategy, state)
