"""Foderaro's laws, each against a value worked out from the paper, and the model built on them."""

import random

import pytest

from mspacbot.model.arcade import grid
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.state import ROAMING
from mspacbot.model.codes import BLINKY, DOWN, LEFT, NONE, PLAYING, RIGHT, UP
from mspacbot.model.foderaro import laws
from mspacbot.model.foderaro import stepping as paper


def bits(*ways):
    return sum(1 << way for way in ways)


def playing(level=1, seed=0):
    game = Game(seed, level)
    while game.state.phase != PLAYING:
        game.step()
    return game


@pytest.mark.parametrize(
    ("level", "evading", "eating", "share"),
    [
        (1, False, True, 0.71),
        (1, True, False, 0.9),
        (4, True, True, 0.83),
        (20, False, False, 1.0),
        (99, False, False, 0.9),
    ],
)
def test_table_i(level, evading, eating, share):
    assert laws.pac_speed(level, evading, eating) == pytest.approx(share * laws.NU)


def test_tables_ii_and_iii():
    assert laws.ghost_speed(1, laws.EVASION, True) == pytest.approx(0.5 * laws.NU)
    assert laws.ghost_speed(2, laws.SCATTER, False) == pytest.approx(0.85 * laws.NU)
    assert laws.ghost_speed(5, laws.PURSUIT, True) == pytest.approx(0.5 * laws.NU)
    speeds = [laws.blinky_speed(3, pills) / laws.NU for pills in (41, 40, 21, 20)]
    assert speeds == pytest.approx([0.85, 0.9, 0.9, 0.95])
    assert laws.blinky_speed(1, 0) == pytest.approx(0.75 * laws.NU)


def test_a_ghost_closes_the_larger_gap_then_the_smaller_then_goes_up():
    xi = laws.target_error(100, 100, 140, 110)
    assert laws.ghost_control(*xi, bits(UP, DOWN, RIGHT)) == RIGHT
    assert laws.ghost_control(*xi, bits(UP, DOWN, LEFT)) == DOWN
    assert laws.ghost_control(*xi, bits(UP, LEFT)) == UP
    assert laws.ghost_control(5, 5, bits(UP, DOWN, RIGHT)) == UP  # c and d are both diagonal
    assert laws.ghost_control(0, -9, bits(LEFT, RIGHT)) == LEFT


def test_targets():
    assert laws.blinky_target(100, 120) == (100, 120)
    assert laws.pinky_target(100, 120, DOWN) == (100, 152)
    assert laws.pinky_target(100, 120, UP) == (68, 88)
    assert laws.inky_target(100, 120, RIGHT, 90, 100) == (142, 140)
    assert laws.inky_target(100, 120, UP, 90, 100) == (78, 108)
    assert laws.sue_target(100, 120, 100, 184) == laws.ORIGIN
    assert laws.sue_target(100, 120, 100, 185) == (100, 120)


def test_targets_are_exposed_once_scatter_is_over():
    state = playing().state
    assert paper.targets(state) == (None,) * 4
    state.wave_timer = laws.SCATTER_FRAMES
    assert paper.targets(state) == ((state.pac.x, state.pac.y), None, None, None)


def test_a_turn_at_a_junction_is_never_back():
    state = playing().state  # she is far below the junction, and to its right
    junction = grid.tile_of(3, 7)
    assert paper.junction_turn(state, BLINKY, junction, RIGHT) == DOWN
    assert paper.junction_turn(state, BLINKY, junction, UP) == RIGHT


def test_blinky_covers_what_equation_17_says():
    state = playing(level=2).state
    start = int(state.ghosts[BLINKY].x)
    for _ in range(16):
        paper.step(state, NONE)
    assert start - state.ghosts[BLINKY].x == 17  # 16 frames at 0.85 * 1.25


@pytest.mark.parametrize("level", [1, 3, 6, 10, 21])
def test_whole_games_end_with_nobody_ever_in_a_wall(level):
    game, dice = playing(level), random.Random(level)
    state = game.state
    for _ in range(2000):
        stick = dice.randrange(4)
        for _ in range(10):
            paper.step(state, stick)
        tiles = [grid.tile_at(g.x, g.y) for g in state.ghosts if g.status == ROAMING]
        assert grid.OPEN[state.maze, [state.pac.tile, *tiles]].all()
        if game.over:
            break
    assert game.over
    assert game.score >= 10 * int(grid.PILL_COUNT[state.maze] - state.pills_left) > 0
