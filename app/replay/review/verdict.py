"""Accounting for a game's points: what perfect play takes, and what each mistake cost.

Perfect play eats every pill, every fruit, and all the ghosts on each power pill. The levels are
those that the game reached, each from the first picture that the dump has of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from mspacbot.advice.rules import Rules
from mspacbot.editions import Edition
from mspacbot.model.protocol import Game
from mspacbot.replay.story import Level

from .findings import Mistake, MistakeKind, Verdict

LIVES = 3
"""A game begins with so many, unless a machine's switches say otherwise."""


@dataclass
class _Span:
    """The model's states in the first and the last picture of a level's play."""

    level: Level
    first: Game
    last: Game


class Ledger:
    """Follows one game."""

    def __init__(self, edition: Edition, rules: Rules) -> None:
        self._edition, self._rules = edition, rules
        self._spans: list[_Span] = []

    def watch(self, game: Game, level: Level) -> None:
        """Take in the model's state in a picture of play. It is kept, so pass a copy."""
        if self._spans and self._spans[-1].level is level:
            self._spans[-1].last = game
        else:
            self._spans.append(_Span(level, first=game, last=game))

    def verdict(
        self, score: int, mistakes: Sequence[Mistake], is_lost: bool, ghost_points_open: int
    ) -> Verdict:
        """Add the game up.

        Args:
            score: Its last score.
            mistakes: All of them.
            is_lost: Whether it went on until her last life was lost.
            ghost_points_open: What the ghosts that are blue in the last picture could still give.
        """
        ghosts = max(sum(map(self._ghost_points_lost, self._spans)) - ghost_points_open, 0)
        fruit = sum(mistake.cost for mistake in mistakes if mistake.kind is MistakeKind.FRUIT)
        left = self._points_left(is_lost) + ghost_points_open
        return Verdict(
            score=score,
            perfect=score + ghosts + fruit + left,
            deaths=left if is_lost else 0,
            ghosts=ghosts,
            fruit=fruit,
            unplayed=0 if is_lost else left,
        )

    def worth_of_life(self, score: int, deaths: int, is_lost: bool) -> int:
        """The points that each death is taken to cost.

        That is its share of what was left in the last maze. But a life is worth at least what
        this game's lives brought on average, as the next level would have had as much to give.
        """
        share_of_left = self._points_left(is_lost) / max(deaths, LIVES)
        lives_played = max(deaths if is_lost else deaths + 1, 1)
        return int(round(max(share_of_left, score / lives_played), -1))

    def _ghost_points_lost(self, span: _Span) -> int:
        first, last = self._rules.stock(span.first.state), self._rules.stock(span.last.state)
        eaten = first.power_pills - (0 if span.level.cleared else last.power_pills)
        return max(eaten * self._ghost_points(last.ghosts) - span.level.ghost_points, 0)

    def _points_left(self, is_lost: bool) -> int:
        """What the last level still had to give."""
        if not self._spans or self._spans[-1].level.cleared:
            return 0
        state = self._spans[-1].last.copy().state
        if is_lost:  # A fruit that was out has gone with her, and counts as missed.
            state["fruit"]["active"] = False
        stock = self._rules.stock(state)
        ghost_points = stock.power_pills * self._ghost_points(stock.ghosts)
        return stock.pill_points + ghost_points + stock.fruit_points

    def _ghost_points(self, ghosts: int) -> int:
        return sum(self._edition.ghost_points[:ghosts])
