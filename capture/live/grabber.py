"""Grab a window on a thread of its own, so that a slow grab takes no time from thinking.

The aim is to get each frame of the game once, soon after it is drawn, and to know when it was
drawn. Not every desktop reports that. So `Sampler` grabs whenever the desktop reports drawing, and
also every few milliseconds until its reports have proved complete. It takes a picture that differs
from the last for a new frame. If none differs for a frame and a half, the game is standing still,
and the old picture is handed out again. `Grabber` runs the sampler on its thread, and keeps only
the newest picture.

Times are seconds by `time.perf_counter`. The thresholds were chosen by judgement.
"""

import math
import statistics
import threading
import time
from collections import deque
from contextlib import closing
from typing import NamedTuple

import cv2
import numpy as np

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import Screen, WindowChangedError
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.capture.source import Picture

FRAME_SECONDS = 1 / 60
LATE = 1.5
"""In frames. So long after a new picture, the next is given up on, and the old one stands in."""
SLOW_SECONDS = 0.005
"""A grab that takes this long is *slow*: too costly to make on a guess, or to repeat."""
GUESS_SECONDS = 0.004
"""The longest wait for a report of drawing while those are not trusted."""
REPORTS_FOR_TRUST = 5
"""Once so many new pictures in a row have been reported, no more grabs are made on a guess. Some
drivers draw without a report, and another program's drawing may pass for one, but not so often."""
REGRABS = 2
"""How often a grab is repeated at most, because drawing went on during it."""
REST_SECONDS = 0.0005
"""The pause after drawing that changed nothing in the game, so that the thread does not spin."""
RETRY_SECONDS = 0.01
"""The pause after a grab that failed because the window was changing."""

_GRABS_TIMED = 15
"""How long a grab takes is the median of so many, which a few held-up ones do not move."""
_LEAST_ROWS_COMPARED, _LONGEST_ROW_STEP = 288, 4
"""A tall picture is compared by only every second to fourth row. That still takes in each row of a
game that fills it, and every sprite of one that does not."""
_LIKELY_ROWS = 8
"""How many of the rows that have changed are tried first in the next picture."""


class Target(NamedTuple):
    """What to grab: a box, in screen coordinates, that is part of a window."""

    window: Window
    box: Box


class Grab(NamedTuple):
    """One picture of a target."""

    picture: Picture
    time: float
    """When it came onto the screen, as well as is known, by `perf_counter`."""
    ready: float
    """When the grab ended."""
    fresh: bool
    """False if a frame has gone by and the picture is the same as before."""


class _Paint(NamedTuple):
    """What the desktop said about drawing, while the sampler waited."""

    reported: bool
    just_now: bool
    """Whether the report ended the wait. One that was there already is of an unknown age."""


