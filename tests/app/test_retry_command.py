"""`mspacbot retry`, from a dump to its window."""

import json
import sys
from contextlib import closing

import numpy as np
import pytest
from typer.testing import CliRunner
from x_desktop import Run, XDesktop

from mspacbot import cli
from mspacbot.cabinet import Cabinet
from mspacbot.editions import edition_named
from mspacbot.errors import Error
from mspacbot.model.observation import Phase
from mspacbot.retry import window


@pytest.fixture(scope="module")
def filmed_death(tmp_path_factory):
    """Every second frame of a last life, in which she stands still; and the truth at the catch."""
    cabinet, pictures = Cabinet(level=2, started=True), []
    cabinet.game.state.score, cabinet.game.state.lives = 4560, 1
    while cabinet.truth().phase is not Phase.DYING:
        cabinet.step()
        pictures.append(cabinet.picture())
    truth = cabinet.truth()
    for _ in range(130):
        cabinet.step()
        pictures.append(cabinet.picture())
    path = tmp_path_factory.mktemp("retry") / "death.npy"
    np.save(path, np.array(pictures[::2])[..., ::-1])
    return path, truth


@pytest.fixture(autouse=True)
def no_real_window(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")


def retry(*words):
    return CliRunner().invoke(cli.build(), ["retry", *map(str, words)], catch_exceptions=False)


def test_the_cabinet_opens_as_the_dump_stood(filmed_death, monkeypatch):
    path, truth = filmed_death
    opened = []

    def stand_still(practice, scale):
        practice.begin()
        while not practice.tries:
            practice.step(None)
        opened.append(practice.attempt.game.observe())

    monkeypatch.setattr(window, "run", stand_still)
    done = retry(path, "--every", 2, "--json")
    (played,) = json.loads(done.stdout)["tries"]
    assert f"Caught by {played['caught_by'].title()}. " in done.stderr
    assert 2.5 <= played["seconds"] <= 6
    for name in "maze", "level", "score", "spare_lives", "pac":
        assert getattr(opened[0], name) == getattr(truth, name)
    assert np.array_equal(opened[0].pills, truth.pills)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([0], "numbered from 1"),
        ([9], "There is no mistake 9: this dump has 1 mistake"),
        (["--region", "900,900,50,50"], "--region is outside"),
    ],
)
def test_bad_arguments_are_refused(filmed_death, words, message):
    with pytest.raises(Error, match=message):
        retry(filmed_death[0], "--every", 2, *words)


def test_a_dump_without_mistakes_is_refused(filmed_death, tmp_path):
    np.save(path := tmp_path / "start.npy", np.load(filmed_death[0])[:90])
    with pytest.raises(Error, match="No mistake was found"):
        retry(path)


def test_an_atari_dump_is_refused_before_it_is_reviewed(tmp_path, monkeypatch):
    pytest.importorskip("ale_py")
    console = edition_named("atari").new_console(0)
    console.step(None)
    np.save(path := tmp_path / "atari.npy", np.array([console.picture()[..., ::-1]] * 3))
    monkeypatch.delattr("mspacbot.replay.running.replay")
    with pytest.raises(Error, match="the cabinet has only the arcade game"):
        retry(path)


@pytest.mark.skipif(sys.platform != "linux", reason="there is always a display")
def test_without_a_display_the_dump_is_not_read(filmed_death, monkeypatch):
    for name in "SDL_VIDEODRIVER", "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.delattr("mspacbot.replay.game_search.find_game")
    with pytest.raises(Error, match=r"There is no display.*--report"):
        retry(filmed_death[0])


def test_a_person_tries_twice_in_a_real_window(filmed_death):
    with closing(XDesktop()) as desktop:
        run = Run(desktop, "retry", filmed_death[0], "--every", 2)
        run.says("Mistake 1 of 1")
        desktop.focus(desktop.find(window.TITLE))
        desktop.xdotool("key", "b", "Left")  # She stands at a wall on her left, so that is no move.
        run.says("Try 1: Caught by")
        desktop.xdotool("key", "space", "Left")
        run.says("Try 2: Caught by")
        desktop.xdotool("key", "Escape")
        first, second = run.result(status=0)["tries"]
    assert first == second
