"""What the search does on a machine that stalls: it presses turns early, and shuns Blinky."""

from itertools import pairwise

import numpy as np
import pytest

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import tile_of
from mspacbot.model.arcade.state import new_states
from mspacbot.model.codes import DIRECTIONS, LEFT, RIGHT
from mspacbot.planner import make_planner
from mspacbot.planner.search.arcade.heuristic import heuristic
from mspacbot.planner.search.arcade.hunt import can_be_late
from mspacbot.planner.search.arcade.risks import tailing

SMALL = {"budget": 4000}
STALL_FRAMES = 6


def in_play(level):
    game = Game(seed=1, level=level)
    while not game.in_play:
        game.step()
    return game


def wary_planner(params=SMALL):
    planner = make_planner("search", params)
    for _ in range(50):
        planner._stalls.note(STALL_FRAMES + 1)
    return planner


def play(planner, game, frames):
    """Return the sticks that were pressed, those of the plan, and her place on each frame."""
    pressed, planned, places = [], [], []
    for _ in range(frames):
        pressed.append(planner.plan(game.copy(), None))
        planned.append(DIRECTIONS[planner.rest[0]])
        game.step(pressed[-1])
        places.append(game.observe().pac)
    return pressed, planned, places


def places_with(sticks, game):
    return [game.step(stick) or game.observe().pac for stick in sticks]


def put(actor, x):
    """Have an actor go left along the maze's lowest corridor."""
    actor.x, actor.y, actor.tile, actor.dir = x, 260, tile_of(x // 8, 260 // 8), LEFT


def changes_in(sticks):
    return [frame for frame, (old, new) in enumerate(pairwise(sticks), 1) if old != new]


@pytest.mark.parametrize("level", [1, 21])
def test_early_keys_take_her_along_the_very_path_of_the_plan(level):
    pressed, planned, places = play(wary_planner(), in_play(level), 900)
    assert pressed != planned
    assert places_with(planned, in_play(level)) == places


def test_more_of_the_early_keys_can_be_held_back_by_a_stall_at_no_cost():
    pressed, planned, places = play(wary_planner(), in_play(21), 600)

    def keys_that_a_stall_spoils(sticks):
        spoiled = 0
        for frame in changes_in(sticks[:-STALL_FRAMES]):
            stalled = sticks[:frame] + [sticks[frame - 1]] * STALL_FRAMES
            spoiled += places_with(stalled, in_play(21))[-1] != places[len(stalled) - 1]
        return spoiled

    assert keys_that_a_stall_spoils(pressed) < 0.8 * keys_that_a_stall_spoils(planned)


def test_the_guards_timetable_has_the_early_keys():
    game = in_play(21)
    play(wary_planner(), game, 600)  # This is past the ghosts' random opening.
    planner = wary_planner({"renew": 100})
    first = planner.plan(game.copy(), None)
    foretold = planner.changes(60)
    game.step(first)
    moves = [first, *play(planner, game, 60)[0]]
    assert foretold
    assert [move for _, move in foretold] == [moves[frame] for frame in changes_in(moves)]
    assert all(frame <= made for (frame, _), made in zip(foretold, changes_in(moves), strict=True))


def test_without_stalls_the_keys_are_the_plans_and_blinky_costs_no_more():
    planner = make_planner("search", SMALL)
    pressed, planned, _ = play(planner, in_play(21), 600)
    assert pressed == planned
    assert planner._weights.tail_cost == 0


@pytest.mark.parametrize(("level", "counts"), [(20, False), (21, True)])
def test_a_chase_that_outlasts_the_horizon_counts_once_the_ghosts_are_faster(level, counts):
    game, planner = in_play(level), wary_planner()
    planner.plan(game.copy(), None)
    put(game.state.pac, 139)
    alone = heuristic(game.state, planner._weights)
    put(game.state.ghosts[0], 163)
    assert (heuristic(game.state, planner._weights) < alone - 1000) == counts


def test_each_pixel_that_she_gains_on_blinky_counts():
    game = in_play(21)
    put(game.state.ghosts[0], 163)
    nearness = []
    for x in range(139, 127, -1):
        put(game.state.pac, x)
        nearness.append(tailing(game.state))
    assert (np.diff(nearness) < 0).all()


@pytest.mark.parametrize(("stall_frames", "is_safe"), [(1, True), (7, False)])
def test_a_hunt_runs_at_a_ghost_only_if_she_could_turn_back_late(stall_frames, is_safe):
    game = in_play(1)
    put(game.state.pac, 147)
    blinky = game.state.ghosts[0]
    put(blinky, 131)
    blinky.dir = blinky.turn = RIGHT
    blinky.col, blinky.row = 131 // 8 + 1, 260 // 8
    assert can_be_late(game.state, RIGHT, stall_frames, new_states(1)) == is_safe
