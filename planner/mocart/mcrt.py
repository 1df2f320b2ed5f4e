"""Monte-Carlo real-time search, MCRT, and its two variations (Naveed, chapter 3)."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine
from mspacbot.planner.mocart.grid import NOWHERE, Grid, applicable, distance, turn

NO_ACTION = -1
AT_GOAL = 0.5  # stands for a distance of 0, by which the thesis would divide

MEMORY = np.dtype(
    [
        ("value", np.float32),  # Q(s, a); 0 until a rollout has begun with it
        ("unchanged", np.int32),  # rollouts in a row that have not raised the value
        ("sampled", np.int32),  # n(s, a), within corridors
        ("executed", np.int32),  # N(s, a)
        ("led_to", np.int32, 3),  # N(s, a, s'), for s' to one side, ahead and to the other side
    ]
)
Memory = NDArray[np.void]
"""Shape (cells, ways), of type `MEMORY`: what has been learnt on the way to one goal."""


class Sampling(IntEnum):
    """How a rollout picks its actions below the root."""

    STATES = 0
    """MCRT: head for a random cell."""
    ACTIONS = 1
    """MCRT-RAS: any applicable action."""
    CORRIDOR = 2
    """MCRT-CAS: the best action or one beside it."""


class Settings(NamedTuple):
    """The thesis's algorithmic parameters."""

    sampling: int
    depth: int
    rollouts: int
    """Its *timelimit*."""
    convergence: int
    """n_c: a value that this many rollouts leave unchanged is sampled no more."""
    distance_weight: float
    """W_d."""
    execution_limit: int
    """An action executed this often in a cell gives way to the others."""


def make_memory(grid: Grid) -> Memory:
    return np.zeros((len(grid.cells), grid.ways), MEMORY)


@routine
def mcrt(grid: Grid, memory: Memory, rules: Settings, cell: int, goal: int, rng: Generator) -> int:
    """Figures 3.3 and 3.8: the action to execute in `cell`, or NO_ACTION if it is walled in."""
    _forget_inapplicable(grid, memory, cell)
    for _ in range(rules.rollouts):
        action = _choose_sample(grid, memory, rules, cell, rng)
        if action == NO_ACTION:  # the state has converged
            break
        backup = np.float32(_rollout(grid, memory, rules, cell, action, goal, rng))
        known = memory[cell, action]
        known.unchanged = 0 if backup > known.value else known.unchanged + 1
        known.value = max(known.value, backup)
    return _best_action(grid, memory, cell, allowed_actions(grid, memory, rules, cell), rng)


@kernel
def allowed_actions(grid: Grid, memory: Memory, rules: Settings, cell: int) -> int:
    """Section 4.1.1, as bits: the actions under the limit, or else the least executed ones."""
    allowed, fewest = 0, np.inf
    for action in range(grid.ways):
        if applicable(grid, cell, action):
            count = max(memory[cell, action].executed, rules.execution_limit - 1)
            if count < fewest:
                allowed, fewest = 0, count
            allowed |= (count == fewest) << action
    return allowed


@kernel
def record_transition(grid: Grid, memory: Memory, cell: int, action: int, arrived: int) -> None:
    """Figure 4.1, lines 5 and 6."""
    memory[cell, action].executed += 1
    for side in (-1, 0, 1):
        if _outcome(grid, cell, action, side) == arrived:
            memory[cell, action].led_to[side + 1] += 1


@kernel
def transition_weight(grid: Grid, memory: Memory, cell: int, action: int, side: int) -> int:
    """Equation 3.4, before dividing: even at first, then as counted, and 0 into an obstacle."""
    if _outcome(grid, cell, action, side) == NOWHERE:
        return 0
    return memory[cell, action].led_to[side + 1] if memory[cell, action].executed else 1


@kernel
def reward(outcomes: int, remaining: float, distance_weight: float) -> float:
    """Figure 3.5, line 2. Room to move counts only up to the distance left (section 4.1.2.2)."""
    room = min(outcomes, max(remaining, 1.0))
    return room / (distance_weight * max(remaining, AT_GOAL))


@kernel
def leaf_value(remaining: float) -> float:
    """Figure 3.4, line 6."""
    return 1 / max(remaining, AT_GOAL)


@kernel
def select_action(grid: Grid, cell: int, actions: int, target: int) -> int:
    """Figure 3.4, line 3: of the actions given as bits, the one that ends nearest `target`."""
    best, nearest = NO_ACTION, np.inf
    for action in range(grid.ways):
        if actions >> action & 1:
            remaining = distance(grid, grid.cells[cell].next[action], target)
            best = action if remaining < nearest else best
            nearest = min(nearest, remaining)
    return best


@kernel
def _rollout(
    grid: Grid, memory: Memory, rules: Settings, cell: int, action: int, goal: int, rng: Generator
) -> float:
    """Figures 3.4 and 3.7, and lines 7 to 14 of 3.8: the backup value of one look-ahead."""
    total = 0.0
    for step in range(rules.depth):
        if cell == goal:  # it stays there, so that arriving sooner is worth more
            total += reward(1, 0.0, rules.distance_weight)
            continue
        if step > 0:
            action = _sample_action(grid, memory, rules, cell, goal, rng)
        if action == NO_ACTION:
            break
        cell, outcomes = _transition(grid, memory, cell, action, goal, rng)
        total += reward(outcomes, distance(grid, cell, goal), rules.distance_weight)
    return total + leaf_value(distance(grid, cell, goal))


