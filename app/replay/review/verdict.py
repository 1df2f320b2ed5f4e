"""Accounting for a game's points: what perfect play takes, and what each mistake cost.

Perfect play eats every pill, every fruit, and all the ghosts on each power pill. The levels are
those that the game reached, each from the first picture that the dump has of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from mspacbot.advice.rules import Rules, Stock
from mspacbot.replay.story import Level

from .findings import Mistake, MistakeKind, Verdict
from .recent import Moment

LIVES = 3
"""A game begins with so many, unless a machine's switches say otherwise."""


@dataclass
class _Span:
    """The first and the last picture of a level's play."""

    level: Level
    first: Moment
    last: Moment


class Ledger:
    """Follows one game."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._spans: list[_Span] = []

    def watch(self, moment: Moment, level: Level) -> None:
        """Take in a picture of play."""
        if self._spans and self._spans[-1].level is level:
            self._spans[-1].last = moment
        else:
            self._spans.append(_Span(level, first=moment, last=moment))

    def verdict(
        self, score: int, mistakes: Sequence[Mistake], is_lost: bool, ghost_points_open: int
    ) -> Verdict | None:
        """Add the game up, unless none of its play was followed.

        Args:
            score: Its last score.
            mistakes: All of them.
            is_lost: Whether it went on until her last life was lost.
            ghost_points_open: What the ghosts that are blue in the last picture could still give.
        """
        if not self._spans:
            return None
        missed = [mistake for mistake in mistakes if mistake.kind is MistakeKind.FRUIT]
        ghosts = fruit = 0
        for span in self._spans:
            first, last = self._rules.stock(span.first.game.state), self._left_of(span, is_lost)
            ghosts += (first.power_pills - last.power_pills) * sum(last.ghost_points)
            ghosts -= span.level.ghost_points
            costs = [m.cost for m in missed if span.first.number <= m.frame <= span.last.number]
            # A fruit may also never come, if the level ends or the last one is still out.
            unseen = first.fruits - last.fruits - len(span.level.fruit_eaten) - len(costs)
            fruit += sum(costs) + max(unseen, 0) * last.fruit_value
        # Ghosts that are still blue have not been lost, and count with what is left.
        ghosts = max(ghosts - ghost_points_open, 0)
        left = self._points_left(is_lost) + ghost_points_open
        return Verdict(
            score=score,
            perfect=score + ghosts + fruit + left,
            deaths=left if is_lost else 0,
            ghosts=ghosts,
            fruit=fruit,
            unplayed=0 if is_lost else left,
        )

    def worth_of_life(self, deaths: int, is_lost: bool) -> int:
        """The points that each death is taken to cost.

        That is its share of what was left in the last maze. But a life is worth at least what
        the lives in the dump brought on average, as the next level would have had more to give.
        """
        share_of_left = self._points_left(is_lost) / max(deaths, LIVES)
        lives_played = max(deaths if is_lost else deaths + 1, 1)
        points = sum(span.level.points for span in self._spans)
        return int(round(max(share_of_left, points / lives_played), -1))

    def _left_of(self, span: _Span, is_lost: bool) -> Stock:
        """What a level still had to give, after the last picture that the dump has of it."""
        state = span.last.game.copy().state
        if is_lost:  # A fruit that was out has gone with her, and counts as missed.
            state["fruit"]["active"] = False
        stock = self._rules.stock(state)
        if span.level.cleared or span is not self._spans[-1]:
            return stock._replace(pill_points=0, power_pills=0, fruits=0)
        return stock

    def _points_left(self, is_lost: bool) -> int:
        """All the points that the last level still had to give."""
        if not self._spans:
            return 0
        stock = self._left_of(self._spans[-1], is_lost)
        ghost_points = stock.power_pills * sum(stock.ghost_points)
        return stock.pill_points + ghost_points + stock.fruits * stock.fruit_value
