"""The report's pictures, drawn with matplotlib."""

import base64
import io
from typing import TYPE_CHECKING

import numpy as np

from mspacbot.extras import require
from mspacbot.lab.tournament.standings import Standing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_charts(
    standings: list[Standing], published: list[tuple[str, int]]
) -> list[tuple[str, str]]:
    """Each chart's title, and its picture as a data URL."""
    require("matplotlib", "report", "Drawing the report's charts")
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    played = [standing for standing in standings if standing.games]
    if not played:
        return []
    with rc_context({"text.parse_math": False, "svg.hashsalt": "mspacbot"}):
        scores = Figure((9, 1.5 + 0.5 * len(played)), layout="constrained").subplots()
        levels = Figure((9, 4), layout="constrained").subplots()
        _draw_scores(scores, played, published)
        _draw_survival(levels, played)
        charts = [("Score distributions", _url(scores)), ("Survival by level", _url(levels))]
        if sum(bool(standing.figures()["decision_ms"]) for standing in played) > 1:
            costs = Figure((9, 4), layout="constrained").subplots()
            draw_costs(costs, played)
            charts.append(("Score against thinking time", _url(costs)))
        return charts


def draw_costs(axes: "Axes", standings: list[Standing]) -> None:
    """Each entrant's mean score, with its 95% interval, against its time a decision."""
    marks, names = [], []
    for row, standing in enumerate(standings):
        figures = standing.figures()
        mean, time = figures["mean"], figures["decision_ms"]
        if time:
            margin = None if figures["mean_high"] is None else figures["mean_high"] - mean
            marks.append(axes.errorbar(time, mean, margin, fmt="osD^v"[row % 5], color=f"C{row}"))
            names.append(standing.name)
    axes.legend(marks, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.set(xscale="log", xlabel="ms a decision", ylabel="mean score, with its 95% interval")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:,.0f}")


def survival(standing: Standing) -> tuple[list[int], list[float]]:
    """Levels, and the share of games that reached each."""
    games = standing.games
    conditions = games[0].match.conditions
    last = max(game.level for game in games) + 1
    levels = list(range(conditions.first_level, min(last, conditions.max_level or last) + 1))
    return levels, [sum(game.level >= level for game in games) / len(games) for level in levels]


def _draw_scores(axes: "Axes", standings: list[Standing], published: list[tuple[str, int]]) -> None:
    marks = []
    for row, standing in enumerate(standings):
        scores = [game.score for game in standing.games]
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


def _url(axes: "Axes") -> str:
    figure, picture = axes.get_figure(root=True), io.BytesIO()
    assert figure is not None
    figure.savefig(picture, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()
