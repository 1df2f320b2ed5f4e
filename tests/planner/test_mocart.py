"""Naveed's planners, on small grids and in the game."""

import numpy as np
import pytest

from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Conditions, End, Match
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import tile_of
from mspacbot.model.codes import LEFT, RIGHT
from mspacbot.planner.mocart import board, rapid_tree
from mspacbot.planner.mocart.grid import NOWHERE, make_grid, set_blocked
from mspacbot.planner.mocart.journey import Explorer
from mspacbot.planner.mocart.mcrt import (
    NO_ACTION,
    Sampling,
    Settings,
    leaf_value,
    make_memory,
    mcrt,
    record_transition,
    reward,
    transition_weight,
)

TRAP = """
..........
..#####...
......#...
......#...
......#...
..#####...
..........
"""
NORTH, EAST = 0, 6


def walls(text):
    return np.array([[cell == "#" for cell in row] for row in text.split()])


def rules(sampling=Sampling.STATES, depth=3, rollouts=30, convergence=5):
    return Settings(
        int(sampling), depth, rollouts, convergence, distance_weight=1.0, execution_limit=1
    )


def test_reward_is_room_over_weighted_distance():
    assert reward.py_func(3, 10.0, 6.0) == pytest.approx(3 / 60)
    assert [reward.py_func(3, left, 1.0) for left in (0, 1, 2, 3, 4)] == [2, 1, 1, 1, 0.75]
    assert leaf_value.py_func(4.0) == 0.25
    assert leaf_value.py_func(0.0) > leaf_value.py_func(1.0)


def test_a_diagonal_does_not_cut_a_corner():
    grid = make_grid(walls(".#. ... ..."), action_count=8)
    assert grid.cells[4]["exits"] == 0b01111100


def test_transitions_start_even_and_then_follow_what_happened():
    grid = make_grid(walls("#.. ... ..."), action_count=8)
    memory = make_memory(grid)

    def weights():
        return [transition_weight(grid, memory, 4, NORTH, side) for side in (-1, 0, 1)]

    assert weights() == [1, 1, 0]
    for arrived in 1, 1, 2:
        record_transition(grid, memory, 4, NORTH, arrived)
    assert weights() == [1, 2, 0]


def test_values_rise_until_the_state_converges_and_an_obstacle_unsettles_it():
    grid = make_grid(np.zeros((9, 9), bool), action_count=8)
    memory, rng = make_memory(grid), np.random.default_rng(0)
    for _ in range(30):
        before = memory["value"][40].copy()
        action = mcrt(grid, memory, rules(), 40, 43, rng)
        assert (memory["value"][40] >= before).all()
    assert (memory["unchanged"][40] == 5).all()
    assert memory["value"][40].argmax() == action
    assert action in (EAST - 1, EAST, EAST + 1)
    set_blocked(grid, 41, True)
    assert mcrt(grid, memory, rules(rollouts=0), 40, 43, rng) != EAST
    assert memory["value"][40, EAST] == 0
    assert not memory["unchanged"][40].any()


def test_corridor_rollouts_keep_within_45_degrees_of_the_best_action():
    grid = make_grid(np.zeros((41, 41), bool), action_count=8)
    memory, middle = make_memory(grid), 20 * 41 + 10
    settings = rules(Sampling.CORRIDOR, depth=2, rollouts=200, convergence=500)
    mcrt(grid, memory, settings, middle, middle + 30, np.random.default_rng(0))
    assert np.flatnonzero(memory["sampled"][middle + 1]).tolist() == [EAST - 1, EAST, EAST + 1]


def test_a_corridor_loses_its_spent_actions_and_a_rollout_ends_when_it_is_empty():
    grid = make_grid(np.zeros((41, 41), bool), action_count=8, drift=False)
    memory, middle = make_memory(grid), 20 * 41 + 10
    memory["executed"][middle + 1, EAST - 1 : EAST + 2] = 1
    settings = rules(Sampling.CORRIDOR, depth=2, rollouts=40, convergence=500)
    action = mcrt(grid, memory, settings, middle, middle + 30, np.random.default_rng(0))
    assert not memory["sampled"][middle + 1].any()
    assert memory["value"][middle, EAST] == pytest.approx(1 / 29 + 1 / 29)  # a step, and the leaf
    assert action in (EAST - 1, EAST + 1)


@pytest.mark.parametrize("sampling", Sampling)
def test_the_execution_limit_gets_it_out_of_a_trap(sampling):
    journey = Explorer(walls(TRAP), rules(sampling)).solve((4, 3), (8, 3), limit=2000.0)
    assert journey.solved
    assert journey.length > 14  # round the wall, not through it
    endless = rules(sampling)._replace(execution_limit=10**6)
    assert not Explorer(walls(TRAP), endless).solve((4, 3), (8, 3), limit=2000.0).solved


def test_a_walled_in_start_is_unsolved():
    journey = Explorer(walls(".#. ##. ..."), rules()).solve((0, 0), (2, 2), limit=100.0)
    assert journey == (False, 0, 0)


def test_the_rapid_tree_leads_back_until_an_obstacle_cuts_it():
    grid = make_grid(walls("..... ....."), action_count=4)
    tree, memory = rapid_tree.make_tree(grid), make_memory(grid)
    for cell in range(4):
        rapid_tree.extend(grid, tree, cell, RIGHT, 2.0)
    rapid_tree.extend(grid, tree, 1, 2, 1.0)  # down, with less reward than the child it has
    assert tree["parent"].tolist() == [0, 0, 1, 2, 3] + [NOWHERE] * 5
    assert rapid_tree.follow(grid, tree, memory, rules(), 3, 0) == LEFT
    assert rapid_tree.follow(grid, tree, memory, rules(), 3, 7) == NO_ACTION
    set_blocked(grid, 2, True)
    assert rapid_tree.follow(grid, tree, memory, rules(), 3, 0) == NO_ACTION
    assert tree["parent"][:5].tolist() == [0, 0, NOWHERE, 3, 3]


def test_a_ghost_is_an_obstacle_until_it_turns_blue_and_then_the_goal():
    state, grid, caution = Game().state, board.maze_grid(0), board.Caution(8, 3, 20)
    state.pac.tile, state.ghosts[0].tile = tile_of(14, 32), tile_of(10, 32)
    assert board.survey(state, grid, caution) == (tile_of(15, 32), 1 << RIGHT)
    state.ghosts[0].blue, state.fright = True, 500
    assert board.survey(state, grid, caution) == (tile_of(10, 32), 1 << RIGHT | 1 << LEFT)


@pytest.mark.parametrize("planner", ["mocart", "mocart-ras", "mocart-cas", "mg-mocart"])
def test_it_clears_a_level(planner):
    games = (play(Match(planner, seed, {}, Conditions(max_level=1))) for seed in range(5))
    assert any(game.end == End.MAX_LEVEL for game in games)
