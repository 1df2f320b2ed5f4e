"""Analysis by synthesis: rate a sprite at a place by how much of the picture it explains.

Every pixel has a cost under the current explanation: the maze, with the sprites stacked on it in
the hardware's order. A sprite's *gain* is the cost it saves. Pixels under higher sprites count for
nothing, so overlapping sprites are placed by what shows of them, and a hidden one gains 0.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.grid import wrap
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import FULL, Codes
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, HEIGHT, TOP, WIDTH, Ground, Lane
from .palette import COST, INKS, Ink
from .shapes import CLEAR, FRUIT, LOOKS, MAYBE, PAC, SIZE

GHOSTS = 4
PAC_MAN, THE_FRUIT, ACTORS = 4, 5, 6
MAX_REACH = 10
_SPAN = SIZE + 2 * MAX_REACH
_LOYALTY = 35
NOTHING = -(10**6)
UNTOLD = 9
ANYONE = (1 << GHOSTS) - 1

TRACK = np.dtype(
    [
        ("x", np.int64),
        ("y", np.int64),
        ("look", np.int64),  # index into LOOKS, or -1 if the actor has never been found
        ("shift", np.int64),  # how far right of its position the hardware draws it
        ("true_shift", np.int64),  # the same as the picture shows it, or UNTOLD
        ("names", np.int64),  # a bit for each ghost that this sprite can be
        ("depth", np.int64),  # 0 for the top sprite
        ("placed", np.bool_),  # part of the explanation, even if hidden
        ("showing", np.bool_),  # some of it is in the picture
        ("homing", np.bool_),  # an eaten ghost on its way to the pen
        ("seen", np.bool_),  # the picture fixes the position
        ("legible", np.bool_),  # the picture fixes the look too
        ("expected_x", np.int64),
        ("expected_y", np.int64),
        ("last_x", np.int64),
        ("last_y", np.int64),
        ("last_look", np.int64),
        ("heading", np.int64),  # 0 to 3 for up, left, down, right, or -1
        ("speed", np.float64),  # pixels a frame
        ("carry", np.float64),  # fraction of a pixel travelled unseen
        ("unseen", np.int64),  # frames since it was last seen
    ],
    align=True,
)
Tracks = NDArray[Any]


class Scene(NamedTuple):
    """A picture, its explanation, and working space."""

    codes: Codes
    """(288, 224)"""
    lanes: Image
    """(288, 256)"""
    blurred: bool
    tracks: Tracks
    """(ACTORS,) of TRACK"""
    spare: Tracks
    """(2, ACTORS): explanations put aside while another is tried."""
    bare: Image
    """(288, 224): each pixel's cost with no sprites."""
    residue: Image
    """(288, 224): each pixel's cost with the sprites on."""
    cost: Image
    """`palette.COST`"""
    looks: Image
    """`shapes.LOOKS`"""
    pixels: NDArray[np.uint32]
    """(looks, 257): the count of a look's pixels, then each one's index in `gains`."""
    inks: NDArray[np.int64]
    """(looks,): a bit for each ink that a look uses."""
    window: Codes
    """(span, span): the part of `codes` being searched."""
    under: NDArray[np.int16]
    """(span, span): cost of each pixel of the window if the sprite leaves it alone."""
    ceiling: NDArray[np.int16]
    """(span, span): the most that a pixel can cost, given the sprites above."""
    gains: NDArray[np.int16]
    """(2 * inks * span * span,): what each ink would gain at each pixel of the window."""


class Fit(NamedTuple):
    """The best place and look for a sprite."""

    x: int
    y: int
    look: int
    gain: int
    misfit: int
    """The cost left in the pixels that it claims."""
    margin: int
    """How much more it gains than it would at any other place."""
    clarity: int
    """How much more it gains than it would with any other look."""


def new_tracks() -> Tracks:
    """Those of actors that have not been found yet."""
    tracks = np.zeros(ACTORS, TRACK)
    tracks["look"], tracks["names"], tracks["true_shift"] = -1, ANYONE, UNTOLD
    return tracks


