"""A planner's games, summed up."""

import statistics
from dataclasses import dataclass, field
from typing import Any

from mspacbot.lab.tournament.comparison import interval, paired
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
PAIR_HEADINGS = "planner", "against", "seeds", "difference", "paired 95% interval"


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
    def scores(self) -> dict[int, int]:
        """By seed."""
        return {game.match.seed: game.score for game in self.games}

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


def differences(standings: list[Standing]) -> dict[str, dict[str, dict[str, Any]]]:
    """[entrant][other]: the paired difference of their scores."""
    return {
        one.name: {
            other.name: paired(one.scores, other.scores)._asdict()
            for other in standings
            if other is not one
        }
        for one in standings
    }


def pair_cells(standings: list[Standing]) -> list[list[str]]:
    """Each entrant against the first, as text under `PAIR_HEADINGS`."""
    rows = []
    for standing in standings[1:]:
        games, mean, low, high = paired(standing.scores, standings[0].scores)
        gain = "-" if mean is None else f"{mean:+,.0f}"
        span = "-" if low is None else f"{low:+,.0f} to {high:+,.0f}"
        rows.append([standing.name, standings[0].name, f"{games:,}", gain, span])
    return rows


def as_text(standings: list[Standing]) -> str:
    """The summaries, and the differences if there are any, as Markdown tables."""
    text = _markdown(HEADINGS, [standing.cells() for standing in standings])
    pairs = pair_cells(standings)
    return f"{text}\n\n{_markdown(PAIR_HEADINGS, pairs)}" if pairs else text


def _markdown(headings: tuple[str, ...], cells: list[list[str]]) -> str:
    rows = [list(headings), *cells]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
