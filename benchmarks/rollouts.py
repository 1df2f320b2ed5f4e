"""Game frames a second of random rollouts on one core, state copy included.

python benchmarks/rollouts.py [--peer COMMAND]

A rollout copies a state from the middle of a level and walks eight straights at random, or until
she dies, as the ghost dodger of Rodgers and Levine does. The peer is any command that prints its
own frames a second last; it runs between our rounds, so both meet the same machine.
"""

import argparse
import shlex
import statistics
import subprocess
import time
from typing import Any

from mspacbot.model.arcade import step
from mspacbot.model.chance import random_byte, set_seed
from mspacbot.model.game import Game
from mspacbot.model.grid import EXITS
from mspacbot.model.jit import routine
from mspacbot.model.state import GHOST_EATEN, PLAYING, State, new_states

STRAIGHTS = 8


@routine
def walk(state: State, straights: int) -> int:
    """Returns the frames played."""
    began, tile, stick = state.frame, -1, state.pac.dir + 0
    while state.phase <= GHOST_EATEN:
        if state.pac.tile != tile:
            tile = state.pac.tile
            ways = EXITS[state.maze, tile] & ~(1 << (stick ^ 2))
            if ways != 1 << stick:
                if not straights:
                    break
                straights -= 1
                stick = random_byte(state) & 3
                while not ways >> stick & 1:
                    stick = (stick + 1) & 3
        step(state, stick)
    return state.frame - began


@routine
def roll_out(starts: Any, scratch: Any, count: int) -> int:
    frames = 0
    for rollout in range(count):
        scratch[0] = starts[rollout % len(starts)]
        set_seed(scratch[0], rollout)
        frames += walk(scratch[0], STRAIGHTS)
    return frames


def starting_states(count: int) -> Any:
    """States of levels 1 to 21, some way into a life."""
    starts = new_states(count)
    found = seed = 0
    while found < count:
        game, seed = Game(seed, 1 + seed % 21), seed + 1
        game.state.phase = PLAYING
        walk(game.state, 10 + seed % 10)
        if game.state.phase == PLAYING:
            starts[found], found = game.state, found + 1
    return starts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", metavar="COMMAND")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    starts, scratch = starting_states(64), new_states(1)
    roll_out(starts, scratch, 1)  # compile
    ours, theirs = [], []
    for _ in range(options.rounds):
        began = time.perf_counter()
        frames = roll_out(starts, scratch, 200_000)
        ours.append(frames / (time.perf_counter() - began))
        if options.peer:
            output = subprocess.run(shlex.split(options.peer), capture_output=True, check=True)
            theirs.append(float(output.stdout.split()[-1]))
    print(f"ours: {statistics.median(ours) / 1e6:.1f} million frames a second")
    if theirs:
        peer = statistics.median(theirs)
        print(f"peer: {peer / 1e6:.2f} million; ratio {statistics.median(ours) / peer:.1f}")


if __name__ == "__main__":
    main()
