"""Find the sprites on one canvas, by fitting templates wherever a sprite's colour shows.

The maze is scanned on a coarse grid. A pixel that is likely to have an ink, a sprite's colour, is a
*seed*. Each template for that ink is tried at each place at which its box would hold the seed, and
gets a *score*: the sum of the evidence of the pixels that agree with it, less that of those that do
not. The best one is kept if it scores enough, and its pixels are claimed, so that they seed no
second sprite of the same ink. Other inks may still use them, because sprites overlap.

In a blend of two frames, a sprite that has moved is a *smear*: it shows in two places at once. It
is then fitted again, as a pair of templates.

Nothing is remembered from one canvas to the next, and no sprite is given a name: both are the job
of `actor_tracker.py`. The thresholds were chosen by judgement.
"""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import HEIGHT, WIDTH
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Int32, Struct, dtype_of

from . import templates
from .evidence import FAINT, HAS_LIKELY_INK, MIXED, PURE, SURE, Evidence
from .layout import GHOST_PLACES, MAZE_BOTTOM, MAZE_TOP, PAC_PLACES
from .palette import AFTERGLOW, FRUIT, INKS, ORANGE, PAC
from .templates import CLEAR, SOLID, SPRITE_HEIGHT, SPRITE_WIDTH

MAX_STEP = 2
"""In pixels: the farthest that the cartridge moves a sprite in one frame."""

_MAX_SPRITES = 32
"""The game has six, but afterglows and blurred rims are found too. Any more are ignored."""
_SEED_STEP_X, _SEED_STEP_Y = 2, 3
"""In pixels: the grid of seeds. No sprite slips through it, not even a pair of eyes."""

# Scores are in the units of the evidence: `SURE` for each pixel that plainly agrees.
_MIN_SCORE = 5 * SURE
"""Anything that scores less is a speck of noise."""
_GOOD_SCORE = 28 * SURE
"""With less, the seed may have been a speck beside the sprite, so the search is made again."""
_MIN_SMEAR_GAIN = 2 * SURE
"""Two places must beat one by this much. Two can nearly always explain a little more noise."""
_IMPOSSIBLE = -(1 << 20)
"""The score of a place at which the sprite cannot be."""

_MIXED_MAJORITY = 6
"""A sprite is `MIXED` if it has over this many mixed pixels for each other one. A few unmixed
pixels are enough to tell its ink."""
_FAINT_MAJORITY = 3
"""Otherwise it is `FAINT` if it has over this many impure pixels for each pure one. Even a sprite
that is in both frames has a faint rim, where it has moved."""

_HALF_WIDTH, _HALF_HEIGHT = SPRITE_WIDTH // 2, SPRITE_HEIGHT // 2
_PATCH_WIDTH, _PATCH_HEIGHT = 2 * SPRITE_WIDTH - 1, 2 * SPRITE_HEIGHT - 1
"""The *patch* around a pixel is just large enough for every sprite's box that holds the pixel."""
_CENTRED_LEFT, _CENTRED_TOP = _HALF_WIDTH - 1, _HALF_HEIGHT - 1
"""The corner, within a patch, of the box of a sprite whose place is the patch's own pixel."""


class SpriteRecord(Struct):
    """A sprite on the canvas, as compiled code holds it. `Sprite` is the same for Python."""

    x: Int32
    """The middle of its box, in the screen's pixels. As in an `Observation`, from 4 to 163."""
    y: Int32
    ink: Int32
    """Its colour, as numbered in `palette.py`."""
    template: Int32
    """The one that fits best, as numbered in `templates.py`."""
    score: Int32
    """`SURE` for each pixel that agrees with the template, less as much for each that does not."""
    lead: Int32
    """By how much its score beats that of any other place."""
    distant_lead: Int32
    """By how much its score beats that of any place that is more than a pixel away."""
    strength: Int32
    """That of most of its pixels: `PURE`, `FAINT` or `MIXED`."""
    other_x: Int32
    """The other end of a smear, which may be the older or the newer. Otherwise the same as `x`."""
    other_y: Int32


