"""The ghosts and fruit that she ate, from the jumps of the score."""

from dataclasses import dataclass, field

from mspacbot.editions import Edition
from mspacbot.model.observation import Fruit, FruitKind, Mode, Observation, Phase

# In game frames:
FRUIT_FRAMES = 4  # to believe a fruit
FRUIT_GONE = 120  # longer than flicker or a tunnel hides it
SCORING = 72  # within which the score shows what she has eaten

REACH, CLOSING_SPEED = 32, 2  # pixels, and pixels a frame


@dataclass
class Prizes:
    ghosts: int = 0
    ghost_points: int = 0
    fruit_shown: int = 0
    fruit_eaten: list[FruitKind] = field(default_factory=list)


@dataclass
class _Sighting:
    """Of one fruit, as last seen."""

    fruit: Fruit
    first: int
    last: int
    believed: bool = False
    eaten: bool = False


class PrizeCounter:
    """Times are the game's frames."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._fruit: _Sighting | None = None
        self._blue_at = -SCORING

    def watch(self, state: Observation, now: int, prizes: Prizes) -> None:
        blue = any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in state.ghosts)
        if blue or state.phase is Phase.GHOST_EATEN:
            self._blue_at = now
        sighting, fruit = self._fruit, state.fruit
        if fruit is None or state.phase not in (Phase.PLAYING, Phase.GHOST_EATEN):
            return
        if sighting is None or now - sighting.last > FRUIT_GONE:
            sighting = self._fruit = _Sighting(fruit, now, now)
        sighting.fruit, sighting.last = fruit, now
        if not sighting.believed and now - sighting.first + 1 >= FRUIT_FRAMES:
            sighting.believed = True
            prizes.fruit_shown += 1

    def explain(self, gain: int, state: Observation, now: int, prizes: Prizes) -> None:
        """Put a rise of the score down to the fruit that has just gone, and to blue ghosts."""
        if (sighting := self._fruit) and self._is_within_reach(sighting, state, now):
            kind = sighting.fruit.kind
            if gain >= self._edition.fruit_points[kind]:
                sighting.eaten = True
                prizes.fruit_eaten.append(kind)
                gain -= self._edition.fruit_points[kind]
        values = sorted(self._edition.ghost_points, reverse=True)
        if now - self._blue_at < SCORING and gain < 2 * values[0]:
            for points in values:
                if gain >= points:
                    gain -= points
                    prizes.ghosts += 1
                    prizes.ghost_points += points

    @staticmethod
    def _is_within_reach(sighting: _Sighting, state: Observation, now: int) -> bool:
        pac, fruit, gone_for = state.pac, sighting.fruit, now - sighting.last
        if state.fruit or sighting.eaten or not sighting.believed or gone_for >= SCORING:
            return False
        reach = REACH + CLOSING_SPEED * gone_for
        return not pac or abs(pac.x - fruit.x) + abs(pac.y - fruit.y) <= reach
