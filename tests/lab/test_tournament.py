"""`mspacbot tournament`: its results, files, crashes, interruptions and clusters."""

import base64
import csv
import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mspacbot.cli import build
from mspacbot.lab.tournament import charts, display, report, runners
from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Conditions, End, Match, Result
from mspacbot.lab.tournament.results_file import ResultsFile
from mspacbot.lab.tournament.schedule import enter, play_tournament
from mspacbot.lab.tournament.standings import (
    Standing,
    count_lists,
    old_rules_warnings,
    shares_taken,
)
from mspacbot.planner import PLANNERS

WANDERER, UNLUCKY = "lab_planners:Wanderer", "lab_planners:Unlucky"
RELEASE = Path(__file__).parents[1] / "fixtures" / "release-63f2c7d"
RESTLESS = {"restless": 0.1}

WAIT_SECONDS = 180
"""For any one thing to happen. That leaves a busy machine time to compile the model first."""
TEST_SECONDS = 600
"""For a whole test, which may also wait inside the code that it tests."""


@pytest.fixture(autouse=True)
def deadline():
    """Fail a test that hangs, with a traceback of where it waits. Windows has no such alarm."""
    if not hasattr(signal, "SIGALRM") or threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(
        signal.SIGALRM, lambda *_: pytest.fail(f"The test did not end within {TEST_SECONDS} s.")
    )
    signal.alarm(TEST_SECONDS)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, handler)


def wait_until(condition, what, process, log):
    """Poll a condition. Fail, with the process's log, if it ends first or the time runs out."""
    give_up_at = time.monotonic() + WAIT_SECONDS
    while not condition():
        if process.poll() is not None:
            pytest.fail(f"It ended with {process.returncode} before {what}:\n{log.read_text()}")
        if time.monotonic() > give_up_at:
            pytest.fail(f"{WAIT_SECONDS} s passed before {what}:\n{log.read_text()}")
        time.sleep(0.05)


@pytest.fixture(autouse=True)
def planners_on_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1] / "support"))
    monkeypatch.setenv("STARTS", str(tmp_path / "starts"))


def in_process(*words):
    """The command in this process, which saves starting one."""
    return CliRunner().invoke(build(), list(map(str, words)), catch_exceptions=False)


def standing(name, *games):
    results = [
        Result(Match(name, seed), End.GAME_OVER, score, level, decisions=10, seconds=0.02)
        for seed, (score, level) in enumerate(games)
    ]
    return Standing(name, results)


def test_a_crash_counts_in_no_figure():
    games = standing("a", (100, 1), (200, 1), (900, 3))
    games.add(Result.crashed(Match("a", 3), "oops"))
    figures = games.figures()
    names = "games", "mean", "median", "min", "max", "best_level", "decision_ms", "crashed"
    assert [figures[name] for name in names] == pytest.approx([3, 400, 200, 100, 900, 3, 2, 1])
    assert charts.survival(games) == ([1, 2, 3, 4], [1, 1 / 3, 1 / 3, 0])


