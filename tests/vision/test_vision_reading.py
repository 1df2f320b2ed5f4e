"""The things that are hard to read, each set up on purpose and drawn by the built-in cabinet."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from vision_scenes import DOWN, RIGHT, ROW, START, ghost, watch, with_ghosts
from vision_support import fixture

from mspacbot.cabinet import Cabinet
from mspacbot.lab.accuracy.grading import marks_in_play
from mspacbot.model.arcade.mazes import PILLS, maze_of_level
from mspacbot.model.observation import (
    Direction,
    Fruit,
    FruitKind,
    Mode,
    Pac,
    Phase,
)
from mspacbot.vision import Vision


@pytest.mark.parametrize("way", Direction)
def test_eyes_and_facing(way):
    (seen,) = watch(replace(with_ghosts(inky=ghost(70, way=way)), pac=Pac(111, 212, way)))
    assert (seen.ghosts[2].x, seen.ghosts[2].y, seen.ghosts[2].eyes) == (70, ROW, way)
    assert seen.pac == Pac(111, 212, way)


@pytest.mark.parametrize("kind", FruitKind)
def test_every_fruit(kind):
    fruit = watch(replace(START, fruit=Fruit(kind, 70, ROW - 1)))[0].fruit
    assert fruit.kind is kind
    assert (fruit.x, fruit.y) == pytest.approx((70, ROW - 1), abs=1)


@pytest.mark.parametrize("score", [0, 12340, 567890, 999990])
def test_score(score):
    assert watch(replace(START, score=score))[0].score == score


def test_score_rolls_over():
    seen = watch(*(replace(START, score=score) for score in (999990, 40, 40)))
    assert seen[-1].score == 40


@pytest.mark.parametrize(("level", "lowest"), [(2, 1), (5, 3), (7, 6), (13, 10), (130, 18)])
def test_level_is_read_as_far_as_the_screen_tells_it(level, lowest):
    vision = Vision()
    seen = vision.read(Cabinet(level=level, started=True).picture())
    assert (seen.maze, seen.level) == (maze_of_level(level), min(level, 7))
    assert vision.lowest_level == lowest
    assert np.array_equal(seen.pills, PILLS[seen.maze - 1])


def test_blue_ghosts_keep_their_names_through_each_other():
    def crossing(step, mode):
        inky, sue = ghost(60 + step, way=RIGHT, mode=mode), ghost(100 - step, mode=mode)
        return with_ghosts(inky=inky, sue=sue)

    seen = watch(crossing(0, Mode.NORMAL), *(crossing(n, Mode.FRIGHTENED) for n in range(1, 41)))
    assert [(g.x, g.mode) for g in seen[-1].ghosts[2:]] == [(100, "frightened"), (60, "frightened")]


def test_hidden_ghost_is_a_guess_that_goes_along_with_its_cover():
    path = [with_ghosts(inky=ghost(60 + n), sue=ghost(max(60 + n, 70))) for n in range(40)]
    seen = watch(*path)
    assert seen[0].ghosts[3].seen
    assert (seen[-1].ghosts[3].x, seen[-1].ghosts[3].seen) == (99, False)


def test_ghost_is_followed_through_a_tunnel():
    places = [(x + 16) % 256 - 16 for x in range(20, -50, -1)]
    seen = [state.ghosts[0] for state in watch(*(with_ghosts(blinky=ghost(x, 92)) for x in places))]
    assert [g.x for g in seen] == places
    assert [was_seen for was_seen, _ in groupby(g.seen for g in seen)] == [True, False, True]
    assert seen[places.index(0)].seen


def test_flashing_ghost_and_eyes():
    white, eyes = ghost(60, mode=Mode.FRIGHTENED, flashing=True), ghost(100, mode=Mode.EYES)
    seen = watch(with_ghosts(pinky=ghost(60), sue=ghost(100)), with_ghosts(pinky=white, sue=eyes))
    _, pinky, _, sue = seen[-1].ghosts
    assert (pinky.mode, pinky.flashing, sue.mode, sue.x) == ("frightened", True, "eyes", 100)


def test_red_faces_on_white_under_the_pen_are_not_game_over():
    picture = Cabinet(started=True).picture()
    picture[159:169, 71:153] = 0
    for left in (72, 88):
        picture[158:171, left + 1 : left + 15] = 222
        picture[165:167, left + 2 : left + 14] = 0, 0, 255
    assert Vision().read(picture).phase is Phase.PLAYING


def test_pills_outlast_ghosts_and_blinking():
    seen = watch(*(with_ghosts(blinky=ghost(11, 36 + n, DOWN)) for n in range(25)))
    assert all(np.array_equal(state.pills, PILLS[0]) for state in seen)


def test_pill_wrongly_thought_eaten_comes_back():
    without = PILLS[0].copy()
    without[7, 10] = 0
    seen = watch(*[replace(START, pills=without)] * 3, *[START] * 3)
    assert (seen[0].pills[7, 10], seen[-1].pills[7, 10]) == (0, 1)


@pytest.mark.parametrize(
    ("name", "phases"),
    [
        ("switch-on", "attract menu ready playing"),
        ("level2-end", "playing level_clear intermission ready playing"),
        ("game-over", "playing dying game_over attract"),
    ],
)
def test_phases_come_in_order(name, phases):
    vision = Vision()
    seen = [vision.read(picture).phase for picture, _ in fixture(name)]
    assert [phase for phase, _ in groupby(seen)] == phases.split()


def test_play_begins_on_the_frame_and_eaten_ghosts_pause_it():
    for name, phase, lag in ("switch-on", Phase.PLAYING, 0), ("level3", Phase.GHOST_EATEN, 1):
        vision = Vision()
        seen = [vision.read(picture).phase for picture, _ in fixture(name)]
        true = [label.phase for _, label in fixture(name)]
        assert 0 <= seen.index(phase) - true.index(phase) <= lag


def test_demo_game_is_not_play():
    cabinet, vision, seen = Cabinet(), Vision(), []
    for frame in range(1000):
        cabinet.step()
        if frame % 4 == 0:
            seen.append(vision.read(cabinet.picture(), elapsed=4))
    assert {state.phase for state in seen} == {Phase.ATTRACT}
    assert any(state.maze for state in seen)


def test_dropped_repeated_and_torn_pictures_do_no_harm():
    pairs, vision, random = fixture("level18"), Vision(), np.random.default_rng(0)
    marks, elapsed = [], 0
    for t in range(1, len(pairs)):
        (before, drawn), (picture, label) = pairs[t - 1 : t + 1]
        elapsed += 1
        fault = random.choice(["drop", "repeat", "tear", "none"])
        if fault == "drop":
            continue
        if fault == "tear":
            row = random.integers(288)
            picture = np.vstack([picture[:row], before[row:]])
        seen, elapsed = vision.read(picture, elapsed), 0
        if fault == "repeat":
            seen = vision.read(picture, 0)
        if t > 60 and fault != "tear" and drawn.phase is label.phase is Phase.PLAYING:
            marks += marks_in_play(seen, label, drawn, 1)
    assert np.mean([mark.right for mark in marks]) > 0.995
