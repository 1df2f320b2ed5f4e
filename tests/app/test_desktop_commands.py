"""`demo`, `doctor`, `--launch`, and what the user is told when there is nothing to play."""

import json
import os
import subprocess
import sys
from contextlib import closing

import cv2
import pytest
from x_desktop import Bystander, Game, Run, XDesktop

NO_DISPLAY = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY")}
NO_DISPLAY["XDG_SESSION_TYPE"] = "tty"
x11_only = pytest.mark.skipif(sys.platform != "linux", reason="there is always a display")


@pytest.fixture
def desktop():
    """With no window manager."""
    desktop = XDesktop(manager=False)
    yield desktop
    desktop.close()


def refusal(done):
    assert (done.returncode, done.stdout) == (1, ""), done.stderr
    lines = [line for line in done.stderr.splitlines() if not line.startswith("Compiling")]
    assert len(lines) <= 2, done.stderr
    return done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, mspacbot.cli as c; c.build(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "numba", "cv2", "pygame", "pynput", "mss"} & set(loaded)


@x11_only
@pytest.mark.parametrize(
    ("options", "env", "words"),
    [
        ([], {}, "no display"),
        ([], {"DISPLAY": "nonsense"}, "Cannot open the display"),
        ([], {"WAYLAND_DISPLAY": "wayland-0"}, "no XWayland"),
        (["--region", "1,2,3"], {}, "X,Y,W,H"),
        (["--keys", "coin=f99"], {}, "no key 'f99'"),
        (["--launch", "mame 'unclosed"], {}, "cannot read"),
        (["--launch", "no-such-emulator -window"], {}, "full path"),
        (["--private"], {}, "needs --launch"),
        (["--private", "--launch", "true", "--overlay"], {}, "Try --video"),
        (["--emulator", "nestopia"], {}, "takes mame, retroarch, stella"),
        (["--emulator", "mame", "--launch", "true"], {}, "not both"),
        (["--rom", "game.a26"], {}, "need --emulator"),
        (["--edition", "nes"], {}, "no edition 'nes'"),
        (["--params", "missing.toml"], {}, "missing.toml"),
    ],
)
def test_play_refuses_clearly(cli, options, env, words):
    assert words in refusal(cli("play", "--json", *options, env=NO_DISPLAY | env))


def test_no_keys_for_a_terminal_named_like_the_game(cli, desktop):
    with Bystander(desktop, title="mspacbot cabinet", app="xterm") as terminal:
        terminal.letter()
        assert "No game found" in refusal(cli("play", "--wait", 0, env=desktop.env))
        assert terminal.presses() == 0


def test_a_failed_launch_is_explained_and_no_shell_is_used(cli, desktop):
    command = f"{sys.executable} -c 'import sys; sys.exit(sys.argv[1])' $HOME;x"
    done = cli("play", "--planner", "x_desktop:Left", "--launch", command, env=desktop.env)
    assert done.returncode == 1
    assert "failed with status 1. Its last words: '$HOME;x'" in done.stderr


def frames_in(path):
    video = cv2.VideoCapture(str(path))
    count = video.get(cv2.CAP_PROP_FRAME_COUNT)
    video.release()
    return count


def test_demo_launches_the_cabinet_and_closes_it_on_a_display_with_30_bits(tmp_path):
    with closing(XDesktop(manager=False, depth=30)) as desktop:
        video = tmp_path / "demo.mp4"
        result = Run(desktop, "demo", "--max-frames", 600, "--video", video).result()
        assert result["games"][0]["score"] > 0
        assert frames_in(result["video"]) >= 300
        assert desktop.titles() == {}


def test_output_survives_a_name_outside_the_code_page():
    code = "from mspacbot.cli import allow_any_output as allow; allow(); print('\\u60aa.png')"
    env = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    assert subprocess.check_output([sys.executable, "-c", code], env=env).strip() == rb"\u60aa.png"


@x11_only
def test_demo_without_a_display_writes_a_video(cli, tmp_path):
    (tmp_path / "mspacbot-demo.mp4").write_text("precious")
    done = cli("demo", "--max-frames", 200, "--json", env=NO_DISPLAY, cwd=tmp_path)
    result = json.loads(done.stdout)
    assert result["games"][0]["score"] > 0
    assert result["video"] in done.stderr
    assert frames_in(result["video"]) == 200
    assert (tmp_path / "mspacbot-demo.mp4").read_text() == "precious"


def test_doctor_without_a_game(desktop, tmp_path):
    result = Run(desktop, "doctor", cwd=tmp_path).result(status=1)
    assert [check["name"] for check in result["checks"] if not check["ok"]] == ["game"]
    assert cv2.imread(result["picture"]).shape == (900, 1400, 3)


@pytest.mark.parametrize(
    ("keys", "work"), [("cabinet", True), ("up=i,left=j,down=k,right=l", False)]
)
def test_doctor_tells_whether_keys_arrive(desktop, tmp_path, keys, work):
    Game(desktop, "endless")
    bot = Run(desktop, "doctor", "--keys", keys, cwd=tmp_path)
    bot.process.wait(240)
    result = bot.result(status=bot.process.returncode)  # A busy machine may fail on speed.
    checks = {check["name"]: check for check in result["checks"]}
    assert checks["game"]["ok"]
    assert checks["keys"]["ok"] is work
    assert ("delay" in checks) if work else ("--keys" in checks["keys"]["detail"])
    assert ("model" in checks) is work
    if result["model_agreement"] is not None:
        assert f"{result['model_agreement']:.0%} of the pictures" in checks["model"]["detail"]
    assert cv2.imread(result["picture"]).shape == (576, 448, 3)
