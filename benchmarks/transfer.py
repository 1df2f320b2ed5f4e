"""Does a policy score in an emulator, from pixels, what it scores in the environment?

python benchmarks/transfer.py examples/train_policy.py:Trained "EMULATOR COMMAND" GAMES.csv

The planner is a `PolicyPlanner`, and the emulator is as for stepped/run.py. An emulator that plays
the same from every boot gets its coin on another frame in each game. To share a run among
processes, give each a file and a `--first-game` of its own.
"""

import argparse
import contextlib
import csv
import io
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import gymnasium as gym
import numpy as np
from scipy import stats

from mspacbot.envs import PolicyPlanner
from mspacbot.envs.planner import TRAINING_SETTINGS
from mspacbot.planner import make_planner

sys.path.append(str(Path(__file__).resolve().parent / "stepped"))
import run as stepped

FIRST_COIN, COINS_APART = 600, 7  # frames
SERIES = "random", "environment", "emulator"
COLUMNS = "series", "seed_or_coin_frame", "score", "level", "commit"
"""As in results/transfer.csv."""


def current_commit() -> str:
    """The checkout's commit, with "-dirty" added if it has been edited, or "" if git cannot say."""
    command = "git", "describe", "--always", "--dirty", "--exclude=*"
    try:
        return subprocess.check_output(command, cwd=Path(__file__).parent, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def in_environment(planner: PolicyPlanner, act: Callable[[Any], Any], seed: int) -> tuple[int, int]:
    settings = {name: getattr(planner, name) for name in TRAINING_SETTINGS}
    env = gym.make("mspacbot/MsPacman-v0", **settings)
    (observation, info), terminated = env.reset(seed=seed), False
    while not terminated:
        observation, _, terminated, _, info = env.step(act(observation))
    return info["score"], info["level"]


def in_emulator(planner: str, emulator: str, coin_frame: int) -> tuple[int, int]:
    with tempfile.TemporaryDirectory() as folder:
        flags = "--planner", planner, "--start-frame", str(coin_frame)
        words = ["run.py", "play", emulator, str(Path(folder, "controls.xz")), *flags]
        with patch.object(sys, "argv", words), contextlib.redirect_stdout(io.StringIO()) as out:
            stepped.main()  # in this process, so that PyTorch is loaded once
    result = json.loads(out.getvalue())
    return result["score"], result["level"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("planner")
    parser.add_argument("emulator")
    parser.add_argument("csv", type=Path, help="a new file, for every game's result")
    parser.add_argument("--games", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1000, help="the environment's first")
    parser.add_argument("--first-game", type=int, default=0, help="leave out so many games")
    parser.add_argument("--series", nargs="+", choices=SERIES, default=SERIES, help="which to play")
    parser.add_argument("--prefix", default="", help="for the series' names, such as dagger-")
    given = parser.parse_args()
    planner, chance = make_planner(given.planner), np.random.default_rng(given.seed)
    games = range(given.first_game, given.first_game + given.games)
    seeds = [given.seed + game for game in games]
    coins = [FIRST_COIN + COINS_APART * game for game in games]
    series = {
        "random": (seeds, lambda seed: in_environment(planner, lambda _: chance.integers(5), seed)),
        "environment": (seeds, lambda seed: in_environment(planner, planner.act, seed)),
        "emulator": (coins, lambda coin: in_emulator(given.planner, given.emulator, coin)),
    }
    commit = current_commit()
    with given.csv.open("x", newline="", buffering=1) as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(COLUMNS)
        for kind in given.series:
            name, (starts, play), scores = given.prefix + kind, series[kind], []
            for start in starts:
                score, level = play(start)
                rows.writerow([name, start, score, level, commit])
                scores.append(score)
            margin = stats.t.ppf(0.975, len(scores) - 1) * stats.sem(scores)
            mean = f"mean {np.mean(scores):,.0f} +- {margin:,.0f} (95%)"
            print(f"{name}: {mean}, {len(set(scores))} different scores", flush=True)


if __name__ == "__main__":
    main()
