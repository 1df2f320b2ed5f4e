"""Save the bot's games as a Minari dataset, under ~/.minari or $MINARI_DATASETS_PATH.

pip install "minari[hdf5]"
python examples/save_dataset.py mspacbot/expert-v0 --games 2 --obs-type objects
"""

import argparse

import ale_py
import gymnasium as gym
import minari
from minari.data_collector import EpisodeBuffer

from mspacbot.envs import FromPixels, Policy

gym.register_envs(ale_py)


def play(env: gym.Env, policy: Policy, seed: int) -> EpisodeBuffer:
    """The bot looks at the screen, whatever kind of observation is saved."""
    policy.reset()
    observations, steps, ended = [env.reset(seed=seed)[0]], [], False
    while not ended:
        action = policy(env.render())
        observation, reward, terminated, truncated, _ = env.step(action)
        observations.append(observation)
        steps.append((action, reward, terminated, truncated))
        ended = terminated or truncated
    actions, rewards, terminations, truncations = map(list, zip(*steps, strict=True))
    print(f"seed {seed}: {sum(rewards):,.0f} points in {len(steps):,} steps")
    return EpisodeBuffer(
        None, seed, None, observations, actions, rewards, terminations, truncations
    )


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", help="the dataset's id")
    parser.add_argument("--env", default="ALE/MsPacman-v5", help="or mspacbot/MsPacman-v0")
    parser.add_argument("--obs-type", choices=("rgb", "grid", "objects"), default="rgb")
    parser.add_argument("--games", type=int, default=1)
    parser.add_argument("--steps", type=int, default=5000, help="a game's most; all fit in memory")
    given = parser.parse_args(arguments)

    screen = gym.make(given.env, render_mode="rgb_array", max_episode_steps=given.steps)
    env = screen if given.obs_type == "rgb" else FromPixels(screen, given.obs_type)
    dataset = minari.create_dataset_from_buffers(
        given.name, [], env, env, algorithm_name="mspacbot's search", jpeg_encoding=False
    )
    policy = Policy(screen)
    for seed in range(given.games):
        dataset.update_dataset_from_buffer([play(env, policy, seed)])


if __name__ == "__main__":
    main()
