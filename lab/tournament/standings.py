"""A tournament's results, summed up: each entrant's figures, and the differences between them.

A mean comes with Student's 95% confidence interval. Two entrants are compared seed by seed, which
takes out whatever luck a seed brings to both. The same figures are offered as data for JSON and
CSV, and as text for the terminal and the report.
"""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from mspacbot.lab.tournament.match import Counts, End, Result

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

_UPPER_QUANTILE = 0.975  # A 95% interval leaves out 2.5% at each end.


class Difference(NamedTuple):
    """By how many points one entrant outscores another, over the seeds that both have played."""

    games: int
    """The number of those seeds."""
    mean: float | None
    """None without any such seed."""
    low: float | None
    """The lower end of the mean's 95% interval, or None with fewer than two seeds."""
    high: float | None
    """The upper end."""


def interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Student's 95% confidence interval of the mean, or None with fewer than two values."""
    if len(values) < 2:
        return None
    from scipy import stats  # It is slow to import.

    mean = statistics.fmean(values)
    margin = float(stats.t.ppf(_UPPER_QUANTILE, len(values) - 1) * stats.sem(values))
    return mean - margin, mean + margin


def paired(scores: Mapping[int, int], others: Mapping[int, int]) -> Difference:
    """Subtract `others` from `scores` seed by seed. Both map a seed to its game's score."""
    gains = [score - others[seed] for seed, score in scores.items() if seed in others]
    low, high = interval(gains) or (None, None)
    mean = statistics.fmean(gains) if gains else None
    return Difference(games=len(gains), mean=mean, low=low, high=high)


@dataclass
class Standing:
    """One entrant's results. A crashed game has no score, and counts in no figure."""

    name: str
    results: list[Result] = field(default_factory=list)

    def add(self, result: Result) -> None:
        """Add a result, and keep them all in the order of their seeds."""
        self.results.append(result)
        self.results.sort(key=lambda game: game.match.seed)

    @property
    def games(self) -> list[Result]:
        """The results of the games that did not crash."""
        return [result for result in self.results if result.end != End.CRASHED]

    @property
    def scores(self) -> dict[int, int]:
        """Those games' scores, by seed."""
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
            "stalled": [game.end for game in games].count(End.STALLED),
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
            """One figure, or two as a range, or a dash if any is missing."""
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
    """For JSON: each entrant's `Difference` from each other one, as `[entrant][other]`."""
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
    """A table whose columns line up, so that it reads well in a terminal too."""
    rows = [list(headings), *cells]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def count_lists(standing: Standing) -> dict[str, list[int | None]]:
    """For each field of `Counts`, its value in each of an entrant's games."""
    names = (count.name for count in fields(Counts))
    return {name: [getattr(game.counts, name) for game in standing.games] for name in names}


def shares_taken(standings: list[Standing]) -> list[str]:
    """A sentence on the ghosts and fruit eaten, for each entrant whose games counted them."""
    lines = []
    for standing in standings:
        if all(game.counts == Counts() for game in standing.games):
            continue
        total = {
            name: sum(count or 0 for count in counts)
            for name, counts in count_lists(standing).items()
        }
        lines.append(
            f"{standing.name} took {total['ghost_points']:,} ghost points "
            f"(its cleared levels offered {total['ghost_points_possible']:,}) "
            f"and {total['fruit_eaten']:,} of {total['fruit_shown']:,} fruit."
        )
    return lines


def old_rules_warnings(standings: list[Standing]) -> list[str]:
    """One warning if any game was saved under other rules than today's, and otherwise none."""
    games = [game for standing in standings for game in standing.games]
    old_games = [game for game in games if game.rules != game.match.conditions.rules]
    if not old_games:
        return []
    return [
        f"The cabinet has changed since {len(old_games)} of these games were played, and the "
        "planners may have too. Give another --out to play them all afresh."
    ]
