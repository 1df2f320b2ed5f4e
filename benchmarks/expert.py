"""How well does the `Expert` play, and how many labels does it give in a CPU second?

python benchmarks/expert.py --budgets 1000 10000

Each budget plays the same seeds in a vector environment, from level 1 until level 5 is cleared or a
life is lost. Then it labels a single environment, in turn with `Policy`. Only states in play count
as labels, but the time of the pauses counts too. The environments' own steps are not timed.
"""

import argparse
from collections.abc import Callable
from time import process_time
from typing import Any

import gymnasium as gym
import numpy as np

from mspacbot.envs import PHASES, Expert, Policy

ENVIRONMENT = "mspacbot/MsPacman-v0"
PLAYING = PHASES.index("playing")
MOST_FRAMES_PER_LEVEL = 20_000
"""A game that takes longer than this has failed. A level usually takes a third as many."""


def play(budget: int, given: argparse.Namespace) -> None:
    """Let the expert steer a batch of games, and print how they went."""
    envs = gym.make_vec(
        ENVIRONMENT,
        given.games,
        obs_type="objects",
        frameskip=given.frameskip,
        latency=given.latency,
        level=given.first_level,
        terminal_on_life_loss=True,
    )
    expert = Expert(envs, budget=budget)
    _, info = envs.reset(seed=given.seed)
    expert.values()  # This compiles or loads the search.

    running, cleared = np.ones(given.games, bool), np.zeros(given.games, bool)
    scores, labels, seconds = np.zeros(given.games), 0, 0.0
    most_frames = MOST_FRAMES_PER_LEVEL * (given.last_level - given.first_level + 1)
    for _ in range(most_frames // given.frameskip):
        began = process_time()
        actions = expert.actions()
        seconds += process_time() - began
        labels += np.count_nonzero(info["phase"] == PLAYING)

        _, _, caught, _, info = envs.step(actions)
        scores[running] = info["score"][running]
        cleared |= running & (info["level"] > given.last_level)
        running &= ~(caught | cleared)
        if not running.any():
            break
    print(
        f"budget {budget:,}, {given.games} games: {cleared.sum()} cleared level {given.last_level} "
        f"with no life lost, mean score {scores.mean():,.0f}, "
        f"{labels / seconds:,.0f} labels a CPU second",
        flush=True,
    )


def single_rate(env: Any, choose: Callable[[Any], int], given: argparse.Namespace) -> float:
    """The labels a CPU second of one game, which `choose` steers from its observations."""
    observation, info = env.reset(seed=given.seed)
    labels, seconds = 0, 0.0
    for _ in range(given.steps):
        began = process_time()
        action = choose(observation)
        seconds += process_time() - began
        labels += info["phase"] == PLAYING
        observation, *_, info = env.step(action)
    return labels / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--budgets", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--games", type=int, default=30)
    parser.add_argument("--seed", type=int, default=5000, help="the first game's")
    parser.add_argument("--frameskip", type=int, default=4)
    parser.add_argument("--latency", type=int, default=0)
    parser.add_argument("--first-level", type=int, default=1)
    parser.add_argument("--last-level", type=int, default=5)
    parser.add_argument("--steps", type=int, default=2000, help="of each single game, or 0")
    given = parser.parse_args()
    for budget in given.budgets:
        play(budget, given)
    if not given.steps:
        return

    env = gym.make(ENVIRONMENT, frameskip=given.frameskip, latency=given.latency)
    for budget in given.budgets:
        expert = Expert(env, budget=budget)
        rate = single_rate(env, lambda _, expert=expert: expert.actions(), given)
        print(f"budget {budget:,}, one game: {rate:,.0f} labels a CPU second", flush=True)
    print(f"Policy, one game: {single_rate(env, Policy(env), given):,.0f} labels a CPU second")


if __name__ == "__main__":
    main()
