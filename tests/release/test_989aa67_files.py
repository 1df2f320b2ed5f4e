"""What commit 989aa67 wrote still opens whole, and its flags and JSON keys are all still there."""

import json
import lzma
import runpy
import shlex
import shutil
import sys
import tomllib
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from releases import check_flags, check_resuming, table

from mspacbot.editions import edition_named
from mspacbot.formats.params import load_params
from mspacbot.formats.states import read_states, to_observation
from mspacbot.planner import make_planner

FIXTURES = Path(__file__).parents[1] / "fixtures"
STORED = FIXTURES / "release-989aa67"
STEPPED = Path(__file__).parents[2] / "benchmarks" / "stepped"
TOURNAMENTS = {
    "arcade": "--planner reactive mocart --level 2 --max-level 2 --fast --hard",
    "atari": "--planner reactive --edition atari --max-frames 600",
}


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def test_flags():
    check_flags(stored("flags"))


@pytest.mark.parametrize(
    "path", sorted(STORED.glob("defaults/*/*")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_a_parameter_file(path):
    written, edition = tomllib.loads(path.read_text()), path.parent.name
    params = load_params(path, written["planner"], edition)
    assert params == written["params"]
    make_planner(written["planner"], params, edition=edition)


def test_an_atari_state_file():
    states = [to_observation(row) for row in read_states(STORED / "atari/states.csv.xz")]
    seen = states[98]
    assert len(states) == 250 and (seen.phase, seen.score, seen.maze) == ("playing", 60, 1)
    assert (seen.pac.x, seen.pac.y, seen.ghosts[1].x, seen.ghosts[1].in_pen) == (34, 104, 86, True)
    assert seen.pills.shape == (14, 18) and (seen.pills != 0).sum() == 148


def test_validate_and_accuracy(run):
    assert run("accuracy", "accuracy", FIXTURES / "level3.rec", FIXTURES / "level3.csv.xz")
    assert run("validate", "validate", FIXTURES / "level3.csv.xz")["edition"] == "arcade"


def test_validate_takes_the_atari_state_file(cli):
    result = json.loads(cli("validate", STORED / "atari/states.csv.xz", "--json").stdout)
    assert (result["edition"], result["circular"], result["frightened"]) == ("atari", True, None)
    assert result["windows"] >= 170 and result["exact_windows"] == 1


def test_replay_of_the_cartridge_gives_the_same_states(run, tmp_path):
    pytest.importorskip("ale_py")
    console, pictures = edition_named("atari").new_console(0), []
    for frame in range(500):
        console.step("left" if frame < 380 else "up")
        pictures.append(console.picture()[..., ::-1])
    np.save(tmp_path / "atari.npy", pictures[250:])
    result = run("replay", "replay", "atari.npy", "--planner", "none", "--states", "new.csv")
    assert (result["edition"], result["frames"], result["stopped"]) == ("atari", 250, False)
    old = table(lzma.decompress((STORED / "atari/states.csv.xz").read_bytes()).decode())
    new = table((tmp_path / "new.csv").read_text())
    assert len(new) == len(old) and set(old[0]) <= set(new[0])
    for was, now in zip(old[60:], new[60:], strict=True):  # from a second after it began to watch
        same = set(was) - {"version"}
        assert {column: now[column] for column in same} == {column: was[column] for column in same}


def test_the_results_of_play(run):
    pytest.importorskip("ale_py")
    command = "demo --edition atari --planner reactive --headless --max-frames 400"
    result = run("play", *command.split())
    assert (result["version"], result["edition"], result["latency"]) == (1, "atari", 1)


@pytest.mark.parametrize("edition", TOURNAMENTS)
def test_a_tournament_resumes(run, tmp_path, edition):
    if edition == "atari":
        pytest.importorskip("ale_py")
    check_resuming(run, STORED, edition, TOURNAMENTS[edition], tmp_path)


def test_a_tuning_study_resumes(run, tmp_path):
    for path in STORED.glob("reactive.toml*"):
        shutil.copy(path, tmp_path)
    result = run("tune", "tune", "--planner", "reactive", "--trials", 4, "--jobs", 1)
    assert (result["trials"], result["start_mean"]) == (4, 5000) and result["mean"] >= 5800


def test_a_file_of_controls_replays(monkeypatch):
    monkeypatch.syspath_prepend(STEPPED)
    emulator = shlex.join([sys.executable, str(STEPPED / "cabinet.py")])
    options = Namespace(action="replay", emulator=emulator, controls=STORED / "controls.xz")
    result = asdict(runpy.run_path(str(STEPPED / "run.py"))["run"](options))
    assert stored("stepped").keys() <= result.keys()
    assert (result["frames"], result["score"]) == (650, 450)
