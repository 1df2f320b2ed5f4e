"""Telling games apart and keeping their scores, from what each picture shows."""

from dataclasses import dataclass

from mspacbot.editions import Edition
from mspacbot.model.observation import Observation, Phase

IN_GAME = frozenset((Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN, Phase.DYING, Phase.LEVEL_CLEAR))
# How many pictures in a row it takes to believe something.
SCORE_PICTURES = 2
BEGIN_PICTURES = 10
GAME_OVER_PICTURES = 20


@dataclass(slots=True)
class GameResult:
    score: int = 0
    level: int = 1
    frames: int = 0
    finished: bool = False


def unroll(total: int, shown: int, roll_over: int) -> int:
    """The score nearest to `total` that the screen would show as `shown`."""
    half = roll_over // 2
    nearest = total + (shown - total + half) % roll_over - half
    return nearest if nearest >= 0 else shown


class Streak:
    """Counts for how many pictures in a row a value has been the same."""

    def __init__(self) -> None:
        self._value: object = None
        self._length = 0

    def add(self, value: object) -> int:
        self._length = self._length + 1 if value == self._value else 1
        self._value = value
        return self._length


class Scoreboard:
    """The games so far. No single misread picture begins one, ends one or spoils its score."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.finished: list[GameResult] = []
        self.current: GameResult | None = None
        self._first_score = 0
        self._score, self._phase, self._in_game = Streak(), Streak(), Streak()

    @property
    def games(self) -> list[GameResult]:
        return self.finished + ([self.current] if self.current else [])

    @property
    def frames(self) -> int:
        return sum(game.frames for game in self.games)

    def update(self, state: Observation) -> GameResult | None:
        """Take in one picture. Returns the game that it ended, if any."""
        in_game = state.phase in IN_GAME
        in_game_for = self._in_game.add(in_game)
        phase_for = self._phase.add(state.phase)
        score_for = self._score.add(state.score)
        game = self.current
        if game is None:
            if in_game and in_game_for >= BEGIN_PICTURES:
                self.current = GameResult(state.score or 0, state.level or 1, in_game_for)
                self._first_score = self.current.score
            return None
        game.frames += 1
        if state.phase is Phase.GAME_OVER and phase_for >= GAME_OVER_PICTURES:
            return self.end_game()
        if not in_game:  # with no GAME OVER, as when it was covered
            return self.end_game() if in_game_for >= self._edition.longest_break else None
        roll_over = self._edition.roll_over
        if state.score == 0 and game.score % roll_over:  # A new game, begun unseen, or a misread.
            anew = state.phase is Phase.READY and score_for >= BEGIN_PICTURES
            if anew or unroll(game.score, 0, roll_over) < game.score:
                return self.end_game() if anew else None
        if state.score is not None and score_for >= SCORE_PICTURES:
            game.score = unroll(game.score, state.score, roll_over)
            game.level = state.level or game.level
        return None

    def end_game(self) -> GameResult | None:
        """Count the present game as finished, and return it."""
        game, self.current = self.current, None
        self._in_game = Streak()
        # She scores even without a key. What does not is a demonstration under an old score.
        if game is None or game.score == self._first_score:
            return None
        game.finished = True
        self.finished.append(game)
        return game
