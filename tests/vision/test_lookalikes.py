"""Pictures that are nearly the game: remakes, blank panels, thumbnails, and Pac-Man beside her."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from atari_wanderer import wander
from vision_support import LOOKS, fixture

from mspacbot.cabinet import colours, hud
from mspacbot.editions import EDITIONS
from mspacbot.editions.causes import why_unread
from mspacbot.lab.accuracy.stills import read_still
from mspacbot.model.observation import Phase, Problem
from mspacbot.replay.game_search import find_in_picture
from mspacbot.vision.arcade.layout import floor_of
from mspacbot.vision.arcade.other_games import _PAC_MAN_HALF

ARCADE, ATARI = EDITIONS["arcade"], EDITIONS["atari"]
YELLOW = 0, 255, 255


@pytest.fixture(scope="module")
def arcade():
    return fixture("level6")[100][0]


@pytest.fixture(scope="module")
def title():
    return fixture("switch-on")[50][0]


@pytest.fixture(scope="module")
def atari():
    return wander()[0][1600]


def with_score_line(picture, words, column, colour=colours.WHITE, shift=(0, 0)):
    remake = picture.copy()
    remake[:24] = 0
    hud.write(remake, "HIGH SCORE", colours.WHITE, row=0, column=9)
    hud.write(remake, "98760", colours.WHITE, row=1, column=16)
    hud.write(remake, words, colour, row=1, column=column)
    remake[:24] = np.roll(remake[:24], shift, (0, 1))
    return remake


@pytest.mark.parametrize(
    ("words", "column", "colour", "shift", "score"),
    [
        ("1050", 4, colours.WHITE, (0, 0), 1050),  # The arcade's six places hold only 105.
        ("1000", 5, colours.WHITE, (0, 0), 1000),
        ("00001050", 1, YELLOW, (1, 1), 1050),
        ("23460", 0, colours.WHITE, (0, 0), 23460),
        ("7890", 3, YELLOW, (0, 0), 7890),
        ("PTS 250", 0, colours.WHITE, (3, 2), 250),
        ("1H50", 4, colours.WHITE, (0, 0), None),
    ],
)
def test_a_remakes_score_is_whole_or_unread(arcade, words, column, colour, shift, score):
    real = ARCADE.new_vision().read(arcade)
    seen = ARCADE.new_vision().read(with_score_line(arcade, words, column, colour, shift))
    assert (seen.problem, seen.score, seen.spare_lives) == (Problem.REMAKE, score, real.spare_lives)


@pytest.mark.parametrize("look", LOOKS)
def test_no_filter_makes_the_arcade_a_remake(arcade, look):
    seen = ARCADE.new_vision().read(look(with_score_line(arcade, "123450", 1)))
    assert (seen.problem, seen.score) == (None, 123450)


@pytest.mark.parametrize("right", [-8, 8, 16])
def test_the_cartridges_digits_in_another_place_are_a_remakes(atari, right):
    remake = atari.copy()
    remake[187:194, 87:95] = remake[187:194, 79:87] = remake[187:194, 95:103]  # It now ends in 000.
    remake[184:] = np.roll(remake[184:], right, axis=1)
    seen = ATARI.new_vision().read(remake)
    assert (seen.problem, seen.score) == (Problem.ATARI_REMAKE, None)


def test_a_score_that_is_never_read_gets_a_warning(arcade, cli, tmp_path):
    picture = arcade.copy()
    picture[8:16, 40:56] = np.random.default_rng(0).integers(0, 2, (8, 16, 1)) * 255
    cv2.imwrite(str(shot := tmp_path / "shot.png"), picture)
    assert read_still(shot, "shot.png").seen.problem is Problem.ILLEGIBLE_SCORE
    assert Problem.ILLEGIBLE_SCORE.message in cli("replay", shot, "--planner", "none").stderr


@pytest.mark.parametrize(("first_row", "grey"), [(172, 0), (172, 128), (185, 0)])
@pytest.mark.parametrize("size", [(160, 210), (640, 420)])
def test_a_blank_panel_is_not_called_cropped(atari, first_row, grey, size):
    picture = atari.copy()
    picture[first_row:] = grey
    picture = cv2.resize(picture, size, interpolation=cv2.INTER_NEAREST)
    seen = ATARI.new_vision().read(picture)
    assert (seen.maze, seen.score, seen.problem) == (1, None, Problem.BLANK_PANEL)
    assert ATARI.new_vision().read(picture[: size[1] * 5 // 6]).problem is Problem.CROPPED


def thumbnail(picture, size, bars):
    small = cv2.resize(picture, size, interpolation=cv2.INTER_AREA)
    if not bars:
        return small
    framed = np.pad(small, [(size[1] // 8,), (size[0] // 4,), (0,)])
    return cv2.imdecode(cv2.imencode(".jpg", framed, [cv2.IMWRITE_JPEG_QUALITY, 70])[1], 1)


@pytest.mark.parametrize("bars", [False, True])
@pytest.mark.parametrize("size", [(48, 27), (160, 90), (60, 200)])
def test_a_squashed_thumbnail_is_too_small(arcade, atari, size, bars):
    assert why_unread(thumbnail(arcade, size, bars)) is Problem.TOO_SMALL
    assert why_unread(thumbnail(atari, size, bars)) is Problem.ATARI_TOO_SMALL
    jumbled = np.roll(atari, (70, 37), (0, 1))
    assert why_unread(thumbnail(jumbled, size, bars)) is Problem.OTHER_GAME


def test_a_squashed_title_is_too_small(title):
    assert why_unread(thumbnail(title, (320, 120), bars=False)) is Problem.TOO_SMALL


def test_a_large_picture_that_is_squashed_is_distorted(arcade, atari):
    assert why_unread(thumbnail(arcade, (1280, 300), bars=False)) is Problem.DISTORTED
    assert why_unread(thumbnail(atari, (1280, 300), bars=True)) is Problem.ATARI_DISTORTED


def pac_man():
    """Pac-Man's maze, with its walls as blue outlines."""
    half = np.array([list(line) for line in _PAC_MAN_HALF.split()]) == "."
    floor = floor_of(np.pad(np.hstack([half, half[:, ::-1]]), ((3, 2), (0, 0))))
    outline = cv2.dilate(floor, np.ones((3, 3), np.uint8)) - floor
    return outline[..., None] * np.uint8([255, 33, 33])


