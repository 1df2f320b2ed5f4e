"""Find the sprites on the canvas, by fitting their outlines wherever there is ink."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import HEIGHT, WIDTH
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record

from . import shapes
from .layout import BOTTOM, FOR_ACTORS, FOR_FRUIT, PLACES, TOP
from .palette import FRUIT, HER, LIKELIEST, ORANGE, SURE, UNMIXED
from .shapes import CLEAR, HIGH, SOLID, WIDE

SPRITE = record(
    ("x", "i4"),
    ("y", "i4"),
    ("ink", "i4"),
    ("shape", "i4"),
    ("fit", "i4"),  # `SURE` for each pixel that agrees
    ("lead", "i4"),  # of that over the fit at any other place
    ("wide_lead", "i4"),  # and at any that is not next to it
    ("dim", "?"),  # blended with a frame that lacks it
)
MOST = 24
_LEAST_FIT, _GOOD_FIT = 5 * SURE, 28 * SURE
_LONGEST_STEP = 2
_NONE = -(1 << 20)


class Scene(NamedTuple):
    """What the search works on."""

    ground: NDArray[np.uint8]
    evidence: NDArray[np.int8]
    shapes: NDArray[np.int8]
    found: Any  # [MOST] SPRITE
    before: NDArray[np.uint8]  # where pictures are blends of two frames, the last canvas
    tried: NDArray[np.uint8]  # [y, x]: a bit for each ink that has been fitted there
    patch: NDArray[np.int32]  # the evidence around one pixel
    fits: NDArray[np.int32]  # of each box that holds that pixel


def new_scene(ground: NDArray[np.uint8], evidence: NDArray[np.int8]) -> Scene:
    return Scene(
        ground,
        evidence,
        shapes.new_shapes(),
        np.zeros(MOST, SPRITE),
        np.zeros((HEIGHT, WIDTH, 3), np.uint8),
        np.zeros((HEIGHT, WIDTH), np.uint8),
        np.zeros((2 * HIGH - 1, 2 * WIDE - 1), np.int32),
        np.zeros((HIGH, WIDE), np.int32),
    )


@kernel
def _look_up(scene: Scene, canvas: NDArray[np.uint8], x: int, y: int, column: int) -> int:
    code = (canvas[y, x, 0] >> 3) << 10 | (canvas[y, x, 1] >> 3) << 5 | canvas[y, x, 2] >> 3
    return scene.evidence[scene.ground[y, x], code, column]


@kernel
def _gain(scene: Scene, canvas: NDArray[np.uint8], x: int, y: int, ink: int) -> int:
    """In a blend, ink that has faded is of the older frame, and ink that stays faint may be."""
    gain = _look_up(scene, canvas, x, y, ink)
    faint = gain > 0 and not _look_up(scene, canvas, x, y, UNMIXED)
    if faint and _look_up(scene, scene.before, x, y, ink) > SURE // 2:
        return -gain if _look_up(scene, scene.before, x, y, UNMIXED) else gain // 2
    return gain


@kernel
def _wrap(x: int) -> int:
    return x + WIDTH if x < 0 else x - WIDTH if x >= WIDTH else x


@kernel
def _fit(scene: Scene, shape: int, left: int, top: int) -> int:
    total = 0
    for row in range(HIGH):
        for column in range(WIDE):
            gain, part = scene.patch[top + row, left + column], scene.shapes[shape, row, column]
            total += gain if part == SOLID else max(gain, 0) * (-1 if part == CLEAR else 1)
    return total


@routine
def _fit_around(scene: Scene, canvas: NDArray[np.uint8], x: int, y: int, sprite: Record) -> None:
    """Fill in the best sprite of its ink whose box holds this pixel."""
    ink = sprite.ink
    for row in range(2 * HIGH - 1):
        for column in range(2 * WIDE - 1):
            u, v = _wrap(x + column - WIDE + 1), y + row - HIGH + 1
            free = TOP <= v < BOTTOM and not scene.tried[v, u] >> ink & 1
            scene.patch[row, column] = _gain(scene, canvas, u, v, ink) if free else 0
    first, last = shapes.GHOST, shapes.EYES if ink <= ORANGE else shapes.GHOST
    if ink == HER:
        first, last = shapes.BOW_RIGHT, shapes.BOW_BELOW
    elif ink == FRUIT:
        first = last = shapes.ANY_FRUIT
    best, best_top, best_left = _NONE, 0, 0
    for top in range(HIGH):
        for left in range(WIDE):
            u, v = _wrap(x + left - WIDE // 2 + 1), y + top - HIGH // 2 + 1
            scene.fits[top, left] = _NONE
            if v >= 0 and PLACES[v, u] & (FOR_FRUIT if ink == FRUIT else FOR_ACTORS):
                u += WIDTH * (u < WIDE // 2)
                for shape in range(first, last + 1):
                    fit = _fit(scene, shape, left, top)
                    scene.fits[top, left] = max(scene.fits[top, left], fit)
                    if fit > best:
                        best, best_top, best_left = fit, top, left
                        sprite.x, sprite.y, sprite.shape, sprite.fit = u, v, shape, fit
    sprite.lead = sprite.wide_lead = sprite.fit
    for top in range(HIGH):
        for left in range(WIDE):
            apart, lead = abs(top - best_top) + abs(left - best_left), best - scene.fits[top, left]
            if apart > 0:
                sprite.lead = min(sprite.lead, lead)
            if apart > 1:
                sprite.wide_lead = min(sprite.wide_lead, lead)


@routine
def _claim(scene: Scene, canvas: NDArray[np.uint8], sprite: Record, margin: int) -> None:
    """Keep its pixels from being fitted again, and note how bright they are."""
    full = 0
    for v in range(max(sprite.y - HIGH // 2 - margin, TOP), sprite.y + HIGH // 2 + margin):
        for column in range(-margin, WIDE + margin):
            u = _wrap(sprite.x - WIDE // 2 + column)
            scene.tried[v, u] |= 1 << sprite.ink
            if _look_up(scene, canvas, u, v, sprite.ink) > SURE // 2:
                full += 2 if _look_up(scene, canvas, u, v, UNMIXED) else -1
    sprite.dim = full < 0


@routine
def find_sprites(scene: Scene, canvas: NDArray[np.uint8], blended: bool) -> int:
    """Fill `scene.found` and return how many it has."""
    for y in range(HEIGHT):
        for x in range(WIDTH):
            scene.tried[y, x] = 0
    count = 0
    for y in range(TOP, BOTTOM, 3):  # no sprite slips through this grid, not even eyes
        for x in range(0, WIDTH, 2):
            ink = _look_up(scene, canvas, x, y, LIKELIEST)
            if ink < 0 or scene.tried[y, x] >> ink & 1 or count == MOST:
                continue
            if _gain(scene, canvas, x, y, ink) > 0:
                sprite = scene.found[count]
                sprite.ink, sprite.fit = ink, 0
                _fit_around(scene, canvas, x, y, sprite)
                if _LEAST_FIT <= sprite.fit < _GOOD_FIT:  # the pixel may be a speck beside it
                    _fit_around(scene, canvas, _wrap(sprite.x), sprite.y, sprite)
                if sprite.fit >= _LEAST_FIT:
                    _claim(scene, canvas, sprite, _LONGEST_STEP * blended)
                    count += 1
    return count
