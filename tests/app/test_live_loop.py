"""The live loop's decisions, with the screen, the Bot and the keyboard stood in for."""

import time
from types import SimpleNamespace

import numpy as np
import pytest
from chronicles import Stepper

from mspacbot.capture.live.grabber import Grab
from mspacbot.control.messages import Held
from mspacbot.editions import DEFAULT as ARCADE
from mspacbot.emulators import UNKNOWN
from mspacbot.live import loop as loop_module
from mspacbot.live import steering
from mspacbot.live.doctor import judge_trial
from mspacbot.live.loop import Budget, Loop, keys_cure
from mspacbot.live.results import GameResult, Results
from mspacbot.live.sharing import Sharing
from mspacbot.live.status import Status
from mspacbot.model.observation import Observation, Phase, Problem

LETTERING = np.zeros((288, 224, 4), np.uint8)
LETTERING[90:99, :, 2] = 255
PLAYING = Observation(Phase.PLAYING, score=10)


class Rig:
    """Is the view, the Bot, the guard and the clock at once."""

    edition, obstacle, box, broken_level, keys_work, latency = ARCADE, None, None, None, None, 3
    frames, model_agreement, disagreement, window = 0, None, None, None

    def __init__(self, monkeypatch, grab_seconds=0.0):
        self.now = self.drawn = time.perf_counter()
        self.grabber = SimpleNamespace(seconds=grab_seconds)
        self.held, self.presses, self.budgets = (), [], []
        self.plan, self.timetable, self.guards, self.noted = [], (), [], []
        self.thinking = self.age = self.pressing = self.reporting = self.changed_at = 0.0
        self._stepper = Stepper()
        monkeypatch.setattr(loop_module, "time", self)
        monkeypatch.setattr(steering, "time", self)
        self.loop = Loop(self, self, self, Sharing(UNKNOWN, {}, "home"), Status(), Budget(0.008))

    def show(self, state, frames, move="left"):
        self._state, self._move = state, move
        for _ in range(frames):
            self.loop.advance()

    def perf_counter(self):
        return self.now

    def thread_time(self):
        return time.thread_time()

    def sleep(self, seconds):
        self.now += seconds

    def next_grab(self):
        self.drawn += 1 / 60
        self.now = self.drawn + self.grabber.seconds + self.age
        return Grab(LETTERING, self.drawn, self.now, True)

    def step(self, picture, time, seconds):
        self.budgets.append(seconds)
        self.now += self.thinking
        self.frames += 1
        return self._stepper.step(self._state, move=self._move, broken=bool(self.broken_level))

    def coming_moves(self, frames):
        return self.plan

    def note_move(self, move, after=0):
        self.noted.append((move, after))

    def news(self):
        pressed, self.guards = self.guards, []
        return pressed

    def hold(self, controls, later=()):
        self.timetable = later
        self.presses += [(key, self.now - self.drawn) for key in controls if key not in self.held]
        if controls != self.held:
            self.changed_at = self.now + self.pressing
            self.now = self.changed_at + self.reporting
        self.held = controls

    def without_title_bar(self, picture):
        return picture

    beat = has_focus = refresh = forget_game = staticmethod(lambda *_: True)
    ponder = think_between_moves = staticmethod(lambda *_: None)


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


def test_a_frames_time_ends_when_the_guard_has_sent_its_key(monkeypatch):
    rig = Rig(monkeypatch)
    rig.thinking, rig.pressing, rig.reporting = 0.001, 0.001, 0.002
    rig.show(PLAYING, 5)
    times = rig.loop.results("").frame_ms
    assert (times["p50"], times["max"]) == pytest.approx((1, 2), abs=0.02)


def playing(monkeypatch):
    rig = Rig(monkeypatch)
    rig.show(PLAYING, 30)
    return rig


def test_the_guard_gets_the_coming_keys_and_the_bot_hears_which_it_pressed(monkeypatch):
    rig = playing(monkeypatch)
    rig.plan = [(4, "up"), (12, "right")]
    rig.show(PLAYING, 1)
    late = [when - rig.drawn - steering.GRACE_SECONDS for when, _ in rig.timetable]
    assert late == pytest.approx([4 / 60, 12 / 60])
    rig.guards, rig.drawn = [Held(1, *rig.timetable[0])], rig.drawn + 0.1
    rig.show(PLAYING, 1, "up")
    assert (rig.noted, rig.loop.results("").guard_keys) == ([("up", 4)], 1)


def test_the_guard_gets_no_keys_while_the_bot_waits(monkeypatch):
    rig = playing(monkeypatch)
    rig.plan = [(4, "up")]
    rig.show(PLAYING, 1)
    rig.has_focus = lambda: False
    rig.show(PLAYING, 1)
    assert (rig.held, list(rig.timetable)) == ((), [])


def test_an_answer_from_before_a_stall_is_dropped_but_a_slow_bot_still_steers(monkeypatch):
    rig = playing(monkeypatch)
    rig.thinking = 0.1
    rig.show(PLAYING, 1, "up")
    assert (rig.held, rig.noted, rig.loop.budget.seconds) == (("left",), [("left", 0)], 0.008)
    rig.show(PLAYING, 1, "down")
    assert rig.held == ("down",)


