"""Track the actors through one picture, with what is known of the game's rules and hardware."""

from mspacbot.model.codes import DX, PINKY, UP
from mspacbot.model.jit import routine
from mspacbot.vision.colours import FULL

from .following import (
    PULL,
    apart,
    copy_tracks,
    follow_all,
    is_eyes,
    is_frightened,
    lose,
    predict,
    rate,
    recover,
    remember,
    unexplained,
    untangle,
)
from .layout import PEN_BOTTOM, PEN_DOOR_X, PEN_LEFT, PEN_RIGHT, PEN_TOP, WIDTH
from .scene import ACTORS, GHOSTS, MAX_REACH, NOTHING, PAC_MAN, THE_FRUIT, Scene, Tracks
from .shapes import BLUE, EYES, SIZE
from .stacking import is_energised, measure_shifts, stack

_HOME_X = PEN_DOOR_X, PEN_DOOR_X, PEN_LEFT, PEN_RIGHT
_ARTWORK = 30
"""Unexplained pixels around a vague new fruit, from which it is taken for a bezel's artwork."""


@routine
def _hide_missing(tracks: Tracks, reach: int) -> None:
    """A ghost that is nowhere to be seen is exactly under a near one that is drawn above it."""
    for ghost in range(GHOSTS):
        track = tracks[ghost]
        for other in range(GHOSTS):
            cover = tracks[other]
            if track.placed or track.look < 0 or not cover.seen or cover.depth > track.depth:
                continue
            if not is_eyes(cover.look) and apart(tracks, ghost, other) <= SIZE // 2 + reach:
                track.x, track.y, track.placed = cover.x + cover.shift - track.shift, cover.y, True
                track.heading, track.speed = cover.heading, cover.speed


@routine
def _infer_hidden_looks(tracks: Tracks) -> bool:
    """A ghost out of sight turns blue when the others do, and recovers when they do.

    Returns whether the power pill has been seen to wear off.
    """
    turned_blue = recovered = still_blue = False
    for ghost in range(GHOSTS):
        track = tracks[ghost]
        if track.showing and track.last_look >= 0:
            turned_blue |= track.last_look < EYES and is_frightened(track.look)
            recovered |= is_frightened(track.last_look) and track.look < EYES
            still_blue |= is_frightened(track.look)
    for ghost in range(GHOSTS):
        track = tracks[ghost]
        if track.showing or track.look < 0:
            continue
        if turned_blue and track.look < EYES:
            track.look, track.heading = BLUE, (track.heading + 2) % 4
        elif recovered and not still_blue and is_frightened(track.look):
            track.look = 4 * ghost + max(track.heading, 0)
    return recovered and not still_blue


@routine
def _is_homing(tracks: Tracks, ghost: int, slack: int) -> bool:
    """Whether a ghost is still eaten. Its body is drawn up to 13 frames after it has revived."""
    track = tracks[ghost]
    if not is_eyes(track.look):
        return False
    if not (PEN_LEFT <= track.x <= PEN_RIGHT and PEN_TOP <= track.y <= PEN_BOTTOM):
        return True
    home, gaze = _HOME_X[ghost], track.look - EYES
    arrived = abs(track.x - home) <= slack and (home != PEN_DOOR_X or track.y >= PEN_BOTTOM - slack)
    leaving = gaze == UP or (home - track.x) * DX[gaze] < 0
    return not (arrived or leaving)


@routine
def _remove_victim(scene: Scene, reach: int) -> None:
    """A score has replaced Ms. Pac-Man and one blue ghost: the one the picture is best without."""
    tracks, start, best = scene.tracks, scene.spare[0], scene.spare[1]
    lose(tracks, PAC_MAN)
    copy_tracks(tracks, start)
    copy_tracks(tracks, best)
    best_merit = NOTHING
    for ghost in range(GHOSTS):
        if is_frightened(start[ghost].look) and apart(start, ghost, PAC_MAN) < SIZE + reach:
            copy_tracks(start, tracks)
            lose(tracks, ghost)
            tracks[ghost].look = tracks[ghost].last_look = EYES + max(tracks[ghost].heading, 0)
            follow_all(scene, reach, False)
            merit = rate(scene) - PULL * apart(start, ghost, PAC_MAN)
            if merit > best_merit:
                best_merit = merit
                copy_tracks(tracks, best)
    copy_tracks(best, tracks)


@routine
def _settle_stack(scene: Scene, reach: int, paused: bool, shifted: bool, worn_off: bool) -> None:
    """Decide whether a power pill is at work, which reorders the sprites."""
    tracks, kept = scene.tracks, scene.spare[0]
    blue, homing = paused, False
    for ghost in range(GHOSTS):
        tracks[ghost].homing = _is_homing(tracks, ghost, int(scene.blurred))
        blue |= tracks[ghost].placed and is_frightened(tracks[ghost].look)
        homing |= tracks[ghost].homing
    energised = blue or (homing and is_energised(tracks) and not worn_off)
    if stack(tracks, energised, paused, shifted):
        follow_all(scene, reach, False)
    if homing and not blue:
        # It lasts until the eyes are home or its time is up, and only the stack shows which.
        merit = rate(scene)
        copy_tracks(tracks, kept)
        stack(tracks, not energised, paused, shifted)
        follow_all(scene, reach, False)
        if rate(scene) <= merit + 2 * FULL:
            copy_tracks(kept, tracks)


@routine
def track_actors(
    scene: Scene, frames: int, paused: bool, was_paused: bool, frozen: bool, shifted: bool
) -> int:
    """Update the tracks from a new picture, and count the actors seen to move.

    `paused` says that an eaten ghost's score shows, `frozen` that nobody is expected to move, and
    `shifted` that the emulator shifts the top sprites.
    """
    tracks = scene.tracks
    for actor in range(ACTORS):
        predict(scene, actor, 0 if frozen else frames)
    reach = min(1 + max(frames, 1), MAX_REACH)
    stack(tracks, paused or is_energised(tracks), paused, shifted)
    if paused and not was_paused:
        _remove_victim(scene, reach)
    elif was_paused and not paused:
        for actor in range(THE_FRUIT):
            tracks[actor].placed = tracks[actor].look >= 0
    follow_all(scene, reach, False)
    follow_all(scene, reach, True)
    if not paused and recover(scene, reach):
        follow_all(scene, reach, True)
    if not paused:
        _hide_missing(tracks, reach)
    untangle(scene, reach, PINKY if paused else -1)  # he has the eaten ghost's place in the stack
    _settle_stack(scene, reach, paused, shifted, _infer_hidden_looks(tracks))
    measure_shifts(scene)
    fruit = tracks[THE_FRUIT]
    if not fruit.showing and (apart(tracks, THE_FRUIT, PAC_MAN) < 8 or not 0 <= fruit.x < WIDTH):
        lose(tracks, THE_FRUIT)
    elif fruit.placed and fruit.last_look < 0 and not fruit.seen:
        if unexplained(scene, fruit.x - 12, fruit.y - 12, 24)[0] > _ARTWORK:
            lose(tracks, THE_FRUIT)
            fruit.look = -1
    moved = 0
    for actor in range(ACTORS):
        moved += remember(scene, actor, 0 if frozen else frames)
    return moved


@routine
def is_covered(scene: Scene, x: int, y: int, size: int) -> bool:
    """Whether a sprite may touch a square of pixels."""
    for track in scene.tracks:
        left, top = track.x + track.shift - 7, track.y - 8
        if track.placed and left - size < x < left + SIZE and top - size < y < top + SIZE:
            return True
    return False
