"""Where the ghosts could be, and how soon, whichever way they turn.

A ghost never chooses to turn back, so the danger spreads ahead of it down every branch, at its own
speed. It also spreads from each later point of the ghost's forecast. That takes in what the rules
do to it meanwhile: they let it out of the pen, end its fright or turn it round.
"""

import heapq
from collections.abc import Iterator, Sequence

from mspacbot.model.codes import NONE
from mspacbot.model.observation import Point

from . import DANGER_SECONDS, Stretch
from .forecast import DIRECTION, PLACE, Forecast
from .rules import NO_PLACE, OPPOSITE, Board

_FRAMES_PER_SECOND = 60  # Both editions run within 1% of this.
DANGER_FRAMES = round(DANGER_SECONDS[-1] * _FRAMES_PER_SECOND)
_LONGEST_STEP_PIXELS = 16
"""Neighbours that seem further apart than this are at the two ends of a tunnel."""
_TUNNEL_STEP_PIXELS = 8  # They are really about so far apart.


def find_danger(
    board: Board, forecast: Forecast, speeds: Sequence[tuple[float, float]]
) -> list[Stretch]:
    """Return each stretch of corridor that a dangerous ghost could reach in `DANGER_FRAMES`.

    Args:
        board: The maze.
        forecast: What the ghosts are expected to do.
        speeds: For each ghost, its pixels a frame across and down.
    """
    soonest: dict[tuple[Point, Point], float] = {}
    for who, speed in enumerate(speeds):
        for start, end, frame in _reach(board, forecast[:DANGER_FRAMES, who], speed):
            ends = min(start, end), max(start, end)
            soonest[ends] = min(frame, soonest.get(ends, frame))
    return [Stretch(*ends, seconds=frame / _FRAMES_PER_SECOND) for ends, frame in soonest.items()]


def _reach(
    board: Board, track: Forecast, speed: tuple[float, float]
) -> Iterator[tuple[Point, Point, float]]:
    """Run Dijkstra's algorithm from one ghost's forecast, over places with a heading.

    Yields the ends of each stretch, and the frame at which the ghost could enter it.
    """
    first_frames: dict[tuple[int, int], float] = {}
    for frame, (place, heading) in enumerate(track[:, [PLACE, DIRECTION]].tolist()):
        if place != NO_PLACE:
            if frame > 0 and not first_frames:  # It has only now become dangerous: any way is open.
                first_frames[place, NONE] = frame
            first_frames.setdefault((place, heading), frame)
    queue = sorted((frame, *arrival) for arrival, frame in first_frames.items())
    done = set()
    while queue:
        now, place, heading = heapq.heappop(queue)
        if (place, heading) in done:
            continue
        done.add((place, heading))
        x, y = board.points[place].tolist()
        for direction, onward in enumerate(board.neighbours[place].tolist()):
            if onward == NO_PLACE or direction == OPPOSITE[heading]:
                continue
            next_x, next_y = board.points[onward].tolist()
            across, down = abs(next_x - x), abs(next_y - y)
            if across > _LONGEST_STEP_PIXELS:
                across = _TUNNEL_STEP_PIXELS
            yield (x, y), (next_x, next_y), now
            arrival = now + across / speed[0] + down / speed[1]
            if arrival <= DANGER_FRAMES:
                heapq.heappush(queue, (arrival, onward, direction))
