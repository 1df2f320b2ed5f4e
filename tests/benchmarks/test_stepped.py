"""The benchmark that drives a stepped emulator."""

import lzma
import runpy
import shlex
import sys
from argparse import Namespace
from pathlib import Path

import pytest

from mspacbot import Error
from mspacbot.model.observation import Observation, Phase

FOLDER = Path(__file__).parents[2] / "benchmarks" / "stepped"
CABINET = shlex.join([sys.executable, str(FOLDER / "cabinet.py")])


@pytest.fixture
def stepped(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    return Namespace(**runpy.run_path(str(FOLDER / "run.py")))


def options(action, command, path):
    limits = {"max_level": None, "max_frames": 650}
    game = {"planner": "reactive", "latency": 3, "start_frame": 5}
    return Namespace(action=action, emulator=command, controls=path, **game, **limits)


def test_the_saved_controls_replay_to_the_same_score(stepped, tmp_path):
    played = stepped.run(options("play", CABINET, tmp_path / "game.xz"))
    replayed = stepped.run(options("replay", CABINET, tmp_path / "game.xz"))
    assert (played.end, played.frames) == ("max_frames", 650)
    assert (replayed.score, replayed.frames) == (played.score, 650) and played.score > 200
    with pytest.raises(Error, match="new file"):
        stepped.run(options("play", CABINET, tmp_path / "game.xz"))


def test_the_score_is_counted_on_past_a_million(stepped):
    result = stepped.Result()
    for shown in 400_000, 800_000, 999_990, 4_990:
        result.read_score(Observation(Phase.PLAYING, score=shown))
    assert result.score == 1_004_990


@pytest.mark.parametrize(
    ("script", "saved", "complaint"),
    [
        ("print('hello')", b"mspacbot controls 1\n..L\n", "width and height"),
        ("print(224, 288)", b"mspacbot controls 1\n..L\n", "ended before"),
        ("", b"mspacbot controls 2\n..L\n", "version 1"),
        ("", b"mspacbot controls 1\n..X\n", "version 1"),
    ],
)
def test_a_bad_emulator_or_file_is_refused(stepped, tmp_path, script, saved, complaint):
    (path := tmp_path / "game.xz").write_bytes(lzma.compress(saved))
    with pytest.raises(Error, match=complaint):
        stepped.run(options("replay", shlex.join([sys.executable, "-c", script]), path))
