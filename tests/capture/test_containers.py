"""Files with pictures inside: those that are films, those that are not, and files joined."""

import gzip
import io
import pickle
import shutil
import sqlite3
import subprocess
import tarfile
import zipfile
from contextlib import closing

import cv2
import numpy as np
import pytest
from dump_files import COUNT, FRAMES, cut, mng, numbers, pictures, png, read, write_video
from PIL import Image

from mspacbot.capture import CaptureError, Frame, Recorder, open_dump

JPEGS = [cv2.imencode(".jpg", frame)[1].tobytes() for frame in FRAMES]
STREAM = b"".join(JPEGS)
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")


def tar():
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        for number, jpeg in enumerate(JPEGS):
            member = tarfile.TarInfo(f"{number}.jpg")
            member.size = len(jpeg)
            archive.addfile(member, io.BytesIO(jpeg))
    return file.getvalue()


def pdf():
    first, *rest = map(Image.fromarray, FRAMES)
    first.save(file := io.BytesIO(), "PDF", save_all=True, append_images=rest)
    return file.getvalue()


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table frames (jpeg)")
        connection.executemany("insert into frames values (?)", zip(JPEGS))
        return connection.serialize()


def zip_with(member):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(member, "")
        for number, jpeg in enumerate(JPEGS):
            archive.writestr(f"media/image{number}.jpeg", jpeg)
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


FOREIGN = {
    "is a tar archive. Unpack": tar(),
    "gzip of a tar archive. Unpack": gzip.compress(tar()),
    "gzip of something other than npy": gzip.compress(STREAM),
    "a PDF": pdf(),
    "an SQLite": database(),
    "a pickle": pickle.dumps(JPEGS),
    "a Parquet": b"PAR1" + STREAM,
    "a 7z": b"7z\xbc\xaf\x27\x1c" + STREAM,
    # This is a length of 24 with its checksum.
    "a TFRecord": bytes.fromhex("1800000000000000a37f4b22") + STREAM,
    "docx": zip_with("word/document.xml"),
    "an EPUB": zip_with("META-INF/container.xml"),
    "zip of a Minari dataset. Unpack": zip_with("x-v0/data/main_data.hdf5"),
    "not in a format": b"\1\2 a container that nobody knows \3\4" + STREAM,
}


@pytest.mark.parametrize("words", FOREIGN)
def test_a_container_of_jpegs_is_refused_by_name(tmp_path, words):
    (tmp_path / "dump").write_bytes(FOREIGN[words])
    with pytest.raises(CaptureError, match=words):
        open_dump(tmp_path / "dump")


PART = b"--x\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n"
MULTIPART = b"".join(PART % (len(jpeg), jpeg) for jpeg in JPEGS)
STREAMS = {
    "padded": bytes(5).join(JPEGS),
    "begun within a picture": JPEGS[0][1000:] + STREAM,
    "multipart": MULTIPART,
    "with HTTP's header": b"HTTP/1.0 200 OK\r\nServer: camera\r\n\r\n" + MULTIPART,
}


@pytest.mark.parametrize("kind", STREAMS)
def test_a_true_stream_of_jpegs_is_read(tmp_path, kind):
    (tmp_path / "dump").write_bytes(STREAMS[kind])
    assert numbers(read(tmp_path / "dump")[0]) == list(range(COUNT))


def test_gzipped_npy_alone_and_in_a_folder(tmp_path):
    (tmp_path / "stack").write_bytes(gzip.compress(npy(FRAMES)))
    assert np.array_equal(pictures(tmp_path / "stack"), FRAMES)
    for number, part in enumerate(np.split(FRAMES, 3)):
        (tmp_path / f"part{number + 9}.npy.gz").write_bytes(gzip.compress(npy(part)))
    assert np.array_equal(pictures(tmp_path), FRAMES)
    assert read(tmp_path)[1] == []


def test_gzipped_npy_that_is_cut_off_or_has_a_wrong_byte(tmp_path):
    (path := tmp_path / "a.npy.gz").write_bytes(whole := gzip.compress(npy(FRAMES), 0))
    cut(path)
    frames, (warning,) = read(path)
    assert numbers(frames) == list(range(7)) and "truncated" in warning
    path.write_bytes(whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:])
    assert "damaged" in read(path)[1][0]


def transport_stream(folder, *options):
    """The bytes of FRAMES as H.264 in MPEG-TS, at 30 a second."""
    source = write_video(folder / "source.avi", "FFV1")
    command = ["ffmpeg", "-v", "error", "-i", source, *options, "-c:v", "libx264", "-f", "mpegts"]
    return subprocess.run([*command, "-"], stdin=subprocess.DEVNULL, stdout=-1, check=True).stdout


@needs_ffmpeg
@pytest.mark.parametrize(
    "starts", [(0, 0, 0), (500, 0), (0, 500)], ids=["the same clock", "an earlier", "a later"]
)
def test_joined_transport_streams_are_whole_and_their_time_goes_on(tmp_path, starts):
    parts = [transport_stream(tmp_path, "-output_ts_offset", str(start)) for start in starts]
    (tmp_path / "a.ts").write_bytes(b"".join(parts))
    frames, warnings = read(tmp_path / "a.ts")
    assert numbers(frames) == [*range(COUNT)] * len(parts) and warnings == []
    assert [frame.time for frame in frames] == pytest.approx(np.arange(len(frames)) / 30, abs=1e-3)


@needs_ffmpeg
def test_a_join_hides_no_lost_packet(tmp_path):
    whole = transport_stream(tmp_path)
    lost = len(whole) // 188 // 2 * 188
    (tmp_path / "a.ts").write_bytes(whole[:lost] + whole[lost + 188 :] + whole)
    assert "damaged" in read(tmp_path / "a.ts")[1][0]


@needs_ffmpeg
def test_a_joined_file_in_another_stream_is_not_left_out_in_silence(tmp_path):
    other = transport_stream(tmp_path, "-mpegts_start_pid", "300")
    (tmp_path / "a.ts").write_bytes(transport_stream(tmp_path) + other * 2)
    assert "replay each of those" in read(tmp_path / "a.ts")[1][0]


def write_recording(path):
    with Recorder(path) as recorder:
        for picture in FRAMES:
            recorder.add(Frame(picture))


def write_folder(path):
    path.mkdir()
    for number, picture in enumerate(FRAMES):
        (path / f"{number}.png").write_bytes(png(picture))


def write_animation(path):
    first, *rest = map(Image.fromarray, FRAMES)
    first.save(path, save_all=True, append_images=rest)


@pytest.mark.parametrize(
    ("name", "write", "is_exact"),
    [
        ("a.mp4", lambda path: write_video(path, "mp4v"), True),
        ("a.mkv", lambda path: write_video(path, "FFV1"), False),
        ("a.npy", lambda path: path.write_bytes(npy(FRAMES)), True),
        ("a.npz", lambda path: np.savez(path, *FRAMES), False),
        ("a.mjpeg", lambda path: path.write_bytes(STREAM), False),
        ("a.mng", lambda path: path.write_bytes(mng(FRAMES)), False),
        ("a.png", write_animation, True),
        ("recording", write_recording, True),
        ("folder", write_folder, True),
    ],
)
def test_the_total_is_known_before_the_frames_are_read(tmp_path, name, write, is_exact):
    write(tmp_path / name)
    with open_dump(tmp_path / name) as dump:
        assert (dump.total.frames, dump.total.is_exact) == (COUNT, is_exact)
