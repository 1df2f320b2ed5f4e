"""Train a policy in the environment, and let it play from the screen.

pip install stable-baselines3
python examples/train_policy.py                  # writes policy.zip, here
mspacbot tournament --pixels --planner examples/train_policy.py:Trained
"""

import gymnasium as gym
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env

from mspacbot.envs import PolicyPlanner

FILE, STEPS = "policy.zip", 2_500_000
SETTINGS = {"obs_type": "objects", "frameskip": 4, "latency": 1}
USED = 36  # of the observation's numbers: what lies each way, and her place

torch.set_num_threads(1)  # more only slow so small a network


def features(objects):
    return 4 * objects[:USED] - 1


class Training(gym.Wrapper):
    """A life is an episode. Its end costs, and points count by their root so that pills matter."""

    def __init__(self) -> None:
        env = gym.make("mspacbot/MsPacman-v0", terminal_on_life_loss=True, **SETTINGS)
        space = gym.spaces.Box(-1, 3, (USED,))
        super().__init__(gym.wrappers.TransformObservation(env, features, space))

    def step(self, action):
        observation, points, caught, truncated, _ = self.env.step(action)
        return observation, points**0.5 / 30 - 3 * caught, caught, truncated, {}


class Trained(PolicyPlanner):
    obs_type, frameskip, latency = SETTINGS.values()

    def __init__(self) -> None:
        self.model = PPO.load(FILE, device="cpu")

    def act(self, observation):
        return self.model.predict(features(observation), deterministic=True)[0]


if __name__ == "__main__":
    model = PPO(
        "MlpPolicy",
        make_vec_env(Training, n_envs=64, seed=0),
        n_steps=128,
        batch_size=1024,
        n_epochs=4,
        learning_rate=lambda left: 3e-3 * left,
        ent_coef=0.003,
        gae_lambda=0.9,
        device="cpu",
        seed=0,
        verbose=1,
    )
    model.learn(STEPS, log_interval=20).save(FILE)
