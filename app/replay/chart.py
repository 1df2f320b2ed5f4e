"""Score over time, as SVG. It is written out here so that the report needs no extra."""

from collections.abc import Sequence
from itertools import count

from mspacbot.replay.story import Story

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 900, 300, 70, 25, 24, 26
MOST_POINTS = 2000
_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)


def clock(seconds: float, decimals: int = 0) -> str:
    """As a video player shows it."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    front = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{front}:{rest:0{2 + bool(decimals) + decimals}.{decimals}f}"


def score_chart(story: Story, deaths: Sequence[float]) -> str:
    """A line for each game, with the start of each level and a cross for each death."""
    span = max(story.seconds, 1.0)
    changes = [point for game in story.games for point in game.scores]
    best = max([100, *(score for _, score in changes)])

    def x(time: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * time / span, 1)

    def y(score: float) -> float:
        return round(HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * score / best / 1.04, 1)

    parts = [f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="Score over time">']
    for score in range(0, best + 1, _round_step(best / 5)):
        parts.append(f'<path class="grid" d="M{LEFT} {y(score)}H{WIDTH - RIGHT}"/>')
        parts.append(f'<text x="{LEFT - 6}" y="{y(score) + 4}" text-anchor="end">{score:,}</text>')
    step = next((step for step in _SECONDS if step >= span / 10), 3600 * _round_step(span / 36_000))
    for time in range(0, int(span) + 1, step):
        parts.append(f'<text x="{x(time)}" y="{HEIGHT - 8}" text-anchor="middle">')
        parts.append(f"{clock(time)}</text>")
    free = 0.0
    for level in (level for game in story.games for level in game.levels):
        if level.number and x(level.began) >= free:
            parts.append(f'<path class="grid" d="M{x(level.began)} {TOP - 6}V{y(0)}"/>')
            parts.append(f'<text x="{x(level.began)}" y="{TOP - 10}">level {level.number}</text>')
            free = x(level.began) + 60
    for game in (game for game in story.games if game.scores):
        scores = game.scores
        points = [*scores[:: -(-len(scores) // MOST_POINTS)], scores[-1]]
        steps = "".join(f"H{x(time)}V{y(score)}" for time, score in points)
        steps += f"H{x(max(game.levels[-1].ended, scores[-1][0]))}"
        parts.append(f'<path class="score" d="M{x(scores[0][0])} {y(scores[0][1])}{steps}"/>')
    for number, moment in enumerate(deaths, 1):
        height = y(max((point for point in changes if point[0] <= moment), default=(0, 0))[1])
        cross = f"M{x(moment)} {height}m-5 -5l10 10m0 -10l-10 10"
        parts.append(f'<a href="#death-{number}"><path class="death" d="{cross}"/></a>')
    return "".join([*parts, "</svg>"])


def _round_step(least: float) -> int:
    return next(step for power in count() for n in (1, 2, 5) if (step := n * 10**power) >= least)
