"""Read the score of a remake, which writes it wherever it likes.

Many remakes copy the arcade's digits, but not their place, their colour or their number. So the
top left of the screen is cut into tiles at every offset, and each row of tiles into words. The
score is the word that is most like a number. A wrong score is worse than none, so every one of its
digits must be far more like the arcade's than `text.py` asks, and any other font goes unread.
"""

from collections.abc import Iterator
from itertools import groupby

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mspacbot.vision.colours import BRIGHTNESS, Codes

from .layout import TILE, TOP
from .palette import HUE, Ink
from .text import GLYPH_DIGITS, GLYPHS

_HEADER = np.s_[:TOP, : 18 * TILE]
"""The rows and columns that are searched."""
_LAST_START = 9 * TILE
"""In pixels. A number that begins farther right is more likely the high score."""
_LEAST_CORRELATION = 0.76
"""Of the arcade's own digits, the 8 is least like its glyph, at 0.78."""
_LEAST_LIT_PIXELS = 5
"""A tile with fewer is a space between words."""
_LEAST_DIGITS = 2
"""The arcade writes even no points as 00. One digit alone may be anything round."""


class RemakeScore:
    """Reads a remake's score, and remembers it for as long as the score line does not change."""

    def __init__(self) -> None:
        self._header = b""
        self._score: int | None = None

    def read(self, codes: Codes) -> int | None:
        """The score on a screen with these colour codes, or None if it is in any doubt."""
        header = codes[_HEADER]
        if header.tobytes() != self._header:
            self._header = header.tobytes()
            _, self._score = max(_numbers(header), default=(0.0, None))
        return self._score


def _numbers(header: Codes) -> Iterator[tuple[float, int]]:
    """Each word that may be the score: its worst digit's correlation, and its value."""
    # The margin puts a space before a word that begins at the screen's very edge.
    margin = (0, 0), (TILE, 0)
    brightness = np.pad(BRIGHTNESS.take(header), margin).astype(np.float32)
    hues = sliding_window_view(np.pad(HUE.take(header), margin), (TILE, TILE))
    # These are indexed by the y and x of a tile's corner.
    matches = np.array(
        [cv2.matchTemplate(brightness, glyph, cv2.TM_CCOEFF_NORMED) for glyph in GLYPHS.astype("f")]
    )
    correlations, digits = matches.max(axis=0), GLYPH_DIGITS[matches.argmax(axis=0)]

    # Every score ends in 0, so only a row of tiles that has one is worth cutting into words.
    zeros = np.argwhere((digits == 0) & (correlations > _LEAST_CORRELATION))
    for y, offset in {(y, x % TILE) for y, x in zeros.tolist()}:
        inks = {x: _ink(hues[y, x]) for x in range(offset, hues.shape[1], TILE)}
        for ink, tiles in groupby(inks, key=inks.__getitem__):
            word = list(tiles)
            if ink is Ink.BLACK or len(word) < _LEAST_DIGITS or word[0] - TILE > _LAST_START:
                continue
            worst = float(correlations[y, word].min())
            if worst > _LEAST_CORRELATION and digits[y, word[-1]] == 0:
                yield worst, int("".join(map(str, digits[y, word])))


def _ink(hues: np.ndarray) -> Ink:
    """The colour of the letter in a tile, or black if it has none."""
    lit = hues[hues != Ink.BLACK]
    return Ink(int(np.bincount(lit).argmax())) if len(lit) >= _LEAST_LIT_PIXELS else Ink.BLACK