def test_a_picture_from_before_a_stall_is_passed_over(monkeypatch):
    rig = playing(monkeypatch)
    rig.age = 0.1
    rig.show(PLAYING, 1, "up")
    assert (rig.held, rig.frames) == (("left",), 30)


def test_a_long_stall_is_not_taken_for_a_lost_or_paused_game(monkeypatch):
    rig = playing(monkeypatch)
    rig.drawn += 2
    rig.show(PLAYING, 1)
    assert (rig.held, rig.steering) == (("left",), True)


def test_a_game_unlike_the_model_is_warned_of_once(monkeypatch, capsys):
    rig = playing(monkeypatch)
    for share in 0.4, 0.3:
        rig.model_agreement, rig.disagreement = share, f"It is too fast: {share}."
        rig.show(PLAYING, 2)
    assert capsys.readouterr().err.count("too fast") == 1
    assert rig.loop.results("").as_json()["model_agreement"] == 0.3


def test_a_level_that_cannot_be_drawn_completes_the_game(monkeypatch, capsys):
    rig = Rig(monkeypatch)
    for score in 899_990, 900_000:
        rig.show(Observation(Phase.PLAYING, score=score, level=141), 30)
    rig.broken_level = 142
    rig.show(Observation(Phase.INTERMISSION), 3000)
    assert [(g.score, g.level, g.finished) for g in rig.loop.scores.games] == [(900_000, 141, True)]
    assert (rig.held, rig.loop.problem) == ((), None)
    assert capsys.readouterr().err.count("broken down on level 142") == 1


def finish(rig, score):
    for points in score - 10, score:
        rig.show(Observation(Phase.PLAYING, score=points), 30)
    rig.show(Observation(Phase.GAME_OVER, score=score), 30)


def games_of(rig):
    return [(game.score, game.finished) for game in rig.loop.scores.games]


@pytest.mark.parametrize("frames_out_of_view", [0, 2000])
def test_a_game_that_is_reset_is_not_finished(monkeypatch, frames_out_of_view):
    rig = playing(monkeypatch)
    for score in 4990, 5000:
        rig.show(Observation(Phase.PLAYING, score=score), 30)
    rig.show(Observation(), frames_out_of_view)
    rig.show(Observation(Phase.READY, score=0), 60)
    finish(rig, 30)
    assert games_of(rig) == [(5000, False), (30, True)]


def test_a_game_that_was_long_behind_a_menu_is_still_one_game(monkeypatch):
    rig = playing(monkeypatch)
    rig.show(Observation(Phase.PLAYING, score=20), 30)
    rig.show(Observation(), 2000)
    assert games_of(rig) == [(20, False)]
    finish(rig, 30)
    assert games_of(rig) == [(30, True)]


def test_each_game_has_one_line_and_the_status_fits_with_the_best_score(monkeypatch, capsys):
    monkeypatch.setattr(Status, "due", lambda _: True)
    monkeypatch.setenv("COLUMNS", "200")
    rig = Rig(monkeypatch)
    rig.model_agreement = 1.0
    finish(rig, 936_660)
    for score in 899_990, 900_000:
        rig.show(Observation(Phase.PLAYING, score=score, level=141), 30)
    shown = capsys.readouterr().err + rig.loop.results("").as_text(repeat_games=False)
    assert (shown.count("Game 1: 936,660"), shown.count("Game 2: 900,000")) == (1, 1)
    status = [line for line in shown.split("\r") if line.startswith("Game 2  ")][-2]
    assert len(status) < 80 and "score 900,000  best 936,660  model 100%" in status


def test_no_coin_goes_in_until_both_players_are_out(monkeypatch, capsys):
    monkeypatch.setattr(Status, "due", lambda _: True)
    rig = Rig(monkeypatch)

    def show(phase, player, scores):
        rig.show(Observation(phase, score=scores[player - 1], player=player, scores=scores), 60)

    show(Phase.PLAYING, 1, (10, 0))
    show(Phase.GAME_OVER, 1, (20, 0))
    show(Phase.READY, 2, (20, 0))
    show(Phase.PLAYING, 2, (20, 30))
    assert "coin" not in dict(rig.presses) and not rig.loop.scores.finished
    assert "Game 1, player 2  level ?  score 30" in capsys.readouterr().err
    show(Phase.GAME_OVER, 2, (20, 30))
    assert "coin" in dict(rig.presses) and games_of(rig) == [(20, True), (30, True)]
    assert "Game 1, player 1: 20 points" in capsys.readouterr().err


def test_doctor_blames_the_keys_only_once_they_have_been_put_to_the_test():
    def verdict(keys_work):
        games = [GameResult(70, 1, 40, finished=True)]
        return next(judge_trial(Results(games, {}, "time is up", 40, keys_work=keys_work)))

    assert (verdict(None).name, "the game ended" in verdict(None).detail) == ("trial", True)
    assert (verdict(False).name, verdict(False).ok, verdict(True).ok) == ("keys", False, True)


def test_the_advice_for_mame_on_windows_is_its_manuals(monkeypatch):
    monkeypatch.setattr(loop_module, "sys", SimpleNamespace(platform="win32"))
    assert "-keyboardprovider win32" in keys_cure()
