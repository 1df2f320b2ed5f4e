"""The search itself: tactics, selection and the final move (sections IV-B, IV-D and IV-H)."""

import math

import numpy as np

from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING, NONE
from mspacbot.model.foderaro.stepping import uniform_way
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record
from mspacbot.planner.common.arcade.tiles import way_to_pill, ways_on

from . import simulation
from .nodes import (
    ALL,
    CAPACITY,
    GHOST,
    NEW,
    NO_NODE,
    PILL,
    SURVIVAL,
    Tree,
    back_up,
    expand,
    is_leaf,
    may_expand,
    plant,
)
from .pac_strategy import prey_in_range
from .reuse import carries_over, graft


@kernel
def value(node: Record, tactic: int) -> float:
    """Equation 3, v. Ghost scores are not reused (section V-A)."""
    survival = node.best[ALL, SURVIVAL]
    if tactic == SURVIVAL:
        return survival
    return node.best[NEW if tactic == GHOST else ALL, tactic] * survival


@kernel
def uct(v: float, c: float, parent_visits: float, visits: float) -> float:
    """Equation 4, X."""
    return v + c * math.sqrt(math.log(max(parent_visits, 1.0)) / visits)


@routine
def select(settings: Record, tree: Tree, index: int, tactic: int, state: State) -> int:
    """The way to a child: any with too few visits in this search, else the best by UCT."""
    node = tree[index]
    best, highest, unsure = NONE, -1.0, 0
    for way in range(4):
        if node.children[way] == NO_NODE:
            continue
        child = tree[node.children[way]]
        if child.visits[NEW] < settings.min_visits:
            unsure |= 1 << way
            continue
        score = uct(value(child, tactic), settings.exploration, node.visits[ALL], child.visits[ALL])
        if score > highest:
            best, highest = way, score
    return uniform_way(state, unsure) if unsure else best


@kernel
def _finish(settings: Record, tree: Tree, index: int, trial: Record, cut: bool) -> None:
    simulation.play_out(settings, trial)
    survival = simulation.survival_reward(trial)
    rewards = min(trial.ghosts, 1.0), simulation.pill_reward(settings, trial), survival
    back_up(tree, index, rewards, cut, settings.maximum_backup)


@kernel
def simulate(
    settings: Record, tree: Tree, size: int, tactic: int, trials: np.ndarray
) -> tuple[int, int]:
    """Algorithm 1, once, from `trials[0]`. Returns the tree's size and the frames simulated."""
    trial = trials[0]
    state = trial.state
    index, began = 0, state.frame
    expanded, on_course = False, True
    while on_course and not expanded and may_expand(settings, tree[index]):
        if is_leaf(tree[index]):
            if size + 4 > CAPACITY:
                break
            size, expanded = expand(tree, size, index, state.maze, ways_on(state)), True
        trials[1] = trials[0]
        way = select(settings, tree, index, tactic, state)
        on_course = simulation.travel(settings, trial, way)
        index = tree[index].children[way]
    caught = state.phase == DYING
    _finish(settings, tree, index, trial, not on_course)
    spent = state.frame - began
    if caught and tree[index].depth > 1:  # could she have got away from the last junction?
        began = trials[1].state.frame
        _finish(settings, tree, tree[index].parent, trials[1], False)
        spent += trials[1].state.frame - began
    return size, spent


@kernel
def _safe_ways(settings: Record, tree: Tree) -> int:
    """Section IV-B, by this search's simulations alone: a ghost may have closed a way since."""
    ways = 0
    for way in range(4):
        child = tree[0].children[way]
        if child != NO_NODE and tree[child].best[NEW, SURVIVAL] > settings.min_survival:
            ways |= 1 << way
    return ways


@routine
def best_way(settings: Record, tree: Tree, state: State, ways: int, tactic: int) -> int:
    """The one of `ways` worth most under a tactic, or `NONE` if all are worth nothing."""
    best, highest = NONE, 0.0
    for way in range(4):
        child = tree[0].children[way]
        if ways >> way & 1 and child != NO_NODE:
            worth = value(tree[child], tactic)
            if tactic == SURVIVAL:
                worth = tree[child].best[NEW, SURVIVAL]
            elif way == state.pac.dir ^ 2:
                worth *= settings.turn_back
            if worth > highest:
                best, highest = way, worth
    return best


@routine
def final_move(
    settings: Record, tree: Tree, state: State, tactic: int, hunger: int
) -> tuple[int, int]:
    """The move, and the tactic it serves: ghost, pill, survival, the first that has a reward."""
    safe = _safe_ways(settings, tree)
    if not safe:
        way = best_way(settings, tree, state, 15, SURVIVAL)
        return (way if way != NONE else uniform_way(state, ways_on(state))), SURVIVAL
    way = best_way(settings, tree, state, safe, GHOST) if tactic == GHOST else NONE
    if way != NONE:
        return way, GHOST
    way = best_way(settings, tree, state, safe, PILL) if hunger < settings.patience else NONE
    return (way if way != NONE else way_to_pill(state, safe)), PILL


@routine
def decide(
    settings: Record,
    memory: Record,
    tree: Tree,
    old: Tree,
    trials: np.ndarray,
    states: np.ndarray,
    hunger: int,
    seed: int,
    budget: int,
) -> tuple[int, int]:
    """Grow `tree` for `states[0]`, from `old` if it may. Returns the move and the frames spent."""
    state = states[0]
    size = plant(tree, state)
    if carries_over(memory, state) and settings.reuse:
        size = graft(settings, tree, size, old, state.maze)
    goal = GHOST if prey_in_range(state) else PILL
    tactic = SURVIVAL if memory.tactic == SURVIVAL else goal
    spent = 0
    while spent < budget:
        trials[0].state = state
        simulation.begin(trials[0], seed * 8191 + spent)
        size, frames = simulate(settings, tree, size, tactic, trials)
        spent += frames
    state.rng = trials[0].state.rng
    way, memory.tactic = final_move(settings, tree, state, goal, hunger)
    memory.size = size
    return way, spent
