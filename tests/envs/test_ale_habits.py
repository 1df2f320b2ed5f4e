"""Code that was written for ALE, on our environment with only the id changed."""

import subprocess
import sys

import gymnasium as gym
import numpy as np
import pytest
from gymnasium import wrappers

import mspacbot.envs  # noqa: F401
from mspacbot import Error

ID, NO_SKIP = "mspacbot/MsPacman-v0", "mspacbot/MsPacmanNoFrameskip-v0"
GREY = "mspacbot/MsPacmanGrayscale-v0"
NEEDS_SB3 = "needs Stable-Baselines3, and so PyTorch"


def play_to_an_end(env):
    chance = np.random.default_rng(0)
    while True:
        observation, _, terminated, _, info = env.step(int(chance.integers(5)))
        assert observation in env.observation_space
        if terminated:
            return observation, info


@pytest.mark.parametrize("grey", [True, False])
def test_atari_preprocessing_plays_a_life(grey):
    env = wrappers.AtariPreprocessing(
        gym.make(NO_SKIP), terminal_on_life_loss=True, grayscale_obs=grey
    )
    first, _ = env.reset(seed=0)
    last, info = play_to_an_end(env)
    assert info["lives"] == 2 and first.shape[:2] == (84, 84) and first.any()
    assert not np.array_equal(first, last)


def test_the_stand_in_for_the_emulator_tells_what_the_environment_does():
    env = gym.make(ID, frameskip=20, lives=1)
    env.reset(seed=0)
    ale = env.unwrapped.ale
    assert (ale.lives(), ale.game_over(), ale.getScreenDims()) == (1, False, (288, 224))
    picture, info = play_to_an_end(env)
    assert (ale.lives(), ale.game_over(), ale.game_truncated()) == (0, True, False)
    assert ale.getEpisodeFrameNumber() == info["episode_frame_number"]
    assert np.array_equal(ale.getScreenRGB(), picture)
    grey = np.zeros((288, 224), np.uint8)
    ale.getScreenGrayscale(grey)
    assert np.abs(grey - picture @ [0.2125, 0.7154, 0.0721]).max() <= 2
    with pytest.raises(Error, match="img_height"):
        ale.getScreenGrayscale(np.zeros((84, 84), np.uint8))


def test_every_keyword_of_ales_ids_is_taken():
    ale_py = pytest.importorskip("ale_py")
    gym.register_envs(ale_py)
    for name in "ALE/MsPacman-v5", "MsPacman-v0", "MsPacmanNoFrameskip-v4":
        env = gym.make(ID, **gym.spec(name).kwargs)
        env.reset(seed=0)
        assert env.step(0)[0].shape == (288, 224, 3)
    theirs = gym.make("ALE/MsPacman-v5", full_action_space=True).unwrapped
    ours = gym.make(ID, full_action_space=True).unwrapped
    assert ours.get_action_meanings() == theirs.get_action_meanings()
    assert ours.action_space == theirs.action_space

    keywords = {"img_height": 64, "img_width": 80, "stack_num": 2, "maxpool": True, "noop_max": 9}
    for grayscale, shape in (True, (3, 2, 64, 80)), (False, (3, 2, 64, 80, 3)):
        envs = gym.make_vec(ID, 3, grayscale=grayscale, episodic_life=True, **keywords)
        assert envs.reset(seed=0)[0].shape == shape


def test_the_full_actions_move_her_as_their_names_say():
    envs = gym.make_vec(ID, 18, obs_type="objects", full_action_space=True, skip_pauses=True)
    envs.reset(seed=0)
    info = envs.step(np.arange(18))[4]
    for action, meaning in enumerate(envs.get_action_meanings()):
        goes_right = envs.get_game(action).observe().pac.direction == "right"
        assert goes_right == ("RIGHT" in meaning)
        assert info["action_mask"][0, action] == (
            meaning.removesuffix("FIRE") not in ("UP", "DOWN")
        )
    with pytest.raises(Error, match="0 to 17"):
        envs.step(np.arange(18) + 1)


def test_the_ids_work_with_the_prefix_and_no_import():
    """CleanRL uses Gymnasium 0.29, which has no `AutoresetMode`, so that must not be needed."""
    program = (
        "import gymnasium as gym\n"
        "del gym.vector.AutoresetMode\n"
        "for kind in '', 'NoFrameskip', 'Grayscale', 'Grid', 'Objects':\n"
        "    print(gym.make(f'mspacbot.envs:mspacbot/MsPacman{kind}-v0').observation_space.shape)"
    )
    shapes = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    assert shapes == [*["(288, 224, 3)"] * 2, "(4, 84, 84)", "(14, 36, 36)", "(335,)"]


def test_native_stacks_are_what_the_wrappers_make():
    wrapped = wrappers.GrayscaleObservation(gym.make(ID, frameskip=12, lives=1))
    wrapped = wrappers.FrameStackObservation(wrappers.ResizeObservation(wrapped, (84, 84)), 4)
    native = gym.make(GREY, frameskip=12, lives=1)
    assert native.observation_space == wrapped.observation_space
    ours, theirs = native.reset(seed=0), wrapped.reset(seed=0)
    resets = 0
    for action in np.random.default_rng(0).integers(5, size=150):
        assert np.abs(ours[0].astype(int) - theirs[0]).max() <= 3
        ours[0][...] = 0  # What a user does to an observation must not reach the next.
        ours, theirs = native.step(action), wrapped.step(action)
        if ours[2]:
            ours, theirs, resets = native.reset(), wrapped.reset(), resets + 1
    assert resets


def test_stable_baselines_makes_an_atari_environment_of_it():
    env_util = pytest.importorskip("stable_baselines3.common.env_util", reason=NEEDS_SB3)
    envs = env_util.make_atari_env(f"mspacbot.envs:{NO_SKIP}", n_envs=1, seed=0)
    assert envs.reset().shape == (1, 84, 84, 1)
    lives = []
    while len(lives) < 4:
        _, _, (done,), (info,) = envs.step([3])
        lives += [info["lives"]] * int(done)
    assert lives == [2, 1, 0, 2]
