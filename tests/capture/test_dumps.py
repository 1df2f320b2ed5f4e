"""Dumps of every format: what they yield, what they warn of and what is refused."""

import io
import os
import pickle
import shutil
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import cv2
import numpy as np
import pytest
from dump_files import COUNT, FRAMES, cut, numbers, picture, pictures, png, read, write_video
from PIL import Image

from mspacbot.capture import CaptureError, open_dump
from mspacbot.capture.files import folder_or_zip


def write_gif(path, durations=40):
    first, *rest = (Image.fromarray(frame[..., ::-1]) for frame in FRAMES)
    first.save(path, save_all=True, append_images=rest, duration=durations)
    return path


def write_zip(path, method=zipfile.ZIP_DEFLATED, folder=""):
    with zipfile.ZipFile(path, "w", method) as archive:
        for number, frame in enumerate(FRAMES):
            archive.writestr(f"{folder}frame{number}.png", png(frame))
    return path


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "mes écrans 画面"
    path.mkdir()
    for number, frame in enumerate(FRAMES):
        (path / f"frame{number}.png").write_bytes(png(frame))
    return path


@pytest.mark.parametrize(
    ("name", "codec", "rate"),
    [("a.mp4", "mp4v", 25), ("a.MKV", "FFV1", 60), ("a.avi", "MJPG", 30), ("a.webm", "VP80", 30)],
)
def test_video_is_timed_by_its_own_clock(tmp_path, name, codec, rate):
    path = write_video(tmp_path / name, codec, rate).rename(tmp_path / f"jeu é 100%d {name}")
    frames, warnings = read(path)
    assert numbers(frames) == list(range(COUNT))
    assert [frame.time for frame in frames] == pytest.approx(np.arange(COUNT) / rate, abs=1e-4)
    assert warnings == []


