"""Why a picture is not read, how many games it holds, and the order of its channels."""

import cv2
import numpy as np
import pytest
from atari_wanderer import wander
from PIL import Image
from vision_support import compressed, fixture

from mspacbot.editions import EDITIONS, looks_rgb
from mspacbot.editions.causes import find_games, why_unread
from mspacbot.model.observation import Phase, Problem

ARCADE, ATARI = EDITIONS["arcade"], EDITIONS["atari"]


@pytest.fixture(scope="module")
def atari():
    return wander()[0][1600]


def resized(picture, *size):
    return cv2.resize(picture, size, interpolation=cv2.INTER_AREA)


def grey(picture):
    return cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR)


def plotted(picture):
    return np.pad(cv2.resize(picture, (370, 370)), [(60,), (130,), (0,)], constant_values=255)


def title(picture):
    return np.vstack([np.zeros_like(picture[:185]), picture[185:]])


@pytest.mark.parametrize(
    ("spoil", "problem"),
    [
        (lambda p: p, None),
        (lambda p: p * 0, None),
        (grey, Problem.GREY),
        (lambda p: resized(grey(p), 84, 84), Problem.GREY),
        (lambda p: resized(grey(p[:172]), 80, 88), Problem.GREY),
        (lambda p: np.hstack([resized(grey(p), 84, 84)] * 4), Problem.GREY),
        (lambda p: plotted(resized(grey(p), 84, 84)), Problem.GREY),
        (lambda p: plotted(cv2.applyColorMap(grey(p), cv2.COLORMAP_VIRIDIS)), Problem.GREY),
        (lambda p: p[..., ::-1], Problem.SWAPPED),
        (lambda p: plotted(p[..., ::-1]), Problem.SWAPPED),
        (lambda p: resized(p, 200, 150), Problem.ATARI_TOO_SMALL),
        (lambda p: resized(p, 64, 64), Problem.ATARI_TOO_SMALL),
        (title, Problem.ATARI_TITLE),
        (lambda p: np.roll(p, (70, 37), (0, 1)), Problem.OTHER_GAME),
    ],
)
def test_the_cause_fits_the_atari_edition(atari, spoil, problem):
    picture = np.ascontiguousarray(spoil(atari))
    assert why_unread(picture) is problem
    if problem:
        assert "224" not in problem.message
        assert ATARI.new_vision().read(picture).phase is None


def test_the_cause_fits_the_arcades_title():
    picture = fixture("switch-on")[50][0]
    assert why_unread(picture) is None
    assert why_unread(picture[..., ::-1].copy()) is Problem.SWAPPED
    assert why_unread(resized(picture, 140, 180)) is Problem.TOO_SMALL


def test_the_cartridges_title_and_a_menu_over_it_are_no_arcade_screens(atari):
    screen = cv2.resize(title(atari), (840, 630))
    assert ATARI.looks_like_start_screen(screen)
    assert not ARCADE.looks_like_start_screen(screen)
    assert ARCADE.new_vision().read(screen).phase is None
    assert not ATARI.looks_like_start_screen(cv2.add(screen, (20, 45, 20, 0)))


@pytest.mark.parametrize(("rows", "columns", "gap"), [(1, 1, 0), (2, 2, 0), (1, 3, 6), (3, 4, 0)])
@pytest.mark.parametrize("edition", EDITIONS)
def test_tiled_games_are_counted_in_reading_order(atari, edition, rows, columns, gap):
    one = atari if edition == "atari" else fixture("level6")[100][0]
    cell = np.pad(one, [(0, gap), (0, gap), (0, 0)])
    boxes = find_games(picture := np.tile(cell, (rows, columns, 1)))
    places = np.indices((rows, columns)).reshape(2, -1).T[:, ::-1] * cell.shape[1::-1]
    assert np.array(boxes) == pytest.approx(np.c_[places, [one.shape[1::-1]] * len(places)], abs=1)
    assert (looks_rgb(picture), looks_rgb(picture[..., ::-1].copy())) == (False, True)


@pytest.mark.parametrize("name", ["level3", "level6", "level10", "level14", "level18"])
def test_swapped_channels_are_told_in_every_maze_inside_a_blue_bezel(name):
    picture = compressed(fixture(name)[100][0])
    picture = cv2.copyMakeBorder(picture, 9, 9, 90, 90, cv2.BORDER_CONSTANT, value=(255, 0, 0))
    assert (looks_rgb(picture), looks_rgb(picture[..., ::-1].copy())) == (False, True)


@pytest.mark.parametrize(
    ("alter", "problem"),
    [
        (lambda p: np.vstack([p[:172], np.roll(p[172:], (5, 3), (0, 1))]), Problem.ATARI_REMAKE),
        (lambda p: p[:172], Problem.CROPPED),
    ],
)
def test_a_panel_that_is_not_the_cartridges_is_left_unread(atari, alter, problem):
    seen = ATARI.new_vision().read(alter(atari))
    assert (seen.maze, seen.score, seen.spare_lives, seen.problem) == (1, None, None, problem)


@pytest.mark.parametrize("boxed", [False, True])
def test_a_notice_over_the_score_empties_it_and_play_goes_on(boxed):
    plain, _, labels = wander()
    vision, seen = ATARI.new_vision(), {}
    for t in range(1540, 1800, 2):
        picture = cv2.resize(plain[t], (840, 630), interpolation=cv2.INTER_NEAREST)
        if 1560 < t < 1780:
            picture[572:620, 10:700] |= 26 * boxed
            cv2.putText(
                picture, "Saved state to slot #0, for now", (40, 592), 0, 1.1, (0, 255, 255), 2
            )
        seen[t] = vision.read(picture, 2)
    assert {s.phase for s in seen.values()} <= {Phase.PLAYING, Phase.GHOST_EATEN}
    assert all(s.score in (None, labels[t].score) for t, s in seen.items())
    assert (seen[1700].score, seen[1798].score) == (None, labels[1798].score)


@pytest.mark.parametrize(
    ("name", "cause", "warning"),
    [
        ("atari-swapped.png", Problem.SWAPPED, None),
        ("atari-grey-stack.gif", Problem.GREY, None),
        ("atari-thumbnail.png", Problem.ATARI_TOO_SMALL, None),
        ("atari-other-game.png", Problem.OTHER_GAME, None),
        ("scrolling-port.png", Problem.PORT, None),
        ("atari-remake.gif", None, Problem.ATARI_REMAKE),
        ("other-port.png", None, Problem.REMAKE),
        ("atari-flicker.jpg", None, None),
        ("atari-sparse.gif", None, None),
    ],
)
def test_other_peoples_pictures(shared, name, cause, warning):
    with Image.open(shared / "pictures" / name) as image:
        picture = np.array(image.convert("RGB"))[..., ::-1].copy()
    assert why_unread(picture) is cause
    seen = [edition.new_vision().read(picture) for edition in EDITIONS.values()]
    assert [s.problem for s in seen if s.phase] == ([] if cause else [warning])


@pytest.mark.parametrize("fade", [(0.5,), np.linspace(0.1, 1, 30)])
def test_a_picture_that_fades_in_is_no_flashing_maze(fade):
    plain, _, labels = wander()
    vision = ATARI.new_vision()
    for t, gain in enumerate([*fade, *[1] * 40], 300):
        seen = vision.read((plain[t] * gain).astype(np.uint8))
    assert (seen.phase, seen.score) == (Phase.PLAYING, labels[t - 1].score)
    assert abs(np.count_nonzero(seen.pills) - np.count_nonzero(labels[t].pills)) <= 1
