"""Search a picture for the actors' sprites, knowing where they were and little of the game's rules.

There are three searches, which `sprite_tracker.py` runs in turn:

1. `follow_all` looks for each actor within a few pixels of where it is expected. That nearly
   always finds them all.
2. `find_missing` looks for patches of the picture that nothing explains, and offers each to the
   actors that it could be. This picks up actors at the start, and after they have been lost.
3. `untangle` keeps the names of blue ghosts and eyes right when they cross. They look alike, but
   the board always draws them in the same order, so the one on top tells which is which.

Each search judges a `Fit` from `scene.py`. Its *gain* is how much of the picture a sprite explains,
and its *misfit* is how much of the sprite the picture contradicts. Both count `FULL` for a pixel.
Its *margins* say by how much it beats the next best position, and the next best template.

What is known of an actor is its `Track` from `tracks.py`. An actor is *placed* if it has a position
in this picture, *showing* if some of its sprite is visible there, and *seen* if the picture fixes
that position. The thresholds were chosen by judgement.
"""

from typing import NamedTuple

from mspacbot.model.arcade.grid import across
from mspacbot.model.arcade.mazes import COLUMNS
from mspacbot.model.codes import UP
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import FULL
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, TILE, TOP, WIDTH
from .scene import (
    DRIFT_PENALTY,
    MAX_RADIUS,
    Candidates,
    Fit,
    Prior,
    Scene,
    explain,
    fit,
    only,
)
from .shapes import (
    EYES,
    FRIGHTENED,
    FRUITS,
    NO_TEMPLATE,
    PAC,
    SIZE,
    Span,
    in_own_colour,
    is_coloured,
    is_eyes,
    is_frightened,
    kind_of,
)
from .tracks import (
    ACTORS,
    FRUIT,
    GHOSTS,
    PAC_MAN,
    Track,
    Tracks,
    copy_tracks,
    exchange_ghosts,
    is_clear_of_sides,
    lose,
    separation,
)

NOBODY = -1
"""Stands in place of an actor's number where there is no such actor."""

# Judging a fit.
_NOISE = 4 * FULL
"""A gain or a misfit of less than this may be no more than a template's own errors."""
_LEAST_GAIN_TO_PICK_UP = 14 * FULL
"""The gain that is believed with no track to vouch for it. A stray speck must not reach it, and a
pair of eyes, the smallest sprite, must."""
_FRUIT_CAUTION = 2
"""A fruit needs so many times the gain. It is usually absent, and a plain blob of red or orange
also fits part of a ghost, or a score."""
_MOST_MISFIT_IF_HIDDEN = 8 * FULL
"""A sprite that gains nothing is kept as hidden while the picture contradicts less than this."""
_LEAST_MARGIN = 2 * FULL
"""By how much a position or a template must beat the next best for the picture to fix it."""
_MISFIT_PER_MARGIN = 4
"""The margin that a position needs grows by its misfit divided by this, because a poor fit can win
by chance."""
_PLAIN_GAIN_PER_PIXEL = FULL * 45 // 100
"""A smeared sprite that gains this much for each of its pixels is `seen`, whatever its margin.
Without that, too few actors are seen to move in a video that blends frames: in 1,275 such pictures
of a recording, 77 pictures of play were given another phase."""

# Following an actor.
_SURE_GAIN = 28 * FULL
"""A *sure* fit has more gain than this. It is too good for another kind of template to beat, so
the other kinds are not tried, which saves time."""
_SURE_GAIN_PER_MISFIT = 20
"""A sure fit's gain is also more than this many times its misfit."""
_EXTRA_RADIUS = 3
"""Pixels by which a second search is wider, after a poor fit at the very edge of the first."""

# Telling crossing ghosts apart.
_MOST_DRIFT = 2 * SIZE
"""An actor is penalised for at most this many pixels between it and its expected position. One
that has just been found again can be anywhere, and its penalty must not outweigh the picture."""
_TANGLED = SIZE - 2
"""Pixels within which two ghosts overlap: a ghost's width."""
_LEAST_GAIN_TO_EXCHANGE = FULL
"""By how much the names must fit better the other way round. It keeps noise from swapping them."""

