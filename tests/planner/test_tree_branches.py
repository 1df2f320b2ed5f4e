"""Branches of `tree`, worked out from Foderaro's equations 32 to 48, and as they are drawn.

She is on the bottom row of the first maze, where a straight runs from column 10 to 17, at 1 pixel
a frame (1.125 if energised). The row has no pills but those that a test puts back.
"""

import itertools
import statistics

import pytest
from model_helpers import pen_ghosts, playing, put_ghost, put_pac

from mspacbot import overlay
from mspacbot.bot import Thoughts
from mspacbot.model.arcade import grid
from mspacbot.model.arcade.pills import toggle_pill
from mspacbot.model.codes import BLINKY, DOWN, LEFT, RIGHT
from mspacbot.planner import make_planner

Y = 260


def centre(column):
    return 8 * column + 3


def scene(blinky, way, pills=()):
    game = playing()
    game.state.wave_timer = 500  # pursuit
    pen_ghosts(game, but=[BLINKY])
    put_pac(game, centre(15), Y, RIGHT)
    put_ghost(game, BLINKY, centre(blinky), Y, way)
    for column in set(range(1, 27)) - set(pills):
        toggle_pill(game.state, grid.tile_of(column, 32))
    return game


def profit_to_the_right(game, horizon, seed=0, discount=1.0):
    """J of the branch that is grown last."""
    tree = make_planner("tree", {"horizon": horizon, "discount": discount, "pull": 0}, seed)
    tree.plan(game.copy(), None)
    return tree._nodes[1].profit


@pytest.mark.parametrize(
    ("wave_timer", "risk"), [(500, (1 / 48 - 1 / 150) ** 2), (0, -1)], ids=["pursuit", "scatter"]
)
def test_a_pill_five_frames_on_with_a_ghost_six_tiles_behind(wave_timer, risk):
    game = scene(10, RIGHT, pills=[16])
    game.state.wave_timer = wave_timer
    expected = 0.9**5 * (8 - 0.4 * 5 * risk)
    assert profit_to_the_right(game, 5, discount=0.9) == pytest.approx(expected, rel=1e-9)


def test_capture_costs_chi():
    assert profit_to_the_right(scene(17, LEFT), 20) == pytest.approx(-0.4 * 20_000, abs=0.2)


def test_a_ghosts_chance_counts_once():
    """The only blue ghost comes down to column 18. If it turns her way, she meets it on 17."""
    game = scene(18, DOWN)
    game.state.fright, game.state.ghosts[BLINKY].blue = 500, True
    profits = [profit_to_the_right(game, 14, seed) for seed in range(400)]
    omega_f, zeta, chance = 15, (5 - 1) ** 2, 1 / 2
    assert set(profits) == {0, omega_f * zeta}
    assert statistics.fmean(profits) == pytest.approx(omega_f * chance * zeta, rel=0.15)


def test_the_branches_run_along_the_corridors_and_one_is_her_route():
    game, tree = playing(), make_planner("tree", {"horizon": 200})
    assert not tree.cells and not tree.branches
    put_pac(game, centre(3), 92, LEFT)  # at the mouth of a tunnel
    tree.plan(game.copy(), None)
    assert len(set(map(tuple, tree.branches))) > 8
    for branch in tree.branches:
        assert branch[0] == (centre(3), 92)
        assert all(grid.OPEN[0, grid.tile_at(*point)] for point in branch)
        for (x, y), (next_x, next_y) in itertools.pairwise(branch):
            assert abs(next_x - x) + abs(next_y - y) in (8, 248)
    route = {(x // 8, y // 8) for x, y in tree.route}
    assert any(route <= {(x // 8, y // 8) for x, y in branch} for branch in tree.branches)


def test_the_overlay_shows_the_cells_and_branches():
    game, tree = scene(1, RIGHT), make_planner("tree", {"horizon": 40})
    tree.plan(game.copy(), None)
    area = sum((right - x + 1) * (bottom - y + 1) for (x, y), (right, bottom) in tree.cells)
    assert area == 64 * grid.OPEN[0].sum()
    picture = overlay.draw(game.observe(), Thoughts(cells=tree.cells, branches=tree.branches))

    def colour(x, y):
        return tuple(picture[y, x])

    assert colour(2 * 80, 2 * Y) == overlay.CELL, "the straight's left end"
    assert colour(2 * 88, 2 * Y - 2) == overlay.PATH, "no border between its tiles"
    assert colour(2 * centre(18) + 1, 2 * (Y - 8)) == overlay.BRANCH
