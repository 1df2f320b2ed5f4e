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
from typing import NamedTuple

PLAY_FRAMES = 6000


class Run(NamedTuple):
    seconds: float
    score: int


def demo(python: str, cache: str, frames: int) -> Run:
    """Time so many frames of the demo, with this Python and this folder for compiled code."""
    command = [python, "-P", "-m", "mspacbot", "demo", "--headless", "--json"]
    began = time.perf_counter()
    done = subprocess.run(
        [*command, "--max-frames", str(frames)],
        env={**os.environ, "NUMBA_CACHE_DIR": cache},
        capture_output=True,
        check=True,
    )
    seconds = time.perf_counter() - began
    return Run(seconds=seconds, score=json.loads(done.stdout)["games"][0]["score"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", required=True, help="a Python with the other version in it")
    parser.add_argument("--rounds", type=int, default=5, help="of play")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as peers:
        sides = (sys.executable, ours), (options.peer, peers)
        new, old = (demo(*side, 300).seconds for side in sides)
        print(f"first start: {new:.1f} s against {old:.1f} s, a ratio of {new / old:.2f}")
        rounds = [[demo(*side, PLAY_FRAMES) for side in sides] for _ in range(options.rounds)]
    if rounds:
        ratios = sorted(our_run.seconds / peer_run.seconds for our_run, peer_run in rounds)
        scores = ", ".join(str(run.score) for run in rounds[0])
        print(
            f"{PLAY_FRAMES:,} frames: a ratio of {median(ratios):.2f} "
            f"({ratios[0]:.2f} to {ratios[-1]:.2f}); scores {scores}"
        )


if __name__ == "__main__":
    main()
