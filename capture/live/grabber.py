"""Grabbing on a thread of its own, so that a slow grab takes no time from thinking."""

import statistics
import threading
import time
from collections import deque
from contextlib import closing
from typing import NamedTuple

import numpy as np

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import Screen, WindowChangedError
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.capture.source import Picture

FRAME_SECONDS = 1 / 60
LATE = 1.5
"""Frames after a new picture at which the next is given up on, and the old one stands in."""
SLOW_SECONDS = 0.005
"""Grabs that take longer are too dear to spend on a guess, or to repeat."""
REGRABS = 2
REST_SECONDS = 0.0005
RETRY_SECONDS = 0.01


class Target(NamedTuple):
    window: Window
    box: Box


class Grab(NamedTuple):
    picture: Picture
    time: float
    """When it came onto the screen, as well as is known, by `perf_counter`."""
    ready: float
    """When the grab ended."""
    fresh: bool
    """False if a frame has gone by and the picture is the same as before."""


def same(first: Picture, second: Picture) -> bool:
    """Whether two grabs are equal, compared a pixel at a time for speed."""
    return first is second or np.array_equal(first.view(np.uint32), second.view(np.uint32))


class Sampler:
    """Decides when to grab, so as to get each frame once and soon."""

    def __init__(self, screen: Screen, desktop: Desktop) -> None:
        self._screen, self._desktop = screen, desktop
        self._costs: deque[float] = deque(maxlen=15)
        self.seconds = 0.0
        """How long a grab takes, of late."""
        self._target: Target | None = None
        self._last: Grab | None = None
        self._due = self._looked = 0.0
        self._reported = False

    def next(self, target: Target) -> Grab:
        """The next picture, or the same again once a frame has gone by."""
        last = self._last if target == self._target else None
        retaken = False
        while True:
            painted, punctual = self._await_paint(target.window)
            before, now = self._looked, time.perf_counter()
            self._looked = now
            picture = self._grab(target)
            if last is None or not same(picture, last.picture):
                if self.seconds < SLOW_SECONDS:
                    picture = self._settled(picture, target)
                    if not retaken and time.perf_counter() - now > self.seconds + FRAME_SECONDS:
                        retaken = True  # It was held up, so the picture's time is not known.
                        continue
                elif last and not punctual:  # It came between two grabs, most likely on the beat.
                    now = min(max(last.time + FRAME_SECONDS, before), now)
                self._due, self._reported = self._looked + LATE * FRAME_SECONDS, painted
                self._target, self._last = target, Grab(picture, now, time.perf_counter(), True)
                return self._last
            if now >= self._due:
                self._due = max(self._due + FRAME_SECONDS, now + FRAME_SECONDS / 2)
                return Grab(last.picture, now, time.perf_counter(), False)
            if painted:  # It was another program, which may never stop.
                time.sleep(REST_SECONDS)

    def _await_paint(self, window: Window) -> tuple[bool, bool]:
        """Whether drawing was reported, and whether that was just now."""
        if self._desktop.await_paint(window, 0):
            return True, False
        patient = self._reported and self.seconds >= SLOW_SECONDS
        while (left := self._due - time.perf_counter()) > 0:
            if self._desktop.await_paint(window, left):
                return True, True
            if not patient:
                break
        return False, False

    def _grab(self, target: Target) -> Picture:
        began = time.perf_counter()
        picture = self._screen.grab(target.box, target.window)
        self._costs.append(time.perf_counter() - began)
        self.seconds = statistics.median(self._costs)
        return picture

    def _settled(self, picture: Picture, target: Target) -> Picture:
        """Grab again if drawing went on during the grab, which may have torn the picture."""
        for _ in range(REGRABS):
            if not self._desktop.await_paint(target.window, 0):
                break
            picture = self._grab(target)
        return picture


class Grabber:
    """Keeps the newest picture of a target. Its thread has connections of its own."""

    def __init__(self) -> None:
        self.seconds = 0.0
        """How long a grab takes, of late."""
        self._change = threading.Condition()
        self._target: Target | None = None
        self._newest: Grab | None = None
        self._error: Exception | None = None
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="grabber", daemon=True)
        self._thread.start()

    def aim(self, target: Target | None) -> None:
        """Grab this from now on, or nothing. No picture of another target is handed out."""
        with self._change:
            if target != self._target:
                self._target, self._newest = target, None
                self._change.notify_all()

    def take(self, seconds: float) -> Grab | None:
        """The newest picture that has not been taken, or None if none comes in so long."""
        with self._change:
            self._change.wait_for(lambda: self._newest or self._error, seconds)
            if self._error:
                raise self._error
            newest, self._newest = self._newest, None
            return newest

    def _run(self) -> None:
        try:
            with closing(open_screen(streaming=True)) as screen, closing(open_desktop()) as desktop:
                sampler = Sampler(screen, desktop)
                while target := self._await_target():
                    try:
                        grab = sampler.next(target)
                    except WindowChangedError:
                        time.sleep(RETRY_SECONDS)
                        continue
                    self.seconds = sampler.seconds
                    self._offer(grab, target)
        except Exception as error:
            with self._change:
                self._error = error
                self._change.notify_all()

    def _await_target(self) -> Target | None:
        with self._change:
            self._change.wait_for(lambda: self._target or self._closed)
            return None if self._closed else self._target

    def _offer(self, grab: Grab, target: Target) -> None:
        with self._change:
            if target == self._target and (grab.fresh or self._newest is None):
                self._newest = grab
                self._change.notify_all()

    def close(self) -> None:
        with self._change:
            self._closed = True
            self._change.notify_all()
        self._thread.join(1)  # A grab of a locked screen may never return.