class Sprite(NamedTuple):
    """A copy of a `SpriteRecord`, which Python reads much faster. The fields are the same."""

    x: int
    y: int
    ink: int
    template: int
    score: int
    lead: int
    distant_lead: int
    strength: int
    other_x: int
    other_y: int

    @property
    def place(self) -> tuple[int, int]:
        return self.x, self.y

    @property
    def smeared(self) -> bool:
        """Whether it is at different places in the two frames of a blend."""
        return self.x != self.other_x or self.y != self.other_y

    def at_other_end(self) -> "Sprite":
        """The same smear, with its two places exchanged."""
        return self._replace(x=self.other_x, y=self.other_y, other_x=self.x, other_y=self.y)


class _Workspace(NamedTuple):
    """The arrays that the search needs, since compiled routines cannot make their own."""

    templates: NDArray[np.int8]
    """[template, y, x]: `CLEAR`, `EITHER` or `SOLID`."""
    fruit_templates: NDArray[np.int64]
    """The start and the stop of the range of templates that the fruit may have."""
    found: NDArray[np.void]
    """Room for `_MAX_SPRITES` of `SpriteRecord`."""
    claimed: NDArray[np.bool_]
    """[ink, y, x]: whether a sprite of that ink has the pixel. All False between searches."""
    patch: NDArray[np.int32]
    """[row, column]: the evidence for one ink around one pixel."""
    patch_is_pure: NDArray[np.bool_]
    """[row, column]: whether that evidence is of the ink at its full strength."""
    scores: NDArray[np.int32]
    """[top, left]: the best score of the box that has its corner there in the patch."""


class SpriteFinder:
    """Finds the sprites of one canvas at a time."""

    def __init__(self) -> None:
        self._work = _Workspace(
            templates=templates.new_templates(),
            fruit_templates=np.zeros(2, np.int64),
            found=np.zeros(_MAX_SPRITES, dtype_of(SpriteRecord)),
            claimed=np.zeros((INKS, HEIGHT, WIDTH), np.bool_),
            patch=np.zeros((_PATCH_HEIGHT, _PATCH_WIDTH), np.int32),
            patch_is_pure=np.zeros((_PATCH_HEIGHT, _PATCH_WIDTH), np.bool_),
            scores=np.zeros((SPRITE_HEIGHT, SPRITE_WIDTH), np.int32),
        )
        self._count = 0
        self._fruit_template: NDArray[np.int8] | None = None

    def expect_fruit(self, template: NDArray[np.int8]) -> None:
        """Look for the level's fruit from now on, by its outline of shape (10, 8)."""
        if template is not self._fruit_template:
            self._fruit_template = self._work.templates[templates.LEVEL_FRUIT] = template
            self._work.fruit_templates[:] = templates.LEVEL_FRUIT, templates.LEVEL_FRUIT + 1

    def expect_any_fruit(self, kinds: range) -> None:
        """Look for any fruit with one of these indices in `FruitKind` from now on."""
        self._fruit_template = None
        outlines = templates.FRUIT_OUTLINES[kinds.start : kinds.stop]
        self._work.fruit_templates[:] = outlines.start, outlines.stop

    def find(self, evidence: Evidence, blended: bool) -> list[Sprite]:
        """The sprites of a canvas, doubtful ones included, from top to bottom.

        Args:
            evidence: What each pixel of the canvas shows.
            blended: Whether the canvas mixes two frames alike, so that sprites may be smeared.
        """
        self._count = _find_sprites(self._work, evidence, blended)
        return [Sprite._make(fields) for fields in self._work.found[: self._count].tolist()]

    @property
    def records(self) -> Sequence[SpriteRecord]:
        """What `find` last returned, as an array for compiled code. The next call overwrites it."""
        return cast(Sequence[SpriteRecord], self._work.found[: self._count])


