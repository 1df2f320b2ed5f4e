"""The drawing that lies over a mistake's picture, as SVG: her real path and the better one.

Both paths keep to the right of their corridor, as traffic does, and each has a lane of its own. So
neither hides the other, and a path that doubles back does not hide itself. Lengths are in the
square pixels of `Edition.true_size`.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mspacbot.editions import Edition
from mspacbot.formats.pages import element
from mspacbot.replay.page.footage import Footage, Subject
from mspacbot.replay.review.findings import Mistake, Waypoint

Points = NDArray[np.float64]
"""A row for each point: x and y, and in a timed path the time as well."""

_REAL_LANE, _BETTER_LANE = 1.8, 5.0
"""How far to the right of the corridor's middle each runs. The walls are about 7 away."""
_TOLERANCE = 2.0
"""A path is straightened by up to so much, which takes out the jitter of vision."""
_SHORTEST_LEG = 4.5
"""A shorter leg, such as a corner that she cuts, would only tie a knot in the lane."""
_ARROW_EVERY, _ARROW_LENGTH, _ARROW_HALF_WIDTH = 44.0, 6.5, 3.3
_SHARPEST_CORNER = -0.3
"""The cosine of a turn beyond which she is doubling back, so that the lane crosses the corridor."""
_RING_RADIUS = 11
_NAME_GAP, _NAME_HEIGHT, _NAME_HALF_WIDTH = 3, 8, 26
"""Between a ring and its name, and the room that the longest name takes."""


def drawing(mistake: Mistake, footage: Footage, edition: Edition) -> str:
    """The SVG for one mistake, which is to be stretched over the game's screen."""
    width, height = edition.true_size
    parts = [f'<svg viewBox="0 0 {width} {height}" aria-hidden="true"><g class="paths">']
    parts += _path("real", _pieces(mistake.path, edition), _REAL_LANE)
    if mistake.better and (pieces := _pieces(mistake.better.path, edition)):
        parts += _path("better", pieces, _BETTER_LANE)
        # The script moves this along the better path as the clip plays.
        stops = (
            " ".join(f"{x:.0f},{y:.0f},{t - footage.began:.2f}" for x, y, t in p) for p in pieces
        )
        parts.append(f'<circle class="double" r="5" data-stops="{";".join(stops)}"/>')
    if footage.subject:
        parts.append(_ring(footage.subject, edition))
    return "".join([*parts, "</g></svg>"])


def legend(mistake: Mistake) -> str:
    """A sample of each path that `drawing` has, with its name."""
    sample = np.array([[3.0, 5.0], [29.0, 5.0]])
    paths = [("real", "Her path", mistake.path), ("better", "Better path", mistake.better)]
    return " ".join(
        f'<span><svg viewBox="0 0 32 10" aria-hidden="true">{_line(kind, [sample])}</svg>'
        f"{name}</span>"
        for kind, name, is_drawn in paths
        if is_drawn
    )


def _true_place(x: float, y: float, edition: Edition) -> tuple[float, float]:
    """The middle of one of the game's pixels. A place in a tunnel is brought onto the screen."""
    return (min(max(x, 0), edition.size[0] - 1) + 0.5) * edition.pixel_aspect, y + 0.5


def _pieces(path: Sequence[Waypoint], edition: Edition) -> list[Points]:
    """A path as few timed points, broken where it wraps round through a tunnel."""
    if not path:
        return []
    points = np.array([(*_true_place(each.x, each.y, edition), each.time) for each in path])
    after_wraps = np.flatnonzero(abs(np.diff(points[:, 0])) > edition.true_size[0] / 2) + 1
    return [_simplified(piece) for piece in np.split(points, after_wraps)]


def _simplified(points: Points) -> Points:
    """Douglas and Peucker's method, with each point compared to where the line is at its time.

    Their plain distance to the line would lose a stretch on which she doubles back.
    """
    if len(points) <= 2:
        return points
    times, ends = points[:, 2], points[[0, -1]]
    steady = np.column_stack([np.interp(times, ends[:, 2], ends[:, axis]) for axis in (0, 1)])
    errors = np.hypot(*(points[:, :2] - steady)[1:-1].T)
    if errors.max() <= _TOLERANCE:
        return ends
    split = int(errors.argmax()) + 1
    return np.vstack([_simplified(points[: split + 1])[:-1], _simplified(points[split:])])


