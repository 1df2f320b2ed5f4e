"""Each death's picture, and the last moment before it at which the planner had a way out.

From that moment the planner plays on in the model, with no delay, and must outlive the real death
in each of several futures.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import cv2

from mspacbot.capture import Picture
from mspacbot.editions import Edition
from mspacbot.model.observation import Direction, Observation, Phase, Point
from mspacbot.model.protocol import Game
from mspacbot.planner.protocol import Planner
from mspacbot.video import Box

LOOK_BACK_SECONDS = 5.0
OUTLIVE_SECONDS = 2.0
FUTURES = 3
COARSE_STEP = 4  # moments between the first tries


class Moment(NamedTuple):
    time: float
    picture: Picture
    state: Observation
    game: Game


class WayOut(NamedTuple):
    moment: Moment
    route: list[Point]
    turns: list[Direction]


@dataclass(frozen=True)
class Death:
    time: float
    picture: Picture
    looked_back: float
    """For how many seconds before it the game was followed."""
    way_out: WayOut | None


class Hindsight:
    """Keeps the last few seconds of play."""

    def __init__(self, edition: Edition, new_planner: Callable[[], Planner]) -> None:
        self._edition, self._new_planner = edition, new_planner
        self._estimator = edition.new_estimator(edition.least_latency)
        most = round(2 * LOOK_BACK_SECONDS * edition.frames_per_second)
        self._moments: deque[Moment] = deque(maxlen=most)
        self._caught: tuple[float, Picture] | None = None

    def update(self, picture: Picture, box: Box | None, state: Observation, time: float) -> None:
        self._estimator.update(state, time)
        game, moments = self._estimator.game, self._moments
        if state.phase is Phase.DYING:
            self._caught = self._caught or (time, self._screen(picture, box))
        elif state.phase is Phase.PLAYING:
            self._caught = None
            while moments and moments[0].time < time - LOOK_BACK_SECONDS:
                moments.popleft()
            if game and self._estimator.in_play and game.in_play:
                moments.append(Moment(time, self._screen(picture, box), state, game.copy()))

    def explain_death(self) -> Death:
        """Of the one that the last pictures show."""
        assert self._caught
        (time, picture), moments = self._caught, list(reversed(self._moments))
        self._moments.clear()
        moments = [moment for moment in moments if time - moment.time <= LOOK_BACK_SECONDS]
        found = None
        for coarse in range(0, len(moments), COARSE_STEP):
            if found := self._way_out(moments[coarse], time):
                later = moments[max(coarse - COARSE_STEP + 1, 0) : coarse]
                found = next(filter(None, (self._way_out(each, time) for each in later)), found)
                break
        return Death(time, picture, time - moments[-1].time if moments else 0.0, found)

    def _way_out(self, moment: Moment, death: float) -> WayOut | None:
        frames = round((death + OUTLIVE_SECONDS - moment.time) * self._edition.frames_per_second)
        way = None
        for future in range(FUTURES):
            if (way := self._play(moment, future, frames)) is None:
                break
        return way

    def _play(self, moment: Moment, future: int, frames: int) -> WayOut | None:
        game, planner, way = moment.game.copy(), self._new_planner(), WayOut(moment, [], [])
        game.reseed(future)
        while len(way.route) < frames:
            view = game.copy()
            view.reseed((future + 1) << 20 | len(way.route))  # it must not foresee chance
            game.step(planner.plan(view, None))
            seen = game.observe()
            if seen.phase is Phase.DYING:
                return None
            if not game.in_play:  # the level is cleared
                break
            if seen.phase is Phase.PLAYING and (pac := seen.pac):
                way.route.append((pac.x, pac.y))
                if pac.direction and way.turns[-1:] != [pac.direction]:
                    way.turns.append(pac.direction)
        return way

    def _screen(self, picture: Picture, box: Box | None) -> Picture:
        """The game's part of a picture, at about the game's own size."""
        x, y, width, height = box or (0, 0, 0, 0)
        left, top, right, bottom = (max(round(edge), 0) for edge in (x, y, x + width, y + height))
        inside = picture[top:bottom, left:right]
        screen = (inside if inside.size else picture)[..., :3]
        scale = max(self._edition.size) / max(screen.shape)
        if scale >= 1:
            return screen.copy()
        size = [max(round(side * scale), 1) for side in screen.shape[1::-1]]
        return cv2.resize(screen, size, interpolation=cv2.INTER_AREA).astype("uint8", copy=False)
