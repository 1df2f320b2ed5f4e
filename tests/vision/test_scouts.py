"""With a time limit, no step waits for a search of a large picture. Nothing here goes by a clock:
the scouts' errands are put by, and run only when the test says so."""

import pickle
import threading
from concurrent.futures import Future
from functools import cache

import cv2
import numpy as np
import pytest

from mspacbot import Bot
from mspacbot.editions import edition_named
from mspacbot.model.observation import Phase
from mspacbot.vision import scout
from mspacbot.vision.arcade import locate_game
from mspacbot.vision.atari import maze_tracker

SLOW_WORK = (
    (locate_game, "survey"),
    (locate_game, "refine"),
    (locate_game, "is_atari"),
    (maze_tracker, "find_mazes"),
    (maze_tracker, "find_effects"),
)
SIZES = {"arcade": (448, 576), "atari": (640, 420)}
IN_PLAY = 320
"""By this frame, both consoles have left READY."""


class Errands:
    """Stands in for the scouts' threads, and notes any slow work that is done without them."""

    def __init__(self, monkeypatch):
        self.waiting, self.done_in_step, self._is_running = [], [], False
        monkeypatch.setattr(scout, "ThreadPoolExecutor", lambda *_: self)
        for module, name in SLOW_WORK:
            monkeypatch.setattr(module, name, self._watched(getattr(module, name)))

    def _watched(self, function):
        def watched(*arguments, **keywords):
            if not self._is_running:
                self.done_in_step.append(function.__name__)
            return function(*arguments, **keywords)

        return watched

    def submit(self, errand):
        self.waiting.append((Future(), errand))
        return self.waiting[-1][0]

    def run(self):
        self._is_running = True
        for future, errand in self.waiting:
            if not future.cancelled():
                future.set_result(errand())
        self.waiting, self._is_running = [], False


@cache
def film(edition):
    console, pictures = edition_named(edition).new_console(0), []
    for _ in range(IN_PLAY + 60):
        console.step(None)
        pictures.append(console.picture().copy())
    return pictures[IN_PLAY:]


class Desk:
    """A Bot that watches a game on a large black screen, with a time limit."""

    def __init__(self, edition, errands):
        self.bot, self.errands = Bot(None, edition=edition), errands
        self.size, self._film = SIZES[edition], iter(film(edition))

    def show(self, corner, screen=(1280, 720), scale=1):
        width, height = (round(scale * side) for side in self.size)
        game = cv2.resize(next(self._film), (width, height), interpolation=cv2.INTER_NEAREST)
        picture = np.zeros((*screen[::-1], 3), np.uint8)
        if corner is None:
            picture[:] = 130, 120, 110
        else:
            picture[corner[1] : corner[1] + height, corner[0] : corner[0] + width] = game
        return self.bot.step(picture, seconds=0.008).state

    def settle(self, *where, **how):
        """Show a few pictures, and let the scouts come back after each."""
        for _ in range(6):
            self.errands.run()
            state = self.show(*where, **how)
        return state


@pytest.fixture(params=SIZES)
def desk(request, monkeypatch):
    if request.param == "atari":
        pytest.importorskip("ale_py", reason="needs the atari extra")
    desk = Desk(request.param, Errands(monkeypatch))
    assert desk.show((100, 60)).maze is None
    assert desk.settle((100, 60)).maze == 1
    assert desk.bot.box == pytest.approx((100, 60, *desk.size), abs=0.5)
    yield desk
    assert desk.errands.done_in_step == []


def test_a_game_that_has_moved_is_found_again(desk):
    assert desk.show((500, 100)).maze is None
    assert desk.settle((500, 100)).phase is Phase.PLAYING
    assert desk.bot.box == pytest.approx((500, 100, *desk.size), abs=0.5)


def test_a_game_that_has_slipped_is_placed_exactly_again(desk):
    corner = 100 + desk.size[0] // desk.bot.edition.size[0], 60  # It moves by one of its pixels.
    desk.settle(corner)
    assert desk.bot.box == pytest.approx((*corner, *desk.size), abs=0.5)


def test_play_goes_on_straight_after_a_cover_with_no_scout_back(desk):
    for _ in range(3):
        assert desk.show(None).maze is None
    assert desk.show((100, 60)).maze == 1


def test_play_goes_on_straight_after_a_long_cover(desk):
    for _ in range(3):
        assert desk.settle(None).maze is None
    assert desk.show((100, 60)).maze == 1


def test_a_crop_or_a_resized_window_costs_no_picture(desk):
    width, height = desk.size
    assert desk.show((24, 24), screen=(width + 48, height + 48)).maze == 1
    larger = {"screen": (width * 3 // 2 + 200, height * 3 // 2), "scale": 1.5}
    assert desk.show((100, 0), **larger).maze == 1
    desk.settle((100, 0), **larger)
    assert desk.bot.box == pytest.approx((100, 0, 1.5 * width, 1.5 * height), abs=0.5)


def test_without_a_time_limit_the_game_is_found_at_once(monkeypatch):
    errands = Errands(monkeypatch)
    picture = cv2.resize(film("arcade")[0], (672, 864), interpolation=cv2.INTER_NEAREST)
    assert Bot(None).step(picture).state.maze == 1
    assert errands.done_in_step and not errands.waiting


def test_a_scout_works_on_another_thread_and_is_copied_without_its_errand():
    may_end, sent = threading.Event(), scout.Scout()
    sent.send(lambda: may_end.wait(60) and threading.current_thread())
    assert sent.is_out and not sent.is_back
    assert not pickle.loads(pickle.dumps(sent)).is_out
    may_end.set()
    assert sent.take_report() not in (False, threading.current_thread())
