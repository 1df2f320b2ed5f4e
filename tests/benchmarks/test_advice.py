"""The review's advice, played back into the real cartridge by benchmarks/advice.py."""

import runpy
from pathlib import Path

import pytest

pytest.importorskip("ale_py", reason="needs the atari extra")


def test_the_cartridge_confirms_each_ghost_and_each_escape_and_the_check_can_fail():
    advice = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "advice.py"))
    machine = advice["Ale"](seed=0, sticky=0.0)
    played = advice["play"](machine, "random", seed=0, every=1)
    results = list(advice["check"](machine, played, every=1, outlive=180))
    assert len(results) == len(played.mistakes) == 3
    assert all(result["named"] and result["dated"] and result["saved"] for result in results)
    for frame in played.deaths:
        own_moves = [(n, played.moves[n]) for n in range(frame - 60, frame + 1)]
        assert not advice["survives"](machine, played, own_moves, until=frame + 1)
