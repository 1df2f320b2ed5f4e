"""The `search` planner."""

import pytest
from model_helpers import eat, pen_ghosts, playing, put_ghost, put_pac

from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Conditions, End, Match
from mspacbot.model.arcade.grid import tile_of
from mspacbot.model.arcade.pills import toggle_pill
from mspacbot.model.codes import BLINKY, LEFT, PINKY, RIGHT
from mspacbot.model.observation import Phase
from mspacbot.planner import make_planner

SMALL = {"budget": 12_000}


def steer(game, frames, params=SMALL, seconds=None):
    planner = make_planner("search", params)
    for _ in range(frames):
        if game.observe().phase not in (Phase.PLAYING, Phase.GHOST_EATEN):
            break
        game.step(planner.plan(game.copy(), seconds))
    return planner


@pytest.mark.parametrize(("level", "least"), [(1, 9000), (7, 13_000), (21, 2500)])
def test_it_clears_a_level_with_ghosts_and_fruit_and_no_life_lost(level, least):
    result = play(Match("search", 1, SMALL, Conditions(first_level=level, max_level=level)))
    assert (result.end, result.deaths) == (End.MAX_LEVEL, ())
    assert result.score > least


def test_the_same_seed_gives_the_same_game():
    match = Match("search", 2, {"budget": 3000}, Conditions(first_level=19, max_level=19))
    first, second = play(match), play(match)
    assert (first.score, first.frames) == (second.score, second.frames)


def test_it_escapes_from_between_two_faster_ghosts():
    game = playing(21)
    game.state.wave, game.state.died = 1, True
    pen_ghosts(game)
    put_pac(game, 111, 164, LEFT)
    put_ghost(game, BLINKY, 147, 164, LEFT)
    put_ghost(game, PINKY, 75, 164, RIGHT)
    idle = game.copy()
    steer(game, 120)
    for _ in range(120):
        idle.step()
    assert (game.observe().phase, idle.observe().phase) == (Phase.PLAYING, Phase.DYING)


@pytest.mark.parametrize("power_pills_too", [False, True])
def test_it_fetches_the_last_pills_from_across_the_maze(power_pills_too):
    game = playing(5)
    eat(game, 240)
    for col, row in (1, 7), (26, 7), (1, 29), (26, 29):
        if not power_pills_too or col == 26:
            toggle_pill(game.state, tile_of(col, row))
    toggle_pill(game.state, tile_of(9, 4))
    steer(game, 4000)
    assert game.observe().phase == Phase.LEVEL_CLEAR


def test_with_no_time_it_still_answers_and_shows_its_route():
    game = playing()
    planner = steer(game, 200, None, seconds=0.0)
    assert game.score >= 100
    x, y = planner.route[0]
    assert abs(x - game.state.pac.x) + abs(y - game.state.pac.y) <= 10


@pytest.mark.parametrize("params", [{"stride": 0}, {"horizon": 4}, {"late": 99}, {"depth": 3}])
def test_impossible_parameters_are_refused(params):
    with pytest.raises(ValueError, match=next(iter(params))):
        make_planner("search", params)
