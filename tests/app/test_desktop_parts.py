"""The parts of live play that need no display."""

from types import SimpleNamespace
from unittest.mock import MagicMock

import cv2
import numpy as np
import pytest
from chronicles import Stepper
from hypothesis import given, settings
from hypothesis import strategies as st

from mspacbot.cabinet import Cabinet
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.pacing import FrameCounter
from mspacbot.editions import DEFAULT as ARCADE
from mspacbot.editions import editions_for
from mspacbot.live import window_search
from mspacbot.live.doctor import Check, check_model
from mspacbot.live.loop import Budget
from mspacbot.live.options import Options
from mspacbot.live.overlay_window.feed import place_beside
from mspacbot.live.results import Scoreboard
from mspacbot.live.session import Session
from mspacbot.live.window_search import read_window
from mspacbot.model.arcade.levels import intermission_frames
from mspacbot.model.observation import Observation, Phase
from mspacbot.timing import FrameTimes


def test_start_screens_are_told_from_other_windows():
    cabinet = Cabinet()
    for frame in range(400):
        cabinet.step(coin=frame == 390)
        assert frame % 44 or ARCADE.looks_like_start_screen(cabinet.picture())
    assert ARCADE.looks_like_start_screen(cabinet.picture())
    grey_text = cabinet.picture().max(axis=2, keepdims=True).repeat(3, axis=2)
    for other in (grey_text, 255 - cabinet.picture(), np.zeros_like(grey_text)):
        assert not ARCADE.looks_like_start_screen(other)


@pytest.mark.parametrize(
    ("name", "told", "edition", "problem"),
    [
        ("fbneo.png", None, "arcade", None),
        ("atari.png", None, "atari", None),
        ("atari.png", "arcade", None, "atari"),
        ("other-title.png", None, None, "pac_man_title"),
        ("other-maze.png", None, None, "pac_man"),
    ],
)
def test_a_window_is_known_by_its_pixels(shared, name, told, edition, problem):
    picture = cv2.imread(str(shared / "pictures" / name))
    seen = read_window(picture, "RetroArch", editions_for(told))
    assert (getattr(seen.with_maze, "name", None), seen.problem) == (edition, problem)
    assert seen.possible == []


@pytest.mark.parametrize("rate", [60, 60.606, 62.5])
@pytest.mark.parametrize("lost", [0, 30, 600])
def test_missed_frames_are_counted_at_any_rate_despite_jitter(rate, lost):
    random = np.random.default_rng(1)
    frames = np.delete(np.arange(3000), random.choice(np.arange(1, 2999), lost, replace=False))
    counter = FrameCounter()
    for time in 1000 + frames / rate + random.uniform(0, 0.005, len(frames)):
        counter.add(time, fresh=True)
    counter.end_stretch()
    assert counter.missed == pytest.approx(lost, abs=1)


def test_repeats_hide_no_misses_and_breaks_are_none():
    counter = FrameCounter()
    for frame, fresh in [(0, 1), (1.5, 0), (2, 1), (3.4, 0), (3.45, 1), (4, 1), (7, 1)]:
        counter.add(frame / 60, bool(fresh))
    counter.end_stretch()
    counter.add(50.0, True)
    counter.end_stretch()
    assert (counter.seen, counter.repeated, counter.missed) == (6, 1, 2)


def test_doctor_fails_a_game_that_the_bot_warns_of():
    assert check_model(0.4, "Other rules.") == Check("model", False, "Other rules.")
    assert check_model(0.97, None).ok and "97%" in check_model(0.97, None).detail


def test_the_level_of_a_game_under_way_reaches_the_bot():
    bot, cabinet = Session(Options(level=30))._make_bot(ARCADE), Cabinet(level=30, started=True)
    for _ in range(300):
        cabinet.step("left")
    for _ in range(20):
        cabinet.step("left")
        state = bot.step(cabinet.picture()).state
    assert state.level == 30


