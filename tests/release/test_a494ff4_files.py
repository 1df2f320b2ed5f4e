"""What commit a494ff4 wrote still opens whole, and its flags and JSON keys are all still there."""

import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import pytest
from releases import check_flags, check_resuming

FIXTURES = Path(__file__).parents[1] / "fixtures"
STORED = FIXTURES / "release-a494ff4"
TOURNAMENTS = {
    "arcade": "--planner reactive mocart --max-level 1 --frameskip 2 --max-pool --max-frames 900",
    "atari": "--planner reactive --edition atari --frameskip 4 --max-pool --sticky 0 "
    "--max-frames 600",
}


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def test_flags():
    check_flags(stored("flags"))


def test_the_json_of_the_commands_that_read_files(run):
    recording, labels = FIXTURES / "level3.rec", FIXTURES / "level3.csv.xz"
    replayed = run("replay", "replay", recording, "--planner", "none")
    assert replayed["games"][0].items() >= stored("replay")["games"][0].items()
    assert run("accuracy", "accuracy", recording, labels)["frames"] == stored("accuracy")["frames"]
    assert run("validate", "validate", labels)["windows"] == stored("validate")["windows"]


def test_the_results_of_play(run):
    result = run("play", "demo", "--headless", "--planner", "reactive", "--max-frames", 400)
    assert (result["version"], result["ended"], result["problem"]) == (1, "the last frame", None)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it would look at the real desktop")
def test_the_json_of_doctor(cli, tmp_path):
    env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    new, old = json.loads(cli("doctor", "--json", env=env, cwd=tmp_path).stdout), stored("doctor")
    assert old.keys() <= new.keys() and old["checks"][0].keys() <= new["checks"][0].keys()
    assert [check["name"] for check in new["checks"]] == ["system", "display"]


@pytest.mark.parametrize("edition", TOURNAMENTS)
def test_a_tournament_of_version_3_resumes(run, tmp_path, edition):
    if edition == "atari":
        pytest.importorskip("ale_py")
    check_resuming(run, STORED, edition, TOURNAMENTS[edition], tmp_path)


def test_a_study_of_version_3_resumes(run, tmp_path):
    for path in STORED.glob("reactive.toml*"):
        shutil.copy(path, tmp_path)
    result = run("tune", "tune", "--planner", "reactive", "--trials", 4, "--jobs", 1)
    assert (result["trials"], result["start_mean"]) == (4, 6350) and result["mean"] >= 6350


def test_a_pickled_state_of_the_environment_goes_on_as_it_did():
    gym = pytest.importorskip("gymnasium")
    env = gym.make("mspacbot.envs:mspacbot/MsPacman-v0", obs_type="objects", frameskip=3, latency=2)
    env.reset(seed=0)
    saved, then = pickle.loads((STORED / "state.pickle").read_bytes()), stored("state")
    assert env.unwrapped.restore_state(saved).tolist() == then["observation"]
    steps = [env.step(1 + number // 7 % 4) for number in range(300)]
    assert [step[1] for step in steps] == then["rewards"]
    assert steps[-1][4].items() >= then["info"].items()
    assert env.reset()[0].tolist() == then["next_observation"]  # The seeds to come are in it too.
    assert [env.step(3)[4] for _ in range(400)][-1].items() >= then["next_info"].items()


def test_a_game_of_the_ataris_search_is_found_though_its_defaults_have_changed(cli, tmp_path):
    pytest.importorskip("ale_py")
    shutil.copy(STORED / "atari-search" / "games.jsonl", tmp_path)
    options = "--edition", "atari", "--games", 1, "--max-frames", 300, "--json"
    assert json.loads(cli("tournament", *options, "--out", tmp_path).stdout)["resumed"] == 1
