"""The speed-up chip, the hard switch, and the end of the game."""

import pytest
from filmed_games import on_screen
from model_helpers import eat, wanderer

from mspacbot.cabinet import Cabinet
from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.codes import PLAYING
from mspacbot.model.observation import Direction, Observation, Phase


def test_with_the_chip_she_moves_two_pixels_a_frame_and_no_pill_stops_her():
    game = Cabinet(started=True, fast=True).game
    game.state.phase = PLAYING
    for _ in range(30):
        game.step("left")
    assert (game.observe().pac.x, game.score > 0) == (111 - 60, True)


def test_the_hard_switch_shortens_fright_as_on_the_machine():
    seconds = [FRIGHT_TICKS[Game(level=n, hard=True).state.rules] // 120 for n in range(1, 19)]
    assert seconds == [5, 3, 2, 2, 2, 1, 5, 2, 1, 1, 3, 1, 1, 0, 1, 0, 0, 0]


@pytest.mark.parametrize("hard", [False, True])
@pytest.mark.parametrize("fast", [False, True])
def test_the_machine_is_recognised_within_three_seconds(fast, hard):
    game, estimator, moves = Game(fast=fast, hard=hard), Estimator(), wanderer(1)
    for _ in range(120 + 180):
        game.step(next(moves))
        estimator.update(on_screen(game))
    state = estimator.game.state
    assert (state.fast, state.hard) == (fast, hard)
    assert state.ghosts[["x", "y"]].tolist() == game.state.ghosts[["x", "y"]].tolist()


@pytest.mark.parametrize(("level", "completed"), [(140, False), (141, True)])
def test_the_game_ends_with_level_141(level, completed):
    game = Game(level=level)
    game.state.pills_left = 0
    for _ in range(300):
        game.step()
    assert (game.over, game.completed, game.level) == (completed, completed, 141)


@pytest.mark.parametrize(("level", "broken"), [(141, True), (17, False)])
def test_a_level_without_a_maze_is_broken_unless_a_cartoon_is_due(level, broken):
    game, estimator = Game(level=level), Estimator(level=level)
    game.state.score = 10_000 * (level - 1)
    eat(game, 240)
    for _ in range(130):
        game.step()
        estimator.update(on_screen(game))
    believed = estimator.game
    believed.state.pills_left = 0
    for frame in range(400):
        estimator.update(Observation(Phase.INTERMISSION))
        if frame == 60:
            assert estimator.broken_level is None
    assert estimator.broken_level == (believed.level + 1 if broken else None)
    estimator.update(Observation(Phase.ATTRACT))
    assert estimator.broken_level is None


def test_the_latency_is_measured_without_times():
    game, estimator, sent = Game(), Estimator(3), [None] * 5
    for frame in range(300):
        estimator.update(on_screen(game))
        sent.append((Direction.LEFT, Direction.RIGHT)[frame // 9 % 2])
        estimator.send(sent[-1])
        game.step(sent.pop(0))
    assert estimator.keys.latency == 6


@pytest.mark.parametrize(("level", "broken"), [(134, 134), (133, None)])
def test_a_late_level_on_which_nothing_happens_is_broken(level, broken):
    game, estimator = Game(level=level), Estimator(level=level)
    for _ in range(130):
        game.step()
        estimator.update(on_screen(game))
    still = on_screen(game)
    for frame in range(3700):
        estimator.update(still)
        if frame == 3000:
            assert estimator.broken_level is None
    assert estimator.broken_level == broken
