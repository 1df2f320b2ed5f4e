"""Policies, wrappers and vector environments, as they reach worker processes."""

import multiprocessing
import sys
from types import MappingProxyType

import gymnasium as gym
import numpy as np
import pytest
from copies import WAYS, in_a_new_process

from mspacbot.envs import FromPixels, Policy, PolicyPlanner
from mspacbot.model.arcade.game import Game

OURS, ALES = "mspacbot/MsPacman-v0", "ale_py:ALE/MsPacman-v5"


def act(policy, pictures):
    return [policy(picture) for picture in pictures]


@pytest.mark.parametrize("name", [OURS, ALES])
def test_a_policy(name):
    env = gym.make(name)
    policy, (picture, _) = Policy(env, params=MappingProxyType({})), env.reset(seed=1)
    for _ in range(120):
        picture = env.step(policy(picture))[0]
    twins, pictures, actions = [way(policy) for way in WAYS.values()], [], []
    for _ in range(100):
        pictures.append(picture)
        actions.append(policy(picture))
        picture = env.step(actions[-1])[0]
    assert len(set(actions)) > 2
    assert in_a_new_process(act, twins[0], pictures) == actions
    assert [act(twin, pictures) for twin in twins] == [actions] * len(WAYS)


def wander(env, steps=100):
    return np.stack([env.step(1 + number // 6 % 4)[0] for number in range(steps)])


def test_from_pixels_around_our_environment():
    env = FromPixels(gym.make(OURS))
    env.reset(seed=1)
    wander(env)
    twins, expected = [way(env) for way in WAYS.values()], wander(env)
    assert np.array_equal(in_a_new_process(wander, twins[0]), expected)
    assert all(np.array_equal(wander(twin), expected) for twin in twins)


@pytest.mark.parametrize("way", WAYS)
def test_from_pixels_around_an_ale_that_has_been_brought_to_the_same_point(way):
    """A copy of ALE's own environment is a new one."""
    env, same = FromPixels(gym.make(ALES), "grid"), gym.make(ALES)
    for each in env, same:
        each.reset(seed=1)
        wander(each)
    twin = WAYS[way](env)
    twin.env = same
    assert np.array_equal(wander(twin), wander(env))


class Tally(PolicyPlanner):
    def act(self, observation):
        return 1 + int(observation.sum() * 100) % 4


@pytest.mark.parametrize("way", WAYS)
def test_a_policy_planner(way):
    def play(planner, game):
        for _ in range(300):
            game.step(move := planner.plan(game.copy(), None))
            yield move

    list(play(*(pair := (Tally(), Game()))))
    twin = WAYS[way](pair)
    assert list(play(*twin)) == list(play(*pair))


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_vector_environment_in_a_forked_child():
    envs, actions = gym.make_vec(OURS, 4, obs_type="objects", num_threads=2), np.full(4, 3)
    envs.reset(seed=0)
    envs.step(actions)  # This starts its threads.
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()

    def go_on():
        return [envs.step(actions)[0] for _ in range(60)][-1]

    child = context.Process(target=lambda: (theirs.send(go_on()), envs.close()))
    child.start()
    try:
        assert ours.poll(60), "the child hangs"
        assert np.array_equal(ours.recv(), go_on())
        child.join(60)
        assert child.exitcode == 0
    finally:
        child.kill()
        envs.close()
