"""Track the actors from picture to picture, with what is known of the game's rules and hardware.

`sprite_search.py` finds whatever shows in a picture. This file runs its searches in order, and
fills in what no picture shows:

- A ghost that has vanished next to another is exactly under it.
- A hidden ghost turns blue when the others do, and recovers when they do.
- When Ms. Pac-Man eats a ghost, the game stands still, and a cyan score (the *ghost score*) takes
  the place of both. The ghost comes back as eyes.
- A power pill changes the order in which the sprites are drawn, as `stacking.py` explains.

For each picture, `_track_actors` predicts where each actor is, searches the picture from there, and
then applies these rules. The thresholds were chosen by judgement.
"""

import numpy as np

from mspacbot.model.codes import DX, INKY, PINKY, UP
from mspacbot.model.jit import routine
from mspacbot.vision.colours import FULL, Codes
from mspacbot.vision.pictures import Image

from . import layout, naming
from .layout import BOTTOM, PEN_BOTTOM, PEN_DOOR_X, PEN_LEFT, PEN_RIGHT, PEN_TOP, TILE, TOP, WIDTH
from .palette import HUE, NEAREST, Ink
from .scene import DRIFT_PENALTY, MAX_RADIUS, WORST_SCORE, Scene, new_scene
from .shapes import (
    BLUE,
    COLOURED,
    EYES,
    NO_TEMPLATE,
    PAC,
    SIZE,
    in_own_colour,
    is_coloured,
    is_eyes,
    is_frightened,
)
from .sprite_search import (
    NOBODY,
    find_missing,
    follow_all,
    follow_overlapping,
    patch_around,
    score_explanation,
    untangle,
)
from .stacking import ShiftConvention, is_stacked_for_power_pill, measure_shifts, stack
from .tracks import (
    ACTORS,
    FRUIT,
    GHOSTS,
    NO_HEADING,
    PAC_MAN,
    SPRITE_LEFT,
    SPRITE_TOP,
    Track,
    Tracks,
    copy_tracks,
    is_clear_of_sides,
    lose,
    new_tracks,
    predict,
    separation,
    update_motion,
)

_HOME_X = PEN_DOOR_X, PEN_DOOR_X, PEN_LEFT, PEN_RIGHT
"""Where in the pen each ghost revives, from Blinky to Sue."""
_LEAST_GAIN_TO_RESTACK = 2 * FULL
"""By how much the other order of sprites must fit better. It keeps noise from changing it."""
_MOST_UNEXPLAINED_NEAR_FRUIT = 30
"""A vague new fruit with more unexplained pixels than this around it is taken to be part of some
artwork that lies over the maze, such as a bezel. One of the screenshots tried needs this."""
_ARTWORK_RADIUS = 12
"""The unexplained pixels around a new fruit are counted within this many pixels of it."""

# Recognising the ghost score.
_DRAWN_COST = FULL // 4
"""A pixel that costs more than this has something drawn on it. Thin figures are faint."""
_LEAST_SCORE_PIXELS = 10
"""The figures of a ghost score have at least this many pixels."""
_LEAST_PAC_PIXELS = 12
"""With this many yellow pixels, Ms. Pac-Man is still there."""
_SCORE_RADIUS = 10
"""The score lies within this many pixels of Ms. Pac-Man's last position, if she has not moved."""
_MOST_FRAMES_IN_WINDOW = 4
"""In this many frames Ms. Pac-Man cannot have left the pixels that are searched for the score."""
_SCORE_RADIUS_DOWN = 12
"""Stray cyan pixels count as one shape if they are within this many rows of their median row."""
_MOST_SCORE_HEIGHT = 8
"""A cyan shape that spans more rows than this is not a score. Inky is twice as tall."""


