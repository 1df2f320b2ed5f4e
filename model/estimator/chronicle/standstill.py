"""Telling since when the game has stood still, which is what dates a death.

In both editions everyone stops on the frame of the catch. But vision only calls that dying once it
has lasted, or once the ghosts vanish, which is up to a second later. So the places of the last
pictures are kept, and the catch is the picture in which the last actor came to where it stays.
"""

from collections import Counter, deque
from typing import NamedTuple

from mspacbot.model.observation import Ghost, Observation, Pac, Point

# The ghosts vanish at most about a second after the catch. This many frames go back further.
_KEPT_FRAMES = 90
# A blurred sprite that stands still can be read up to so many pixels off, across plus down.
_JITTER_PIXELS = 2


class _Picture(NamedTuple):
    frame: int
    actors: tuple[Pac | Ghost | None, ...]


class Standstill:
    """Keeps the actors' places in the last pictures."""

    def __init__(self) -> None:
        # A paused game adds pictures and no frames, so their number is limited too.
        self._pictures: deque[_Picture] = deque(maxlen=2 * _KEPT_FRAMES)

    def add(self, seen: Observation, now: int) -> None:
        """Take in the picture of frame `now`."""
        self._pictures.append(_Picture(now, (seen.pac, *seen.ghosts)))
        while self._pictures[0].frame < now - _KEPT_FRAMES:
            self._pictures.popleft()

    def since(self) -> int | None:
        """The frame from which everyone has stayed in place, or None if nobody was seen."""
        actors = range(len(self._pictures[-1].actors)) if self._pictures else ()
        arrivals = (self._arrival(who) for who in actors)
        return max((frame for frame in arrivals if frame is not None), default=None)

    def _arrival(self, who: int) -> int | None:
        """The frame on which an actor came to the place where it was last seen."""
        places = [
            (picture.frame, (actor.x, actor.y), actor.seen)
            for picture in self._pictures
            if (actor := picture.actors[who])
        ]
        stay: list[tuple[int, Point]] = []  # It has the latest picture first.
        readings: Counter[Point] = Counter()
        for frame, (x, y), is_seen in reversed(places):
            if is_seen:
                if stay and abs(x - stay[0][1][0]) + abs(y - stay[0][1][1]) > _JITTER_PIXELS:
                    break
                readings[x, y] += 1
            # Flicker shows a ghost late, so a place that the estimator has filled in counts too.
            if readings:
                stay.append((frame, (x, y)))
        if not readings:
            return None
        ((usual_place, _),) = readings.most_common(1)
        return min(frame for frame, place in stay if place == usual_place)
