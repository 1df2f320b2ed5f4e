"""The page's charts: the danger over each game with its mistakes marked, and the score.

A chart's curve is an SVG that is stretched to any width. Its labels and marks are HTML, placed in
percent, so that they keep their size on a phone. A long game's danger is cut into strips, like the
lines of a text, since a whole hour in one would be a blur.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from mspacbot.formats.pages import element
from mspacbot.replay.page.contents import (
    KINDS,
    Contents,
    Ranked,
    ReviewedGame,
    clock,
    counted,
    sign,
)
from mspacbot.replay.story import Game, Level

_WIDTH, _HEIGHT = 1000, 100
"""A curve's size in its own units. It has at most one point in each unit of width."""
_STRIP_SECONDS = 150
"""The longest strip, in which a scare of two seconds can still be made out on a phone."""
_MOST_STRIPS = 30
"""For one game. Those of a game that is longer than they hold are made longer."""
_LONGEST_GAP_SECONDS = 1.5
"""The curve is broken between two values that are further apart, as they are between lives."""
_MARK_PERCENT, _LEVEL_PERCENT = 7.5, 15.0
"""The width on a phone of a mistake's mark and a level's label, as a share of the chart's."""
_MOST_MARK_ROWS = 6
"""Marks that would overlap are put one above another, in up to so many rows."""
_TIME_LABELS, _SCORE_LABELS = 6, 3
"""Each axis has at most about so many."""
_ROUND_SECONDS = 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800
_HOUR = 3600


class _Span(NamedTuple):
    """The seconds that a chart covers, from its left edge to its right."""

    began: float
    ended: float

    def percent(self, time: float) -> float:
        return round(100 * (time - self.began) / (self.ended - self.began), 2)

    def x(self, time: float) -> int:
        return round(self.percent(time) * _WIDTH / 100)

    def holds(self, time: float) -> bool:
        return self.began <= time < self.ended


def charts_section(contents: Contents) -> Iterator[str]:
    yield (
        "<p>The higher the curve, the less likely is a person with a quarter of a second to react "
        "to get out alive. Each mark leads to its mistake.</p>"
    )
    kinds = (f"<span>{sign(kind)} {label.name}</span>" for kind, label in KINDS.items())
    yield f'<p class="key">{" ".join(kinds)}</p>'
    yield '<a class="skip" href="#mistakes">Skip the marks</a>'
    yield from contents.for_each_game(
        lambda played: _charts(played, contents.shown(played.review.mistakes))
    )


def _charts(played: ReviewedGame, mistakes: Sequence[Ranked]) -> Iterator[str]:
    game, danger = played.game, played.review.danger
    times = [time for level in game.levels for time in (level.began, level.ended)]
    times += [time for time, _ in (*danger, *game.scores)] + [
        each.mistake.time for each in mistakes
    ]
    whole = _Span(min(times), max(times) + 1)
    strips = min(math.ceil((whole.ended - whole.began) / _STRIP_SECONDS), _MOST_STRIPS)
    edges = [whole.began + (whole.ended - whole.began) * n / strips for n in range(strips + 1)]
    yield f'<div id="game-{played.number}">'
    for span in map(_Span._make, pairwise(edges)):
        marks = _marks([each for each in mistakes if span.holds(each.mistake.time)], span)
        scale = [(0.0, "safe"), (0.5, "50%"), (1.0, "caught")]
        yield _chart("Danger", _danger_curve(danger, span), scale, span, game.levels, marks)
    if game.scores:
        best = max(100, *(score for _, score in game.scores))
        step = _round_step(best / _SCORE_LABELS)
        top = step * math.ceil(best / step)
        scale = [(score / top, f"{score:,}") for score in range(0, top + 1, step)]
        yield '<p class="caption">Score over time</p>'
        yield _chart("Score", _score_curve(game, top, whole), scale, whole, game.levels)
    yield "</div>"


