"""What happened in a dump's games, from what each picture shows: scores, levels and deaths."""

from dataclasses import dataclass, field

import numpy as np

from mspacbot.editions import Edition
from mspacbot.model.observation import Observation, Phase
from mspacbot.replay.lives import Lives
from mspacbot.replay.prizes import PrizeCounter, Prizes
from mspacbot.scoreboard import IN_GAME, GameResult, Scoreboard, Streak

STEADY_FRAMES = 3  # to believe a phase, a level or a new maze
STALE_FRAMES = 60  # of play with no legible score, after which the last is not known
MANY_PILLS = 30  # more than vision ever gets wrong at once


@dataclass
class Level(Prizes):
    number: int | None = None
    began: float = 0.0
    ended: float = 0.0
    points: int = 0
    deaths: int = 0
    cleared: bool = False


@dataclass
class Game:
    """As much of one as the dump holds. What the screen never told is None."""

    levels: list[Level]
    score: int | None = None
    scores: list[tuple[float, int]] = field(default_factory=list)
    """The time and the score, whenever it changed."""

    @property
    def level(self) -> int | None:
        return self.levels[-1].number

    @property
    def deaths(self) -> int:
        return sum(level.deaths for level in self.levels)


class Story:
    """Times are the game's seconds from the dump's start."""

    def __init__(self, edition: Edition) -> None:
        self.games: list[Game] = []
        self.seconds = 0.0
        self._edition = edition
        self._board = Scoreboard(edition)
        self._teller: _Teller | None = None
        self._now = 0
        self._state = Observation()

    def update(self, state: Observation, time: float) -> float | None:
        """Take in a picture. If it settles that she was caught, returns when."""
        now = round(time * self._edition.frames_per_second)
        self._board.update(state, now - self._now)
        self.seconds, self._now, self._state = time, now, state
        result = self._board.current
        if self._teller and self._teller.result is not result:
            return self._end_game()
        return self._tell(result) if result else None

    def finish(self) -> float | None:
        """There are no more pictures. If she was being caught in the last, returns when."""
        if not self.games and self._state.phase in IN_GAME:  # a screenshot, or little more
            self._tell(self._board.begin_game(self._state))
        return self._end_game()

    def _tell(self, result: GameResult) -> float | None:
        if self._teller is None:
            self._teller = _Teller(self._edition, result, self.seconds)
            self.games.append(self._teller.game)
        return self._teller.update(self._state, self.seconds, self._board.sure_score)

    def _end_game(self) -> float | None:
        teller, self._teller = self._teller, None
        if teller is None:
            return None
        caught = teller.finish()
        disowned = not teller.result.finished and teller.result is not self._board.current
        if disowned and not teller.game.deaths:  # a demonstration under an old score
            self.games.pop()
        return caught


class _Teller:
    """Writes the story of one game."""

    def __init__(self, edition: Edition, result: GameResult, time: float) -> None:
        self.result, self.game = result, Game([Level(began=time, ended=time)])
        self._edition, self._rate = edition, edition.frames_per_second
        self._lives, self._prizes = Lives(edition), PrizeCounter(edition)
        self._phase, self._number, self._refilled = Streak(), Streak(), Streak()
        self._pills_left: int | None = None  # in the last picture of this level's play
        self._state, self._time = Observation(), time
        self._unscored = 0  # frames of play since a score was legible

    def update(self, state: Observation, time: float, sure_score: int) -> float | None:
        now = round(time * self._rate)
        if self.game.scores or state.score == sure_score:
            self._note_score(sure_score)  # which is that of the picture before
        frames = now - round(self._time * self._rate)
        if state.score is not None:
            self._unscored = 0
        elif state.phase is Phase.PLAYING:
            self._unscored += frames
        self._follow_level(state, time, frames)
        self._prizes.watch(state, now, self.game.levels[-1])
        self._state, self._time = state, time
        return self._note_death(self._lives.update(state, now))

    def finish(self) -> float | None:
        if self.game.scores:
            self._note_score(self.result.score)
        if self._unscored > STALE_FRAMES:
            self.game.score = None
        return self._note_death(self._lives.finish())

    def _note_death(self, frame: int | None) -> float | None:
        if frame is None:
            return None
        self.game.levels[-1].deaths += 1
        return frame / self._rate

    def _note_score(self, score: int) -> None:
        game, level = self.game, self.game.levels[-1]
        if score == game.score:
            return
        if game.score is not None:
            level.points += (gain := score - game.score)
            self._prizes.explain(gain, self._state, round(self._time * self._rate), level)
        game.score = score
        game.scores.append((self._time, score))

    def _follow_level(self, state: Observation, time: float, frames: int) -> None:
        level, phase = self.game.levels[-1], state.phase
        steady = self._phase.add(phase, frames) >= STEADY_FRAMES
        agreed = self._number.add(state.level, frames) >= STEADY_FRAMES
        pills = state.likely_pills if state.pills is None else state.pills
        left = None if pills is None else int(np.count_nonzero(pills))
        if phase is Phase.LEVEL_CLEAR and (steady or left == 0):
            level.cleared, self._pills_left = True, 0
        refilled = self._is_refilled(state, left)
        if self._refilled.add(refilled, frames) >= STEADY_FRAMES or level.cleared:
            if refilled:
                level.cleared, self._pills_left = True, None
                level = Level(number=level.number and level.number + 1, began=time, ended=time)
                self.game.levels.append(level)
        if refilled or phase not in IN_GAME:
            return
        if phase is Phase.PLAYING and steady and left:
            level.cleared, self._pills_left = False, left
        if phase in (Phase.PLAYING, Phase.DYING) and not level.cleared:
            level.ended = time
        if state.level and (level.number is None or (agreed and phase is Phase.PLAYING)):
            level.number = state.level  # the estimate of it may yet improve

    def _is_refilled(self, state: Observation, left: int | None) -> bool:
        """Whether a maze that was nearly empty, or of an earlier level, is nearly full."""
        before, number = self._pills_left, self.game.level
        if state.phase not in (Phase.READY, Phase.PLAYING) or not (left and state.maze):
            return False
        if before is None or left <= before + MANY_PILLS:
            return False
        later = bool(number and state.level and state.level > number)
        full = np.count_nonzero(self._edition.pills(state.maze))
        return bool(later or (before <= MANY_PILLS and left >= full - MANY_PILLS))
