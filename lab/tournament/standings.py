"""A planner's games, summed up."""

import math
import statistics
from dataclasses import dataclass, field
from typing import Any

from mspacbot.lab.tournament.match import End, Result

HEADINGS = (
    "planner",
    "games",
    "mean",
    "95% interval",
    "median",
    "range",
    "median level",
    "best level",
    "ms a decision",
    "stalled",
    "crashed",
)


def student_t(freedom: int) -> float:
    """The 97.5% point of Student's t (Abramowitz and Stegun 26.7.5), to within 0.001."""
    if freedom <= 4:
        return (12.706, 4.303, 3.182, 2.776)[freedom - 1]
    terms = (1.959964, 2.372272, 2.822500, 2.555852, 1.589535)
    return sum(term / freedom**power for power, term in enumerate(terms))


def interval(scores: list[int]) -> tuple[float, float] | None:
    """The 95% confidence interval of the mean, which one game cannot give."""
    if len(scores) < 2:
        return None
    mean = statistics.fmean(scores)
    margin = student_t(len(scores) - 1) * statistics.stdev(scores) / math.sqrt(len(scores))
    return mean - margin, mean + margin


@dataclass
class Standing:
    """One entrant's results. A crashed game has no score, and counts in no figure."""

    name: str
    results: list[Result] = field(default_factory=list)

    def add(self, result: Result) -> None:
        self.results.append(result)
        self.results.sort(key=lambda game: game.match.seed)

    @property
    def games(self) -> list[Result]:
        return [result for result in self.results if result.end != End.CRASHED]

    @property
    def crashes(self) -> list[Result]:
        return [result for result in self.results if result.end == End.CRASHED]

    def figures(self) -> dict[str, Any]:
        """The summary as numbers, with None for what too few games cannot tell."""
        games = self.games
        scores, levels = [game.score for game in games], [game.level for game in games]
        low, high = interval(scores) or (None, None)
        decisions = sum(game.decisions for game in games)
        seconds = sum(game.seconds for game in games)
        return {
            "games": len(games),
            "mean": statistics.fmean(scores) if games else None,
            "mean_low": low,
            "mean_high": high,
            "median": statistics.median(scores) if games else None,
            "min": min(scores, default=None),
            "max": max(scores, default=None),
            "median_level": statistics.median(levels) if games else None,
            "best_level": max(levels, default=None),
            "decision_ms": 1000 * seconds / decisions if decisions else None,
            "stalled": sum(game.end == End.STALLED for game in games),
            "crashed": len(self.crashes),
        }

    def to_dict(self) -> dict[str, Any]:
        """The figures, and lists with an item for each game in the order of the seeds."""
        games = self.games
        return self.figures() | {
            "seeds": [game.match.seed for game in games],
            "scores": [game.score for game in games],
            "levels": [game.level for game in games],
            "frames": [game.frames for game in games],
            "ends": [game.end for game in games],
            "deaths": [[death._asdict() for death in game.deaths] for game in games],
            "crashes": [{"seed": game.match.seed, "error": game.error} for game in self.crashes],
        }

    def cells(self) -> list[str]:
        """The summary as text, under `HEADINGS`."""
        figures = self.figures()

        def show(*names: str, style: str = ",.0f") -> str:
            values = [figures[name] for name in names]
            return "-" if None in values else " to ".join(format(v, style) for v in values)

        return [
            self.name,
            show("games"),
            show("mean"),
            show("mean_low", "mean_high"),
            show("median"),
            show("min", "max"),
            show("median_level", style="g"),
            show("best_level"),
            show("decision_ms", style=".3f"),
            show("stalled"),
            show("crashed"),
        ]


def as_text(standings: list[Standing]) -> str:
    """The summaries in aligned columns, as a Markdown table."""
    rows = [list(HEADINGS), *(standing.cells() for standing in standings)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
