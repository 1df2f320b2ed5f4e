"""Vision against labels: the cabinet's dumps always, the real game's when they are at hand."""

import importlib.util
import json
import lzma
from dataclasses import replace

import cv2
import numpy as np
import pytest
from vision_support import FIXTURES, LOOKS, SHARP, SOFT, fixture, shortfalls, stream

from mspacbot.formats.states import StateWriter
from mspacbot.lab.accuracy.contact_sheet import MOST, ContactSheet, Mishap
from mspacbot.lab.accuracy.grading import Grader, marks_in_play
from mspacbot.model.observation import Mode, Observation, Phase
from mspacbot.vision import Vision

MID_FRIGHT = "level14"
"""The fixture that opens on three blue ghosts, whose names no picture tells."""


@pytest.mark.parametrize("name", sorted({p.stem for p in FIXTURES.glob("*.rec")} - {MID_FRIGHT}))
def test_cabinet_dumps_are_read_sharply(name):
    assert shortfalls(fixture(name), SHARP) == {}


def test_ghosts_misnamed_on_joining_are_put_right_as_they_revive():
    vision, grader = Vision(), Grader()
    wrong = [grader.add(vision.read(picture), label) for picture, label in fixture(MID_FRIGHT)]
    assert grader.figures()["pac"] == grader.figures()["pills"] == 1
    assert sum(map(len, wrong[150:])) <= 2


@pytest.mark.parametrize("look", LOOKS)
def test_cabinet_dumps_are_read_through_a_look(look):
    assert shortfalls(fixture("level6")[:400], SOFT, look) == {}


def recording(shared, name, start, stop):
    """Pairs of picture and label from a stretch of a recording of the real game."""
    folder = shared / "recordings"
    return stream(folder / f"{name}.mkv", folder / f"{name}.csv.xz", start, stop)


@pytest.mark.parametrize("name", ["maze2", "level14", "level21"])
def test_real_game_is_read_sharply(shared, name):
    assert shortfalls(recording(shared, name, 0, 2000), SHARP) == {}


@pytest.mark.parametrize("look", ["mame", "desktop", "scanlines", "compressed"])
def test_real_game_is_read_through_a_look(shared, look):
    spec = importlib.util.spec_from_file_location("restyle", shared / "tools" / "restyle.py")
    restyle = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(restyle)
    draw = getattr(restyle, look)(np.random.default_rng(1))
    assert shortfalls(recording(shared, "level18", 200, 480), SOFT, draw) == {}


def wrong(seen, label):
    """The figures against which an observation counts."""
    return {mark.figure for mark in marks_in_play(seen, label, label, 1) if not mark.right}


def test_each_mistake_counts_against_its_own_figure():
    label = fixture("level14")[150][1]
    pac, (blinky, *others) = label.pac, label.ghosts
    assert wrong(label, label) == set()
    assert wrong(replace(label, pac=replace(pac, x=pac.x + 1)), label) == set()
    assert wrong(replace(label, pac=replace(pac, x=pac.x + 2)), label) == {"pac"}
    eaten = replace(blinky, mode=Mode.EYES)
    assert wrong(replace(label, ghosts=(eaten, *others)), label) == {"modes"}
    assert wrong(replace(label, fruit=None), label) == {"fruit"}
    assert wrong(label, replace(label, fruit=None)) == {"no_fruit"}
    assert wrong(replace(label, pills=np.zeros_like(label.pills)), label) == {"pills"}
    assert wrong(replace(label, score=None, maze=1), label) == {"score", "maze"}


def test_an_idle_screen_must_be_named_and_not_as_play():
    grader, label = Grader(), Observation(Phase.ATTRACT)
    for phase in [None] * 60 + [Phase.MENU, Phase.ATTRACT, Phase.PLAYING, None]:
        grader.add(Observation(phase), label)
    assert grader.figures() == {"idle": 0.5}


def test_sheet_keeps_the_worst_frame_of_each_mishap():
    sheet, (picture, label) = ContactSheet(), fixture("level14")[150]
    for frame, mistakes in [(0, 1), (1, 3), (2, 2), *((100 * n, 1) for n in range(1, 30))]:
        sheet.offer(Mishap(frame, ["pac"] * mistakes, picture, label, label, label))
    assert [kept.frame for kept in sheet.worst[:2]] == [1, 100]
    assert len(sheet.worst) == MOST


def test_command_reports_figures_and_shows_the_worst_frame(cli, tmp_path):
    with StateWriter(tmp_path / "labels.csv", labels=True) as labels:
        for number, (_, label) in enumerate(fixture("level18")[:200]):
            labels.write(replace(label, score=7, maze=1) if number == 150 else label)
    done = cli("accuracy", FIXTURES / "level18.rec", "labels.csv", "--json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert result["figures"]["maze"] == 1 - 1 / result["counts"]["maze"]
    assert result["worst"][0] == {"frame": 150, "wrong": ["score", "maze"]}
    assert "labels.csv ends after 200 frames" in done.stderr
    assert cv2.imread(str(tmp_path / "worst-frames.png")).shape[0] > 576


def test_command_refuses_a_dump_with_no_game_and_spares_its_input(cli, tmp_path):
    shot, labels = tmp_path / "shot.png", tmp_path / "labels.csv"
    cv2.imwrite(str(shot), np.full((300, 400, 3), 200, np.uint8))
    labels.write_bytes(lzma.decompress((FIXTURES / "level14.csv.xz").read_bytes()))
    before = shot.read_bytes()
    for sheet, cause in (tmp_path / "out.png", "No game found"), (shot, "never overwritten"):
        done = cli("accuracy", shot, labels, "--sheet", sheet)
        assert done.returncode != 0
        assert cause in done.stderr
    assert shot.read_bytes() == before
