"""`Policy` and `FromPixels` in ALE's environments whose frame skip is drawn at random."""

import runpy
from pathlib import Path

import ale_py
import gymnasium as gym
import pytest
from gymnasium import wrappers

from mspacbot.envs import FromPixels, Policy
from mspacbot.envs.source import source_of

gym.register_envs(ale_py)
BENCHMARK = Path(__file__).resolve().parents[2] / "benchmarks" / "policy.py"


@pytest.mark.parametrize(
    ("frameskip", "wrap", "expected"),
    [
        ((2, 5), wrappers.RecordEpisodeStatistics, (None, (2, 4))),
        ((1, 4), lambda env: wrappers.MaxAndSkipObservation(env, 2), (None, (2, 6))),
        ((3, 4), wrappers.RecordEpisodeStatistics, (3, None)),
        ((2, 5), gym.Wrapper, (None, None)),
    ],
)
def test_the_bounds_of_a_step_come_from_the_settings(frameskip, wrap, expected):
    source = source_of(wrap(gym.make("MsPacman-v4", frameskip=frameskip)), "Policy")
    assert (source.frameskip, source.skip_bounds) == expected


def test_the_policy_plays_with_no_surprise():
    env = gym.make("MsPacman-v4", max_num_frames_per_episode=2500)
    policy = Policy(env, params={"budget": 12_000})
    outcome = runpy.run_path(str(BENCHMARK))["play"](env, policy, seed=1)
    assert policy.bot.model_agreement == 1
    assert outcome.score > 1000 and (outcome.lives_lost, outcome.end) == (0, "max_frames")


def test_from_pixels_is_told_the_bounds_again_in_each_episode():
    env = FromPixels(gym.make("MsPacman-v4"))
    env.reset(seed=0)
    assert env._watcher.bot.pace_meter.bounds == (2, 4)
