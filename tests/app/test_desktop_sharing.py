"""A person at the keyboard of a real X server, while the bot plays the cabinet."""

import signal
from contextlib import closing

import pytest
from x_desktop import ENDLESS, Bystander, Game, KeyLog, Run, XDesktop, family, tidied, until

from mspacbot.capture import open_dump

PLAY = "play", "--games", 0, "--planner", "x_desktop:Left"


@pytest.fixture(scope="module")
def desktop():
    with closing(XDesktop()) as desktop:
        yield desktop


@pytest.fixture(autouse=True)
def leave_nothing_running(desktop):
    with tidied(desktop):
        yield


def stick_over(game, frames):
    """The directions that the game has over so many frames, once any keys in flight have landed."""
    game.frames(10)
    return {tick.move for tick in game.frames_of_play(frames)}


def test_a_person_takes_over_hands_back_and_holds_a_modifier(desktop):
    game = Game(desktop, "endless")
    bot = Run(desktop, *PLAY)
    bot.says("Press a direction to take over, and Home to hand back")
    for key in "Up", "Left":  # The second is the very key that the bot is holding.
        game.steered()
        desktop.xdotool("keydown", key)
        bot.says("you have the game")
        assert stick_over(game, 10) == {key.lower()}
        desktop.xdotool("keyup", key)
        until(lambda: not desktop.keys_down(), "the release", 60)
        assert stick_over(game, 20) == {None}
        desktop.xdotool("key", "Home")
        bot.says("Resumed")

    game.steered()
    desktop.xdotool("keydown", "Control_L")
    bot.says("you are holding Ctrl")
    assert stick_over(game, 20) == {None}
    desktop.xdotool("keyup", "Control_L")
    game.steered()

    with closing(KeyLog(desktop)) as log:
        with Bystander(desktop) as other:
            desktop.focus(other.id)
            bot.says("does not have the focus")
            assert other.presses() == 0  # The held key has not even repeated there.
            log.presses()
            desktop.focus(game.window)
            game.steered()
        assert log.presses() == ["Left"]
    desktop.xdotool("key", "End")
    assert bot.result()["person_frames"] >= 60


def test_a_coach_sends_no_key_and_shows_the_overlay(desktop):
    game = Game(desktop, "endless")
    with closing(KeyLog(desktop)) as log:
        bot = Run(desktop, "play", "--coach")
        bot.says("Coaching in")
        desktop.find("mspacbot overlay")
        desktop.xdotool("key", "Home")
        assert stick_over(game, 60) == {None}
        desktop.xdotool("key", "End")
        result = bot.result()
        assert log.presses() == ["Home", "End"]
    assert result["ended"] == "the stop key" and result["person_frames"] > 0


@pytest.mark.parametrize("launched", [False, True])
def test_an_emulator_that_crashes_is_a_problem(desktop, launched):
    game = None if launched else Game(desktop, "endless")
    bot = Run(desktop, *PLAY, *(["--launch", ENDLESS] if launched else []))
    bot.says("Playing")
    until(desktop.keys_down, "a key", 60)
    if launched:
        emulator = next(p for p in family(bot.process) if p.cmdline()[2:] == ["endless"])
    else:
        emulator = game.process
    emulator.send_signal(signal.SIGKILL)
    result = bot.result(status=1)
    assert result["ended"] == "the emulator crashed"
    assert ("status 137" if launched else "SIGKILL") in result["problem"]
    assert desktop.keys_down() == 0


def test_a_death_is_given_a_cause_and_kept(desktop, tmp_path):
    Game(desktop)
    bot = Run(desktop, *PLAY, "--keep-deaths", tmp_path)
    bot.says("Caught")
    desktop.xdotool("key", "End")
    death = bot.result()["deaths"][0]
    with open_dump(death["recording"]) as dump:
        assert ("left",) in {tuple(frame.keys) for frame in dump}
    assert death["evidence"] in (tmp_path / "death-001/cause.txt").read_text()


def test_end_stops_the_atari_demo(desktop):
    pytest.importorskip("ale_py")
    demo = Run(desktop, "demo", "--edition", "atari")
    demo.says("The End key stops")
    desktop.xdotool("key", "End")
    assert demo.result()["ended"] == "the stop key"
