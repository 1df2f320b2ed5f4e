"""Makes docs/demo.gif and docs/coach.png: the cabinet beside the overlay.

In the first the bot plays, from the pixels. In the second a simulated person follows the coach.

python docs/make_demo.py
"""

import time
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image

from mspacbot import Bot, overlay
from mspacbot.cabinet import Cabinet
from mspacbot.capture import Picture
from mspacbot.overlay import side_by_side

SEED = 1
FIRST, LAST = 680, 1460  # frames of the game
EVERY, MILLISECONDS = 3, 50
COLOURS = 48
COACH_FRAME, COACH_LATE_FRAMES = 1000, 17


def play() -> Iterator[Picture]:
    cabinet, bot, move = Cabinet(SEED, started=True), Bot(latency=3), None
    bot.warm_up()
    while True:
        picture, began = cabinet.picture(), time.thread_time()
        step = bot.step(picture)
        frame_ms = (time.thread_time() - began) * 1000
        cabinet.step(move)  # a frame late, which with the late sprites makes a latency of 3
        move = step.move
        yield side_by_side(picture, overlay.draw(step.state, bot.thoughts(), frame_ms))


def coached() -> Picture:
    cabinet, bot = Cabinet(SEED, started=True), Bot(None)
    coach, presses = bot.edition.new_coach(), deque([None] * COACH_LATE_FRAMES)
    for _ in range(COACH_FRAME):
        cabinet.step(presses.popleft())
        picture = cabinet.picture()
        step = bot.step(picture)
        if game := bot.game:
            coach.watch(game.copy(), bot.frames)
        presses.append(coach.arrow)
    return side_by_side(picture, overlay.draw(step.state, coach.advice()))


def main() -> None:
    Image.fromarray(coached()[..., ::-1]).save(Path(__file__).with_name("coach.png"), optimize=True)
    frames = [frame[..., ::-1] for frame in islice(play(), FIRST, LAST, EVERY)]
    sample = Image.fromarray(np.vstack(frames[::20]))
    palette = sample.quantize(COLOURS, Image.Quantize.MAXCOVERAGE)
    first, *rest = (
        Image.fromarray(frame).quantize(palette=palette, dither=Image.Dither.NONE)
        for frame in frames
    )
    path = Path(__file__).with_name("demo.gif")
    first.save(path, save_all=True, append_images=rest, duration=MILLISECONDS, loop=0)
    print(f"{path}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
