"""`mspacbot replay`, as a user runs it."""

import struct
import sys

import cv2
import numpy as np
import pytest
from dump_files import mame_avi
from replays import run

from mspacbot.bot import Bot
from mspacbot.cabinet import Cabinet
from mspacbot.capture import CaptureError, Frame, Recorder, open_dump
from mspacbot.capture.files.video import DECODER
from mspacbot.editions import DEFAULT, EDITIONS
from mspacbot.formats.states import StateWriter, read_states, to_observation
from mspacbot.model.observation import Direction, Problem
from mspacbot.replay.game_search import find_edition


class Restless:
    def plan(self, game, seconds):
        return list(Direction)[game.state["frame"] // 13 % 4]


@pytest.fixture(scope="module")
def played():
    """The pictures of a game from before its coin, and the truth about each."""
    cabinet, pictures, truths = Cabinet(seed=3), [], []
    for frame in range(460):
        cabinet.step(list(Direction)[frame // 23 % 4], coin=frame == 30, start=frame == 50)
        pictures.append(cabinet.picture())
        truths.append(cabinet.truth())
    return np.stack(pictures), truths


@pytest.fixture
def stack(played, tmp_path):
    np.save(tmp_path / "game.npy", played[0])
    return tmp_path / "game.npy"


def test_a_dump_that_begins_before_the_maze(played, stack, tmp_path):
    result, _ = run(stack, "--states", tmp_path / "out" / "s.csv", "--planner", "none")
    rows, truths = list(read_states(tmp_path / "out" / "s.csv")), played[1]
    assert result["frames"] == len(rows) == 460 and result["edition"] == "arcade"
    assert result["frame_ms"]["p50"] > 0
    assert [rows[t]["phase"] for t in (25, 45, 250, 400)] == ["attract", "menu", "ready", "playing"]
    for t in range(310, 460):
        assert (int(rows[t]["pac_x"]), int(rows[t]["score"])) == (
            truths[t - 1].pac.x,
            truths[t].score,
        )
    assert {row["move"] for row in rows} == {""}


def test_a_planner_adds_moves_and_changes_no_state(played, tmp_path):
    np.save(tmp_path / "a.npy", played[0][280:360])
    run(tmp_path / "a.npy", "--states", tmp_path / "none.csv", "--planner", "none")
    outputs = "--states", tmp_path / "left.csv", "--video", tmp_path / "out.mp4"
    outputs += "--report", tmp_path / "out.html"
    run(tmp_path / "a.npy", *outputs, "--planner", f"{__name__}:Restless")
    watched, planned = (list(read_states(tmp_path / name)) for name in ("none.csv", "left.csv"))
    assert {row["move"] for row in planned} >= set(Direction)
    assert [{**row, "move": ""} for row in planned] == watched
    assert "She was never caught" in (tmp_path / "out.html").read_text(encoding="utf-8")
    with open_dump(tmp_path / "out.mp4") as video:
        assert [frame.picture.shape for frame in video] == [(576, 896, 3)] * 80


def test_half_the_frames_by_their_own_clock(played, tmp_path):
    video = cv2.VideoWriter(
        str(tmp_path / "a.avi"), cv2.VideoWriter.fourcc(*"FFV1"), 1000 / 33, (224, 288)
    )
    for picture in played[0][280::2]:
        video.write(picture)
    video.release()
    run(tmp_path / "a.avi", "--states", tmp_path / "s.csv", "--planner", "none")
    last, truth = list(read_states(tmp_path / "s.csv"))[-1], played[1][457]
    assert float(last["time"]) == pytest.approx(89 * 0.033, abs=0.001)
    assert (int(last["blinky_x"]), int(last["blinky_y"])) == (truth.ghosts[0].x, truth.ghosts[0].y)


def test_one_screenshot(played, tmp_path):
    cv2.imwrite(str(tmp_path / "shot.png"), played[0][400].repeat(2, axis=0).repeat(2, axis=1))
    run(tmp_path / "shot.png", "--states", tmp_path / "s.csv", "--planner", "none")
    (row,) = read_states(tmp_path / "s.csv")
    assert (int(row["pac_x"]), int(row["score"])) == (played[1][399].pac.x, played[1][400].score)


def test_a_recording_of_play_gives_the_states_that_the_bot_saw(tmp_path):
    cabinet, bot, clock = Cabinet(seed=2, started=True), Bot(f"{__name__}:Restless"), 50.0
    with Recorder(tmp_path / "game") as recorder, StateWriter(tmp_path / "live.csv") as live:
        for frame in range(700):
            clock += 0.0165
            if frame % 11:  # the rest are missed
                picture = cabinet.picture()
                if frame % 50 > 30:  # she is hidden, so that only the keys tell where she is
                    picture[(picture == (0, 255, 255)).all(axis=2)] = 0
                step = bot.step(picture, clock)
                recorder.add(Frame(picture, clock), [step.move] if step.move else [])
                live.write(step.state)
            cabinet.step(step.move if frame else None)
    run(tmp_path / "game", "--states", tmp_path / "again.csv", "--planner", "none")
    again = list(read_states(tmp_path / "again.csv"))
    assert {row["keys"] for row in again} == {"", *Direction}
    assert [row | {"time": "", "keys": ""} for row in again] == list(
        read_states(tmp_path / "live.csv")
    )


def test_a_truncated_dump_says_so(stack):
    stack.write_bytes(stack.read_bytes()[: 100 * 288 * 224 * 3])
    result, said = run(stack, "--planner", "none")
    assert result["frames"] == 99
    assert "truncated" in result["warnings"][0]
    assert "truncated" in said


@pytest.mark.parametrize("fill", [0, 128])
def test_no_game_is_refused_and_nothing_is_written(tmp_path, fill):
    np.save(tmp_path / "a.npy", np.full((40, 288, 224, 3), fill, np.uint8))
    (tmp_path / "s.csv").write_text("earlier work")
    with pytest.raises(CaptureError, match="No game found"):
        run(tmp_path / "a.npy", "--states", tmp_path / "s.csv", "--planner", "none")
    assert (tmp_path / "s.csv").read_text() == "earlier work"


def test_a_picture_that_cannot_be_read_is_refused_with_its_one_cause(played, tmp_path):
    cv2.imwrite(str(tmp_path / "a.png"), cv2.cvtColor(played[0][400], cv2.COLOR_BGR2GRAY))
    with pytest.raises(CaptureError) as caught:
        run(tmp_path / "a.png", "--planner", "none")
    assert str(caught.value) == f"No game found in {tmp_path / 'a.png'}. {Problem.GREY.message}"


def test_a_decoder_that_dies_is_an_error_that_keeps_the_rows(played, tmp_path, monkeypatch):
    (tmp_path / "a.avi").write_bytes(mame_avi(played[0][300:360]))
    crash = "out.flush(); facts.get('time', 0) > 0.499 and __import__('os')._exit(134)"
    (tmp_path / "decoder.py").write_text(DECODER.read_text().replace("out.flush()", crash))
    monkeypatch.setattr("mspacbot.capture.files.video.DECODER", tmp_path / "decoder.py")
    outputs = "--states", tmp_path / "s.csv", "--report", tmp_path / "r.html"
    with pytest.raises(CaptureError, match=r"decoder died .* after 31 frames"):
        run(tmp_path / "a.avi", *outputs, "--planner", "none")
    assert len(list(read_states(tmp_path / "s.csv"))) == 31
    assert "decoder died" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["a.npy", "a.mp4"])
def test_every_fourth_frame_of_the_atari_cartridge_as_gymnasium_keeps_it(tmp_path, name):
    pytest.importorskip("ale_py")
    console, pictures, truths = EDITIONS["atari"].new_console(0), [], []
    for frame in range(560):
        truth = console.label()
        console.step(list(Direction)[frame // 47 % 4])
        if frame % 4 == 0 and frame >= 240:
            pictures.append(console.picture())
            truths.append(truth)
    if name == "a.npy":
        np.save(tmp_path / name, np.stack(pictures)[..., ::-1])
    else:
        video = cv2.VideoWriter(
            str(tmp_path / name), cv2.VideoWriter.fourcc(*"mp4v"), 30, (160, 210)
        )
        for picture in pictures:
            video.write(picture)
        video.release()
    result, _ = run(tmp_path / name, "--states", tmp_path / "s.csv", "--planner", "none")
    assert result["edition"] == "atari" and "one frame in 4" in result["warnings"][-1]
    last = list(read_states(tmp_path / "s.csv"))[-1]
    assert (last["edition"], last["version"]) == ("atari", "2")
    assert float(last["time"]) == pytest.approx(79 * 4 / 60, abs=0.02)
    seen, truth = to_observation(last), truths[-1]
    assert abs(seen.pac.x - truth.pac.x) + abs(seen.pac.y - truth.pac.y) <= 1
    assert np.count_nonzero(seen.pills != truth.pills) <= 1
    with pytest.raises(CaptureError, match="No game found"):
        run(tmp_path / name, "--edition", "arcade", "--planner", "none")


def test_the_search_for_a_game_reaches_the_last_frame_and_has_a_limit(played, tmp_path):
    def record(name, period):
        with Recorder(tmp_path / name) as recorder:
            for index in range(101):
                recorder.add(Frame(played[0][400] * (index == 100), index * period))
        return tmp_path / name

    assert find_edition(record("short", 1), [DEFAULT]) == (DEFAULT, 100)
    with pytest.raises(CaptureError, match="first 10 minutes"):
        find_edition(record("long", 10), [DEFAULT])


def test_the_search_for_a_game_is_bounded_by_its_work_and_shows_progress(
    tmp_path, monkeypatch, capsys
):
    screen = struct.pack("<6sHH3B", b"GIF89a", 1000, 1000, 0x80, 0, 0) + b"\0\0\0\xff\xff\xff"
    dot = b"\x21\xf9\4\4\2\0\0\0" + struct.pack("<c4HB", b",", 0, 0, 1, 1, 0) + b"\2\2\x4c\1\0"
    (tmp_path / "vast.gif").write_bytes(screen + dot * 400 + b";")
    monkeypatch.setattr(
        "mspacbot.replay.game_search._LEAST_WORK", 0
    )  # The file's size still counts.
    monkeypatch.setattr("mspacbot.replay.game_search._SLOW_SECONDS", 0)
    with pytest.raises(CaptureError, match=r"first \d\d pictures of .* At 1000x1000, they are too"):
        find_edition(tmp_path / "vast.gif", [DEFAULT])
    assert "Looking for the game" in capsys.readouterr().err


def test_no_output_lands_on_an_input_or_on_the_other(stack, tmp_path):
    before = stack.read_bytes()
    link = tmp_path / "link.mp4"
    link.hardlink_to(stack) if sys.platform == "win32" else link.symlink_to(stack)
    for option, path in (
        ("--states", stack),
        ("--report", stack),
        ("--video", link),
    ):
        with pytest.raises(CaptureError, match="never overwritten"):
            run(stack, option, path, "--planner", "none")
    with pytest.raises(ValueError, match="a file of its own"):
        run(stack, "--states", tmp_path / "a.avi", "--video", tmp_path / "a.avi")
    assert stack.read_bytes() == before


def test_a_missing_file_gets_one_line(cli, tmp_path):
    done = cli("replay", tmp_path / "absent.mkv")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "No such file" in done.stderr


@pytest.mark.parametrize("swapped", [False, True])
def test_tiled_games_are_counted_and_region_chooses_one(played, tmp_path, swapped):
    early, late = played[0][300], played[0][-1]
    for name, picture in ("early", early), ("late", late):
        cv2.imwrite(str(tmp_path / f"{name}.png"), picture)
    tiled = np.vstack([np.hstack([early, late]), np.hstack([late, early * 0])])
    cv2.imwrite(str(tmp_path / "tiled.png"), tiled[..., :: -1 if swapped else 1])
    first, second = (run(tmp_path / f"{name}.png")[0]["games"] for name in ("early", "late"))
    result, said = run(tmp_path / "tiled.png")
    assert result["games"] == first != second
    assert "shows 3 games" in said and "--region 224,0,224,288 or 0,288,224,288" in said
    result, said = run(tmp_path / "tiled.png", "--region", "224,0,224,288")
    assert result["games"] == second and "games" not in said.replace(str(tmp_path), "")
