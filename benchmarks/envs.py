"""Steps per CPU second of the vector environment, beside ALE's and Jumanji's, in one run.

python benchmarks/envs.py [--rounds N] [--scaling]

All take random actions, start ended games again, and are otherwise as they come. A step is four
frames of ours or ALE's, and one tile of Jumanji's Pac-Man, which is left out unless installed.
--scaling gives ours from 1 to 4,096 games, with the most memory allocated to make and step them.
"""

import argparse
import importlib.util
import time
import tracemalloc
from collections.abc import Callable
from statistics import median

import ale_py
import gymnasium as gym
import numpy as np

import mspacbot.envs  # noqa: F401

gym.register_envs(ale_py)
OURS, ALE = "mspacbot/MsPacman-v0", "ALE/MsPacman-v5"
OBS_TYPES = "objects", "grid", "rgb"
SIZES = 1, 16, 256, 4096
Step = Callable[[], object]


def stepper(name: str, games: int, **arguments: object) -> Step:
    envs = gym.make_vec(name, games, **arguments)
    envs.reset(seed=0)
    actions = np.random.default_rng(0).integers(5, size=(251, games), dtype=np.int32)
    count = iter(range(2**62))
    return lambda: envs.step(actions[next(count) % len(actions)])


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
    entrants = {"ALE": (stepper(ALE, 16), 16)}
    plain = {"grayscale": False, "stack_num": 1, "maxpool": False}
    entrants["ALE, rgb"] = stepper(ALE, 16, img_height=210, img_width=160, **plain), 16
    for obs_type, games in zip(OBS_TYPES, (256, 256, 16), strict=True):
        entrants[obs_type] = stepper(OURS, games, obs_type=obs_type), games
    if importlib.util.find_spec("jumanji"):
        entrants["Jumanji"] = jumanji_stepper(256), 256
    for name, (step, _) in entrants.items():
        for _ in range(1 if name == "Jumanji" else 100):  # compile, and leave the opening behind
            step()
    speeds: dict[str, list[float]] = {name: [] for name in entrants}
    for _ in range(rounds):
        for name, (step, games) in entrants.items():
            speeds[name].append(speed(step, games, 1.0))
    print(f"{'':10}{'games':>6}{'steps a CPU second':>20}   times ALE's: median (least to most)")
    for name, found in speeds.items():
        ratios = np.divide(found, speeds["ALE"])
        spread = f"{median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f})"
        print(f"{name:10}{entrants[name][1]:>6}{median(found):>20,.0f}   {spread}")


def scale() -> None:
    print(f"{'':10}{'games':>6}{'steps a CPU second':>20}{'MB':>8}")
    for obs_type in OBS_TYPES:
        stepper(OURS, 1, obs_type=obs_type)()  # load the code and the tables that all games share
        for games in SIZES:
            tracemalloc.start()
            step = stepper(OURS, games, obs_type=obs_type)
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
