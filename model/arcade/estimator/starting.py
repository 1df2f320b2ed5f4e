"""Which tracks to run for the arcade, and how each starts.

There is one track for each level that it could be, on each machine that it could be. The speed-up
chip and the hard switch are tried again with every life, so a wrong verdict does not last. A track
on the wrong machine soon gathers error, and is dropped.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.estimator.measurement import ACTOR_COUNT, GHOST_COUNT
from mspacbot.model.estimator.record_types import Pills
from mspacbot.model.jit import routine

from ..flow import start_game, start_life
from ..fruit import FIRST_AT, SECOND_AT
from ..levels import LAST_RULES, REVERSAL_FRAMES
from ..pills import pills_eaten, power_pills_left
from .fright_filter import start_filter
from .repair import copy_pills
from .speed_phases import trust_speed_phases
from .track import POWER_PILLS, TRACK, Track

_HANDICAP = 30.0
"""Pixels of error with which a track starts, for each setting in which its machine differs from the
one believed so far. It keeps a few misread pictures from changing the verdict. Chosen by judgement.
"""

_RULED_OUT = 120.0
"""Pixels of error by which a machine must trail the best track to be dropped. It is twice the most
that the handicaps add up to. Chosen by judgement."""

_FIRST_FRUIT, _BOTH_FRUITS = 0b01, 0b11  # As values of `FruitState.served`.

Tracks = NDArray[Any]
"""An array of `TRACK`, which Python reads by columns."""


class _Machine(NamedTuple):
    """The settings that the screen does not show. They are the fields of `State` so named."""

    fast: bool
    hard: bool


def new_tracks(levels: Sequence[int], old_tracks: Tracks) -> Tracks:
    """Make blank tracks, with only their level, machine and total error filled in.

    Args:
        levels: The levels that it could be, the likeliest first.
        old_tracks: The tracks that these replace, if any.

    Returns:
        The new tracks, the likeliest first.
    """
    believed = _Machine(fast=False, hard=False)
    if len(old_tracks):
        believed = _machines(_best_first(old_tracks))[0]

    # The switch only skips some levels' rules, so it cannot be told while the level is in doubt.
    can_tell_switch = len(levels) == 1 and levels[0] <= LAST_RULES
    switches = (believed.hard, not believed.hard) if can_tell_switch else (believed.hard,)
    machines = [
        _Machine(fast=fast, hard=hard)
        for fast in (believed.fast, not believed.fast)
        for hard in switches
    ]

    level_errors = _errors_so_far(old_tracks, len(levels))
    tracks = np.zeros((len(machines), len(levels)), TRACK)
    for row, machine in zip(tracks, machines, strict=True):
        changes = [new for new, old in zip(machine, believed, strict=True) if new != old]
        row["state"]["level"] = levels
        row["state"]["fast"] = machine.fast
        row["state"]["hard"] = machine.hard
        row["total_error"] = level_errors + _HANDICAP * len(changes)
    return tracks.ravel()


def plausible_tracks(tracks: Tracks) -> Tracks:
    """A copy of the tracks, without those on machines that the pictures have ruled out."""
    errors = tracks["total_error"]
    plausible = set(_machines(tracks[errors < errors.min() + _RULED_OUT]))
    return tracks[[machine in plausible for machine in _machines(tracks)]]


def ranked_levels(tracks: Tracks) -> list[int]:
    """The tracks' levels, each once, the best fitting first."""
    return list(dict.fromkeys(_best_first(tracks)["state"]["level"].tolist()))


def _best_first(tracks: Tracks) -> Tracks:
    return tracks[np.argsort(tracks["total_error"], kind="stable")]


def _machines(tracks: Tracks) -> list[_Machine]:
    settings = zip(tracks["state"]["fast"].tolist(), tracks["state"]["hard"].tolist(), strict=True)
    return [_Machine(fast=fast, hard=hard) for fast, hard in settings]


def _errors_so_far(old_tracks: Tracks, level_count: int) -> NDArray[np.float64]:
    """The error that each candidate level carries over from the old tracks, the least first.

    If there are as many candidates as before, they are taken to be the same ones, perhaps a level
    on. Otherwise they all start afresh.
    """
    levels, errors = old_tracks["state"]["level"], old_tracks["total_error"]
    least_errors = sorted(errors[levels == level].min() for level in set(levels.tolist()))
    return np.array(least_errors) if len(least_errors) == level_count else np.zeros(level_count)


@routine
def start_track(
    track: Track, pills: Pills, from_ready: bool, release_counts: NDArray[np.uint8]
) -> None:
    """Fill in a track from `new_tracks`. Its actors stand where a life begins.

    Args:
        track: The blank track.
        pills: The pills that are left.
        from_ready: A life has just begun, so that everything is known. Otherwise the hidden parts
            get their likeliest values, and the first picture will move the actors.
        release_counts: [ghost]: the pills that have counted towards its release in this level.
    """
    state = track.state
    seed = state.level  # Any would do.
    start_game(state, seed, state.level)
    copy_pills(state, pills)
    start_life(state)
    eaten = pills_eaten(state)
    if eaten >= FIRST_AT:
        state.fruit.served = _BOTH_FRUITS if eaten >= SECOND_AT else _FIRST_FRUIT
    state.died = from_ready and eaten > 0
    for who in range(GHOST_COUNT):
        state.ghosts[who].pills = release_counts[who] if from_ready else eaten
    track.stick = NONE
    track.from_ready = from_ready
    start_filter(track, from_ready or power_pills_left(state) == POWER_PILLS)

    if from_ready:
        for actor in range(ACTOR_COUNT):
            track.evidence[actor].placed = True
            trust_speed_phases(track.evidence[actor])
    else:  # Most likely the random opening is over, and so are both of the ghosts' reversals.
        state.phase = PLAYING
        state.wave = 1
        state.wave_timer = REVERSAL_FRAMES[state.rules, 1]
        state.pac.stall = 0
