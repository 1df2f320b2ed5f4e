"""The three single-goal MOCART planners on Arena2, beside Table 5.3 of Naveed's thesis.

    python benchmarks/arena2.py ../shared/movingai/arena2.map

The map and its problems (the same name with .scen added) are from Nathan Sturtevant's Moving AI
benchmarks; the map is BioWare's.
"""

import argparse
import statistics
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.planner.mocart.journey import Explorer
from mspacbot.planner.mocart.mcrt import Sampling, Settings

PATH_LIMIT = 100  # A path this many times as long as the shortest is a failure.
MAP_HEADER_LINES = 4
PASSABLE = ".GS"  # These characters of a map are ground and swamp.


class Row(NamedTuple):
    """A row of Table 5.3: a planner's settings, and what the thesis measured with them."""

    sampling: Sampling
    depth: int
    rollouts: int
    convergence: int
    solved: int
    """Of 300 problems."""
    suboptimality: float
    """A path's length over the shortest."""
    search_time: float
    """The thesis's T_s."""


THESIS = {
    "mocart": Row(
        Sampling.STATES,
        depth=15,
        rollouts=200,
        convergence=500,
        solved=273,
        suboptimality=11.54,
        search_time=0.0172,
    ),
    "mocart-ras": Row(
        Sampling.ACTIONS,
        depth=15,
        rollouts=200,
        convergence=500,
        solved=271,
        suboptimality=12.34,
        search_time=0.005,
    ),
    "mocart-cas": Row(
        Sampling.CORRIDOR,
        depth=3,
        rollouts=30,
        convergence=1500,
        solved=284,
        suboptimality=7.04,
        search_time=0.0004,
    ),
}


class Problem(NamedTuple):
    start: tuple[int, int]
    goal: tuple[int, int]
    shortest: float


def read_walls(path: Path) -> NDArray[np.bool_]:
    rows = path.read_text().splitlines()[MAP_HEADER_LINES:]
    return np.array([[cell not in PASSABLE for cell in row] for row in rows if row])


def read_problems(path: Path) -> list[Problem]:
    """Read a .scen file, which has a line for its version and then one for each problem."""
    problems = []
    for line in filter(str.strip, path.read_text().splitlines()[1:]):
        *_, x, y, goal_x, goal_y, shortest = line.split()
        start, goal = (int(x), int(y)), (int(goal_x), int(goal_y))
        problems.append(Problem(start=start, goal=goal, shortest=float(shortest)))
    return problems


def measure(explorer: Explorer, problems: list[Problem]) -> tuple[int, float, float]:
    """Problems solved, their mean sub-optimality, and seconds of CPU time per move."""
    began = time.process_time()
    journeys = [explorer.solve(p.start, p.goal, PATH_LIMIT * p.shortest) for p in problems]
    seconds = time.process_time() - began
    ratios = [j.length / p.shortest for j, p in zip(journeys, problems, strict=True) if j.solved]
    return len(ratios), statistics.fmean(ratios), seconds / sum(j.moves for j in journeys)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("map", type=Path)
    parser.add_argument("--planner", nargs="+", choices=THESIS, default=list(THESIS))
    parser.add_argument("--problems", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, default=1, help="how many, counting up")
    parser.add_argument(
        "--no-drift", dest="drift", action="store_false", help="simulated moves land where they aim"
    )
    parser.add_argument("--execution-limit", type=int, default=1)
    options = parser.parse_args()
    walls = read_walls(options.map)
    problems = read_problems(Path(f"{options.map}.scen"))[: options.problems]

    print("| planner | seed | solved | thesis | sub-optimality | thesis | µs a move | T_s |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    for name in options.planner:
        thesis = THESIS[name]
        settings = Settings(
            sampling=int(thesis.sampling),
            depth=thesis.depth,
            rollouts=thesis.rollouts,
            convergence=thesis.convergence,
            distance_weight=1.0,
            execution_limit=options.execution_limit,
        )
        # One short journey keeps the compiler's time out of the measurement.
        Explorer(walls, settings).solve(problems[0].start, problems[0].goal, limit=1.0)
        for seed in range(options.seed, options.seed + options.seeds):
            explorer = Explorer(walls, settings, seed, options.drift)
            solved, ratio, seconds = measure(explorer, problems)
            print(
                f"| `{name}` | {seed} | {solved}/{len(problems)} | {thesis.solved}/300 "
                f"| {ratio:.2f} | {thesis.suboptimality} "
                f"| {seconds * 1e6:.0f} | {thesis.search_time} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
