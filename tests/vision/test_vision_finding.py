"""Finding the game in a picture, and following it."""

import cv2
import numpy as np
import pytest
from vision_support import fixture, on_desktop

from mspacbot.model.observation import Phase
from mspacbot.vision import PictureError, Vision, locate


@pytest.fixture(scope="module")
def maze():
    return fixture("level14")[150][0]


@pytest.mark.parametrize("seed", range(12))
def test_maze_is_registered_to_a_fraction_of_a_pixel(maze, seed):
    random = np.random.default_rng(seed)
    scale = 1 + seed / 9
    width, height = round(224 * scale), round(224 * scale * (4 / 3 if seed % 2 else 9 / 7))
    x, y = int(random.integers(900 - width)), int(random.integers(700 - height))
    filtering = cv2.INTER_NEAREST_EXACT, cv2.INTER_LINEAR, cv2.INTER_CUBIC
    ground = int(random.choice([0, 60, 255]))
    box = locate(on_desktop(maze, (x, y, width, height), (700, 900), ground, filtering[seed % 3]))
    corners = box.x, box.y, box.x + box.width, box.y + box.height
    assert corners == pytest.approx((x, y, x + width, y + height), abs=0.35 * scale)


def test_whole_scales_give_back_the_very_picture(maze):
    vision = Vision()
    vision.read(on_desktop(maze, (31, 17, 448, 576)))
    assert vision.box == (31, 17, 448, 576)
    assert np.array_equal(vision.canvas, maze)


def test_window_is_followed_as_it_moves_grows_and_closes(maze):
    vision = Vision()
    for box in (10, 20, 224, 288), (11, 20, 224, 288), (300, 90, 224, 288), (290, 60, 448, 576):
        assert vision.read(on_desktop(maze, box)).phase is Phase.PLAYING
        assert vision.box == box
    assert vision.read(np.full((700, 900, 3), 200, np.uint8)).phase is None
    assert vision.box is None


def test_game_is_found_soon_after_it_appears(maze):
    vision, empty = Vision(), np.full((700, 900, 3), 200, np.uint8)
    assert vision.read(empty).phase is None
    phases = [vision.read(on_desktop(maze, (5, 5, 224, 288))).phase for _ in range(13)]
    assert phases[-1] is Phase.PLAYING


@pytest.mark.parametrize("turns", [0, 1])
def test_the_search_of_a_large_picture_is_spread_over_frames_and_still_finds_it(maze, turns):
    vision, turned = Vision(), np.rot90(maze, turns)
    box = (500, 100, 3 * turned.shape[1], 3 * turned.shape[0])
    picture = on_desktop(turned, box, (1080, 1920))
    assert vision.read(np.full_like(picture, 200)).phase is None
    phases = [vision.read(picture).phase for _ in range(14)]
    assert (phases[-1], vision.box) == (Phase.PLAYING, box)


@pytest.mark.parametrize(("frame", "phase"), [(50, Phase.ATTRACT), (120, Phase.MENU)])
def test_screens_without_a_maze_are_found(frame, phase):
    vision, box = Vision(), (200, 50, 448, 576)
    assert vision.read(on_desktop(fixture("switch-on")[frame][0], box)).phase is phase
    assert vision.box == pytest.approx(box, abs=6)


def test_other_pictures_are_not_taken_for_the_game():
    random = np.random.default_rng(0)
    terminal = np.zeros((600, 800, 3), np.uint8)
    for line in range(20):
        cv2.putText(terminal, "$ ls -l /tmp " * 3, (4, 20 + 24 * line), 0, 0.6, (220, 220, 220))
    blocks = (random.random((40, 50, 1)) < 0.3).repeat(12, 0).repeat(12, 1).repeat(3, 2)
    for picture in (
        terminal,
        blocks.astype(np.uint8) * 255,
        random.integers(0, 256, (288, 224, 3), np.uint8),
        np.zeros((720, 1280, 4), np.uint8),
        np.zeros((1, 1, 3), np.uint8),
        np.zeros((0, 0, 3), np.uint8),
    ):
        assert Vision().read(picture).phase is None
        assert locate(picture) is None


def test_views_and_read_only_arrays_are_read(maze):
    padded = cv2.cvtColor(on_desktop(maze, (100, 60, 448, 576)), cv2.COLOR_BGR2BGRA)
    padded.flags.writeable = False
    assert locate(padded[10:, 20:, :3]) == (80, 50, 448, 576)


@pytest.mark.parametrize("bad", [None, np.zeros((288, 224), np.uint8), np.zeros((288, 224, 3))])
def test_what_is_not_a_picture_is_refused(bad):
    with pytest.raises(PictureError, match="picture must be"):
        Vision().read(bad)
