"""When grabs are made, and what makes them, with the screen and the clock stood in for."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from mspacbot.capture.live import grabber
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs import with_dxcam

PERIOD = 1 / 60.606
BOX = Box(10, 20, 1, 1)


class Monitor:
    """A screen, its desktop and the clock. Each picture holds its frame's number."""

    def __init__(self, seconds, reports, reads_at):
        self.now, self._told, self.grabs = 1.0, 0, 0
        self._seconds, self._reports, self._reads_at = seconds, reports, reads_at

    def perf_counter(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def grab(self, box, window):
        frame = (self.now + self._reads_at * self._seconds) // PERIOD
        self.now += self._seconds
        self.grabs += 1
        return np.full((1, 1, 1), frame, np.uint32).view(np.uint8)

    def await_paint(self, window, seconds):
        if not self._reports:
            self.now += min(seconds, 0.001)
            return False
        paint = (self._told + 1) * PERIOD + 1e-6
        self.now = max(self.now, min(paint, self.now + seconds))
        before, self._told = self._told, self.now // PERIOD
        return self._told > before


@pytest.mark.parametrize("seconds", [0.0005, 0.008, 0.012, 0.014])
@pytest.mark.parametrize("reports", [True, False])
@pytest.mark.parametrize("reads_at", [0, 1])
def test_every_frame_is_grabbed_once_however_slow_the_grab(monkeypatch, seconds, reports, reads_at):
    monitor = Monitor(seconds, reports, reads_at)
    monkeypatch.setattr(grabber, "time", monitor)
    sampler = grabber.Sampler(monitor, monitor)
    grabs = [sampler.next(grabber.Target(None, BOX)) for _ in range(300)][20:]
    assert set(np.diff([grab.picture.view(np.uint32).item() for grab in grabs])) == {1}
    assert {round((b.time - a.time) / PERIOD) for a, b in pairwise(grabs)} == {1}


def test_guessing_stops_while_drawing_is_reported_and_begins_again_without(monkeypatch):
    monitor = Monitor(0.0005, reports=True, reads_at=0)
    monkeypatch.setattr(grabber, "time", monitor)
    sampler = grabber.Sampler(monitor, monitor)

    def frames(count):
        grabs = [sampler.next(grabber.Target(None, BOX)) for _ in range(count)]
        return [grab.picture.view(np.uint32).item() for grab in grabs]

    frames(20)
    monitor.grabs = 0
    frames(100)
    assert monitor.grabs == 100
    monitor._reports = False
    assert set(np.diff(frames(100)[2:])) == {1}


@pytest.mark.parametrize("height", [288, 576, 1080, 2160])
def test_a_change_the_size_of_a_pill_is_seen_wherever_it_is(height):
    finder, before = grabber.ChangeFinder(), np.zeros((height, 16, 4), np.uint8)
    assert not finder.differ(before, before.copy())
    for top in np.random.default_rng(0).integers(0, height - 16, 50):
        after = before.copy()
        after[top : top + 2 * height // 288, 3, 1] = 1
        assert finder.differ(before, after)
        assert not finder.differ(after, after.copy())


class Camera:
    """As dxcam's: a region is two corners, and None means that nothing has been drawn since."""

    width, height, released = 1920, 1080, False

    def __init__(self, *answers):
        self._answers = iter(answers)

    def grab(self, region):
        assert region == (10, 20, 11, 21)
        if isinstance(answer := next(self._answers), Exception):
            raise answer
        return answer

    def release(self):
        self.released = True


def duplicated(monkeypatch, create):
    monkeypatch.setattr(with_dxcam, "load_dxcam", lambda: SimpleNamespace(create=create))
    mss = SimpleNamespace(bounds=None, monitors=[], method="mss", grab=lambda box: "from mss")
    return with_dxcam.DuplicatedScreen(mss)


def test_duplication_repeats_a_still_picture_and_leaves_the_rest_to_mss(monkeypatch):
    camera = Camera(None, "first", None, RuntimeError("the device is lost"))
    screen = duplicated(monkeypatch, lambda output_color, **_: {"BGRA": camera}[output_color])
    assert [screen.grab(BOX) for _ in range(3)] == ["from mss", "first", "first"]
    assert screen.method == "Desktop Duplication"
    assert screen.grab(Box(-500, 0, 448, 576)) == "from mss"  # on another monitor
    assert [screen.grab(BOX) for _ in range(2)] == ["from mss"] * 2
    assert camera.released and screen.method == "mss"


def test_without_duplication_mss_grabs(monkeypatch):
    assert duplicated(monkeypatch, lambda **_: 1 / 0).grab(BOX) == "from mss"