def _chart(
    name: str,
    curve: str,
    scale: Iterable[tuple[float, str]],
    span: _Span,
    levels: Sequence[Level],
    marks: str = "",
) -> str:
    """A curve with its axes. `scale` has each label at its side, by its share of the height."""
    labels = [
        *(
            f'<span class="y" style="bottom:{share:.1%}"><i>{text}</i></span>'
            for share, text in scale
        ),
        *_time_labels(span),
        *_level_labels(levels, span),
    ]
    svg = (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none" role="img" '
        f'aria-label="{name} from {clock(span.began)} to {clock(span.ended)}">{curve}</svg>'
    )
    plot = f'<div class="plot"><div aria-hidden="true">{"".join(labels)}</div>{svg}</div>'
    return f'<div class="chart">{marks}{plot}</div>'


def _danger_curve(danger: Sequence[tuple[float, float]], span: _Span) -> str:
    """A filled shape for each stretch of play. Of values that share an x, the highest is drawn."""
    stretches: list[dict[int, float]] = []
    last_time = -math.inf
    for time, chance in danger:
        if span.holds(time):
            if time - last_time > _LONGEST_GAP_SECONDS:
                stretches.append({})
            x, last_time = span.x(time), time
            stretches[-1][x] = max(stretches[-1].get(x, 0.0), chance)
    shapes = (
        f"M{min(stretch)} {_HEIGHT}"
        + "".join(f" {x} {_HEIGHT * (1 - chance):.0f}" for x, chance in stretch.items())
        + f"V{_HEIGHT}"
        for stretch in stretches
    )
    return f'<path class="danger" d="{"".join(shapes)}"/>'


def _score_curve(game: Game, top: int, span: _Span) -> str:
    """A staircase through the game's scores, which runs on to the chart's end."""
    heights = {span.x(time): round(_HEIGHT * (1 - score / top), 1) for time, score in game.scores}
    x, y = next(iter(heights.items()))
    stairs = "".join(f"H{x}V{y:g}" for x, y in heights.items())
    return f'<path class="score" d="M{x} {y:g}{stairs}H{_WIDTH}"/>'


def _marks(mistakes: Sequence[Ranked], span: _Span) -> str:
    """A link for each mistake above its place on the curve, in the order of time."""
    rows: list[float] = []  # For each row from the curve up, where its last mark is.
    links = []
    for ranked in sorted(mistakes, key=lambda each: each.mistake.time):
        mistake = ranked.mistake
        left = span.percent(mistake.time)
        free = [row for row, last in enumerate(rows) if left - last >= _MARK_PERCENT]
        if not free and len(rows) < _MOST_MARK_ROWS:
            rows.append(-math.inf)
        row = free[0] if free else rows.index(min(rows))
        rows[row] = left
        words = f"{ranked.rank}. {mistake.title}, {clock(mistake.time)}, "
        words += counted(mistake.cost, "point")
        links.append(
            ranked.link(
                KINDS[mistake.kind].sign,
                id=f"mark-{ranked.rank}",
                class_=f"sign {mistake.kind}",
                style=f"left:{left}%;--row:{row}",
                title=words,
                aria_label=words,
            )
        )
    return f'<div class="marks" style="--rows:{len(rows)}">{"".join(links)}</div>'


def _time_labels(span: _Span) -> Iterator[str]:
    least = (span.ended - span.began) / _TIME_LABELS
    whole_hours = _HOUR * _round_step(least / _HOUR)
    step = next((seconds for seconds in _ROUND_SECONDS if seconds >= least), whole_hours)
    for time in range(step * math.ceil(span.began / step), math.ceil(span.ended), step):
        yield element("span", clock(time), class_="x", style=f"left:{span.percent(time)}%")


def _level_labels(levels: Sequence[Level], span: _Span) -> Iterator[str]:
    """A line where each level begins, with its number if there is room before the next one."""
    shown = [level for level in levels if level.began < span.ended and level.ended >= span.began]
    lefts = [max(span.percent(level.began), 0) for level in shown]
    for level, (left, right) in zip(shown, pairwise([*lefts, 100]), strict=True):
        text = f"level {level.number}" if level.number and right - left >= _LEVEL_PERCENT else ""
        yield element("span", text, class_="level", style=f"left:{left}%")


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, 50 and so on that is at least so much."""
    return next(step for power in count() for n in (1, 2, 5) if (step := n * 10**power) >= least)
