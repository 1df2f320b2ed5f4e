"""The live loop's decisions, with the screen, the Bot and the keyboard stood in for."""

import time
from types import SimpleNamespace

import numpy as np
import pytest

from mspacbot.capture.live.grabber import Grab
from mspacbot.editions import DEFAULT as ARCADE
from mspacbot.live import loop as loop_module
from mspacbot.live.budget import Budget
from mspacbot.live.doctor import judge_trial
from mspacbot.live.loop import Loop, keys_cure
from mspacbot.live.results import Results
from mspacbot.live.status import Status
from mspacbot.model.observation import Observation, Phase, Problem
from mspacbot.scoreboard import GameResult

LETTERING = np.zeros((288, 224, 4), np.uint8)
LETTERING[90:99, :, 2] = 255


class Rig:
    """Is the view, the Bot, the keys, the guard and the clock at once."""

    edition, obstacle, box, broken_level, keys_work, latency = ARCADE, None, None, None, None, 3

    def __init__(self, monkeypatch, grab_seconds=0.0):
        self.now = self.drawn = time.perf_counter()
        self.grabber = SimpleNamespace(seconds=grab_seconds)
        self.held, self.presses, self.budgets = (), [], []
        monkeypatch.setattr(loop_module, "time", self)
        self.loop = Loop(self, self, self, self, Status(), Budget(0.008))

    def show(self, state, frames, move="left"):
        self._answer = SimpleNamespace(state=state, move=move)
        for _ in range(frames):
            self.loop.advance()

    def perf_counter(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def next_grab(self):
        self.drawn += 1 / 60
        self.now = self.drawn + self.grabber.seconds
        return Grab(LETTERING, self.drawn, self.now, True)

    def step(self, picture, time, seconds):
        self.budgets.append(seconds)
        return self._answer

    def hold(self, controls):
        self.presses += [(key, self.now - self.drawn) for key in controls if key not in self.held]
        self.held = controls

    def without_title_bar(self, picture):
        return picture

    beat = check = refresh = forget_game = staticmethod(lambda: True)


def test_a_start_screen_gets_a_coin_unless_it_is_pac_mans(monkeypatch):
    ours, other = Rig(monkeypatch), Observation(problem=Problem.PAC_MAN_TITLE)
    ours.show(Observation(), 60)
    assert [key for key, _ in ours.presses] == ["coin", "start"]
    theirs = Rig(monkeypatch)
    theirs.show(other, 200)
    assert (theirs.presses, theirs.loop.problem) == ([], other.problem.message)


@pytest.mark.parametrize(("grab", "sent"), [(0.001, 0.001), (0.012, 1 / 60 + 0.002)])
def test_a_slow_grab_leaves_the_budget_whole_and_puts_keys_on_the_next_beat(
    monkeypatch, grab, sent
):
    rig = Rig(monkeypatch, grab)
    rig.show(Observation(Phase.PLAYING, score=10), 5)
    assert rig.budgets == pytest.approx([0.008] * 5)
    assert rig.presses == [("left", pytest.approx(sent))]


def test_a_level_that_cannot_be_drawn_completes_the_game(monkeypatch, capsys):
    rig = Rig(monkeypatch)
    for score in 899_990, 900_000:
        rig.show(Observation(Phase.PLAYING, score=score, level=141), 30)
    rig.broken_level = 142
    rig.show(Observation(Phase.INTERMISSION), 3000)
    assert [(g.score, g.level, g.finished) for g in rig.loop.scores.games] == [(900_000, 141, True)]
    assert (rig.held, rig.loop.problem) == ((), None)
    assert capsys.readouterr().err.count("cannot draw level 142") == 1


def test_doctor_blames_the_keys_only_once_they_have_been_put_to_the_test():
    def verdict(keys_work):
        games = [GameResult(70, 1, 40, finished=True)]
        return next(judge_trial(Results(games, {}, "time is up", 40, keys_work=keys_work)))

    assert (verdict(None).name, "the game ended" in verdict(None).detail) == ("trial", True)
    assert (verdict(False).name, verdict(False).ok, verdict(True).ok) == ("keys", False, True)


def test_the_advice_for_mame_on_windows_is_its_manuals(monkeypatch):
    monkeypatch.setattr(loop_module, "sys", SimpleNamespace(platform="win32"))
    assert "-keyboardprovider win32" in keys_cure()
