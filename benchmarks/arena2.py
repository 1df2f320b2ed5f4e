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

PATH_LIMIT = 100  # a path this many times the shortest is a failure

# Table 5.3: the settings, then problems solved, sub-optimality and time per search.
THESIS = {
    "mocart": ((Sampling.STATES, 15, 200, 500), (273, 11.54, 0.0172)),
    "mocart-ras": ((Sampling.ACTIONS, 15, 200, 500), (271, 12.34, 0.005)),
    "mocart-cas": ((Sampling.CORRIDOR, 3, 30, 1500), (284, 7.04, 0.0004)),
}


class Problem(NamedTuple):
    start: tuple[int, int]
    goal: tuple[int, int]
    shortest: float


def read_walls(path: Path) -> NDArray[np.bool_]:
    rows = path.read_text().splitlines()[4:]
    return np.array([[cell not in ".GS" for cell in row] for row in rows if row])


def read_problems(path: Path) -> list[Problem]:
    rows = [line.split()[4:] for line in path.read_text().splitlines()[1:] if line.strip()]
    return [Problem((int(a), int(b)), (int(c), int(d)), float(best)) for a, b, c, d, best in rows]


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
        (sampling, *budget), thesis = THESIS[name]
        rules = Settings(int(sampling), *budget, 1.0, options.execution_limit)
        Explorer(walls, rules).solve(problems[0].start, problems[0].goal, 1.0)  # compile
        for seed in range(options.seed, options.seed + options.seeds):
            explorer = Explorer(walls, rules, seed, options.drift)
            solved, ratio, seconds = measure(explorer, problems)
            print(
                f"| `{name}` | {seed} | {solved}/{len(problems)} | {thesis[0]}/300 | {ratio:.2f} "
                f"| {thesis[1]} | {seconds * 1e6:.0f} | {thesis[2]} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
