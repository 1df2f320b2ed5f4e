"""What `replay --report` adds to the time of a plain replay, and how large its page is.

    python benchmarks/report.py --edition atari --minutes 60

It films random play, which has a death every quarter of a minute, as an H.264 video. Both replays
run with `--planner none`, since a planner would add the same time to each and flatter the ratio.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, islice
from pathlib import Path
from typing import Any

import av

from mspacbot.capture import Picture
from mspacbot.editions import EDITIONS, Edition
from mspacbot.model.codes import GAME_OVER
from mspacbot.model.observation import Direction

HOLD_FRAMES = 20
"""The random player holds each direction for so long."""
GAME_OVER_FRAMES = 120


def pictures(edition: Edition) -> Iterator[Picture]:
    """One game after another, without end."""
    chance = random.Random(0)
    for seed in count():
        console = edition.new_console(seed, **edition.console.settings)
        while console.readout().phase != GAME_OVER:
            move = chance.choice(list(Direction))
            for _ in range(HOLD_FRAMES):
                console.step(move)
                yield console.picture()
        yield from [console.picture()] * GAME_OVER_FRAMES


def film(path: Path, edition: Edition, minutes: float) -> None:
    rate = Fraction(edition.frames_per_second).limit_denominator(1000)
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", rate, {"crf": "15", "preset": "ultrafast"})
        codec = stream.codec_context
        (codec.width, codec.height), codec.pix_fmt = edition.size, "yuv444p"
        for picture in islice(pictures(edition), round(minutes * 60 * rate)):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, format="bgr24")))
        container.mux(stream.encode())


def replay(dump: Path, *options: str) -> tuple[float, dict[str, Any]]:
    """The seconds that the whole command takes, and its result."""
    command = [sys.executable, "-m", "mspacbot", "replay", str(dump), "--planner", "none", "--json"]
    began = time.perf_counter()
    done = subprocess.run([*command, *options], capture_output=True, check=True)
    return time.perf_counter() - began, json.loads(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--edition", choices=EDITIONS, default="arcade")
    parser.add_argument("--minutes", type=float, default=60)
    options = parser.parse_args()
    edition = EDITIONS[options.edition]
    with tempfile.TemporaryDirectory() as folder:
        dump, page = Path(folder, "game.mkv"), Path(folder, "game.html")
        film(dump, edition, minutes=0.5)
        replay(dump, "--report", str(page))  # This compiles all that the two timed runs need.
        film(dump, edition, options.minutes)
        plain_seconds, _ = replay(dump)
        seconds, result = replay(dump, "--report", str(page))
        mistakes = sum(len(game["mistakes"]) for game in result["games"])
        print(
            f"{len(result['games'])} games, {mistakes} mistakes: {page.stat().st_size / 1e6:.1f} MB"
            f" in {seconds:.0f} s, which is {seconds / plain_seconds:.2f} times a plain replay"
        )


if __name__ == "__main__":
    main()
