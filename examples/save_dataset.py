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
    """Have the bot play one episode of `env` from `seed`, and return all its steps."""
    policy.reset()
    observation, _ = env.reset(seed=seed)
    observations = [observation]
    actions, rewards, terminations, truncations = [], [], [], []
    terminated = truncated = False
    while not (terminated or truncated):
        # The bot always looks at the screen, whatever kind of observation is saved.
        action = policy(env.render())
        observation, reward, terminated, truncated, _ = env.step(action)
        observations.append(observation)
        actions.append(action)
        rewards.append(reward)
        terminations.append(terminated)
        truncations.append(truncated)
    print(f"seed {seed}: {sum(rewards):,.0f} points in {len(actions):,} steps")
    return EpisodeBuffer(
        seed=seed,
        observations=observations,
        actions=actions,
        rewards=rewards,
        terminations=terminations,
        truncations=truncations,
    )


def main(arguments: list[str] | None = None) -> None:
    """Run the script with `arguments`, or with those of the command line."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", help="the dataset's id")
    parser.add_argument(
        "--env", default="ALE/MsPacman-v5", help="ALE/MsPacman-v5 or mspacbot/MsPacman-v0"
    )
    parser.add_argument("--obs-type", choices=("rgb", "grid", "objects"), default="rgb")
    parser.add_argument("--games", type=int, default=1)
    parser.add_argument(
        "--steps", type=int, default=5000, help="the most steps in a game, which must fit in memory"
    )
    options = parser.parse_args(arguments)

    picture_env = gym.make(options.env, render_mode="rgb_array", max_episode_steps=options.steps)
    env = picture_env if options.obs_type == "rgb" else FromPixels(picture_env, options.obs_type)
    # The dataset starts empty and grows by a game at a time, so that only one is ever in memory.
    dataset = minari.create_dataset_from_buffers(
        dataset_id=options.name,
        buffer=[],
        env=env,
        eval_env=env,
        algorithm_name="mspacbot's search",
        jpeg_encoding=False,
    )
    policy = Policy(picture_env)
    for seed in range(options.games):
        dataset.update_dataset_from_buffer([play(env, policy, seed)])


if __name__ == "__main__":
    main()
