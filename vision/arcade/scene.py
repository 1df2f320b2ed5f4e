"""Score a sprite's template at a position by how much of the picture it explains.

This is analysis by synthesis. The *explanation* of a picture is the maze with the actors' templates
stacked on it, in the order in which the arcade's board draws its sprites. Each pixel has a *cost*:
0 if its colour is the one that the explanation gives it, and up to `FULL` if it plainly is not. A
template's *gain* is the cost that it saves, so a gain of `10 * FULL` is ten pixels' worth.

Pixels under a higher sprite count for nothing. So sprites that overlap are each placed by what
shows of them, and one that is wholly hidden gains 0.

`cost_maze` starts each picture. `fit` then finds the best position and template for one actor,
given where the others are, and `explain` scores all the actors together.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import Annotated, NamedTuple, cast

import numpy as np

from mspacbot.model.arcade.grid import across, wrap
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import (
    Array,
    Int16,
    Int64,
    Struct,
    UInt8,
    UInt16,
    dtype_of,
    new_record,
)
from mspacbot.vision.colours import FULL, Codes
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, HEIGHT, LANES_WIDTH, TOP, WIDTH, Ground, Lane
from .palette import COST, INKS, Ink
from .shapes import CLEAR, MAYBE, SIZE, TEMPLATES, Span, kind_of
from .tracks import (
    ACTORS,
    FRUIT,
    PAC_MAN,
    SPRITE_LEFT,
    SPRITE_TOP,
    Tracks,
    is_clear_of_sides,
    may_stand,
    new_tracks,
)

MAX_RADIUS = 10
"""The farthest that `fit` can search from a position, in pixels. It sets the window's size."""
WORST_SCORE = -(10**6)
"""Lower than any real gain or score."""

# The penalties are in the units of a pixel's cost, and were chosen by judgement.
DRIFT_PENALTY = FULL // 5
"""For each pixel from where the actor is expected. It is so small that it decides only where the
picture does not: it keeps a hidden sprite on its predicted course."""
_TEMPLATE_CHANGE_PENALTY = FULL // 5
"""For any other template than the actor's last, so that a hidden sprite keeps the one it had."""
_KIND_CHANGE_PENALTY = 7 * FULL
"""For a ghost in another mode, or for another fruit. Without it, the noise of a compressed video
turns hidden ghosts blue."""
_OFF_CENTRE_PENALTY = FULL // 5
"""For Ms. Pac-Man off the middle of a corridor, where she is only while she cuts a corner."""

_WINDOW = SIZE + 2 * MAX_RADIUS
_TEMPLATE_INKS = MAYBE + INKS
"""How many inks a template can hold: each one as it is, and with `MAYBE`."""


class _Template(Struct):
    """One of `shapes.TEMPLATES`, laid out for scoring."""

    inks: Annotated[np.ndarray, Array(UInt8, SIZE, SIZE)]
    """Each pixel's ink, or `CLEAR`."""
    ink_counts: Annotated[np.ndarray, Array(Int16, _TEMPLATE_INKS)]
    """For each ink, how many pixels have it."""
    pixel_count: Int64
    """How many pixels are not `CLEAR`."""
    gain_indices: Annotated[np.ndarray, Array(UInt16, SIZE * SIZE)]
    """Each such pixel's index in `_Window.gains`, with the template in the window's corner."""


class _Window(Struct):
    """Working space: the square of the picture in which one actor is being searched for."""

    codes: Annotated[np.ndarray, Array(UInt16, _WINDOW, _WINDOW)]
    """Each pixel's colour code."""
    beneath: Annotated[np.ndarray, Array(Int16, _WINDOW, _WINDOW)]
    """Each pixel's cost if the actor leaves it clear: that of the maze and the lower sprites."""
    ceiling: Annotated[np.ndarray, Array(Int16, _WINDOW, _WINDOW)]
    """The most that each pixel can cost. It is 0 where a higher sprite hides the actor."""
    gains: Annotated[np.ndarray, Array(Int16, _TEMPLATE_INKS * _WINDOW * _WINDOW)]
    """What each ink would gain at each pixel, flattened from (ink, row, column)."""


