"""Monte-Carlo real-time search, MCRT, and its two variations (Naveed's thesis, 2012, chapter 3).

To choose one action, the search plays a number of rollouts. A rollout is a short simulated walk
that begins with one of the cell's actions, and is rewarded at each step for being near the goal
and having room to move. An action's value is the best return of any rollout that began with it. The
action with the highest value is executed, unless it has been executed in this cell too often
already. That limit is what gets the agent out of dead ends.

These arguments mean the same in every function:
    grid: The world as the agent knows it.
    memory: What has been learnt on the way to this goal.
    settings: The thesis's parameters.
    cell, goal: Cells of the grid.
    actions: A set of actions, as in `grid.py`.
    side: Where an action ends. It is 0 for where it aims, and -1 or 1 for either side of that.
    rng: The source of chance.
"""

from enum import IntEnum
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator

from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Float32, Int32, Struct, dtype_of
from mspacbot.planner.mocart.grid import (
    NO_ACTIONS,
    NOWHERE,
    Grid,
    applicable,
    contains,
    distance,
    neighbour,
    only,
    turn,
)

NO_ACTION = -1

AT_GOAL = 0.5
"""Steps. This stands for a distance of 0, by which the thesis would divide. It is below 1 so that
the goal is worth more than the cells beside it."""

SIDES = TO_RIGHT, AHEAD, TO_LEFT = -1, 0, 1
_NEVER_SAMPLED = 0.0  # This is an action's value at first. Every rollout's return is above it.


class ActionStats(Struct):
    """What has been learnt about one action `a` in one cell `s`."""

    value: Float32  # Q(s, a), or `_NEVER_SAMPLED`.
    unchanged: Int32  # Rollouts in a row that have not raised the value.
    sampled: Int32  # n(s, a): how often it has been drawn from a corridor.
    executed: Int32  # N(s, a): how often the agent has really taken it.
    led_to: Annotated[list[Int32], 3]  # N(s, a, s'): how often that ended on each of `SIDES`.


Memory: TypeAlias = np.ndarray
"""Shape (cells, actions), of `ActionStats`."""


class Sampling(IntEnum):
    """How a rollout picks its actions after the first."""

    STATES = 0
    """MCRT: head for a random cell."""
    ACTIONS = 1
    """MCRT-RAS: take any applicable action."""
    CORRIDOR = 2
    """MCRT-CAS: take the best action or one beside it. Those three are called the corridor."""


class Settings(NamedTuple):
    """The thesis's algorithmic parameters."""

    sampling: int
    """The value of a `Sampling`."""
    depth: int
    """Steps in a rollout."""
    rollouts: int
    """The most rollouts in a search, which the thesis calls its *timelimit*."""
    convergence: int
    """n_c: an action whose value this many rollouts in a row leave unchanged is sampled no more."""
    distance_weight: float
    """W_d: the factor on the distance to the goal, in the reward."""
    execution_limit: int
    """An action that has been executed this often in a cell gives way to the others."""


def make_memory(grid: Grid) -> Memory:
    """Make empty statistics for each action of each cell."""
    return np.zeros((len(grid.cells), grid.action_count), dtype_of(ActionStats))


def clear_memory(memory: Memory) -> None:
    """Forget all the statistics."""
    memory.view(np.uint8).fill(0)


@routine
def mcrt(
    grid: Grid, memory: Memory, settings: Settings, cell: int, goal: int, rng: Generator
) -> int:
    """Figures 3.3 and 3.8: search from a cell.

    Args:
        grid: The world as the agent knows it.
        memory: What has been learnt on the way to this goal. The search adds to it.
        settings: The thesis's parameters.
        cell: Where the agent is.
        goal: The cell that it wants to reach.
        rng: The source of chance.

    Returns:
        The action to execute, or `NO_ACTION` if the cell is walled in.
    """
    _forget_inapplicable(grid, memory, cell)
    for _ in range(settings.rollouts):
        action = _choose_first_action(grid, memory, settings, cell, rng)
        if action == NO_ACTION:  # Every value has converged.
            break
        # The return is rounded as the value is stored, so that the same return is no gain.
        result = np.float32(_rollout(grid, memory, settings, cell, action, goal, rng))
        stats: ActionStats = memory[cell, action]
        if result > stats.value:
            stats.value, stats.unchanged = float(result), 0
        else:
            stats.unchanged += 1
    return _best_action(grid, memory, cell, allowed_actions(grid, memory, settings, cell), rng)


@kernel
def allowed_actions(grid: Grid, memory: Memory, settings: Settings, cell: int) -> int:
    """Section 4.1.1: the set of actions under the execution limit, or else the least executed."""
    allowed, fewest = NO_ACTIONS, np.inf
    for action in range(grid.action_count):
        if applicable(grid, cell, action):
            # All counts under the limit are as good as each other.
            count = max(memory[cell, action].executed, settings.execution_limit - 1)
            if count < fewest:
                allowed, fewest = only(action), count
            elif count == fewest:
                allowed |= only(action)
    return allowed


