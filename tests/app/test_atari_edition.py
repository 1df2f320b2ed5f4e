"""The Atari edition as a user meets it."""

import json
import subprocess
import sys

import atari_looks as looks
import cv2
import numpy as np
import pytest
from atari_games import ATARI, film

from mspacbot import Error
from mspacbot.model.observation import Direction


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)


def test_demo_plays_the_cartridge_into_a_video(cli, tmp_path):
    video = tmp_path / "demo.mp4"
    done = cli(*"demo --edition atari --headless --max-frames 420 --json --video".split(), video)
    result = json.loads(done.stdout)
    assert (result["edition"], result["latency"]) == ("atari", 1)
    assert result["games"][0]["score"] > 60
    assert cv2.VideoCapture(str(video)).get(cv2.CAP_PROP_FRAME_COUNT) == 420


def test_accuracy_grades_an_array_of_every_fourth_rgb_frame(cli, tmp_path):
    frames = film(1)[:400]
    np.save(tmp_path / "rgb.npy", [picture[..., ::-1] for picture, _ in frames[3::4]])
    looks.write_labels(tmp_path / "labels.csv", [label for _, label in frames], ATARI)
    done = cli("accuracy", "rgb.npy", "labels.csv", "--every", 4, "--json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert (result["edition"], result["frames"]) == ("atari", 400)
    assert result["figures"]["score"] == 1
    assert min(result["figures"]["pac"], result["figures"]["ghosts"]) > 0.9


def test_without_the_extra_one_line_says_how_to_install_it():
    done = python(
        "import sys; sys.modules['ale_py'] = None; from mspacbot.cli import main\n"
        "sys.argv[1:] = 'demo --edition atari'.split(); main()"
    )
    assert done.returncode != 0
    assert len(done.stderr.splitlines()) == 1
    assert "[atari]" in done.stderr


def test_the_arcades_bot_loads_neither_the_atari_rules_nor_its_vision():
    done = python("import sys, mspacbot; mspacbot.Bot(); print(*sys.modules)")
    loaded = {name.rpartition(".")[2] for name in done.stdout.split() if "atari" in name}
    assert loaded == {"atari", "mazes", "timing"}
    assert "ale_py" not in done.stdout


def test_the_seed_decides_which_actions_stick_and_without_them_only_shifts_the_game_in_time():
    def path(seed, sticky):
        """By the cartridge's own frames, the idle ones counted."""
        console, places = ATARI.new_console(seed, sticky=sticky), []
        for frame in range(0 if sticky else 1 + seed, 330):
            console.step(Direction.LEFT if frame % 7 < 3 else Direction.RIGHT)
            places.append(console.label().pac.x)
        return places[-100:]

    assert path(1, 0.25) == path(1, 0.25) != path(5, 0.25)
    assert path(1, 0) == path(5, 0) and len(set(path(1, 0))) > 1
    with pytest.raises(Error, match="sticky"):
        ATARI.new_console(0, sticky=1)


def test_the_score_is_kept_past_a_million():
    console = ATARI.new_console(0)
    for address, byte in (122, 0x99), (121, 0x99), (120, 0x81):
        console._ale.setRAM(address, byte)
    for _ in range(400):
        console.step(None)
    assert (console.readout().score, console.label().score) == (1_000_040, 40)
