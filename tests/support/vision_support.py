"""Labelled pictures for the vision tests, and looks to put them through.

A *look* is a function that redraws a clean 224x288 picture as some user's screen would show it.
"""

from functools import cache, lru_cache
from itertools import islice
from pathlib import Path

import cv2
import numpy as np

from mspacbot.capture import open_dump
from mspacbot.formats.states import read_states, to_observation
from mspacbot.lab.accuracy.grading import Grader
from mspacbot.vision import Vision

FIXTURES = Path(__file__).parents[1] / "fixtures"

SHARP = {
    "pac": 0.998,
    "ghosts": 0.99,
    "modes": 0.995,
    "pills": 0.995,
    "score": 0.999,
    "maze": 0.999,
    "pac_dir": 0.98,
    "lives": 0.999,
    "fruit": 0.97,
    "no_fruit": 0.998,
    "playing": 0.99,
    "idle": 0.995,
}
"""The least share of right answers for each figure of `mspacbot accuracy`, on clean pictures."""
SOFT = {
    "pac": 0.99,
    "ghosts": 0.98,
    "modes": 0.99,
    "pills": 0.98,
    "score": 0.99,
    "maze": 0.999,
    "pac_dir": 0.95,
    "lives": 0.99,
    "fruit": 0.93,
    "no_fruit": 0.99,
    "playing": 0.98,
    "idle": 0.99,
}
"""The same on pictures that have been through a look."""


def stream(dump, labels, start=0, stop=None):
    """Yield each picture of a dump with its label, which is the true `Observation`."""
    with open_dump(dump) as frames:
        for frame, row in islice(zip(frames, read_states(labels), strict=True), start, stop):
            yield frame.picture.copy(), to_observation(row)


@lru_cache(maxsize=2)
def fixture(name):
    """All the pairs of picture and label in one of the cabinet's dumps in `tests/fixtures`."""
    return list(stream(FIXTURES / f"{name}.rec", FIXTURES / f"{name}.csv.xz"))


def shortfalls(pairs, grade, look=lambda picture: picture):
    """Read some labelled pictures, and return the figures that miss `SHARP` or `SOFT`."""
    vision, grader = Vision(), Grader(tolerance=1 if grade is SHARP else 2)
    for picture, label in pairs:
        grader.add(vision.read(look(picture)), label)
    assert grader.asked["pac"] > 0
    return {name: share for name, share in grader.figures().items() if share < grade[name]}


def on_desktop(picture, box, size=(700, 900), ground=200, interpolation=cv2.INTER_NEAREST_EXACT):
    """The picture as a window at `box`, on a desktop of (height, width) in the grey `ground`."""
    x, y, width, height = box
    desktop = np.full((*size, 3), ground, np.uint8)
    window = cv2.resize(picture, (width, height), interpolation=interpolation)
    desktop[y : y + height, x : x + width] = window
    return desktop


def stretched(picture):
    """At the cabinet's 3:4, filtered, between black bars."""
    return np.pad(cv2.resize(picture, (390, 520)), ((0, 0), (37, 37), (0, 0)))


def windowed(picture):
    """As a screen grab gives a window: at a fractional scale, and in BGRA."""
    return cv2.cvtColor(on_desktop(picture, (83, 41, 361, 464), (540, 500)), cv2.COLOR_BGR2BGRA)


def scanlined(picture):
    """With every other row darkened, as by a CRT shader."""
    large = cv2.resize(picture, (448, 576))
    large[::2] = cv2.convertScaleAbs(large[::2], alpha=0.6)
    return large


def compressed(picture):
    """As in a lossy screen recording."""
    large = cv2.resize(picture, (448, 576))
    return cv2.imdecode(cv2.imencode(".jpg", large, [cv2.IMWRITE_JPEG_QUALITY, 65])[1], 1)


def tinted(picture):
    """Another emulator's palette: more blue, less red, and a black that is not quite black."""
    return cv2.transform(picture, np.array([[1.1, 0, 0, 12], [0, 0.9, 0, 12], [0, 0, 0.8, 12]]))


def wide_gamut(picture):
    """The same colours in the numbers of Display P3, as a Mac's screen grab gives them."""
    to_p3 = np.float32([[0.91, 0.07, 0.02], [0, 0.97, 0.03], [0, 0.18, 0.82]])
    linear = cv2.LUT(picture, np.linspace(0, 1, 256, dtype=np.float32) ** 2.2)
    return cv2.convertScaleAbs(cv2.pow(cv2.transform(linear, to_p3), 1 / 2.2), alpha=255)


@cache
def _bulge(strength):
    """For each pixel of a 420x560 picture, the x and y of the game's pixel that it shows."""
    y, x = np.mgrid[-1.05:1.05:560j, -1.05:1.05:420j].astype(np.float32)
    across, down = x * (1 + strength * y * y), y * (1 + strength * x * x)
    return across * 112 + 111.5, down * 144 + 143.5


def curved(picture, strength=0.035):
    """Bulging, as under a CRT shader."""
    return cv2.remap(picture, *_bulge(strength), cv2.INTER_LINEAR)


def sideways(picture):
    """On its side, as on a turned monitor."""
    return cv2.rotate(stretched(picture), cv2.ROTATE_90_CLOCKWISE)


LOOKS = stretched, windowed, scanlined, compressed, tinted, wide_gamut, curved, sideways
