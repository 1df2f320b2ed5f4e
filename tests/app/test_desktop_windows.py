"""The commands on Windows' own desktop, or Wine's. They press real keys, so they must be asked for.

Set MSPACBOT_TEST_DESKTOP=1, and keep your hands off the keyboard.
"""

import ctypes
import json
import os
import subprocess
import sys
from contextlib import closing

import pytest
from x_desktop import PATIENCE, collect, family, survivors, until

from mspacbot.capture.live.windows import open_desktop
from mspacbot.capture.live.windows.process import ProcessWatch
from mspacbot.live.launch import Program

pytestmark = pytest.mark.skipif(
    sys.platform != "win32" or not os.environ.get("MSPACBOT_TEST_DESKTOP"),
    reason="needs Windows, and MSPACBOT_TEST_DESKTOP=1",
)
MSPACBOT = [sys.executable, "-m", "mspacbot"]
VK_LEFT, VK_END, VK_LCONTROL = 0x25, 0x23, 0xA2
KEYEVENTF_KEYUP, CTRL_C_EVENT = 2, 0
PRESS_CTRL_C = f"""
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent({CTRL_C_EVENT}, 0)
"""


def in_a_console(*words, **options):
    """Start a command in a console of its own, as a terminal does."""
    ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)  # Ignoring it would be inherited.
    return subprocess.Popen(
        [*MSPACBOT, *map(str, words)],
        creationflags=subprocess.CREATE_NO_WINDOW,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **options,
    )


def press_ctrl_c(process):
    subprocess.run([sys.executable, "-c", PRESS_CTRL_C, str(process.pid)], check=True)


def left_is_down():
    return ctypes.windll.user32.GetAsyncKeyState(VK_LEFT) & 0x8000


def cabinet_is_open():
    return any(window.title == "mspacbot cabinet" for window in open_desktop().windows())


def test_doctor_record_and_replay(cli, tmp_path):
    with closing(Program([*MSPACBOT, "cabinet"])):
        until(cabinet_is_open, "the cabinet", rest=0.2)
        doctor = cli("doctor", "--json", cwd=tmp_path)
        recorded = cli("record", "悪", "--max-seconds", 2, cwd=tmp_path, encoding="utf-8")
    checks = {check["name"]: check["ok"] for check in json.loads(doctor.stdout)["checks"]}
    assert checks["game"] and checks["keys"], doctor.stdout
    assert "Traceback" not in doctor.stderr
    assert recorded.stdout.endswith("frames in 悪\n"), recorded.stderr
    replayed = cli("replay", "悪", "--json", cwd=tmp_path)
    assert json.loads(replayed.stdout)["frames"] > 1


@pytest.mark.parametrize("how", ["Ctrl-C", "killed"])
def test_play_lets_go_and_closes_what_it_launched(how):
    launch = subprocess.list2cmdline([*MSPACBOT, "cabinet"])
    with in_a_console("play", "--launch", launch, "--json") as bot:
        try:
            until(left_is_down, "a key")
            started = family(bot)
            press_ctrl_c(bot) if how == "Ctrl-C" else bot.kill()
            output, errors = bot.communicate(timeout=PATIENCE)
        finally:
            bot.kill()
    until(lambda: not (left_is_down() or survivors(started) or cabinet_is_open()), "the end", 60)
    if how == "Ctrl-C":
        assert json.loads(output)["ended"] == "Ctrl-C"
        assert "has died" not in errors


def test_its_own_keys_do_not_take_the_game_over_and_a_modifier_stops_them():
    def stroke(key, down):
        ctypes.windll.user32.keybd_event(key, 0, 0 if down else KEYEVENTF_KEYUP, 0)

    launch = subprocess.list2cmdline([*MSPACBOT, "cabinet"])
    lines = []
    with in_a_console("play", "--launch", launch, "--json") as bot:
        try:
            collect(bot.stderr, lines)
            until(left_is_down, "a key")
            stroke(VK_LCONTROL, down=True)
            until(lambda: "holding Ctrl" in "".join(lines), "the bot to wait", 60)
            assert not left_is_down()
            stroke(VK_LCONTROL, down=False)
            until(left_is_down, "a key again")
            stroke(VK_END, down=True)
            stroke(VK_END, down=False)
            result = json.loads(bot.stdout.read())
        finally:
            bot.kill()
    assert (result["ended"], result["person_frames"]) == ("the stop key", 0)


def test_a_process_that_fails_is_known_to_have():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        watch = ProcessWatch(process.pid)
    watch.poll()
    watch.close()
    assert (watch.has_ended, watch.failure) == (True, "with status 1")


def test_ctrl_c_ends_a_tournament_in_the_middle_of_a_game(tmp_path):
    (tmp_path / "stuck.py").write_text(
        "import time\n"
        "class Stuck:\n"
        "    def plan(self, game, seconds):\n"
        "        open('playing', 'w').close()\n"
        "        time.sleep(3600)\n"
    )
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}}
    with in_a_console("tournament", "--planner", "stuck:Stuck", "--jobs", 1, **options) as run:
        try:
            until(lambda: (tmp_path / "playing").exists() or run.poll() is not None, "a game")
            assert run.poll() is None, run.stderr.read()
            workers = family(run)
            press_ctrl_c(run)
            _, errors = run.communicate(timeout=60)
        finally:
            run.kill()
    assert "Traceback" not in errors
    until(lambda: not survivors(workers), "the workers to end", 60)
