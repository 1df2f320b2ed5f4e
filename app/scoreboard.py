"""The results of the games that the Bot has played, kept from its steps."""

from dataclasses import dataclass

from mspacbot.bot import Step
from mspacbot.model.events import EventKind


@dataclass(slots=True)
class GameResult:
    """One game. The fields are keys of `play --json`."""

    score: int = 0
    level: int | None = 1
    """None where it is not known."""
    frames: int = 0
    finished: bool = False


class Scoreboard:
    """The games so far."""

    def __init__(self) -> None:
        self.finished: list[GameResult] = []
        self.current: GameResult | None = None

    @property
    def games(self) -> list[GameResult]:
        return [*self.finished, self.current] if self.current else list(self.finished)

    @property
    def frames(self) -> int:
        return sum(game.frames for game in self.games)

    def update(self, step: Step) -> GameResult | None:
        """Take in the Bot's answer to a picture. Returns the game that it ended, if any."""
        self.current = None
        if step.progress is None or step.tells(EventKind.GAME_DISMISSED):
            return None
        game = GameResult(step.progress.score, step.progress.level, step.progress.frames)
        if not step.tells(EventKind.GAME_ENDED):
            self.current = game
            return None
        game.finished = True
        self.finished.append(game)
        return game
