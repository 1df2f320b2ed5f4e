"""The arcade's tracks: one for each level and machine that it could be."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import GHOST_EATEN, PLAYING, READY
from mspacbot.model.estimator.fit import Fit
from mspacbot.model.estimator.keys import Keys
from mspacbot.model.estimator.levels import Levels
from mspacbot.model.estimator.life_cycle import LifeCycle, Pills, Start
from mspacbot.model.estimator.measurement import Measurement
from mspacbot.model.estimator.pace import Speeds
from mspacbot.model.jit import routine
from mspacbot.model.observation import Mode, Observation, Phase
from mspacbot.model.records import Record

from ..game import Game
from ..levels import LAST_CARTOON_LEVEL, LAST_SOUND_LEVEL, PATTERNS
from ..mazes import PILLS
from ..state import BLUE, NORMAL, State, new_states
from ..stepping import run_frame
from ..timing import FRAMES_PER_SECOND, LEAST_LATENCY
from .align import BEFORE, BEST, HYPOTHESIS
from .candidates import new_tracks, plausible, ranked_levels
from .follow import follow_all, start_track
from .level_inference import CYCLE, possible_levels
from .track import TRACK, Track

_BROKEN_AFTER = 180  # frames without a maze; between two sound levels there are about 20
_HUNG_AFTER = 3600  # frames without a point
_PRUNE_EVERY = 16  # pictures
_SPEEDS = [
    [{Mode.NORMAL: (speeds[NORMAL],) * 2, Mode.FRIGHTENED: (speeds[BLUE],) * 2}] * 4
    for speeds in (2 * PATTERNS.mean(axis=2)).tolist()
]


@routine
def _roll(state: State, sticks: NDArray[np.uint8]) -> None:
    if state.phase == READY:
        state.phase = PLAYING
    for stick in sticks:
        run_frame(state, stick, True)


def _seen_or_known(seen: Any, known: Any) -> Any:
    if seen and (seen.seen or getattr(seen, "unnamed", False)):
        return (
            seen if seen.direction == known.direction else replace(seen, direction=known.direction)
        )
    return replace(known, seen=False)


class Estimator(LifeCycle):
    game_class = Game

    def __init__(self, latency: int = 3, level: int | None = None) -> None:
        levels = Levels(possible_levels, CYCLE, level)
        super().__init__(Keys(latency, LEAST_LATENCY), levels, FRAMES_PER_SECOND)
        self._tracks = np.zeros(0, TRACK)
        self._believed = 0  # the index of the track that fits best
        self._hypotheses, self._scratch = np.zeros(1, HYPOTHESIS), new_states(3)
        self._pictures = 0
        self._mazeless = 0  # frames of a game since its maze was last seen
        self._barren = 0.0  # frames of play since the score last changed
        self._clock: int | None = None  # `State.clock` less `keys.now`, once a pause has shown it

    @property
    def _track(self) -> Track:
        return self._tracks[self._believed]

    @property
    def _state(self) -> Record:
        return self._track["state"] if len(self._tracks) else None

    @property
    def _foreseen(self) -> Record:
        return self._scratch[BEST]

    @property
    def broken_level(self) -> int | None:
        if self._barren > _HUNG_AFTER and min(self._levels.candidates) > LAST_SOUND_LEVEL:
            return int(self._state["level"])
        if self._mazeless < _BROKEN_AFTER or self._state is None or self._state["pills_left"]:
            return None
        level = int(self._state["level"])
        return level + 1 if level > LAST_CARTOON_LEVEL else None

    def update(self, seen: Observation, time: float | None = None) -> None:
        then, score = self.keys.now, self._levels.score
        super().update(seen, time)
        barren = self.in_play and score == self._levels.score
        self._barren = self._barren + self.pace.step if barren else 0.0
        mazeless = self._mazeless + self.keys.now - then
        self._mazeless = mazeless if seen.phase == Phase.INTERMISSION else 0
        if self.in_play:
            self._keep_clock()

    def _start(self, seen: Observation, pills: Pills, levels: list[int], start: Start) -> None:
        counters = np.zeros(4, np.uint8)
        if start.same_game and self._state["level"] == levels[0]:
            counters[:] = self._state["ghosts"]["pills"]
        fresh = PILLS[(seen.maze or 1) - 1]
        nearly_full = np.count_nonzero(fresh) - np.count_nonzero(pills) <= 4
        if start.from_ready and nearly_full and not counters.any():
            pills = fresh.copy()  # but for power pills caught blinking
        self._tracks = new_tracks(levels, self._tracks)
        for track in self._tracks:
            start_track(track, int(track["state"]["level"]), pills, start.from_ready, counters)
        self._believed = 0

    def _follow(
        self,
        seen: Observation,
        measurement: Measurement,
        pills: Pills,
        expected: float,
        sticks: NDArray[np.uint8],
    ) -> Fit:
        self._pictures += 1
        if len(self._tracks) > 1 and self._pictures % _PRUNE_EVERY == 0:
            self._tracks = self._tracks[plausible(self._tracks)]
            self._levels.candidates = ranked_levels(self._tracks)
        paused = seen.phase == Phase.GHOST_EATEN
        self._believed, fit = follow_all(
            self._tracks,
            measurement,
            pills,
            paused,
            expected,
            self.pace.slack,
            sticks,
            self._hypotheses,
            self._scratch,
        )
        return fit

    def _roll(self, state: State, sticks: NDArray[np.uint8]) -> None:
        _roll(state, sticks)

    def _fill_in(self, seen: Observation) -> tuple[Any, Any, Any]:
        hidden = not all(actor and actor.seen for actor in (seen.pac, *seen.ghosts))
        sparse = self._fit.frames > 1  # so that vision cannot tell which way each moves now
        if not (hidden or sparse) or not self._fit.exact or self._track["order"]:
            return seen.pac, seen.ghosts, seen.fruit
        known = self.game.observe()  # it fits all that can be seen, so trust it for the rest
        pac, *ghosts = map(_seen_or_known, (seen.pac, *seen.ghosts), (known.pac, *known.ghosts))
        return pac, tuple(ghosts), seen.fruit

    def _speeds(self) -> Speeds:
        return _SPEEDS[self._state["rules"]]

    def _is_sure(self) -> bool:
        return bool(self._track["from_ready"] and self._state["in_sequence"])

    def _is_left_to_chance(self) -> bool:
        state = self._state
        return not state["wave"] or bool(state["fright"] and not self._track["from_ready"])

    def _keep_clock(self) -> None:
        """The clock that ends the pause for an eaten ghost runs on through deaths and levels."""
        state = self._state
        if state["phase"] != PLAYING:
            return
        if self._scratch["phase"][BEFORE] == GHOST_EATEN:
            self._clock = int(state["clock"]) - self.keys.now
        elif self._clock is not None:
            state["clock"] = (self._clock + self.keys.now) % 6
