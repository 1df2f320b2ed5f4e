"""Register a maze to a fraction of a pixel, by the edges of its walls.

An edge tells only how far it has moved across itself, so each axis is fitted on its own: by a line
on a flat screen, and by a cubic in both coordinates on a curved one.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.vision.pictures import Floats, Image, brightness
from mspacbot.vision.placement import Box, Placement, around

Edges = NDArray[np.int64]
"""Shape (n, 4): x, y, dx, dy. A wall's outermost pixel, and the step into the corridor."""

_TOLERANCE, _BEND_TOLERANCE = 1.0, 0.7
"""Screen pixels by which an edge may miss a flat fit, and a curved one."""
_LEAST_EDGES = 30
_LEAST_BEND = 0.4
_CUBIC_TERMS = 10
_PAIRS = np.random.default_rng(0).random((2, 32))


def load_libraries() -> None:
    """scikit-image takes a while to import, so it is left until a picture is to be read."""
    from skimage.measure import ransac  # noqa: F401
    from skimage.transform import PolynomialTransform  # noqa: F401


def _ransac(data: Any, model: Any, samples: int, tolerance: float) -> tuple[Any, Any]:
    from skimage.measure import ransac

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # it warns where it also returns None
        return ransac(data, model, samples, tolerance, max_trials=20, stop_probability=0.999, rng=0)


def _fit_line(true: Floats, seen: Floats, tolerance: float) -> tuple[Floats, NDArray[np.bool_]]:
    """RANSAC, with all trials at once: scikit-image's takes a millisecond, and many are needed.

    Returns the slope and the intercept, and which points agree.
    """
    a, b = (_PAIRS * len(true)).astype(int)
    slopes = (seen[b] - seen[a]) / (true[b] - true[a] + 1e-9)
    errors = abs(seen[a, None] + slopes[:, None] * (true - true[a, None]) - seen)
    good = errors[np.minimum(errors, tolerance).sum(axis=1).argmin()] < tolerance
    x, y = true[good] - true[good].mean(), seen[good]
    slope = x @ y / (x @ x + 1e-9)
    return np.array([slope, y.mean() - slope * true[good].mean()]), good


def fit_flat(
    placement: Placement, true: list[Floats], seen: list[Floats], tolerance: float
) -> Placement | None:
    """Move and stretch a placement, given for each axis where things are and where it sees them."""
    ends = np.zeros((2, 2))
    for axis, length in enumerate(placement.size):
        line, good = _fit_line(true[axis], seen[axis], tolerance)
        if good.mean() < 0.4 or np.ptp(true[axis][good]) < length / 8:
            return None
        ends[:, axis] = line[1], line @ (length, 1)
    if not np.all(abs(np.diff(ends, axis=0) / placement.size - 1) < 0.2):
        return None
    flat = placement._replace(bend=None)
    corners = flat.to_picture(ends)
    return flat._replace(box=Box(*corners.min(axis=0).tolist(), *np.ptp(corners, axis=0).tolist()))


def refine(picture: Image, placement: Placement, edges: Edges) -> Placement | None:
    """Correct a placement that is within 3 screen pixels. None if the edges are not there."""
    rows, columns = around(placement.bounds(), 4 * placement.scale.max())
    part = np.require(picture[rows, columns], requirements=["C", "W"])
    corner, fattening = np.array([columns.start, rows.start]), np.zeros(2)
    true, outward = edges[:, :2] + 0.5 + edges[:, 2:] / 2, edges[:, 2:]
    for attempt in range(4):
        places = placement.to_picture(true)
        inside = np.all((places > 0) & (places < picture.shape[1::-1]), axis=1)
        places -= corner
        _find_edges(part, places, outward @ placement.matrix[:, :2].T)
        places += corner
        found = np.isfinite(places).all(axis=1)
        by_axis = [found & (outward[:, axis] != 0) for axis in (0, 1)]
        if found.sum() < 0.6 * inside.sum() or min(map(np.sum, by_axis)) < _LEAST_EDGES:
            return None
        # Blur fattens the walls, by as much on one side as on the other.
        excess = ((placement.to_flat_screen(places) - placement.bent(true)) * outward).sum(axis=1)
        for axis, along in enumerate(by_axis):
            sides = [excess[along & (outward[:, axis] == side)] for side in (-1, 1)]
            fattening[axis] = sum(np.median(side) if len(side) else 0 for side in sides) / 2
        places -= (outward * fattening) @ placement.matrix[:, :2].T
        better = _fit(placement, true, places, by_axis, may_bend=attempt > 0)
        if better is None:
            return None
        moved = abs(better.to_picture(true) - placement.to_picture(true)).max()
        placement = better
        if attempt > 0 and moved < 0.25 * placement.scale.min():
            break
    return _snapped(placement) if placement.bend is None else placement