def test_gif_keeps_its_uneven_delays(tmp_path):
    frames, warnings = read(write_gif(tmp_path / "a.gif", [20, 100] * (COUNT // 2)))
    assert numbers(frames) == list(range(COUNT))
    assert [frame.time for frame in frames[:4]] == pytest.approx([0, 0.02, 0.12, 0.14])
    assert warnings == []


def test_a_video_name_is_never_taken_for_a_protocol(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_video(tmp_path / "a.avi", "MJPG").rename("concat:a.avi")
    assert len(read("concat:a.avi")[0]) == COUNT


@pytest.mark.parametrize("name", ["a.mkv", "a.avi", "a.gif", "a.mp4"])
def test_truncated_video_yields_what_it_holds(tmp_path, name, capfd):
    path = tmp_path / name
    if name == "a.gif":
        write_gif(path)
    elif name == "a.mp4":  # with its index in front, as for streaming
        if not shutil.which("ffmpeg"):
            pytest.skip("needs ffmpeg")
        whole = write_video(tmp_path / "whole.mp4", "mp4v")
        options = ["-v", "error", "-i", whole, "-c", "copy", "-movflags", "faststart", path]
        subprocess.run(["ffmpeg", *options], check=True, stdin=subprocess.DEVNULL)
    else:
        write_video(path, "FFV1")
    cut(path)
    frames, (warning,) = read(path)
    assert 3 < len(frames) < COUNT
    assert numbers(frames[:-1]) == list(range(len(frames) - 1))
    assert "truncated" in warning


def test_mp4_without_its_index_is_refused(tmp_path):
    cut(path := write_video(tmp_path / "a.mp4", "mp4v"))
    with pytest.raises(CaptureError, match="cut off before its index"):
        open_dump(path)


def test_folder_in_natural_order_without_strays(folder):
    (folder / "frame3.png").rename(folder / "FRAME3.PNG")
    cv2.imencode(".bmp", FRAMES[4])[1].tofile(folder / "frame4.Bmp")
    (folder / "frame4.png").unlink()
    for stray in ("Thumbs.db", ".DS_Store", "._frame1.png", "notes.txt"):
        (folder / stray).write_bytes(b"\0\1")
    (folder / "cover.png").write_bytes(png(picture(20)))
    (folder / "frame99.png").mkdir()
    frames, (warning,) = read(folder)
    assert np.array_equal([frame.picture for frame in frames], FRAMES)
    assert {frame.time for frame in frames} == {None}
    assert "cover.png" in warning


def test_snapshots_numbered_in_hex_as_stella_does(folder):
    for number in range(COUNT):
        name = f"Ms. Pac-Man (1983)_{0xF6CEB + 483 * number:08x}.png"
        (folder / f"frame{number}.png").rename(folder / name)
    assert np.array_equal(pictures(folder), FRAMES)


def test_folder_that_holds_only_a_folder(folder):
    assert np.array_equal(pictures(folder.parent), FRAMES)


def test_damaged_pictures_keep_later_frames_in_step(folder):
    cut(folder / "frame5.png")
    (folder / "frame11.png").write_bytes(b"")
    frames, (inside, at_end) = read(folder)
    assert numbers(frames) == [0, 1, 2, 3, 4, 0, 6, 7, 8, 9, 10]
    assert "frame5.png" in inside
    assert "truncated" in at_end


def with_alpha(image, alpha):
    return np.dstack([image, np.full(image.shape[:2], alpha, np.uint8)])


@pytest.mark.parametrize(
    "stored",
    [
        FRAMES[3],
        with_alpha(FRAMES[3], 255),
        with_alpha(FRAMES[3], 0),
        FRAMES[3].astype(np.uint16) * 257,
        with_alpha(FRAMES[3], 255).astype(np.uint16) * 257,
    ],
    ids=["plain", "alpha", "unused alpha", "16-bit", "16-bit alpha"],
)
def test_screenshot_of_any_depth(tmp_path, stored):
    (tmp_path / "shot.jpg").write_bytes(png(stored))  # the contents decide, not the name
    assert np.array_equal(pictures(tmp_path / "shot.jpg"), FRAMES[3:4])


def test_palette_image_with_a_see_through_colour(tmp_path):
    image = Image.fromarray(np.uint8([[0, 1, 2]]))
    image.putpalette([255, 0, 255, 255, 0, 0, 0, 0, 222])
    image.save(tmp_path / "a.png", transparency=0)
    assert pictures(tmp_path / "a.png").tolist() == [[[[0, 0, 0], [0, 0, 255], [222, 0, 0]]]]


def test_jpeg(tmp_path):
    cv2.imwrite(str(tmp_path / "a.jpeg"), FRAMES[7])
    assert numbers(read(tmp_path / "a.jpeg")[0]) == [7]


def test_zip_as_macos_makes_it(tmp_path):
    path = write_zip(tmp_path / "a.zip", folder="écrans/")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("__MACOSX/écrans/._frame1.png", b"\0")
        archive.writestr("écrans/Thumbs.db", b"\0")
    assert np.array_equal(pictures(path), FRAMES)
    assert read(path)[1] == []


class Pipe(io.BytesIO):
    """Cannot seek, so that a zip's sizes follow its members."""

    def seek(self, *_):
        raise OSError


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("piped", [False, True])
def test_zip_without_its_index(tmp_path, method, piped):
    path = tmp_path / "a.zip"
    path.write_bytes(write_zip(Pipe() if piped else io.BytesIO(), method).getvalue())
    cut(path)
    frames, warnings = read(path)
    assert np.array_equal([frame.picture for frame in frames], FRAMES[:7])
    assert "truncated" in warnings[0]


@pytest.mark.parametrize(
    "stored",
    [
        FRAMES,
        FRAMES / 255,
        FRAMES.astype(">i4"),
        FRAMES.astype(np.uint16) * 257,
        np.ascontiguousarray(FRAMES.transpose(0, 3, 1, 2)),
        np.stack([with_alpha(frame, 255) for frame in FRAMES]),
    ],
    ids=["bgr", "float", "wide", "16-bit", "channels first", "alpha"],
)
def test_npy(tmp_path, stored):
    np.save(tmp_path / "a.npy", stored)
    assert np.array_equal(pictures(tmp_path / "a.npy"), FRAMES)


def test_an_array_of_red_on_black_is_read_in_either_order(tmp_path):
    screens = np.zeros_like(FRAMES)
    screens[:, 16:24, 16:32] = 0, 0, 255
    for stored in screens, screens[..., ::-1]:
        np.save(tmp_path / "a.npy", stored)
        assert np.array_equal(pictures(tmp_path / "a.npy"), screens)


def test_npz_with_other_arrays_or_one_array_a_frame(tmp_path):
    np.savez_compressed(tmp_path / "a.npz", pills=np.ones((COUNT, 36, 28)), frames=FRAMES)
    np.savez(tmp_path / "b.npz", *FRAMES)
    assert np.array_equal(pictures(tmp_path / "a.npz"), FRAMES)
    assert np.array_equal(pictures(tmp_path / "b.npz"), FRAMES)


@pytest.mark.parametrize(
    ("name", "save"), [("a.npy", np.save), ("a.npz", np.savez), ("b.npz", np.savez_compressed)]
)
def test_truncated_stack(tmp_path, name, save):
    save(tmp_path / name, FRAMES)
    cut(tmp_path / name)
    frames, warnings = read(tmp_path / name)
    assert len(frames) in (6, 7)
    assert np.array_equal([frame.picture for frame in frames], FRAMES[: len(frames)])
    assert "truncated" in warnings[0]


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.pkl"])
def test_no_pickle_is_loaded(tmp_path, name):
    trap = np.array([Trap(tmp_path / "sprung")])
    if name == "a.pkl":
        (tmp_path / name).write_bytes(pickle.dumps(trap))
    else:
        (np.save if name == "a.npy" else np.savez)(tmp_path / name, trap)
    with pytest.raises(CaptureError, match=r"pickled|not in a format"):
        open_dump(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


def huge_png(side):
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    whole = png(FRAMES[0])
    return whole[:12] + header + struct.pack(">I", zlib.crc32(header)) + whole[33:]


def npy_header(shape, fortran_order=False):
    file = io.BytesIO()
    fields = {"descr": "|u1", "fortran_order": fortran_order, "shape": shape}
    np.lib.format.write_array_header_1_0(file, fields)
    return file.getvalue()


REFUSED = {
    "is empty": b"",
    "not in a format": b"#EXTM3U\nother.ts\n" * 20,
    "holds no frames. Give": b"PK\5\6" + bytes(18),
    "truncated or damaged": png(FRAMES[0])[:200],
    "holds no frames": npy_header((0, 288, 224, 3)),
    "not colour pictures": npy_header((100, 7)),
    "Fortran order": npy_header((5, 288, 224, 3), True),
    "7000x7000, past the limit": huge_png(7000),
    "far past the limit": huge_png(60000),
    "90000x90000, past the limit": npy_header((2, 90000, 90000, 3)),
    "cannot be opened": b"\x1a\x45\xdf\xa3" + bytes(100),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(tmp_path, message):
    (tmp_path / "dump").write_bytes(REFUSED[message])
    with pytest.raises(CaptureError, match=message):
        open_dump(tmp_path / "dump")


def test_missing_path_empty_folder_and_too_many_files(tmp_path, folder, monkeypatch):
    with pytest.raises(CaptureError, match=r"Cannot read .*absent.mkv: No such file"):
        open_dump(tmp_path / "absent.mkv")
    (tmp_path / "empty").mkdir()
    with pytest.raises(CaptureError, match="holds no frames"):
        open_dump(tmp_path / "empty")
    monkeypatch.setattr(folder_or_zip, "MOST_FILES", COUNT - 1)
    for path in (folder, write_zip(tmp_path / "a.zip")):
        with pytest.raises(CaptureError, match="past the limit of 11 files"):
            open_dump(path)


@pytest.mark.parametrize(
    ("death", "words", "advice"),
    [
        ("av.open(no_such_argument=1)", r"exit code 1\) .* Its last words: .TypeError", False),
        pytest.param(
            "print('a flood ' * 99_999, 'boom', sep='\\n', file=sys.stderr); os.abort()",
            r"Abort.* Its last words: 'boom'",
            True,
            marks=pytest.mark.skipif(sys.platform == "win32", reason="it has no signals"),
        ),
    ],
    ids=["an exception", "a crash"],
)
def test_a_decoder_that_dies_has_its_last_words_quoted(tmp_path, monkeypatch, death, words, advice):
    (tmp_path / "decoder.py").write_text(f"import av, os, sys; {death}")
    monkeypatch.setattr("mspacbot.capture.files.video.DECODER", tmp_path / "decoder.py")
    with pytest.raises(CaptureError, match=words) as caught:
        open_dump(write_video(tmp_path / "a.avi", "MJPG"))
    assert ("Convert" in str(caught.value)) is advice


def test_a_video_whose_tags_are_not_utf_8(tmp_path):
    data = write_video(tmp_path / "a.avi", "MJPG").read_bytes()
    assert b"ISFT" in data and b"Lavf" in data  # The tag that names its maker.
    (tmp_path / "a.avi").write_bytes(data.replace(b"Lavf", b"caf\xe9"))
    assert numbers(read(tmp_path / "a.avi")[0]) == list(range(COUNT))


def test_an_input_is_never_an_output(tmp_path, folder):
    video = write_video(tmp_path / "a.avi", "MJPG")
    os.link(video, tmp_path / "same.avi")
    (folder / "states.csv").touch()
    with open_dump(video) as dump, pytest.raises(CaptureError, match="never overwritten"):
        dump.check_output(tmp_path / "same.avi")
    with open_dump(folder) as dump:
        dump.check_output(folder / "states.csv")
        with pytest.raises(CaptureError, match="never overwritten"):
            dump.check_output(folder / "frame1.png")


@pytest.mark.parametrize("save", [np.save, np.savez_compressed])
def test_a_stack_ten_times_as_long_takes_the_same_memory(tmp_path, save):
    def peak(count):
        with (tmp_path / "stack").open("wb") as file:
            save(file, np.broadcast_to(picture(1, (144, 112)), (count, 144, 112, 3)))
        tracemalloc.start()
        with open_dump(tmp_path / "stack") as dump:
            assert sum(1 for _ in dump) == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(10) * 1.5 > peak(100)
