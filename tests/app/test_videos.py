"""The video of `--video`: its codec, layouts and sizes; and what `replay` says of its work."""

import json
import shutil
import struct
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from dump_files import pictures
from replays import run
from typer.testing import CliRunner

from mspacbot import cli, overlay
from mspacbot.advice import Advice
from mspacbot.bot import Thoughts
from mspacbot.cabinet import Cabinet
from mspacbot.editions import DEFAULT, edition_named
from mspacbot.errors import UsageError
from mspacbot.live import status
from mspacbot.model.observation import Observation, Pac, Phase
from mspacbot.overlay import Shot, VideoStyle, VideoWriter

DUMP = Path(__file__).parents[1] / "fixtures" / "level3.rec"
ATARI = edition_named("atari")
GREY = 200


def grey_shot(width, height, box=None):
    return Shot(np.full((height, width, 3), GREY, np.uint8), box, Observation())


def lit_size(frame):
    rows, columns = np.nonzero(frame.max(axis=2) > GREY // 4)
    return np.ptp(columns) + 1, np.ptp(rows) + 1


def write(path, frames=70):
    shot = Shot(Cabinet(started=True).picture(), None, Observation())
    with VideoWriter(path, style=VideoStyle.from_flags("game", None)) as video:
        for _ in range(frames):
            video.write(shot)
    return shot.picture[..., :3]


def mp4_boxes(data):
    while data:
        size, kind = struct.unpack_from(">I4s", data)
        yield kind
        data = data[size:]


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")
@pytest.mark.parametrize("ending", overlay.VIDEO_ENDINGS)
def test_it_is_h264_with_the_games_colours(tmp_path, ending):
    picture = write(path := tmp_path / f"a: 100%d{ending}")
    command = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", path]
    (stream,) = json.loads(subprocess.run(command, capture_output=True).stdout)["streams"]
    assert (stream["codec_name"], stream["pix_fmt"]) == ("h264", "yuv420p")
    frames = pictures(path)
    assert len(frames) == 70 and abs(frames[-1, ::2, ::2] - picture.astype(int)).mean() < 6
    assert list(tmp_path.iterdir()) == [path]


def test_an_mp4_has_its_index_first_and_is_kept_even_if_that_fails(tmp_path, monkeypatch):
    write(tmp_path / "a.mp4")
    boxes = [kind for kind in mp4_boxes((tmp_path / "a.mp4").read_bytes()) if kind != b"free"]
    assert boxes == [b"ftyp", b"moov", b"mdat"]
    video = VideoWriter(tmp_path / "b.mp4")
    video.write(grey_shot(224, 288))
    monkeypatch.setattr(overlay.video, "_ENCODER", tmp_path / "absent.py")
    video.close()
    assert len(pictures(tmp_path / "b.mp4")) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.mp4", "b.mp4"]


@pytest.mark.skipif(not shutil.which("chromedriver"), reason="needs Chromium and its driver")
def test_chromium_plays_it_to_its_end(tmp_path):
    webdriver = pytest.importorskip("selenium.webdriver", reason="needs the test group")
    write(tmp_path / "a.mp4")
    (tmp_path / "a.html").write_text('<video src="a.mp4" muted></video>')
    options = webdriver.ChromeOptions()
    for flag in "--headless", "--no-sandbox", "--disable-background-networking":
        options.add_argument(flag)
    script = """const video = document.querySelector("video"), done = arguments[0];
        video.onended = () => done([video.videoWidth, video.videoHeight, video.currentTime]);
        video.play().catch(error => done(String(error)));"""
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as page:
        page.get((tmp_path / "a.html").as_uri())
        assert page.execute_async_script(script) == pytest.approx([448, 576, 70 * 0.0165], abs=0.02)


@pytest.mark.parametrize(
    ("edition", "layout", "size", "whole", "shown"),
    [
        (DEFAULT, None, None, (896, 576), (896, 576)),
        (ATARI, "game", None, (560, 420), (560, 420)),
        (ATARI, "plans", "720p", (960, 720), (960, 720)),
        (DEFAULT, "Game", "1280X720", (1280, 720), (560, 720)),
        (ATARI, "side-by-side", "1280x720", (1280, 720), (1280, 480)),
        (DEFAULT, "game", "301", (234, 302), (234, 301)),
    ],
)
def test_any_size_keeps_the_games_true_shape(edition, layout, size, whole, shown):
    frame = VideoStyle.from_flags(layout, size).frame(grey_shot(*edition.size), edition)
    assert frame.shape == (*whole[::-1], 3) and lit_size(frame) == shown


def test_all_sizes_are_even_and_as_asked():
    for width, height in np.random.default_rng(0).integers(100, 500, (40, 2)).tolist():
        for edition in DEFAULT, ATARI:
            style = VideoStyle.from_flags(None, f"{width}x{height}")
            frame = style.frame(grey_shot(*edition.size), edition)
            assert frame.shape[:2] == (height + height % 2, width + width % 2)


def test_neither_a_desktop_nor_a_game_that_is_cut_off_is_stretched():
    style = VideoStyle.from_flags("game", None)
    assert lit_size(style.frame(grey_shot(896, 504), DEFAULT)) == (448, 252)
    assert lit_size(style.frame(grey_shot(160, 170, (0, 0, 160, 210)), ATARI)) == (560, 340)


@pytest.mark.parametrize("thoughts", [Thoughts(route=[(40, 50), (120, 50)]), Advice()])
def test_plans_are_drawn_over_the_game_but_not_over_her(thoughts):
    if isinstance(thoughts, Advice):
        thoughts = replace(thoughts, way=[(40, 50), (120, 50)], is_safe=True)
    state = Observation(phase=Phase.PLAYING, pac=Pac(40, 50))
    shot = grey_shot(160, 210)._replace(state=state, thoughts=thoughts)
    frame = VideoStyle.from_flags("plans", None).frame(shot, ATARI)
    rows, columns = np.nonzero((frame != GREY).any(axis=2))
    assert rows.mean() == pytest.approx(101, abs=1)
    assert (columns.min(), columns.max()) == pytest.approx((3.5 * 40.5 + 12, 3.5 * 120.5), abs=6)
    assert (shot.picture == GREY).all()
    assert (VideoStyle.from_flags("game", None).frame(shot, ATARI) == GREY).all()


@pytest.mark.parametrize(
    "flags",
    [("--video-layout", "both"), *(("--video-size", bad) for bad in ("big", "2", "9000x720", ""))],
)
def test_a_bad_choice_is_refused_before_anything_is_written(tmp_path, flags):
    with pytest.raises(UsageError, match=f"{flags[0]} .* Give"):
        run(DUMP, "--video", tmp_path / "a.mp4", *flags)
    assert not any(tmp_path.iterdir())
    with pytest.raises(UsageError, match="need --video"):
        run(DUMP, *flags)


def test_replay_tells_its_progress_and_what_it_wrote(tmp_path, monkeypatch):
    monkeypatch.setattr(status, "LOG_SECONDS", 0)
    video, table = tmp_path / "a.mp4", tmp_path / "a.csv"
    flags = "--video", video, "--video-layout", "plans", "--video-size", 144
    result, said = run(DUMP, "--planner", "none", "--states", table, *flags)
    count = result["frames"]
    assert f"Frame 1 of {count}  0%" in said and f"Frame {count} of {count}  100%" in said
    assert f"Wrote {video} (" in said and f"Wrote {table} (" in said
    assert pictures(video).shape[1:] == (144, 112, 3)
    words = ["replay", str(DUMP), "--planner", "none", "--states", str(table)]
    assert f"Wrote {table} (" in CliRunner().invoke(cli.build(), words).stdout


def test_the_line_on_progress():
    assert status.describe_progress(1000, 4000, is_exact=False, seconds=25) == [
        "Frame 1,000 of about 4,000",
        "25%",
        "1:15 left",
    ]
    for total in None, 999:
        assert status.describe_progress(1000, total, is_exact=True, seconds=25) == ["Frame 1,000"]
