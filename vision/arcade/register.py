"""Register a maze: correct its place in a picture to a fraction of a pixel, by its walls' edges.

A `Placement` maps the *screen*, which is the game's own 224x288 pixels, into the picture. Given one
that is roughly right, `refine` walks across several hundred known wall edges in the picture and
notes where the brightness steps up. It fits a better placement to those points, and repeats.

An edge tells only how far it has moved across itself, so each axis is fitted on its own: vertical
edges give x, and horizontal ones give y. On a flat screen the fit is a line. On a curved one, as a
CRT shader draws it, the fit is a cubic in both coordinates. Sprites hide some edges, so both fits
use RANSAC, which ignores the points that disagree with the rest.

The thresholds were chosen by judgement. Distances are in the screen's pixels.
"""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.vision.pictures import Floats, Image, brightness
from mspacbot.vision.placement import Box, Placement, around

Edges = NDArray[np.int64]
"""Shape (n, 4). A row holds the x and y of a wall's outermost pixel, and then the dx and dy of the
step from there into the corridor."""
_Flags = NDArray[np.bool_]

# Finding an edge.
_WALK_START, _WALK_LENGTH = 3.5, 8
"""A walk starts this far out in the corridor, which is short of its pills, and is this long."""
_LEAST_STEP_UP, _LEAST_RATIO = 45, 2
"""A wall must be brighter than the corridor by this many levels of 255, and by this factor."""
_MARGIN = 4
"""How far beyond the screen the walks may lead."""
_LEAST_SHARE_FOUND = 0.6
"""Of the edges that lie within the picture. With fewer, the maze is not there."""
_LEAST_EDGES = 30
"""The fewest that an axis is fitted to. It is also the size of each sample for the cubic."""

# Fitting a flat screen.
_FLAT_TOLERANCE = 1.0
"""By how much an edge may miss the line and still agree with it."""
_LEAST_SHARE_ON_LINE = 0.4
"""Of the points. It is low because few of a curved screen's lie on any one line."""
_LEAST_SPREAD = 1 / 8
"""The share of the screen's length that those points must span, or the slope is a guess."""
_MOST_STRETCH = 0.2
"""A fit that changes the screen's size by a greater share has matched the wrong things."""
_TRIALS = np.random.default_rng(0).random((2, 32))
"""The two points of each RANSAC trial, as shares of the list of points."""
_SNAP = 0.15
"""A box that is within this many of the picture's pixels of whole ones is moved onto them."""

# Fitting a curved screen.
_CURVED_TOLERANCE = 0.7
"""By how much an edge may miss the cubic and still agree with it."""
_LEAST_SHARE_ON_CURVE = 0.6
"""Of the points, that must agree with the cubic."""
_LEAST_BEND = 0.4
"""A curve that moves no point farther than this hardly changes which pixels are sampled."""
_MOST_CURVED_ERROR = 0.7
"""As a share of the flat fit's error. A cubic always fits a little better, so it must do more."""
_ERROR_PERCENTILE = 85
"""A fit's error is this percentile of its edges' errors, which leaves out those under sprites."""
_CUBIC_TERMS = 10

_MOST_ROUNDS = 4
"""How often the edges are found and fitted at most. It bounds the time if they never settle."""
_CONVERGED = 0.25
"""A round that moves no edge farther than this is the last."""


class _Line(NamedTuple):
    slope: float
    intercept: float
    inliers: _Flags
    """Which of the points agree with it."""


class _Matches(NamedTuple):
    """The wall edges, and where a picture shows them."""

    true: Floats
    """Shape (n, 2): the x and y of each edge on the screen."""
    found: Floats
    """Shape (n, 2): its x and y in the picture, of which one is NaN if it was not found."""
    by_axis: list[_Flags]
    """For x and then y: which edges were found, and tell of that axis."""

    def per_axis(self, points: Floats) -> list[Floats]:
        """Of a point for each edge, the x of those that tell of x, and the y of the others."""
        return [points[tells, axis] for axis, tells in enumerate(self.by_axis)]

    def errors(self, placement: Placement) -> Floats:
        """Shape (n, 2): how far each edge was found from where a placement puts it."""
        return placement.to_flat_screen(self.found) - placement.bent(self.true)


def load_libraries() -> None:
    """Import scikit-image now. That takes a while, so it is otherwise left until it is needed."""
    from skimage.measure import ransac  # noqa: F401
    from skimage.transform import PolynomialTransform  # noqa: F401


