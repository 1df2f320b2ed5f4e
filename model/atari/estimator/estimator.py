"""The cartridge's tracks: one for each value that its frame counter may still have."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.chance import BANANA
from mspacbot.model.atari.flow import FIRST_CLOCK, START_Y
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.ghosts import BLUE_SPEEDS, DOOR_Y, PEN_BOTTOM, SPEEDS
from mspacbot.model.atari.grid import MIDDLE
from mspacbot.model.atari.state import State
from mspacbot.model.atari.stepping import step
from mspacbot.model.atari.timing import FRAMES_PER_SECOND, LEAST_LATENCY
from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.estimator.fit import Fit
from mspacbot.model.estimator.keys import Keys
from mspacbot.model.estimator.levels import Levels
from mspacbot.model.estimator.life_cycle import LifeCycle, Pills, Start
from mspacbot.model.estimator.measurement import Measurement
from mspacbot.model.estimator.pace import Speeds
from mspacbot.model.observation import Mode, Observation, Pac
from mspacbot.model.records import Record

from .follow import follow
from .level_inference import CYCLE, possible_levels
from .starting import begin, resume
from .track import CLOCKS, new_memory

_START_YS = DOOR_Y, PEN_BOTTOM, PEN_BOTTOM, PEN_BOTTOM
_SLACK, _START_SLACK = 2, 12  # frames by which a picture may be off its time
_LONGEST_GAP = 120  # frames without a picture, after which the game is taken up afresh
_SPEEDS = [{Mode.NORMAL: speeds, Mode.FRIGHTENED: BLUE_SPEEDS} for speeds in SPEEDS]


def _at_start(seen: Observation) -> bool:
    """Whether all stand where a life begins."""
    ghosts = zip(seen.ghosts, _START_YS, strict=True)
    if seen.pac is None or (seen.pac.x, seen.pac.y) != (MIDDLE, START_Y):
        return False
    return all((g.x, g.y) == (MIDDLE, y) for g, y in ghosts if g and g.seen)


class Estimator(LifeCycle):
    game_class = Game

    def __init__(self, latency: int = LEAST_LATENCY, level: int | None = None) -> None:
        keys = Keys(latency, LEAST_LATENCY, lag=1, period=2)
        super().__init__(keys, Levels(possible_levels, CYCLE, level), FRAMES_PER_SECOND)
        self._memory = new_memory()
        self._has_started = False
        self._count = 0  # tracks
        self._now = 0  # pictures of play
        self._slack: int | None = None  # for the first picture after a start
        self._due = 0  # and the frames to it, where the time that has passed tells them

    @property
    def _state(self) -> Record:
        return self._memory.tracks[0]["state"] if self._has_started else None

    @property
    def _foreseen(self) -> Record:
        return self._memory.tracks[0]["foreseen"]

    def _is_ready(self, seen: Observation) -> bool:
        return super()._is_ready(seen) or (not self.in_play and _at_start(seen))

    def _is_strange(self, seen: Observation, pills: Pills, from_ready: bool) -> bool:
        if from_ready:
            pac, reach = seen.pac, 2 * _START_SLACK + self.pace.rate
            return pac is not None and abs(pac.x - MIDDLE) + abs(pac.y - START_Y) > reach
        late = self._state is not None and self._unfollowed > _LONGEST_GAP
        return late or super()._is_strange(seen, pills, from_ready)

    def _is_sure(self) -> bool:
        return True  # enough to wait for a clear sprite, as a repair looks back over the past

    def _start(self, seen: Observation, pills: Pills, levels: list[int], start: Start) -> None:
        clock, kind = FIRST_CLOCK, BANANA
        if start.same_game:  # should no track have foreseen this, the time that has passed tells
            clock = int(self._state["clock"]) + round(self._unfollowed + self.pace.step)
            kind = int(self._state["fruit"]["kind"])
        foreseen = start.same_game and start.from_ready
        self._has_started = True
        self._count = resume(self._memory, self._count * foreseen, self._now, (seen.maze or 1) - 1)
        self._slack = max(_START_SLACK, self.pace.slack) * start.from_ready
        if not self._count or self._state["level"] not in levels:
            self._count = begin(self._memory, levels[0], clock, kind, pills, start.from_ready)
        elif (due := (clock - int(self._state["clock"])) % CLOCKS) <= self._slack:
            self._due = due

    def _follow(
        self,
        seen: Observation,
        measurement: Measurement,
        pills: Pills,
        expected: float,
        sticks: NDArray[np.uint8],
    ) -> Fit:
        slack = _SLACK + self.pace.slack if self._slack is None else self._slack
        frames = self._due or max(round(expected), int(bool(self._slack)))
        self._now, self._slack, self._due = self._now + 1, None, 0
        self._count, fit = follow(
            self._memory, self._count, self._now, measurement, frames, slack, sticks, pills
        )
        return fit

    def _roll(self, state: State, sticks: NDArray[np.uint8]) -> None:
        for stick in sticks.tolist():
            step(state, stick)

    def _fill_in(self, seen: Observation) -> tuple[Any, Any, Any]:
        game = self.game
        if not self._fit.exact:
            pairs = zip(seen.ghosts, game.ghosts(0), strict=True)
            ghosts = tuple(ghost if ghost and ghost.seen else guess for ghost, guess in pairs)
            return seen.pac, ghosts, seen.fruit
        x, y, way, _ = self._state["pac"].item()  # it fits all that is seen: trust it for the rest
        pac = Pac(x, y, DIRECTIONS[way], bool(seen.pac and seen.pac.seen))
        return pac, game.ghosts(self._fit.shown), game.fruit()

    def _speeds(self) -> Speeds:
        return _SPEEDS
