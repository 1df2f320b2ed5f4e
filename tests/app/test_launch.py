"""Where an emulator is started, and that it goes when the bot does."""

import sys
from contextlib import closing

import pytest
from x_desktop import psutil, survivors, until

from mspacbot.emulators.programs import LaunchError, as_double_clicked
from mspacbot.live.launch import Program


@pytest.fixture
def mame(tmp_path, monkeypatch):
    """An unpacked MAME, seen from another folder."""
    (tmp_path / "unpacked/roms").mkdir(parents=True)
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    program = tmp_path / "unpacked/mame.exe"
    program.touch(0o755)
    return program.resolve()


def test_mame_runs_beside_its_roms_and_paths_still_lead_where_they_did(mame):
    here = mame.parents[1] / "here"
    for name in "mspacman", "art", "game.a26":
        (here / name).touch()
    given = ["../unpacked/mame.exe", "mspacman", "-artpath", "art", "-cart", "game.a26", "1.5"]
    command, folder = as_double_clicked(given)
    assert folder == mame.parent
    assert command[:4] == [str(mame), "mspacman", "-artpath", str(here / "art")]
    assert command[4:] == ["-cart", str(here / "game.a26"), "1.5"]


def test_the_current_folder_stays_if_it_has_the_roms_or_the_program_has_none(mame):
    here = mame.parents[1] / "here"
    assert as_double_clicked([sys.executable, "x"]) == ([sys.executable, "x"], here)
    (here / "roms").mkdir()
    assert as_double_clicked([str(mame)]) == ([str(mame)], here)


def test_a_program_runs_in_its_folder_and_its_failure_is_told(tmp_path):
    code = "import os, sys; sys.exit(os.path.basename(os.getcwd()))"
    with closing(Program([sys.executable, "-c", code], tmp_path)) as program:
        with pytest.raises(LaunchError, match=f"status 1. Its last words: '{tmp_path.name}'"):
            until(program.check, "the failure")
    with pytest.raises(LaunchError, match="Cannot start"):
        Program([str(tmp_path / "nothing")])


def test_a_launcher_takes_its_children_with_it(tmp_path):
    child = "import os, time; open(str(os.getpid()), 'w'); time.sleep(100)"
    code = f"import subprocess, sys; subprocess.Popen([sys.executable, '-c', {child!r}])"
    with closing(Program([sys.executable, "-c", code], tmp_path)) as program:
        (note,) = until(lambda: list(tmp_path.iterdir()), "the child")
        game = psutil.Process(int(note.name))
        program.check()
    until(lambda: not survivors([game]), "the child to end", 30)