@routine
def _find_sprites(work: _Workspace, evidence: Evidence, blended: bool) -> int:
    """Fill `work.found` from its start, and return how many sprites it has."""
    margin = MAX_STEP if blended else 0  # A smear reaches this far out of the sprite's box.
    count = 0
    for y in range(MAZE_TOP, MAZE_BOTTOM, _SEED_STEP_Y):
        for x in range(0, WIDTH, _SEED_STEP_X):
            code = evidence.codes[y, x]
            if evidence.status[code] != HAS_LIKELY_INK:
                continue
            for ink in range(INKS):
                is_seed = evidence.is_likely[code, ink] and not work.claimed[ink, y, x]
                if not is_seed or count == _MAX_SPRITES:
                    continue
                sprite: SpriteRecord = work.found[count]
                sprite.ink = ink
                sprite.score = 0
                _fit_around(work, evidence, x, y, sprite)
                if _MIN_SCORE <= sprite.score < _GOOD_SCORE:
                    _fit_around(work, evidence, _wrap(sprite.x), sprite.y, sprite)
                if sprite.score >= _MIN_SCORE:
                    if blended:
                        _fit_smear(work, evidence, sprite)
                    sprite.strength = _strength(evidence, sprite, margin)
                    _set_claim(work, sprite, margin, True)
                    count += 1

    for index in range(count):
        _set_claim(work, work.found[index], margin, False)
    return count


# Places and templates


@kernel
def _wrap(x: int) -> int:
    """The column, from 0 to 159, of an x that may have left the screen through a tunnel."""
    if x < 0:
        return x + WIDTH
    return x - WIDTH if x >= WIDTH else x


@kernel
def _observed_x(x: int) -> int:
    """A sprite's x as an `Observation` has it, from 4 to 163."""
    return _wrap(x - _HALF_WIDTH) + _HALF_WIDTH


@kernel
def _can_be_at(ink: int, x: int, y: int) -> bool:
    """Actors keep to the maze's grid lines. The fruit bounces, so it can be anywhere."""
    if y < 0:
        return False
    if ink == FRUIT:
        return True
    if ink % AFTERGLOW == PAC:
        return PAC_PLACES[y, _wrap(x)]
    return GHOST_PLACES[y, _wrap(x)]


@kernel
def _templates_for(work: _Workspace, ink: int) -> range:
    if ink % AFTERGLOW == PAC:
        return range(templates.PAC_BOW_RIGHT, templates.PAC_BOW_BELOW + 1)
    if ink == FRUIT:
        return range(work.fruit_templates[0], work.fruit_templates[1])
    # Eyes are drawn in their ghost's own colour. Their afterglow is not looked for.
    last = templates.EYES if ink <= ORANGE else templates.GHOST
    return range(templates.GHOST, last + 1)


# Fitting one template


@routine
def _cut_patch(work: _Workspace, evidence: Evidence, x: int, y: int, ink: int) -> None:
    """Copy the evidence for an ink around the pixel (x, y) into `work.patch`.

    Pixels that are outside the maze, or claimed by another sprite of that ink, count for nothing.
    """
    for row in range(_PATCH_HEIGHT):
        pixel_y = y + row - (SPRITE_HEIGHT - 1)
        for column in range(_PATCH_WIDTH):
            pixel_x = _wrap(x + column - (SPRITE_WIDTH - 1))
            work.patch[row, column] = 0
            if MAZE_TOP <= pixel_y < MAZE_BOTTOM and not work.claimed[ink, pixel_y, pixel_x]:
                code = evidence.codes[pixel_y, pixel_x]
                work.patch[row, column] = evidence.for_ink[code, ink]
                work.patch_is_pure[row, column] = evidence.strength[code, ink] == PURE


@kernel
def _pixel_score(for_ink: int, expected: int) -> int:
    """Ink counts for a template, but against it where it is `CLEAR`. The lack of ink counts only
    where it is `SOLID`, and against it, so that an empty corridor earns nothing."""
    if expected == SOLID:
        return for_ink
    return max(for_ink, 0) * (-1 if expected == CLEAR else 1)


