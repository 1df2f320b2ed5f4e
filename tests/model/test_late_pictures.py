"""The estimate stays exact when pictures are missed or late, as on a busy machine."""

import random
from dataclasses import replace

import pytest
from atari_films import flickering
from filmed_games import filmed

from mspacbot.model.arcade.estimator import Estimator as ArcadeEstimator
from mspacbot.model.atari.estimator import Estimator as AtariEstimator
from mspacbot.model.atari.flow import start_game
from mspacbot.model.atari.game import Game
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.observation import Direction, Mode
from mspacbot.planner import make_planner


@pytest.mark.parametrize("seed", range(3))
def test_the_atari_is_followed_through_late_pictures(seed):
    game, planner, dice = Game(), make_planner("reactive", edition="atari"), random.Random(seed)
    estimator, move = AtariEstimator(), None
    for frame in range(2000):
        if game.in_play and frame % 5 == 0:
            move = dice.choice(list(Direction)) if dice.random() < 0.3 else planner.plan(game)
        game.step(move)
        if dice.random() > 0.1:
            estimator.update(flickering(game.observe(), frame), (frame + dice.random()) / 60)
    assert estimator.agreement.share == 1


@pytest.mark.parametrize("first_clock", [0x10, 0x20, 0x30, 0x40])
def test_blinkys_first_corner_goes_by_the_moment_of_the_reset(first_clock):
    game, estimator, repairs = Game(), AtariEstimator(), 0
    start_game(game.state, 1, first_clock)
    game.state.ghosts[0].count = game.state.clock >> 4 & 3
    for frame in range(380):
        game.step()
        estimator.update(flickering(game.observe(), frame))
        repairs += estimator.in_play and game.state.frame > 270 and not estimator.fitted
    assert estimator.in_play and repairs == 0


@pytest.mark.parametrize("frames_off", [-3, 3])
def test_eyes_travel_as_far_in_a_pause_whatever_the_clock_says(frames_off):
    """No eyes are shown in the pauses, as vision seldom finds them there."""
    estimator, clock, pauses_with_eyes = ArcadeEstimator(), 0.0, 0
    for game, seen, _ in filmed(1, herding=True):
        state = game.state
        clock += 1
        if state.phase == GHOST_EATEN:
            if 20 <= state.timer < 30:
                clock += frames_off / 10
            pauses_with_eyes += state.timer == 1 and any(g.mode is Mode.EYES for g in seen.ghosts)
            seen = replace(seen, ghosts=(None,) * 4)
        estimator.update(seen, clock / 60.606)
        if state.phase == PLAYING and estimator.in_play:
            believed = estimator.game.state["ghosts"]
            assert believed[["x", "y"]].tolist() == state["ghosts"][["x", "y"]].tolist()
    assert pauses_with_eyes > 0
