"""The Atari's estimator, when chance decides how many frames pass between two pictures."""

import random

import pytest
from atari_films import flickering, places

from mspacbot.model.atari.estimator import Estimator
from mspacbot.model.atari.game import Game
from mspacbot.model.estimator.pace import NO_BOUNDS, Pace
from mspacbot.model.observation import Phase
from mspacbot.planner import make_planner


def follow(bounds, sticky, tell_bounds=True):
    """Play 2,500 frames. Returns the share of later pictures that left her and the ghosts placed
    right, the number that needed a repair, and the phases that were met."""
    game, planner = Game(seed=13, level=3), make_planner("reactive", edition="atari")
    chance, estimator = random.Random(1), Estimator()
    if tell_bounds:
        estimator.pace.bound(*bounds)
    move = stick = None
    right, repairs, phases = [], 0, set()
    while game.state["frame"] < 2500 and not game.over:
        for _ in range(chance.randint(*bounds)):
            seen = game.observe()  # A picture shows the state before its own frame.
            stick = stick if chance.random() < sticky else move
            game.step(stick)
        frame = int(game.state["frame"])
        estimator.update(flickering(seen, frame))
        move = planner.plan(game) if game.in_play else None
        estimator.send(move)
        phases.add(seen.phase)
        if seen.phase == Phase.PLAYING and frame > 600:
            right.append(places(estimator.game.observe()) == places(seen))
            repairs += estimator._fit.repaired
    return sum(right) / len(right), repairs, phases


@pytest.mark.parametrize(("bounds", "sticky"), [((2, 4), 0), ((2, 4), 0.25), ((1, 3), 0)])
def test_within_known_bounds_it_follows_through_pauses_with_no_repair(bounds, sticky):
    share_right, repairs, phases = follow(bounds, sticky)
    assert Phase.GHOST_EATEN in phases
    assert share_right > 0.95 and repairs == 0


def test_the_same_game_needs_repairs_if_the_bounds_are_not_told():
    assert follow((2, 4), sticky=0, tell_bounds=False)[1] > 0


def test_the_bounds_widen_with_each_picture_that_was_passed_over():
    pace = Pace(60)
    pace.bound(2, 100)  # These are too wide to search.
    assert pace.bounds_around(3) == NO_BOUNDS
    pace.bound(2, 4)
    assert [pace.bounds_around(frames) for frames in (0, 3, 9)] == [(2, 4), (2, 4), (6, 12)]
