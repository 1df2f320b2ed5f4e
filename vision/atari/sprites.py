"""Find the sprites on the canvas, by fitting their outlines wherever there is ink."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import HEIGHT, WIDTH
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record

from . import shapes
from .evidence import FAINT, GLOW, INKS, MIXED, PURE, SURE, Evidence
from .layout import BOTTOM, FOR_FRUIT, FOR_GHOSTS, FOR_HER, PLACES, TOP
from .palette import FRUIT, HER, ORANGE
from .shapes import CLEAR, HIGH, SOLID, WIDE

SPRITE = record(
    ("x", "i4"),
    ("y", "i4"),
    ("ink", "i4"),
    ("shape", "i4"),
    ("fit", "i4"),  # `SURE` for each pixel that agrees
    ("lead", "i4"),  # of that over the fit at any other place
    ("wide_lead", "i4"),  # and at any that is not next to it
    ("strength", "i4"),  # of most of its pixels: `PURE`, `FAINT` or `MIXED`
    ("other_x", "i4"),  # where the other frame of a blend has it, if not at the same place
    ("other_y", "i4"),
)
MOST = 32
_LEAST_FIT, _GOOD_FIT = 5 * SURE, 28 * SURE
_LEAST_SMEAR = 2 * SURE  # by which two places must fit better than one
_STEP = 2  # the farthest that a sprite moves in a frame
_NONE = -(1 << 20)
Pose = tuple[int, int, int]
"""A shape, and its x and y from the middle of the patch."""


class Scene(NamedTuple):
    """What the search works on."""

    shapes: NDArray[np.int8]
    found: Any  # [MOST] SPRITE
    tried: NDArray[np.uint16]  # [y, x]: a bit for each ink that has been fitted there
    patch: NDArray[np.int32]  # the evidence around one pixel
    pure: NDArray[np.bool_]  # where that is of ink at its full strength
    fits: NDArray[np.int32]  # of each box that holds that pixel


def new_scene() -> Scene:
    around = 2 * HIGH - 1, 2 * WIDE - 1
    return Scene(
        shapes.new_shapes(),
        np.zeros(MOST, SPRITE),
        np.zeros((HEIGHT, WIDTH), np.uint16),
        np.zeros(around, np.int32),
        np.zeros(around, np.bool_),
        np.zeros((HIGH, WIDE), np.int32),
    )


@kernel
def _wrap(x: int) -> int:
    return x + WIDTH if x < 0 else x - WIDTH if x >= WIDTH else x


@kernel
def _on_screen(x: int) -> int:
    """As an `Observation` has it, from 4 to 163."""
    return _wrap(x - WIDE // 2) + WIDE // 2


@kernel
def _may_stand(ink: int, x: int, y: int) -> bool:
    who = FOR_FRUIT if ink == FRUIT else FOR_HER if ink % GLOW == HER else FOR_GHOSTS
    return y >= 0 and PLACES[y, _wrap(x)] & who != 0


@kernel
def _shapes_of(ink: int) -> range:
    if ink % GLOW == HER:
        return range(shapes.BOW_RIGHT, shapes.BOW_BELOW + 1)
    if ink == FRUIT:
        return range(shapes.ANY_FRUIT, shapes.ANY_FRUIT + 1)
    return range(shapes.GHOST, (shapes.EYES if ink <= ORANGE else shapes.GHOST) + 1)


@routine
def _cut_patch(scene: Scene, evidence: Evidence, x: int, y: int, ink: int) -> None:
    for row in range(2 * HIGH - 1):
        for column in range(2 * WIDE - 1):
            u, v = _wrap(x + column - WIDE + 1), y + row - HIGH + 1
            scene.patch[row, column] = 0
            if TOP <= v < BOTTOM and not scene.tried[v, u] >> ink & 1:
                scene.patch[row, column] = evidence.gains[evidence.codes[v, u], ink]
                scene.pure[row, column] = evidence.strengths[evidence.codes[v, u], ink] == PURE


@kernel
def _worth(gain: int, part: int) -> int:
    return gain if part == SOLID else max(gain, 0) * (-1 if part == CLEAR else 1)


@kernel
def _fit(scene: Scene, shape: int, left: int, top: int) -> int:
    total = 0
    for row in range(HIGH):
        for column in range(WIDE):
            total += _worth(scene.patch[top + row, left + column], scene.shapes[shape, row, column])
    return total


@routine
def _fit_around(scene: Scene, evidence: Evidence, x: int, y: int, sprite: Record) -> None:
    """Fill in the best sprite of its ink whose box holds this pixel."""
    _cut_patch(scene, evidence, x, y, sprite.ink)
    best, best_top, best_left = _NONE, 0, 0
    for top in range(HIGH):
        for left in range(WIDE):
            u, v = _on_screen(x + left - WIDE // 2 + 1), y + top - HIGH // 2 + 1
            scene.fits[top, left] = _NONE
            if _may_stand(sprite.ink, u, v):
                for shape in _shapes_of(sprite.ink):
                    fit = _fit(scene, shape, left, top)
                    scene.fits[top, left] = max(scene.fits[top, left], fit)
                    if fit > best:
                        best, best_top, best_left = fit, top, left
                        sprite.x, sprite.y, sprite.shape, sprite.fit = u, v, shape, fit
    sprite.other_x, sprite.other_y = sprite.x, sprite.y
    sprite.lead = sprite.wide_lead = sprite.fit
    for top in range(HIGH):
        for left in range(WIDE):
            apart, lead = abs(top - best_top) + abs(left - best_left), best - scene.fits[top, left]
            if apart > 0:
                sprite.lead = min(sprite.lead, lead)
            if apart > 1:
                sprite.wide_lead = min(sprite.wide_lead, lead)


@kernel
def _part(scene: Scene, pose: Pose, column: int, row: int) -> int:
    shape, column, row = pose[0], column - pose[1], row - pose[2]
    return scene.shapes[shape, row, column] if 0 <= row < HIGH and 0 <= column < WIDE else CLEAR


@routine
def _fit_pair(scene: Scene, first: Pose, second: Pose) -> int:
    """Of the two frames of a blend. Ink is pure only where both have it."""
    total = 0
    for row in range(-_STEP, HIGH + _STEP):
        for column in range(-_STEP, WIDE + _STEP):
            v, u = row + HIGH // 2 - 1, column + WIDE // 2 - 1
            a, b = _part(scene, first, column, row), _part(scene, second, column, row)
            gain = scene.patch[v, u]
            total += _worth(gain, min(a, b) if gain > 0 and scene.pure[v, u] else max(a, b))
    return total


@routine
def _fit_smear(scene: Scene, evidence: Evidence, sprite: Record) -> None:
    """In a blend, see whether it has moved between the two frames."""
    x, y, side = sprite.x, sprite.y, 2 * _STEP + 1
    _cut_patch(scene, evidence, _wrap(x), y, sprite.ink)
    single = _fit_pair(scene, (sprite.shape + 0, 0, 0), (sprite.shape + 0, 0, 0))
    best, fit = single + _LEAST_SMEAR, sprite.fit
    for a in range(side * side):
        ax, ay = a % side - _STEP, a // side - _STEP
        if abs(ax) + abs(ay) > _STEP or not _may_stand(sprite.ink, x + ax, y + ay):
            continue
        for b in range(a):
            bx, by = b % side - _STEP, b // side - _STEP
            near = max(abs(bx) + abs(by), abs(ax - bx) + abs(ay - by)) <= _STEP
            if near and _may_stand(sprite.ink, x + bx, y + by):
                for shape in _shapes_of(sprite.ink):
                    pair = _fit_pair(scene, (shape, ax, ay), (shape, bx, by))
                    for turned in _shapes_of(HER) if sprite.ink == HER else range(0):
                        if turned != shape:
                            pair = max(pair, _fit_pair(scene, (shape, ax, ay), (turned, bx, by)))
                    if pair > best:
                        best, sprite.shape = pair, shape
                        sprite.x, sprite.y = _on_screen(x + ax), y + ay
                        sprite.other_x, sprite.other_y = _on_screen(x + bx), y + by
                        sprite.fit = max(pair, fit)
                        sprite.wide_lead = max(sprite.wide_lead, pair - single)


@routine
def _claim(scene: Scene, evidence: Evidence, sprite: Record, margin: int) -> None:
    """Keep its pixels from being fitted again, and note how strong they are."""
    pure = faint = mixed = 0
    for v in range(max(sprite.y - HIGH // 2 - margin, TOP), sprite.y + HIGH // 2 + margin):
        for column in range(-margin, WIDE + margin):
            u = _wrap(sprite.x - WIDE // 2 + column)
            scene.tried[v, u] |= 1 << sprite.ink
            if v < BOTTOM and evidence.gains[evidence.codes[v, u], sprite.ink] > SURE // 2:
                strength = evidence.strengths[evidence.codes[v, u], sprite.ink]
                pure, faint = pure + (strength == PURE), faint + (strength == FAINT)
                mixed += strength == MIXED
    sprite.strength = (
        MIXED if mixed > 6 * (pure + faint) else FAINT if faint + mixed > 3 * pure else PURE
    )


@routine
def find_sprites(scene: Scene, evidence: Evidence, blended: bool) -> int:
    """Fill `scene.found` and return how many it has."""
    for y in range(HEIGHT):
        for x in range(WIDTH):
            scene.tried[y, x] = 0
    count = 0
    for y in range(TOP, BOTTOM, 3):  # no sprite slips through this grid, not even eyes
        for x in range(0, WIDTH, 2):
            likely = evidence.likely[evidence.codes[y, x]]
            for ink in range(INKS if likely else 0):
                if (likely & ~scene.tried[y, x]) >> ink & 1 and count < MOST:
                    sprite = scene.found[count]
                    sprite.ink, sprite.fit = ink, 0
                    _fit_around(scene, evidence, x, y, sprite)
                    if _LEAST_FIT <= sprite.fit < _GOOD_FIT:  # the pixel may be a speck beside it
                        _fit_around(scene, evidence, _wrap(sprite.x), sprite.y, sprite)
                    if sprite.fit >= _LEAST_FIT:
                        if blended:
                            _fit_smear(scene, evidence, sprite)
                        _claim(scene, evidence, sprite, _STEP * blended)
                        count += 1
    return count
