"""However a run ends, no key stays down."""

import contextlib
import os
import signal

import pytest
from x_desktop import Game, Run, XDesktop, family, psutil, survivors, tidied, until


@pytest.fixture(scope="module")
def desktop():
    desktop = XDesktop()
    Game(desktop, "endless", "one_game")
    yield desktop
    desktop.close()


@pytest.fixture(autouse=True)
def leave_nothing_running(desktop):
    with tidied(desktop):
        yield


def holding_a_key(desktop, *options, planner="x_desktop:Left", **popen):
    until(lambda: not desktop.keys_down(), "the keys of an earlier run to be released", 60)
    bot = Run(desktop, "play", "--games", 0, "--planner", planner, *options, **popen)
    bot.says("Playing")
    until(desktop.keys_down, "a key", 60)
    return bot


@pytest.mark.parametrize(
    ("name", "ended"), [("SIGINT", "Ctrl-C"), ("SIGTERM", "SIGTERM"), ("SIGHUP", "SIGHUP")]
)
def test_signal(desktop, name, ended):
    # As in a terminal, though the tests themselves may run under nohup.
    bot = holding_a_key(desktop, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    bot.process.send_signal(getattr(signal, name))
    assert bot.result()["ended"] == ended
    assert desktop.keys_down() == 0


def test_stop_key_after_the_guard_has_died(desktop):
    bot = holding_a_key(desktop)
    (guard,) = family(bot.process)
    guard.kill()
    bot.says("Starting another")

    def stopped():  # The new guard takes a moment to listen.
        desktop.xdotool("key", "End")
        return bot.process.poll() is not None

    until(stopped, "the stop key", rest=0.2)
    assert bot.result()["ended"] == "the stop key"
    assert desktop.keys_down() == 0


def test_a_guard_that_keeps_dying_ends_the_run(desktop):
    bot = holding_a_key(desktop)

    def given_up():
        with contextlib.suppress(psutil.NoSuchProcess):
            for guard in survivors(family(bot.process)):
                guard.kill()
        return bot.process.poll() is not None

    until(given_up, "the end", rest=0.1)
    assert "has died 4 times" in bot.result(status=1)["problem"]
    assert desktop.keys_down() == 0


def test_time_limit(desktop):
    result = holding_a_key(desktop, "--max-seconds", 2).result()
    assert (result["ended"], len(result["games"])) == ("time is up", 1)
    assert desktop.keys_down() == 0


def test_exception(desktop, tmp_path):
    bot = holding_a_key(desktop, planner="x_desktop:Fragile", cwd=tmp_path)
    (tmp_path / "break").touch()
    result = bot.result(status=1)
    assert "the planner broke" in bot.lines[-1] and "the planner broke" in result["problem"]
    assert result["edition"] == "arcade" and desktop.keys_down() == 0


def test_a_bad_move_late_in_play_costs_neither_the_summary_nor_the_video(desktop, tmp_path):
    bot = holding_a_key(desktop, "--video", "v.mp4", planner="x_desktop:Fragile", cwd=tmp_path)
    draft = tmp_path / "v.unfinished.mp4"
    until(lambda: draft.stat().st_size > 200_000, "some footage")
    (tmp_path / "stray").touch()
    result = bot.result(status=1)
    assert "answered 'sideways'" in result["problem"] and result["frames_played"] > 0
    assert len(result["games"]) == 1 and (tmp_path / result["video"]).stat().st_size > 0
    assert not any("Traceback" in line for line in bot.lines)


def test_ctrl_c_while_it_looks_for_the_game(desktop):
    bot = Run(desktop, "play", "--window", "no such title", "--wait", 600)
    bot.says("Looking")
    bot.process.send_signal(signal.SIGINT)
    assert bot.result(status=130)["ended"] == "Ctrl-C"


def test_hang_and_sigkill_of_the_whole_group(desktop):
    bot = holding_a_key(desktop, start_new_session=True)
    bot.process.send_signal(signal.SIGSTOP)
    until(lambda: not desktop.keys_down(), "the guard to let go", 60)
    bot.process.send_signal(signal.SIGCONT)
    until(desktop.keys_down, "the key again", 60)
    os.killpg(bot.process.pid, signal.SIGKILL)
    bot.result(status=-signal.SIGKILL)
    until(lambda: not desktop.keys_down(), "the guard to let go", 60)