class SpriteTracker:
    """Keeps the tracks of all the actors up to date."""

    def __init__(self, codes: Codes) -> None:
        """`codes` is the array into which the caller writes each picture's colour codes."""
        self.scene = new_scene(codes, layout.lanes(1))
        self.ghost_score = False
        """Whether the score for an eaten ghost stands in Ms. Pac-Man's place."""
        self._convention = ShiftConvention()
        self._spare_tracks = new_tracks()

    def start_over(self, maze: int) -> None:
        """Forget the actors, as for a new life in the maze of this number, which counts from 1.

        What was learnt of the emulator is kept.
        """
        self.scene = self.scene._replace(lanes=layout.lanes(maze))
        self.scene.tracks[:] = new_tracks()
        self.ghost_score = False

    def set_blurred(self, blurred: bool) -> None:
        """Say whether the pictures to come are filtered or compressed."""
        if blurred != self.scene.blurred:
            self.scene = self.scene._replace(blurred=blurred)

    def update(self, frames: int, *, frozen: bool, ready: bool) -> int:
        """Find the actors in the scene's picture, whose `maze_cost` must be up to date.

        Args:
            frames: Game frames since the last picture.
            frozen: The game was standing still, so nobody is expected to have moved.
            ready: READY! shows, so the actors are at their starting positions.

        Returns:
            How many actors were seen to move.
        """
        scene, had_ghost_score = self.scene, self.ghost_score
        ghost_score = _ghost_score_shows(scene, NEAREST, frames, had_ghost_score)
        moved = _track_actors(
            scene,
            self._spare_tracks,
            frames=frames,
            moving_frames=0 if frozen or ghost_score else frames,
            ghost_score=ghost_score,
            had_ghost_score=had_ghost_score,
            board_shift=self._convention.board_shift,
        )
        if scene.tracks["template"][PAC_MAN] == NO_TEMPLATE and not ready:
            ghost_score = _find_ghost_score(scene)
        self._convention.update(scene.tracks, ghost_score=ghost_score, ready=ready)
        shifted_ghosts = None if ghost_score else self._convention.shifted_when_blue
        naming.update(scene.tracks, shifted_ghosts)
        self.ghost_score = ghost_score
        return moved


@routine
def _track_actors(
    scene: Scene,
    spare_tracks: Tracks,
    frames: int,
    moving_frames: int,
    ghost_score: bool,
    had_ghost_score: bool,
    board_shift: bool,
) -> int:
    """Update the tracks from a new picture.

    Args:
        scene: The picture, and the tracks to change.
        spare_tracks: Working space.
        frames: Game frames since the last picture.
        moving_frames: For how many of those the actors are expected to have moved.
        ghost_score: The score for an eaten ghost shows in this picture.
        had_ghost_score: It showed in the last one.
        board_shift: The emulator shifts the top sprites as the arcade's board does.

    Returns:
        How many actors were seen to move.
    """
    tracks = scene.tracks
    # An actor that turns or stops strays from its prediction by about a pixel a frame.
    radius = min(1 + max(frames, 1), MAX_RADIUS)

    # Predict where each actor is, and which sprite is on top.
    for actor in range(ACTORS):
        predict(tracks[actor], actor, scene.lanes, moving_frames)
    power_pill = ghost_score or is_stacked_for_power_pill(tracks)
    stack(tracks, power_pill, ghost_score, board_shift)
    if ghost_score and not had_ghost_score:
        _remove_eaten_ghost(scene, spare_tracks, radius)
    elif had_ghost_score and not ghost_score:
        # Ms. Pac-Man and the ghost that the score replaced are back where they were.
        for actor in range(PAC_MAN + 1):
            tracks[actor].placed = tracks[actor].template != NO_TEMPLATE

    # Search the picture. The ghost score is unexplained, and must not be offered to anyone.
    follow_all(scene, radius)
    follow_overlapping(scene, radius)
    if not ghost_score:
        if find_missing(scene, radius):
            follow_overlapping(scene, radius)
        _hide_missing_ghosts(tracks, radius)
    # While the score shows, Pinky has the eaten ghost's depth, so the order says nothing of him.
    untangle(scene, radius, PINKY if ghost_score else NOBODY)

    # Work out what the picture does not show.
    worn_off = _infer_hidden_modes(tracks)
    _restack(scene, radius, ghost_score, board_shift, worn_off)
    measure_shifts(scene)
    _drop_false_fruit(tracks, scene.residual)

    moved = 0
    for track in tracks:
        if update_motion(track, moving_frames):
            moved += 1
    return moved


@routine
def _remove_eaten_ghost(scene: Scene, best_tracks: Tracks, radius: int) -> None:
    """Take Ms. Pac-Man and one blue ghost out of the picture, as a score has just replaced them.

    Each blue ghost near her is tried, and the one that the picture is best without becomes eyes.

    Args:
        scene: The picture, and the tracks to change.
        best_tracks: Working space.
        radius: Pixels by which an actor may be away from its predicted position.
    """
    tracks, before = scene.tracks, scene.saved_tracks
    lose(tracks[PAC_MAN])
    copy_tracks(tracks, before)
    copy_tracks(tracks, best_tracks)
    best_score = WORST_SCORE
    for ghost in range(GHOSTS):
        distance = separation(before[ghost], before[PAC_MAN])
        if not is_frightened(before[ghost].template) or distance >= SIZE + radius:
            continue
        copy_tracks(before, tracks)
        eaten = tracks[ghost]
        lose(eaten)
        direction = UP if eaten.heading == NO_HEADING else eaten.heading
        eaten.template = eaten.last_template = EYES.first + direction
        follow_all(scene, radius)
        score = score_explanation(scene) - DRIFT_PENALTY * distance
        if score > best_score:
            best_score = score
            copy_tracks(tracks, best_tracks)
    copy_tracks(best_tracks, tracks)


