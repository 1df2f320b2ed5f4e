"""`Policy` and `FromPixels`, which read an environment's pictures; the guide; the dataset."""

import re
import runpy
from pathlib import Path

import ale_py
import gymnasium as gym
import numpy as np
import pytest
from gymnasium import wrappers

from mspacbot import Error
from mspacbot.envs import FromPixels, Policy, grid
from mspacbot.envs.source import source_of

gym.register_envs(ale_py)
ROOT = Path(__file__).resolve().parents[2]
OURS, ALE = "mspacbot/MsPacman-v0", "ALE/MsPacman-v5"


@pytest.mark.parametrize(
    ("name", "settings"),
    [(ALE, {"full_action_space": True}), ("MsPacman-v4", {}), (OURS, {"latency": 2, "level": 3})],
)
def test_the_policy_plays(name, settings):
    env = gym.make(name, **settings)
    policy, (picture, start), score = Policy(env), env.reset(seed=0), 0
    for _ in range(260):
        picture, reward, _, _, info = env.step(policy(picture))
        score += reward
    assert score >= 200 and info["lives"] == start["lives"]  # left alone, she gets 60 or 70


def test_the_time_is_told_only_where_the_settings_fix_it():
    def frameskip(env):
        return source_of(env, "Policy").frameskip

    every_frame = gym.make("MsPacmanNoFrameskip-v4")
    assert frameskip(wrappers.RecordEpisodeStatistics(gym.make(OURS, frameskip=3))) == 3
    assert frameskip(wrappers.MaxAndSkipObservation(every_frame, 4)) == 4
    assert frameskip(gym.Wrapper(every_frame)) is None
    assert frameskip(gym.make("MsPacman-v4")) is None


@pytest.mark.parametrize("reader", [Policy, FromPixels])
def test_other_observations_get_an_error_that_says_where_to_go(reader):
    screen = gym.make(ALE, frameskip=1)
    stacked = wrappers.FrameStackObservation(wrappers.AtariPreprocessing(screen), 4)
    for env, cure in [
        (stacked, "before AtariPreprocessing"),
        (wrappers.ResizeObservation(screen, (84, 84)), "before ResizeObservation"),
        (gym.make(ALE, obs_type="grayscale"), 'obs_type="rgb"'),
        (gym.make(OURS, obs_type="grid"), 'obs_type="rgb"'),
        (gym.make("CartPole-v1"), "not CartPole-v1"),
        (gym.make_vec(OURS, 2), "one environment"),
    ]:
        with pytest.raises(Error, match=cure):
            reader(env)


def test_the_policy_refuses_a_picture_of_another_shape():
    with pytest.raises(Error, match="before any preprocessing"):
        Policy(gym.make(OURS))(np.zeros((84, 84), np.uint8))


@pytest.mark.parametrize(("obs_type", "level"), [("objects", 1), ("grid", 10)])
def test_our_pictures_give_our_observations(obs_type, level):
    read = FromPixels(gym.make(OURS, level=level), obs_type)
    own = gym.make(OURS, level=level, obs_type=obs_type, terminal_on_life_loss=True)
    assert read.observation_space == own.observation_space
    same, caught = [np.array_equal(read.reset(seed=1)[0], own.reset(seed=1)[0])], False
    chance = np.random.default_rng(0)
    while not caught:
        action = chance.integers(5)
        expected, _, caught, _, _ = own.step(action)
        same.append(np.array_equal(read.step(action)[0], expected))
    assert len(same) > 80 and np.mean(same) > 0.95


def test_ales_pictures_give_every_ghost_through_the_flicker_and_each_pill_as_it_goes():
    env = FromPixels(gym.make(ALE), "grid")
    assert env.observation_space == gym.make(OURS, obs_type="grid").observation_space
    first, score = env.reset(seed=0)[0], 0
    for _ in range(110):
        planes, reward, *_ = env.step(3)
        score += reward
        assert np.count_nonzero(planes[grid.GHOSTS : grid.BLUE], axis=(1, 2)).tolist() == [1] * 4
        assert np.count_nonzero(planes[grid.PILLS]) == 150 - score / 10
    assert np.count_nonzero(first[grid.PILLS]) == 150 and score > 0
    assert not (planes[grid.PAC] & planes[grid.WALLS]).any()


def test_the_guides_examples_run():
    page = (ROOT / "docs/guide/gymnasium.md").read_text("utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.S):
        exec(example, names)
    assert names["score"] >= 500
    assert names["Leftist"]().act(names["observation"]) == 3


@pytest.mark.filterwarnings("ignore:.*is set to None")
@pytest.mark.parametrize(("name", "obs_type"), [(ALE, "rgb"), (OURS, "objects")])
def test_a_saved_dataset_loads_and_replays(name, obs_type, tmp_path, monkeypatch):
    minari = pytest.importorskip("minari", reason="needs minari[hdf5], of the dev group")
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    main = runpy.run_path(str(ROOT / "examples/save_dataset.py"))["main"]
    main(f"bot/short-v0 --env {name} --obs-type {obs_type} --games 2 --steps 80".split())
    dataset = minari.load_dataset("bot/short-v0")
    assert (dataset.total_episodes, dataset.total_steps) == (2, 160)
    episode, env = dataset[1], dataset.recover_environment()
    assert episode.rewards.sum() > 0 and episode.truncations[-1]
    replayed = [env.reset(seed=1)[0], *(env.step(action)[0] for action in episode.actions)]
    assert np.array_equal(replayed, episode.observations)
