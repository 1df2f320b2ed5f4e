"""Playing the cartridge's variants with fewer ghosts, with `Policy` and `FromPixels`."""

import ale_py
import gymnasium as gym
import pytest
from gymnasium import wrappers

from mspacbot.envs import FromPixels, Policy
from mspacbot.model.events import EventKind

gym.register_envs(ale_py)
pytestmark = pytest.mark.filterwarnings("error:.*as the model foresaw")


def make(mode, pooled=False):
    if pooled:
        return wrappers.MaxAndSkipObservation(gym.make("ALE/MsPacman-v5", mode=mode, frameskip=1))
    return gym.make("ALE/MsPacman-v5", mode=mode)


def play(env, policy, picture, steps):
    """Returns the last picture, the score and the events, and checks the ghosts on the way."""
    score, events, count = 0, [], env.unwrapped._game_mode or 4
    for _ in range(steps):
        picture, reward, *_ = env.step(policy(picture))
        score += reward
        events += policy.events
        if game := policy.bot.game:
            assert game.observe().ghost_count == count
    return picture, score, events


@pytest.mark.parametrize(
    ("mode", "planner", "pooled"),
    [(1, "search", False), (2, "reactive", False), (3, "search", False), (1, "search", True)],
)
def test_the_policy_plays_a_variant_as_foreseen(mode, planner, pooled):
    env = make(mode, pooled)
    policy = Policy(env, planner, {"budget": 8000} if planner == "search" else {})
    _, score, events = play(env, policy, env.reset(seed=0)[0], 450)
    assert score >= 1500
    assert any(event.kind is EventKind.GHOST_EATEN for event in events)
    assert policy.bot.model_agreement > 0.95


def test_a_variant_that_is_joined_midway_is_followed_without_a_warning():
    env = gym.make("ALE/MsPacman-v5", mode=1, frameskip=1)
    policy = Policy(env, "reactive")
    picture, *_ = play(env, policy, env.reset(seed=0)[0], 700)
    policy.reset()
    play(env, policy, picture, 1700)
    assert policy.bot.model_agreement > 0.85


def test_one_policy_plays_one_variant_after_another():
    policy = Policy(make(0), "reactive")
    for mode in 0, 1, 3, 0:
        env = make(mode)
        _, score, _ = play(env, policy, env.reset(seed=0)[0], 160)
        assert score >= 200


@pytest.mark.parametrize("mode", [1, 2, 3])
def test_from_pixels_has_only_the_variants_ghosts(mode):
    env = FromPixels(make(mode))
    env.reset(seed=0)
    for _ in range(120):
        present = [ghost is not None for ghost in env.seen.ghosts]
        assert present == [False] * (4 - mode) + [True] * mode
        assert env.seen.problem is None
        env.step(0)
    assert env.seen.level == 1
