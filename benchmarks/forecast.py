"""How well the ghosts are predicted 60 frames ahead from video alone.

python benchmarks/forecast.py RECORDINGS_FOLDER [--drop 0.1]

Only pictures, with no times, reach the estimator. From each one the model is rolled forward with
the stick of the labels. A window is 60 frames of play after the opening phase, a second or more
into the clip's play. It is right if every ghost that chases throughout ends within a pixel.
"""

import argparse
import random
from pathlib import Path
from typing import Any

import numpy as np

from mspacbot.capture import open_dump
from mspacbot.formats.states import read_states, to_observation, word
from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.grid import gap
from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.stepping import step
from mspacbot.model.codes import DIRECTION_CODES
from mspacbot.model.estimator.measurement import to_measurement
from mspacbot.model.jit import routine
from mspacbot.model.observation import Direction, Mode, Phase
from mspacbot.vision import Vision

AHEAD = LOCK_ON = 60


@routine
def holds(state: State, sticks: Any, truth: Any, chasing: Any) -> bool:
    for stick in sticks:
        step(state, stick)
    for who in range(4):
        if chasing[who] and gap(state.ghosts[who], truth[who]) > 1:
            return False
    return True


def read_labels(path: Path) -> tuple[list[Any], Any, Any]:
    """For each row: the sprites, the stick, and which ghosts are chasing her."""
    sprites, sticks, chasing = [], [], []
    for row in read_states(path):
        seen = to_observation(row)
        sprites.append(to_measurement(seen))
        sticks.append(DIRECTION_CODES[word(row, "stick", Direction)])
        on = seen.phase == Phase.PLAYING and row["wave"] == "1"
        chasing.append(
            [bool(on and g and g.mode == Mode.NORMAL and not g.in_pen) for g in seen.ghosts]
        )
    return sprites, np.array(sticks, np.uint8), np.array(chasing)


def measure(video: Path, drop: float) -> list[bool]:
    sprites, sticks, chasing = read_labels(video.with_suffix(".csv.xz"))
    vision, estimator, dice = Vision(), Estimator(), random.Random(0)
    marks, followed = [], 0
    with open_dump(video) as dump:
        for t, frame in enumerate(dump):  # picture t shows row t - 1
            if dice.random() < drop:
                continue
            estimator.update(vision.read(frame.picture))
            if estimator.in_play:
                followed += 1
            if followed <= LOCK_ON or t + AHEAD > len(sticks) or not estimator.game:
                continue
            who = chasing[t - 1 : t + AHEAD].all(0)
            if who.any():
                state = estimator.game.copy().state
                marks.append(holds(state, sticks[t : t + AHEAD], sprites[t + AHEAD - 1], who))
    return marks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--drop", type=float, default=0.0, help="the share of frames to drop")
    options = parser.parse_args()
    everything = []
    for video in sorted(options.folder.glob("*.mkv")):
        marks = measure(video, options.drop)
        print(f"{video.stem:12}{sum(marks):6} of {len(marks):6}", flush=True)
        everything += marks
    if not everything:
        raise SystemExit(f"{options.folder} has no recording with a window of play")
    print(f"{np.mean(everything):.2%} of {len(everything)} windows")


if __name__ == "__main__":
    main()
