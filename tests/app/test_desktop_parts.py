"""The parts of live play that need no display."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mspacbot.cabinet import Cabinet
from mspacbot.capture.live.pacing import FrameCounter
from mspacbot.capture.live.screen import Box
from mspacbot.control import keyboard
from mspacbot.control.focus import FocusGuard
from mspacbot.control.presets import PRESETS, KeysError, format_keys, parse_keys
from mspacbot.control.starter import Starter
from mspacbot.live.finding import looks_like_start_screen
from mspacbot.live.scores import Scoreboard
from mspacbot.live.timing import Budget, FrameTimes
from mspacbot.live.watchers import place_beside
from mspacbot.model.arcade.levels import intermission_frames
from mspacbot.model.observation import Observation, Phase


def test_own_keys_change_a_preset():
    keys = parse_keys("James, Up=W")
    assert keys == {**PRESETS["james"], "up": "w"} == parse_keys(format_keys(keys))


@pytest.mark.parametrize("text", ["", "snes", "fire=a", "up=", "up=é", "coin=1", "up=w,james"])
def test_senseless_keys_are_refused(text):
    with pytest.raises(KeysError):
        parse_keys(text)


@pytest.fixture
def sent(monkeypatch):
    """The key events that would have gone out, as "+left" and "-left"."""
    events = []

    class Pynput:
        class Controller:
            def touch(self, key, down):
                events.append("-+"[down] + key)

    monkeypatch.setattr(keyboard, "load_pynput", lambda: Pynput)
    monkeypatch.setattr(keyboard, "pynput_key", str)
    return events


def test_the_new_key_goes_down_before_the_old_comes_up(sent):
    keys = keyboard.Keyboard(PRESETS["james"])
    for controls in (["left"], ["left"], ["up"], ["coin"]):
        keys.hold(controls)
    with pytest.raises(KeyError):
        keys.hold(["space"])
    keys.close()
    assert sent == ["+left", "+up", "-left", "+3", "-up", "-3"]


def test_a_release_that_the_game_missed_is_repeated(sent):
    focused = True
    keys = FocusGuard(keyboard.Keyboard(PRESETS["mame"]), lambda: focused)
    keys.hold(["left"])
    focused = False
    keys.hold(["up"])
    assert sent == ["+left", "-left"]
    focused = True
    keys.hold(["up"])
    assert sent[2:] == ["+left", "-left", "+up"]


def test_coin_and_start_are_held_for_several_frames():
    starter, cabinet = Starter(), Cabinet()
    held = [starter.buttons(100 + frame / 60) for frame in range(170)]
    assert held.count(("coin",)) >= 5 and held.count(("start",)) >= 5
    for buttons in held:
        cabinet.step(coin="coin" in buttons, start="start" in buttons)
    assert cabinet.truth().phase is Phase.READY


def test_start_screens_are_told_from_other_windows():
    cabinet = Cabinet()
    for frame in range(400):
        cabinet.step(coin=frame == 390)
        assert frame % 44 or looks_like_start_screen(cabinet.picture())
    assert looks_like_start_screen(cabinet.picture())
    grey_text = cabinet.picture().max(axis=2, keepdims=True).repeat(3, axis=2)
    for other in (grey_text, 255 - cabinet.picture(), np.zeros_like(grey_text)):
        assert not looks_like_start_screen(other)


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


def test_percentiles():
    times = FrameTimes()
    assert times.summary()["p99"] is None
    for ms in [*[2] * 980, *[9] * 19, 400]:
        times.add(ms / 1000)
    assert times.summary() == {"p50": 2, "p99": 9, "max": 400}


def test_the_budget_shrinks_on_a_busy_machine_and_recovers():
    budget = Budget(0.008)
    for _ in range(5):
        budget.spent(budget.seconds + 0.010)
    assert budget.seconds < 0.004
    for _ in range(120):
        budget.spent(budget.seconds)
    assert budget.seconds == 0.008


def scores_after(*scenes):
    """Each scene is a phase, the score on the screen and for how many pictures."""
    board = Scoreboard()
    for phase, score, pictures in scenes:
        for _ in range(pictures):
            board.update(Observation(phase and Phase(phase), score=score, level=1))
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
        assert scores_after(*first, *between, *second) == [(900, True), (70, False)]


def test_attract_mode_is_no_game():
    assert scores_after(("attract", 0, 500), ("playing", 0, 5), ("attract", 0, 500)) == []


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
