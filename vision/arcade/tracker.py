"""Track the actors through one picture, with what is known of the game's rules and hardware."""

import numpy as np

from mspacbot.model.codes import BLINKY, DX, PINKY, UP
from mspacbot.model.jit import routine
from mspacbot.vision.colours import FULL
from mspacbot.vision.pictures import Image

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
    untangle,
)
from .layout import BOTTOM, PEN_BOTTOM, PEN_DOOR_X, PEN_LEFT, PEN_RIGHT, PEN_TOP, TOP, WIDTH
from .palette import Ink
from .scene import ACTORS, GHOSTS, MAX_REACH, NOTHING, PAC_MAN, THE_FRUIT, Scene, Tracks
from .shapes import BLUE, EYES, SIZE

_HOME_X = PEN_DOOR_X, PEN_DOOR_X, PEN_LEFT, PEN_RIGHT


@routine
def _stack(tracks: Tracks, energised: bool, paused: bool) -> bool:
    """Order the sprites as the machine does. Returns whether that changed anything.

    While a power pill lasts, she and Blinky exchange hardware sprites, which puts her on top.
    The first two sprites are drawn a pixel to the left and the game allows for that before the
    exchange, so she appears a pixel too far left and he too far right. The score for an eaten ghost
    takes Pinky's sprite in the same way.
    """
    changed = tracks[BLINKY].shift != energised or tracks[PINKY].shift != paused
    for actor in range(ACTORS):
        tracks[actor].depth = actor
    if energised:
        tracks[BLINKY].depth, tracks[PAC_MAN].depth = PAC_MAN, BLINKY
    tracks[BLINKY].shift, tracks[PAC_MAN].shift = int(energised), -int(energised)
    tracks[PINKY].shift = int(paused)
    return bool(changed)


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
def _is_homing(tracks: Tracks, ghost: int) -> bool:
    """Whether a ghost is still eaten. Its body is drawn up to 13 frames after it has revived."""
    track = tracks[ghost]
    if not is_eyes(track.look):
        return False
    if not (PEN_LEFT <= track.x <= PEN_RIGHT and PEN_TOP <= track.y <= PEN_BOTTOM):
        return True
    home, gaze = _HOME_X[ghost], track.look - EYES
    arrived = abs(track.x - home) <= 1 and (home != PEN_DOOR_X or track.y >= PEN_BOTTOM - 1)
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
def _settle_stack(scene: Scene, reach: int, paused: bool, worn_off: bool) -> None:
    """Decide whether a power pill is at work, which moves two sprites by a pixel."""
    tracks, kept = scene.tracks, scene.spare[0]
    blue, homing = paused, False
    for ghost in range(GHOSTS):
        tracks[ghost].homing = _is_homing(tracks, ghost)
        blue |= tracks[ghost].placed and is_frightened(tracks[ghost].look)
        homing |= tracks[ghost].homing
    energised = blue or (homing and tracks[BLINKY].shift == 1 and not worn_off)
    if _stack(tracks, energised, paused):
        follow_all(scene, reach, False)
    if homing and not blue:
        # It lasts until the eyes are home or its time is up, and only the offsets show which.
        merit = rate(scene)
        copy_tracks(tracks, kept)
        _stack(tracks, not energised, paused)
        follow_all(scene, reach, False)
        if rate(scene) <= merit + 2 * FULL:
            copy_tracks(kept, tracks)


@routine
def track_actors(scene: Scene, frames: int, paused: bool, frozen: bool) -> int:
    """Update the tracks from a new picture, and count the actors seen to move.

    `paused` says that an eaten ghost's score shows, and `frozen` that nobody is expected to move.
    """
    tracks = scene.tracks
    for actor in range(ACTORS):
        predict(scene, actor, 0 if frozen else frames)
    reach = min(1 + max(frames, 1), MAX_REACH)
    was_paused = tracks[PINKY].shift == 1
    _stack(tracks, paused or tracks[BLINKY].shift == 1, paused)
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
    untangle(scene, reach)
    _settle_stack(scene, reach, paused, _infer_hidden_looks(tracks))
    fruit = tracks[THE_FRUIT]
    if not fruit.showing and (apart(tracks, THE_FRUIT, PAC_MAN) < 8 or not 0 <= fruit.x < WIDTH):
        lose(tracks, THE_FRUIT)
    moved = 0
    for actor in range(ACTORS):
        moved += remember(scene, actor, 0 if frozen else frames)
    return moved


@routine
def ghost_score_shows(scene: Scene, nearest: Image, frames: int) -> bool:
    """Whether cyan figures have taken Ms. Pac-Man's place, after a ghost was seen blue."""
    pac, possible = scene.tracks[PAC_MAN], scene.tracks[PINKY].shift == 1
    for ghost in range(GHOSTS):
        possible |= scene.tracks[ghost].placed and is_frightened(scene.tracks[ghost].look)
    if pac.look < 0 or not possible:
        return False
    reach, yellow, cyan = 10 + min(frames, MAX_REACH), 0, 0
    # Compression drains thin figures of colour. Any will do if she cannot have left the window.
    any_colour = frames <= 4 and 8 <= pac.x < WIDTH - 8
    for y in range(max(pac.y - reach, TOP), min(pac.y + reach, BOTTOM)):
        for x in range(max(pac.x - reach, 0), min(pac.x + reach + 2, WIDTH)):
            if scene.bare[y, x] > FULL // 4:
                ink = nearest[scene.codes[y, x]]
                yellow += ink == Ink.YELLOW.value
                cyan += ink == Ink.CYAN.value or (any_colour and ink != Ink.BLACK.value)
    return cyan >= 10 and yellow < 12


@routine
def is_covered(scene: Scene, x: int, y: int, size: int) -> bool:
    """Whether a sprite may touch a square of pixels."""
    for track in scene.tracks:
        left, top = track.x + track.shift - 7, track.y - 8
        if track.placed and left - size < x < left + SIZE and top - size < y < top + SIZE:
            return True
    return False


def forget(scene: Scene) -> None:
    """Drop every track, as when the actors are put back at the start."""
    scene.tracks[:] = np.zeros(1, scene.tracks.dtype)
    scene.tracks["look"] = -1
