"""A cut is no new level, and a new level is no cut."""

from dataclasses import replace
from functools import cache

import pytest
from chronicles import Stepper
from filmed_games import FAST, filmed, on_screen
from model_helpers import eat

from mspacbot.editions import EDITIONS
from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.game import Game
from mspacbot.planner import make_planner

RATE = 60.606


@cache
def level_change():
    """The last 24 pills of level 1 and the start of level 2, with nothing that shows the level."""
    game, planner, film = Game(3), make_planner("search", FAST), []
    eat(game, 200)
    while not game.in_play:
        game.step()
    while game.level == 1 or game.state.pills_left > 200:
        if game.level == 1 and game.in_play and len(film) % 10 == 9:
            eat(game, 1)  # This spares her the search for the last pills.
        game.step(planner.plan(game.copy(), None) if game.in_play else None)
        film.append(replace(on_screen(game), level=None, score=None))
    return film


def follow(film, pace=1):
    """The completed observations, and the kinds of the events that concern levels and deaths."""
    estimator, stepper, states, kinds = Estimator(), Stepper(), [], []
    for number, seen in enumerate(film[::pace]):
        estimator.update(seen, number * pace / RATE)
        states.append(estimator.complete(seen))
        kinds += [event.kind for event in stepper.step(states[-1], pace).events]
    return states, [kind for kind in kinds if kind.startswith("level") or kind == "died"]


@pytest.mark.parametrize("pace", [1, 9, 30, 60])
def test_a_true_change_of_level_counts_at_any_pace(pace):
    states, kinds = follow(level_change(), pace)
    assert kinds == ["level_cleared", "level_began"] and states[-1].level == 2
    assert not any(seen.after_cut for seen in states)


@pytest.mark.parametrize("pace", [1, 9])
def test_a_cut_from_a_nearly_empty_maze_to_a_fuller_one_is_no_new_level(pace):
    film = level_change()
    states, kinds = follow(film[:36] + film[-60:], pace)
    assert kinds == [] and sum(seen.after_cut for seen in states) == 1
    assert {seen.level for seen in states} == {None}


def test_a_level_that_was_given_is_forgotten_at_a_cut():
    film, estimator, levels = [seen for _, seen, _ in filmed(21)], Estimator(level=29), []
    for number, seen in enumerate(film[700:800] + film[1000:1100]):
        estimator.update(seen, number / RATE)
        levels.append(estimator.complete(seen).level)
    assert (levels[99], levels[-1]) == (29, None)


@pytest.mark.parametrize("edition", EDITIONS.values())
@pytest.mark.parametrize("maze", [1, 2, 3, 4])
def test_a_full_maze_is_its_own_mirror_image_as_the_watch_for_cuts_assumes(edition, maze):
    pills = edition.pills(maze) != 0
    assert (pills == pills[:, ::-1]).all() and pills.sum() >= 150
