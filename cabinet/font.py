"""Our lettering: each character is a few pen strokes."""

from functools import cache, lru_cache

import cv2
import numpy as np

from mspacbot.cabinet.colours import Colour
from mspacbot.cabinet.stamp import TILE, Shape, Stamp, paint

# Commas separate a character's strokes. A stroke is a line through points, and each point is two
# digits: x from 0 to 5, and y from 0 to 6.
_RING = "10 40 51 55 46 16 05 01 10"
_STROKES = {
    "0": "20 30 52 54 36 26 04 02 20",
    "1": "12 30 36, 16 56",
    "2": "01 10 40 51 52 43 23 05 06 56",
    "3": "00 50 32 23 43 54 55 46 16 05",
    "4": "46 40 30 03 04 54",
    "5": "50 00 02 42 53 55 46 06",
    "6": "40 20 02 05 16 46 55 54 43 03",
    "7": "00 50 51 24 26",
    "8": "13 02 01 10 40 51 52 43 13 04 05 16 46 55 54 43",
    "9": "53 13 02 01 10 40 51 54 36 16",
    "A": "06 01 10 40 51 56, 04 54",
    "B": "03 43 52 51 40 00 06 46 55 54 43",
    "C": "50 10 01 05 16 56",
    "D": "00 40 51 55 46 06 00",
    "E": "50 10 01 05 16 56, 03 33",
    "F": "50 10 01 06, 03 33",
    "G": "50 10 01 05 16 56 53 33",
    "H": "00 06, 50 56, 03 53",
    "I": "10 40, 20 26, 30 36, 16 46",
    "J": "20 50 55 46 16 05",
    "K": "00 06, 50 23 56, 03 23",
    "L": "00 05 16 56",
    "M": "06 00 22 32 50 56",
    "N": "06 00 55, 50 56",
    "O": _RING,
    "P": "06 00 40 51 52 43 03",
    "Q": f"{_RING}, 34 56",
    "R": "06 00 40 51 52 43 03, 33 55 56",
    "S": "50 10 01 02 13 43 54 55 46 06",
    "T": "00 50, 20 26, 30 36",
    "U": "00 05 16 56 50",
    "V": "00 04 26 36 54 50",
    "W": "00 06 24 34 56 50",
    "X": "00 56, 50 06",
    "Y": "00 01 23 33 51 50, 23 26, 33 36",
    "Z": "00 50 06 56",
    "!": "30 24, 40 33, 26 26",
    "-": "13 43",
    " ": "",
}
_SEGMENTS = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()
"""[digit]: its lit segments, by their usual letters: "a" is the top one, and "g" the middle."""


@cache
def glyph(character: str) -> Shape:
    """One 7x7 character, drawn with a pen that is two pixels wide and one high."""
    path = np.zeros((7, 7), np.uint8)
    for stroke in filter(None, _STROKES[character].split(",")):
        points = np.array([(int(point[0]), int(point[1])) for point in stroke.split()], np.int32)
        cv2.polylines(path, [points], False, (1,))
    return (path | np.roll(path, 1, axis=1)) > 0


def bar_digit(digit: str, width: int, height: int) -> Shape:
    """A seven-segment digit of a size in pixels. It is legible where the pen is too broad."""
    waist = height // 2
    segments: dict[str, tuple[int | slice, int | slice]] = {
        "a": np.s_[0, :],
        "b": np.s_[: waist + 1, -1],
        "c": np.s_[waist:, -1],
        "d": np.s_[-1, :],
        "e": np.s_[waist:, 0],
        "f": np.s_[: waist + 1, 0],
        "g": np.s_[waist, :],
    }
    shape = np.zeros((height, width), bool)
    for segment in _SEGMENTS[int(digit)]:
        shape[segments[segment]] = True
    return shape


@lru_cache(maxsize=128)
def text(words: str, colour: Colour) -> Stamp:
    """A line of text, one character to a tile."""
    shape = np.zeros((TILE, TILE * len(words)), bool)
    for column, character in enumerate(words):
        shape[1:, column * TILE + 1 : (column + 1) * TILE] = glyph(character)
    return paint([(shape, colour)])