def new_scene(codes: Codes, lanes: Image) -> Scene:
    pixels = np.zeros((len(LOOKS), SIZE * SIZE + 1), np.uint32)
    inks = np.zeros(len(LOOKS), np.int64)
    for index, look in enumerate(LOOKS.astype(np.int64)):
        y, x = np.nonzero(look != CLEAR)
        pixels[index, : len(x) + 1] = len(x), *((look[y, x] * _SPAN + y) * _SPAN + x)
        inks[index] = np.bitwise_or.reduce(1 << look[y, x])
    return Scene(
        codes=codes,
        lanes=lanes,
        blurred=False,
        tracks=new_tracks(),
        spare=np.zeros((2, ACTORS), TRACK),
        bare=np.zeros((HEIGHT, WIDTH), np.uint8),
        residue=np.zeros((HEIGHT, WIDTH), np.uint8),
        cost=COST,
        looks=LOOKS,
        pixels=pixels,
        inks=inks,
        window=np.zeros((_SPAN, _SPAN), np.uint16),
        under=np.zeros((_SPAN, _SPAN), np.int16),
        ceiling=np.zeros((_SPAN, _SPAN), np.int16),
        gains=np.zeros(2 * INKS * _SPAN * _SPAN, np.int16),
    )


@kernel
def may_stand(scene: Scene, actor: int, x: int, y: int) -> bool:
    """Whether an actor can be at a position."""
    if not TOP <= y < BOTTOM:
        return False
    lane = scene.lanes[y, x & 255]
    if actor < GHOSTS:
        return bool(lane >= Lane.CENTRE.value)
    least = Lane.CORNER.value if actor == PAC_MAN else Lane.BESIDE.value
    return bool(least <= lane <= Lane.CENTRE.value)


@routine
def lay_ground(scene: Scene, ground: Image, pill_ink: int) -> None:
    """Cost each pixel as the maze alone would explain it."""
    codes, cost, bare = scene.codes, scene.cost, scene.bare
    for y in range(TOP, BOTTOM):
        for x in range(WIDTH):
            kind, code = ground[y, x], codes[y, x]
            if code == 0 or kind == Ground.ANYTHING.value:
                bare[y, x] = 0
            elif kind == Ground.PILL.value:
                bare[y, x] = min(cost[code, Ink.BLACK.value], cost[code, pill_ink])
            else:
                bare[y, x] = cost[code, Ink.BLACK.value]


@kernel
def _painted(scene: Scene, ink: int, x: int, y: int, beneath: int) -> int:
    """A pixel's cost once a look's ink is on it."""
    if ink >= MAYBE:
        return min(int(np.int64(scene.cost[scene.codes[y, x], ink - MAYBE])), beneath)
    return int(np.int64(scene.cost[scene.codes[y, x], ink]))


@routine
def explain(scene: Scene) -> int:
    """Stack the placed sprites on the maze, filling `residue`. Returns their total gain."""
    bare, residue = scene.bare, scene.residue
    for y in range(TOP, BOTTOM):
        for x in range(WIDTH):
            residue[y, x] = bare[y, x]
    total = 0
    for depth in range(ACTORS - 1, -1, -1):
        for track in scene.tracks:
            if track.depth != depth or not track.placed:
                continue
            left, top = track.x + track.shift - 7, track.y - 8
            for y in range(top, top + SIZE):
                for x in range(max(left, 0), min(left + SIZE, WIDTH)):
                    ink = scene.looks[track.look, y - top, x - left]
                    if ink != CLEAR:
                        before = int(np.int64(scene.residue[y, x]))
                        after = _painted(scene, ink, x, y, before)
                        scene.residue[y, x] = after
                        total += before - after
    return total


