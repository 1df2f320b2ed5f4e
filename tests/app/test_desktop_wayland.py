"""Play under Weston, where the game is a client of XWayland."""

import shlex
import shutil
from contextlib import closing

import pytest
from x_desktop import ENDLESS, TITLE, Game, Run, Weston, connect, family, survivors, tidied, until


@pytest.fixture(scope="module")
def weston():
    weston = Weston()
    yield weston
    weston.close()


@pytest.fixture(autouse=True)
def leave_nothing_running(weston):
    with tidied(weston):
        yield


def test_a_native_window_is_told_the_command_that_restarts_it(weston, cli, tmp_path):
    (mame := tmp_path / "mame").symlink_to(shutil.which("weston-terminal"))
    native = weston.start(mame, "--font", "a b", cwd=tmp_path)
    done = cli("play", "--planner", "x_desktop:Left", "--wait", 0, env=weston.env)
    native.terminate()
    native.wait(60)
    assert done.returncode == 1
    *words, command = shlex.split(done.stderr.partition("run: ")[2])
    assert words == ["cd", str(tmp_path), "&&", "mspacbot", "play", "--launch"]
    assert shlex.split(command) == [str(mame), "--font", "a b"]


def test_launch_keeps_the_game_off_wayland_and_a_killed_bot_leaves_nothing(weston, monkeypatch):
    monkeypatch.setitem(weston.env, "SDL_VIDEODRIVER", "wayland")
    bot = Run(weston, "play", "--launch", ENDLESS, "--planner", "x_desktop:Left")
    bot.says(f"Playing in {TITLE!r}")
    until(weston.keys_down, "a key")
    started = family(bot.process)
    bot.process.kill()
    bot.result(status=-9)
    until(lambda: not survivors(started) and not weston.keys_down(), "all to end", 60)


def test_play_with_the_overlay_the_focus_and_a_persons_keys(weston):
    game = Game(weston, "endless")
    bot = Run(weston, "play", "--games", 0, "--overlay")
    bot.says("stops while the game has the focus")
    weston.find("mspacbot overlay")
    until(lambda: len({tick.move for tick in game.ticks[-200:]} - {None}) >= 3, "turns")
    assert weston.focused() == game.window

    terminal = weston.start("weston-terminal")
    bot.says("does not have the focus")
    until(lambda: "mspacbot overlay" not in weston.titles(), "the overlay to hide")
    assert weston.keys_down() == 0
    terminal.terminate()
    bot.says("Resumed")
    game.steered()
    for key, words in ("Alt_L", "holding Alt"), ("Up", "you have the game"):
        weston.user("keydown", key)
        bot.says(words)
        weston.user("keyup", key)
        weston.user("key", "Home")
        bot.says("Resumed")
        game.steered()
    weston.user("key", "End")
    result = bot.result()
    assert (result["ended"], result["edition"]) == ("the stop key", "arcade")
    assert weston.keys_down() == 0


def test_a_window_that_has_the_focus_is_offered_it_again_as_java_needs(weston, monkeypatch):
    from Xlib import X

    from mspacbot.capture.live.windows.x11 import X11Desktop

    display = connect(weston.env["DISPLAY"])
    offer = display.get_atom("WM_TAKE_FOCUS")
    handle = display.screen().root.create_window(0, 0, 200, 200, 0, X.CopyFromParent)
    handle.set_wm_name("like Java")
    handle.map()
    until(lambda: display.get_input_focus().focus == handle, "the focus", 30)
    handle.set_wm_protocols([offer])  # only now, so that any offer is the bot's
    display.sync()
    while display.pending_events():
        display.next_event()

    def offered():
        events = [display.next_event() for _ in range(display.pending_events())]
        return any(event.type == X.ClientMessage and event.data[1][0] == offer for event in events)

    monkeypatch.setenv("DISPLAY", weston.env["DISPLAY"])
    with closing(display), closing(X11Desktop()) as desktop:
        desktop.activate(next(w for w in desktop.windows() if w.id == handle.id))
        until(offered, "the offer", 10)
