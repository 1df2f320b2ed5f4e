"""`mspacbot/MsPacman-v0`: its rules, its arguments and its saved states."""

import copy
import pickle
from collections import deque

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

from mspacbot import Error, Game
from mspacbot.cabinet import Cabinet
from mspacbot.envs.settings import MOVES, OBS_TYPES

ID = "mspacbot/MsPacman-v0"


def actions(count, seed=0):
    return np.random.default_rng(seed).integers(5, size=count).tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("obs_type", OBS_TYPES)
def test_gymnasiums_checker_has_no_warning(obs_type, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    check_env(gym.make(ID, obs_type=obs_type).unwrapped)


@pytest.mark.parametrize("obs_type", OBS_TYPES)
def test_stable_baselines_checker_has_no_warning(obs_type, recwarn):
    checker = pytest.importorskip(
        "stable_baselines3.common.env_checker", reason="needs Stable-Baselines3, and so PyTorch"
    )
    recwarn.clear()
    stack_num = 4 if obs_type == "grayscale" else None  # Its networks want an axis of channels.
    checker.check_env(gym.make(ID, obs_type=obs_type, stack_num=stack_num), skip_render_check=False)
    assert not recwarn.list


@pytest.mark.parametrize(
    ("frameskip", "latency", "machine"),
    [
        (1, 0, {}),
        (1, 28, {"level": 6}),
        (4, 0, {"fast": True}),
        (4, 3, {"hard": True}),
        (5, 12, {"level": 21}),
        (60, 1, {}),
    ],
)
def test_it_plays_the_models_game_with_late_keys(frameskip, latency, machine):
    env = gym.make(ID, obs_type="objects", frameskip=frameskip, latency=latency, **machine)
    env.reset(seed=7)
    game, keys, total = Game(7, **machine), deque([None] * latency), 0
    for action in actions(9000):
        _, reward, terminated, truncated, info = env.step(action)
        for _ in range(frameskip):
            keys.append(MOVES[action])
            game.step(keys.popleft())
        total += reward
        assert env.unwrapped._games.episodes[0]["state"].tobytes() == game.state.tobytes()
        assert (total, info["score"], truncated) == (game.score, game.score, False)
        if terminated:
            break
    assert (info["lives"], game.observe().phase, game.state["lives"]) == (0, "dying", 1)


def test_pictures_and_renders_are_the_cabinets():
    env, cabinet = gym.make(ID, level=3), Cabinet(2, 3, started=True)
    rendered = gym.make(ID, level=3, obs_type="objects", render_mode="rgb_array")
    plain = gym.make(ID, level=3, obs_type="objects")
    assert np.array_equal(env.reset(seed=2)[0], cabinet.picture()[..., ::-1])
    rendered.reset(seed=2), plain.reset(seed=2)
    for action in actions(300):
        picture = env.step(action)[0]
        for _ in range(4):
            cabinet.step(MOVES[action])
        assert np.array_equal(picture, cabinet.picture()[..., ::-1])
        assert np.array_equal(rendered.step(action)[0], plain.step(action)[0])
        assert np.array_equal(rendered.render(), picture)


def play(env, moves):
    steps = []
    for action in moves:
        steps.append(env.step(action))
        if steps[-1][2]:
            steps.append(env.reset())
    return steps


def test_a_lost_life_can_end_the_episode():
    env = gym.make(ID, obs_type="objects", terminal_on_life_loss=True)
    env.reset(seed=0)
    steps = [step for step in play(env, actions(1500)) if len(step) == 5]
    assert {(step[2], step[4]["lives"]) for step in steps} == {(False, 3), (True, 2)}


def test_a_seed_repeats_all_the_games_after_it_and_they_differ():
    def scores(seed):
        env = gym.make(ID, obs_type="objects", frameskip=30)
        env.reset(seed=seed)
        ends = [step[4] for step in play(env, [3, 3, 1, 1, 2, 4] * 200) if step[2:3] == (True,)]
        return [(info["score"], info["episode_frame_number"]) for info in ends]

    assert scores(1) == scores(1) != scores(2)
    assert len({frames for _, frames in scores(1)}) > 2


def test_a_saved_state_goes_on_the_same_anywhere():
    env, other = (gym.make(ID, latency=6, frameskip=5).unwrapped for _ in range(2))
    env.reset(seed=3)
    picture = play(env, actions(90))[-1][0]
    saved, twin = pickle.dumps(env.clone_state()), copy.deepcopy(env)
    future = play(env, moves := actions(100, seed=1))
    for restored in env, other:
        assert np.array_equal(restored.restore_state(pickle.loads(saved)), picture)
        assert data_equivalence(play(restored, moves), future, exact=True)
    assert data_equivalence(play(twin, moves), future, exact=True)
    with pytest.raises(Error, match="frameskip=5 and latency=6"):
        gym.make(ID).unwrapped.restore_state(pickle.loads(saved))
    with pytest.raises(Error, match="clone_state"):
        env.restore_state(saved)


@pytest.mark.parametrize(
    "bad",
    [
        {"obs_type": "ram"},
        {"frameskip": 0},
        {"frameskip": (5, 5)},
        {"frameskip": (2, 5), "latency": 1},
        {"lives": 6},
        {"noop_max": -1},
        {"stack_num": 0},
        {"img_height": 84, "obs_type": "grid"},
        {"repeat_action_probability": 25},
        {"max_num_frames_per_episode": -1},
        {"episodic_life": True, "terminal_on_life_loss": True},
        {"mode": 1},
        {"continuous": True},
        {"latency": -1},
        {"latency": 1.5},
        {"level": 142},
        {"fast": "no"},
    ],
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(Error, match=next(iter(bad))):
        gym.make(ID, **bad)


def test_a_bad_action_is_refused_and_nothing_is_played():
    env = gym.make(ID, obs_type="objects").unwrapped
    with pytest.raises(gym.error.ResetNeeded):
        env.step(0)
    env.reset()
    for action in 5, -1, 1.5, "up", None, [1, 2]:
        with pytest.raises(Error, match="no action"):
            env.step(action)
    assert env.step(np.array(1))[4]["episode_frame_number"] == 4
