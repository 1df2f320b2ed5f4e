"""One run of `play`, through real grabs and keystrokes, with the desktop changing around it.

Waits are counted in the cabinet's frames. The tests share the run, and the last one ends it.
"""

import pytest
from x_desktop import Bystander, Desk, Game, Run, until

from mspacbot.capture import open_dump

SECOND = 60


@pytest.fixture(scope="module")
def desk():
    desk = Desk()
    yield desk
    desk.close()


@pytest.fixture(scope="module")
def game(desk):
    return Game(desk)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return tmp_path_factory.mktemp("play") / "recording"


@pytest.fixture(scope="module")
def bot(desk, game, recording):
    with Bystander(desk) as terminal:  # The user has just typed the command there.
        desk.focus(terminal.id)
        bot = Run(desk, "play", "--games", 0, "--overlay", "--record", recording)
        bot.says("Playing in 'mspacbot cabinet'")
        game.steered()
        assert terminal.presses() == 0
    return bot


def assert_plays_within_a_second(game):
    """She is steered, and still so after a bot that had lost her would have let go."""
    ticks = game.frames_of_play(SECOND)
    assert any(tick.move for tick in ticks[SECOND * 2 // 3 :])


def geometry(desk, window):
    handle = desk.display.create_resource_object("window", window)
    corner, size = desk.root.translate_coords(handle, 0, 0), handle.get_geometry()
    return corner.x, corner.y, size.width, size.height


def test_starts_a_game_and_scores(game, bot):
    until(lambda: game.ticks[-1].score >= 200, "points", 60)  # 70 can be had without a key
    assert len({tick.move for tick in game.ticks} - {None}) >= 2


def test_overlay_keeps_clear_of_the_game_and_the_focus(desk, game, bot):
    overlay = desk.find("mspacbot overlay", 30)
    assert geometry(desk, overlay)[0] >= sum(geometry(desk, game.window)[::2])
    desk.xdotool("mousemove", "--window", overlay, 50, 50, "click", 1, "mousemove", 1399, 899)
    game.frames(6)
    assert desk.focused() == game.window


def test_a_window_that_takes_the_focus_gets_no_keys(desk, game, bot):
    game.steered()
    with Bystander(desk) as other:
        desk.focus(other.id)
        game.frames(3)
        other.presses()
        bot.says("does not have the focus", 10)
        game.frames(20)
        assert (other.presses(), desk.keys_down()) == (0, 0)
        desk.focus(game.window)
        assert_plays_within_a_second(game)
        assert other.presses() == 0
    bot.says("Resumed", 10)


def test_follows_a_move_onto_the_overlay(desk, game, bot):
    desk.xdotool("windowmove", game.window, 620, 90)
    assert_plays_within_a_second(game)
    overlay = desk.find("mspacbot overlay", 30)
    assert sum(geometry(desk, overlay)[::2]) <= geometry(desk, game.window)[0]


def test_follows_a_resize(desk, game, bot):
    desk.xdotool("windowsize", game.window, 760, 470)
    assert_plays_within_a_second(game)


def test_waits_while_covered(desk, game, bot):
    game.steered()
    with Bystander(desk, (900, 200, 200, 200), "reminder", popup=True):
        bot.says("covered by 'reminder'", 10)
        assert desk.keys_down() == 0
    assert_plays_within_a_second(game)


def test_waits_while_minimised(desk, game, bot):
    game.steered()
    desk.xdotool("windowminimize", game.window)
    bot.says("minimised", 10)
    assert desk.keys_down() == 0
    desk.focus(game.window)
    assert_plays_within_a_second(game)


def test_waits_while_paused(desk, game, bot):
    game.steered()
    desk.xdotool("key", "p")
    bot.says("is paused", 20)
    assert desk.keys_down() == 0
    desk.xdotool("key", "p")
    assert_plays_within_a_second(game)


def test_ends_with_results_when_the_window_closes(desk, game, bot, recording):
    game.steered()
    desk.xdotool("key", "Escape")
    result = bot.result()
    assert result["ended"] == "the game's window was closed"
    assert desk.keys_down() == 0
    assert result["games"][-1]["score"] in {tick.score for tick in game.ticks[-20:]}
    assert not result["games"][-1]["finished"]
    assert 0 < result["frame_ms"]["p50"] <= result["frame_ms"]["p99"]
    assert result["keys_work"] is True
    with open_dump(recording) as dump:
        keys = {key for frame in dump for key in frame.keys}
    assert {"coin", "start"} < keys <= {"coin", "start", "up", "left", "down", "right"}
