"""What commit 63f2c7d wrote still opens whole, and its flags and JSON keys are all still there."""

import csv
import hashlib
import json
import shutil
import tomllib
from pathlib import Path

import pytest
import typer

from mspacbot.capture import open_dump
from mspacbot.cli import build
from mspacbot.formats.params import load_params
from mspacbot.formats.states import read_states, to_observation
from mspacbot.planner import make_planner

FIXTURES = Path(__file__).parents[1] / "fixtures"
STORED = FIXTURES / "release-63f2c7d"
PICTURES_SHA256 = "a1f5d42af99f94f51cf685dedec0eb7999d4634a776158f2cdb96bdd3a7c5547"
ONE_LEVEL = ("--planner", "reactive", "--max-level", 1, "--jobs", 1)


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def test_flags():
    commands = typer.main.get_command(build()).commands
    for name, flags in stored("flags").items():
        assert set(flags) <= {flag for option in commands[name].params for flag in option.opts}


def test_a_recording():
    with open_dump(STORED / "recording") as dump:
        frames = [(frame.picture.tobytes(), frame.time, frame.keys) for frame in dump]
    pictures, times, keys = zip(*frames, strict=True)
    assert hashlib.sha256(b"".join(pictures)).hexdigest() == PICTURES_SHA256
    assert times == pytest.approx([10 + n * 0.0165 for n in range(60)])
    assert set(keys) == {("left",)} and dump.warnings == []


def test_a_state_file():
    states = [to_observation(row) for row in read_states(STORED / "states.csv")]
    first = states[0]
    assert len(states) == 60 and (first.phase, first.score, first.maze) == ("playing", 110, 1)
    assert (first.pac.x, first.pac.y, first.ghosts[1].x) == (18, 212, 75)
    assert (first.pills != 0).sum() == 214


def test_replay_gives_the_same_states(run, tmp_path):
    run("replay", "replay", STORED / "recording", "--planner", "none", "--states", "new.csv")
    old, new = (
        list(csv.DictReader(path.read_text().splitlines()))
        for path in (STORED / "states.csv", tmp_path / "new.csv")
    )
    assert len(old) == len(new)
    for number, (was, now) in enumerate(zip(old, new, strict=True)):
        same = set(was) - {"version"}
        if number < 18 and not now["pills"]:  # one is hidden, and the release guessed at it
            same -= {"pills", "pills_left"}
        assert {column: now[column] for column in same} == {column: was[column] for column in same}


@pytest.mark.parametrize(
    "path", [STORED / "reactive.toml", *sorted(STORED.glob("defaults/*"))], ids=lambda p: p.stem
)
def test_a_parameter_file(path):
    written = tomllib.loads(path.read_text())
    params = load_params(path, written["planner"])
    assert params == written["params"]
    make_planner(written["planner"], params)


def test_a_tournament_resumes(run, tmp_path):
    shutil.copy(STORED / "games.jsonl", tmp_path)
    result = run("tournament", "tournament", *ONE_LEVEL, "--games", 3, "--out", tmp_path)
    old, new = stored("tournament")["planners"]["reactive"], result["planners"]["reactive"]
    assert result["resumed"] == 2 and new["games"] == 3
    for key in "seeds", "scores", "levels", "frames", "ends", "deaths":
        assert new[key][:2] == old[key]
    assert (tmp_path / "games.jsonl").read_text().startswith((STORED / "games.jsonl").read_text())


def test_a_tuning_study_resumes(run, tmp_path):
    for path in STORED.glob("reactive.toml*"):
        shutil.copy(path, tmp_path)
    result = run("tune", "tune", *ONE_LEVEL, "--trials", 4, "--games", 1)
    assert (result["trials"], result["start_mean"]) == (4, 3400) and result["mean"] >= 6400


def test_the_results_of_play(run):
    assert run("play", "demo", "--headless", "--max-frames", 300)["version"] == 1


def test_a_label_file(run):
    labels = FIXTURES / "level3.csv.xz"
    assert run("accuracy", "accuracy", FIXTURES / "level3.rec", labels)["frames"] == 600
    assert run("validate", "validate", labels)["windows"] > 0