@routine
def _open_window(scene: Scene, actor: int, left: int, top: int, span: int, inks: int) -> None:
    """Work out what each of some inks would gain at each pixel of a window, for one actor."""
    window, under, ceiling = scene.window, scene.under, scene.ceiling
    for v in range(span):
        for u in range(span):
            x, y = left + u, top + v
            inside = 0 <= x < WIDTH and TOP <= y < BOTTOM
            window[v, u] = scene.codes[y, x] if inside else 0
            under[v, u] = scene.bare[y, x] if inside else 0
            ceiling[v, u] = FULL if inside else 0
    for depth in range(ACTORS - 1, -1, -1):
        for other in range(ACTORS):
            track = scene.tracks[other]
            if track.depth != depth or not track.placed or other == actor:
                continue
            above = depth < scene.tracks[actor].depth
            x0, y0 = track.x + track.shift - 7, track.y - 8
            for y in range(max(y0, top), min(y0 + SIZE, top + span)):
                for x in range(max(x0, left, 0), min(x0 + SIZE, left + span, WIDTH)):
                    ink, u, v = scene.looks[track.look, y - y0, x - x0], x - left, y - top
                    if ink == CLEAR:
                        continue
                    if not above:
                        under[v, u] = _painted(scene, ink, x, y, under[v, u])
                    else:
                        ceiling[v, u] = _painted(scene, ink, x, y, ceiling[v, u]) * (ink >= MAYBE)
    for ink in range(2 * INKS):
        if not inks >> ink & 1:
            continue
        plain, least = np.uint64(ink % INKS), 0 if ink >= MAYBE else -FULL
        for v in range(span):
            for u in range(span):
                most = ceiling[v, u]
                gain = min(under[v, u], most) - min(scene.cost[window[v, u], plain], most)
                scene.gains[np.uint64((ink * _SPAN + v) * _SPAN + u)] = max(gain, least)


@kernel
def _gain(scene: Scene, look: int, u: int, v: int) -> int:
    total, corner = 0, np.uint64(v * _SPAN + u)
    for p in range(scene.pixels[look, 0]):
        total += scene.gains[corner + scene.pixels[look, p + 1]]
    return total


@kernel
def _misfit(scene: Scene, look: int, u: int, v: int) -> int:
    total = 0
    for row in range(SIZE):
        for column in range(SIZE):
            ink, y, x = scene.looks[look, row, column], v + row, u + column
            if ink < MAYBE:
                beneath = min(scene.under[y, x], scene.ceiling[y, x])
                total += beneath - scene.gains[(ink * _SPAN + y) * _SPAN + x]
    return total


@kernel
def kind_of(look: int) -> int:
    """The first of the looks that differ from this one only in direction, gape or flashing."""
    if look >= FRUIT:
        return look
    return PAC if look >= PAC else look // 4 * 4


@routine
def fit(scene: Scene, actor: int, x0: int, y0: int, reach: int, looks: int, pull: int) -> Fit:
    """The best place within `reach` of a position, and the best of a bit set of looks.

    `pull` is the cost of each pixel's distance from where the actor is expected, and of a change
    of look. It is small, and so decides only where the picture does not. A change of mode or of
    fruit costs `_LOYALTY` times as much.
    """
    track = scene.tracks[actor]
    settled = actor != THE_FRUIT or (track.placed and 8 <= track.last_x < WIDTH - 8)
    kind = kind_of(track.last_look)
    inks = 0
    for look in range(len(scene.looks)):
        if looks >> look & 1:
            inks |= scene.inks[look]
    _open_window(scene, actor, x0 + track.shift - 7 - reach, y0 - 8 - reach, SIZE + 2 * reach, inks)
    best_u = best_v = best_look = clarity = 0
    best_score = best_gain = rival = NOTHING
    for v in range(2 * reach + 1):
        for u in range(2 * reach + 1):
            x, y = x0 + u - reach, y0 + v - reach
            if not may_stand(scene, actor, x, y):
                continue
            first = second = NOTHING
            choice = gain = 0
            for look in range(len(scene.looks)):
                if looks >> look & 1:
                    raw = _gain(scene, look, u, v)
                    score = raw - pull * (look != track.last_look)
                    score -= _LOYALTY * pull * (settled and kind_of(look) != kind)
                    second = max(second, min(first, score))
                    if score > first:
                        first, choice, gain = score, look, raw
            score = first - pull * (abs(wrap(x - track.expected_x + 112) - 112))
            score -= pull * abs(y - track.expected_y)
            score -= pull * (actor == PAC_MAN and scene.lanes[y, x & 255] == Lane.CORNER.value)
            if score > best_score:
                rival = max(rival, best_gain)
                best_score, best_gain, clarity = score, gain, first - second
                best_u, best_v, best_look = u, v, choice
            else:
                rival = max(rival, gain)
    misfit = _misfit(scene, best_look, best_u, best_v) if best_gain > NOTHING else -NOTHING
    x, y = wrap(x0 + best_u - reach), y0 + best_v - reach
    return Fit(x, y, best_look, best_gain, misfit, best_gain - rival, clarity)
