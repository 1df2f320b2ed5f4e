"""Telling which ghosts and fruit Ms. Pac-Man ate, from the jumps of the score.

The moment of eating is often missing from a video, but the points never are. So each rise of the
score is put down first to a fruit, if one has just vanished near her, and then to as many ghosts as
fit into the rest, if any were blue just now. What remains is pills.
"""

from dataclasses import dataclass

from mspacbot.model.events import Event, EventKind
from mspacbot.model.observation import Fruit, Mode, Observation, Phase

from .facts import EditionFacts

# These three are in the game's frames.
# A fruit must be in view over this long to be believed, which a misread sprite seldom is.
_STEADY_FRAMES = 4
# A fruit that is seen after so long an absence is a new one. Flicker and tunnels hide it for less.
_NEW_FRUIT_FRAMES = 120
# The score shows a prize within this long. That covers the second for which an eaten ghost stops
# the game.
_SCORING_FRAMES = 72

# She can have eaten a fruit that was last seen within this distance of her, and further by as much
# as the two can have moved since. Without the limit, a ghost's 200 points would be taken for a
# strawberry that has left by a tunnel.
_REACH_PIXELS = 32
_CLOSING_SPEED = 2  # pixels a frame
# The arcade draws its sprites a frame after the score, so the picture that first has a fruit's
# points still has the fruit. It is then within this distance of her.
_TOUCH_PIXELS = 10


@dataclass
class _Sighting:
    """One fruit, as it was last seen."""

    fruit: Fruit
    first_frame: int
    last_frame: int
    believed: bool = False
    eaten: bool = False


class PrizeReader:
    """Follows the fruit and the blue ghosts of one game."""

    def __init__(self, edition: EditionFacts) -> None:
        self._edition = edition
        self._sighting: _Sighting | None = None
        self._last_blue_frame: int | None = None

    def watch(self, seen: Observation, now: int) -> list[Event]:
        """Take in the picture of frame `now`, and tell if a fruit has appeared."""
        any_blue = any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in seen.ghosts)
        if any_blue or seen.phase is Phase.GHOST_EATEN:
            self._last_blue_frame = now
        if seen.fruit is None or seen.phase not in (Phase.PLAYING, Phase.GHOST_EATEN):
            return []
        sighting = self._sighting
        if sighting is None or _is_another(sighting, now):
            sighting = self._sighting = _Sighting(seen.fruit, first_frame=now, last_frame=now)
        sighting.fruit, sighting.last_frame = seen.fruit, now
        if sighting.believed or now - sighting.first_frame + 1 < _STEADY_FRAMES:
            return []
        sighting.believed = True
        return [Event(EventKind.FRUIT_APPEARED, sighting.first_frame, fruit=seen.fruit.kind)]

    def explain(self, gain: int, seen: Observation, now: int) -> list[Event]:
        """Tell what she ate, given that the score rose by `gain` in the picture of frame `now`."""
        events = []
        sighting = self._sighting
        if sighting and _may_have_eaten(sighting, seen, now):
            kind = sighting.fruit.kind
            if gain >= (points := self._edition.fruit_points[kind]):
                sighting.eaten = True
                events.append(Event(EventKind.FRUIT_EATEN, now, points=points, fruit=kind))
                gain -= points
        ghosts = self._ghosts_within(gain, now)
        return events + [Event(EventKind.GHOST_EATEN, now, points=points) for points in ghosts]

    def _ghosts_within(self, gain: int, now: int) -> list[int]:
        """The points of each ghost that a rise of the score includes, in the order of eating."""
        if self._last_blue_frame is None or now - self._last_blue_frame >= _SCORING_FRAMES:
            return []
        values = self._edition.ghost_points
        # Each ghost is worth twice the last, so all four are worth less than twice the best.
        if gain >= 2 * max(values):
            return []
        eaten = []
        for points in sorted(values, reverse=True):
            if gain >= points:
                gain -= points
                eaten.append(points)
        return sorted(eaten)


def _is_another(sighting: _Sighting, now: int) -> bool:
    """Whether a fruit that is in view now is a new one. The next may follow an eaten one soon."""
    gone_for = now - sighting.last_frame
    return gone_for > (_STEADY_FRAMES if sighting.eaten else _NEW_FRUIT_FRAMES)


def _may_have_eaten(sighting: _Sighting, seen: Observation, now: int) -> bool:
    """Whether the fruit touches her, or has vanished a moment ago within her reach."""
    gone_for = now - sighting.last_frame
    if sighting.eaten or not sighting.believed or gone_for >= _SCORING_FRAMES:
        return False
    if seen.pac is None:
        return seen.fruit is None
    distance = abs(seen.pac.x - sighting.fruit.x) + abs(seen.pac.y - sighting.fruit.y)
    return distance <= (_TOUCH_PIXELS if seen.fruit else _REACH_PIXELS + _CLOSING_SPEED * gone_for)