# Finding unexplained patches.
_UNEXPLAINED_COST = FULL * 6 // 10
"""A pixel whose cost in `Scene.residual` is more than this is unexplained. The blurred fringe of a
sprite costs less."""
_LEAST_SAMPLES = 2
"""So many of a tile's 16 sampled pixels must be unexplained for it to get a closer look."""
_PATCH_RADIUS = SIZE // 2 + 1
"""Pixels from a patch's centre to its sides, so that it can hold a whole sprite."""
_LEAST_PATCH_PIXELS = 16
"""Fewer unexplained pixels than this are not worth a search."""
_MOST_PATCHES = 24
"""At most this many patches are tried in a picture, which bounds the time for one full of junk."""
_SAME_PATCH = 3
"""Pixels within which two patches are the same one, reached from neighbouring tiles. A patch that
nobody wanted is not searched twice."""
_CLAIM_RADIUS = 6
"""Pixels searched around a patch. The centre of a sprite that is half hidden is some way off."""
_SETTLE_RADIUS = 2
"""Pixels by which overlapping sprites may move once a new one has joined them."""

# Deciding who gets a patch. These settle it between ghosts that would fit it equally well.
_JUMP_PENALTY_PER_PIXEL = FULL // 20
"""An actor loses this much gain for each pixel from where it last was, so that the nearest one gets
the patch. On the recordings it decides only when pictures are far apart, as at every ninth
frame."""
_LONGEST_JUMP = 60
"""Pixels beyond which all distances are alike. An actor never found counts as this far away."""
_HIDDEN_PENALTY = FULL
"""An actor that already has a place loses this much gain, so that one that is lost comes first.
Without it, 108 actors in place of 90 were misread in 2,288 pictures of a recording at every fourth
frame."""

_FIRST_TILE, _END_TILE = TOP // TILE * COLUMNS, BOTTOM // TILE * COLUMNS
"""The maze's first tile, and the one after its last. Tiles are numbered row by row from the top
left of the screen."""
_NO_TILE = -1
_EYES_OR_FRIGHTENED = Span(first=EYES.first, stop=FRIGHTENED.stop)


class Patch(NamedTuple):
    """The unexplained pixels in some square of the picture."""

    pixels: int
    """The number of unexplained pixels."""
    x: int
    """The centre of those pixels is at (`x`, `y`)."""
    y: int


@routine
def follow_all(scene: Scene, radius: int) -> None:
    """Look for each placed actor within `radius` pixels of its position.

    The top sprite comes first, because it decides what can show of the others.
    """
    for depth in range(ACTORS):
        for actor in range(ACTORS):
            if scene.tracks[actor].depth == depth and scene.tracks[actor].placed:
                _follow(scene, actor, radius)


@routine
def follow_overlapping(scene: Scene, radius: int) -> None:
    """Look again for each actor that overlaps another, within `radius` pixels of its position.

    The fits of such actors depend on each other, so one pass of `follow_all` may not settle them.
    """
    tracks = scene.tracks
    for depth in range(ACTORS):
        for actor in range(ACTORS):
            track = tracks[actor]
            if track.depth != depth or not track.placed:
                continue
            for other in range(ACTORS):
                if other != actor and tracks[other].placed:
                    if separation(track, tracks[other]) < SIZE:
                        _follow(scene, actor, radius)
                        break


@routine
def _follow(scene: Scene, actor: int, radius: int) -> None:
    """Look for one actor near its position, and either move its track there or lose it."""
    track = scene.tracks[actor]
    x, y = track.x, track.y

    if _probably_keeps_its_kind(track, actor):
        found = fit(scene, actor, x, y, radius, only(kind_of(track.template)), Prior.TRACK)
        is_sure = found.gain > max(_SURE_GAIN, _SURE_GAIN_PER_MISFIT * found.misfit)
        if is_sure and is_clear_of_sides(x):
            _accept(scene, track, found)
            return

    candidates = _possible_templates(track, actor)
    found = fit(scene, actor, x, y, radius, candidates, Prior.TRACK)
    at_the_edge = max(abs(found.x - x), abs(found.y - y)) == radius
    if at_the_edge and found.misfit > _NOISE and found.gain > 0:
        # Only part of the sprite was within the radius, as when frames were dropped unnoticed.
        wider = min(radius + _EXTRA_RADIUS, MAX_RADIUS)
        found = fit(scene, actor, found.x, found.y, wider, candidates, Prior.TRACK)

    may_be_hidden = found.misfit < _MOST_MISFIT_IF_HIDDEN and found.gain > -_NOISE
    is_plausible = may_be_hidden or found.gain > found.misfit
    if _is_convincing(found, actor) or (track.placed and is_plausible):
        _accept(scene, track, found)
    else:
        lose(track)


@kernel
def _probably_keeps_its_kind(track: Track, actor: int) -> bool:
    """Whether to try first, on their own, the few templates that are like the actor's present one.

    Ms. Pac-Man has no others. Eyes are left out, because they also fit a ghost that has revived.
    """
    if actor == PAC_MAN or not track.placed or is_eyes(track.template):
        return False
    return not (is_frightened(track.template) and is_eyes(track.last_template))