def test_percentiles():
    times = FrameTimes()
    assert times.summary()["p99"] is None
    for ms in [*[2] * 980, *[9] * 19, 400]:
        times.add(ms / 1000)
    assert times.summary() == {"p50": 2, "p99": 9, "max": 400}


def test_the_budget_shrinks_on_a_busy_machine_and_recovers():
    budget = Budget(0.008)
    for _ in range(5):
        budget.note_frame(budget.seconds + 0.010)
    assert budget.seconds < 0.004
    for _ in range(120):
        budget.note_frame(budget.seconds)
    assert budget.seconds == 0.008


def scores_after(*scenes):
    """Each scene is a phase, the score on the screen and for how many pictures."""
    board, stepper = Scoreboard(), Stepper()
    for phase, score, pictures in scenes:
        for _ in range(pictures):
            board.update(stepper.step(Observation(phase and Phase(phase), score=score, level=1)))
    return [(game.score, game.finished) for game in board.games]


OVER = ("game_over", None, 100)


def test_the_score_survives_rolling_over_twice():
    climb = [("playing", total % 1_000_000, 20) for total in range(0, 2_100_001, 50_000)]
    climb.insert(21, ("ready", 0, 120))  # A life lost at a round million.
    assert scores_after(*climb, OVER) == [(2_100_000, True)]


def test_the_longest_intermission_ends_no_game():
    cartoon = ("intermission", None, intermission_frames(5) + 20)
    scenes = ("playing", 59_900, 50), cartoon, ("playing", 60_000, 50)
    assert scores_after(*scenes) == [(60_000, False)]


def test_misreadings_and_intermissions_spoil_nothing():
    scenes = [("playing", 500, 20), ("playing", 888_500, 1), ("game_over", 500, 3)]
    scenes += [("attract", None, 800), ("playing", 0, 5), ("playing", 510, 20)]
    assert scores_after(*scenes) == [(510, False)]


def test_games_are_told_apart():
    first, second = [("ready", 0, 50), ("playing", 900, 50)], [("ready", 0, 50), ("dying", 70, 9)]
    for between in ([OVER, ("menu", 900, 50)], [(None, None, 1500)], []):
        assert scores_after(*first, *between, *second) == [(900, OVER in between), (70, False)]


def test_attract_mode_is_no_game():
    assert scores_after(("attract", 0, 500), ("playing", 0, 5), ("attract", 0, 500)) == []
    assert scores_after(("playing", 4200, 180), OVER) == []  # the Atari's, under the last score


@settings(derandomize=True, deadline=None)
@given(st.builds(Box, *[st.integers(-1500, 1900)] * 2, *[st.integers(224, 1900)] * 2))
def test_the_overlay_is_on_a_monitor_and_off_the_game(game):
    monitors = [Box(0, 0, 1920, 1080), Box(-1280, 0, 1280, 720)]
    if place := place_beside(game, monitors):
        assert place.overlap(game).area == 0
        assert any(place.overlap(monitor) == place for monitor in monitors)


def test_the_overlay_hides_for_a_full_screen_game():
    screen = Box(0, 0, 1920, 1080)
    assert place_beside(screen, [screen]) is None
    assert place_beside(Box(0, 30, 448, 576), [screen]) == Box(472, 30, 448, 576)


def test_a_search_that_outlasts_the_wait_is_not_the_last(monkeypatch):
    """The first one compiles, and its picture may be of an emulator that is still starting."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(
        window_search, "time", SimpleNamespace(monotonic=lambda: clock.now, sleep=lambda _: None)
    )
    for name in "open_screen", "open_desktop", "WindowView":
        monkeypatch.setattr(window_search, name, MagicMock())
    sights = iter([None, ("window", ARCADE)])

    def slow_search():
        clock.now += 15
        return next(sights)

    search = window_search.WindowSearch()
    search.search_once = slow_search
    assert search.wait(10)[1] is ARCADE
