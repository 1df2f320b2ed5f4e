"""`MsPacmanVecEnv`. PyTorch is too large for CI, so there its base class is a stand-in."""

import importlib
import importlib.util
import sys
import types
from importlib.machinery import ModuleSpec

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

from mspacbot import Error

ID = "mspacbot/MsPacman-v0"
SETTINGS = {"obs_type": "objects", "frameskip": 20, "lives": 1, "max_episode_steps": 35}
HAS_SB3 = importlib.util.find_spec("stable_baselines3") is not None


class StandIn:
    """As much of `VecEnv` as its subclass and these tests use."""

    def __init__(self, num_envs, observation_space, action_space):
        self.num_envs, self.metadata = num_envs, {}
        self._reset_seeds(), self._reset_options()

    def seed(self, seed):
        self._seeds = list(range(seed, seed + self.num_envs))

    def set_options(self, options):
        self._options = options

    def step(self, actions):
        self.step_async(actions)
        return self.step_wait()

    def _reset_seeds(self):
        self._seeds = [None] * self.num_envs

    def _reset_options(self):
        self._options = [{}] * self.num_envs


@pytest.fixture
def vec_env_class(monkeypatch):
    if not HAS_SB3:
        for name in "", ".common", ".common.vec_env":
            module = types.ModuleType(f"stable_baselines3{name}")
            module.__spec__, module.VecEnv = ModuleSpec(module.__name__, None), StandIn
            monkeypatch.setitem(sys.modules, module.__name__, module)
    yield importlib.import_module("mspacbot.envs.sb3").MsPacmanVecEnv
    del sys.modules["mspacbot.envs.sb3"]


def test_it_steps_as_single_environments_do_that_are_reset_when_they_end(vec_env_class):
    envs, singles = vec_env_class(3, **SETTINGS), [gym.make(ID, **SETTINGS) for _ in range(3)]
    options = [{"level": 5}, {}, {"level": 9}]
    envs.seed(4), envs.set_options(options)
    firsts = [env.reset(seed=4 + i, options=options[i])[0] for i, env in enumerate(singles)]
    assert np.array_equal(envs.reset(), firsts)
    kinds_of_end = set()
    for actions in np.random.default_rng(0).integers(5, size=(150, 3)):
        observations, rewards, dones, infos = envs.step(actions)
        for index, env in enumerate(singles):
            observation, reward, terminated, truncated, info = env.step(actions[index])
            info["TimeLimit.truncated"] = truncated and not terminated
            if terminated or truncated:
                kinds_of_end.add(terminated)
                info["terminal_observation"] = observation
                observation, _ = env.reset()
            assert np.array_equal(observations[index], observation)
            assert (rewards[index], dones[index]) == (reward, terminated or truncated)
            assert data_equivalence(infos[index], info, exact=True)
    assert kinds_of_end == {False, True}


@pytest.mark.skipif(HAS_SB3, reason="Stable-Baselines3 is installed")
def test_without_stable_baselines_the_error_says_what_to_install():
    with pytest.raises(Error, match="pip install stable-baselines3"):
        importlib.import_module("mspacbot.envs.sb3")


@pytest.mark.skipif(not HAS_SB3, reason="needs Stable-Baselines3, and so PyTorch")
def test_ppo_trains_on_grey_stacks_and_is_evaluated(vec_env_class):
    from stable_baselines3 import PPO
    from stable_baselines3.common.evaluation import evaluate_policy
    from stable_baselines3.common.vec_env import VecMonitor

    pictures = {"obs_type": "grayscale", "img_height": 84, "img_width": 84, "stack_num": 4}
    envs = VecMonitor(vec_env_class(2, **SETTINGS | pictures, render_mode="rgb_array"))
    model = PPO("CnnPolicy", envs, n_steps=40, batch_size=80, n_epochs=1, seed=0).learn(80)
    assert len(model.ep_info_buffer) >= 2
    assert evaluate_policy(model, envs, n_eval_episodes=2)[0] >= 0
    assert envs.render().shape == (2 * 288, 224, 3)
