"""The estimator's statuses, and the reasons that it gives for a restart."""

from dataclasses import replace

import pytest
from atari_films import playing
from filmed_games import on_screen

from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.game import Game
from mspacbot.model.atari.estimator import Estimator as AtariEstimator
from mspacbot.model.estimator.debounce import Debouncer
from mspacbot.model.estimator.edition_rules import Reason
from mspacbot.model.estimator.life_cycle import Status
from mspacbot.model.observation import Observation, Phase


def statuses(estimator, pictures):
    found = []
    for seen in pictures:
        estimator.update(seen)
        found.append(estimator.status)
    return found


@pytest.fixture
def following():
    """An estimator that has followed a life from READY, and the last picture of it."""
    game, estimator = Game(), Estimator()
    while not game.in_play:
        estimator.update(on_screen(game))
        game.step()
    for _ in range(20):
        game.step()
        estimator.update(seen := on_screen(game))
    return estimator, seen


def test_a_life_is_followed_from_ready():
    game, estimator = Game(), Estimator()
    assert (estimator.status, estimator.last_restart) == (Status.NO_GAME, None)
    assert statuses(estimator, [on_screen(game)] * 3) == [Status.NO_GAME] * 2 + [Status.READY]
    while not game.in_play:
        game.step()
    assert statuses(estimator, [on_screen(game)]) == [Status.FOLLOWING]
    assert estimator.last_restart.reason is Reason.NEW_LIFE


def test_a_stray_picture_restarts_nothing(following):
    estimator, seen = following
    restart = estimator.last_restart
    pictures = [replace(seen, maze=2), seen, Observation(Phase.GAME_OVER), seen]
    expected = [Status.DOUBTING, Status.FOLLOWING, Status.INTERRUPTED, Status.FOLLOWING]
    assert statuses(estimator, pictures) == expected
    assert estimator.last_restart is restart and estimator.doubt is None


@pytest.mark.parametrize("reason", [Reason.OTHER_MAZE, Reason.OTHER_PILLS])
def test_a_lasting_contradiction_is_the_reason_for_a_restart(following, reason):
    estimator, seen = following
    pills = seen.pills.copy()
    pills[:18] = 0
    other = replace(seen, maze=2) if reason is Reason.OTHER_MAZE else replace(seen, pills=pills)
    assert statuses(estimator, [other] * 2) == [Status.DOUBTING] * 2
    assert estimator.doubt is reason and not estimator.in_play
    assert statuses(estimator, [replace(other, pac=None), other]) == [Status.LOST, Status.FOLLOWING]
    assert estimator.last_restart.reason is reason and estimator.last_restart.same_game


def test_play_after_a_game_has_ended_is_another_game(following):
    estimator, seen = following
    assert statuses(estimator, [Observation(Phase.GAME_OVER)] * 3)[-1] is Status.NO_GAME
    estimator.update(seen)
    assert estimator.last_restart.reason is Reason.JOINED and not estimator.last_restart.same_game


@pytest.mark.parametrize(
    ("phase", "frames", "reason"),
    [(None, 130, Reason.LONG_GAP), (Phase.READY, 3, Reason.NOT_AT_START)],
)
def test_the_ataris_own_reasons(phase, frames, reason):
    game, estimator = playing(), AtariEstimator()
    for _ in range(60):
        game.step("left")
    seen = game.observe()
    seen = replace(seen, pac=replace(seen.pac, y=8))
    statuses(estimator, [seen] + [Observation(phase)] * frames + [seen] * 3)
    assert estimator.in_play and estimator.last_restart.reason is reason


@pytest.mark.parametrize(("frames", "pictures"), [(0, 6), (1, 6), (2, 3), (100, 2)])
def test_a_debouncer_counts_frames_but_needs_two_pictures(frames, pictures):
    sign = Debouncer(patience=6)
    assert [sign.update(True, frames) for _ in range(pictures)].index(True) == pictures - 1
    assert not sign.update(False, frames)
