"""The estimator: what each picture means for the tracks."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.chance import BANANA
from mspacbot.model.atari.flow import FIRST_CLOCK, LAST_FIXED_FRUIT, START_Y
from mspacbot.model.atari.game import ROLL_OVER, Game
from mspacbot.model.atari.ghosts import DOOR_Y, PEN_BOTTOM
from mspacbot.model.atari.grid import MIDDLE
from mspacbot.model.atari.mazes import maze_of
from mspacbot.model.atari.state import State, copy_state
from mspacbot.model.atari.stepping import EXTRA_LIFE_SCORE, step
from mspacbot.model.atari.timing import FRAMES_PER_SECOND, LEAST_LATENCY
from mspacbot.model.codes import DIRECTION_CODES, DIRECTIONS, NONE
from mspacbot.model.observation import Direction, Observation, Pac, Phase

from .follow import follow
from .keys import Keys
from .measurement import to_measurement
from .starting import begin, resume
from .track import HISTORY, new_memory

_IN_PLAY = (Phase.PLAYING, Phase.GHOST_EATEN)
_OUT_OF_GAME = (Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)
_START_YS = DOOR_Y, PEN_BOTTOM, PEN_BOTTOM, PEN_BOTTOM
_MANY_PILLS = 30  # more than vision ever gets wrong at once
_LASTING = 3  # pictures for which a surprise must last to be believed
_SLACK, _START_SLACK = 2, 12  # frames by which a picture may be off its time
_LONGEST_GAP = 120  # frames without a picture, after which the game is taken up afresh


def _at_start(seen: Observation) -> bool:
    """Whether all stand where a life begins."""
    ghosts = zip(seen.ghosts, _START_YS, strict=True)
    if seen.pac is None or (seen.pac.x, seen.pac.y) != (MIDDLE, START_Y):
        return False
    return all((g.x, g.y) == (MIDDLE, y) for g, y in ghosts if g and g.seen)


class Estimator:
    """Feed it every observation with `update`, and every move sent with `send`.

    One track follows the game for each value that the frame counter may still have, and the one
    that has fitted best so far is believed.
    """

    def __init__(self, latency: int = LEAST_LATENCY) -> None:
        self.keys = Keys(latency, LEAST_LATENCY)
        self.in_play = False
        """The last observation was of play, and the state is in step with it."""
        self._memory = new_memory()
        self._best = self._memory.tracks[0]
        self._state: State = self._best["state"]
        self._count = 0  # tracks
        self._now = 0  # pictures of play
        self._seen_ghosts = -1  # as bits, or -1 if the state does not fit the picture
        self._stick = NONE
        self._time: float | None = None
        self._owed = 0.0  # frames since the last picture of play
        self._ready = self._out_of_game = self._strange = 0  # pictures
        self._score = 0

    @property
    def game(self) -> Game | None:
        """The state behind the last picture of play. It is the estimator's own: copy it to step."""
        return Game.from_state(self._state) if self._count else None

    @property
    def stick(self) -> Direction | None:
        """The stick that best explains her last move."""
        return DIRECTIONS[self._stick]

    def update(self, seen: Observation, time: float | None = None) -> None:
        """Take in a picture. With no `time`, in seconds, it most likely is the next frame's."""
        timed = time is not None and self._time is not None
        elapsed = max((time - self._time) * FRAMES_PER_SECOND, 0.0) if timed else 1.0  # type: ignore[operator]
        self._owed += elapsed
        self._time, frames = time, None
        if seen.phase == Phase.READY or (not self.in_play and _at_start(seen)):
            self._ready += 1
        elif seen.phase in _IN_PLAY and seen.maze and seen.pills is not None:
            frames = self._follow(seen, seen.pills, seen.maze - 1)
        elif seen.phase in _OUT_OF_GAME:
            self._out_of_game += 1
        self.in_play = frames is not None
        if frames is None:
            self.keys.now += round(elapsed)

    def send(self, move: Direction | None) -> None:
        """Note the move that answers the last picture."""
        self.keys.send(DIRECTION_CODES[move])

    def ahead(self) -> Game:
        """A copy of the game at the last frame that a move sent now is too late for."""
        state = copy_state(self._state)
        for stick in self.keys.coming(self._stick)[:-1].tolist():
            step(state, stick)
        return Game.from_state(state)

    def complete(self, seen: Observation) -> Observation:
        """The last observation, with what only the model knows: the level, and what is hidden."""
        if not self._count or seen.phase in _OUT_OF_GAME or seen.maze is None:
            return seen
        if not self.in_play:
            return replace(seen, level=self._level(seen, seen.maze - 1))
        game = Game.from_state(self._state)
        if self._seen_ghosts < 0:
            pairs = zip(seen.ghosts, game.ghosts(0), strict=True)
            ghosts = tuple(ghost if ghost and ghost.seen else guess for ghost, guess in pairs)
            return replace(seen, level=game.level, ghosts=ghosts)
        x, y, way, _ = self._state["pac"].item()  # it fits all that is seen: trust it for the rest
        pac = Pac(x, y, DIRECTIONS[way], bool(seen.pac and seen.pac.seen))
        ghosts = game.ghosts(self._seen_ghosts)
        return replace(seen, level=game.level, pac=pac, ghosts=ghosts, fruit=game.fruit())

    def _follow(self, seen: Observation, pills: NDArray[np.int8], maze: int) -> int | None:
        """Returns the frames passed, or None if the picture is not believed."""
        self._strange = self._strange + 1 if self._is_strange(seen, pills, maze) else 0
        if 0 < self._strange < _LASTING:
            return None
        if self._strange:
            self._ready = 0
        expected, slack = max(round(self._owed), 0), _SLACK
        lost = max(self._out_of_game, self._strange) >= _LASTING
        if self._ready >= _LASTING or not self._count or lost:
            if seen.pac is None:
                return None
            self._start(seen, pills, maze, lost)
            expected, slack = (1, _START_SLACK) if self._ready else (0, 0)
            self._owed = expected
        self._ready = self._out_of_game = self._strange = 0
        self._now += 1
        self._memory.measurements[self._now % HISTORY] = to_measurement(seen)
        sticks = self.keys.coming(self._stick)
        self._count, frames, turn, reversal, ignored, self._seen_ghosts = follow(
            self._memory, self._count, self._now, expected, slack, sticks, pills
        )
        self._owed = self._owed - frames if frames == expected else 0.0
        self._stick = self._best["moves"][self._now % HISTORY].item()[2]
        self._copy_counters(seen)
        self.keys.now += frames if self.in_play else 1
        if turn != NONE:
            self.keys.saw_turn(turn, reversal)
            self.keys.latency = self.keys.measured_latency() or self.keys.latency
        elif ignored:
            self.keys.saw_no_turn()
        return frames

    def _is_strange(self, seen: Observation, pills: NDArray[np.int8], maze: int) -> bool:
        """Whether it cannot follow from the pictures before it."""
        if self._ready >= _LASTING:
            pac = seen.pac
            return pac is not None and abs(pac.x - MIDDLE) + abs(pac.y - START_Y) > 2 * _START_SLACK
        if not self._count:
            return False
        off = abs(np.count_nonzero(pills) - int(self._state["pills_left"])) > _MANY_PILLS
        return bool(off or maze != self._state["maze"] or self._owed > _LONGEST_GAP)

    def _copy_counters(self, seen: Observation) -> None:
        if seen.score is not None:
            self._score = self._state["score"] = seen.score
            self._state["bonus_given"] = seen.score >= EXTRA_LIFE_SCORE or self._state["level"] > 7
        if seen.spare_lives is not None:
            self._state["lives"] = seen.spare_lives + 1

    def _is_new_game(self, seen: Observation) -> bool:
        score = self._score if seen.score is None else seen.score
        return score < self._score // 2 and (score - self._score) % ROLL_OVER > 50_000

    def _level(self, seen: Observation, maze: int) -> int:
        """The level that this picture is of, if play has been interrupted before it."""
        shown = min(seen.level or 2 * maze + 1, LAST_FIXED_FRUIT)
        if self._count and not self._is_new_game(seen):
            pills = 0 if seen.pills is None else np.count_nonzero(seen.pills)
            cleared = maze != self._state["maze"] or pills > self._state["pills_left"] + _MANY_PILLS
            level = int(self._state["level"]) + bool(cleared)
            if maze_of(level) == maze and (level > LAST_FIXED_FRUIT or seen.level in (level, None)):
                return level
        return next((n for n in (shown, 9) if maze_of(n) == maze and n >= shown), 2 * maze + 1)

    def _start(self, seen: Observation, pills: NDArray[np.int8], maze: int, lost: bool) -> None:
        level, at_start = self._level(seen, maze), self._ready > 0
        clock, kind = FIRST_CLOCK, BANANA
        goes_on = self._count > 0 and self._out_of_game < _LASTING and not self._is_new_game(seen)
        if goes_on:  # should no track have foreseen this, the time that has passed tells
            clock = int(self._state["clock"]) + round(self._owed)
            kind = int(self._state["fruit"]["kind"])
        foreseen = goes_on and at_start and not lost
        self._count = resume(self._memory, self._count * foreseen, self._now, maze)
        if not self._count or self._state["level"] != level:
            self._count = begin(self._memory, level, clock, kind, pills, at_start)
