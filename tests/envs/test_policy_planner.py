"""A trained policy under `--planner` plays the game that it plays in the environment."""

import sys
import zlib

import gymnasium as gym
import numpy as np
import pytest

from mspacbot import Error, Game
from mspacbot.envs import PolicyPlanner, objects
from mspacbot.envs.planner import TRAINING_SETTINGS
from mspacbot.lab.tournament.conditions import Conditions
from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Match
from mspacbot.planner import make_planner


class Greedy(PolicyPlanner):
    """Any slip in what it is shown, or when, soon gives it another game."""

    latency = 1

    def act(self, observation):
        ways = observation[: objects.PAC].reshape(4, -1)
        whim = zlib.crc32(observation[objects.PAC : objects.GHOSTS]) % 4 == np.arange(4)
        merit = ways[:, objects.PILL] - 2 * ways[:, objects.ONCOMING_GHOST] + 0.2 * whim
        return 1 + np.argmax(merit + 5 * ways[:, objects.OPEN])


class Slow(Greedy):
    frameskip, latency = 3, 7


@pytest.mark.parametrize(("policy", "bots_latency"), [(Greedy, 2), (Greedy, 3), (Slow, 3)])
def test_a_tournament_gives_the_environments_game(policy, bots_latency):
    settings = {"frameskip": policy.frameskip, "latency": policy.latency}
    env = gym.make("mspacbot/MsPacman-v0", obs_type="objects", **settings)
    (observation, info), terminated = env.reset(seed=4), False
    while not terminated:
        observation, _, terminated, _, info = env.step(policy().act(observation))
    result = play(Match(f"{__file__}:{policy.__name__}", 4, conditions=Conditions(bots_latency)))
    assert result.score == info["score"] > 1500
    assert 0 <= info["episode_frame_number"] - result.deaths[-1].frame <= policy.frameskip


class Stacked(PolicyPlanner):
    obs_type, img_height, img_width, stack_num, full_action_space = "grayscale", 84, 64, 3, True

    def __init__(self):
        self.seen = []

    def act(self, observation):
        self.seen.append(observation)
        return 8  # This is down and right.


def test_a_planner_sees_the_stacks_and_has_the_actions_that_it_trained_with():
    settings = {name: getattr(Stacked, name) for name in TRAINING_SETTINGS}
    env, planner, game = gym.make("mspacbot/MsPacman-v0", **settings), Stacked(), Game(0)
    expected = [env.reset(seed=0)[0], *(env.step(8)[0] for _ in range(49))]
    for _ in range(200):
        game.step(planner.plan(game.copy(), None))
    assert np.array_equal(planner.seen, expected)
    assert game.observe().pac.x > 130


def test_a_planner_comes_from_a_file_with_its_neighbours(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    (folder := tmp_path / "my planners").mkdir()
    (folder / "beside_the_planner.py").write_text("WAY = 'left'")
    (folder / "mine.py").write_text(
        "from beside_the_planner import WAY\nclass Mine:\n    def plan(self, *_): return WAY"
    )
    assert make_planner(f"{folder}/mine.py:Mine").plan(None, None) == "left"
    with pytest.raises(Error, match="a file that exists"):
        make_planner(f"{folder}/yours.py:Mine")
