"""The Monte-Carlo tree search itself (Pepels et al., sections IV-B, IV-D and IV-H).

A search has a tactic: to eat ghosts, to eat pills or to survive. Each simulation goes down the tree
by UCT on that tactic's values, expands at most one leaf, is played out, and has its rewards backed
up. When the budget is spent, the move is the most valuable of those whose survival rate is high
enough. If none is, it is the move that survived most often.
"""

import math

import numpy as np

from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING, NONE
from mspacbot.model.foderaro.stepping import random_direction
from mspacbot.model.jit import kernel, routine
from mspacbot.planner.common.arcade.directions import (
    ALL_DIRECTIONS,
    NO_DIRECTIONS,
    contains,
    only,
    opposite,
)
from mspacbot.planner.common.arcade.seeds import sample_seed
from mspacbot.planner.common.arcade.tiles import NO_TILE, direction_to_pill, onward_exits

from .nodes import (
    ALL,
    GHOST,
    NEW,
    NO_NODE,
    PILL,
    ROOT,
    SURVIVAL,
    Node,
    Rewards,
    Tree,
    back_up,
    expand,
    has_room_to_expand,
    is_leaf,
    may_expand,
    start_tree,
)
from .pac_strategy import prey_in_range
from .params import MctsParams
from .reuse import LastSearch, carries_over, graft
from .simulation import Simulation, begin, pill_reward, play_out, survival_reward, travel

_CURRENT, _AT_LAST_JUNCTION = range(2)
"""The two `Simulation`s that a search uses: the one being played, and an earlier copy of it."""


@kernel
def value(node: Node, tactic: int) -> float:
    """Equation 3, v: the tactic's reward times the survival rate.

    Ghost rewards come from this search alone, as the paper does not reuse them (section V-A).
    """
    survival = node.best[ALL, SURVIVAL]
    if tactic == SURVIVAL:
        return survival
    scope = NEW if tactic == GHOST else ALL
    return node.best[scope, tactic] * survival


@kernel
def uct(child_value: float, exploration: float, parent_visits: float, child_visits: float) -> float:
    """Equation 4, X. Decayed visits can be below 1, where the logarithm would be negative."""
    return child_value + exploration * math.sqrt(math.log(max(parent_visits, 1.0)) / child_visits)


@routine
def select(params: MctsParams, tree: Tree, index: int, tactic: int, state: State) -> int:
    """Choose a child: any that has too few visits in this search, or else the best by UCT.

    Args:
        params: The least visits, and the weight of exploration.
        tree: The tree.
        index: The parent.
        tactic: Whose values count.
        state: Supplies the random numbers.

    Returns:
        The direction that leads to the child.
    """
    node: Node = tree[index]
    best, highest, seldom_tried = NONE, -1.0, NO_DIRECTIONS
    for direction in range(4):
        if node.children[direction] == NO_NODE:
            continue
        child: Node = tree[node.children[direction]]
        if child.visits[NEW] < params.min_visits:
            seldom_tried |= only(direction)
            continue
        score = uct(value(child, tactic), params.exploration, node.visits[ALL], child.visits[ALL])
        if score > highest:
            best, highest = direction, score
    return random_direction(state, seldom_tried) if seldom_tried else best


@kernel
def _finish(
    params: MctsParams, tree: Tree, index: int, simulation: Simulation, cut_short: bool
) -> None:
    """Play a simulation out, and back its rewards up. `index` and `cut_short` go to `back_up`."""
    play_out(params, simulation)
    rewards = Rewards(
        ghost=min(simulation.ghost_reward, 1.0),
        pill=pill_reward(params, simulation),
        survival=survival_reward(simulation),
    )
    back_up(tree, index, rewards, cut_short, params.maximum_backup)


@kernel
def _simulate(
    params: MctsParams, tree: Tree, size: int, tactic: int, simulations: np.ndarray
) -> tuple[int, int]:
    """Algorithm 1, once: select, expand, play out and back up.

    Args:
        params: The planner's parameters.
        tree: The tree.
        size: The number of its nodes that are in use.
        tactic: Whose values guide the selection.
        simulations: Two of `Simulation`, of which `_CURRENT` has just begun.

    Returns:
        The tree's new size, and the frames that were simulated.
    """
    simulation: Simulation = simulations[_CURRENT]
    state = simulation.state
    index, first_frame = ROOT, state.frame
    expanded = cut_short = False
    while not cut_short and not expanded and may_expand(params, tree[index]):
        if is_leaf(tree[index]):
            if not has_room_to_expand(size):
                break
            size = expand(tree, size, index, state.maze, onward_exits(state))
            expanded = True
        simulations[_AT_LAST_JUNCTION] = simulation
        direction = select(params, tree, index, tactic, state)
        cut_short = not travel(params, simulation, direction)
        index = tree[index].children[direction]
    caught_in_tree = state.phase == DYING
    _finish(params, tree, index, simulation, cut_short)
    spent = state.frame - first_frame

    if caught_in_tree and tree[index].depth > 1:
        # See whether Ms. Pac-Man could have got away from the last junction by another exit.
        retry: Simulation = simulations[_AT_LAST_JUNCTION]
        first_frame = retry.state.frame
        _finish(params, tree, tree[index].parent, retry, False)
        spent += retry.state.frame - first_frame
    return size, spent


