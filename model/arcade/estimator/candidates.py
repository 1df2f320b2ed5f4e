"""Which tracks to run: one for each level that it could be, on each machine that it could be.

The speed-up chip and the hard switch are tried again with every life, against a head start for the
machine that was believed, so a wrong verdict does not last.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mspacbot.model.observation import Observation

from ..levels import LAST_RULES
from .level_inference import possible_levels
from .track import TRACK

MANY_PILLS = 30  # more than vision ever gets wrong at once
_MILLION = 1_000_000
_HEAD_START = 30.0  # pixels of error, for each setting that differs from the one believed
_RULED_OUT = 120.0  # pixels of error behind the best track


def _ranked(tracks: Any) -> Any:
    """The tracks' states, best first."""
    return tracks["state"][np.argsort(tracks["total_error"], kind="stable")]


def levels_after(tracks: Any, last_score: int, seen: Observation) -> list[int]:
    """The levels that a picture can be of, if play has been interrupted since the tracks ran."""
    score = last_score if seen.score is None else seen.score
    new_game = score < last_score // 2 and (score - last_score) % _MILLION > 50_000
    if not len(tracks) or new_game:
        return possible_levels([], seen)
    states = _ranked(tracks)
    matrix = seen.likely_pills if seen.pills is None else seen.pills
    refilled = matrix is not None and (
        np.count_nonzero(matrix) > int(states["pills_left"][0]) + MANY_PILLS
    )
    cleared = int(refilled or seen.maze != states["maze"][0] + 1)
    levels = dict.fromkeys(states["level"].tolist())
    return possible_levels([level + cleared for level in levels], seen)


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
