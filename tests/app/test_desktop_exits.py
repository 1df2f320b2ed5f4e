"""However a run ends, no key stays down."""

import os
import signal

import pytest
from x_desktop import Desk, Game, Run, until


@pytest.fixture(scope="module")
def desk():
    desk = Desk()
    Game(desk, "endless")
    yield desk
    desk.close()


def holding_a_key(desk, *options, planner="desk:Left", **popen):
    assert desk.keys_down() == 0
    bot = Run(desk, "play", "--games", 0, "--planner", planner, *options, **popen)
    bot.says("Playing")
    until(desk.keys_down, "a key", 30)
    return bot


@pytest.mark.parametrize(
    ("name", "ended"), [("SIGINT", "Ctrl-C"), ("SIGTERM", "SIGTERM"), ("SIGHUP", "SIGHUP")]
)
def test_signal(desk, name, ended):
    # As in a terminal, though the tests themselves may run under nohup.
    bot = holding_a_key(desk, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    bot.process.send_signal(getattr(signal, name))
    assert bot.result()["ended"] == ended
    assert desk.keys_down() == 0


def test_stop_key(desk):
    bot = holding_a_key(desk)
    desk.xdotool("key", "End")
    assert bot.result()["ended"] == "the stop key"
    assert desk.keys_down() == 0


def test_time_limit(desk):
    result = holding_a_key(desk, "--max-seconds", 1).result()
    assert (result["ended"], len(result["games"])) == ("time is up", 1)
    assert desk.keys_down() == 0


def test_exception(desk, tmp_path):
    bot = holding_a_key(desk, planner="desk:Fragile", cwd=tmp_path)
    (tmp_path / "break").touch()
    bot.result(status=1)
    assert "the planner broke" in bot.lines[-1]
    assert desk.keys_down() == 0


def test_hang_and_sigkill_of_the_whole_group(desk):
    bot = holding_a_key(desk, start_new_session=True)
    bot.process.send_signal(signal.SIGSTOP)
    until(lambda: not desk.keys_down(), "the guard to let go", 10)
    bot.process.send_signal(signal.SIGCONT)
    until(desk.keys_down, "the key again", 10)
    os.killpg(bot.process.pid, signal.SIGKILL)
    bot.result(status=-signal.SIGKILL)
    until(lambda: not desk.keys_down(), "the guard to let go", 10)
