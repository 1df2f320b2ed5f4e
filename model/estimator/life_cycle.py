"""The life cycle of an estimate: started, followed from picture to picture, lost, started again."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.base_game import BaseGame
from mspacbot.model.codes import DIRECTION_CODES, DIRECTIONS, NONE
from mspacbot.model.observation import Direction, Ghost, Mode, Observation, Phase
from mspacbot.model.records import Record

from .agreement import Agreement
from .fit import Fit
from .keys import Keys
from .levels import Levels
from .measurement import HER, Measurement, lasting, to_measurement
from .pace import Pace, Speeds

Pills = NDArray[np.int8]

MANY_PILLS = 30  # more than vision ever gets wrong at once
_IN_PLAY = (Phase.PLAYING, Phase.GHOST_EATEN)
_OUT_OF_GAME = (Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)
_EXTRA_LIFE_SCORE, _EXTRA_LIFE_LEVEL = 10_000, 7
_ALL_GHOSTS = 0b1111
_COVER = 8  # pixels within which one ghost can hide another
# In frames:
_LASTING = 3  # for which a change of scene must last to be believed
_OUT_OF_SIGHT = 60  # after which a hidden ghost is lost, unless all else is as foreseen
_HER_PACE = 2  # between pictures: with more, what the stick did cannot be told


class Start(NamedTuple):
    """Why the tracks are started."""

    from_ready: bool
    """A life has just begun."""
    same_game: bool
    """The old tracks followed this game."""
    lost: bool
    """But not up to its last break."""


class LifeCycle(ABC):
    """Feed it every observation with `update`, and every move sent with `send`.

    An edition keeps several tracks, each a guess at what the screen hides, and believes the one
    that has fitted best. It says how they are started, fitted to a picture and repaired.
    """

    game_class: ClassVar[type[BaseGame]]

    def __init__(self, keys: Keys, levels: Levels, frames_per_second: float) -> None:
        self.keys, self._levels = keys, levels
        self.pace, self.agreement = Pace(frames_per_second), Agreement()
        self.in_play = False
        """The last observation was of play, and the state is in step with it."""
        self._fit = Fit(0, True, NONE, NONE, False, False, 0, True, False, False)
        self._unfollowed = 0.0  # frames since the last picture that the tracks took in
        self._fraction = 0.0  # of a frame, that the clock is ahead of those counted
        self._uncounted = 0.0  # frames that went by before the pace was found
        self._ready = self._out_of_game = self._strange = 0.0  # frames that each has lasted
        self._tracked = 0  # a bit for each ghost whose place the tracks have been told
        self._named = 0  # and for each that they have been told by its colour
        self._last_shown = [0] * 4  # the frame, for each ghost

    @property
    def game(self) -> Any:
        """The game behind the last picture of play. It is the estimator's own: copy it to step."""
        return None if self._state is None else self.game_class.from_state(self._state)

    @property
    def stick(self) -> Direction | None:
        """The stick that best explains her last move."""
        return DIRECTIONS[self._fit.stick]

    @property
    def frames(self) -> int:
        """The game's frames since the first picture."""
        return self.keys.now + round(self._uncounted)

    @property
    def fitted_frames(self) -> int:
        """Those that best led to the last picture of play from the one before."""
        return self._fit.frames

    @property
    def fitted(self) -> bool:
        """Whether they led there through unbroken play, with nothing to repair."""
        return not (self._fit.repaired or self._fit.frozen)

    @property
    def broken_level(self) -> int | None:
        """The level that is being played, if the machine has broken down on it. Else None."""
        return None

    @property
    def disagreement(self) -> str | None:
        """Why the game does not seem to be the one expected, if so."""
        return self.agreement.warning or self._levels.warning

    def update(self, seen: Observation, time: float | None = None) -> None:
        """Take in a picture. Without a `time`, in seconds, it most likely keeps the pace."""
        elapsed = self.pace.advance(time)
        pills = seen.likely_pills if seen.pills is None else seen.pills
        was_in_play, fit = self.in_play, None
        if self._is_ready(seen):
            self._ready += lasting(elapsed, _LASTING)
        elif seen.phase in _IN_PLAY and seen.maze and pills is not None:
            fit = self._take_in(seen, pills, elapsed)
        elif seen.phase in _OUT_OF_GAME:
            self._out_of_game += lasting(elapsed, _LASTING)
        self.in_play = fit is not None
        self._unfollowed = 0.0 if fit else self._unfollowed + elapsed
        counted = fit is not None and was_in_play and not fit.frozen
        due = elapsed + self._fraction
        frames = fit.frames if fit and counted else max(round(due), 0)
        on_time = frames == round(due) and (self.pace.timed or not counted)
        self._fraction = due - frames if on_time else 0.0
        self.keys.now += frames
        if fit and counted:
            self._learn(fit)
        else:
            self.pace.look_away()
        if self.pace.is_new:
            self._uncounted = self.pace.ticks * self.pace.rate - self.keys.now

    def send(self, move: Direction | None, after: int = 0) -> None:
        """Note the move that answers the last picture, sent so many frames `after` it."""
        self.keys.send(DIRECTION_CODES[move], after)

    def ahead(self) -> Any:
        """A copy of the game at the last frame that a move sent now is too late for."""
        game = self.game.copy()
        self._roll(game.state, self.keys.coming(self._fit.stick)[: self.keys.too_late_for])
        return game

    def complete(self, seen: Observation) -> Observation:
        """The last observation, with the level if certain, and the sprites that are tracked."""
        if seen.maze is None or seen.phase == Phase.ATTRACT:
            return seen
        if not self.in_play:
            return replace(seen, level=self._levels.after_break(seen, self._cleared(seen))[1])
        pac, ghosts, fruit = self._fill_in(seen)
        if self._tracked & self._named != _ALL_GHOSTS or not self.agreement.calm:
            ghosts = tuple(self._as_known(who, ghosts) for who in range(4))
        return replace(seen, level=self._levels.known, pac=pac, ghosts=ghosts, fruit=fruit)

    def _as_known(self, who: int, ghosts: Sequence[Ghost | None]) -> Ghost | None:
        """A ghost without what is only guessed of it."""
        ghost = ghosts[who]
        if ghost is None or ghost.unnamed:
            return ghost
        if ghost.seen:
            nameless = ghost.mode is Mode.FRIGHTENED and not self._named >> who & 1
            return replace(ghost, seen=False, unnamed=True) if nameless else ghost
        recent = self.keys.now - self._last_shown[who] <= _OUT_OF_SIGHT
        covered = any(
            other and other.seen and abs(other.x - ghost.x) + abs(other.y - ghost.y) <= _COVER
            for other in ghosts
        )
        tracked = self._tracked >> who & 1 and (recent or covered or self.agreement.calm)
        return ghost if tracked else None

    def _take_in(self, seen: Observation, pills: Pills, elapsed: float) -> Fit | None:
        """None if the picture is not believed."""
        from_ready = self._ready >= _LASTING
        strange = self._is_strange(seen, pills, from_ready)
        self._strange = self._strange + lasting(elapsed, _LASTING) if strange else 0.0
        if self._is_off_pace(seen):
            self._strange, elapsed = _LASTING, 0.0
        if 0 < self._strange < _LASTING:
            return None
        expected = self._unfollowed + elapsed + self._fraction
        if self._state is None or from_ready or self._strange or self._out_of_game >= _LASTING:
            if seen.pac is None:
                return None
            from_ready = from_ready and not self._strange
            self._restart(seen, pills, from_ready)
            expected = elapsed / 2 if from_ready else 0.0
        self._ready = self._out_of_game = self._strange = 0.0
        measurement = to_measurement(seen, self._is_sure())
        sticks = self.keys.coming(self._fit.stick)
        self._fit = fit = self._follow(seen, measurement, pills, max(expected, 0.0), sticks)
        self._tracked |= fit.shown
        for who, ghost in enumerate(seen.ghosts):
            if fit.shown >> who & 1:
                self._last_shown[who] = self.keys.now
            if ghost and ghost.seen and ghost.mode is Mode.NORMAL:
                self._named |= 1 << who
        self._copy_counters(seen)
        return fit

    def _is_off_pace(self, seen: Observation) -> bool:
        """Whether the ghosts' travel shows that the tracks have been played at a wrong pace."""
        if seen.phase != Phase.PLAYING or self.agreement.calm:
            self.pace.look_away()
            return False
        return self.pace.watch(seen.ghosts, self._speeds())

    def _restart(self, seen: Observation, pills: Pills, from_ready: bool) -> None:
        same_game = self._state is not None and self._out_of_game < _LASTING
        start = Start(
            from_ready, same_game and not self._levels.is_new_game(seen), bool(self._strange)
        )
        self._levels.take_up(seen, self._cleared(seen))
        self.in_play = False
        self._tracked = self._named = _ALL_GHOSTS * from_ready
        self._last_shown = [self.keys.now] * 4
        if from_ready:
            self.pace.search_widely()
        self.agreement.start(from_ready)
        self._start(seen, pills, self._levels.candidates, start)

    def _cleared(self, seen: Observation) -> bool:
        """Whether a picture is of a later level than the state."""
        if self._state is None:
            return False
        pills = seen.likely_pills if seen.pills is None else seen.pills
        count = 0 if pills is None else np.count_nonzero(pills)
        refilled = count > int(self._state["pills_left"]) + MANY_PILLS
        return bool(refilled or seen.maze != self._state["maze"] + 1)

    def _learn(self, fit: Fit) -> None:
        """From a picture that followed one of play: about the keys, the pace and the game."""
        pace, agreement = self.pace, self.agreement
        pace.note(fit.frames, self.fitted)
        followed = (pace.mean or 1) <= _HER_PACE
        if fit.turn != NONE:
            self.keys.saw_turn(fit.turn, fit.timely and (pace.mean or 1) < _HER_PACE)
        elif fit.ignored:
            self.keys.saw_no_turn()
        surprise = fit.surprised
        if fit.repaired:
            old, new = ([*state["ghosts"], state["pac"]] for state in (self._foreseen, self._state))
            for actor in range(HER + (followed and fit.frames <= _HER_PACE)):
                surprise |= agreement.is_surprise(actor, old[actor], new[actor])
        agreement.note(fit.frames, surprise)
        if not self._is_left_to_chance():
            agreement.count(fit.frames, pace.rate if pace.timed else 1.0)

    def _copy_counters(self, seen: Observation) -> None:
        state = self._state
        if seen.score is not None:
            self._levels.score = state["score"] = seen.score
            late = state["level"] > _EXTRA_LIFE_LEVEL  # the score may have rolled over
            state["bonus_given"] = seen.score >= _EXTRA_LIFE_SCORE or late
        if seen.spare_lives is not None:
            state["lives"] = seen.spare_lives + 1

    # What an edition may refine:

    def _is_ready(self, seen: Observation) -> bool:
        """Whether a picture shows a life about to begin."""
        return seen.phase == Phase.READY

    def _is_strange(self, seen: Observation, pills: Pills, from_ready: bool) -> bool:
        """Whether a picture of play cannot follow from those before it."""
        if from_ready or self._state is None:
            return False
        off = abs(np.count_nonzero(pills) - int(self._state["pills_left"])) > MANY_PILLS
        return bool(off or seen.maze != self._state["maze"] + 1)

    def _is_left_to_chance(self) -> bool:
        """Whether the ghosts now make choices that the model cannot foresee."""
        return False

    # And what it must supply:

    @property
    @abstractmethod
    def _state(self) -> Record:
        """The believed track's state, as a view that can be written to. None before any play."""

    @property
    @abstractmethod
    def _foreseen(self) -> Record:
        """The same state as it was before the last picture's repairs."""

    @abstractmethod
    def _start(self, seen: Observation, pills: Pills, levels: list[int], start: Start) -> None:
        """Make the tracks for one of these levels, likeliest first."""

    @abstractmethod
    def _follow(
        self,
        seen: Observation,
        measurement: Measurement,
        pills: Pills,
        expected: float,
        sticks: NDArray[np.uint8],
    ) -> Fit:
        """Bring the tracks up to a picture, about `expected` frames and these `sticks` on."""

    @abstractmethod
    def _is_sure(self) -> bool:
        """Whether the state can do without the sprites that vision doubts."""

    @abstractmethod
    def _roll(self, state: Record, sticks: NDArray[np.uint8]) -> None:
        """Play a frame with each stick."""

    @abstractmethod
    def _fill_in(self, seen: Observation) -> tuple[Any, Any, Any]:
        """Her, the ghosts and the fruit of a picture of play, with what the state adds."""

    @abstractmethod
    def _speeds(self) -> Speeds: ...
