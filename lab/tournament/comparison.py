"""Confidence intervals: of one entrant's mean, and of the difference between two."""

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Difference(NamedTuple):
    """By how much one entrant outscores another, over the seeds that both have played."""

    games: int
    mean: float | None
    low: float | None
    high: float | None


def interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Student's 95% confidence interval of the mean, which one value cannot give."""
    if len(values) < 2:
        return None
    from scipy import stats  # slow to import

    mean = statistics.fmean(values)
    margin = float(stats.t.ppf(0.975, len(values) - 1) * stats.sem(values))
    return mean - margin, mean + margin


def paired(scores: Mapping[int, int], others: Mapping[int, int]) -> Difference:
    """`scores` less `others`, seed by seed, with the paired 95% interval."""
    gains = [score - others[seed] for seed, score in scores.items() if seed in others]
    low, high = interval(gains) or (None, None)
    return Difference(len(gains), statistics.fmean(gains) if gains else None, low, high)
