"""The wall time of a first start, against another version's.

    python benchmarks/first_start.py --peer OLD_VENV/bin/python

Each runs `demo --headless --max-frames 300` with an empty cache, in turn, and then plays on with
the cache that it filled, to show what the quicker compiling costs in play.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

PLAY_FRAMES = 6000


def demo(python: str, cache: str, frames: int) -> tuple[float, int]:
    """The seconds that it takes, and the score."""
    command = [python, "-P", "-m", "mspacbot", "demo", "--headless", "--json"]
    began = time.perf_counter()
    done = subprocess.run(
        [*command, "--max-frames", str(frames)],
        env={**os.environ, "NUMBA_CACHE_DIR": cache},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - began, json.loads(done.stdout)["games"][0]["score"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", required=True, help="a Python with the other version in it")
    parser.add_argument("--rounds", type=int, default=5, help="of play")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as peers:
        sides = (sys.executable, ours), (options.peer, peers)
        new, old = (demo(*side, 300)[0] for side in sides)
        print(f"first start: {new:.1f} s against {old:.1f} s, a ratio of {new / old:.2f}")
        rounds = [[demo(*side, PLAY_FRAMES) for side in sides] for _ in range(options.rounds)]
    if rounds:
        ratios = sorted(new[0] / old[0] for new, old in rounds)
        print(
            f"{PLAY_FRAMES:,} frames: a ratio of {median(ratios):.2f} "
            f"({ratios[0]:.2f} to {ratios[-1]:.2f}); scores {rounds[0][0][1]}, {rounds[0][1][1]}"
        )


if __name__ == "__main__":
    main()