@kernel
def record_transition(grid: Grid, memory: Memory, cell: int, action: int, arrived: int) -> None:
    """Figure 4.1, lines 5 and 6: count an action, executed in `cell`, that ended in `arrived`."""
    stats: ActionStats = memory[cell, action]
    stats.executed += 1
    for side in SIDES:
        if _outcome(grid, cell, action, side) == arrived:
            stats.led_to[side + 1] += 1


@kernel
def transition_weight(grid: Grid, memory: Memory, cell: int, action: int, side: int) -> int:
    """Equation 3.4 before its division: how likely an action is to end on a side.

    The weights are equal until the action has been executed, and are its counts after that. A side
    with an obstacle has the weight 0.
    """
    if _outcome(grid, cell, action, side) == NOWHERE:
        return 0
    stats: ActionStats = memory[cell, action]
    return stats.led_to[side + 1] if stats.executed else 1


@kernel
def reward(outcomes: int, remaining: float, distance_weight: float) -> float:
    """Figure 3.5, line 2: the reward for a step, which is room to move over weighted distance.

    Args:
        outcomes: In how many cells the action could have ended. They count only up to the distance
            that is left (section 4.1.2.2).
        remaining: The distance to the goal after the step.
        distance_weight: W_d.
    """
    room = min(outcomes, max(remaining, 1.0))
    return room / (distance_weight * max(remaining, AT_GOAL))


@kernel
def leaf_value(remaining: float) -> float:
    """Figure 3.4, line 6: the value of ending a rollout at this distance from the goal."""
    return 1 / max(remaining, AT_GOAL)


@kernel
def select_action(grid: Grid, cell: int, actions: int, target: int) -> int:
    """Figure 3.4, line 3: the one of `actions` that ends nearest the cell `target`."""
    best, nearest = NO_ACTION, np.inf
    for action in range(grid.action_count):
        if contains(actions, action):
            remaining = distance(grid, neighbour(grid, cell, action), target)
            best = action if remaining < nearest else best
            nearest = min(nearest, remaining)
    return best


@kernel
def _rollout(
    grid: Grid,
    memory: Memory,
    settings: Settings,
    cell: int,
    action: int,
    goal: int,
    rng: Generator,
) -> float:
    """Figures 3.4 and 3.7, and lines 7 to 14 of 3.8: play one rollout, and give its return.

    `action` is its first step.
    """
    total = 0.0
    for step in range(settings.depth):
        if cell == goal:  # The walk stays there, so that arriving sooner is worth more.
            total += reward(1, 0.0, settings.distance_weight)
            continue
        if step > 0:
            action = _sample_action(grid, memory, settings, cell, goal, rng)
        if action == NO_ACTION:
            break
        cell, outcomes = _transition(grid, memory, cell, action, goal, rng)
        total += reward(outcomes, distance(grid, cell, goal), settings.distance_weight)
    return total + leaf_value(distance(grid, cell, goal))


@kernel
def _outcome(grid: Grid, cell: int, action: int, side: int) -> int:
    """The member of Next(s, a) on one side: a free cell where the action may end, or `NOWHERE`."""
    heading = turn(grid, action, side)
    if (side != AHEAD and not grid.drift) or not applicable(grid, cell, heading):
        return NOWHERE
    return neighbour(grid, cell, heading)


@kernel
def _outcome_count(right: int, ahead: int, left: int) -> int:
    """On how many sides an action can end, given its `transition_weight` for each."""
    return min(right, 1) + min(ahead, 1) + min(left, 1)


@kernel
def _transition(
    grid: Grid, memory: Memory, cell: int, action: int, goal: int, rng: Generator
) -> tuple[int, int]:
    """Equation 3.1: simulate an action. One that aims at the goal is sure to reach it.

    Returns:
        The next cell, drawn by its probability, and how many cells could have been drawn.
    """
    aimed_at = neighbour(grid, cell, action)
    right = transition_weight(grid, memory, cell, action, TO_RIGHT)
    left = transition_weight(grid, memory, cell, action, TO_LEFT)
    if right + left == 0 or aimed_at == goal:
        return aimed_at, 1
    ahead = transition_weight(grid, memory, cell, action, AHEAD)
    draw = rng.random() * (right + ahead + left)
    if draw < right:
        side = TO_RIGHT
    elif draw < right + ahead:
        side = AHEAD
    else:
        side = TO_LEFT
    return _outcome(grid, cell, action, side), _outcome_count(right, ahead, left)