class Scene(NamedTuple):
    """A picture, its explanation, and what compiled code needs to work on them."""

    codes: Codes
    """Shape (288, 224): each pixel's colour code, as `vision/colours.py` defines it."""
    blurred: bool
    """Whether the picture has been filtered or compressed."""
    lanes: Image
    """The maze's `layout.lanes`, which say where actors can be."""
    tracks: Tracks
    """The explanation: one track for each actor."""
    saved_tracks: Tracks
    """Room to put an explanation aside while another is tried."""
    maze_cost: Image
    """Shape (288, 224): each pixel's cost with no sprites. `cost_maze` fills it."""
    residual: Image
    """Shape (288, 224): each pixel's cost with the sprites on. `explain` fills it."""
    ink_cost: Image
    """`palette.COST`. It is passed in, because numba compiles a global array into the code."""
    templates: Sequence[_Template]
    window: _Window


class Candidates(NamedTuple):
    """The templates that `fit` may choose from: two spans, of which the second may be empty."""

    main: Span
    extra: Span


class Prior(IntEnum):
    """What `fit` assumes before it looks at the picture."""

    NONE = 0
    """Every position and template is as likely as any other."""
    TRACK = 1
    """The actor is probably where its track expects it, and looks as it did."""


class Fit(NamedTuple):
    """The best position and template for an actor. All scores are in units of a pixel's cost."""

    x: int
    y: int
    template: int
    gain: int
    """The cost that it saves, or `WORST_SCORE` if the actor can stand nowhere in the search."""
    misfit: int
    """The cost that is left in the pixels that it covers for certain."""
    position_margin: int
    """How much more it gains than the best template at any other position."""
    template_margin: int
    """How much more it scores than any other template at this position."""


class _Choice(NamedTuple):
    """The best template at one position."""

    template: int
    gain: int
    score: int
    """The gain less any penalties."""
    margin: int
    """How much more it scores than the second best."""


def new_scene(codes: Codes, lanes: Image) -> Scene:
    """Make a scene with no actors in it.

    Args:
        codes: The array into which the caller will write each picture's colour codes.
        lanes: The maze's `layout.lanes`.
    """
    return Scene(
        codes=codes,
        blurred=False,
        lanes=lanes,
        tracks=new_tracks(),
        saved_tracks=new_tracks(),
        maze_cost=np.zeros((HEIGHT, WIDTH), np.uint8),
        residual=np.zeros((HEIGHT, WIDTH), np.uint8),
        ink_cost=COST,
        templates=_TEMPLATES,
        window=new_record(_Window),
    )


def _lay_out_templates() -> Sequence[_Template]:
    table = np.zeros(len(TEMPLATES), dtype_of(_Template))
    for entry, inks in zip(table, TEMPLATES, strict=True):
        rows, columns = np.nonzero(inks != CLEAR)
        used = inks[rows, columns].astype(np.int64)
        entry["inks"] = inks
        entry["ink_counts"] = np.bincount(used, minlength=_TEMPLATE_INKS)
        entry["pixel_count"] = len(used)
        entry["gain_indices"][: len(used)] = (used * _WINDOW + rows) * _WINDOW + columns
    return cast(Sequence[_Template], table)


_TEMPLATES = _lay_out_templates()


@kernel
def only(templates: Span) -> Candidates:
    """One span of templates as the candidates for `fit`."""
    return Candidates(main=templates, extra=Span(first=0, stop=0))


@routine
def cost_maze(scene: Scene, ground: Image, pill_ink: int) -> None:
    """Fill `scene.maze_cost` with each pixel's cost if the maze alone is to explain it.

    Args:
        scene: Its `codes` hold the new picture.
        ground: The maze's `layout.ground`.
        pill_ink: The `Ink` of this maze's pills.
    """
    codes, ink_cost, maze_cost = scene.codes, scene.ink_cost, scene.maze_cost
    for y in range(TOP, BOTTOM):
        # Most rows of a clean picture cost nothing, which this loop finds many pixels at a time.
        row_may_cost = False
        for x in range(WIDTH):
            maze_cost[y, x] = 0
            row_may_cost |= _may_cost(codes[y, x], ground[y, x])
        if not row_may_cost:
            continue
        for x in range(WIDTH):
            kind, code = ground[y, x], codes[y, x]
            if not _may_cost(code, kind):
                continue
            if kind == Ground.PILL.value:
                maze_cost[y, x] = min(ink_cost[code, Ink.BLACK.value], ink_cost[code, pill_ink])
            else:
                maze_cost[y, x] = ink_cost[code, Ink.BLACK.value]


@kernel
def _may_cost(code: int, kind: int) -> bool:
    """Whether a pixel is not pure black, which is code 0, on a kind of `Ground` that may mind."""
    return (code != 0) & (kind != Ground.ANYTHING.value)


