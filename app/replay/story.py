"""The story of a dump: its games and their levels, added up from the Bot's events."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mspacbot.bot import Step
from mspacbot.model.events import Event, EventKind
from mspacbot.model.observation import FruitKind, Phase


@dataclass
class Level:
    """One level of a game. Its times are seconds from the dump's start."""

    began: float
    ended: float
    number: int | None = None
    points: int = 0
    ghosts: int = 0
    ghost_points: int = 0
    fruit_shown: int = 0
    fruit_eaten: list[FruitKind] = field(default_factory=list)
    deaths: int = 0
    cleared: bool = False
    waited: float = 0.0
    """The seconds between `began` and `ended` that were the other player's turns."""

    @property
    def seconds(self) -> float:
        """For how long it was played."""
        return self.ended - self.began - self.waited


@dataclass
class Game:
    """As much of one player's game as the dump holds. What the screen did not tell is None."""

    levels: list[Level]
    score: int | None = None
    scores: list[tuple[float, int]] = field(default_factory=list)
    """The time and the score, whenever it changed."""
    player: int = 1
    """1 or 2. A game for two is two of these."""

    @property
    def level(self) -> int | None:
        """The number of the last level that the game reached, if it is known."""
        return self.levels[-1].number

    @property
    def deaths(self) -> int:
        return sum(level.deaths for level in self.levels)


class Told(NamedTuple):
    """An event, and where the story has put it."""

    event: Event
    time: float
    """When it happened, in seconds from the dump's start."""
    game: Game
    level: Level


class Story:
    """Is given each of the Bot's steps. Its times are the game's seconds from the dump's start."""

    def __init__(self, frames_per_second: float, keeps_scores: bool = True) -> None:
        """Unless it `keeps_scores`, each game's `scores` stay empty, and so take no memory."""
        self._keeps_scores = keeps_scores
        self.games: list[Game] = []
        """In the order in which they began. Of a game for two, the first player's comes first."""
        self.current: Game | None = None
        """The game of the last step, or None if that was outside any game. In a game for two it is
        that of the player whose turn it is."""
        self.seconds = 0.0
        """The time of the last picture."""
        self._frames_per_second = frames_per_second
        self._frame = 0  # This is the last picture's, counted as the events are dated.
        self._game_of: dict[int, Game] = {}  # Each player's latest game.

    def update(self, step: Step, time: float) -> list[Told]:
        """Take in the step for the picture of this time. Returns each of its events, in order."""
        self.seconds = time
        self._frame += step.frames
        if step.progress is None:
            self.current = None
            return []
        told = [self._add(event) for event in step.events]
        for progress in step.progress.players:
            game = self._game_of[progress.player]
            game.score = progress.score if progress.score_is_current else None
            game.levels[-1].number = progress.level

        game = self._game_of[step.progress.player]
        level = game.levels[-1]
        if game is not self.current:  # A turn begins.
            if level.ended == level.began:
                level.began = time
            else:
                level.waited += time - level.ended
            level.ended = time
        self.current = game
        if step.state.phase in (Phase.PLAYING, Phase.DYING) and not level.cleared:
            level.ended = time

        # A dismissed game in which she died is kept, as it may be a clip of a real game's end.
        games = [self._game_of[progress.player] for progress in step.progress.players]
        if step.tells(EventKind.GAME_DISMISSED) and not any(game.deaths for game in games):
            del self.games[-len(games) :]
        return told

    def _time_of(self, event: Event) -> float:
        return max(self.seconds - (self._frame - event.frame) / self._frames_per_second, 0.0)

    def _add(self, event: Event) -> Told:
        if event.kind is EventKind.GAME_BEGAN:
            first_level = Level(began=self.seconds, ended=self.seconds)
            self._game_of[event.player] = Game([first_level], player=event.player)
            self.games.append(self._game_of[event.player])
        game = self._game_of[event.player]
        if event.kind is EventKind.LEVEL_BEGAN:
            game.levels.append(Level(began=self.seconds, ended=self.seconds))
        level = game.levels[-1]
        match event.kind:
            case EventKind.LEVEL_CLEARED:
                level.cleared = True
            case EventKind.DIED:
                level.deaths += 1
            case EventKind.SCORED if event.score is not None:
                level.points += event.points
                if self._keeps_scores:
                    game.scores.append((self._time_of(event), event.score))
            case EventKind.GHOST_EATEN:
                level.ghosts += 1
                level.ghost_points += event.points
            case EventKind.FRUIT_APPEARED:
                level.fruit_shown += 1
            case EventKind.FRUIT_EATEN if event.fruit is not None:
                level.fruit_eaten.append(event.fruit)
        return Told(event=event, time=self._time_of(event), game=game, level=level)
