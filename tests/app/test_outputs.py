"""An old file stays until the new one is whole, and one output's failure costs nothing else."""

import json
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from dump_files import read
from replays import run
from x_desktop import psutil, until

from mspacbot import overlay
from mspacbot.errors import UsageError
from mspacbot.formats.states import read_states
from mspacbot.live.launch import scratch_folder
from mspacbot.model.observation import Observation
from mspacbot.outputs import Output, OutputError, check_apart, write_output

FIXTURES = Path(__file__).parents[1] / "fixtures"
DUMP, LABELS = FIXTURES / "level3.rec", FIXTURES / "level3.csv.xz"
PLANNER = "import helper\nclass P:\n    def plan(self, game, seconds): return 'up'\n"
TIRING_PLANNER = """
class P:
    calls = 0
    def plan(self, game, seconds):
        self.calls += 1
        return "up" if self.calls < 20 else "sideways"
"""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX's files and signals")
has_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def no_file_over(size):
    """Options for a process, to which the disk is then full once a file is so large."""
    import resource

    return {
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        # Python would keep bytecode that the limit had cut short, and fail on it ever after.
        "env": {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    }


def test_the_old_file_stays_until_the_new_one_is_finished(tmp_path):
    (path := tmp_path / "a.csv").write_text("old")
    (tmp_path / "a.unfinished.csv").write_text("of a killed run")
    output = Output(path)
    output.write(b"new")
    assert path.read_text() == "old" and output.draft == tmp_path / "a.unfinished-2.csv"
    output.finish()
    assert [file.read_text() for file in sorted(tmp_path.iterdir())] == ["new", "of a killed run"]


def test_a_whole_file_that_cannot_be_renamed_is_kept(tmp_path):
    output = Output(tmp_path / "a.csv")
    output.write(b"new")
    (tmp_path / "a.csv").mkdir()
    with pytest.raises(OutputError, match=r"is in .*a\.unfinished\.csv"):
        output.finish()
    assert (tmp_path / "a.unfinished.csv").read_text() == "new"


@posix_only
def test_a_link_the_permissions_and_a_long_name_are_kept(tmp_path):
    (real := tmp_path / f"{'é' * 125}.csv").write_text("old")
    real.chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(real)
    write_output(link, "new")
    assert link.is_symlink() and real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


@posix_only
def test_standard_output_is_written_to_and_not_replaced(tmp_path):
    command = [sys.executable, "-m", "mspacbot", "replay", DUMP, "--planner", "none"]
    with (tmp_path / "log").open("ab") as log:
        subprocess.run([*command, "--states", "/dev/stdout"], stdout=log, check=True, timeout=300)
    lines = (tmp_path / "log").read_text().splitlines()
    assert lines[0].startswith("frame,phase") and "each at the median" in lines[-1]


@posix_only
def test_a_full_disk_costs_neither_the_old_files_nor_the_json(cli, tmp_path):
    run(DUMP, "--planner", "none", "--report", tmp_path / "r.html")
    report_size = (tmp_path / "r.html").stat().st_size
    (tmp_path / "r.html").unlink()
    (tmp_path / "v.mp4").write_bytes(old_video := b"an earlier video")
    (tmp_path / "s.csv").write_text("old")
    outputs = "--states", "s.csv", "--video", "v.mp4", "--report", "r.html"
    limit = no_file_over(report_size + 1000)
    done = cli("replay", DUMP, "--planner", "none", *outputs, "--json", cwd=tmp_path, **limit)
    result = json.loads(done.stdout)
    assert done.returncode == 1 and result["games"][0]["score"] > 0
    assert result["problem"] in done.stderr and "Traceback" not in done.stderr
    assert "Cannot write v.mp4" in done.stderr and "Cannot write s.csv" in done.stderr
    assert done.stderr.count("File too large") == 2
    assert names_in(tmp_path) == ["r.html", "s.csv", "v.mp4"]
    assert (tmp_path / "s.csv").read_text() == "old"
    assert (tmp_path / "v.mp4").read_bytes() == old_video


@pytest.mark.parametrize("live", [False, True])
def test_a_video_stops_short_of_filling_the_disk(tmp_path, monkeypatch, live):
    picture = np.zeros((288, 224, 3), np.uint8)
    writer = overlay.VideoWriter(tmp_path / "v.mp4", irreplaceable=live)
    for number in range(30):
        if number == 20:
            monkeypatch.setattr(overlay.video, "SPARE_BYTES", float("inf"))
        writer.write(overlay.Shot(picture, None, Observation()))
    with pytest.raises(OutputError, match=r"v\.mp4: No space") as caught:
        writer.close()
    assert names_in(tmp_path) == (["v.unfinished.mp4"] if live else [])
    if live:
        assert "v.unfinished.mp4" in str(caught.value)
        assert len(read(tmp_path / "v.unfinished.mp4")[0]) == 20


def test_a_replay_that_is_cut_short_replaces_no_old_file(cli, tmp_path):
    (tmp_path / "p.py").write_text(TIRING_PLANNER)
    (tmp_path / "s.csv").write_text("old")
    outputs = "--states", "s.csv", "--report", "r.html"
    done = cli("replay", DUMP, "--planner", "p.py:P", *outputs, "--json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert done.returncode == 1 and "'sideways'" in result["problem"]
    assert (tmp_path / "s.csv").read_text() == "old" and "s.unfinished.csv" in done.stderr
    assert len(list(read_states(tmp_path / "s.unfinished.csv"))) == result["frames"] >= 19
    assert "sideways" in (tmp_path / "r.html").read_text("utf-8")


@has_full_device
@pytest.mark.parametrize(
    ("command", "full", "key", "others"),
    [
        (["accuracy", DUMP, LABELS, "--sheet", "a.png"], "a.png", "figures", []),
        (["demo", "--headless", "--max-frames", 200, "--video", "a.avi"], "a.avi", "games", []),
        (["tournament", "--games", 1, "--out", "."], "games.csv", "planners", ["report.html"]),
    ],
    ids=["accuracy", "demo", "tournament"],
)
def test_other_commands_give_their_json_though_a_file_fails(
    cli, tmp_path, command, full, key, others
):
    (tmp_path / full).symlink_to("/dev/full")
    (tmp_path / "games.jsonl").touch()
    if command[0] == "tournament":
        command = [*command, "--planner", "reactive", "--max-frames", 300]
    done = cli(*command, "--json", cwd=tmp_path)
    assert done.returncode == 1 and json.loads(done.stdout)[key]
    assert f"Cannot write {full}" in done.stderr and "No space left" in done.stderr
    assert set(others) <= set(names_in(tmp_path))


@posix_only
def test_a_tournament_that_cannot_save_its_games_still_tells_them(cli, tmp_path):
    command = "tournament", "--planner", "reactive", "--games", 3, "--max-frames", 300
    assert cli(*command, "--games", 1).returncode == 0  # It is compiled while there is room.
    done = cli(*command, "--out", tmp_path, "--json", **no_file_over(1000))
    assert done.returncode == 1 and "games.jsonl: File too large" in done.stderr
    assert json.loads(done.stdout)["planners"]["reactive"]["games"] == 3
    assert json.loads(cli(*command, "--out", tmp_path, "--json").stdout)["resumed"] == 1


@posix_only
def test_a_study_that_cannot_be_written_is_named(cli, tmp_path):
    done = cli("tune", "--planner", "reactive", cwd=tmp_path, **no_file_over(9000))
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "Cannot write reactive.toml.study" in done.stderr


@pytest.mark.parametrize(
    "command",
    [
        ["replay", DUMP, "--planner", "p.py:P", "--states", "p.py"],
        ["replay", DUMP, "--planner", "p:P", "--report", "helper.py"],
        ["replay", DUMP, "--params", "in.mp4", "--video", "in.mp4"],
        ["demo", "--headless", "--planner", "reactive", "--params", "in.mp4", "--video", "in.mp4"],
        ["play", "--emulator", "stella", "--rom", "in.mp4", "--video", "in.mp4"],
        ["tune", "--planner", "p.py:P", "--out", "p.py"],
    ],
    ids=lambda command: f"{command[0]} {command[-2]}",
)
def test_no_output_may_be_an_input(cli, tmp_path, command):
    files = {"p.py": PLANNER, "helper.py": "x = 1", "in.mp4": "flee_within = 3"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = cli(*command, cwd=tmp_path)
    assert done.returncode == 1 and "never overwritten" in done.stderr
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_a_second_name_of_a_file_is_the_same_file(tmp_path):
    (tmp_path / "a").touch()
    os.link(tmp_path / "a", tmp_path / "b")
    with pytest.raises(UsageError, match="never overwritten"):
        check_apart([tmp_path / "b"], [None, tmp_path / "a"])
    with pytest.raises(UsageError, match="a file of its own"):
        check_apart([tmp_path / "a", None, tmp_path / "b"], [])


@posix_only
@pytest.mark.parametrize("ending", overlay.VIDEO_ENDINGS)
def test_the_footage_of_a_killed_run_is_in_plain_view_and_plays(tmp_path, ending):
    command = "demo", "--headless", "--max-frames", "0", "--video", f"v{ending}"
    bot = subprocess.Popen([sys.executable, "-m", "mspacbot", *command], cwd=tmp_path)
    draft = tmp_path / f"v.unfinished{ending}"
    try:
        until(lambda: draft.exists() and draft.stat().st_size > 200_000, "some footage", 240)
        for encoder in psutil.Process(bot.pid).children():
            encoder.send_signal(signal.SIGKILL)
    finally:
        bot.kill()
        bot.wait()
    assert names_in(tmp_path) == [draft.name] and len(read(draft)[0]) >= 10


HOLDER = """
import sys
from mspacbot.emulators.base import Command
from mspacbot.live.launch import scratch_folder, start_emulator
with scratch_folder() as folder:
    if sys.argv[1] == "launch":
        emulator = start_emulator(Command([sys.executable, "-c", "import time; time.sleep(99)"],
                                          scratch=folder))
    print(folder, flush=True)
    sys.stdin.read()
"""


@pytest.mark.parametrize("what", ["launch", "nothing"])
def test_a_killed_runs_temporary_folder_is_cleared(tmp_path, monkeypatch, what):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    env = {**os.environ, "TMPDIR": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, what], env=env, text=True, **pipes) as bot:
        folder = Path(bot.stdout.readline().strip())
        with scratch_folder():
            assert folder.parent == tmp_path and folder.exists()  # It is in use.
        bot.kill()
    if what == "launch":
        until(lambda: not folder.exists(), "the supervisor to remove it")
    else:
        with scratch_folder():
            assert not folder.exists()
    assert names_in(tmp_path) == []
