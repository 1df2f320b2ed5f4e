"""The names that commit a494ff4 added to its docs, used as a program would."""

import numpy as np
import pytest

import mspacbot
from mspacbot.cabinet import Cabinet

gym = pytest.importorskip("gymnasium")
pytest.importorskip("mspacbot.envs")
ID = "mspacbot/MsPacman-v0"


def test_what_the_bot_gained():
    cabinet = Cabinet(level=8, started=True)
    bot = mspacbot.Bot(planner="reactive", latency=3, params=None, seed=0, level=8)
    bot.warm_up(console=True)
    assert (bot.model_agreement, bot.disagreement, bot.pace) == (None, None, None)
    for _ in range(2500):
        step = bot.step(cabinet.picture(), time=None, seconds=None)
        cabinet.step(step.move)
        if bot.model_agreement is not None:
            break
    assert step.state.level == 8 and bot.pace == pytest.approx(1, abs=0.05)
    assert 0 <= bot.model_agreement <= 1


def test_a_planner_in_a_file(tmp_path):
    (tmp_path / "mine.py").write_text("class Up:\n    def plan(self, game, seconds): return 'up'")
    cabinet, bot = Cabinet(started=True), mspacbot.Bot(f"{tmp_path / 'mine.py'}:Up")
    for _ in range(200):
        cabinet.step(move := bot.step(cabinet.picture()).move)
    assert move == "up"


@pytest.mark.parametrize(
    ("obs_type", "shape", "dtype"),
    [
        ("rgb", (288, 224, 3), np.uint8),
        ("grid", (14, 36, 36), np.uint8),
        ("objects", (335,), np.float32),
    ],
)
def test_the_environment_and_its_arguments(obs_type, shape, dtype):
    arguments = {"frameskip": 4, "latency": 0, "level": 2, "fast": False, "hard": False}
    env = gym.make(
        ID, obs_type=obs_type, terminal_on_life_loss=False, render_mode="rgb_array", **arguments
    )
    observation, info = env.reset(seed=0)
    assert (observation.shape, observation.dtype, env.action_space.n) == (shape, dtype, 5)
    assert info.items() >= {"lives": 3, "score": 0, "level": 2, "episode_frame_number": 0}.items()
    saved = env.unwrapped.clone_state()
    assert env.step(3)[4]["episode_frame_number"] == 4 and env.render().shape == (288, 224, 3)
    assert np.array_equal(env.unwrapped.restore_state(saved), observation)


def test_the_environments_defaults():
    env = gym.make(ID)
    observation, info = env.reset(seed=0)
    assert (observation.shape, info["level"]) == ((288, 224, 3), 1)
    assert env.step(0)[4]["episode_frame_number"] == 4 and env.spec.max_episode_steps is None


def test_the_vector_environment():
    mode = gym.vector.AutoresetMode
    assert gym.make_vec(ID, 2).metadata["autoreset_mode"] is mode.NEXT_STEP
    arguments = {"autoreset_mode": mode.SAME_STEP, "num_threads": 2, "copy": False}
    envs = gym.make_vec(ID, 3, obs_type="objects", max_episode_steps=1, **arguments)
    first, _ = envs.reset(seed=0)
    observations, _, _, truncations, infos = envs.step(envs.action_space.sample())
    assert observations is first and truncations.all() and "final_obs" in infos
    envs.close()


def test_policy_from_pixels_and_policy_planner():
    from mspacbot.envs import FromPixels, Policy, PolicyPlanner

    env = gym.make(ID)
    policy = Policy(env, planner="reactive", params=None, seed=0)
    policy.reset()
    assert policy(env.reset(seed=0)[0]) in range(5) and isinstance(policy.bot, mspacbot.Bot)

    wrapped = FromPixels(gym.make(ID), obs_type="grid")
    assert wrapped.reset(seed=0)[0].shape == (14, 36, 36)
    assert isinstance(wrapped.seen, mspacbot.Observation)

    class Leftist(PolicyPlanner):
        obs_type, frameskip, latency = "objects", 4, 1

        def act(self, observation):
            return 3 if observation.shape == (335,) else 0

    assert Leftist().plan(mspacbot.Game(), None) == "left"
