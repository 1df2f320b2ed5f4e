"""Train a policy in the environment with PPO, and let it play from the screen.

pip install stable-baselines3
python examples/train_policy.py                  # writes policy.zip in the current folder
mspacbot tournament --pixels --planner examples/train_policy.py:Trained

The numbers below make a small example that trains in a few minutes on one core. docs/results.md
has the score that they reach.
"""

import gymnasium as gym
import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecEnvWrapper, VecMonitor
from stable_baselines3.common.vec_env.base_vec_env import VecEnvStepReturn

from mspacbot.envs import PolicyPlanner
from mspacbot.envs.sb3 import MsPacmanVecEnv

POLICY_FILE = "policy.zip"
TRAINING_STEPS = 2_500_000
GAMES = 64  # These are stepped at once, in compiled code.

# The environment and the planner must agree on these three settings.
OBS_TYPE = "objects"
FRAMESKIP = 4  # frames
LATENCY = 1  # frames

FEATURE_COUNT = 36
"""The policy sees only the start of the observation: what lies in each direction from Ms. Pac-Man,
and where she is."""
FEATURE_LOW, FEATURE_HIGH = -1, 3
"""The observation's numbers, which run from 0 to 1, are stretched to this range."""

REWARD_DIVISOR = 30
"""The square root of the points is divided by this, so a pill is worth about 0.1."""
DEATH_PENALTY = 3
"""Being caught takes this much off the reward, which is about as much as 30 pills bring."""

torch.set_num_threads(1)  # More threads only slow down so small a network.


def features(observation: np.ndarray) -> np.ndarray:
    """Turn `objects` observations into the policy's input, of shape [..., FEATURE_COUNT]."""
    return FEATURE_LOW + (FEATURE_HIGH - FEATURE_LOW) * observation[..., :FEATURE_COUNT]


class Training(VecEnvWrapper):
    """The games as the policy learns in them: an episode is one life, with shaped rewards."""

    def __init__(self) -> None:
        envs = MsPacmanVecEnv(
            GAMES,
            obs_type=OBS_TYPE,
            frameskip=FRAMESKIP,
            latency=LATENCY,
            terminal_on_life_loss=True,
            skip_pauses=True,
        )
        space = gym.spaces.Box(FEATURE_LOW, FEATURE_HIGH, (FEATURE_COUNT,))
        super().__init__(VecMonitor(envs), space)  # The monitor logs the points of each life.

    def reset(self) -> np.ndarray:
        return features(self.venv.reset())

    def step_wait(self) -> VecEnvStepReturn:
        observations, points, caught, infos = self.venv.step_wait()
        # The square root keeps a pill's 10 points from vanishing beside a ghost's 1,600.
        rewards = points**0.5 / REWARD_DIVISOR - DEATH_PENALTY * caught
        return features(observations), rewards, caught, infos


class Trained(PolicyPlanner):
    """The trained policy as a planner, which `--planner examples/train_policy.py:Trained` loads."""

    obs_type = OBS_TYPE
    frameskip = FRAMESKIP
    latency = LATENCY

    def __init__(self) -> None:
        self.model = PPO.load(POLICY_FILE, device="cpu")

    def act(self, observation: np.ndarray) -> np.ndarray:
        action, _ = self.model.predict(features(observation), deterministic=True)
        return action


def train() -> None:
    """Train a new policy, and save it as `POLICY_FILE`."""
    model = PPO(
        "MlpPolicy",
        Training(),
        n_steps=128,
        batch_size=1024,
        n_epochs=4,
        learning_rate=lambda share_left: 3e-3 * share_left,
        ent_coef=0.003,
        gae_lambda=0.9,
        device="cpu",
        seed=0,
        verbose=1,
    )
    model.learn(TRAINING_STEPS, log_interval=20).save(POLICY_FILE)


if __name__ == "__main__":
    train()
