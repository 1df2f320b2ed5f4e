"""The one hand on the keys: its timetables, and when it lets go."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mspacbot.control import keyboard
from mspacbot.control.messages import Held, Modifiers, Stroke, Timetable
from mspacbot.control.presser import Presser

WAYS = "up", "left", "down", "right"
LATER = [(1.0, ["up"]), (2.0, ["down"])]


class Desk:
    """Stands in for the system. `sent` has "+left", "-left", and "!left" for a repeated release."""

    def __init__(self):
        self.down, self.modifiers, self.focused = set(), set(), True
        self.sent, self.reports, self.timetables = [], [], 0
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(keyboard, "open_sender", lambda _: self)
            self.keyboard = keyboard.Keyboard({**{way: way for way in WAYS}, "coin": "shift_r"})
        self.presser = Presser(self.keyboard, lambda: self.focused, self.reports.append)

    def send(self, strokes):
        for name, down in strokes:
            (self.down.add if down else self.down.discard)(name)
            self.sent.append("-+"[down] + name)

    def repeat_release(self, names):
        self.sent += [f"!{name}" for name in names]

    def modifiers_down(self):
        return self.modifiers | (self.down & {"shift_r"})

    def order(self, *now, later=(), presses_known=None):
        """Send a timetable, by default from a bot that has read every report."""
        if presses_known is None:
            presses_known = sum(stroke.down for stroke in self.told(Stroke))
        self.timetables += 1
        self.presser.follow(Timetable(self.timetables, presses_known, now, later), 0.0)

    def told(self, kind):
        return [report for report in self.reports if isinstance(report, kind)]


@pytest.fixture
def desk():
    desk = Desk()
    desk.order("left", later=LATER)
    return desk


def test_each_key_goes_down_alone_when_it_is_due(desk):
    for now, down in (0.9, "left"), (1.0, "up"), (1.5, "up"), (2.1, "down"):
        desk.presser.play(now)
        assert desk.down == {down}
    assert desk.told(Held) == [Held(1, 1.0, ("up",)), Held(1, 2.1, ("down",))]


def test_a_guard_that_is_late_itself_presses_only_the_latest(desk):
    desk.presser.play(2.5)
    assert desk.sent == ["+left", "+down", "-left"]


def test_an_answer_that_crosses_an_overdue_key_leaves_one_key_down(desk):
    desk.presser.play(1.0)
    desk.order("down")
    assert desk.down == {"down"}


def test_without_the_focus_it_gives_up_and_later_presses_no_stale_direction(desk):
    desk.focused = False
    desk.presser.play(1.0)
    desk.focused = True
    desk.presser.play(2.0)
    assert (desk.down, desk.told(Held)) == (set(), [Held(1, 1.0, ())])
    desk.order("right")
    assert desk.sent == ["+left", "-left", "!left", "+right"]


def test_a_persons_key_stops_all_until_the_bot_has_heard_of_it(desk):
    desk.presser.hear("tab", True, 0.5)
    desk.presser.play(1.0)
    desk.order("up", presses_known=0)
    assert desk.sent == ["+left", "-left"]
    assert desk.told(Stroke) == [Stroke("tab", down=True, with_modifier=False)]
    assert desk.told(Held)[-1] == Held(2, 0.0, ())
    desk.order("up")
    assert desk.down == {"up"}


def test_typing_in_another_window_is_never_reported(desk):
    desk.focused = False
    desk.presser.hear("s", True, 0.1)
    desk.focused = True
    desk.presser.hear("s", False, 0.2)
    assert desk.told(Stroke) == []


def test_a_key_that_the_person_holds_too_is_theirs_to_release(desk):
    desk.presser.hear("left", True, 0.1)
    desk.order()
    assert desk.down == {"left"}
    desk.presser.hear("left", False, 0.2)
    assert desk.down == set()


def test_a_modifier_that_was_not_heard_still_stops_the_keys(desk):
    desk.modifiers = {"alt"}
    desk.presser.play(1.0)
    desk.order("down")
    assert (desk.sent, desk.told(Modifiers)) == (["+left", "-left"], [Modifiers(["alt"])])
    desk.modifiers = set()
    desk.order("up")
    assert desk.sent[2:] == ["+left", "-left", "+up"]  # Stella took the first release for Alt+Left.


def test_a_modifier_that_is_the_coin_stops_the_keys_only_in_the_persons_hand(desk):
    desk.order("coin")
    desk.presser.check(0.1)
    assert desk.down == {"shift_r"}
    desk.order("up")
    desk.modifiers = {"shift_r"}
    desk.presser.hear("shift_r", True, 0.2)
    desk.order("down")
    assert desk.down == set()


def test_each_of_our_presses_accounts_for_one_that_is_heard(desk):
    heard = "up", "left", "left"
    assert [desk.keyboard.is_echo(key, False) for key in heard] == [False, True, False]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*WAYS, "play", "focus", "alt", "tab"]), max_size=25))
def test_whatever_happens_one_direction_at_most_is_down_and_none_is_pressed_in_danger(happenings):
    desk = Desk()
    for what in happenings:
        sent_before = len(desk.sent)
        if what in WAYS:
            desk.order(what, later=LATER)
        elif what == "play":
            desk.presser.play(min(desk.presser.due, 9.0))
        elif what == "focus":
            desk.focused = not desk.focused
        elif what == "alt":
            desk.modifiers ^= {"alt"}
        else:
            desk.presser.hear("tab", True, 0.0)
        assert len(desk.down) <= 1
        if desk.modifiers or not desk.focused:
            assert not any(stroke[0] == "+" for stroke in desk.sent[sent_before:])