def _path(kind: str, pieces: Sequence[Points], lane: float) -> Iterator[str]:
    """A dot where the path begins, and its line. If she stood still, there is only the dot."""
    corners = [_corners(piece[:, :2]) for piece in pieces]
    lanes = [_in_lane(piece, lane) for piece in corners if len(piece) > 1]
    if lanes:
        yield _line(kind, lanes)
    if pieces:
        x, y = lanes[0][0] if len(corners[0]) > 1 else corners[0][0]
        yield f'<circle class="{kind} head" cx="{x:.1f}" cy="{y:.1f}" r="2.2"/>'


def _corners(points: Points) -> Points:
    kept = [points[0]]
    for point in points[1:]:
        if np.hypot(*(point - kept[-1])) >= _SHORTEST_LEG:
            kept.append(point)
    return np.array(kept)


def _in_lane(corners: Points, lane: float) -> Points:
    """The line that runs `lane` to the right of these corners."""
    legs = np.diff(corners, axis=0)
    rights = np.column_stack([-legs[:, 1], legs[:, 0]]) / np.hypot(*legs.T)[:, None]
    points = [corners[0] + lane * rights[0]]
    for corner, (before, after) in zip(corners[1:-1], pairwise(rights), strict=True):
        if (cosine := before @ after) < _SHARPEST_CORNER:
            points += [corner + lane * before, corner + lane * after]
        else:
            points.append(corner + lane * (before + after) / (1 + cosine))
    return np.array([*points, corners[-1] + lane * rights[-1]])


def _line(kind: str, lanes: Sequence[Points]) -> str:
    """The lines on a dark edging, which sets them off from any maze, and their arrowheads."""
    line = "".join(map(_outline, lanes))
    heads = "".join(_outline(head) + "z" for lane in lanes for head in _arrowheads(lane))
    return (
        f'<path class="edging" d="{line}"/><path class="{kind} line" d="{line}"/>'
        f'<path class="{kind} head" d="{heads}"/>'
    )


def _arrowheads(lane: Points) -> Iterator[Points]:
    """Triangles along a line, none of them across a corner, and one at its end."""
    since_last = _ARROW_EVERY / 2
    for number, (start, end) in enumerate(pairwise(lane), 2):
        length = float(np.hypot(*(end - start)))
        if length == 0:
            continue
        ahead, since_last = (end - start) / length, since_last + length
        tips = []
        if since_last >= _ARROW_EVERY and length >= 3 * _ARROW_LENGTH:
            count = max(int(length / _ARROW_EVERY), 1)
            tips = [length * (n + 0.5) / count + _ARROW_LENGTH / 2 for n in range(count)]
            since_last = length - tips[-1]
        if number == len(lane):
            tips = [tip for tip in tips if length - tip > 2 * _ARROW_LENGTH] + [length + 2]
        aside = _ARROW_HALF_WIDTH * np.array([-ahead[1], ahead[0]])
        for tip in tips:
            base = start + (tip - _ARROW_LENGTH) * ahead
            yield np.array([start + tip * ahead, base + aside, base - aside])


def _outline(points: Points) -> str:
    return "M" + " ".join(f"{round(x, 1):g} {round(y, 1):g}" for x, y in points)


def _ring(subject: Subject, edition: Edition) -> str:
    """A ring round the ghost or the fruit, with its name above it, or below it at the top."""
    x, y = _true_place(*subject.place, edition)
    name_x = min(max(x, _NAME_HALF_WIDTH), edition.true_size[0] - _NAME_HALF_WIDTH)
    name_y = y - _RING_RADIUS - _NAME_GAP
    if name_y < _NAME_HEIGHT:
        name_y = y + _RING_RADIUS + _NAME_GAP + _NAME_HEIGHT
    name = element("text", subject.name, x=round(name_x), y=round(name_y))
    return f'<g class="subject"><circle cx="{x:.1f}" cy="{y:.1f}" r="{_RING_RADIUS}"/>{name}</g>'
