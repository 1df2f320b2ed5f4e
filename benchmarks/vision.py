"""Measure the arcade vision's time per frame, for several sizes and kinds of picture.

python benchmarks/vision.py [DUMP]

DUMP holds 224x288 pictures, and is a dump of the built-in cabinet by default. Times are this
thread's CPU time, with OpenCV on one thread. The first picture has a column of its own, because the
game has to be searched for in it.
"""

import argparse
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import cv2
import numpy as np

from mspacbot.capture import open_dump
from mspacbot.vision import Vision

FIXTURE = Path(__file__).resolve().parent.parent / "tests" / "fixtures" / "level3.rec"


def window(picture: np.ndarray) -> np.ndarray:
    """As a screen grab gives it: twice the size, unfiltered, BGRA."""
    large = cv2.resize(picture, (448, 576), interpolation=cv2.INTER_NEAREST)
    return cv2.cvtColor(large, cv2.COLOR_BGR2BGRA)


def full_screen(picture: np.ndarray) -> np.ndarray:
    """As MAME fills a 1920x1080 screen: 3:4, bilinear, between bars."""
    large = cv2.resize(cv2.cvtColor(picture, cv2.COLOR_BGR2BGRA), (810, 1080))
    return cv2.copyMakeBorder(large, 0, 0, 555, 555, cv2.BORDER_CONSTANT)


def empty_desktop() -> np.ndarray:
    """A 1920x1080 screen full of other windows, which vision searches again and again."""
    random, desktop = np.random.default_rng(0), np.full((1080, 1920, 4), 60, np.uint8)
    for x, y in random.integers(0, (1700, 900), (20, 2)).tolist():
        cv2.rectangle(desktop, (x, y), (x + 500, y + 300), random.integers(0, 256, 3).tolist(), -1)
        cv2.putText(desktop, "a window with a title", (x + 8, y + 24), 0, 0.7, (255, 255, 255))
    return desktop


def milliseconds(
    pictures: list[np.ndarray], redraw: Callable[[np.ndarray], np.ndarray]
) -> list[float]:
    """The time that a new `Vision` takes to read each picture, once it has been redrawn."""
    vision, times = Vision(), []
    for picture in map(redraw, pictures):
        began = time.thread_time()
        vision.read(picture)
        times.append(1000 * (time.thread_time() - began))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("dump", nargs="?", default=FIXTURE)
    parser.add_argument("--start", type=int, default=0, help="frames to skip")
    parser.add_argument("--frames", type=int, default=600)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    with open_dump(options.dump) as dump:
        frames = islice(dump, options.start, options.start + options.frames)
        pictures = [frame.picture.copy() for frame in frames]
    Vision().warm_up()
    desktop = empty_desktop()
    print(f"{'ms a frame':<24}{'median':>8}{'mean':>8}{'p99':>8}{'first':>8}")
    kinds = {
        "224x288": lambda picture: picture,
        "448x576 window": window,
        "1920x1080, bilinear": full_screen,
        "1920x1080, no game": lambda _: desktop,
    }
    for name, redraw in kinds.items():
        times = milliseconds(pictures, redraw)
        row = np.median(times), np.mean(times), np.percentile(times, 99), times[0]
        print(f"{name:<24}" + "".join(f"{value:8.2f}" for value in row))


if __name__ == "__main__":
    main()
