"""Saving and restoring games, in single and vector environments, for planning."""

import dataclasses
import pickle
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

from mspacbot import Error
from mspacbot.cabinet import Cabinet
from mspacbot.envs.settings import MOVES
from mspacbot.planner import make_planner

RGB, GREY = "mspacbot/MsPacman-v0", "mspacbot/MsPacmanGrayscale-v0"
OBJECTS = "mspacbot/MsPacmanObjects-v0"
RELEASED = Path(__file__).parents[1] / "fixtures/release-a494ff4/state.pickle"


def actions(steps, games, seed=0):
    return np.random.default_rng(seed).integers(5, size=(steps, games))


def under_way(name, games, **settings):
    envs = gym.make_vec(name, games, **settings)
    envs.reset(seed=0)
    for row in actions(60, games):
        observations = envs.step(row)[0]
    return envs, observations


def test_a_state_from_objects_has_the_cabinets_picture_in_every_phase():
    """The search eats ghosts and fruit and clears a level, and then lets her be caught."""
    objects, rgb = (gym.make(name, level=2, frameskip=7).unwrapped for name in (OBJECTS, RGB))
    cabinet, planner = Cabinet(3, 2, started=True), make_planner("search")
    _, info = objects.reset(seed=3)
    phases, events = set(), 0
    while info["lives"] >= 3 or info["level"] == 2:
        game = objects.get_game()
        planner.hold_for(7)
        move = planner.plan(game, None) if game.in_play and game.level == 2 else None
        *_, info = objects.step(MOVES.index(move))
        for _ in range(7):
            cabinet.step(move)
        picture = rgb.restore_state(objects.clone_state())
        assert np.array_equal(picture, cabinet.picture()[..., ::-1])
        phases.add(info["phase"])
        events += info["events"]
    assert len(phases) == 6 and events.all()


def test_a_state_from_objects_fills_a_whole_stack():
    (objects, _), (_, stacks) = under_way(OBJECTS, 3), under_way(GREY, 3)
    saved = objects.clone_state()
    assert np.array_equal(gym.make_vec(GREY, 3).restore_state(saved), stacks)
    deeper = gym.make(GREY, stack_num=6).unwrapped.restore_state(saved[1])
    assert np.array_equal(deeper, stacks[1][[0, 0, 0, 1, 2, 3]])


@pytest.mark.parametrize("name", [OBJECTS, GREY])
def test_a_batch_goes_on_the_same_from_its_pickled_state(name):
    settings = {"frameskip": (8, 12), "repeat_action_probability": 0.25, "noop_max": 30, "lives": 1}
    envs, observations = under_way(name, 3, **settings)
    saved = pickle.loads(pickle.dumps(envs.clone_state()))
    future = [envs.step(row) for row in actions(150, 3, seed=1)]
    assert any(step[2].any() for step in future)
    for restored in envs, gym.make_vec(name, 3, **settings):
        assert np.array_equal(restored.restore_state(saved), observations)
        assert data_equivalence([restored.step(row) for row in actions(150, 3, seed=1)], future)


@pytest.mark.parametrize("name", [OBJECTS, GREY])
def test_some_games_are_saved_and_restored_and_one_into_many(name):
    envs, before = under_way(name, 4)
    assert len(np.unique(before, axis=0)) == 4
    saved = envs.clone_state()
    assert np.array_equal(envs.restore_state(saved[[3, 0]], indices=[1, 2]), before[[0, 3, 0, 3]])
    assert np.array_equal(envs.restore_state(saved[2]), before[[2, 2, 2, 2]])
    mask = np.array([True, False, False, True])
    assert np.array_equal(envs.restore_state(saved[mask], indices=mask), before[[0, 2, 2, 3]])
    single = gym.make(name).unwrapped
    assert np.array_equal(single.restore_state(envs.clone_state(3)), before[3])
    assert np.array_equal(envs.restore_state(single.clone_state(), indices=1)[1], before[3])
    assert [len(one) for one in saved] == [1, 1, 1, 1]


def test_a_seed_draws_the_future_anew_and_leaves_the_present():
    env, envs = gym.make(OBJECTS).unwrapped, gym.make_vec(OBJECTS, 8)
    now, _ = env.reset(seed=0)
    saved = env.clone_state()

    def futures(seed):
        assert (envs.restore_state(saved, seed=seed) == now).all()
        return [envs.step(np.zeros(8, int))[0] for _ in range(100)][-1]

    assert len(np.unique(futures(None), axis=0)) == 1
    assert len(np.unique(futures(5), axis=0)) > 4
    assert np.array_equal(futures(5), futures(list(range(5, 13))))
    env.restore_state(saved, seed=6)
    assert np.array_equal([env.step(0)[0] for _ in range(100)][-1], futures(5)[1])


def test_after_a_seed_nothing_is_left_of_the_saved_games_chance():
    settings = {"repeat_action_probability": 0.25, "frameskip": 20, "lives": 1}
    envs = gym.make_vec(OBJECTS, 2, **settings)
    envs.reset(seed=[1, 2])
    envs.restore_state(envs.clone_state(), seed=[7, 7])
    ends = 0
    for action in actions(200, 1):
        observations, _, terminated, *_ = envs.step(action.repeat(2))
        assert np.array_equal(*observations)
        ends += terminated[0]
    assert ends > 1


def test_a_state_that_does_not_fit_is_refused_and_nothing_changes():
    envs, before = under_way(OBJECTS, 3)
    own, saved = envs.clone_state(), under_way(OBJECTS, 2, level=5)[0].clone_state()
    for state, keywords, message in [
        (dataclasses.replace(saved[0], version=3), {}, "version 3"),
        (dataclasses.replace(saved[0], version=1), {}, "damaged"),
        (dataclasses.replace(saved[0], records=saved.records[:2]), {}, "damaged"),
        (saved, {}, "holds 2 games, and 3"),
        (saved[0], {"indices": [3]}, "among 3 games"),
        (saved[0], {"indices": [0.5]}, "among 3 games"),
        (saved[0], {"seed": [1, 2]}, "2 seeds for 3"),
        (saved[0], {"seed": [1, 2, -3]}, "seed is -3"),
    ]:
        with pytest.raises(Error, match=message):
            envs.restore_state(state, **keywords)
    assert [a.tobytes() for a in envs.clone_state().records] == [a.tobytes() for a in own.records]
    assert np.array_equal(envs.restore_state(own), before)
    with pytest.raises(gym.error.ResetNeeded):
        gym.make_vec(OBJECTS, 3).restore_state(saved[0], indices=[0])


def test_a_state_of_version_1_opens_with_pictures_and_in_a_batch():
    saved = pickle.loads(RELEASED.read_bytes())
    assert saved.version == 1
    stacks = gym.make_vec(GREY, 2, frameskip=3, latency=2).restore_state(saved)
    assert stacks.any() and (stacks == stacks[0, 0]).all()


def test_the_game_of_an_environment_is_a_copy_that_plays_as_it_does():
    envs, _ = under_way(OBJECTS, 2)
    game = envs.get_game(1)
    for _ in range(40):
        game.step("up")
    assert envs.get_game(1).observe() != game.observe()
    for _ in range(10):
        envs.step([0, 1])
    assert envs.get_game(1).state.tobytes() == game.state.tobytes()
    with pytest.raises(Error, match="index is 2"):
        envs.get_game(2)