@kernel
def _cost_with_ink(ink_cost: Image, code: int, ink: int, cost_before: int) -> int:
    """The cost of a pixel of a certain colour code, once a template's ink is drawn on it."""
    # The casts keep numba from mixing signed and unsigned integers, which gives a float.
    if ink >= MAYBE:
        return min(int(np.int64(ink_cost[code, ink - MAYBE])), cost_before)
    return int(np.int64(ink_cost[code, ink]))


@routine
def explain(scene: Scene) -> int:
    """Stack the placed actors on the maze, and fill `scene.residual`. Returns their total gain."""
    maze_cost, residual = scene.maze_cost, scene.residual
    for y in range(TOP, BOTTOM):
        for x in range(WIDTH):
            residual[y, x] = maze_cost[y, x]
    gain = 0
    for depth in range(ACTORS - 1, -1, -1):
        for track in scene.tracks:
            if track.depth != depth or not track.placed:
                continue
            inks = scene.templates[track.template].inks
            left, top = track.x + track.shift - SPRITE_LEFT, track.y - SPRITE_TOP
            for y in range(top, top + SIZE):
                for x in range(max(left, 0), min(left + SIZE, WIDTH)):
                    ink = inks[y - top, x - left]
                    if ink != CLEAR:
                        before = int(np.int64(residual[y, x]))
                        after = _cost_with_ink(scene.ink_cost, scene.codes[y, x], ink, before)
                        residual[y, x] = after
                        gain += before - after
    return gain


@routine
def fit(
    scene: Scene, actor: int, x: int, y: int, radius: int, candidates: Candidates, prior: Prior
) -> Fit:
    """Find the best position and template for one actor, with the others left where they are.

    Args:
        scene: The picture and its explanation. No track is changed.
        actor: The actor to search for.
        x, y: The position around which to search.
        radius: How many pixels to search to each side, at most `MAX_RADIUS`.
        candidates: The templates to try.
        prior: Whether to favour the position and the template that the actor's track expects.
    """
    track = scene.tracks[actor]
    left, top = x + track.shift - SPRITE_LEFT - radius, y - SPRITE_TOP - radius
    side = SIZE + 2 * radius
    _open_window(scene, actor, left, top, side)
    _tabulate_gains(scene.window, scene.ink_cost, scene.templates, candidates, side)

    best = _Choice(template=0, gain=WORST_SCORE, score=WORST_SCORE, margin=0)
    best_score = runner_up_gain = WORST_SCORE
    best_row = best_column = 0
    for row in range(2 * radius + 1):
        for column in range(2 * radius + 1):
            at_x, at_y = x - radius + column, y - radius + row
            if not may_stand(scene.lanes, actor, at_x, at_y):
                continue
            choice = _best_template(scene, actor, row, column, candidates, prior)
            score = choice.score
            if prior == Prior.TRACK:
                drift = abs(across(at_x, track.expected_x)) + abs(at_y - track.expected_y)
                score -= DRIFT_PENALTY * drift
                if actor == PAC_MAN and scene.lanes[at_y, at_x % LANES_WIDTH] == Lane.CORNER.value:
                    score -= _OFF_CENTRE_PENALTY
            if score > best_score:
                runner_up_gain = max(runner_up_gain, best.gain)
                best, best_score, best_row, best_column = choice, score, row, column
            else:
                runner_up_gain = max(runner_up_gain, choice.gain)

    misfit = -WORST_SCORE
    if best.gain > WORST_SCORE:
        misfit = _misfit(scene.window, scene.templates[best.template], best_row, best_column)
    return Fit(
        x=wrap(x - radius + best_column),
        y=y - radius + best_row,
        template=best.template,
        gain=best.gain,
        misfit=misfit,
        position_margin=best.gain - runner_up_gain,
        template_margin=best.margin,
    )