def refine(picture: Image, placement: Placement, edges: Edges) -> Placement | None:
    """Correct a maze's placement by the edges of its walls.

    Args:
        picture: The whole picture, as BGR or BGRA.
        placement: Where the screen is thought to be. It must be right to within 3 of its pixels.
        edges: The maze's wall edges.

    Returns:
        The corrected placement, which may be curved, or None if the edges are not there.
    """
    rows, columns = around(placement.bounds(), _MARGIN * placement.scale.max())
    # numba would compile `_find_edges` again for an array that is read-only or has gaps.
    part = np.require(picture[rows, columns], requirements=["C", "W"])
    part_corner = np.array([columns.start, rows.start])
    outward = edges[:, 2:]
    true = edges[:, :2] + 0.5 + outward / 2  # The edge is half a pixel out from the pixel's centre.

    for round_number in range(_MOST_ROUNDS):
        places = placement.to_picture(true)
        in_picture = np.all((places > 0) & (places < picture.shape[1::-1]), axis=1)
        places -= part_corner
        _find_edges(part, places, outward @ placement.matrix[:, :2].T)
        places += part_corner
        was_found = np.isfinite(places).all(axis=1)
        by_axis = [was_found & (outward[:, axis] != 0) for axis in (0, 1)]
        if was_found.sum() < _LEAST_SHARE_FOUND * in_picture.sum():
            return None
        if min(map(np.sum, by_axis)) < _LEAST_EDGES:
            return None
        matches = _without_blur(_Matches(true, places, by_axis), placement, outward)

        # The first round's walks start from a rough guess, so it is too early to judge the curve.
        is_first = round_number == 0
        better = fit_flat(
            placement,
            true=matches.per_axis(true),
            seen=matches.per_axis(placement.to_flat_screen(matches.found)),
            tolerance=_FLAT_TOLERANCE,
        )
        if better is None:
            return None
        if not is_first:
            better = _curved_if_better(better, matches)
        moved = abs(better.to_picture(true) - placement.to_picture(true)).max()
        placement = better
        if not is_first and moved < _CONVERGED * placement.scale.min():
            break
    return _snapped(placement) if placement.bend is None else placement


@routine
def _find_edges(picture: Image, places: Floats, steps: Floats) -> None:
    """Walk from the corridor into each wall, and find where the brightness is half way up.

    Args:
        picture: The picture, or a part of it.
        places: Shape (n, 2): the x and y at which each edge is expected. The coordinate that runs
            across the edge is replaced with the one that is found, or with NaN.
        steps: Shape (n, 2): one pixel of the screen towards the corridor, in the picture's pixels.
    """
    for edge in range(len(places)):
        scale = abs(steps[edge, 0] + steps[edge, 1])
        dx, dy = round(steps[edge, 0] / scale), round(steps[edge, 1] / scale)
        x = math.floor(places[edge, 0] + _WALK_START * steps[edge, 0])
        y = math.floor(places[edge, 1] + _WALK_START * steps[edge, 1])
        axis, start = (0, x) if dx != 0 else (1, y)
        length = int(_WALK_LENGTH * scale)
        places[edge, axis] = np.nan

        corridor, wall = brightness(picture, x, y), 0
        for step in range(length):
            wall = max(wall, brightness(picture, x - step * dx, y - step * dy))
        if wall < max(corridor + _LEAST_STEP_UP, _LEAST_RATIO * corridor):
            continue

        half_way, before = (corridor + wall) / 2, corridor
        for step in range(1, length):
            level = brightness(picture, x - step * dx, y - step * dy)
            if level >= half_way:
                walked = step - 1 + (half_way - before) / (level - before)
                places[edge, axis] = start + 0.5 - walked * (dx + dy)
                break
            before = level


def _without_blur(matches: _Matches, placement: Placement, outward: NDArray[np.int64]) -> _Matches:
    """Move the edges back by as much as blur has fattened the walls.

    A wrong placement moves a wall's two sides the same way, and blur moves them apart. So the
    fattening is the mean of how far out the two sides are. `outward` is each edge's dx and dy.
    """
    too_far_out = (matches.errors(placement) * outward).sum(axis=1)
    fattening = np.zeros(2)
    for axis, tells in enumerate(matches.by_axis):
        sides = [too_far_out[tells & (outward[:, axis] == side)] for side in (-1, 1)]
        fattening[axis] = sum(np.median(side) if len(side) else 0 for side in sides) / 2
    correction = (outward * fattening) @ placement.matrix[:, :2].T
    return matches._replace(found=matches.found - correction)


