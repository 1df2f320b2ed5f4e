"""A tournament's intervals, and its chart of score against time."""

import json

import pytest
from matplotlib.figure import Figure
from scipy import stats

from mspacbot.lab.tournament import charts
from mspacbot.lab.tournament.match import End, Match, Result
from mspacbot.lab.tournament.standings import Standing, as_text, differences, interval, paired


def standing(name, scores, seconds=0.002):
    games = [
        Result(Match(name, seed), End.GAME_OVER, score, 1, decisions=1, seconds=seconds)
        for seed, score in enumerate(scores)
    ]
    return Standing(name, games)


def test_the_interval_is_students():
    assert interval([10, 20, 30]) == pytest.approx((20 - 24.84, 20 + 24.84), abs=0.01)
    assert interval([7, 7]) == (7, 7)
    assert interval([10]) is None


def test_pairing_shows_a_steady_gain_that_the_means_hide():
    a, b = [1100, 5120, 9090, 3110], [1000, 5000, 9000, 3000]
    gain = paired(dict(enumerate(a)), dict(enumerate(b)))
    assert (gain.low, gain.high) == pytest.approx(stats.ttest_rel(a, b).confidence_interval())
    assert gain.low > 0
    assert interval(a)[0] < interval(b)[1]


def test_only_seeds_that_both_finished_are_paired():
    a, b = standing("a", [10, 500, 30]), standing("b", [15, 0, 35, 9000])
    b.results[1] = Result.crashed(Match("b", 1), "oops")
    table = [a, b, standing("once", [11]), Standing("never")]
    found = json.loads(json.dumps(differences(table), allow_nan=False))
    assert found["b"]["a"] == {"games": 2, "mean": 5, "low": 5, "high": 5}
    assert found["a"]["once"] == {"games": 1, "mean": -1, "low": None, "high": None}
    assert found["a"]["never"] == {"games": 0, "mean": None, "low": None, "high": None}
    assert "| b | a | 2 | +5 | +5 to +5 |" in " ".join(as_text(table).split())
    assert "paired" not in as_text([a])


def test_the_chart_puts_each_mean_at_its_time():
    axes = Figure().subplots()
    table = [standing("a", [10, 30]), standing("untimed", [5], 0.0), standing("_b", [70], 0.04)]
    charts.draw_costs(axes, table)
    assert [bar.lines[0].get_xydata().tolist() for bar in axes.containers] == [
        [[2, 20]],
        [[40, 70]],
    ]
    assert [text.get_text() for text in axes.get_legend().texts] == ["a", "_b"]
