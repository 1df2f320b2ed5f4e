"""The guard's playing of a timetable, and the keys' changing hands."""

import pytest

from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard_process import StandIn
from mspacbot.control.keyboard import Keyboard


class Desk:
    """Two processes' keyboards on one desktop."""

    def __init__(self):
        self.down, self.focused, self.reports = set(), True, []
        self.bot = self._keys()
        self.guard = StandIn(self._keys(), self.reports.append)

    def _keys(self):
        keyboard = Keyboard.__new__(Keyboard)
        keyboard._names, keyboard.held = {way: way for way in ("up", "left", "down")}, ()
        keyboard._sender = self
        return FocusGuard(keyboard, lambda: self.focused)

    def send(self, strokes):
        for name, down in strokes:
            (self.down.add if down else self.down.discard)(name)


@pytest.fixture
def desk():
    desk = Desk()
    desk.bot.hold(["left"])
    desk.guard.expect(["left"], [(1.0, "up"), (2.0, "down")])
    return desk


def test_each_key_goes_down_alone_when_it_is_due(desk):
    for now, down in (0.9, "left"), (1.0, "up"), (1.5, "up"), (2.1, "down"):
        desk.guard.play(now)
        assert desk.down == {down}
    assert desk.reports == [(1.0, "up"), (2.1, "down")]


def test_a_guard_that_is_late_itself_presses_only_the_latest(desk):
    desk.guard.play(2.5)
    assert desk.reports == [(2.5, "down")]


def test_without_the_focus_it_lets_go_and_gives_up(desk):
    desk.focused = False
    desk.guard.play(1.0)
    desk.focused = True
    desk.guard.play(2.0)
    assert (desk.down, desk.reports) == (set(), [(1.0, "")])


@pytest.mark.parametrize("wanted", [["left"], ["up"], ["down"], []])
def test_the_bot_takes_the_keys_back(desk, wanted):
    desk.guard.play(1.0)
    desk.bot.take_over(["up"])
    desk.bot.hold(wanted)
    assert desk.down == set(wanted)