@routine
def _hide_missing_ghosts(tracks: Tracks, radius: int) -> None:
    """Put each lost ghost exactly under a ghost that is near it and is drawn above it.

    Near means within half a sprite plus `radius`, the pixels by which a prediction may be out.
    """
    for ghost in range(GHOSTS):
        lost = tracks[ghost]
        if lost.placed or lost.template == NO_TEMPLATE:
            continue
        for other in range(GHOSTS):
            cover = tracks[other]
            can_hide_it = cover.seen and cover.depth <= lost.depth and not is_eyes(cover.template)
            if can_hide_it and separation(lost, cover) <= SIZE // 2 + radius:
                lost.x, lost.y = cover.x + cover.shift - lost.shift, cover.y
                lost.heading, lost.speed = cover.heading, cover.speed
                lost.placed = True
                break


@routine
def _infer_hidden_modes(tracks: Tracks) -> bool:
    """Turn the ghosts that do not show blue when the others turn blue, and back when they do.

    Returns:
        Whether the power pill has just been seen to wear off.
    """
    turned_blue = recovered = still_blue = False
    for ghost in range(GHOSTS):
        track = tracks[ghost]
        if track.showing and track.last_template != NO_TEMPLATE:
            turned_blue |= is_coloured(track.last_template) and is_frightened(track.template)
            recovered |= is_frightened(track.last_template) and is_coloured(track.template)
            still_blue |= is_frightened(track.template)
    worn_off = recovered and not still_blue

    for ghost in range(GHOSTS):
        track = tracks[ghost]
        if track.showing:
            continue
        if turned_blue and is_coloured(track.template):
            track.template = BLUE
            track.heading = (track.heading + 2) % 4  # A power pill makes the ghosts turn back.
        elif worn_off and is_frightened(track.template):
            direction = UP if track.heading == NO_HEADING else track.heading
            track.template = in_own_colour(ghost, direction)
    return worn_off


@routine
def _restack(
    scene: Scene, radius: int, ghost_score: bool, board_shift: bool, worn_off: bool
) -> None:
    """Decide whether a power pill is at work, and order the sprites to match.

    It also notes which ghosts are `homing`, that is, eaten and not yet revived.

    Args:
        scene: The picture, and the tracks to change.
        radius: Pixels by which the actors may move once they are in a new order.
        ghost_score: The score for an eaten ghost shows.
        board_shift: The emulator shifts the top sprites as the arcade's board does.
        worn_off: The power pill has just been seen to wear off.
    """
    tracks = scene.tracks
    any_blue, any_homing = ghost_score, False
    for ghost in range(GHOSTS):
        track = tracks[ghost]
        track.homing = _is_homing(track, ghost, scene.blurred)
        any_blue |= track.placed and is_frightened(track.template)
        any_homing |= track.homing

    had_power_pill = is_stacked_for_power_pill(tracks)
    power_pill = any_blue or (any_homing and had_power_pill and not worn_off)
    stack(tracks, power_pill, ghost_score, board_shift)
    if power_pill != had_power_pill:
        follow_all(scene, radius)

    if any_homing and not any_blue:
        # The pill lasts until the eyes are home or its time is up. With no blue ghost left, only
        # the order of the sprites shows which, so the other order is tried too.
        score_before = score_explanation(scene)
        copy_tracks(tracks, scene.saved_tracks)
        stack(tracks, not power_pill, ghost_score, board_shift)
        follow_all(scene, radius)
        if score_explanation(scene) <= score_before + _LEAST_GAIN_TO_RESTACK:
            copy_tracks(scene.saved_tracks, tracks)


