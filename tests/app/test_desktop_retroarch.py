"""The real RetroArch, with the rig's core in place of FinalBurn Neo and of a ROM."""

import json
import shutil
import subprocess
import sys
from contextlib import closing

import pytest
from x_desktop import HERE, Run, XDesktop, family, survivors, tidied, until

from mspacbot.emulators.programs import on_path

TITLE = "RetroArch FinalBurn Neo (mspacbot rig)"
USERS_FILES = {
    "retroarch.cfg": """
        input_driver = "udev"
        input_auto_game_focus = "1"
        input_player1_up = "w"
        input_player1_left = "a"
        input_player1_down = "s"
        input_player1_right = "d"
        input_player1_select = "num5"
        input_player1_start = "num1"
        input_pause_toggle = "rshift"
        input_reset = "enter"
        video_scale_integer = "true"
        """,
    "config/FinalBurn Neo/FinalBurn Neo.cfg": 'input_player1_select = "c"\n',
    "config/remaps/FinalBurn Neo/FinalBurn Neo.rmp": 'input_player1_btn_start = "0"\n',
}
"""Settings under RetroArch's folder, with which the bot's keys would not play the game."""


@pytest.fixture(scope="module")
def desktop():
    with closing(XDesktop(size="800x800")) as desktop:
        yield desktop


@pytest.fixture
def rig(desktop, tmp_path):
    """The home folder of everything on the desktop."""
    if not all(map(on_path, ("retroarch", "gcc", "dbus-run-session"))):
        pytest.skip("needs retroarch, gcc and dbus-run-session, which `make test` installs")
    install = HERE.parents[1] / "benchmarks/retroarch_rig/install.py"
    subprocess.run([sys.executable, install, home := tmp_path / "home"], check=True, timeout=300)
    desktop.env.update(HOME=str(home), XDG_CONFIG_HOME=str(home / ".config"))
    with tidied(desktop):
        yield home


def true_score(rig):
    truth = rig / "rig/truth.json"
    return json.loads(truth.read_text())["score"] if truth.exists() else 0


def test_it_plays_a_renamed_set_in_software_whatever_the_users_settings(desktop, rig):
    def has_scored():
        assert bot.process.poll() is None, bot.lines
        return true_score(rig) >= 200  # 120 can be had without a key.

    files = {rig / ".config/retroarch" / name: text for name, text in USERS_FILES.items()}
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        files[file] += file.read_text() if file.exists() else ""
        file.write_text(files[file])
    rom = shutil.move(rig / "mspacman.zip", rig / "Ms Pac (1).zip")
    bot = Run(desktop, "play", "--emulator", "retroarch", "--rom", rom, "--private")
    bot.says(f"Playing in {TITLE!r}")
    until(has_scored, "points", rest=0.1)
    started = family(bot.process)
    bot.process.terminate()
    result = bot.result()
    assert (result["edition"], result["problem"]) == ("arcade", None)
    assert 0 < result["games"][0]["score"] <= true_score(rig) + 500
    until(lambda: not survivors(started), "all to end", 60)
    assert {file: file.read_text() for file in files} == files
