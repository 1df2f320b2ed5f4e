"""Errors and Ctrl-C: what the user is told, and with which exit code."""

import ast
import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import mspacbot
from mspacbot.capture import Frame, Recorder
from mspacbot.cli import build
from mspacbot.lab.tournament.schedule import split_names
from mspacbot.live.worker_thread import WorkerThread
from mspacbot.terminal import printable

DUMP = Path(__file__).parents[1] / "fixtures" / "level3.rec"
TITLE = "\x1b]0;mine\x07"  # A terminal would take this for its new title.
FAULTY = f"""
class Faulty:
    calls = 0
    def plan(self, game, seconds):
        self.calls += 1
        if self.calls > 10:
            raise ValueError({TITLE!r})
"""
INTERRUPT_AT_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
module, how = sys.argv.pop(1), sys.argv.pop(1)

class Finaliser:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

class Interrupter:
    def find_spec(self, name, *_):
        if name != module:
            return None
        sys.meta_path.remove(self)
        if how == "in a finaliser on a busy machine":
            sys.modules["mspacbot.live.stop_signals"]._RETRY_SECONDS = 0
        if how.startswith("in a finaliser"):
            Finaliser()
            return None
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            if how == "plainly":
                raise
            if how == "swallowed":
                return None
        raise RuntimeError("as a library may")

sys.meta_path.insert(0, Interrupter())
from mspacbot.cli import main
main()
"""


def test_no_module_raises_or_extends_a_bare_value_or_os_error():
    root = Path(mspacbot.__file__).parent
    paths = [path for part in root.iterdir() for path in (part, *part.glob("**/*.py"))]
    nodes = [
        (path.name, node)
        for path in paths
        if path.suffix == ".py"
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    assert len({name for name, _ in nodes}) > 100
    for name, node in nodes:
        if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call):
            assert ast.unparse(node.exc.func) not in ("ValueError", "OSError"), (name, node.lineno)
        if isinstance(node, ast.ClassDef):
            bases = set(map(ast.unparse, node.bases))
            assert "Error" in bases or not bases & {"ValueError", "OSError"}, (name, node.name)


def test_a_fault_in_the_code_has_its_traceback_and_costs_no_result(cli, tmp_path):
    (tmp_path / "p.py").write_text(FAULTY)
    done = cli("replay", DUMP, "--planner", "p.py:Faulty", "--json", cwd=tmp_path)
    assert done.returncode == 1 and json.loads(done.stdout)["problem"] == f"ValueError: {TITLE}"
    assert "Traceback" in done.stderr and "in plan" in done.stderr
    assert done.stderr.endswith("ValueError: \\x1b]0;mine\\x07\n")


def test_an_eof_error_is_not_taken_for_the_users_wish_to_stop(monkeypatch):
    def read_past_the_end():
        raise EOFError

    monkeypatch.setattr("mspacbot.commands.doctor.doctor", read_past_the_end)
    with pytest.raises(RuntimeError, match="ended too early"):
        build()(["doctor"])


@pytest.mark.parametrize(
    "command",
    [
        ["replay", f"{TITLE}.mkv"],
        ["validate", f"{TITLE}.csv"],
        ["tournament", "--planner", "p.py:Faulty", "--games", 1],
    ],
    ids=lambda command: command[0],
)
def test_no_control_character_reaches_the_terminal(cli, tmp_path, command):
    (tmp_path / "p.py").write_text(FAULTY)
    done = cli(*command, cwd=tmp_path)
    said = done.stdout + done.stderr
    assert "\\x1b]0;mine\\x07" in said and not set("\x1b\x07") & set(said)


def test_only_control_characters_are_spelt_out():
    assert printable("悪 é\\'\udce9") == "悪 é\\'\udce9"
    assert printable("a\r\n\x9b\udc9b\u202e") == r"a\r\n\x9b\udc9b\u202e"


@pytest.mark.parametrize(
    ("module", "how", "command"),
    [
        ("typer", "plainly", ["--help"]),
        ("numba", "plainly", ["replay", DUMP]),
        ("numba", "as another error", ["validate", DUMP]),
        ("numba", "in a finaliser", ["demo", "--headless", "--max-frames", 0]),
        ("numba", "in a finaliser on a busy machine", ["demo", "--headless", "--max-frames", 0]),
        ("numba", "swallowed", ["demo", "--headless", "--max-frames", 0]),
        ("numba", "plainly", ["tournament"]),
        ("mspacbot.vision.arcade.reader", "plainly", ["replay", DUMP]),
        ("mspacbot.cabinet", "plainly", ["demo", "--headless"]),
        ("mspacbot.cabinet", "as another error", ["demo", "--headless"]),
    ],
)
def test_ctrl_c_before_any_result_exits_130_without_a_traceback(module, how, command):
    words = [sys.executable, "-c", INTERRUPT_AT_IMPORT, module, how, *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=120)
    assert done.returncode == 128 + signal.SIGINT, done.stderr
    assert "Traceback" not in done.stderr


def test_a_background_job_that_fails_is_reported_and_never_holds_up_closing():
    go = threading.Event()

    def job(item):
        go.wait(60)
        raise KeyError(item)

    background = WorkerThread(job, most_waiting=1)
    assert not all(background.offer(item) for item in "abc")  # The queue is then full.
    closer = threading.Thread(target=background.close, daemon=True)
    closer.start()
    go.set()
    closer.join(60)
    assert not closer.is_alive() and isinstance(background.error, KeyError)


def test_a_recorder_that_fails_in_any_way_says_so(tmp_path):
    with Recorder(tmp_path) as recorder:
        recorder.add(Frame(np.zeros((8, 8, 3), np.uint8), 0.0))
        recorder.add(Frame(np.zeros((8, 8, 3), np.uint8), object()))
    assert "after 1 frames" in str(recorder.error) and "TypeError" in str(recorder.error)


def test_a_planners_path_may_hold_a_comma(cli, tmp_path, monkeypatch):
    (tmp_path / "a, b").mkdir()
    (tmp_path / "a, b" / "p,1.py").write_text("class P:\n    def plan(self, *_): return 'up'")
    monkeypatch.chdir(tmp_path)
    name = "a, b/p,1.py:P"
    assert split_names(f"tree, {name},x.py:Y") == ["tree", name, "x.py:Y"]
    done = cli("tournament", "--planner", name, "--games", 1, "--max-frames", 200, "--json")
    assert json.loads(done.stdout)["planners"][name]["games"] == 1
