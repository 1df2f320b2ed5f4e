"""Measure the arcade model's speed, in game frames a second of random rollouts on one core.

python benchmarks/rollouts.py [--peer COMMAND] [--rounds N]

A rollout copies a state from the middle of a level and walks Ms. Pac-Man along eight straights at
random, or until she dies, as the ghost dodger of Rodgers and Levine does. The copy is timed too.
The peer is any command that prints its own frames a second last. It runs between our rounds, so
that both meet the same load on the machine.
"""

import argparse
import shlex
import statistics
import subprocess
import time
from typing import Any

from mspacbot.model.arcade.chance import random_byte, set_seed
from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import EXITS
from mspacbot.model.arcade.state import State, new_states
from mspacbot.model.arcade.stepping import step_many
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.geometry import has_exit, onward_exits
from mspacbot.model.jit import routine

STRAIGHTS = 8
ROLLOUTS_PER_ROUND = 200_000
STARTING_STATES = 64


@routine
def walk(state: State, straights: int, most: int) -> int:
    """Steer Ms. Pac-Man at random, choosing anew at each corner and junction.

    Args:
        state: The game, which is played forward.
        straights: How many choices to make.
        most: The most frames to play in one step.

    Returns:
        The frames played, less the pauses for eaten ghosts, which cost next to nothing.
    """
    frames, tile, stick = 0, -1, state.pac.dir
    while state.phase <= GHOST_EATEN:
        if state.pac.tile != tile:
            tile = state.pac.tile
            exits = onward_exits(EXITS[state.maze, tile], stick)
            only_straight_on = exits == 1 << stick
            if not only_straight_on:
                if not straights:
                    break
                straights -= 1
                stick = random_byte(state) & 3
                while not has_exit(exits, stick):
                    stick = (stick + 1) & 3
        is_playing = state.phase == PLAYING
        played = step_many(state, stick, most)
        if is_playing:
            frames += played
    return frames


@routine
def roll_out(starts: Any, scratch: Any, count: int, most: int) -> int:
    """Play `count` rollouts on an array of one state, from `starts` in turn. Return the frames."""
    frames = 0
    for rollout in range(count):
        scratch[0] = starts[rollout % len(starts)]
        set_seed(scratch[0], rollout)
        frames += walk(scratch[0], STRAIGHTS, most)
    return frames


def starting_states(count: int) -> Any:
    """Make an array of states of levels 1 to 21, each some way into a life."""
    starts = new_states(count)
    found = seed = 0
    while found < count:
        game, seed = Game(seed, 1 + seed % 21), seed + 1
        game.state.phase = PLAYING
        walk(game.state, 10 + seed % 10, LONGEST)
        if game.state.phase == PLAYING:
            starts[found], found = game.state, found + 1
    return starts


def our_speed(starts: Any, most: int) -> float:
    """Frames a second, taking up to `most` of them at once."""
    began = time.perf_counter()
    return roll_out(starts, new_states(1), ROLLOUTS_PER_ROUND, most) / (time.perf_counter() - began)


def peer_speed(command: str) -> float:
    output = subprocess.run(shlex.split(command), capture_output=True, check=True)
    return float(output.stdout.split()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", metavar="COMMAND")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    starts = starting_states(STARTING_STATES)
    roll_out(starts, new_states(1), 1, LONGEST)  # This compiles the code.
    ratios = []
    for _ in range(options.rounds):
        singly, ours = our_speed(starts, 1), our_speed(starts, LONGEST)
        line = f"ours: {ours / 1e6:.1f} million frames a second ({singly / 1e6:.1f} one at a time)"
        if options.peer:
            peer = peer_speed(options.peer)
            ratios.append(ours / peer)
            line += f"; peer: {peer / 1e6:.2f}; ratio {ratios[-1]:.1f}"
        print(line, flush=True)
    if ratios:
        print(f"median ratio: {statistics.median(ratios):.1f}")


if __name__ == "__main__":
    main()
