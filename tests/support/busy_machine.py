"""Games from the cabinet and from ALE, as a busy machine or a video editor leaves them."""

import random
from functools import cache
from itertools import pairwise

import pytest

from mspacbot.capture import Frame
from mspacbot.capture.files.recording import FILE_NAME, FIRST_LINE, Encoder
from mspacbot.editions import EDITIONS
from mspacbot.model.observation import Direction, Phase


@cache
def first_life(edition):
    """Random play from just before it begins to the READY after her death.

    Each frame has its picture, and the truth that this shows.
    """
    if edition == "atari":
        pytest.importorskip("ale_py")
    console, dice, frames = EDITIONS[edition].new_console(2), random.Random(2), []
    truth = console.label if edition == "atari" else console.truth
    has_died, frames_after, count = False, 0, 0
    while frames_after < 30:
        if count % 12 == 0:
            move = dice.choice(list(Direction))
        shown = truth()
        console.step(move)
        count += 1
        frames.append((console.picture(), shown))
        has_died |= shown.phase is Phase.DYING
        frames_after += has_died and shown.phase is Phase.READY
    start = next(at for at, (_, shown) in enumerate(frames) if shown.phase is Phase.PLAYING)
    return frames[start - 60 :]


def catch_in(frames):
    """The number of the first frame that shows her caught."""
    phases = pairwise(shown.phase for _, shown in frames)
    return next(at for at, (_, phase) in enumerate(phases, 1) if phase is Phase.DYING)


def under_load(count, seed=0):
    """Yield the number and the time, in frames, of each picture that a busy machine records.

    The game runs slow and unevenly. Each of the four kinds of stall comes in turn.
    """
    dice, frame, time, stalls = random.Random(seed), 0, 0.0, 0
    while frame < count:
        yield frame, time
        if frame // 110 > stalls:
            stalls, length = stalls + 1, dice.randint(8, 20)
            if stalls % 4 == 0:  # The recorder is held up, and the game goes on.
                frame, time = frame + length, time + length
            elif stalls % 4 == 1:  # Both are held up.
                time += length
            elif stalls % 4 == 2:  # The screen is not redrawn, and the game goes on.
                yield from ((frame, time + wait) for wait in range(1, length + 1))
                frame, time = frame + length, time + length
            else:  # The pictures queue up, and are all stamped when they are let through.
                late = range(frame + 1, min(frame + length + 1, count))
                yield from ((number, time + length) for number in late)
                frame, time = frame + length, time + length
        frames = dice.choice([0, 1, 1, 1, 1, 2, 2])
        frame, time = frame + frames, time + max(frames, 0.6) * dice.uniform(1, 1.35)


def record(folder, edition, pictures):
    """Write pairs of a picture and its time, in frames, as `mspacbot record` does."""
    encoder = Encoder()
    folder.mkdir()
    with (folder / FILE_NAME).open("wb") as file:
        file.write(FIRST_LINE)
        for picture, time in pictures:
            file.write(encoder.frame(Frame(picture, time / EDITIONS[edition].frames_per_second)))
        file.write(encoder.end(dropped=0))
    return folder
