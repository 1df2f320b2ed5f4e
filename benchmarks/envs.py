"""Steps per CPU second of the vector environment, beside ALE's and Jumanji's, in one run.

python benchmarks/envs.py [--rounds N] [--scaling]

All take random actions, start ended games again, and are otherwise as they come. A step is four
frames of ours or ALE's, and one tile of Jumanji's Pac-Man. ALE's observations, and our `grayscale`,
are stacks of four grey pictures of 84x84. Jumanji and Stable-Baselines3 are left out unless
they are installed.
--scaling gives ours from 1 to 4,096 games, with the most memory allocated to make and step them.
"""

import argparse
import importlib.util
import time
import tracemalloc
from collections.abc import Callable
from statistics import median
from typing import Any

import ale_py
import gymnasium as gym
import numpy as np

import mspacbot.envs  # noqa: F401

gym.register_envs(ale_py)
ALE = "ALE/MsPacman-v5"
OURS = {
    "objects": "mspacbot/MsPacmanObjects-v0",
    "grid": "mspacbot/MsPacmanGrid-v0",
    "grayscale": "mspacbot/MsPacmanGrayscale-v0",
    "rgb": "mspacbot/MsPacman-v0",
}
COMPARED_SIZES = {"objects": [256], "grid": [256], "grayscale": [16, 64, 256, 1024], "rgb": [16]}
SIZES = 1, 16, 256, 4096
TRAINER_GAMES = 64  # As in examples/train_policy.py.
Step = Callable[[], object]


def random_stepper(envs: Any, games: int) -> Step:
    actions = np.random.default_rng(0).integers(5, size=(251, games), dtype=np.int32)
    count = iter(range(2**62))
    return lambda: envs.step(actions[next(count) % len(actions)])


def stepper(name: str, games: int, **arguments: Any) -> Step:
    envs = gym.make_vec(name, games, **arguments)
    envs.reset(seed=0)
    return random_stepper(envs, games)


def stable_baselines_steppers() -> dict[str, Step]:
    """Our `objects` as Stable-Baselines3's trainers get them, the usual way and ours."""
    from stable_baselines3.common.env_util import make_vec_env
    from stable_baselines3.common.vec_env import VecMonitor

    from mspacbot.envs.sb3 import MsPacmanVecEnv

    entrants = {
        "make_vec_env": make_vec_env(OURS["objects"], TRAINER_GAMES),
        "MsPacmanVecEnv": VecMonitor(MsPacmanVecEnv(TRAINER_GAMES, obs_type="objects")),
    }
    for envs in entrants.values():
        envs.seed(0)
        envs.reset()
    return {name: random_stepper(envs, TRAINER_GAMES) for name, envs in entrants.items()}


def jumanji_stepper(games: int) -> Step:
    import jax
    import jumanji
    from jumanji.wrappers import VmapAutoResetWrapper

    env = VmapAutoResetWrapper(jumanji.make("PacMan-v1"))
    state, _ = jax.jit(env.reset)(jax.random.split(jax.random.PRNGKey(0), games))
    compiled, chance = jax.jit(env.step), np.random.default_rng(0)

    def step() -> object:
        nonlocal state
        state, result = compiled(state, chance.integers(5, size=games, dtype=np.int32))
        return jax.block_until_ready(result)

    return step


def speed(step: Step, games: int, seconds: float) -> float:
    """Steps of single games per CPU second, all threads' time included."""
    began, calls = time.process_time(), 0
    while (spent := time.process_time() - began) < seconds:
        for _ in range(1 + calls // 4):
            step()
            calls += 1
    return calls * games / spent


def compare(rounds: int) -> None:
    entrants = {("ALE", 16): stepper(ALE, 16)}
    plain = {"grayscale": False, "stack_num": 1, "maxpool": False}
    entrants["ALE, rgb", 16] = stepper(ALE, 16, img_height=210, img_width=160, **plain)
    for obs_type, sizes in COMPARED_SIZES.items():
        entrants |= {(obs_type, games): stepper(OURS[obs_type], games) for games in sizes}
    if importlib.util.find_spec("stable_baselines3"):
        for name, step in stable_baselines_steppers().items():
            entrants[name, TRAINER_GAMES] = step
    if importlib.util.find_spec("jumanji"):
        entrants["Jumanji", 256] = jumanji_stepper(256)
    for (name, _), step in entrants.items():
        for _ in range(1 if name == "Jumanji" else 100):  # compile, and leave the opening behind
            step()
    speeds: dict[tuple[str, int], list[float]] = {entrant: [] for entrant in entrants}
    for _ in range(rounds):
        for (name, games), step in entrants.items():
            speeds[name, games].append(speed(step, games, 1.0))
    print(f"{'':15}{'games':>6}{'steps a CPU second':>20}   times ALE's: median (least to most)")
    for (name, games), found in speeds.items():
        ratios = np.divide(found, speeds["ALE", 16])
        spread = f"{median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f})"
        print(f"{name:15}{games:>6}{median(found):>20,.0f}   {spread}")


def scale() -> None:
    print(f"{'':10}{'games':>6}{'steps a CPU second':>20}{'MB':>8}")
    for obs_type, name in OURS.items():
        stepper(name, 1)()  # load the code and the tables that all games share
        for games in SIZES:
            tracemalloc.start()
            step = stepper(name, games)
            step()
            megabytes = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            for _ in range(31):  # past READY
                step()
            print(f"{obs_type:10}{games:>6}{speed(step, games, 1.0):>20,.0f}{megabytes:>8.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--scaling", action="store_true")
    given = parser.parse_args()
    scale() if given.scaling else compare(given.rounds)