@kernel
def _own_colour(ghost: int) -> Span:
    """The templates of a ghost in its own colour."""
    return kind_of(in_own_colour(ghost, UP))


@routine
def _possible_templates(track: Track, actor: int) -> Candidates:
    """The templates that an actor can have now, given the one that it had in the last picture."""
    if actor == PAC_MAN:
        return only(PAC)
    if actor == FRUIT:
        return only(FRUITS)
    if track.last_template == NO_TEMPLATE:
        without_colour = _EYES_OR_FRIGHTENED
    elif is_eyes(track.last_template):
        without_colour = EYES
    else:
        # Eyes would fit any ghost. The tracker turns a ghost to eyes when it sees it eaten.
        without_colour = FRIGHTENED
    return Candidates(main=_own_colour(actor), extra=without_colour)


@kernel
def _is_convincing(found: Fit, actor: int) -> bool:
    """Whether a fit is good enough to be believed with no track to vouch for it."""
    caution = _FRUIT_CAUTION if actor == FRUIT else 1
    return found.gain >= caution * _LEAST_GAIN_TO_PICK_UP and found.gain > caution * found.misfit


@routine
def _accept(scene: Scene, track: Track, found: Fit) -> None:
    """Move a track to a fit, and note whether the actor is `showing`, `seen` and `legible`."""
    track.x, track.y, track.template = found.x, found.y, found.template
    track.placed = True
    track.showing = found.gain >= _NOISE and found.gain > found.misfit

    stands_out = found.position_margin >= _LEAST_MARGIN + found.misfit // _MISFIT_PER_MARGIN
    # In a blend of two frames a sprite is plainly there, but it fits two positions equally well.
    is_smeared = scene.blurred or found.misfit >= _NOISE
    is_plain = found.gain >= _PLAIN_GAIN_PER_PIXEL * scene.templates[found.template].pixel_count
    track.seen = track.showing and (stands_out or (is_smeared and is_plain))
    track.legible = track.showing and found.template_margin >= _LEAST_MARGIN


@routine
def score_explanation(scene: Scene) -> int:
    """How well the tracks as a whole fit both the picture and the expected positions."""
    score = explain(scene)
    for track in scene.tracks:
        if track.placed:
            drift = abs(track.x - track.expected_x) + abs(track.y - track.expected_y)
            score -= DRIFT_PENALTY * min(drift, _MOST_DRIFT)
    return score


@routine
def untangle(scene: Scene, radius: int, exempt: int) -> None:
    """Where two ghosts without their colours overlap, exchange them if that fits better.

    Args:
        scene: The picture, and the tracks to change.
        radius: Pixels by which the overlapping sprites may move after an exchange.
        exempt: A ghost to leave alone, or `NOBODY`.
    """
    tracks = scene.tracks
    for first in range(GHOSTS):
        for second in range(first):
            a, b = tracks[first], tracks[second]
            if first == exempt or second == exempt or not (a.placed and b.placed):
                continue
            if is_coloured(a.template) or is_coloured(b.template) or separation(a, b) >= _TANGLED:
                continue
            score_before = score_explanation(scene)
            copy_tracks(tracks, scene.saved_tracks)
            exchange_ghosts(tracks, first, second)
            for _ in range(2):  # Each one's fit depends on the other's, so they take two turns.
                follow_overlapping(scene, radius)
            if score_explanation(scene) <= score_before + _LEAST_GAIN_TO_EXCHANGE:
                copy_tracks(scene.saved_tracks, tracks)


@routine
def find_missing(scene: Scene, radius: int) -> bool:
    """Look for the actors that are lost: within `radius` pixels of where they were, then all over.

    Returns:
        Whether any turned up.
    """
    any_found = False
    # This leaves out the fruit, as one that has gone does not come back in the same place.
    for actor in range(PAC_MAN + 1):
        track = scene.tracks[actor]
        if not track.placed and track.template != NO_TEMPLATE:
            _follow(scene, actor, radius)
            any_found |= track.placed

    explain(scene)
    tile = _FIRST_TILE
    no_patch = Patch(pixels=0, x=-SIZE, y=-SIZE)
    last_refused = no_patch
    for _ in range(_MOST_PATCHES):
        tile, patch = _next_patch(scene.residual, tile)
        if tile == _NO_TILE:
            break
        is_new = abs(patch.x - last_refused.x) + abs(patch.y - last_refused.y) > _SAME_PATCH
        if is_new and _claim(scene, patch):
            # The same tile is tried again, as the patch may have been more than one sprite.
            any_found, last_refused = True, no_patch
            follow_overlapping(scene, _SETTLE_RADIUS)
            explain(scene)
        else:
            tile, last_refused = tile + 1, patch
    return any_found


