"""Work out who is who among ghosts that have been blue, or eyes, since the first picture.

Each sprite keeps the names that it can still have. Its colour leaves one. So does a side of the
pen, which belongs to Inky or Sue, and a pixel's shift tells Blinky.
"""

from itertools import permutations

import numpy as np

from mspacbot.model.codes import DOWN, INKY, PINKY, SUE

from .layout import PEN_DOOR_X, PEN_TOP, in_pen
from .scene import ANYONE, GHOSTS, UNTOLD, Tracks
from .shapes import BLUE, EYES
from .stacking import keep_in_place

_OWN = [1 << ghost for ghost in range(GHOSTS)]
_ORDERS = np.array(list(permutations(range(GHOSTS))))
"""[order, sprite]: a name for each sprite."""


def _possible_names(track: np.void, ghost: int, shifted: set[int] | None) -> int:
    """By this picture alone."""
    if 0 <= track["look"] < EYES:
        return _OWN[ghost]
    if not track["showing"]:
        return ANYONE
    if in_pen(track["x"], track["y"]) and track["y"] >= PEN_TOP:
        aside = track["x"] - PEN_DOOR_X
        if abs(aside) > 3:
            return _OWN[INKY if aside < 0 else SUE]
        if track["look"] >= BLUE and track["heading"] == DOWN:  # the others only go up from here
            return _OWN[PINKY]
    if shifted and track["look"] >= BLUE and track["true_shift"] != UNTOLD:
        names = sum(_OWN[name] for name in shifted)
        return names if track["true_shift"] else ANYONE - names
    return ANYONE


def update(tracks: Tracks, shifted: set[int] | None) -> None:
    """Narrow down the names, and give the sprites the tracks of names that they can have.

    `shifted` holds the ghosts that are drawn a pixel to the right if blue, where that is known.
    """
    ghosts = tracks[:GHOSTS]
    if ghosts["names"].tolist() == _OWN:
        return
    now = np.array([_possible_names(ghosts[g], g, shifted) for g in range(GHOSTS)])
    coloured = np.where((ghosts["look"] >= 0) & (ghosts["look"] < EYES), _OWN, ANYONE)
    for names in ghosts["names"] & now, now, coloured:  # the next is for when clues conflict
        orders = _ORDERS[(names >> _ORDERS & 1).all(axis=1)]
        if len(orders):
            break
    ghosts["names"] = np.bitwise_or.reduce(1 << orders, axis=0)
    order = orders[(orders != range(GHOSTS)).sum(axis=1).argmin()]
    before = ghosts.copy()
    ghosts[order] = before
    shifts = ghosts["shift"].copy()
    ghosts["shift"], ghosts["depth"] = before["shift"], before["depth"]
    keep_in_place(ghosts, shifts)