@kernel
def _sample_action(
    grid: Grid, memory: Memory, settings: Settings, cell: int, goal: int, rng: Generator
) -> int:
    """A rollout's next action by `settings.sampling`, or `NO_ACTION` if it has none."""
    exits = grid.cells[cell].exits
    if exits == NO_ACTIONS:
        return NO_ACTION
    if settings.sampling == Sampling.STATES:
        return select_action(grid, cell, exits, _random_state(grid, cell, rng))
    if settings.sampling == Sampling.ACTIONS:
        return _random_action(grid, exits, rng)
    return _corridor_action(grid, memory, settings, cell, goal, rng)


@kernel
def _random_state(grid: Grid, cell: int, rng: Generator) -> int:
    """Figure 3.4, line 2: any other cell that is not known to be blocked. There must be one."""
    while True:
        sample = int(rng.random() * len(grid.cells))
        if sample != cell and not grid.cells[sample].blocked:
            return sample


@kernel
def _random_action(grid: Grid, actions: int, rng: Generator) -> int:
    """Any one of `actions`, or `NO_ACTION` if there are none."""
    while actions != NO_ACTIONS:
        action = int(rng.random() * grid.action_count)
        if contains(actions, action):
            return action
    return NO_ACTION


@kernel
def _corridor_action(
    grid: Grid, memory: Memory, settings: Settings, cell: int, goal: int, rng: Generator
) -> int:
    """Figure 3.8, line 9: an action from the best one's corridor, with a weight of 1 / n(s, a).

    Actions at the execution limit are left out (section 5.1.3.1), which may leave `NO_ACTION`.
    """
    exits = grid.cells[cell].exits
    best = _best_action(grid, memory, cell, exits, rng)
    if memory[cell, best].value == _NEVER_SAMPLED:  # No search has started from this cell.
        best = _most_rewarding(grid, memory, cell, exits, goal)
    # Each action takes the place of the one chosen so far with its share of the weight so far.
    # That draws by weight in a single pass.
    chosen, total_weight = NO_ACTION, 0.0
    for side in SIDES:
        action = turn(grid, best, side)
        if contains(exits, action) and memory[cell, action].executed < settings.execution_limit:
            weight = 1 / (1 + memory[cell, action].sampled)
            total_weight += weight
            if rng.random() * total_weight < weight:
                chosen = action
    if chosen != NO_ACTION:
        memory[cell, chosen].sampled += 1
    return chosen


@kernel
def _most_rewarding(grid: Grid, memory: Memory, cell: int, actions: int, goal: int) -> int:
    """Equation 4.1: the one of `actions` with the highest immediate reward."""
    best, highest = NO_ACTION, 0.0
    for action in range(grid.action_count):
        if contains(actions, action):
            outcomes = _outcome_count(
                transition_weight(grid, memory, cell, action, TO_RIGHT),
                transition_weight(grid, memory, cell, action, AHEAD),
                transition_weight(grid, memory, cell, action, TO_LEFT),
            )
            remaining = distance(grid, neighbour(grid, cell, action), goal)
            value = reward(max(outcomes, 1), remaining, 1.0)  # W_d would not change their order.
            if value > highest:
                best, highest = action, value
    return best


@kernel
def _choose_first_action(
    grid: Grid, memory: Memory, settings: Settings, cell: int, rng: Generator
) -> int:
    """Sections 3.2.2 and 3.6: the action with which the next rollout begins.

    It is one that was never sampled, or else the best that has not converged, or else `NO_ACTION`.
    """
    actions = grid.cells[cell].exits
    if settings.sampling == Sampling.CORRIDOR:  # Only MCRT-CAS heeds the limit as it looks ahead.
        actions = allowed_actions(grid, memory, settings, cell)
    never_sampled = not_converged = NO_ACTIONS
    for action in range(grid.action_count):
        if contains(actions, action):
            stats: ActionStats = memory[cell, action]
            if stats.value == _NEVER_SAMPLED:
                never_sampled |= only(action)
            if stats.unchanged < settings.convergence:
                not_converged |= only(action)
    if never_sampled != NO_ACTIONS:
        return _random_action(grid, never_sampled, rng)
    return _best_action(grid, memory, cell, not_converged, rng)


@kernel
def _best_action(grid: Grid, memory: Memory, cell: int, actions: int, rng: Generator) -> int:
    """Equation 3.3: the one of `actions` with the highest value. Ties fall at random."""
    best, highest = NO_ACTIONS, -1.0
    for action in range(grid.action_count):
        if contains(actions, action):
            value = memory[cell, action].value
            if value > highest:
                best, highest = only(action), value
            elif value == highest:
                best |= only(action)
    return _random_action(grid, best, rng)


@kernel
def _forget_inapplicable(grid: Grid, memory: Memory, cell: int) -> None:
    """Section 3.6: a newly blocked action loses its value, and the others are sampled again."""
    for action in range(grid.action_count):
        stats: ActionStats = memory[cell, action]
        if stats.value != _NEVER_SAMPLED and not applicable(grid, cell, action):
            stats.value = _NEVER_SAMPLED
            for other in range(grid.action_count):
                memory[cell, other].unchanged = 0
