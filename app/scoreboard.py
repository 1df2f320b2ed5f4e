"""Telling games apart and keeping their scores, from what each picture shows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mspacbot.editions import Edition
from mspacbot.model.observation import Observation, Phase

IN_GAME = frozenset((Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN, Phase.DYING, Phase.LEVEL_CLEAR))
# For how many of the game's frames something must last to be believed.
BEGIN_FRAMES = 10
GAME_OVER_FRAMES = 20
MOST_GAIN = 7000  # from one picture to the next: the best fruit, the best ghost and some pills
_PILL_POINTS, _POWER_PILL_POINTS = 10, 50


@dataclass(slots=True)
class GameResult:
    score: int = 0
    level: int | None = 1
    """None where the screen does not tell it."""
    frames: int = 0
    finished: bool = False


def unroll(total: int, shown: int, roll_over: int) -> int:
    """The score nearest to `total` that the screen would show as `shown`."""
    half = roll_over // 2
    nearest = total + (shown - total + half) % roll_over - half
    return nearest if nearest >= 0 else shown


class Streak:
    """Counts the frames from the first to the last picture in a row with the same value.

    One picture counts as one frame, however long the wait for it was.
    """

    def __init__(self) -> None:
        self._value: object = None
        self._length = 0

    def add(self, value: object, frames: int = 1) -> int:
        same = self._length and value == self._value
        self._length = self._length + frames if same else 1
        self._value = value
        return self._length


class Scoreboard:
    """The games so far. No single misread picture begins one, ends one or spoils its score."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.finished: list[GameResult] = []
        self.current: GameResult | None = None
        self.sure_score = 0
        """The present game's last score that a later picture has borne out."""
        self._first_score = 0
        self._reading: int | None = None
        self._pills: NDArray[np.int8] | None = None
        self._phase, self._in_game, self._opening = Streak(), Streak(), Streak()

    @property
    def games(self) -> list[GameResult]:
        return self.finished + ([self.current] if self.current else [])

    @property
    def frames(self) -> int:
        return sum(game.frames for game in self.games)

    def update(self, state: Observation, frames: int = 1) -> GameResult | None:
        """Take in a picture, `frames` after the last. Returns the game that it ended, if any."""
        in_game = state.phase in IN_GAME
        in_game_for = self._in_game.add(in_game, frames)
        phase_for = self._phase.add(state.phase, frames)
        game = self.current
        if game is None:
            if in_game and in_game_for >= BEGIN_FRAMES:
                self.begin_game(state).frames = in_game_for
            return None
        game.frames += frames
        if state.phase is Phase.GAME_OVER and phase_for >= GAME_OVER_FRAMES:
            return self.end_game()
        if not in_game:  # with no GAME OVER, as when it was covered
            return self.end_game() if in_game_for >= self._edition.longest_break else None
        opening = self._opens_another_game(state)  # or is misread
        if self._opening.add(opening, frames) >= BEGIN_FRAMES and opening:
            return self.end_game()
        if state.score is not None and not opening:
            self._read_score(game, state, state.score)
        return None

    def begin_game(self, state: Observation) -> GameResult:
        """Take it that a game is on, with no more evidence than this picture."""
        self.current = GameResult(state.score or 0, state.level)
        self._first_score = self.sure_score = self.current.score
        self._reading, self._pills = state.score, None
        return self.current

    def end_game(self) -> GameResult | None:
        """Count the present game as finished, and return it."""
        game, self.current = self.current, None
        self._in_game, self._opening = Streak(), Streak()
        # She scores even without a key. What does not is a demonstration under an old score.
        if game is None or game.score == self._first_score:
            return None
        game.finished = True
        self.finished.append(game)
        return game

    def _read_score(self, game: GameResult, state: Observation, shown: int) -> None:
        """A reading is borne out by the same again, or by lying between its neighbours."""
        last, now = self._reading, unroll(self.sure_score, shown, self._edition.roll_over)
        if shown == 0 and now < self.sure_score:  # as when all but the last digit is covered
            return
        if last is not None and (last == now or self.sure_score <= last < now <= last + MOST_GAIN):
            self.sure_score, game.level = last, state.level or game.level
            self._pills = state.pills if state.phase is Phase.PLAYING else self._pills
        self._reading = now
        game.score = now if 0 <= now - self.sure_score <= MOST_GAIN else self.sure_score

    def _opens_another_game(self, state: Observation) -> bool:
        """Whether the score has fallen to that of a game which has only just begun."""
        if state.score is None or state.score >= self.sure_score % self._edition.roll_over:
            return False
        if state.score == 0 and state.phase is Phase.READY:
            return True
        pills, before = state.pills, self._pills
        if state.maze != 1 or pills is None or before is None or not (pills > before.clip(0)).any():
            return False
        gone = self._edition.pills(1)[pills == 0]  # pills have come back, and these are the score
        return state.score == _PILL_POINTS * sum(gone > 0) + _POWER_PILL_POINTS * sum(gone < 0)
