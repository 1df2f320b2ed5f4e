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
from mspacbot.model.observation import Point
from mspacbot.replay.page.footage import Footage, Subject
from mspacbot.replay.review.findings import Mistake, Waypoint

Points = NDArray[np.float64]
"""A row for each point: x and y, and in a timed path the time as well."""

_REAL_LANE, _BETTER_LANE = 2.0, 5.3
"""How far to the right of the corridor's middle each runs. The walls are about 7 away."""
_TOLERANCE = 2.0
"""A path is straightened by up to so much, which takes out the jitter of vision."""
_SHORTEST_LEG = 4.5
"""A shorter leg, such as a corner that she cuts, would only tie a knot in the lane."""
_ARROW_EVERY, _ARROW_LENGTH, _ARROW_HALF_WIDTH = 44.0, 7.0, 3.2
_ARROW_CLEARANCE = 10.0
"""An arrowhead is left out if it would be nearer than this to another of its path."""
_HER_RADIUS = 7.0
"""Her path ends so far short of her, so that its last arrowhead points at her."""
_SHARPEST_CORNER = -0.3
"""The cosine of a turn beyond which she is doubling back, so that the lane crosses the corridor."""
_RING_RADIUS = 11
_NAME_GAP, _NAME_HEIGHT, _NAME_HALF_WIDTH = 3, 8, 26
"""Between a ring and its name, and the room that the longest name takes."""


def drawing(mistake: Mistake, footage: Footage, edition: Edition) -> str:
    """Two SVGs to be stretched over the game's screen: the paths, and what is marked above them.

    The style sheet fades the first round Ms. Pac-Man and the ringed ghost, whom it would hide. As
    the clip plays, the script moves her gap along her path, and a disc along the better one.
    """
    width, height = edition.true_size
    real = _pieces(mistake.path, edition)
    better = _pieces(mistake.better.path if mistake.better else (), edition)
    approach = _pieces(footage.approach, edition)
    lines = [
        *_path("approach", approach, _REAL_LANE),
        *_path("real", real, _REAL_LANE, _HER_RADIUS),
        *_path("better", better, _BETTER_LANE),
    ]
    marks = [_ring(footage.subject, footage.her_place, edition)] if footage.subject else []
    if better:
        marks.append(f'<circle class="double" r="5" data-stops="{_stops(better, footage)}"/>')
    gaps = f"--width:{width};--height:{height}"
    for name, place in (
        ("her", footage.her_place),
        ("subject", footage.subject and footage.subject.place),
    ):
        if place:
            x, y = _true_place(*place, edition)
            gaps += f";--{name}-x:{x:.0f};--{name}-y:{y:.0f}"
    svg = f'<svg viewBox="0 0 {width} {height}" aria-hidden="true"'
    return (
        f'{svg} class="paths" style="{gaps}" data-stops="{_stops(approach + real, footage)}">'
        f"{''.join(lines)}</svg>{svg}>{''.join(marks)}</svg>"
    )


def legend(mistake: Mistake, footage: Footage) -> str:
    """A sample of each path that `drawing` has, with its name."""
    sample = np.array([[5.0, 5.0], [26.0, 5.0]])
    paths = [
        ("approach", "Before", footage.approach),
        ("real", "Her path", mistake.path),
        ("better", "Better path", mistake.better),
    ]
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


def _stops(pieces: Sequence[Points], footage: Footage) -> str:
    """A timed path for the script, in the clip's own time."""
    return ";".join(
        " ".join(f"{x:.0f},{y:.0f},{time - footage.began:.2f}" for x, y, time in piece)
        for piece in pieces
    )


def _simplified(points: Points) -> Points:
    """Douglas and Peucker's method, with each point compared to a steady run between the ends.

    Their plain distance to the line would lose a stretch on which she doubles back.
    """
    if len(points) <= 2:
        return points
    ends = points[[0, -1]]
    steady = np.linspace(ends[0, :2], ends[1, :2], len(points))
    errors = np.hypot(*(points[:, :2] - steady)[1:-1].T)
    if errors.max() <= _TOLERANCE:
        return ends
    split = int(errors.argmax()) + 1
    return np.vstack([_simplified(points[: split + 1])[:-1], _simplified(points[split:])])


def _path(kind: str, pieces: Sequence[Points], lane: float, short_by: float = 0) -> Iterator[str]:
    """A path's line, unless she stood still, and a dot if it begins at the decision."""
    corners = [_corners(piece[:, :2]) for piece in pieces]
    lanes = [_in_lane(piece, lane) for piece in corners if len(piece) > 1]
    if lanes:
        lanes[-1] = _shortened(lanes[-1], short_by)
        yield _line(kind, lanes)
    if pieces and kind != "approach":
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


def _shortened(line: Points, by: float) -> Points:
    """The line without so much of its end. At least half of it is kept."""
    along = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    length = max(along[-1] - by, along[-1] / 2)
    end = [np.interp(length, along, line[:, axis]) for axis in (0, 1)]
    return np.vstack([line[along < length], end])


def _line(kind: str, lanes: Sequence[Points]) -> str:
    """The lines on a dark edging, which sets them off from any maze, and their arrowheads."""
    line = "".join(map(_outline, lanes))
    kept: list[Points] = []
    for head in reversed([head for lane in lanes for head in _arrowheads(lane)]):
        if all(np.hypot(*(head - other).mean(axis=0)) >= _ARROW_CLEARANCE for other in kept):
            kept.append(head)
    heads = "".join(_outline(head) + "z" for head in kept)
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
            tips.append(length + _ARROW_LENGTH / 3)  # The line's blunt end is hidden in it.
        aside = _ARROW_HALF_WIDTH * np.array([-ahead[1], ahead[0]])
        for tip in tips:
            base = start + (tip - _ARROW_LENGTH) * ahead
            yield np.array([start + tip * ahead, base + aside, base - aside])


def _outline(points: Points) -> str:
    return "M" + " ".join(f"{round(x, 1):g} {round(y, 1):g}" for x, y in points)


def _ring(subject: Subject, her_place: Point | None, edition: Edition) -> str:
    """A ring round the ghost or the fruit, with its name above it unless that is where she is."""
    x, y = _true_place(*subject.place, edition)
    name_x = min(max(x, _NAME_HALF_WIDTH), edition.true_size[0] - _NAME_HALF_WIDTH)
    name_y = y - _RING_RADIUS - _NAME_GAP
    is_she_above = her_place and her_place[1] < subject.place[1] - _TOLERANCE
    if is_she_above or name_y < _NAME_HEIGHT:
        name_y = y + _RING_RADIUS + _NAME_GAP + _NAME_HEIGHT
    name = element("text", subject.name, x=round(name_x), y=round(name_y))
    return f'<g class="subject"><circle cx="{x:.1f}" cy="{y:.1f}" r="{_RING_RADIUS}"/>{name}</g>'
