"""The overlay, and the annotated video that holds it."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from mspacbot import overlay
from mspacbot.advice import Advice
from mspacbot.bot import Thoughts
from mspacbot.cabinet import Cabinet
from mspacbot.capture import CaptureError, open_dump
from mspacbot.editions import edition_named
from mspacbot.model.arcade.game import Game
from mspacbot.model.observation import Observation, Pac
from mspacbot.overlay import Shot, VideoWriter
from mspacbot.vision import locate

THOUGHTS = Thoughts(
    targets=[(51, 100), (-40, 400), None, None],
    paths=[[], [], [(11, 60), (91, 60)], []],
    route=[(20, 92), (-10, 92), (235, 92), (200, 92)],
)
GAME = np.full((100, 80, 4), 200, np.uint8)


def colour(picture, x, y):
    return tuple(picture[y, x])


def test_it_shows_actors_targets_paths_and_route():
    state = Game().observe()
    picture = overlay.draw(state, THOUGHTS, scale=1)
    assert colour(picture, state.pac.x + 1, state.pac.y + 6) == overlay.PAC
    assert colour(picture, 52, 100) == overlay.GHOSTS[0]
    assert colour(picture, 4, 270) == overlay.GHOSTS[1], "a target off the screen is at its edge"
    assert colour(picture, 50, 62) == overlay.GHOSTS[2]
    assert colour(picture, 10, 92) == colour(picture, 210, 92) == overlay.PAC
    assert colour(picture, 112, 92) != overlay.PAC, "the tunnel does not cross the maze"


def test_the_budget_bar_grows_and_turns_red():
    def bar(frame_ms, tint):
        return (overlay.draw(Observation(), None, frame_ms)[567] == tint).all(axis=1).sum()

    assert bar(8, overlay.IN_TIME) == pytest.approx(2 * bar(4, overlay.IN_TIME), abs=3)
    assert bar(16, overlay.LATE) == 0 < bar(17, overlay.LATE)


@pytest.mark.parametrize(("level", "scale"), [(1, 2), (3, 1), (6, 1.5), (10, 2)])
def test_it_is_never_taken_for_the_game(level, scale):
    cabinet = Cabinet(level=level, started=True)
    game = cabinet.picture()
    for state in (cabinet.truth(), replace(cabinet.truth(), maze=None, pills=None), Observation()):
        diagram = overlay.draw(state, THOUGHTS, 5, scale)
        screen = np.zeros((600, 720, 3), np.uint8)
        screen[: diagram.shape[0], : diagram.shape[1]] = diagram
        assert locate(diagram) is None
        assert locate(screen) is None
        screen[100:388, 480:704] = game
        assert locate(screen) == pytest.approx((480, 100, 224, 288), abs=0.5)


@pytest.mark.parametrize("name", ["a.mp4", "b é.MKV", "new/c.avi"])
def test_video_has_the_game_on_the_left(tmp_path, name):
    picture = GAME.copy()
    picture[:, 40:] = 0
    with VideoWriter(tmp_path / name) as video:
        for _ in range(5):
            video.write(Shot(picture, (-0.4, 0, 40, 100), Observation()))
    with open_dump(tmp_path / name) as dump:
        frames = list(dump)
    assert [frame.time for frame in frames] == pytest.approx(np.arange(5) * 0.0165, abs=0.001)
    assert frames[0].picture[:, :444].min() > 180
    assert frames[0].picture[300, 660] == pytest.approx(overlay.pen.SLATE, abs=4)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / name]


@pytest.mark.parametrize(
    ("times", "frames"),
    [(np.arange(31) / 30, 62), (np.arange(121) / 120, 62), ([7, 1000, 1000.0165], 63)],
    ids=["slow", "fast", "a long pause"],
)
def test_video_runs_at_the_games_speed(tmp_path, times, frames):
    with VideoWriter(tmp_path / "a.avi") as video:
        for time in times:
            video.write(Shot(GAME, None, Observation()), time)
    written = cv2.VideoCapture(str(tmp_path / "a.avi")).get(cv2.CAP_PROP_FRAME_COUNT)
    assert written == pytest.approx(frames, abs=1)


def test_an_old_video_outlives_a_run_without_frames(tmp_path):
    (tmp_path / "a.mp4").write_text("old")
    VideoWriter(tmp_path / "a.mp4").close()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
    with pytest.raises(CaptureError, match=r"ending in \.mp4"):
        VideoWriter(tmp_path / "a.txt")


def test_the_atari_has_a_televisions_shape_and_round_rings():
    atari = edition_named("atari")
    state = atari.new_game().observe()
    diagram = overlay.draw(replace(state, pac=Pac(40, 104)), edition=atari)
    assert diagram.shape == (420, 560, 3)
    rows, columns = np.nonzero((diagram[:340] == overlay.PAC).all(axis=2))
    assert np.ptp(rows) == np.ptp(columns)
    assert (columns.mean() / 560, rows.mean() / 420) == pytest.approx(
        (40.5 / 160, 104.5 / 210), 0.01
    )
    assert overlay.side_by_side(np.zeros((210, 160, 3), np.uint8), diagram).shape == (420, 1120, 3)


@pytest.mark.parametrize("name", ["arcade", "atari"])
def test_each_legend_fits_and_keeps_clear_of_the_maze(name):
    edition = edition_named(name)
    maze = overlay.draw(edition.new_game().observe(), edition=edition)
    has_corridor = (maze == overlay.PATH).all(axis=2).sum(axis=1) > 8
    top = 2 * edition.caption_at[1] + 6
    legends = [
        overlay.draw(Observation(), thoughts, edition=edition)[top:]
        for thoughts in (Thoughts(), Thoughts(branches=[[]]), Advice())
    ]
    assert len({legend.tobytes() for legend in legends}) == 3
    for legend in legends:
        rows, columns = np.nonzero((legend != overlay.pen.SLATE).any(axis=2))
        assert len(rows) > 1000
        assert columns.max() < maze.shape[1] - 4
        assert not has_corridor[top + rows].any()
