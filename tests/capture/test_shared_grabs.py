"""Grabs of every frame from a real X server, through shared memory."""

from contextlib import closing

import numpy as np
import pytest
from x_desktop import XDesktop

pytest.importorskip("Xlib")

from mspacbot.capture import CaptureError
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.xshm import MOST_SEGMENTS
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.windows import Window, open_desktop

BOX = Box(10, 20, 30, 40)


@pytest.fixture
def desktop(monkeypatch):
    with closing(XDesktop(manager=False, size="320x240")) as desktop:
        monkeypatch.setenv("DISPLAY", desktop.name)
        monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
        yield desktop


def paint(desktop, blue):
    root = desktop.display.screen().root
    root.fill_rectangle(root.create_gc(foreground=blue), *BOX)
    desktop.display.sync()


def test_pictures_that_are_kept_outlast_later_grabs_and_the_screen(desktop):
    blues, kept = range(1, 2 * MOST_SEGMENTS), []
    with closing(open_screen(streaming=True)) as screen:
        for blue in blues:
            paint(desktop, blue)
            kept.append(screen.grab(BOX)[..., 0])
        assert screen.grab(Box(0, 0, 320, 240)).shape == (240, 320, 4)
    assert [np.unique(picture).tolist() for picture in kept] == [[blue] for blue in blues]


def test_the_memory_of_a_dropped_picture_is_used_again(desktop):
    with closing(open_screen(streaming=True)) as screen:
        assert len({screen.grab(BOX).ctypes.data for _ in range(10)}) == 1
        assert not screen.grab(BOX).base.flags.owndata


def test_a_box_beyond_the_screen_is_cut_or_refused(desktop):
    with closing(open_screen(streaming=True)) as screen:
        assert screen.grab(Box(300, 200, 50, 50)).shape == (40, 20, 4)
        with pytest.raises(CaptureError, match="off the screen"):
            screen.grab(Box(400, 0, 50, 50))


def test_each_drawing_is_reported_once(desktop):
    window = Window(desktop.display.screen().root.id, "", "", None, BOX)
    with closing(open_desktop()) as ours:
        ours.await_paint(window, 0.05)  # The first report may be of drawing from before.
        for blue in 1, 2:
            assert not ours.await_paint(window, 0.05)
            paint(desktop, blue)
            assert ours.await_paint(window, 60)