@pytest.mark.parametrize("border", [0, 200])
@pytest.mark.parametrize("her_place", [0, 1])
def test_her_title_is_found_beside_pac_man(title, border, her_place):
    assert why_unread(pac_man()) is Problem.PAC_MAN
    windows = [pac_man()]
    windows.insert(her_place, title)
    if border:
        windows = [np.pad(each, [(9,), (9,), (0,)], constant_values=border) for each in windows]
    picture = np.hstack(windows).repeat(2, axis=0).repeat(2, axis=1)
    found = find_in_picture(Path("both.png"), picture, [ARCADE, ATARI])
    assert ARCADE.new_vision().read(found.view.apply(picture)).phase is Phase.ATTRACT
    assert "Pac-Man, which is another game, beside Ms. Pac-Man's title" in found.warnings[0]


@pytest.mark.parametrize(
    ("name", "phase", "problem", "score", "lives"),
    [
        ("remake-no-warning.png", Phase.PLAYING, Problem.REMAKE, 1050, 1),
        ("remake.png", Phase.PLAYING, Problem.REMAKE, None, None),
        ("atari-remake.gif", Phase.PLAYING, Problem.ATARI_REMAKE, None, None),
        ("atari-blank-panel.png", Phase.READY, Problem.BLANK_PANEL, None, None),
        ("title-beside-pacman.png", Phase.ATTRACT, None, None, None),
    ],
)
def test_other_peoples_lookalikes(shared, name, phase, problem, score, lives):
    seen = read_still(shared / "pictures" / name, name).seen
    assert (seen.phase, seen.problem) == (phase, problem)
    assert (seen.score, seen.spare_lives) == (score, lives)
