"""One run of `play`, through real grabs and keystrokes, with the desktop changing around it.

Waits are counted in the cabinet's frames. The tests share the run, and the last one ends it.
"""

import pytest
from x_desktop import Bystander, Game, Run, XDesktop, family, until

from mspacbot.capture import open_dump

SECOND = 60


@pytest.fixture(scope="module")
def desktop():
    desktop = XDesktop()
    yield desktop
    desktop.close()


@pytest.fixture(scope="module")
def game(desktop):
    return Game(desktop)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return tmp_path_factory.mktemp("play") / "recording"


@pytest.fixture(scope="module")
def bot(desktop, game, recording):
    with Bystander(desktop) as terminal:  # The user has just typed the command there.
        desktop.focus(terminal.id)
        bot = Run(desktop, "play", "--games", 0, "--overlay", "--record", recording)
        bot.says("Playing in 'mspacbot cabinet'")
        game.steered()
        assert terminal.presses() == 0
    return bot


def assert_plays(game):
    """She is steered after a bot that had lost her would have let go."""
    game.frames_of_play(SECOND * 2 // 3)
    game.steered()


def geometry(desktop, window):
    handle = desktop.display.create_resource_object("window", window)
    corner, size = desktop.root.translate_coords(handle, 0, 0), handle.get_geometry()
    return corner.x, corner.y, size.width, size.height


def test_starts_a_game_and_scores(game, bot):
    until(lambda: game.ticks[-1].score >= 200, "points", 60)  # 70 can be had without a key
    assert len({tick.move for tick in game.ticks} - {None}) >= 2


def test_overlay_keeps_clear_of_the_game_and_the_focus(desktop, game, bot):
    overlay = desktop.find("mspacbot overlay")
    assert geometry(desktop, overlay)[0] >= sum(geometry(desktop, game.window)[::2])
    desktop.xdotool("mousemove", "--window", overlay, 50, 50, "click", 1, "mousemove", 1399, 899)
    game.frames(6)
    assert desktop.focused() == game.window


def test_no_process_of_the_overlay_has_both_opencv_and_pygame(desktop, bot):
    desktop.find("mspacbot overlay")
    loaded = [
        {name for name in ("cv2", "pygame") for part in process.memory_maps() if name in part.path}
        for process in family(bot.process)
    ]
    assert sorted(map(sorted, filter(None, loaded))) == [["cv2"], ["pygame"]]


def test_a_window_that_takes_the_focus_gets_no_keys(desktop, game, bot):
    game.steered()
    with Bystander(desktop) as other:
        desktop.focus(other.id)
        game.frames(3)
        other.presses()
        bot.says("does not have the focus", 60)
        game.frames(20)
        assert (other.presses(), desktop.keys_down()) == (0, 0)
        desktop.focus(game.window)
        assert_plays(game)
        assert other.presses() == 0
    bot.says("Resumed", 60)


def test_follows_a_move_onto_the_overlay(desktop, game, bot):
    desktop.xdotool("windowmove", game.window, 620, 90)
    assert_plays(game)
    overlay, left = desktop.find("mspacbot overlay"), geometry(desktop, game.window)[0]
    until(lambda: sum(geometry(desktop, overlay)[::2]) <= left, "the overlay to make way", 60)


def test_follows_a_resize(desktop, game, bot):
    desktop.xdotool("windowsize", game.window, 760, 470)
    assert_plays(game)


def test_waits_while_covered(desktop, game, bot):
    game.steered()
    with Bystander(desktop, (900, 200, 200, 200), "reminder", popup=True):
        bot.says("covered by 'reminder'", 60)
        assert desktop.keys_down() == 0
    assert_plays(game)


def test_waits_while_minimised(desktop, game, bot):
    game.steered()
    desktop.xdotool("windowminimize", game.window)
    bot.says("minimised", 60)
    assert desktop.keys_down() == 0
    desktop.focus(game.window)
    assert_plays(game)


def test_waits_while_paused(desktop, game, bot):
    game.steered()
    desktop.xdotool("key", "p")
    bot.says("is paused", 60)
    assert desktop.keys_down() == 0
    desktop.xdotool("key", "p")
    assert_plays(game)


def test_ends_with_results_when_the_window_closes(desktop, game, bot, recording):
    game.steered()
    desktop.xdotool("key", "Escape")
    result = bot.result()
    assert result["ended"] == "the game's window was closed"
    assert desktop.keys_down() == 0
    assert result["games"][-1]["score"] in {tick.score for tick in game.ticks[-SECOND:]}
    assert not result["games"][-1]["finished"]
    assert 0 < result["frame_ms"]["p50"] <= result["frame_ms"]["p99"]
    assert result["keys_work"] is True
    with open_dump(recording) as dump:
        keys = {key for frame in dump for key in frame.keys}
    assert {"coin", "start"} < keys <= {"coin", "start", "up", "left", "down", "right"}