@routine
def _next_patch(residual: Image, first_tile: int) -> tuple[int, Patch]:
    """The first tile from `first_tile` on that touches a patch, or `_NO_TILE`; and that patch."""
    for tile in range(first_tile, _END_TILE):
        left, top = tile % COLUMNS * TILE, tile // COLUMNS * TILE
        # To save time, only every other pixel of every other row is sampled, in a staggered grid.
        samples = 0
        for row in range(TILE // 2):
            for column in range(TILE // 2):
                if residual[top + 2 * row, left + 2 * column + row % 2] > _UNEXPLAINED_COST:
                    samples += 1
        if samples >= _LEAST_SAMPLES:
            # The tile may hold only a corner of a sprite, so two steps lead to its centre.
            patch = patch_around(residual, left + TILE // 2, top + TILE // 2, _PATCH_RADIUS)
            patch = patch_around(residual, patch.x, patch.y, _PATCH_RADIUS)
            if patch.pixels >= _LEAST_PATCH_PIXELS:
                return tile, patch
    return _NO_TILE, Patch(pixels=0, x=0, y=0)


@routine
def patch_around(residual: Image, x: int, y: int, radius: int) -> Patch:
    """The unexplained pixels of a `Scene.residual` within `radius` pixels of (x, y)."""
    pixels = sum_x = sum_y = 0
    for row in range(max(y - radius, TOP), min(y + radius, BOTTOM)):
        for column in range(max(x - radius, 0), min(x + radius, WIDTH)):
            if residual[row, column] > _UNEXPLAINED_COST:
                pixels += 1
                sum_x += column
                sum_y += row
    return Patch(pixels=pixels, x=sum_x // max(pixels, 1), y=sum_y // max(pixels, 1))


@routine
def _claim(scene: Scene, patch: Patch) -> bool:
    """Give an unexplained patch to the actor that fits it best. Returns whether any did."""
    tracks = scene.tracks
    claimant, best_score = NOBODY, 0
    best = Fit(x=0, y=0, template=0, gain=0, misfit=0, position_margin=0, template_margin=0)
    for actor in range(ACTORS):
        track = tracks[actor]
        if track.showing:
            # An actor that shows elsewhere can claim the patch only if it is a misnamed ghost.
            if actor >= GHOSTS or not _may_be_misnamed(track, patch):
                continue
            candidates = only(_own_colour(actor))
        elif actor < GHOSTS:
            candidates = Candidates(main=_own_colour(actor), extra=_EYES_OR_FRIGHTENED)
        else:
            candidates = _possible_templates(track, actor)
        found = fit(scene, actor, patch.x, patch.y, _CLAIM_RADIUS, candidates, Prior.NONE)
        score = found.gain - _jump_penalty(track, found)
        if _is_convincing(found, actor) and score > best_score:
            claimant, best, best_score = actor, found, score
    if claimant == NOBODY:
        return False

    if tracks[claimant].showing:
        # The sprite that bore this ghost's name is really one of the ghosts that are missing.
        missing = _nearest_missing_ghost(tracks, best.x, best.y)
        if missing != NOBODY:
            exchange_ghosts(tracks, claimant, missing)
    _accept(scene, tracks[claimant], best)
    return True


@kernel
def _may_be_misnamed(ghost: Track, patch: Patch) -> bool:
    """Whether a patch in a showing ghost's own colour would prove that its track is another's.

    It would if the track is of a blue ghost or of eyes. A patch that overlaps the track proves
    nothing: a flashing Pinky's white can pass for his own pink.
    """
    is_elsewhere = max(abs(ghost.x - patch.x), abs(ghost.y - patch.y)) >= SIZE
    return is_elsewhere and not is_coloured(ghost.template)


@kernel
def _jump_penalty(track: Track, found: Fit) -> int:
    """How unlikely it is that an actor has turned up at a fit, in the units of a gain."""
    distance = _LONGEST_JUMP
    if track.template != NO_TEMPLATE:
        distance = min(abs(across(found.x, track.x)) + abs(found.y - track.y), _LONGEST_JUMP)
    penalty = _JUMP_PENALTY_PER_PIXEL * distance
    if track.placed:
        penalty += _HIDDEN_PENALTY
    return penalty


@kernel
def _nearest_missing_ghost(tracks: Tracks, x: int, y: int) -> int:
    """Of the ghosts that do not show, the one that was last nearest to (x, y), or `NOBODY`."""
    nearest, least_distance = NOBODY, 0
    for ghost in range(GHOSTS):
        distance = abs(tracks[ghost].x - x) + abs(tracks[ghost].y - y)
        if not tracks[ghost].showing and (nearest == NOBODY or distance < least_distance):
            nearest, least_distance = ghost, distance
    return nearest
