"""The parts of each published method, against values worked out from its paper."""

import math

import numpy as np
import pytest

from mspacbot.model.arcade import grid
from mspacbot.model.arcade.game import Game
from mspacbot.model.codes import LEFT, PLAYING, RIGHT
from mspacbot.model.records import new_record
from mspacbot.planner import make_planner
from mspacbot.planner.common.params import pack
from mspacbot.planner.ensemble import Ensemble, voices
from mspacbot.planner.mcts import Mcts, junctions, search, simulation
from mspacbot.planner.tree import Tree, cells, profit


def playing(seed=0):
    game = Game(seed)
    while game.state.phase != PLAYING:
        game.step()
    return game


@pytest.mark.parametrize("maze", range(4))
def test_cells_are_straight_cover_the_corridors_and_join_both_ways(maze):
    cell_of, graph = cells.CELL[maze], cells.ADJACENT[maze]
    assert ((cell_of != cells.NO_CELL) == grid.OPEN[maze]).all()
    for cell in range(cell_of.max() + 1):
        rows, cols = np.divmod(np.flatnonzero(cell_of == cell), grid.WIDTH)
        assert len(set(rows)) == 1 or len(set(cols)) == 1
        ways = np.flatnonzero(graph[cell] != cells.NO_CELL)
        assert len(ways) >= 2
        assert (graph[graph[cell, ways], ways ^ 2] == cell).all()


def test_a_tunnel_is_one_cell():
    assert cells.CELL[0, grid.tile_of(1, 11)] == cells.CELL[0, grid.tile_of(26, 11)]


def test_the_profit_function_with_the_papers_weights():
    weights = pack(Tree.Params())
    assert profit.total_reward(weights, 1.0, 1.0, 1.0, 1.0) == 8 + 3 + 15 + 0.5
    assert profit.profit(weights, 8.0, profit.capture_risk(weights)) == 8 - 0.4 * 20_000
    assert [profit.ambush_reward(weights, rho) for rho in (8, 200)] == [1, -2.2]
    assert [profit.ghost_reward(evading) for evading in (4, 3, 2, 1)] == [1, 4, 9, 16]
    assert profit.pursuit_risk(weights, 10) == pytest.approx((1 / 10 - 1 / 150) ** 2)
    assert profit.pursuit_risk(weights, 151) == 0
    assert [profit.scatter_risk(weights, 40, rho) for rho in (32, 48)] == [1, -1]
    assert profit.bonus_force(weights, 16, 8) > 0 == profit.bonus_force(weights, 136, 128)


def test_the_tree_is_kept_until_the_observation_departs_from_it():
    game, tree = playing(), make_planner("tree", {"exact_model": True})
    game.step(tree.plan(game.copy(), None))
    goal = tree.route[-1]
    for _ in range(4):
        game.step(tree.plan(game.copy(), None))
    assert tree.route[-1] == goal
    assert tree.route[0] != (111, 212)
    frame = tree._strategy.frame
    game.state.ghosts[3].y -= 6
    tree.plan(game.copy(), None)
    assert (frame, tree._strategy.frame) == (4, 0)


def test_the_pill_muncher_rates_a_move_by_the_inverse_distance_that_way():
    state, settings = playing().state, pack(Ensemble.Params())
    steps, queue = np.zeros((2, grid.TILES), np.int16)
    ratings = []
    for way in LEFT, RIGHT:  # she starts in column 13; the nearest pills are in 12 and 15
        voices.measure_distances(state, way, False, steps, queue)
        ratings.append(voices.pill_muncher(settings, state, steps))
    assert ratings == [1, 1 / 2]


def test_a_power_pill_is_out_of_reach_while_ghosts_are_in_the_pen():
    state, (steps, queue) = playing().state, np.zeros((2, grid.TILES), np.int16)
    assert voices.saves_power_pills(state)
    for saving in True, False:
        voices.measure_distances(state, LEFT, saving, steps, queue)
        assert ((steps[grid.POWER_TILES[0]] == grid.FAR) == saving).all()


@pytest.mark.parametrize("maze", range(4))
def test_every_pill_is_on_one_edge_or_junction(maze):
    on_junctions = np.count_nonzero(grid.PILL_KIND[maze, junctions.IS_JUNCTION[maze]])
    assert junctions.PILL_TOTAL[maze].sum() // 2 + on_junctions == grid.PILL_COUNT[maze]
    tiles, ways = np.nonzero(grid.EXITS[maze, :, None] >> np.arange(4) & 1)
    assert junctions.IS_JUNCTION[maze, junctions.END[maze, junctions.LINK[maze, tiles, ways]]].all()


def test_uct():
    assert search.uct(0.25, 2.0, math.e**4, 16.0) == pytest.approx(1.25)


def test_long_term_goals_favour_whole_edges_and_power_pills_that_pay():
    settings, plain = pack(Mcts.Params()), pack(Mcts.Params(long_term=False))
    trial = new_record(simulation.Simulation)
    trial.pills_eaten, trial.edge_reward = 10, 14.0
    assert simulation.pill_reward(settings, trial) == 14 / 224
    trial.ate_power_pill, trial.ghost_reward = True, 0.1
    assert simulation.pill_reward(settings, trial) == 0
    assert simulation.pill_reward(plain, trial) == 10 / 224
    trial.ghost_reward = 0.75
    assert simulation.pill_reward(settings, trial) == 14 / 224 + 0.75


@pytest.mark.parametrize(
    "switch",
    [
        {"variable_depth": False},
        {"strategy": False},
        {"reuse": False},
        {"decay": 1.0},
        {"long_term": False},
        {"maximum_backup": False},
        {"exact_ghosts": False},
    ],
    ids=lambda switch: next(iter(switch)),
)
def test_each_switch_of_mcts_changes_its_play(switch):
    games = []
    for params in {}, switch:
        game, planner = playing(), make_planner("mcts", params)
        for _ in range(600):
            game.step(planner.plan(game.copy(), None))
        assert game.score >= 200
        games.append(game.state.tobytes())
    assert games[0] != games[1]