def test_two_processes_play_the_games_that_this_one_does(tmp_path):
    (tmp_path / "p.toml").write_text(f'planner = "{WANDERER}"\nrestless = 0.1')
    options = "--games", 3, "--seed", 5, "--jobs", 2, "--params", tmp_path / "p.toml", "--json"
    run = in_process("tournament", "--planner", WANDERER, "lab_planners:Fatal", *options)
    planners = json.loads(run.stdout)["planners"]
    games = [play(Match(WANDERER, seed, RESTLESS)) for seed in (5, 6, 7)]
    expected = [game.score for game in games]
    for name in "ghost_points", "ghost_points_possible", "fruit_eaten", "fruit_shown":
        assert planners[WANDERER][name] == [getattr(game.counts, name) for game in games]
    assert "has changed" not in run.stderr
    assert planners[WANDERER]["scores"] == expected
    assert len(set(expected)) > 1
    assert planners[WANDERER]["levels"] == [1, 1, 1]
    assert planners["lab_planners:Fatal"]["crashed"] == 3
    assert run.exit_code == 0


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_crashes_cost_one_game_each_and_an_interrupted_run_resumes(tmp_path):
    starts, out = tmp_path / "starts", tmp_path / "out"
    command = ["tournament", "--planner", UNLUCKY, "--games=6", "--jobs=1", "--json", "--out", out]
    log = tmp_path / "stderr"
    with (
        log.open("w") as stderr,
        subprocess.Popen(
            [sys.executable, "-m", "mspacbot", *command],
            stdout=subprocess.PIPE,
            stderr=stderr,
            env=os.environ | {"HANG": "1"},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as first,
    ):
        try:
            wait_until(lambda: "[4/6]" in log.read_text(), "four games were counted", first, log)
            wait_until(lambda: len(read_lines(starts)) == 5, "the fifth game began", first, log)
            first.send_signal(signal.SIGINT)
            output, _ = first.communicate(timeout=WAIT_SECONDS)
        finally:
            first.kill()  # After a failure, leaving the `with` would otherwise wait for it.
    partial = json.loads(output)["planners"][UNLUCKY]
    assert first.returncode == 130
    assert partial["seeds"] == [0, 3]
    assert "oops" in partial["crashes"][0]["error"]
    assert "status 7" in partial["crashes"][1]["error"]
    assert "<script>" not in (out / "report.html").read_text()
    with pytest.raises(ProcessLookupError):
        os.kill(int(starts.read_text().split()[-1]), 0)

    second = json.loads(in_process(*command).stdout)
    assert (second["resumed"], second["planners"][UNLUCKY]["seeds"]) == (2, list(range(6)))
    assert len(starts.read_text().split()) == 5 + 4
    rows = list(csv.DictReader(read_lines(out / "games.csv")))
    assert [int(row["score"]) for row in rows] == second["planners"][UNLUCKY]["scores"]


def test_a_game_shows_its_progress_and_one_that_hangs_is_timed_out(monkeypatch, capsys):
    monkeypatch.setattr(display, "FIRST_LINE_SECONDS", 0)
    monkeypatch.setattr(display, "LONGEST_GAP_SECONDS", 0)
    with (
        display.Display("games", 1) as shown,
        runners.open_runner(1, watch=shown.show_game, timeout=2) as run,
    ):
        (result,) = shown.following(run)([Match("lab_planners:Stuck", 7)])
    assert result.end == End.CRASHED and "timed out: no move for 2 s at level 1" in result.error
    assert re.search(r"Stuck, seed 7: at level 1, \d+ points, frame [1-9]", capsys.readouterr().err)


@pytest.mark.parametrize("planner", PLANNERS)
def test_games_of_format_1_resume_whatever_the_defaults_are_now(tmp_path, planner):
    params = tomllib.loads((RELEASE / "defaults" / f"{planner}.toml").read_text())["params"]
    name = next(name for name, value in params.items() if type(value) is int)
    (tmp_path / "p.toml").write_text(f"{name} = {params[name] + 1}")
    game = json.loads(read_lines(RELEASE / "games.jsonl")[0])
    with (tmp_path / "games.jsonl").open("w") as file:
        for seed, more in enumerate(({}, {name: params[name] + 1})):
            game["match"] |= {"planner": planner, "seed": seed, "params": params | more}
            print(json.dumps(game), file=file)
    for seed, files in enumerate(([], [tmp_path / "p.toml"])):
        ((_, result, saved),) = play_tournament(
            enter([planner], files),
            [0, 1],
            Conditions(max_level=1),
            lambda matches: (),
            ResultsFile(tmp_path / "games.jsonl"),
        )
        assert (result.match.seed, result.score, saved) == (seed, 7640, True)
    table = Standing(planner, [result])
    assert "The cabinet has changed since 1 of" in old_rules_warnings([table])[0]
    assert count_lists(table)["fruit_shown"] == [None] and not shares_taken([table])


@pytest.mark.parametrize("path", sorted(RELEASE.parent.glob("release-989aa67/defaults/*/*")))
def test_games_of_format_2_resume_whatever_the_defaults_are_now(tmp_path, path):
    edition, written = path.parent.name, tomllib.loads(path.read_text())
    game = json.loads(read_lines(path.parents[2] / edition / "games.jsonl")[0])
    game["match"] |= {"planner": written["planner"], "params": written["params"]}
    (tmp_path / "games.jsonl").write_text(json.dumps(game))
    conditions = Conditions.from_dict(game["match"]["conditions"])
    (entrant,), saved = enter([written["planner"]], [], edition), tmp_path / "games.jsonl"
    match = Match(entrant.planner, 0, entrant.params, conditions)
    assert ResultsFile(saved).find(match).score == game["score"]
    assert ResultsFile(saved).find(replace(match, params={"x": 1}), {"x": 1}) is None
    skipping = replace(conditions, frameskip=4)
    assert ResultsFile(saved).find(replace(match, conditions=skipping)) is None


def test_an_edition_has_its_own_defaults_and_refuses_the_options_of_another():
    atari = Conditions.from_options("Atari")
    assert atari == Conditions(1, True, 1, None, 108_000, "atari", settings={"sticky": 0.25})
    assert Conditions.from_dict(atari.to_dict()) == atari
    assert Conditions.from_options("atari", max_frames=0).max_frames is None
    assert Conditions.from_options("arcade", sticky=None, fast=False) == Conditions()
    assert Conditions.from_options("arcade", frameskip=2).pixels
    for message, options in {
        "--sticky is not for the arcade": {"sticky": 0.0},
        "--level is not for the atari": {"edition": "atari", "first_level": 2},
        "from 0 to below 1": {"edition": "atari", "sticky": float("nan")},
        "at least 2": {"latency": 1},
        "Give --frameskip": {"max_pool": True},
    }.items():
        with pytest.raises(ValueError, match=message):
            Conditions.from_options(**{"edition": "arcade"} | options).check_console()
    with pytest.raises(ValueError, match="arcade only"):
        enter(["tree"], edition="atari")


def read_lines(path):
    return path.read_text().splitlines()


def test_saved_results_stand_only_for_the_same_match_and_survive_a_torn_line(tmp_path):
    path, said = tmp_path / "games.jsonl", []
    results = standing("a", (100, 1), (200, 2)).results
    ResultsFile(path).add(results[0])
    path.write_text(path.read_text() + '{"version": 1, "mat')
    ResultsFile(path, said.append).add(results[1])
    results_file = ResultsFile(path, said.append)
    assert [results_file.find(result.match) for result in results] == results
    assert "line 2" in said[0]
    assert results_file.find(Match("a", 0, {"depth": 2})) is None
    assert results_file.find(Match("a", 0, {}, Conditions(latency=4))) is None


def test_newer_results_and_other_peoples_files_are_left_alone(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(FileExistsError, match="another --out"):
        report.open_folder(tmp_path)
    (tmp_path / "games.jsonl").write_text('{"version": 5}\n')
    with pytest.raises(ValueError, match="newer"):
        report.open_folder(tmp_path)


def test_a_planner_enters_once_for_each_of_its_files(tmp_path):
    files = [tmp_path / "2.toml", tmp_path / "3.toml"]
    for file in files:
        file.write_text(f'planner = "{WANDERER}"\nways = {file.stem}')
    entrants = enter([WANDERER, "lab_planners:Fatal"], files)
    assert [entrant.params.get("ways") for entrant in entrants] == [2, 3, None]
    games = play_tournament(entrants[:2], [0], Conditions(), lambda matches: map(play, matches))
    assert [name for name, *_ in games] == [f"{WANDERER} ({file})" for file in files]
    with pytest.raises(ValueError, match="Add --planner"):
        enter(["lab_planners:Fatal"], files)


def test_the_report_is_self_contained_and_keeps_names_as_text(tmp_path):
    name = "=<b>$\\x$"
    standings = [standing(name, (100, 1), (900, 3)), standing("tree", (5, 1)), Standing("none")]
    assert report.write_report(tmp_path, standings, Conditions()) is None
    page = (tmp_path / "report.html").read_text()
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    assert len(pictures) == page.count("src=") >= 2
    assert all(b"<svg" in base64.b64decode(picture) for picture in pictures)
    assert "23,767" in page
    assert "<b>" not in page
    assert next(csv.DictReader(read_lines(tmp_path / "summary.csv")))["planner"] == f"'{name}"


def test_missing_extras_are_named_and_the_tables_are_still_written(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "`report` extra" in report.write_report(tmp_path, [standing("a", (70, 1))], Conditions())
    assert "<td>70</td>" in (tmp_path / "report.html").read_text()
    with pytest.raises(ValueError, match="`cluster` extra"), runners.open_runner(scheduler="x"):
        pass


@pytest.mark.filterwarnings("ignore:Setting `dashboard`")
def test_a_dask_cluster_gives_identical_results_and_outlives_a_crash():
    distributed = pytest.importorskip("distributed")
    matches = [Match(WANDERER, seed, RESTLESS) for seed in range(4)]
    watched = []
    fatal = Match("lab_planners:Fatal", 0)
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",  # its health pages, which cannot be turned off
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            dashboard=False,
        ) as cluster,
        runners.open_runner(
            scheduler=cluster.scheduler_address, watch=lambda *news: watched.append(news)
        ) as run,
    ):
        workers = set(cluster.scheduler.workers)
        results = {result.match.to_json(): result for result in run([fatal, *matches])}
        assert set(cluster.scheduler.workers) == workers
    assert [results[match.to_json()] for match in matches] == [play(match) for match in matches]
    assert any(match == fatal and position.level == 1 for match, position in watched)
    assert "status 7" in results[fatal.to_json()].error


def test_an_absent_scheduler_gets_a_clear_message(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(runners, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound, so that nobody else has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(ConnectionError, match="dask scheduler"):
            runners.open_runner(scheduler=address).__enter__()
