"""Whose turn it is at the keyboard, judged from the cabinet's pictures with a box over them."""

import itertools

import numpy as np
import pytest

from mspacbot import Bot
from mspacbot.cabinet import Cabinet
from mspacbot.control.messages import Modifiers, Stroke
from mspacbot.editions import edition_named
from mspacbot.emulators import EMULATORS, UNKNOWN
from mspacbot.emulators.base import ARROWS
from mspacbot.live.sharing import Sharing
from mspacbot.model.observation import Observation, Phase

MAME, RETROARCH, STELLA = (EMULATORS[name] for name in ("mame", "retroarch", "stella"))
MAMES_BLUE, GREY = (48, 16, 16), (128, 128, 128)


class Table:
    """A game in an emulator that can have a box drawn over it, be paused, or ignore its keys."""

    def __init__(self, emulator):
        self.cabinet = Cabinet(started=True)
        self.sharing = Sharing(emulator, ARROWS, "home")
        self.box, self.runs, self.obeys, self.keys_work = None, True, True, True
        self.frame, self.probed = 0, []
        while self.cabinet.truth().phase != "playing":
            self.cabinet.step()
        assert self.waits_over(20) == [False] * 20

    def press(self, key, with_modifier=False):
        for down in True, False:
            self.sharing.hear(Stroke(key, down, with_modifier), self.frame / 60)

    def waits_over(self, frames):
        """Play some frames, and say for each whether the bot has to wait."""
        waits = []
        for _ in range(frames):
            self.frame += 1
            controls = self.sharing.probe_controls
            self.probed += controls
            if self.runs:
                self.cabinet.step(controls[0] if controls and self.obeys else None)
            picture = self.cabinet.picture().copy()
            if self.box is not None:
                picture[-26:] = self.box  # This is the size of MAME's sliders.
            truth = self.cabinet.truth()
            self.sharing.note_picture(picture, self.frame / 60, truth, self.keys_work)
            waits.append(self.sharing.reason_to_wait is not None)
        return waits


def test_a_direction_takes_the_game_and_home_gives_it_back():
    table = Table(MAME)
    table.press("left")
    assert all(table.waits_over(60)) and "Home gives it back" in table.sharing.reason_to_wait
    table.press("home")
    assert not any(table.waits_over(5)) and table.sharing.person_frames == 60


def test_a_coach_never_gets_the_game():
    sharing = Sharing(MAME, ARROWS, "home", coaching=True)
    sharing.hear(Stroke("home", True, False), 0.0)
    assert sharing.reason_to_wait and not sharing.probe_controls


def test_a_modifier_is_named_for_as_long_as_it_is_held():
    table = Table(STELLA)
    table.sharing.hear(Modifiers(["alt_r"]), 0.0)
    assert all(table.waits_over(60)) and "holding Alt" in table.sharing.reason_to_wait
    table.sharing.hear(Modifiers([]), 1.0)
    assert not any(table.waits_over(5))


@pytest.mark.parametrize(("emulator", "box"), [(MAME, MAMES_BLUE), (MAME, GREY), (UNKNOWN, GREY)])
def test_a_menu_over_a_running_game_gets_no_key_from_its_own_key_until_it_closes(emulator, box):
    table = Table(emulator)
    table.press("other")
    assert all(table.waits_over(6))  # It takes a moment to appear.
    table.box, table.obeys = box, False
    table.press("down")  # This is for the menu, and does not take the game over.
    assert all(table.waits_over(200)) and not table.probed
    table.box = None  # It is closed with the mouse.
    assert not table.waits_over(30)[-1]


@pytest.mark.parametrize("emulator", [MAME, RETROARCH, STELLA, UNKNOWN])
def test_a_menu_that_stops_the_game_is_noticed_unheard(emulator):
    table = Table(emulator)
    table.box, table.runs = GREY, False
    assert all(table.waits_over(100)) and not table.probed
    table.box, table.runs = None, True
    assert not table.waits_over(10)[-1]


def test_mames_menu_is_known_by_its_look_even_if_it_was_open_first():
    table = Table(MAME)
    table.box, table.obeys = MAMES_BLUE, False
    table.sharing = Sharing(MAME, ARROWS, resume_key=None)
    while table.cabinet.truth().phase != "attract":
        assert all(table.waits_over(100)) and not table.probed


@pytest.mark.parametrize("sign", ["box", "disobedience"])
def test_unheard_it_only_probes_up_and_down_until_she_obeys(sign):
    table = Table(UNKNOWN)
    table.obeys = False
    if sign == "box":
        table.box = GREY
    else:
        table.keys_work = False
    assert all(table.waits_over(200))
    assert [key for key, _ in itertools.groupby(table.probed)] == ["up", "down"]
    table.obeys = True
    assert not table.waits_over(700)[-1]


def test_a_harmless_key_and_its_message_stop_play_for_a_few_frames_at_most():
    table = Table(RETROARCH)
    table.press("f2")
    assert not any(table.waits_over(10))
    table.box = GREY
    assert sum(table.waits_over(40)) <= 5


def test_a_menu_that_appears_at_the_last_moment_is_not_taken_for_closed():
    table = Table(STELLA)
    table.press("tab")
    assert all(table.waits_over(22))
    table.box, table.runs = GREY, False
    assert all(table.waits_over(60))


def test_a_picture_that_jumps_by_a_line_is_no_menu():
    pytest.importorskip("ale_py")
    picture = np.ascontiguousarray(edition_named("atari").new_console(0).picture())
    sharing = Sharing(STELLA, ARROWS, "home")
    for lines in 0, 1:
        sharing.note_picture(np.roll(picture, lines, 0), 0.0, Observation(Phase.PLAYING), True)
    assert sharing.reason_to_wait is None


def test_a_key_that_opens_nothing_costs_a_moment():
    table = Table(UNKNOWN)
    table.press("x")
    assert 20 < sum(table.waits_over(60)) < 30


@pytest.mark.parametrize("edition", ["arcade", "atari"])
def test_nothing_in_a_level_and_its_end_is_taken_for_a_menu(edition):
    if edition == "atari":
        pytest.importorskip("ale_py")
    game = edition_named(edition)
    console, bot = game.new_console(0), Bot(edition=edition, latency=game.least_latency)
    sharing, waits = Sharing(MAME, ARROWS, "home"), []
    for frame in itertools.count():
        picture = np.ascontiguousarray(console.picture())
        step = bot.step(picture)
        console.step(step.move)
        sharing.note_picture(picture, frame / 60, step.state, bot.keys_work)
        if sharing.reason_to_wait and step.state.phase == "playing":
            waits.append(frame)
        if (step.state.level, step.state.phase) == (2, "playing"):
            break
    assert frame > 1000 and waits == []
