"""Parameter files and `mspacbot tune`."""

import json
import shutil
from pathlib import Path

import pytest

from mspacbot.formats.params import ParamsError, load_params, save_params
from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Conditions, End, Match, Result

WANDERER = "lab_planners:Wanderer"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_parameters_come_back_as_saved(tmp_path, encoding):
    path = tmp_path / "p.toml"
    params = {"restless": 1e-07, "ways": 3, "talks": True, "name": 'é "\\\n'}
    save_params(path, WANDERER, params, "A comment.")
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert load_params(path, WANDERER) == params


def test_numbers_take_the_fields_type(tmp_path):
    (tmp_path / "p.toml").write_text("restless = 1\nways = 2.0")
    params = load_params(tmp_path / "p.toml", WANDERER)
    assert [type(value) for value in params.values()] == [float, int]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wais = 2", "no parameter 'wais'. It has restless, ways"),
        ("ways = 2.5", "ways must be a whole number"),
        ("ways = true", "ways must be a whole number"),
        ("talks = 1", "talks must be true or false"),
        ('restless = "0.1"', "restless must be a number"),
        ("restless = nan", "not nan"),
        ("ways = 0", "at least 1"),
        ("restless = 0,1", "not TOML.*line 1"),
        ("ways = 2\n[params]\nways = 3", "ways twice"),
        ('planner = "tree"', "for the planner tree"),
        ("version = 2", "newer"),
        ("", "is empty"),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_cause(tmp_path, text, message):
    (tmp_path / "p.toml").write_text(text)
    with pytest.raises(ParamsError, match=message):
        load_params(tmp_path / "p.toml", WANDERER)


@pytest.fixture
def tuner():
    pytest.importorskip("optuna")
    from mspacbot.lab.tuning.tuner import Tuner

    return lambda out, games=2, planner=WANDERER: Tuner(
        planner, {}, range(games), Conditions(), out
    )


def hill(matches):
    """A runner whose games are best at restless = 0.1, and crash with three ways."""
    for match in matches:
        score = int(1000 - 5000 * abs(match.params["restless"] - 0.1))
        crash = match.params["ways"] == 3
        yield Result.crashed(match, "oops") if crash else Result(match, End.GAME_OVER, score)


def interrupted(matches):
    raise KeyboardInterrupt


def test_an_interrupted_search_ends_as_an_unbroken_one_does(tuner, tmp_path):
    unbroken = list(tuner(tmp_path / "a.toml").search(13, hill))
    assert (unbroken[0].params["restless"], unbroken[0].mean) == (0, 500)
    assert any(trial.error for trial in unbroken)
    out = tmp_path / "b?c%20.toml"
    for count in 1, 11, 13:
        with pytest.raises(KeyboardInterrupt):
            list(tuner(out).search(count, interrupted))
        list(tuner(out).search(count, hill))
    assert tuner(out).trials() == unbroken and not tuner(out).rules_changed
    assert load_params(out, WANDERER)["restless"] == pytest.approx(0.1, abs=0.03)
    with pytest.raises(ValueError, match="begun with another games"):
        tuner(out, games=3)


def test_a_study_of_format_1_resumes_with_the_defaults_and_ranges_of_its_time(
    tuner, tmp_path, monkeypatch
):
    from mspacbot.lab.tuning import tuner as module

    for path in (Path(__file__).parents[1] / "fixtures" / "release-63f2c7d").glob("reactive.*"):
        shutil.copy(path, tmp_path)
    monkeypatch.setattr(module, "with_defaults", lambda *_: {"flee_within": 99, "new": 1})
    monkeypatch.setattr(module, "ranges", lambda *_: {"new": (0, 2)})
    setup = range(1_000_000, 1_000_001), Conditions(max_level=1), tmp_path / "reactive.toml"
    study = module.Tuner("reactive", {}, *setup)
    (new,) = study.search(4, lambda matches: (Result(match, End.GAME_OVER) for match in matches))
    assert study.rules_changed and study.trials()[0].params["flee_within"] == 3
    assert set(new.params) == {"flee_within", "chase_within", "fruit_within"}
    with pytest.raises(ValueError, match="begun with another start"):
        module.Tuner("reactive", {"flee_within": 4}, *setup)


def test_it_refuses_what_it_cannot_tune_or_would_overwrite(tuner, tmp_path):
    (tmp_path / "mine.toml").write_text("ways = 2")
    with pytest.raises(FileExistsError):
        tuner(tmp_path / "mine.toml")
    with pytest.raises(ValueError, match="nothing to tune"):
        tuner(tmp_path / "new.toml", planner="lab_planners:Fatal")
    (tmp_path / "new.toml.study").write_text("not a database, " * 20)
    with pytest.raises(ValueError, match="Cannot use"):
        tuner(tmp_path / "new.toml")


def test_the_command_writes_parameters_that_score_what_it_says(tuner, cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1] / "support"))
    options = "--trials", 4, "--games", 1, "--jobs", 1, "--seed", 9, "--json"
    result = json.loads(cli("tune", "--planner", WANDERER, *options, cwd=tmp_path).stdout)
    params = load_params(tmp_path / result["out"], WANDERER)
    assert play(Match(WANDERER, 9, params)).score == result["mean"] > result["start_mean"]
