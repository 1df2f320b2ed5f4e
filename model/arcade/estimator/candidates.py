"""Which tracks to run: one for each level that it could be, on each machine that it could be.

The speed-up chip and the hard switch are tried again with every life, against a head start for the
machine that was believed, so a wrong verdict does not last.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..levels import LAST_RULES
from .track import TRACK

_HEAD_START = 30.0  # pixels of error, for each setting that differs from the one believed
_RULED_OUT = 120.0  # pixels of error behind the best track


def _ranked(tracks: Any) -> Any:
    """The tracks' states, best first."""
    return tracks["state"][np.argsort(tracks["total_error"], kind="stable")]


def ranked_levels(tracks: Any) -> list[int]:
    """The tracks' levels, the best fitting first."""
    return list(dict.fromkeys(_ranked(tracks)["level"].tolist()))


def new_tracks(levels: Sequence[int], old: Any) -> Any:
    """Blank tracks, likeliest first, with only their level, machine and error so far filled in."""
    fast, hard = (bool(len(old) and _ranked(old)[0][name]) for name in ("fast", "hard"))
    errors = sorted(
        old["total_error"][old["state"]["level"] == level].min()
        for level in set(old["state"]["level"].tolist())
    )
    if len(errors) != len(levels):
        errors = [0.0] * len(levels)
    # The switch only skips levels' rules, so it cannot be told while the level is in doubt.
    switches = (hard, not hard) if len(levels) == 1 and levels[0] <= LAST_RULES else (hard,)
    rows = [
        (level, chip, switch, error + _HEAD_START * ((chip != fast) + (switch != hard)))
        for chip in (fast, not fast)
        for switch in switches
        for level, error in zip(levels, errors, strict=True)
    ]
    tracks = np.zeros(len(rows), TRACK)
    states = tracks["state"]
    states["level"], states["fast"], states["hard"], tracks["total_error"] = zip(*rows, strict=True)
    return tracks


def plausible(tracks: Any) -> Any:
    """Which tracks are on a machine that the pictures have not ruled out."""
    errors, machines = tracks["total_error"], 2 * tracks["state"]["fast"] + tracks["state"]["hard"]
    return np.isin(machines, machines[errors < errors.min() + _RULED_OUT])
