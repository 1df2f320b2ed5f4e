"""The Atari's `search`, when chance decides for how many frames each move is held."""

import random

import numpy as np
import pytest
from atari_films import playing

from mspacbot.model.codes import DIRECTION_CODES, LEFT, RIGHT
from mspacbot.model.observation import Direction
from mspacbot.planner import make_planner
from mspacbot.planner.protocol import as_planner
from mspacbot.planner.search.atari.anticipation import press_early


@pytest.mark.parametrize("bounds", [(2, 4), (1, 3), (3, 12)])
def test_she_eats_and_lives_with_changes_of_stick_that_fall_between_moves(bounds):
    game, chance = playing(), random.Random(0)
    planner = make_planner("search", {"budget": 12_000}, edition="atari")
    while game.state["frame"] < 1500:
        planner.hold_between(*bounds)
        move = planner.plan(game.copy(), None)
        for _ in range(chance.randint(*bounds)):
            game.step(move)
    assert game.score > 500 and game.state["lives"] == 3  # Left alone, she gets 60 or 70.


@pytest.mark.parametrize("first_frame", range(4))
def test_changes_are_due_on_odd_frames_and_feared_later_than_with_a_steady_hold(first_frame):
    game, planner = playing(), make_planner("search", {"budget": 12_000}, edition="atari")
    for _ in range(first_frame):
        game.step()
    planner.hold_between(2, 4)
    planner.plan(game.copy(), None)
    clocks = [int(game.state["clock"]) + 1 + frame for frame, _ in planner.changes(100)]
    assert clocks and all(clock % 2 == 1 for clock in clocks)
    assert planner._settings.late == planner.params.late + 2


@pytest.mark.parametrize("direction", [Direction.UP, Direction.DOWN])
def test_a_turn_is_pressed_early_only_where_her_path_stays_the_same(direction):
    game, turn, outcomes = playing(), DIRECTION_CODES[direction], set()
    for _ in range(60):
        plan = np.array([LEFT] * 4 + [turn] * 4, np.uint8)
        press_early(game.state, plan, 6)
        as_planned, early = game.copy(), game.copy()
        for _ in range(4):
            as_planned.step(Direction.LEFT)
            early.step(direction)
        is_harmless = as_planned.observe().pac == early.observe().pac
        assert plan.tolist() == [turn if is_harmless else LEFT] * 4 + [turn] * 4
        outcomes.add(is_harmless)
        game.step(Direction.LEFT)
    assert outcomes == {False, True}


def test_turning_back_is_left_for_when_it_is_due():
    plan = np.array([LEFT] * 4 + [RIGHT] * 4, np.uint8)
    press_early(playing().state, plan, 6)
    assert plan[0] == LEFT


def test_a_planner_that_only_knows_steady_holds_is_told_the_mean():
    class Steady:
        def hold_for(self, frames):
            self.frames = frames

    planner = Steady()
    as_planner(planner).hold_between(2, 4)
    assert planner.frames == 3
