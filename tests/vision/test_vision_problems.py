"""Pictures that are not the whole arcade game, and pictures that other people made."""

import cv2
import numpy as np
import pytest
from vision_support import fixture, on_desktop

from mspacbot.cabinet import colours, hud
from mspacbot.model.arcade.mazes import CORRIDORS, PILLS
from mspacbot.model.observation import Phase, Problem
from mspacbot.vision import Vision


@pytest.fixture(scope="module")
def maze():
    return fixture("level6")[100][0]


def grey(picture):
    return cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR)


def shrunk(picture, scale):
    return cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


@pytest.mark.parametrize(
    ("spoil", "problem"),
    [
        (grey, Problem.GREY),
        (lambda picture: shrunk(picture, 0.3), Problem.TOO_SMALL),
        (lambda picture: shrunk(picture, 0.5), Problem.TOO_SMALL),
        (lambda picture: np.pad(shrunk(picture, 0.6), [(90,), (90,), (0,)]), Problem.TOO_SMALL),
        (lambda picture: picture[..., ::-1], Problem.SWAPPED),
        (lambda picture: np.pad(picture[:224], [(0,), (16,), (0,)]), Problem.PORT),
        (lambda picture: picture[:190], Problem.CROPPED),
        (lambda picture: picture[:, 60:], Problem.CROPPED),
        (lambda picture: shrunk(picture, 3)[200:, :450], Problem.CROPPED),
    ],
)
def test_the_one_cause_is_named(maze, spoil, problem):
    seen = Vision().read(spoil(maze))
    assert (seen.phase, seen.problem) == (None, problem)


def test_maze_without_its_score_and_lives_is_read_with_a_warning(maze):
    seen = Vision().read(maze[22:274])
    assert (seen.phase, seen.problem) == (Phase.PLAYING, Problem.CROPPED)
    assert (seen.maze, seen.score, seen.spare_lives) == (3, None, None)


def test_maze_with_another_score_line_is_a_remake(maze):
    remake = maze.copy()
    remake[:24] = remake[272:] = 0
    hud.write(remake, "SCORE 250", colours.WHITE, row=34, column=0)
    seen = Vision().read(remake)
    assert (seen.phase, seen.problem, seen.spare_lives) == (Phase.PLAYING, Problem.REMAKE, None)


def zeros_before_the_score(picture):
    picture[8:16, :56] = 0
    hud.write(picture, "000250", colours.WHITE, row=1, column=1)


def pills_round_the_pen(picture):
    for row, column in np.argwhere(CORRIDORS[2] & (PILLS[2] == 0)):
        picture[8 * row + 3 : 8 * row + 5, 8 * column + 3 : 8 * column + 5] = 255


@pytest.mark.parametrize("alter", [zeros_before_the_score, pills_round_the_pen])
def test_what_the_arcade_never_draws_gives_a_remake_away(maze, alter):
    alter(remake := maze.copy())
    assert Vision().read(remake).problem is Problem.REMAKE


@pytest.mark.parametrize("row", [7, 16, 31])
def test_orange_lettering_alone_is_not_her_title(row):
    screen = np.zeros((288, 224, 3), np.uint8)
    hud.write(screen, "SOME OTHER GAME", colours.ORANGE, row=row)
    for picture in screen, np.pad(screen, [(100,), (200,), (0,)]):
        assert Vision().read(picture).phase not in (Phase.ATTRACT, Phase.MENU)


def pac_man_title():
    screen = np.zeros((288, 224, 3), np.uint8)
    hud.draw_scores(screen, 0, 0)
    hud.write(screen, "CHARACTER   NICKNAME", colours.WHITE, row=5, column=7)
    return screen


def test_pac_man_is_remembered_until_one_of_her_screens_shows(maze):
    vision = Vision()
    intermission = next(p for p, s in fixture("level2-end") if s.phase is Phase.INTERMISSION)
    for picture in pac_man_title(), intermission, np.zeros_like(maze):
        seen = vision.read(picture, 60)
        assert (seen.phase, seen.problem) == (None, Problem.PAC_MAN_TITLE)
    seen = vision.read(maze, 60)
    assert (seen.phase, seen.problem) == (Phase.PLAYING, None)


def test_pac_mans_start_screen_is_not_hers():
    screen = np.zeros((288, 224, 3), np.uint8)
    hud.write(screen, "PUSH START BUTTON", colours.ORANGE, row=16, column=6)
    hud.write(screen, "1UP", colours.WHITE, row=0, column=3)
    hud.write(screen, "CREDIT 1", colours.WHITE, row=35, column=2)
    assert Vision().read(screen).phase is Phase.MENU
    hud.write(screen, "1 PLAYER ONLY", colours.CYAN, row=20, column=8)
    assert Vision().read(screen).problem is Problem.PAC_MAN_TITLE


def read(shared, name):
    return Vision().read(cv2.imread(str(shared / "pictures" / f"{name}.png")))


@pytest.mark.parametrize(
    ("name", "phase", "score", "lives"),
    [
        ("fbneo", Phase.PLAYING, 780, 1),
        ("galagino-ready", Phase.READY, 0, 2),
        ("bezel-ready", Phase.READY, 0, 2),
        ("collage", Phase.PLAYING, 5630, 2),
    ],
)
def test_other_peoples_screenshots(shared, name, phase, score, lives):
    seen = read(shared, name)
    assert (seen.phase, seen.maze, seen.score, seen.spare_lives) == (phase, 1, score, lives)
    assert all(ghost.seen for ghost in seen.ghosts)
    assert seen.problem is None
    assert (seen.fruit and seen.fruit.kind) == ("cherry" if name == "fbneo" else None)


def test_blinky_stays_in_place_in_finalburn_neo(shared):
    vision, picture = Vision(), cv2.imread(str(shared / "pictures" / "fbneo.png"))
    assert {(g.x, g.y) for g in (vision.read(picture).ghosts[0] for _ in range(3))} == {(75, 110)}


def test_mames_cleared_maze(shared):
    vision, files = Vision(), sorted((shared / "pictures" / "cleared-maze").iterdir())
    seen = [vision.read(cv2.imread(str(file))) for file in files]
    for s in seen[:22]:
        assert (s.phase, s.maze, s.score, s.spare_lives, s.level) == ("level_clear", 2, 17700, 3, 5)
        assert not s.pills.any()
    assert {s.phase for s in seen[40:]} == {Phase.INTERMISSION}


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("other-maze", Problem.PAC_MAN),
        ("other-title", Problem.PAC_MAN_TITLE),
        ("atari", Problem.ATARI),
        ("remake", Problem.REMAKE),
    ],
)
def test_other_games_are_named(shared, name, problem):
    picture = cv2.imread(str(shared / "pictures" / f"{name}.png"))
    height, width = (side * 3 // 2 for side in picture.shape[:2])
    for shown in picture, on_desktop(picture, (50, 30, width, height), (900, 900)):
        seen = Vision().read(shown)
        assert seen.problem is problem
        assert (seen.phase is None) == (problem is not Problem.REMAKE)
    assert "not the arcade Ms. Pac-Man" in problem.message