def fit_flat(
    placement: Placement, true: list[Floats], seen: list[Floats], tolerance: float
) -> Placement | None:
    """Move and stretch a placement so that it sees things where they truly are.

    Args:
        placement: The placement to correct.
        true: For x and then y, that coordinate of some points on the screen.
        seen: The same coordinates as `placement` sees them, once it is made flat.
        tolerance: Pixels of the screen by which a point may miss the fit and still count.

    Returns:
        A flat placement, or None if the points do not agree on one that is near the first.
    """
    corners = np.zeros((2, 2))  # Where the screen's top left and bottom right corners are seen.
    for axis, length in enumerate(placement.size):
        line = _fit_line(true[axis], seen[axis], tolerance)
        if line.inliers.mean() < _LEAST_SHARE_ON_LINE:
            return None
        if np.ptp(true[axis][line.inliers]) < _LEAST_SPREAD * length:
            return None
        corners[:, axis] = line.intercept, line.slope * length + line.intercept
    stretch = np.diff(corners, axis=0) / placement.size - 1
    if not np.all(abs(stretch) < _MOST_STRETCH):
        return None
    flat = placement._replace(bend=None)
    corners = flat.to_picture(corners)
    return flat._replace(box=Box(*corners.min(axis=0).tolist(), *np.ptp(corners, axis=0).tolist()))


def _fit_line(true: Floats, seen: Floats, tolerance: float) -> _Line:
    """Fit `seen` as a line in `true`, by RANSAC and then least squares on the inliers.

    All the trials are run at once. scikit-image's RANSAC takes a millisecond, and many are needed.
    """
    first, second = (_TRIALS * len(true)).astype(int)
    slopes = (seen[second] - seen[first]) / (true[second] - true[first] + 1e-9)
    errors = abs(seen[first, None] + slopes[:, None] * (true - true[first, None]) - seen)
    best_trial = np.minimum(errors, tolerance).sum(axis=1).argmin()
    inliers = errors[best_trial] < tolerance

    mean = true[inliers].mean()
    x, y = true[inliers] - mean, seen[inliers]
    slope = x @ y / (x @ x + 1e-9)
    return _Line(slope=slope, intercept=y.mean() - slope * mean, inliers=inliers)


def _curved_if_better(flat: Placement, matches: _Matches) -> Placement:
    """The flat placement with a bend, if that fits far better. Otherwise the flat one itself."""

    def error(placement: Placement) -> float:
        errors = np.concatenate(matches.per_axis(matches.errors(placement)))
        return float(np.percentile(abs(errors), _ERROR_PERCENTILE))

    flat_error = error(flat)
    if flat_error < _LEAST_BEND / 2:
        return flat
    curved = flat._replace(bend=_fit_bend(flat, matches))
    is_bent = abs(curved.bent(matches.true) - matches.true).max() > _LEAST_BEND
    return curved if is_bent and error(curved) < _MOST_CURVED_ERROR * flat_error else flat


def _fit_bend(flat: Placement, matches: _Matches) -> Floats | None:
    """Shape (2, 10): a cubic for each axis, as `Placement.bend`. None if the edges fit none."""
    from skimage.measure import ransac
    from skimage.transform import PolynomialTransform

    class Cubic(PolynomialTransform):
        """`ransac` cannot pass on an order, so this makes 3 the default."""

        @classmethod
        def from_estimate(cls, src: Any, dst: Any, order: int = 3, weights: Any = None) -> Any:
            return super().from_estimate(src, dst, order, weights)

    seen = flat.to_flat_screen(matches.found)
    half_size = np.divide(flat.size, 2)  # The cubic's coordinates run from -1 to 1.
    bend = np.zeros((2, _CUBIC_TERMS))
    for axis, tells in enumerate(matches.by_axis):
        source = matches.true[tells] / half_size - 1
        target = source.copy()
        target[:, axis] = seen[tells, axis] / half_size[axis] - 1
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # It warns where it also returns None.
            cubic, inliers = ransac(
                (source, target),
                Cubic,
                min_samples=_LEAST_EDGES,
                residual_threshold=_CURVED_TOLERANCE / half_size[axis],
                max_trials=20,
                stop_probability=0.999,
                rng=0,
            )
        if not cubic or inliers.mean() < _LEAST_SHARE_ON_CURVE:
            return None
        bend[axis] = cubic.params[axis]
    return bend


def _snapped(placement: Placement) -> Placement:
    """Windows begin and end on whole pixels, so take those where both ends are very near them."""
    start, size = np.reshape(placement.box, (2, 2))
    ends = np.array([start, start + size])
    whole = ends.round() + 0.0  # Adding zero turns -0.0 into 0.0.
    start, end = np.where((abs(ends - whole) < _SNAP).all(axis=0), whole, ends)
    return placement._replace(box=Box(*start.tolist(), *(end - start).tolist()))