class ChangeFinder:
    """Tells whether two BGRA grabs differ, mostly by a row or two of each.

    A sprite moves by a pixel or two in a frame, so a row that has just changed will change again.
    """

    def __init__(self) -> None:
        self._likely_rows: list[int] = []

    def differ(self, first: Picture, second: Picture) -> bool:
        if first.shape != second.shape:
            self._likely_rows = []
            return True
        for row in self._likely_rows:
            if first[row : row + 1].tobytes() != second[row : row + 1].tobytes():
                return True
        step = min(max(len(first) // _LEAST_ROWS_COMPARED, 1), _LONGEST_ROW_STEP)
        first, second = first[::step], second[::step]
        if cv2.norm(first, second, cv2.NORM_L1) == 0:
            return False
        # For speed, each pixel's four bytes are compared as one.
        changed = first.view(np.uint32) != second.view(np.uint32)
        rows = step * np.flatnonzero(changed.reshape(len(changed), -1).any(axis=1))
        self._likely_rows = rows[:: math.ceil(len(rows) / _LIKELY_ROWS)].tolist()
        return True


class Sampler:
    """Decides when to grab, so as to get each frame once and soon."""

    def __init__(self, screen: Screen, desktop: Desktop) -> None:
        self._screen, self._desktop = screen, desktop
        self._grab_seconds: deque[float] = deque(maxlen=_GRABS_TIMED)
        self.seconds = 0.0
        """How long a grab takes, of late."""
        self._target: Target | None = None
        self._last: Grab | None = None
        """The latest picture that was new."""
        self._deadline = 0.0
        """When to stop waiting for a new picture, and hand out the old one again."""
        self._last_try = 0.0
        """When the latest try began, whether or not its picture was new."""
        self._last_try_was_reported = False
        self._reported_in_a_row = 0
        """How many of the latest new pictures the desktop has announced."""
        self._changes = ChangeFinder()

    def next(self, target: Target) -> Grab:
        """The next picture, or the same again once a frame has gone by."""
        last = self._last if target == self._target else None
        retaken = False
        while True:
            painted, just_painted = self._await_paint(target.window)
            previous_try, now = self._last_try, time.perf_counter()
            has_just_tried = self._last_try_was_reported and now - previous_try < FRAME_SECONDS
            if last and has_just_tried and not painted and self._trusts_reports:
                return self._repeat(last, now)  # This frame has been drawn, and was no different.
            self._last_try, self._last_try_was_reported = now, painted
            picture = self._grab(target)
            if last is None or self._changes.differ(picture, last.picture):
                if self.seconds < SLOW_SECONDS:
                    picture, was_redrawn = self._settled(picture, target)
                    painted |= was_redrawn
                    if not retaken and time.perf_counter() - now > self.seconds + FRAME_SECONDS:
                        retaken = True  # It was held up, so the picture's time is not known.
                        continue
                elif last and not just_painted:
                    # It came at some time between two slow grabs, most likely on the game's beat.
                    now = min(max(last.time + FRAME_SECONDS, previous_try), now)
                self._deadline = self._last_try + LATE * FRAME_SECONDS
                self._reported_in_a_row = self._reported_in_a_row + 1 if painted else 0
                self._target = target
                self._last = Grab(picture, now, ready=time.perf_counter(), fresh=True)
                return self._last
            if now >= self._deadline:
                return self._repeat(last, now)
            if painted:  # Another program drew, and it may never stop.
                time.sleep(REST_SECONDS)

    def _repeat(self, last: Grab, now: float) -> Grab:
        """The last new picture again, in place of one that is overdue."""
        self._deadline = max(self._deadline + FRAME_SECONDS, now + FRAME_SECONDS / 2)
        return Grab(last.picture, now, ready=time.perf_counter(), fresh=False)

    @property
    def _trusts_reports(self) -> bool:
        """They are trusted sooner where grabs are slow, as a wrong guess then misses a frame."""
        needed = 1 if self.seconds >= SLOW_SECONDS else REPORTS_FOR_TRUST
        return self._reported_in_a_row >= needed

    def _await_paint(self, window: Window) -> _Paint:
        """Wait until a grab is worth trying.

        If reports of drawing have been coming, that is until the next one, or else the deadline.
        """
        is_slow, trust_reports = self.seconds >= SLOW_SECONDS, self._trusts_reports
        # Only a slow grab needs to know a report's age. Asking would hold the main thread up.
        is_late = time.perf_counter() >= self._deadline
        if (is_slow or is_late) and self._desktop.await_paint(window, 0):
            return _Paint(reported=True, just_now=False)
        while (left := self._deadline - time.perf_counter()) > 0:
            patience = left if trust_reports else min(left, GUESS_SECONDS)
            if self._desktop.await_paint(window, patience):
                return _Paint(reported=True, just_now=True)
            if not trust_reports:
                break
        return _Paint(reported=False, just_now=False)

    def _grab(self, target: Target) -> Picture:
        began = time.perf_counter()
        picture = self._screen.grab(target.box, target.window)
        self._grab_seconds.append(time.perf_counter() - began)
        self.seconds = statistics.median(self._grab_seconds)
        return picture

    def _settled(self, picture: Picture, target: Target) -> tuple[Picture, bool]:
        """Grab again if drawing went on during the grab, which may have torn the picture.

        Returns:
            The last picture, and whether there was such drawing.
        """
        regrabs = 0
        while regrabs < REGRABS and self._desktop.await_paint(target.window, 0):
            picture = self._grab(target)
            regrabs += 1
        return picture, regrabs > 0


class Grabber:
    """Keeps the newest picture of a target.

    Its thread opens a `Screen` and a `Desktop` of its own, since those cannot be shared between
    threads. An error on that thread is raised by the next `take`.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        """How long a grab takes, of late."""
        self._change = threading.Condition()
        """Guards the four fields below, and is notified when any of them changes."""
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
        """Wait for something to grab. None once the grabber is closed."""
        with self._change:
            self._change.wait_for(lambda: self._target or self._closed)
            return None if self._closed else self._target

    def _offer(self, grab: Grab, target: Target) -> None:
        """Make a grab the newest, unless the target has changed meanwhile. A repeat never replaces
        a picture that has not been taken yet."""
        with self._change:
            if target == self._target and (grab.fresh or self._newest is None):
                self._newest = grab
                self._change.notify_all()

    def close(self) -> None:
        with self._change:
            self._closed = True
            self._change.notify_all()
        self._thread.join(1)  # A grab of a locked screen may never return.
