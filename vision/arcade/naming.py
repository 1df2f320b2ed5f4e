"""Work out who is who among ghosts that have been blue, or eyes, since the first picture.

This matters only when watching begins in the middle of a power pill. It is solved by elimination.
Each sprite keeps the names that it can still have, and three kinds of clue narrow them down:

- A ghost's own colour leaves one name.
- The left of the pen is Inky's, its right is Sue's, and only Pinky goes down in its middle.
- Blinky is drawn a pixel to the right while he is blue, as `stacking.py` explains.

Of the 24 ways to deal four names to four sprites, those that fit the clues are kept. The sprites
are then moved to the tracks of the way that renames the fewest.
"""

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, INKY, PINKY, SUE

from .layout import PEN_DOOR_X, PEN_TOP, in_pen
from .shapes import COLOURED, FRIGHTENED
from .stacking import keep_sprites_in_place
from .tracks import GHOSTS, UNKNOWN_SHIFT, Track, Tracks

_SPRITES = np.arange(GHOSTS)
_ANY_NAME = set(range(GHOSTS))
_ASSIGNMENTS = np.array(list(permutations(range(GHOSTS))))
"""Shape (24, 4): each row has a name for each sprite."""
_MIDDLE_OF_PEN = 3
"""Pixels from the door's x within which a ghost is on neither side. It allows for a misreading,
and was chosen by judgement."""


def update(tracks: Tracks, shifted_ghosts: set[int] | None) -> None:
    """Narrow down each sprite's names, and move it to the track of a name that it can have.

    Args:
        tracks: The tracks, up to date with this picture. The ghosts' may be reordered.
        shifted_ghosts: The ghosts that are now drawn a pixel to the right if they are blue, or
            None if that is not known.
    """
    if all(tracks["named"][:GHOSTS].tolist()):
        return
    ghosts = tracks[:GHOSTS]
    by_picture = np.zeros((GHOSTS, GHOSTS), bool)
    by_colour = np.ones((GHOSTS, GHOSTS), bool)
    for sprite, track in enumerate(ghosts):
        if COLOURED.holds(track["template"]):
            by_picture[sprite] = by_colour[sprite] = _SPRITES == sprite
        else:
            by_picture[sprite, list(_names_without_colour(track, shifted_ghosts))] = True

    # Where the clues conflict, those of earlier pictures are dropped, and then all but colour.
    by_all_pictures = ghosts["possible_names"].astype(bool) & by_picture
    for possible in by_all_pictures, by_picture, by_colour:
        assignments = _ASSIGNMENTS[possible[_SPRITES, _ASSIGNMENTS].all(axis=1)]
        if len(assignments):
            break
    still_possible = np.zeros((GHOSTS, GHOSTS), bool)
    still_possible[_SPRITES, assignments] = True
    ghosts["possible_names"] = still_possible
    ghosts["named"] = still_possible.sum(axis=1) == 1

    renamed = (assignments != _SPRITES).sum(axis=1)
    _rename(ghosts, assignments[renamed.argmin()])


def _names_without_colour(track: Track, shifted_ghosts: set[int] | None) -> set[int]:
    """The names that this picture alone allows a ghost whose own colour is not known."""
    if not track["showing"]:
        return _ANY_NAME
    is_blue = FRIGHTENED.holds(track.template)
    if in_pen(track.x, track.y) and track.y >= PEN_TOP:
        if track.x < PEN_DOOR_X - _MIDDLE_OF_PEN:
            return {INKY}
        if track.x > PEN_DOOR_X + _MIDDLE_OF_PEN:
            return {SUE}
        if is_blue and track.heading == DOWN:  # The others only go up from here.
            return {PINKY}
    if shifted_ghosts and is_blue and track.measured_shift != UNKNOWN_SHIFT:
        return _ANY_NAME - shifted_ghosts if track.measured_shift == 0 else shifted_ghosts
    return _ANY_NAME


def _rename(ghosts: Tracks, names: NDArray[np.int64]) -> None:
    """Move each sprite to the track of its new name. Depth and shift stay with the name."""
    before = ghosts.copy()
    ghosts[names] = before
    old_shifts = ghosts["shift"].copy()
    ghosts["shift"], ghosts["depth"] = before["shift"], before["depth"]
    keep_sprites_in_place(ghosts, old_shifts)
