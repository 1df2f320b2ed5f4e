"""No planner may use what chance has settled but the screen does not show."""

import pytest
from model_helpers import eat, playing

from mspacbot.model.arcade.grid import PILL_COUNT, POWER_TILES, centre_of
from mspacbot.planner import PLANNERS, make_planner


def opening():
    """Blinky and Pinky wander at random."""
    return playing(level=5)


def fright():
    """She eats a power pill with the ghosts out, and a fruit is about to come."""
    game = playing(level=2)
    for _ in range(260):
        game.step()
    eat(game, 62)
    pac = game.state.pac
    pac.tile = POWER_TILES[game.state.maze, 0]
    pac.x, pac.y = centre_of(pac.tile)
    assert game.in_play and game.state.pills_left < PILL_COUNT[game.state.maze]
    return game


def with_other_chance(game, move):
    """The game with its chance drawn anew, but so that the next picture is the same.

    A planner may compare that picture with what it expected; by then it is no foresight.
    """

    def next_picture(now):
        then = now.copy()
        then.step(move)
        seen = then.observe()
        return seen.ghosts, seen.fruit

    other, real = game.copy(), next_picture(game)
    for attempt in range(1000):
        other.reseed(1000 * int(game.state.frame) + attempt)
        if next_picture(other) == real:
            return other
    raise AssertionError("no other chance gives that picture")


def foresees(new_planner):
    """Whether two planners, shown the same pictures with other chance behind them, ever differ."""
    for game in opening(), fright():
        first, second = new_planner(), new_planner()
        for _ in range(360):
            move = first.plan(game.copy(), None)
            if second.plan(with_other_chance(game, move), None) != move:
                return True
            game.step(move)
    return False


class Leak:
    """Shows a planner the ghosts where the game's own generator will have put them."""

    def __init__(self, name):
        self.planner = make_planner(name)

    def plan(self, game, seconds):
        future = game.copy()
        for _ in range(40):
            future.step()
        game.state.ghosts[:] = future.state.ghosts
        return self.planner.plan(game, seconds)


@pytest.mark.parametrize("name", PLANNERS)
def test_it_does_not_see_what_chance_will_bring(name):
    assert not foresees(lambda: make_planner(name))


@pytest.mark.parametrize("name", PLANNERS)
def test_a_leak_would_be_noticed(name):
    assert foresees(lambda: Leak(name))
