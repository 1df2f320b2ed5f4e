"""Score over time, as SVG. It is written out here so that the report needs no extra."""

import math
from collections.abc import Iterator, Sequence
from itertools import count

from mspacbot.replay.story import Game, Story

# The drawing's size, and its margins for the labels, in SVG units.
_WIDTH, _HEIGHT = 900, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 25, 24, 26
_HEADROOM = 1.04  # The axis goes a little above the best score, so that the line clears the labels.
_LEVEL_LABEL_WIDTH = 60  # A level that begins within the last one's label gets none.
_MOST_POINTS = 2000  # A line with more would look the same, and only make the page larger.
_SCORE_LABELS, _TIME_LABELS = 5, 10  # Each axis has at most about so many.
_ROUND_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_HOUR = 3600


def clock(seconds: float, decimals: int = 0) -> str:
    """A time as a video player shows it, such as 1:02:05."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    front = f"{hours}:{minutes:02}" if hours else str(minutes)
    width = len("00.") + decimals if decimals else len("00")
    return f"{front}:{rest:0{width}.{decimals}f}"


def score_chart(story: Story, deaths: Sequence[float]) -> str:
    """A line for each game, with the start of each level, and a cross at each time in `deaths`."""
    chart = _Chart(story)
    parts = [
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="Score over time">',
        *chart.score_axis(),
        *chart.time_axis(),
        *chart.level_marks(),
        *(chart.score_line(game) for game in story.games if game.scores),
        *(chart.death_cross(number, time) for number, time in enumerate(deaths, 1)),
        "</svg>",
    ]
    return "".join(parts)


class _Chart:
    """Draws the parts of one story's chart, all to the same scale."""

    def __init__(self, story: Story) -> None:
        self._story = story
        self._seconds = max(story.seconds, 1.0)
        self._scores = [change for game in story.games for change in game.scores]
        self._best = max([100, *(score for _, score in self._scores)])

    def score_axis(self) -> Iterator[str]:
        for score in range(0, self._best + 1, _round_step(self._best / _SCORE_LABELS)):
            y = self._y(score)
            yield f'<path class="grid" d="M{_LEFT} {y}H{_WIDTH - _RIGHT}"/>'
            yield f'<text x="{_LEFT - 6}" y="{y + 4}" text-anchor="end">{score:,}</text>'

    def time_axis(self) -> Iterator[str]:
        least = self._seconds / _TIME_LABELS
        whole_hours = _HOUR * _round_step(least / _HOUR)
        step = next((seconds for seconds in _ROUND_SECONDS if seconds >= least), whole_hours)
        for time in range(0, int(self._seconds) + 1, step):
            yield f'<text x="{self._x(time)}" y="{_HEIGHT - 8}" text-anchor="middle">'
            yield f"{clock(time)}</text>"

    def level_marks(self) -> Iterator[str]:
        free_from = 0.0
        for level in (level for game in self._story.games for level in game.levels):
            x = self._x(level.began)
            if level.number and x >= free_from:
                yield f'<path class="grid" d="M{x} {_TOP - 6}V{self._y(0)}"/>'
                yield f'<text x="{x}" y="{_TOP - 10}">level {level.number}</text>'
                free_from = x + _LEVEL_LABEL_WIDTH

    def score_line(self, game: Game) -> str:
        """A staircase through the game's scores, which runs on to the game's end."""
        scores = game.scores
        (first_time, first_score), (last_time, _) = scores[0], scores[-1]
        points = [*scores[:: math.ceil(len(scores) / _MOST_POINTS)], scores[-1]]
        start = f"M{self._x(first_time)} {self._y(first_score)}"
        stairs = "".join(f"H{self._x(time)}V{self._y(score)}" for time, score in points)
        end = f"H{self._x(max(game.levels[-1].ended, last_time))}"
        return f'<path class="score" d="{start}{stairs}{end}"/>'

    def death_cross(self, number: int, time: float) -> str:
        """A cross on the line, which links to that death's section of the page."""
        _, score = max((change for change in self._scores if change[0] <= time), default=(0, 0))
        cross = f"M{self._x(time)} {self._y(score)}m-5 -5l10 10m0 -10l-10 10"
        return f'<a href="#death-{number}"><path class="death" d="{cross}"/></a>'

    def _x(self, time: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - _RIGHT) * time / self._seconds, 1)

    def _y(self, score: float) -> float:
        height = _HEIGHT - _TOP - _BOTTOM
        return round(_HEIGHT - _BOTTOM - height * score / self._best / _HEADROOM, 1)


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, 50 and so on that is at least so much."""
    return next(step for power in count() for n in (1, 2, 5) if (step := n * 10**power) >= least)
