"""The real MAME with the rig in place of a ROM, and the keys that other windows are sent."""

import json
import shutil
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np
import pytest
from x_desktop import HERE, Bystander, Run, XDesktop, family, survivors, tidied, until

from mspacbot.cabinet import Cabinet
from mspacbot.emulators import EMULATORS
from mspacbot.emulators.choosing import choose_game
from mspacbot.emulators.programs import LaunchError, on_path

MAME = on_path("mame")
RETURN = 0xFF0D


@pytest.fixture(scope="module")
def desktop():
    with closing(XDesktop(size="800x600")) as desktop:
        yield desktop


@pytest.fixture(scope="module")
def rig(desktop, tmp_path_factory):
    """The home folder of everything on the desktop."""
    if MAME is None or not Path("/etc/mame/mame.ini").exists():
        pytest.skip("needs Debian's mame, which `make test` installs")
    home = tmp_path_factory.mktemp("home")
    install = HERE.parents[1] / "benchmarks/mame_rig/install.py"
    subprocess.run([sys.executable, install, home], check=True, timeout=300)
    desktop.env["HOME"] = str(home)
    desktop.env["MALLOC_PERTURB_"] = "165"  # A use of freed memory then crashes every time.
    return home


@pytest.fixture(autouse=True)
def leave_nothing_running(desktop):
    with tidied(desktop):
        yield


def test_the_board_shows_what_the_cabinet_draws(desktop, rig):
    flags = "-video none -sound none -nothrottle -seconds_to_run 13 -snapname last".split()
    assert desktop.start(MAME, "mspacman", *flags, "-snapshot_directory", rig).wait(240) == 0
    (snapshot,) = rig.rglob("*.png")
    shown, cabinet, errors = cv2.imread(str(snapshot)).astype(int), Cabinet(), []
    for frame in range(800):
        cabinet.step()
        if frame > 780:  # The demo is under way.
            errors.append(np.abs(shown - cabinet.picture()).max())
    assert min(errors) == 255 - 222 < max(errors)  # MAME's blue is brighter.


def test_one_command_gets_past_mames_warning_and_plays(desktop, rig):
    def score():
        assert bot.process.poll() is None, bot.lines
        return truth.exists() and json.loads(truth.read_text())["score"]

    truth = rig / "rig/truth.json"
    truth.unlink(missing_ok=True)  # Another test's MAME may have left its score there.
    bot = Run(desktop, "play", "--emulator", "mame")
    bot.says("Playing in 'Ms. Pac-Man [mspacman]")
    until(lambda: score() >= 200, "points", rest=0.1)  # 70 can be had without a key
    started = family(bot.process)
    bot.process.terminate()
    result = bot.result()
    assert (result["edition"], result["problem"]) == ("arcade", None)
    assert 0 < result["games"][0]["score"] <= json.loads(truth.read_text())["score"] + 500
    until(lambda: not survivors(started), "all to end", 60)


def test_a_mame_that_we_did_not_launch_is_left_at_its_message(desktop, rig):
    mame = desktop.start(MAME, *"mspacman -window -video soft -sound none".split())
    bot = Run(desktop, "play", "--planner", "x_desktop:Left", "--wait", 200)
    bot.says("MAME is waiting at an information or warning screen")
    bot.process.terminate()
    assert "before a game began (SIGTERM)" in bot.result(status=1)["problem"]
    mame.kill()
    mame.wait()


def test_a_missing_rom_set_is_one_line(desktop, rig, cli, tmp_path):
    (rom := tmp_path / "mspacman").mkdir()
    shutil.copy(rig / "mame/roms/mspacman/5e", rom)
    for options in [], ["--rom", rom]:
        done = cli("play", "--emulator", "mame", *options, env=desktop.env | {"HOME": tmp_path})
        assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "--rom" in done.stderr


def test_mame_takes_a_renamed_set_and_a_clone_only_with_its_parent(rig, tmp_path):
    files = rig / "mame/roms/mspacman"
    renamed = Path(shutil.make_archive(tmp_path / "game", "zip", files))
    assert choose_game(EMULATORS["mame"], None, renamed, None).rom == renamed
    with zipfile.ZipFile(clone := tmp_path / "mspacmnf (1).zip", "w") as rom_set:
        rom_set.write(files / "pacman.6f", "pacfast.6f")
    with pytest.raises(LaunchError, match=r"is a clone.* Put mspacman\.zip in"):
        choose_game(EMULATORS["mame"], None, clone, None)
    renamed.rename(tmp_path / "mspacman.zip")
    assert choose_game(EMULATORS["mame"], None, clone, None).rom == clone


@pytest.mark.parametrize(
    ("app", "title", "options", "sent"),
    [
        ("retroarch", "RetroArch Stella 3.9.3 ec7a6271", ["--keys", "stella"], {RETURN}),
        ("other", 'Stella 6.7: "Ms. Pac-Man (1983) (Atari)"', [], set()),
    ],
)
def test_the_cartridge_outside_stella_gets_no_function_key(desktop, app, title, options, sent):
    title_screen = np.zeros((420, 320, 3), np.uint8)
    cv2.putText(title_screen, "1982 Atari", (100, 390), 0, 0.7, (57, 144, 204), 2)
    with Bystander(desktop, (20, 40, 320, 420), title, app) as window:
        window.show(title_screen)
        play = "play", "--planner", "x_desktop:Left", "--max-seconds", 4, *options
        result = Run(desktop, *play).result(status=1)
        assert set(window.keys()) == sent
    assert (result["edition"], result["ended"]) == ("atari", "time is up")
    assert "before a game began" in result["problem"]
    assert sent or "--keys start=KEY" in result["problem"]