def _fit(
    placement: Placement, true: Floats, places: Floats, by_axis: list[Any], may_bend: bool
) -> Placement | None:
    """The flat placement that fits where the edges were found, bent if that fits far better."""

    def split(points: Floats) -> list[Floats]:
        return [points[along, axis] for axis, along in enumerate(by_axis)]

    def misfit(trial: Placement) -> float:
        errors = np.concatenate(split(trial.to_flat_screen(places) - trial.bent(true)))
        return float(np.percentile(abs(errors), 85))

    flat = fit_flat(placement, split(true), split(placement.to_flat_screen(places)), _TOLERANCE)
    if flat is None or not may_bend or misfit(flat) < _LEAST_BEND / 2:
        return flat
    curved = flat._replace(bend=_fit_bend(flat, true, flat.to_flat_screen(places), by_axis))
    is_bent = abs(curved.bent(true) - true).max() > _LEAST_BEND
    return curved if is_bent and misfit(curved) < 0.7 * misfit(flat) else flat


def _fit_bend(flat: Placement, true: Floats, seen: Floats, by_axis: list[Any]) -> Floats | None:
    from skimage.transform import PolynomialTransform

    class Cubic(PolynomialTransform):
        @classmethod
        def from_estimate(cls, src: Any, dst: Any, order: int = 3, weights: Any = None) -> Any:
            return super().from_estimate(src, dst, order, weights)

    half, bend = np.divide(flat.size, 2), np.zeros((2, _CUBIC_TERMS))
    for axis, along in enumerate(by_axis):
        source = true[along] / half - 1
        target = source.copy()
        target[:, axis] = seen[along, axis] / half[axis] - 1
        cubic, good = _ransac((source, target), Cubic, _LEAST_EDGES, _BEND_TOLERANCE / half[axis])
        if not cubic or good.mean() < 0.6:
            return None
        bend[axis] = cubic.params[axis]
    return bend


def _snapped(placement: Placement) -> Placement:
    """Windows begin and end on whole pixels, so take those where they are very near."""
    start, length = np.reshape(placement.box, (2, 2))
    ends = np.array([start, start + length])
    start, end = np.where((abs(ends - ends.round()) < 0.15).all(axis=0), ends.round() + 0.0, ends)
    return placement._replace(box=Box(*start.tolist(), *(end - start).tolist()))


@routine
def _find_edges(picture: Image, places: Floats, steps: Floats) -> None:
    """Walk from the corridor into each wall, and move its place to where the brightness passes
    half way, or to NaN. A step is one screen pixel towards the corridor."""
    for e in range(len(places)):
        length = abs(steps[e, 0] + steps[e, 1])
        dx, dy = round(steps[e, 0] / length), round(steps[e, 1] / length)
        x = math.floor(places[e, 0] + 3.5 * steps[e, 0])
        y = math.floor(places[e, 1] + 3.5 * steps[e, 1])
        low, high = brightness(picture, x, y), 0
        for s in range(int(8 * length)):
            high = max(high, brightness(picture, x - s * dx, y - s * dy))
        places[e, abs(dy)] = np.nan
        if high < max(low + 45, 2 * low):
            continue
        half, before = (low + high) / 2, low
        for s in range(1, int(8 * length)):
            level = brightness(picture, x - s * dx, y - s * dy)
            if level >= half:
                walked = s - 1 + (half - before) / (level - before)
                places[e, abs(dy)] = (x if dx else y) + 0.5 - walked * (dx + dy)
                break
            before = level
