"""The pace: how many of the game's frames pass from one picture to the next.

A tick is a frame by the pictures' clock, or one picture where they have none. `rate`, the frames in
a tick, is measured by the frames that fit each picture. Should that search be looking in the wrong
place, how far the ghosts travel says where to look.
"""

from collections import deque
from collections.abc import Sequence
from statistics import median, quantiles

from mspacbot.model.observation import Ghost, Mode

Speeds = Sequence[dict[Mode, tuple[float, float]]]
"""For each ghost and look that keeps one: its pixels a frame, across and down."""

_BLOCK_FRAMES, _BLOCK_PICTURES, _BLOCKS, _ERRORS = 30, 8, 9, 32
_SLOWEST = 20  # frames a picture
_LONGEST_STEP = 40  # frames: more is a gap, and says nothing of the pace
_STANDSTILL = 3  # frames: if no more are expected, it is usual for none to pass
_WHOLE = 0.04  # the share within which a rate is taken for a whole number
_ROUGH = 0.22  # and by which the ghosts' travel may miss it
_STRETCH, _LONGEST_STRETCH = 5, 40  # pixels over which a ghost's travel is measured
_STRETCHES, _LEAST_STRETCHES = 21, 9


class Standstill:
    """Tells a game that has stopped, which says nothing of the pace, from a repeated picture."""

    def __init__(self) -> None:
        self._stood = False

    def holds(self, expected: float, frames: int, fitted: bool) -> bool:
        """Take in a picture so many frames after the last. A repeat has `fitted` with no repair."""
        stood, self._stood = self._stood, not frames
        return not frames and expected > _STANDSTILL and (stood or not fitted)


class Pace:
    def __init__(self, frames_per_second: float) -> None:
        self._frames_per_second = frames_per_second
        self.rate = 1.0
        self.timed = False
        """Whether the last picture came with a time, and so did the one before."""
        self.ticks = 0.0
        """Since the first picture."""
        self.mean: float | None = None
        """The frames from one recent picture to the next, once the pictures have shown it."""
        self.slack = 0
        """Frames, beyond the usual few, by which a picture may be off its expected frame."""
        self._standstill = Standstill()
        self._time: float | None = None
        self._step = 1.0  # ticks to the last picture
        self._block: list[tuple[float, int]] = []  # each picture's ticks and frames
        self._block_frames = self._blocks_ever = 0
        self._blocks: deque[tuple[float, float]] = deque(maxlen=_BLOCKS)  # rate and mean
        self._errors: deque[float] = deque(maxlen=_ERRORS)  # of the frames expected
        self._marks: dict[int, tuple[Ghost, float]] = {}  # where each ghost was, and at which tick
        self._travels: deque[float] = deque(maxlen=_STRETCHES)  # the rates that they suggest

    @property
    def is_new(self) -> bool:
        """Whether the rate is still being found, so that it applies to all the ticks so far."""
        return self._blocks_ever < _BLOCKS

    @property
    def step(self) -> float:
        """The frames expected between the last two pictures."""
        return self._step * self.rate

    def expect(self, time: float | None) -> float:
        """The frames that have most likely passed, if the next picture has this time."""
        if time is None or self._time is None:
            return 1.0 if self.timed else self.rate
        return self._ticks_to(time) * (self.rate if self.timed else 1.0)

    def advance(self, time: float | None) -> float:
        """Go on to the next picture, and return the frames expected since the last."""
        timed = time is not None and self._time is not None
        if timed != self.timed:
            self.timed = timed
            self._start_over(1.0 if timed else self.mean or 1.0)
        self._step, self._time = self._ticks_to(time), time
        self.ticks += self._step
        return self.step

    def note(self, frames: int, fitted: bool) -> None:
        """So many frames led to the last picture, which then `fitted` or needed a repair."""
        if self._standstill.holds(self.step, frames, fitted) or self.step > _LONGEST_STEP:
            return
        self._block.append((self._step, frames))
        self._block_frames += frames
        if self._block_frames < _BLOCK_FRAMES or len(self._block) < _BLOCK_PICTURES:
            return
        if ticks := sum(step for step, _ in self._block):
            self._blocks.append((self._block_frames / ticks, self._block_frames / len(self._block)))
            self._settle()
        self._block, self._block_frames = [], 0

    def watch(self, ghosts: Sequence[Ghost | None], speeds: Speeds) -> bool:
        """Take in the ghosts of a picture of play. True if they overturn the rate."""
        for who, ghost in enumerate(ghosts):
            if ghost and (ghost.seen or ghost.unnamed):
                self._note_travel(who, ghost, speeds[who].get(ghost.mode))
        if len(self._travels) < (_LEAST_STRETCHES if self.is_new else _STRETCHES):
            return False
        low, rate, high = quantiles(self._travels, n=4)
        if low * (1 - _ROUGH) <= self.rate <= high * (1 + _ROUGH):
            return False
        self._start_over(rate)
        self.slack = round(max(_ROUGH * rate, 2 * (high - low)) * self._step) + 1
        return True

    def search_widely(self) -> None:
        """The state is known to be right, so that any pace which fits it is the true one."""
        if self.mean is None and not self.timed:
            self.slack = _SLOWEST

    def look_away(self) -> None:
        """The ghosts are not being watched, or stand still."""
        self._marks.clear()

    def _ticks_to(self, time: float | None) -> float:
        if time is None or self._time is None:
            return 1.0
        return max((time - self._time) * self._frames_per_second, 0.0)

    def _start_over(self, rate: float) -> None:
        self.rate, self._block, self._block_frames = rate, [], 0
        for evidence in self._blocks, self._errors, self._marks, self._travels:
            evidence.clear()

    def _settle(self) -> None:
        self._blocks_ever += 1
        self.mean = _snapped(median(mean for _, mean in self._blocks))
        if not self.timed or len(self._blocks) > _BLOCKS // 2:  # a clock jitters, but is seldom off
            self.rate = _snapped(median(rate for rate, _ in self._blocks))
        self._errors.extend(abs(frames - step * self.rate) for step, frames in self._block)
        spread = quantiles(self._errors, n=4)[-1]
        self.slack = min(int(2 * spread - self.timed / 2), _SLOWEST)

    def _note_travel(self, who: int, ghost: Ghost, speed: tuple[float, float] | None) -> None:
        old, then = self._marks.pop(who, (None, 0.0))
        if speed is None or ghost.in_pen:
            return
        if old and old.mode is ghost.mode and self.ticks > then:
            across, down = abs(ghost.x - old.x), abs(ghost.y - old.y)
            if across + down < _STRETCH:
                self._marks[who] = old, then
                return
            if across + down <= _LONGEST_STRETCH:
                self._travels.append((across / speed[0] + down / speed[1]) / (self.ticks - then))
        self._marks[who] = ghost, self.ticks


def _snapped(value: float) -> float:
    return float(round(value)) if abs(value - round(value)) <= _WHOLE * value else value
