"""The native vector environment, against Gymnasium's own over single ones."""

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode

from mspacbot import Error
from mspacbot.envs.vector import MsPacmanVectorEnv

ID = "mspacbot/MsPacman-v0"
ALE_LIKE = {
    "frameskip": (15, 25),
    "latency": 0,
    "repeat_action_probability": 0.25,
    "terminal_on_life_loss": False,
    "episodic_life": True,
    "reward_clipping": True,
    "full_action_space": True,
}


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize(
    ("own_settings", "threads"),
    [
        ({"obs_type": "objects"}, 1),
        ({"obs_type": "grid"}, 2),
        ({"obs_type": "rgb"}, 3),
        ({"obs_type": "grayscale", "img_height": 84, "img_width": 84, "stack_num": 4}, 2),
        ({"obs_type": "objects", "stack_num": 1, "noop_max": 30, "skip_pauses": True}, 1),
        (ALE_LIKE | {"obs_type": "objects", "stack_num": 5}, 2),
    ],
)
def test_it_agrees_with_single_ones_step_for_step(mode, own_settings, threads):
    settings = {"frameskip": 20, "latency": 3, "level": 5, "terminal_on_life_loss": True}
    settings |= {"max_episode_steps": 24 if "skip_pauses" in own_settings else 30} | own_settings
    ours = gym.make_vec(ID, 4, autoreset_mode=mode, num_threads=threads, **settings)
    singles = gym.make_vec(ID, 4, "sync", {"autoreset_mode": mode}, **settings)
    assert isinstance(ours, MsPacmanVectorEnv)
    assert ours.observation_space == singles.observation_space
    assert ours.action_space == singles.action_space
    assert data_equivalence(ours.reset(seed=5), singles.reset(seed=5), exact=True)
    ends = np.zeros(2, int)
    for actions in np.random.default_rng(0).integers(5, size=(70, 4)):
        step = ours.step(actions)
        assert data_equivalence(step, singles.step(actions), exact=True)
        ends += np.sum(step[2:4], axis=1)
        if mode is AutoresetMode.DISABLED and (ended := step[2] | step[3]).any():
            with pytest.raises(gym.error.ResetNeeded):
                ours.step(actions)
            resets = (envs.reset(options={"reset_mask": ended}) for envs in (ours, singles))
            assert data_equivalence(*resets, exact=True)
    assert ends.all()
    ours.close()


def test_observations_are_new_arrays_unless_copy_is_off():
    for copy in True, False:
        envs = gym.make_vec(ID, 2, obs_type="objects", copy=copy)
        first, second = envs.reset(seed=[4, None])[0], envs.step([0, 1])[0]
        assert np.shares_memory(first, second) != copy
        assert second in envs.observation_space
        assert envs.observation_space.sample().shape == second.shape


def test_gymnasiums_vector_wrappers_take_it():
    envs = gym.make_vec(ID, 3, obs_type="objects", frameskip=30, render_mode="rgb_array")
    envs = gym.wrappers.vector.RecordEpisodeStatistics(envs)
    envs.reset(seed=0)
    while "episode" not in (info := envs.step(np.full(3, 3))[4]):
        pass
    assert (info["episode"]["r"] == info["score"] * info["_episode"]).all()
    assert [picture.shape for picture in envs.render()] == [(288, 224, 3)] * 3


@pytest.mark.parametrize("actions", [[0], [0, 5], [-1, 0], [0.5, 1], [[0, 1]], None])
def test_bad_actions_are_refused(actions):
    envs = gym.make_vec(ID, 2, obs_type="objects")
    envs.reset()
    with pytest.raises(Error, match="2 whole numbers"):
        envs.step(actions)
