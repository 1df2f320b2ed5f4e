"""What happened in a dump's games, from what each picture shows: levels, ghosts, fruit, deaths."""

from dataclasses import dataclass, field

from mspacbot.editions import Edition
from mspacbot.model.arcade.fruit import VALUES
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import Fruit, FruitKind, Mode, Observation, Phase
from mspacbot.scoreboard import GameResult, Scoreboard, Streak

FRUIT_POINTS = dict(zip(FRUITS, VALUES.tolist(), strict=True))  # the same in every edition
GHOST_POINTS = (1600, 800, 400, 200)
PHASE_PICTURES = 3  # in a row, to believe a phase
FRUIT_PICTURES = 4  # to believe a fruit
FRUIT_GONE_SECONDS = 2.0  # longer than flicker or a tunnel hides it
SCORING_SECONDS = 1.2  # within which the score shows what she has eaten
REACH = 32  # pixels


@dataclass
class Level:
    game: int
    number: int
    began: float
    first_score: int
    ended: float = 0.0
    points: int = 0
    ghosts: int = 0
    ghost_points: int = 0
    fruit_shown: int = 0
    fruit_eaten: list[FruitKind] = field(default_factory=list)
    deaths: int = 0
    cleared: bool = False


@dataclass
class _Sighting:
    """Of one fruit, as last seen."""

    fruit: Fruit
    time: float
    pictures: int = 0
    eaten: bool = False


class Story:
    """Times are seconds from the dump's start."""

    def __init__(self, edition: Edition) -> None:
        self.levels: list[Level] = []
        self.scores: list[list[tuple[float, int]]] = []
        """For each game, the score whenever it changed."""
        self.seconds = 0.0
        self._board = Scoreboard(edition)
        self._game: GameResult | None = None
        self._streak = Streak()
        self._phase: Phase | None = None
        self._fruit: _Sighting | None = None
        self._blue_at = -SCORING_SECONDS

    def update(self, state: Observation, time: float) -> bool:
        """Take in a picture. True if it settles that she has just been caught."""
        self.seconds, before = time, self._phase
        self._board.update(state)
        if (game := self._board.current) is None:
            return False
        if self._streak.add(state.phase) >= PHASE_PICTURES and state.phase:
            self._phase = state.phase
        level = self._level(game, time)
        level.cleared |= self._phase is Phase.LEVEL_CLEAR
        if self._phase in (Phase.PLAYING, Phase.DYING) and not level.cleared:
            level.ended = time
        self._watch(state, level, time)
        if (gain := game.score - self.scores[-1][-1][1]) != 0:
            self.scores[-1].append((time, game.score))
            level.points = game.score - level.first_score
            self._explain(gain, state, level, time)
        caught = self._phase is Phase.DYING and before is not Phase.DYING
        level.deaths += caught
        return caught

    def _level(self, game: GameResult, time: float) -> Level:
        if new_game := game is not self._game:
            self._game = game
            self.scores.append([(time, game.score)])
        if new_game or self._is_over(self.levels[-1], game):
            least = 1 if new_game else self.levels[-1].number + 1
            self.levels.append(Level(len(self.scores), least, time, game.score, ended=time))
        level = self.levels[-1]
        if self._phase is Phase.PLAYING or new_game:  # the estimate of it may yet improve
            level.number = game.level
        return level

    def _is_over(self, level: Level, game: GameResult) -> bool:
        if level.cleared:
            return self._phase in (Phase.READY, Phase.PLAYING)
        return self._phase is Phase.READY and game.level > level.number  # cleared out of view

    def _watch(self, state: Observation, level: Level, time: float) -> None:
        blue = any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in state.ghosts)
        if blue or state.phase is Phase.GHOST_EATEN:
            self._blue_at = time
        last, fruit = self._fruit, state.fruit
        if fruit is None or state.phase not in (Phase.PLAYING, Phase.GHOST_EATEN):
            return
        if last is None or time - last.time > FRUIT_GONE_SECONDS:
            last = self._fruit = _Sighting(fruit, time)
        last.fruit, last.time, last.pictures = fruit, time, last.pictures + 1
        level.fruit_shown += last.pictures == FRUIT_PICTURES

    def _explain(self, gain: int, state: Observation, level: Level, time: float) -> None:
        """Put a rise of the score down to the fruit that has just gone, and to blue ghosts."""
        last, pac = self._fruit, state.pac
        if (
            last
            and not (state.fruit or last.eaten)
            and (not pac or abs(pac.x - last.fruit.x) + abs(pac.y - last.fruit.y) <= REACH)
            and last.pictures >= FRUIT_PICTURES
            and time - last.time < SCORING_SECONDS
            and gain >= FRUIT_POINTS[last.fruit.kind]
        ):
            last.eaten = True
            level.fruit_eaten.append(last.fruit.kind)
            gain -= FRUIT_POINTS[last.fruit.kind]
        if time - self._blue_at < SCORING_SECONDS and gain < 2 * GHOST_POINTS[0]:
            for points in GHOST_POINTS:
                if gain >= points:
                    gain -= points
                    level.ghosts += 1
                    level.ghost_points += points
