"""The report's pictures, drawn with matplotlib."""

import base64
import io
from typing import TYPE_CHECKING

import numpy as np

from mspacbot.extras import require
from mspacbot.lab.tournament.standings import Standing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH, _HEIGHT = 9, 4  # inches
_AXIS_HEIGHT, _ROW_HEIGHT = 1.5, 0.5  # inches, in the chart of scores, which has a row an entrant
_SHAPES = "osD^v"  # These are matplotlib's circle, square, diamond and two triangles.


def draw_charts(
    standings: list[Standing], published: list[tuple[str, int]]
) -> list[tuple[str, str]]:
    """Draw the report's charts.

    Args:
        standings: The entrants. Those with no finished game are left out.
        published: Planners' names, each with a mean score that a paper gives for it.

    Returns:
        Each chart's title, and its picture as a data URL.
    """
    require("matplotlib", "report", "Drawing the report's charts")
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    played = [standing for standing in standings if standing.games]
    if not played:
        return []
    # A dollar sign in an entrant's name must not start a formula. With a fixed salt, the same
    # results give the same file.
    with rc_context({"text.parse_math": False, "svg.hashsalt": "mspacbot"}):
        scores_height = _AXIS_HEIGHT + _ROW_HEIGHT * len(played)
        scores = Figure((_WIDTH, scores_height), layout="constrained").subplots()
        levels = Figure((_WIDTH, _HEIGHT), layout="constrained").subplots()
        _draw_scores(scores, played, published)
        _draw_survival(levels, played)
        charts = [
            ("Score distributions", _data_url(scores)),
            ("Survival by level", _data_url(levels)),
        ]
        timed = [standing for standing in played if standing.figures()["decision_ms"]]
        if len(timed) > 1:
            costs = Figure((_WIDTH, _HEIGHT), layout="constrained").subplots()
            draw_costs(costs, played)
            charts.append(("Score against thinking time", _data_url(costs)))
        return charts


def draw_costs(axes: "Axes", standings: list[Standing]) -> None:
    """Plot each entrant's mean score, with its 95% interval, against its time for a decision."""
    marks, names = [], []
    for row, standing in enumerate(standings):
        figures = standing.figures()
        mean, time = figures["mean"], figures["decision_ms"]
        if time:
            margin = None if figures["mean_high"] is None else figures["mean_high"] - mean
            shape = _SHAPES[row % len(_SHAPES)]
            marks.append(axes.errorbar(time, mean, margin, fmt=shape, color=f"C{row}"))
            names.append(standing.name)
    axes.legend(marks, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.set(xscale="log", xlabel="ms a decision", ylabel="mean score, with its 95% interval")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:,.0f}")


def survival(standing: Standing) -> tuple[list[int], list[float]]:
    """Levels, up to the first that no game reached, and the share of games that reached each."""
    games = standing.games
    conditions = games[0].match.conditions
    last = max(game.level for game in games) + 1
    if conditions.max_level:
        last = min(last, conditions.max_level)
    levels = list(range(conditions.first_level, last + 1))
    reached = [[game for game in games if game.level >= level] for level in levels]
    return levels, [len(survivors) / len(games) for survivors in reached]


def _draw_scores(axes: "Axes", standings: list[Standing], published: list[tuple[str, int]]) -> None:
    """A row for each entrant: a dot a game, a band between the quartiles, and the median."""
    marks = []
    for row, standing in enumerate(standings):
        scores = [game.score for game in standing.games]
        # The dots are scattered up and down, so that equal scores do not hide each other.
        heights = row + np.random.default_rng(0).uniform(-0.2, 0.2, len(scores))
        axes.scatter(scores, heights, s=12, alpha=0.6, color=f"C{row}")
        axes.hlines(row, *np.percentile(scores, [25, 75]), color=f"C{row}", lw=18, alpha=0.2)
        axes.vlines(np.median(scores), row - 0.3, row + 0.3, color=f"C{row}")
        planner = standing.games[0].match.planner
        marks += [(mean, row) for name, mean in published if name == planner]
    if marks:
        axes.plot(*zip(*marks, strict=True), "kD", label="the paper's mean")
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    axes.set_yticks(range(len(standings)), [standing.name for standing in standings])
    axes.set(ylim=(len(standings) - 0.5, -0.5), xlabel="score: each game, median and quartiles")
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter("{x:,.0f}")


def _draw_survival(axes: "Axes", standings: list[Standing]) -> None:
    lines = [axes.plot(*survival(standing), marker=".")[0] for standing in standings]
    axes.legend(lines, [standing.name for standing in standings])
    axes.set(xlabel="level", ylabel="games that reached it", ylim=(0, 1.03))
    axes.locator_params("x", integer=True)
    axes.yaxis.set_major_formatter("{x:.0%}")


def _data_url(axes: "Axes") -> str:
    figure, picture = axes.get_figure(root=True), io.BytesIO()
    assert figure is not None
    figure.savefig(picture, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()
