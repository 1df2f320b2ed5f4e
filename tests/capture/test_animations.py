"""Animated images, MNG, and the videos that only FFmpeg knows."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from dump_files import (
    COUNT,
    FRAMES,
    chunk,
    cut,
    mame_avi,
    mng,
    numbers,
    pictures,
    png,
    read,
    write_video,
)
from PIL import Image

from mspacbot.capture import CaptureError, open_dump

DELAYS = [20, 100] * (COUNT // 2)
TIMES = np.cumsum([0, *DELAYS[:-1]]) / 1000


def animate(path, kind, **options):
    first, *rest = (Image.fromarray(frame[..., ::-1]) for frame in FRAMES)
    first.save(path, kind, save_all=True, append_images=rest, lossless=True, **options)
    return path


@pytest.fixture(scope="module")
def convert(tmp_path_factory):
    if not shutil.which("ffmpeg"):
        pytest.skip("needs ffmpeg")
    folder = tmp_path_factory.mktemp("videos")
    source = write_video(folder / "source.mkv", "FFV1")

    def convert(*options):
        command = ["ffmpeg", "-v", "error", "-y", "-i", source, *options, folder / "out"]
        subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
        return folder / "out"

    return convert


@pytest.mark.parametrize("kind", ["WEBP", "PNG"])
def test_an_animation_is_read_whole_by_its_own_clock_or_says_that_it_is_not(tmp_path, kind):
    path = animate(tmp_path / "any.name", kind, duration=DELAYS)
    frames, warnings = read(path)
    assert np.array_equal([frame.picture for frame in frames], FRAMES) and warnings == []
    assert [frame.time for frame in frames] == pytest.approx(TIMES)
    cut(path)
    frames, (warning,) = read(path)
    assert numbers(frames) == list(range(7)) and "truncated" in warning


def test_a_poster_is_no_frame_and_pages_have_no_clock(tmp_path):
    frames, warnings = read(animate(tmp_path / "a", "PNG", duration=50, default_image=True))
    assert (numbers(frames), frames[0].time, warnings) == (list(range(1, COUNT)), 0, [])
    frames, warnings = read(animate(tmp_path / "b", "TIFF"))
    assert (numbers(frames), frames[1].time, warnings) == (list(range(COUNT)), None, [])


def test_rarer_images_in_a_folder_and_an_animation_among_them(tmp_path):
    for number, suffix in enumerate(["tif", "ppm", "tga"]):
        Image.fromarray(FRAMES[number][..., ::-1]).save(tmp_path / f"{number}.{suffix}")
    animate(tmp_path / "3.apng", "PNG")
    frames, (warning,) = read(tmp_path)
    assert numbers(frames) == [0, 1, 2, 0] and "only the first picture" in warning


def test_mng_as_mame_writes_it(tmp_path):
    (path := tmp_path / "movie").write_bytes(mng(FRAMES))
    frames, warnings = read(path)
    assert np.array_equal([frame.picture for frame in frames], FRAMES) and warnings == []
    assert [frame.time for frame in frames] == pytest.approx(np.arange(COUNT) / 60)
    data = bytearray(mng(FRAMES)[:-12])  # as when MAME is killed
    data[len(data) // 2 + 500] ^= 1
    path.write_bytes(data)
    frames, (truncated, lost) = read(path)
    assert numbers(frames) == [n for n in range(COUNT) if n != 6]
    assert frames[6].time == pytest.approx(7 / 60)
    assert "truncated" in truncated and "left out 1 of its 12" in lost


def test_mng_with_delays_and_patches(tmp_path):
    framing = chunk(b"FRAM", b"\1\0\2\0\0\0" + (3).to_bytes(4))
    patch = chunk(b"DEFI", bytes(4) + (16).to_bytes(4) * 2) + png(FRAMES[5][16:48, 16:48])[8:]
    (tmp_path / "a").write_bytes(mng(FRAMES[:1], before=framing, after=patch))
    (first, second), _ = read(tmp_path / "a")
    assert numbers([first, second]) == [0, 5] and second.time == pytest.approx(3 / 60)
    assert np.array_equal(first.picture[:16], second.picture[:16])


def test_mng_refusals(tmp_path):
    jpeg = chunk(b"JHDR", bytes(16)) + chunk(b"IEND", b"")
    for message, data in {
        "past the limit": mng([], size=(9000, 9000)),
        "not PNG": mng([], after=jpeg),
        "holds no frames": mng([]),
    }.items():
        (tmp_path / "a").write_bytes(data)
        with pytest.raises(CaptureError, match=message):
            open_dump(tmp_path / "a")


def test_a_movie_by_mame_itself(shared):
    frames, warnings = read(shared / "pictures" / "mame-movie.mng")
    assert (len(frames), frames[-1].picture.shape, warnings) == (653, (288, 224, 3), [])


def test_a_transport_stream_whole_with_packets_lost_and_cut_off(convert):
    path = convert("-f", "mpegts", "-c:v", "mpeg2video", "-g", "1", "-q", "1")
    frames, warnings = read(path)
    assert numbers(frames) == list(range(COUNT)) and warnings == []
    assert [frame.time for frame in frames] == pytest.approx(np.arange(COUNT) / 30, abs=1e-4)
    data = path.read_bytes()
    packets = len(data) // 188
    for kept, word in (
        (data[: packets // 3 * 188] + data[packets * 2 // 3 * 188 :], "damaged"),
        (data[: packets // 2 * 188 + 7], "truncated"),
    ):
        path.write_bytes(kept)
        frames, (warning,) = read(path)
        assert 4 < len(frames) < COUNT and word in warning


@pytest.mark.parametrize("kind", ["nut", "yuv4mpegpipe"])
def test_whatever_ffmpeg_reads_under_any_name(convert, tmp_path, kind):
    frames, warnings = read(convert("-f", kind, "-pix_fmt", "yuv420p").rename(tmp_path / "a.txt"))
    assert numbers(frames) == list(range(COUNT)) and warnings == []


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_images_end_to_end(tmp_path, kind):
    for frame in FRAMES:
        Image.fromarray(frame).save(data := io.BytesIO(), kind)
        with (tmp_path / "a.jpg").open("ab") as file:
            file.write(data.getvalue())
    frames, (warning,) = read(tmp_path / "a.jpg")
    assert numbers(frames) == list(range(COUNT)) and frames[1].time is None
    assert "no clock" in warning


@pytest.mark.parametrize(("name", "codec"), [("a.mkv", "FFV1"), ("a.avi", "MJPG")])
def test_a_hole_in_a_video_gets_a_warning(tmp_path, name, codec):
    path = write_video(tmp_path / name, codec, frames=[*FRAMES] * 4)
    data = bytearray(path.read_bytes())
    data[len(data) * 4 // 10 : len(data) // 2] = bytes(len(data) // 2 - len(data) * 4 // 10)
    path.write_bytes(data)
    frames, (warning,) = read(path)
    assert 30 < len(frames) < 48 and "damaged" in warning


def test_an_unsteady_frame_rate_is_no_damage(convert):
    select = "-vf", "select='lt(mod(n,5),2)'", "-vsync", "vfr"
    frames, warnings = read(convert("-f", "matroska", "-c:v", "ffv1", *select))
    assert numbers(frames) == [0, 1, 5, 6, 10, 11] and warnings == []


def test_raw_avi_as_mame_writes_it(tmp_path):
    (tmp_path / "a.avi").write_bytes(mame_avi(FRAMES))
    frames, warnings = read(tmp_path / "a.avi")
    assert np.array_equal([frame.picture for frame in frames], FRAMES) and warnings == []
    assert frames[-1].time == pytest.approx((COUNT - 1) / 60)


def test_a_clock_that_starts_late_is_no_damage(convert):
    frames, warnings = read(convert("-f", "matroska", "-c", "copy", "-output_ts_offset", "12"))
    assert numbers(frames) == list(range(COUNT)) and warnings == []
    assert [frame.time for frame in frames] == pytest.approx(np.arange(COUNT) / 30, abs=1e-4)


@pytest.mark.parametrize("kind", ["mp4", "matroska"])
def test_a_video_without_frames_is_not_called_damaged(convert, kind):
    with pytest.raises(CaptureError, match=r"holds no frames\. Give"):
        open_dump(convert("-f", kind, "-frames:v", "0"))


def test_a_playlist_is_not_followed(tmp_path):
    assert len(pictures(write_video(tmp_path / "a.avi", "MJPG"))) == COUNT
    (tmp_path / "list").write_text("ffconcat version 1.0\nfile a.avi\n")
    with pytest.raises(CaptureError, match="not in a format"):
        open_dump(tmp_path / "list")
