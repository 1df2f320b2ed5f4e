"""The names that commit 989aa67 added to its docs, used as a program would."""

import numpy as np
import pytest

import mspacbot
from mspacbot.cabinet import Cabinet


def in_play(game):
    while game.observe().phase != "playing":
        game.step()
    return game


def test_the_pieces_that_the_docs_name():
    from mspacbot.editions.base import Edition, Vision
    from mspacbot.model import jit, protocol
    from mspacbot.model.arcade.stepping import step_many
    from mspacbot.model.foderaro import stepping as paper
    from mspacbot.model.records import Struct

    exact, papers = in_play(mspacbot.Game()), in_play(mspacbot.Game())
    paper.step(papers.state, 1)
    assert 1 <= step_many(exact.state, 1, 4) <= 4 and len(paper.targets(papers.state)) == 4
    assert all(map(callable, (jit.kernel, jit.routine, jit.shared, jit.jit)))
    classes = Edition, Vision, Struct, protocol.Game, protocol.Estimator
    assert all(isinstance(each, type) for each in classes)


def test_errors(tmp_path):
    from mspacbot.capture import open_dump

    for bad in {"edition": "nes"}, {"edition": "atari", "planner": "tree"}, {"latency": 31}:
        with pytest.raises(mspacbot.Error) as caught:
            mspacbot.Bot(**bad)
        assert isinstance(caught.value, ValueError)
    with pytest.raises(mspacbot.Error) as caught:
        open_dump(tmp_path / "nothing")
    assert isinstance(caught.value, OSError)


def test_the_machines_switches():
    def after_a_second(**switch):
        game = in_play(mspacbot.Game(seed=0, level=1, **switch))
        for _ in range(20):
            game.step("left")
        assert not game.completed
        return game.observe().pac.x

    assert after_a_second(fast=True) < after_a_second(hard=True) < after_a_second()
    assert Cabinet(seed=0, level=1, started=True, fast=True, hard=True).truth().level == 1


def test_what_an_observation_gained():
    from mspacbot.model.arcade.estimator import Estimator

    cabinet, bot = Cabinet(started=True), mspacbot.Bot("Reactive", 3, None, 0, "arcade")
    for _ in range(300):
        cabinet.step("left")
        seen = bot.step(cabinet.picture()).state
    assert (seen.problem, seen.likely_pills, seen.ghosts[0].unnamed) == (None, None, False)
    assert bot.broken_level is None and Estimator(3).broken_level is None
    grey = np.repeat(cabinet.picture().max(axis=2, keepdims=True), 3, axis=2)
    problem = mspacbot.Bot(planner=None).step(grey).state.problem
    assert problem == "grey" and "grey" in problem.message
    words = "pac_man pac_man_title atari remake too_small cropped grey".split()
    assert all(type(problem)(word).message for word in words)


def test_the_atari_game_has_the_members_of_the_arcades():
    from mspacbot.model.atari.game import Game

    game = in_play(Game())
    twin = game.copy()
    for each in game, twin:
        each.reseed(5)
        for _ in range(60):
            each.step(move="left")
    assert (game.score, game.level, game.over) == (twin.score, 1, False) and game.score > 0
    assert len(game.targets()) == 4 and game.observe().pills.shape == (14, 18)


@pytest.mark.parametrize("planner", ["search", "reactive"])
def test_the_manuals_gymnasium_loop(planner):
    gym, ale_py = pytest.importorskip("gymnasium"), pytest.importorskip("ale_py")
    from mspacbot.editions.ale import cartridge

    assert cartridge().is_file()
    gym.register_envs(ale_py)
    env = gym.make("ALE/MsPacman-v5", frameskip=1)
    actions = {None: 0, "up": 1, "right": 2, "left": 3, "down": 4}
    bot = mspacbot.Bot(planner, edition="atari", latency=1)
    picture, score = env.reset(seed=0)[0], 0
    for _ in range(600):
        picture, reward, *_ = env.step(actions[bot.step(picture[..., ::-1]).move])
        score += reward
    assert score > 150  # left alone, she scores 60
