"""How much faster two workers finish a tournament than one, start-up included.

python benchmarks/two_workers.py
"""

import argparse
import json
import subprocess
import sys
import time


def tournament(planner: str, games: int, jobs: int) -> tuple[float, list[int]]:
    """The command's seconds on the clock, and its scores."""
    options = ["--planner", planner, "--games", str(games), "--jobs", str(jobs), "--json"]
    began = time.perf_counter()
    command = [sys.executable, "-m", "mspacbot", "tournament", *options]
    output = subprocess.run(command, capture_output=True, check=True).stdout
    return time.perf_counter() - began, json.loads(output)["planners"][planner]["scores"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--planner", default="mocart-cas")
    parser.add_argument("--games", type=int, default=90)
    options = parser.parse_args()
    tournament(options.planner, games=1, jobs=1)  # This keeps compiling out of the measurement.
    one, scores = tournament(options.planner, options.games, jobs=1)
    two, again = tournament(options.planner, options.games, jobs=2)
    if scores != again:
        sys.exit("The scores differ between one worker and two.")
    print(f"{options.games} games of {options.planner}, with the same scores:")
    print(f"one worker {one:.1f} s, two workers {two:.1f} s: {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