@kernel
def _safe_moves(params: MctsParams, tree: Tree) -> int:
    """The set of the root's moves whose survival rate is above T_survival (section IV-B).

    Only this search's simulations count, as a ghost may have closed a corridor since the last.
    """
    directions = NO_DIRECTIONS
    for direction in range(4):
        child = tree[ROOT].children[direction]
        if child != NO_NODE and tree[child].best[NEW, SURVIVAL] > params.min_survival:
            directions |= only(direction)
    return directions


@routine
def _best_move(params: MctsParams, tree: Tree, state: State, directions: int, tactic: int) -> int:
    """The root's move in `directions` that is worth most to a tactic, or `NONE` if all are 0."""
    best, highest = NONE, 0.0
    for direction in range(4):
        index = tree[ROOT].children[direction]
        if not contains(directions, direction) or index == NO_NODE:
            continue
        child: Node = tree[index]
        if tactic == SURVIVAL:
            worth = child.best[NEW, SURVIVAL]
        else:
            worth = value(child, tactic)
            if direction == opposite(state.pac.dir):
                worth *= params.turn_back
        if worth > highest:
            best, highest = direction, worth
    return best


@routine
def final_move(
    params: MctsParams, tree: Tree, state: State, tactic: int, frames_without_pill: int
) -> tuple[int, int]:
    """Choose the move after a search (section IV-H).

    Args:
        params: The planner's parameters.
        tree: The searched tree.
        state: The game at the root. It also supplies the random numbers.
        tactic: `GHOST` or `PILL`. If no safe move brings a ghost, pills are tried next.
        frames_without_pill: From `params.patience` on, the nearest pill comes before the values.

    Returns:
        The direction, and the tactic that it serves, which is `SURVIVAL` if no move is safe.
    """
    safe = _safe_moves(params, tree)
    if not safe:
        direction = _best_move(params, tree, state, ALL_DIRECTIONS, SURVIVAL)
        if direction == NONE:
            direction = random_direction(state, onward_exits(state))
        return direction, SURVIVAL
    if tactic == GHOST:
        direction = _best_move(params, tree, state, safe, GHOST)
        if direction != NONE:
            return direction, GHOST
    if frames_without_pill < params.patience:
        direction = _best_move(params, tree, state, safe, PILL)
        if direction != NONE:
            return direction, PILL
    return direction_to_pill(state, safe), PILL


@routine
def decide(
    params: MctsParams,
    last: LastSearch,
    tree: Tree,
    old_tree: Tree,
    simulations: np.ndarray,
    states: np.ndarray,
    frames_without_pill: int,
    seed: int,
    budget: int,
) -> tuple[int, int]:
    """Run one search, and choose a move.

    Args:
        params: The planner's parameters.
        last: What the last search left. It is brought up to date.
        tree: Room for this search's tree.
        old_tree: The last search's tree, which is reused if it still applies.
        simulations: Room for two of `Simulation`.
        states: An array of `State`, of which the first is the present.
        frames_without_pill: The frames of play since Ms. Pac-Man last ate a pill.
        seed: For this search's chance.
        budget: No simulation is begun once so many frames have been simulated.

    Returns:
        The direction, and the frames that were simulated.
    """
    state: State = states[0]
    size = start_tree(tree, state)
    if carries_over(last, state) and params.reuse:
        size = graft(params, tree, size, old_tree, state.maze)
    tactic_if_safe = GHOST if prey_in_range(state) != NO_TILE else PILL
    tactic = SURVIVAL if last.tactic == SURVIVAL else tactic_if_safe

    simulation: Simulation = simulations[_CURRENT]
    spent = 0
    while spent < budget:
        simulation.state = state
        begin(simulation, sample_seed(seed, spent))
        size, frames = _simulate(params, tree, size, tactic, simulations)
        spent += frames

    # A random move must not depend on the game's own generator, which a player cannot see.
    state.rng = simulation.state.rng
    direction, last.tactic = final_move(params, tree, state, tactic_if_safe, frames_without_pill)
    last.tree_size = size
    return direction, spent