@kernel
def _outcome(grid: Grid, cell: int, action: int, side: int) -> int:
    """A member of Next(s, a), the free cells that the action may lead to, or NOWHERE."""
    heading = turn(grid, action, side)
    if (side != 0 and not grid.drift) or not applicable(grid, cell, heading):
        return NOWHERE
    return grid.cells[cell].next[heading]


@kernel
def _transition(
    grid: Grid, memory: Memory, cell: int, action: int, goal: int, rng: Generator
) -> tuple[int, int]:
    """Equation 3.1: a next state drawn by its probability, and how many could have been drawn."""
    ahead = grid.cells[cell].next[action]
    left = transition_weight(grid, memory, cell, action, -1)
    right = transition_weight(grid, memory, cell, action, 1)
    if left + right == 0 or ahead == goal:
        return ahead, 1
    straight = transition_weight(grid, memory, cell, action, 0)
    draw = rng.random() * (left + straight + right)
    side = -1 if draw < left else 0 if draw < left + straight else 1
    return _outcome(grid, cell, action, side), (left > 0) + (straight > 0) + (right > 0)


@kernel
def _sample_action(
    grid: Grid, memory: Memory, rules: Settings, cell: int, goal: int, rng: Generator
) -> int:
    exits = grid.cells[cell].exits
    if exits == 0:
        return NO_ACTION
    if rules.sampling == Sampling.STATES:
        return select_action(grid, cell, exits, _random_state(grid, cell, rng))
    if rules.sampling == Sampling.ACTIONS:
        return _random_action(grid, exits, rng)
    return _corridor_action(grid, memory, rules, cell, goal, rng)


@kernel
def _random_state(grid: Grid, cell: int, rng: Generator) -> int:
    """Figure 3.4, line 2: any other cell not known to be blocked. There must be one."""
    while True:
        sample = int(rng.random() * len(grid.cells))
        if sample != cell and not grid.cells[sample].blocked:
            return sample


@kernel
def _random_action(grid: Grid, actions: int, rng: Generator) -> int:
    """One of the actions given as bits."""
    while actions:
        action = int(rng.random() * grid.ways)
        if actions >> action & 1:
            return action
    return NO_ACTION


@kernel
def _corridor_action(
    grid: Grid, memory: Memory, rules: Settings, cell: int, goal: int, rng: Generator
) -> int:
    """Figure 3.8, line 9: an action from the best one's corridor, with a chance of 1 / n(s, a).

    Actions at the execution limit are left out (section 5.1.3.1), which may leave NO_ACTION.
    """
    exits = grid.cells[cell].exits
    best = _best_action(grid, memory, cell, exits, rng)
    if memory[cell, best].value == 0:  # never a root
        best = _most_rewarding(grid, memory, cell, exits, goal)
    chosen, total = NO_ACTION, 0.0
    for side in (-1, 0, 1):
        action = turn(grid, best, side)
        if exits >> action & 1 and memory[cell, action].executed < rules.execution_limit:
            chance = 1 / (1 + memory[cell, action].sampled)
            total += chance
            if rng.random() * total < chance:
                chosen = action
    if chosen != NO_ACTION:
        memory[cell, chosen].sampled += 1
    return chosen


@kernel
def _most_rewarding(grid: Grid, memory: Memory, cell: int, actions: int, goal: int) -> int:
    """Equation 4.1, over the actions given as bits."""
    best, highest = NO_ACTION, 0.0
    for action in range(grid.ways):
        if actions >> action & 1:
            outcomes = 0
            for side in range(-1, 2):
                outcomes += transition_weight(grid, memory, cell, action, side) > 0
            value = reward(max(outcomes, 1), distance(grid, grid.cells[cell].next[action], goal), 1)
            if value > highest:
                best, highest = action, value
    return best


@kernel
def _choose_sample(grid: Grid, memory: Memory, rules: Settings, cell: int, rng: Generator) -> int:
    """Sections 3.2.2 and 3.6: an action never sampled, else the best that has not converged."""
    actions = grid.cells[cell].exits
    if rules.sampling == Sampling.CORRIDOR:  # it alone heeds the limit as it looks ahead
        actions = allowed_actions(grid, memory, rules, cell)
    unseen = unsettled = 0
    for action in range(grid.ways):
        if actions >> action & 1:
            unseen |= (memory[cell, action].value == 0) << action
            unsettled |= (memory[cell, action].unchanged < rules.convergence) << action
    if unseen:
        return _random_action(grid, unseen, rng)
    return _best_action(grid, memory, cell, unsettled, rng)


@kernel
def _best_action(grid: Grid, memory: Memory, cell: int, actions: int, rng: Generator) -> int:
    """Equation 3.3, over the actions given as bits. Ties fall at random."""
    best, highest = 0, -1.0
    for action in range(grid.ways):
        if actions >> action & 1:
            value = memory[cell, action].value
            if value > highest:
                best, highest = 0, value
            best |= (value == highest) << action
    return _random_action(grid, best, rng)


@kernel
def _forget_inapplicable(grid: Grid, memory: Memory, cell: int) -> None:
    """Section 3.6: an action that has been blocked loses its value, and the state is unsettled."""
    for action in range(grid.ways):
        if memory[cell, action].value > 0 and not applicable(grid, cell, action):
            memory[cell, action].value = 0
            for other in range(grid.ways):
                memory[cell, other].unchanged = 0