@routine
def _is_homing(track: Track, ghost: int, blurred: bool) -> bool:
    """Whether a ghost has been eaten and has not yet revived.

    It is still drawn as eyes for up to 13 frames after it revives. So eyes in the pen count as
    revived if they have reached their home, or look up, or look away from their home.
    """
    if not is_eyes(track.template):
        return False
    if not (PEN_LEFT <= track.x <= PEN_RIGHT and PEN_TOP <= track.y <= PEN_BOTTOM):
        return True
    slack = 1 if blurred else 0  # Blur may put a position out by a pixel.
    home_x, gaze = _HOME_X[ghost], track.template - EYES.first
    # Blinky and Pinky revive under the door, and so are home only at the bottom of the pen.
    deep_enough = home_x != PEN_DOOR_X or track.y >= PEN_BOTTOM - slack
    has_arrived = abs(track.x - home_x) <= slack and deep_enough
    looks_away_from_home = (home_x - track.x) * DX[gaze] < 0
    return not (has_arrived or gaze == UP or looks_away_from_home)


@routine
def _drop_false_fruit(tracks: Tracks, residual: Image) -> None:
    """Lose a fruit that was eaten, has left, or was never one, so that it is not kept as hidden."""
    fruit = tracks[FRUIT]
    is_eaten = separation(fruit, tracks[PAC_MAN]) < TILE
    has_left = not 0 <= fruit.x < WIDTH
    if not fruit.showing and (is_eaten or has_left):
        lose(fruit)
    elif fruit.placed and not fruit.seen and fruit.last_template == NO_TEMPLATE:
        around = patch_around(residual, fruit.x, fruit.y, _ARTWORK_RADIUS)
        if around.pixels > _MOST_UNEXPLAINED_NEAR_FRUIT:
            lose(fruit)
            fruit.template = NO_TEMPLATE


@routine
def _ghost_score_shows(
    scene: Scene, nearest_ink: Image, frames: int, had_ghost_score: bool
) -> bool:
    """Whether cyan figures have taken Ms. Pac-Man's place, when a ghost can have been eaten.

    Args:
        scene: The new picture, with the tracks of the last one.
        nearest_ink: The table `palette.NEAREST`, which gives the ink of each colour code.
        frames: Game frames since the last picture.
        had_ghost_score: The figures showed in the last picture.
    """
    pac, is_possible = scene.tracks[PAC_MAN], had_ghost_score
    for ghost in range(GHOSTS):
        is_possible |= scene.tracks[ghost].placed and is_frightened(scene.tracks[ghost].template)
    if pac.template == NO_TEMPLATE or not is_possible:
        return False

    # Compression drains thin figures of their colour. So if she cannot have gone out of sight,
    # anything that is not her will do.
    any_colour = frames <= _MOST_FRAMES_IN_WINDOW and is_clear_of_sides(pac.x)
    radius = _SCORE_RADIUS + min(frames, MAX_RADIUS)
    pac_pixels = score_pixels = 0
    for y in range(max(pac.y - radius, TOP), min(pac.y + radius, BOTTOM)):
        # A sprite's middle lies a pixel to the right of its position.
        for x in range(max(pac.x - radius, 0), min(pac.x + radius + 2, WIDTH)):
            if scene.maze_cost[y, x] > _DRAWN_COST:
                ink = nearest_ink[scene.codes[y, x]]
                if ink == Ink.YELLOW.value:
                    pac_pixels += 1
                if ink == Ink.CYAN.value or (any_colour and ink != Ink.BLACK.value):
                    score_pixels += 1
    return score_pixels >= _LEAST_SCORE_PIXELS and pac_pixels < _LEAST_PAC_PIXELS


def _find_ghost_score(scene: Scene) -> bool:
    """Look all over for the ghost score, as Ms. Pac-Man has not been seen since the first picture.

    Returns:
        Whether it shows. If so, her track is put where the figures are.
    """
    stray_cyan = (scene.residual > _DRAWN_COST) & (HUE.take(scene.codes) == Ink.CYAN)
    inky = scene.tracks[INKY]
    if inky.placed and COLOURED.holds(inky.template):
        # Blur leaves a cyan fringe, a pixel wide, around him.
        left, top = max(inky.x - SPRITE_LEFT - 1, 0), inky.y - SPRITE_TOP - 1
        stray_cyan[top : top + SIZE + 2, left : left + SIZE + 2] = False
    y, x = np.nonzero(stray_cyan)
    if len(x) < _LEAST_SCORE_PIXELS:
        return False
    middle_x, middle_y = np.median(x), np.median(y)
    near = (abs(x - middle_x) <= _SCORE_RADIUS) & (abs(y - middle_y) <= _SCORE_RADIUS_DOWN)
    if near.sum() < _LEAST_SCORE_PIXELS or np.ptp(y[near]) > _MOST_SCORE_HEIGHT:
        return False
    pac = scene.tracks[PAC_MAN]
    pac.x, pac.y = int(middle_x), int(middle_y)
    pac.template, pac.heading = PAC.first, NO_HEADING
    return True