@kernel
def _score(work: _Workspace, template: int, left: int, top: int) -> int:
    """The score of a template whose corner is at (left, top) in the patch."""
    total = 0
    for row in range(SPRITE_HEIGHT):
        for column in range(SPRITE_WIDTH):
            expected = work.templates[template, row, column]
            total += _pixel_score(work.patch[top + row, left + column], expected)
    return total


@routine
def _fit_around(work: _Workspace, evidence: Evidence, x: int, y: int, sprite: SpriteRecord) -> None:
    """Find the best place and template for a sprite whose box holds a certain pixel.

    Args:
        work: Its patch and its scores are overwritten.
        evidence: What each pixel shows.
        x: The pixel's column, from 0 to 159.
        y: The pixel's row.
        sprite: Comes with its `ink`, and gets all the rest but its `strength`. If it can be
            nowhere near the pixel, it keeps the score that it came with.
    """
    _cut_patch(work, evidence, x, y, sprite.ink)
    best_score, best_top, best_left = _IMPOSSIBLE, 0, 0
    for top in range(SPRITE_HEIGHT):
        for left in range(SPRITE_WIDTH):
            place_x = _observed_x(x + left - _CENTRED_LEFT)
            place_y = y + top - _CENTRED_TOP
            work.scores[top, left] = _IMPOSSIBLE
            if not _can_be_at(sprite.ink, place_x, place_y):
                continue
            for template in _templates_for(work, sprite.ink):
                score = _score(work, template, left, top)
                work.scores[top, left] = max(work.scores[top, left], score)
                if score > best_score:
                    best_score, best_top, best_left = score, top, left
                    sprite.x, sprite.y = place_x, place_y
                    sprite.template, sprite.score = template, score
    sprite.other_x, sprite.other_y = sprite.x, sprite.y

    sprite.lead = sprite.distant_lead = sprite.score
    for top in range(SPRITE_HEIGHT):
        for left in range(SPRITE_WIDTH):
            pixels_away = abs(top - best_top) + abs(left - best_left)
            lead = best_score - work.scores[top, left]
            if pixels_away > 0:
                sprite.lead = min(sprite.lead, lead)
            if pixels_away > 1:
                sprite.distant_lead = min(sprite.distant_lead, lead)


# Fitting a smear


class _Pose(NamedTuple):
    """A sprite in one of the two frames of a blend."""

    template: int
    dx: int
    """In pixels, from the middle of the patch."""
    dy: int


@kernel
def _expected(work: _Workspace, pose: _Pose, column: int, row: int) -> int:
    """What a pose expects of a pixel, which is counted from the corner of the centred box."""
    x, y = column - pose.dx, row - pose.dy
    if 0 <= y < SPRITE_HEIGHT and 0 <= x < SPRITE_WIDTH:
        return work.templates[pose.template, y, x]
    return CLEAR


@routine
def _score_pair(work: _Workspace, first: _Pose, second: _Pose) -> int:
    """The score of a sprite that has one pose in one frame of a blend, and one in the other."""
    total = 0
    for row in range(-MAX_STEP, SPRITE_HEIGHT + MAX_STEP):
        for column in range(-MAX_STEP, SPRITE_WIDTH + MAX_STEP):
            in_first = _expected(work, first, column, row)
            in_second = _expected(work, second, column, row)
            patch_y, patch_x = _CENTRED_TOP + row, _CENTRED_LEFT + column
            for_ink = work.patch[patch_y, patch_x]
            # Pure ink needs the sprite in both frames, and anything else in only one.
            needs_both = for_ink > 0 and work.patch_is_pure[patch_y, patch_x]
            expected = min(in_first, in_second) if needs_both else max(in_first, in_second)
            total += _pixel_score(for_ink, expected)
    return total


