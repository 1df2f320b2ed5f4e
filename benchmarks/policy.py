"""Play `Policy` in one of ALE's Gymnasium environments, and print a row for each game.

    python benchmarks/policy.py MsPacman-v4 3100 3101 3102 3103 3104

A tournament plays ALE with a fixed frame skip. This plays the environment itself, so the skip may
be drawn at random. `Policy` gets only the pictures, and the rows are counted from the cartridge's
memory. They are CSV, with the columns of `results/atari.csv` and then the model's agreement.
"""

import argparse
from typing import Any, NamedTuple

import ale_py
import gymnasium as gym

from mspacbot.editions import ale_memory, edition_named
from mspacbot.editions.ale import ROLL_OVER
from mspacbot.envs import Policy
from mspacbot.envs.source import source_of
from mspacbot.model.observation import Phase

gym.register_envs(ale_py)


class Outcome(NamedTuple):
    score: int
    level: int
    frames: int
    lives_lost: int
    end: str


def play(env: Any, policy: Policy, seed: int) -> Outcome:
    """Play one game. ALE's rewards are not summed, as they are a point off from 10,000 on."""
    picture, info = env.reset(seed=seed)
    policy.reset()
    score, level, lives_lost, phase = 0, 1, 0, Phase.READY
    terminated = truncated = False
    while not (terminated or truncated):
        lives_before, phase_before = info["lives"], phase
        picture, _, terminated, truncated, info = env.step(policy(picture))
        memory = env.unwrapped.ale.getRAM().tolist()
        phase = ale_memory.phase(memory)
        score += (ale_memory.score(memory) - score) % ROLL_OVER
        level += phase_before is Phase.LEVEL_CLEAR and phase is Phase.READY
        lives_lost += info["lives"] < lives_before
    end = "game_over" if terminated else "max_frames"
    return Outcome(score, level, info["episode_frame_number"], lives_lost, end)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("id", help="such as MsPacman-v4")
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--frames", type=int, default=edition_named("atari").console.max_frames)
    parser.add_argument(
        "--frameskip",
        type=int,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="a range in place of the id's, which as in ALE leaves out HIGH",
    )
    given = parser.parse_args()
    settings = {"frameskip": tuple(given.frameskip)} if given.frameskip else {}
    env: Any = gym.make(given.id, max_num_frames_per_episode=given.frames, **settings)
    policy, source = Policy(env), source_of(env, "Policy")
    skip = "-".join(map(str, source.skip_bounds or [source.frameskip]))
    sticky = env.unwrapped.ale.getFloat("repeat_action_probability")

    print("frameskip,max_pool,sticky,seed", *Outcome._fields, "model_agreement", sep=",")
    for seed in given.seeds:
        outcome = play(env, policy, seed)
        agreement = policy.bot.model_agreement
        share = "" if agreement is None else f"{agreement:.4f}"
        print(skip, 0, f"{sticky:g}", seed, *outcome, share, sep=",", flush=True)


if __name__ == "__main__":
    main()
