"""The end of a stream, kept in memory: bounded, and a valid recording from wherever it is cut."""

import numpy as np

from mspacbot.capture import Frame, open_dump
from mspacbot.capture.files import last_seconds
from mspacbot.capture.files.last_seconds import LastSeconds


def noise(number):
    """Each picture differs all over from the last, and their size changes now and then."""
    shape = (20 + number // 70 % 2, 20, 3)
    return Frame(np.random.default_rng(number).integers(0, 256, shape, np.uint8), float(number))


def numbers_in(recording, folder):
    (folder / "frames.rec").write_bytes(recording)
    with open_dump(folder) as dump:
        frames = list(dump)
    assert all(np.array_equal(frame.picture, noise(int(frame.time)).picture) for frame in frames)
    return [int(frame.time) for frame in frames], dump.warnings


def test_old_frames_go_and_a_recording_can_begin_at_any_reel(tmp_path):
    kept = LastSeconds(frames=200)
    for number in range(500):
        kept.add(noise(number), dropped=3 * (number == 310))
    numbers, warnings = numbers_in(kept.recording(since=0), tmp_path)
    assert numbers == list(range(300, 500))
    assert "lacks 3 frame(s)" in warnings[0]
    assert numbers_in(kept.recording(since=430), tmp_path) == (list(range(420, 500)), [])


def test_pictures_that_do_not_pack_stay_within_the_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(last_seconds, "MOST_BYTES", 50_000)
    kept = LastSeconds(frames=200)
    for number in range(200):
        kept.add(noise(number))
        assert kept.size <= 50_000
    numbers, _ = numbers_in(kept.recording(since=0), tmp_path)
    assert len(numbers) > 20
    assert numbers == list(range(200 - len(numbers), 200))