@routine
def _open_window(scene: Scene, actor: int, left: int, top: int, side: int) -> None:
    """Copy a square of the picture into the window, and draw the other actors into its costs.

    Args:
        scene: Its window's `codes`, `beneath` and `ceiling` are filled.
        actor: The actor that is left out, as it is to be searched for.
        left, top: The square's corner on the screen. Pixels outside the maze cost nothing.
        side: The square's width and height, in pixels.
    """
    codes, beneath, ceiling = scene.window.codes, scene.window.beneath, scene.window.ceiling
    for row in range(side):
        for column in range(side):
            x, y = left + column, top + row
            inside = 0 <= x < WIDTH and TOP <= y < BOTTOM
            codes[row, column] = scene.codes[y, x] if inside else 0
            beneath[row, column] = scene.maze_cost[y, x] if inside else 0
            ceiling[row, column] = FULL if inside else 0

    for depth in range(ACTORS - 1, -1, -1):
        for other in range(ACTORS):
            track = scene.tracks[other]
            if track.depth != depth or not track.placed or other == actor:
                continue
            is_above = depth < scene.tracks[actor].depth
            costs = ceiling if is_above else beneath
            inks = scene.templates[track.template].inks
            its_left, its_top = track.x + track.shift - SPRITE_LEFT, track.y - SPRITE_TOP
            for y in range(max(its_top, top), min(its_top + SIZE, top + side)):
                for x in range(max(its_left, left, 0), min(its_left + SIZE, left + side, WIDTH)):
                    ink, row, column = inks[y - its_top, x - its_left], y - top, x - left
                    if is_above and ink < MAYBE:
                        costs[row, column] = 0  # Whatever the actor has here is hidden.
                    elif ink != CLEAR:
                        costs[row, column] = _cost_with_ink(
                            scene.ink_cost, scene.codes[y, x], ink, costs[row, column]
                        )


@routine
def _tabulate_gains(
    window: _Window,
    ink_cost: Image,
    templates: Sequence[_Template],
    candidates: Candidates,
    side: int,
) -> None:
    """Fill `window.gains`, after which a template's gain at any position is only a sum.

    Args:
        window: It has been opened, and is `side` pixels wide and high.
        ink_cost, templates: As in `Scene`.
        candidates: Inks that none of these templates use are skipped.
    """
    codes, beneath, ceiling, gains = window.codes, window.beneath, window.ceiling, window.gains
    for ink in range(_TEMPLATE_INKS):
        is_used = False
        for span in candidates:
            for template in range(span.first, span.stop):
                is_used |= templates[template].ink_counts[ink] > 0
        if not is_used:
            continue
        # An uncertain pixel that does not match is taken to be clear, and so loses nothing.
        least_gain = 0 if ink >= MAYBE else -FULL
        # numba tests every signed index for being negative, and unsigned ones spare it that.
        plain_ink = np.uint64(ink % INKS)
        for row in range(side):
            for column in range(side):
                most = ceiling[row, column]
                before = min(beneath[row, column], most)
                after = min(ink_cost[codes[row, column], plain_ink], most)
                index = np.uint64((ink * _WINDOW + row) * _WINDOW + column)
                gains[index] = max(before - after, least_gain)


@kernel
def _best_template(
    scene: Scene, actor: int, row: int, column: int, candidates: Candidates, prior: Prior
) -> _Choice:
    """Choose among the candidates, each with its top left corner at a pixel of the window.

    The other arguments are those of `fit`.
    """
    track, gains = scene.tracks[actor], scene.window.gains
    last_kind = kind_of(track.last_template)
    # A fruit that is still coming out of a tunnel may well have been taken for another.
    kind_is_known = actor != FRUIT or (track.placed and is_clear_of_sides(track.last_x))
    corner = np.uint64(row * _WINDOW + column)
    best = best_gain = 0
    best_score = second_score = WORST_SCORE
    for span in candidates:
        for template in range(span.first, span.stop):
            indices = scene.templates[template].gain_indices
            gain = 0
            for pixel in range(scene.templates[template].pixel_count):
                gain += gains[corner + indices[pixel]]
            score = gain
            if prior == Prior.TRACK and template != track.last_template:
                score -= _TEMPLATE_CHANGE_PENALTY
                if kind_is_known and not last_kind.first <= template < last_kind.stop:
                    score -= _KIND_CHANGE_PENALTY
            second_score = max(second_score, min(best_score, score))
            if score > best_score:
                best, best_gain, best_score = template, gain, score
    return _Choice(
        template=best, gain=best_gain, score=best_score, margin=best_score - second_score
    )


@kernel
def _misfit(window: _Window, template: _Template, top: int, left: int) -> int:
    """The cost left under a template's certain pixels, with its corner at a pixel of the window."""
    inks, misfit = template.inks, 0
    for row in range(top, top + SIZE):
        for column in range(left, left + SIZE):
            ink = inks[row - top, column - left]
            if ink < MAYBE:
                before = min(window.beneath[row, column], window.ceiling[row, column])
                misfit += before - window.gains[(ink * _WINDOW + row) * _WINDOW + column]
    return misfit
