"""Our own recordings: lossless, versioned, and readable whatever cut them short."""

import shutil
import subprocess
import sys
import threading

import numpy as np
import pytest

from mspacbot.capture import CaptureError, Frame, Recorder, open_dump
from mspacbot.capture.files import recorder, recording


def frames():
    """Small changes, a repeat, a change of size and of channels, and a frame with no time."""
    rng = np.random.default_rng(0)
    for count, shape in enumerate([(9, 7, 4), (11, 5, 3)]):
        picture = rng.integers(0, 256, shape, np.uint8)
        for step in range(4):
            picture[step % 3, 2] = step % 3
            time = None if step == 3 else 1234.5 + count + step / 60
            yield Frame(picture.copy(), time, ("left", "coin")[: step % 3])


def facts(frames):
    return [(frame.picture.tolist(), frame.time, frame.keys) for frame in frames]


@pytest.fixture
def folder(tmp_path):
    with Recorder(tmp_path / "new" / "game") as writer:
        for frame in frames():
            writer.add(frame, frame.keys)
            frame.picture[:] = 0  # as a grabber that uses its buffer again
    assert (writer.frames, writer.dropped, writer.error) == (8, 0, None)
    return tmp_path / "new" / "game"


def test_pictures_times_and_keys_come_back(folder):
    zipped = shutil.make_archive(str(folder.parent / "packed"), "zip", folder.parent, "game")
    for path in (folder, folder / "frames.rec", zipped):
        with open_dump(path) as dump:
            assert facts(dump) == facts(frames())
            assert dump.warnings == []


def test_every_beginning_is_readable(folder):
    file, counts = folder / "frames.rec", []
    whole, expected = file.read_bytes(), facts(frames())
    for size in range(0, len(whole), 7):
        file.write_bytes(whole[:size])
        try:
            with open_dump(folder) as dump:
                found = facts(dump)
            assert "truncated" in dump.warnings[0]
        except CaptureError as error:
            assert "holds no frames" in str(error)
            found = []
        assert found == expected[: len(found)]
        counts.append(len(found))
    assert counts == sorted(counts)
    assert set(counts) == set(range(9))


def test_a_changed_byte_is_never_a_changed_picture(folder):
    data = bytearray((folder / "frames.rec").read_bytes())
    data[len(data) * 2 // 3] ^= 1
    (folder / "frames.rec").write_bytes(data)
    with open_dump(folder) as dump:
        assert facts(dump) == facts(frames())[:4]
        assert dump.warnings


def test_a_newer_version_is_refused(folder):
    file = folder / "frames.rec"
    file.write_bytes(file.read_bytes().replace(b"recording 1", b"recording 2", 1))
    with pytest.raises(CaptureError, match=r"version 2.*Upgrade"):
        open_dump(folder)


def test_a_recording_is_never_replaced(folder):
    before = (folder / "frames.rec").read_bytes()
    with pytest.raises(CaptureError, match="already holds a recording"):
        Recorder(folder)
    assert (folder / "frames.rec").read_bytes() == before


def test_a_run_without_frames_leaves_the_name_free(tmp_path):
    Recorder(tmp_path).close()
    assert list(tmp_path.iterdir()) == []


def test_a_stalled_disk_costs_frames_not_time(tmp_path, monkeypatch):
    disk, encode = threading.Event(), recording.Encoder.frame
    monkeypatch.setattr(recording.Encoder, "frame", lambda *a: disk.wait(30) and encode(*a))
    monkeypatch.setattr(recorder, "MOST_BYTES_WAITING", 1000)
    with Recorder(tmp_path) as writer:
        for _ in range(10):
            writer.add(Frame(np.zeros((10, 10, 3), np.uint8)))
        assert writer.frames == 0
        disk.set()
    assert (writer.frames, writer.dropped) == (4, 6)
    with open_dump(tmp_path) as dump:
        assert len(list(dump)) == 4
        assert "lacks 6" in dump.warnings[0]


WRITER = """
import os, resource, signal, sys, time
import numpy as np
from mspacbot.capture import Frame, Recorder

if sys.argv[2] == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
with Recorder(sys.argv[1]) as writer:
    for number in range(50):
        writer.add(Frame(np.random.default_rng(number).integers(0, 256, (20, 20, 3), np.uint8)))
    if sys.argv[2] == "kill":
        while writer.frames < 10:
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGKILL)
print(writer.error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")
@pytest.mark.parametrize("mishap", ["kill", "full"])
def test_readable_after(tmp_path, mishap):
    command = [sys.executable, "-B", "-c", WRITER, tmp_path, mishap]
    said = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    with open_dump(tmp_path) as dump:
        found = [frame.picture for frame in dump]
    assert len(found) >= 10
    assert "truncated" in dump.warnings[0]
    for number, picture in enumerate(found):
        wanted = np.random.default_rng(number).integers(0, 256, (20, 20, 3), np.uint8)
        assert np.array_equal(picture, wanted)
    if mishap == "full":
        assert f"stopped after {len(found)} frames" in said