def _smear_offsets() -> NDArray[np.int64]:
    """Shape (smears, 2, 2): the dx and dy of both ends of each smear that is worth trying.

    The ends are within a step of each other, and of the best place for a single template.
    """
    steps = range(-MAX_STEP, MAX_STEP + 1)
    offsets = [(dx, dy) for dy in steps for dx in steps if abs(dx) + abs(dy) <= MAX_STEP]
    return np.array(
        [
            (first, second)
            for index, first in enumerate(offsets)
            for second in offsets[:index]
            if abs(first[0] - second[0]) + abs(first[1] - second[1]) <= MAX_STEP
        ],
        np.int64,
    )


_SMEARS = _smear_offsets()


@routine
def _fit_smear(work: _Workspace, evidence: Evidence, sprite: SpriteRecord) -> None:
    """Give a sprite two places, if they explain a blend clearly better than its one place does."""
    x, y, ink, first_score = sprite.x, sprite.y, sprite.ink, sprite.score
    _cut_patch(work, evidence, _wrap(x), y, ink)
    # The casts give every pose one type, so that `_score_pair` is compiled only once.
    unmoved = _Pose(template=np.int64(sprite.template), dx=np.int64(0), dy=np.int64(0))  # type: ignore[arg-type]
    unmoved_score = _score_pair(work, unmoved, unmoved)
    best_score = unmoved_score + _MIN_SMEAR_GAIN

    for smear in range(len(_SMEARS)):
        dx, dy = _SMEARS[smear, 0, 0], _SMEARS[smear, 0, 1]
        other_dx, other_dy = _SMEARS[smear, 1, 0], _SMEARS[smear, 1, 1]
        if not (_can_be_at(ink, x + dx, y + dy) and _can_be_at(ink, x + other_dx, y + other_dy)):
            continue
        for template in _templates_for(work, ink):
            # Only Ms. Pac-Man changes her template between two frames, as she turns.
            for other_template in _templates_for(work, ink):
                if other_template != template and ink != PAC:
                    continue
                pose = _Pose(template, dx, dy)
                score = _score_pair(work, pose, _Pose(other_template, other_dx, other_dy))
                if score > best_score:
                    best_score = score
                    sprite.template = template
                    sprite.x, sprite.y = _observed_x(x + dx), y + dy
                    sprite.other_x, sprite.other_y = _observed_x(x + other_dx), y + other_dy
                    sprite.score = max(score, first_score)
                    sprite.distant_lead = max(sprite.distant_lead, score - unmoved_score)


# The pixels of a sprite that has been found


@routine
def _strength(evidence: Evidence, sprite: SpriteRecord, margin: int) -> int:
    """`PURE`, `FAINT` or `MIXED`, by a vote of the inked pixels within `margin` of its box."""
    pure = faint = mixed = 0
    top = max(sprite.y - _HALF_HEIGHT - margin, MAZE_TOP)
    bottom = min(sprite.y + _HALF_HEIGHT + margin, MAZE_BOTTOM)
    for y in range(top, bottom):
        for x in range(sprite.x - _HALF_WIDTH - margin, sprite.x + _HALF_WIDTH + margin):
            code = evidence.codes[y, _wrap(x)]
            if evidence.for_ink[code, sprite.ink] > SURE // 2:
                strength = evidence.strength[code, sprite.ink]
                if strength == PURE:
                    pure += 1
                elif strength == FAINT:
                    faint += 1
                else:
                    mixed += 1
    if mixed > _MIXED_MAJORITY * (pure + faint):
        return MIXED
    return FAINT if faint + mixed > _FAINT_MAJORITY * pure else PURE


@routine
def _set_claim(work: _Workspace, sprite: SpriteRecord, margin: int, claimed: bool) -> None:
    """Claim the pixels within `margin` of a sprite's box for its ink, or release them."""
    top = max(sprite.y - _HALF_HEIGHT - margin, MAZE_TOP)
    for y in range(top, sprite.y + _HALF_HEIGHT + margin):
        for x in range(sprite.x - _HALF_WIDTH - margin, sprite.x + _HALF_WIDTH + margin):
            work.claimed[sprite.ink, y, _wrap(x)] = claimed
