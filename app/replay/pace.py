"""The game's time in a dump, whose own clock may be missing or wrong.

The pace is the number of the game's frames from one picture to the next. A look ahead, by a Bot
that is told no times, finds it. The replay then goes on checking it to the dump's end.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from statistics import fmean
from typing import NamedTuple

from mspacbot.bot import Bot
from mspacbot.capture import CaptureError, Frame, open_dump
from mspacbot.model.estimator.pace import Standstill
from mspacbot.model.observation import Phase
from mspacbot.replay.finding import Found

ENOUGH_FRAMES, ENOUGH_PICTURES = 400, 60  # of play, by which the pace is judged
TOLERANCE = 0.08  # the share by which a clock may be off
_FIXED = 0.75  # the share of steps that must be alike, for a fixed pace
_ENOUGH_SURE = 5  # steps
_WHOLE = 0.03  # the share within which a pace is given as a whole number


class Pace(NamedTuple):
    """What the pictures of some play have shown."""

    frames: float
    fixed: bool
    by_clock: float | None
    """The frames from one of them to the next, as the dump's clock has it."""
    of_play: bool = False
    """Whether it is a recording of the bot's own play, whose clock is the one that it went by."""

    @property
    def fits_clock(self) -> bool:
        return self.by_clock is not None and (self.of_play or _alike(self.frames, self.by_clock))


class _Step(NamedTuple):
    """From one picture of play to the next."""

    frames: int
    by_clock: float
    fitted: bool


def find_pace(found: Found) -> Pace | None:
    """None if nowhere in the dump is there enough play to tell it."""
    bot, rate = Bot(None, edition=found.edition.name), found.edition.frames_per_second
    steps: list[_Step] = []
    last, played, has_keys = None, 0, False
    with open_dump(found.source) as dump, suppress(CaptureError):  # the replay will meet that
        for frame in found.view.frames(islice(dump, found.first, None)):
            playing = bot.step(frame.picture).state.phase is Phase.PLAYING
            if playing and last:
                ticks = ((frame.time or 0) - (last.time or 0)) * rate
                steps.append(_Step(bot.fitted_frames, ticks, bot.fitted))
                played += bot.pace is not None
            last = frame if playing else None
            has_keys |= bool(frame.keys)
            if played >= ENOUGH_PICTURES and played * (bot.pace or 0) >= ENOUGH_FRAMES:
                break
    if bot.pace is None or not steps:
        return None
    moves, clock, _ = zip(*steps[len(steps) // 3 :], strict=True)  # at first it was feeling its way
    sure = _sure_frames(steps)
    fixed = _fixed(sure, fmean(sure)) if len(sure) >= _ENOUGH_SURE else _fixed(moves, bot.pace)
    mean = fmean(moves) if played >= ENOUGH_PICTURES else bot.pace
    return Pace(fixed or mean, bool(fixed), fmean(clock) or None, has_keys)


def _sure_frames(steps: Sequence[_Step]) -> list[int]:
    """Those of the steps that fitted, between two that did too. Others tend to fall short."""
    threes = zip(steps, steps[1:], steps[2:], strict=False)
    return [three[1].frames for three in threes if all(step.fitted for step in three)]


def _fixed(frames: Sequence[int], mean: float) -> int | None:
    """The pace, if nearly all of these steps keep it."""
    usual, count = Counter(frames).most_common(1)[0]
    return usual if count >= _FIXED * len(frames) and abs(mean - usual) <= _WHOLE * usual else None


class Timekeeper:
    """Gives each picture its time. `every` is the user's word for the pace, and is final."""

    def __init__(self, found: Found, pace: Pace | None, every: int | None = None) -> None:
        self._source, self._rate = found.source, found.edition.frames_per_second
        self._pace, self._told = Pace(every, True, None) if every else pace, bool(every)
        self._by_clock = self._pace is None or self._pace.fits_clock
        self._by_bot = self._pace is not None and not (self._by_clock or self._pace.fixed)
        self._frames = 0.0  # since the first picture
        self._pictures = 0
        self._time: float | None = None
        self._step = 0.0
        self._bot_frames = 0
        self._lead = 0.0  # of these frames over the Bot's
        self._stretch: list[tuple[float, int]] = []  # of play: each step as expected, and as seen
        self._standstill = Standstill()
        self._changed_at: int | None = None

    @property
    def seconds(self) -> float:
        """The game's, from the first picture to the last."""
        return self._frames / self._rate

    @property
    def is_timed(self) -> bool:
        """Whether `seconds` says more than that each picture is the next frame."""
        plain = self._pace is None or (self._pace.frames == 1 and not self._told)
        return self._time is not None or self._by_bot or not plain

    @property
    def every(self) -> float | None:
        """The mean pace, if it is known."""
        if self._pace is None:
            return None
        if self._pace.fixed and self._changed_at is None:
            return self._pace.frames
        return _plain(self._frames / max(self._pictures - 1, 1))

    def advance(self, frame: Frame) -> float | None:
        """Go on to the next picture. Returns the time to tell the Bot."""
        self._step = self._step_to(frame.time) if self._pictures else 0.0
        self._time, self._pictures = frame.time, self._pictures + 1
        self._frames += self._step
        if self._by_bot:
            return None
        return frame.time if self._by_clock else self.seconds

    def check(self, bot: Bot, phase: Phase | None) -> None:
        """Take in what the Bot made of that picture."""
        seen, self._bot_frames = bot.frames - self._bot_frames, bot.frames
        if self._told or self._pace is None or self._pace.of_play or bot.pace is None:
            return
        if self._by_bot:
            self._frames = max(bot.frames + self._lead, self._frames - self._step)
        elif phase is Phase.PLAYING and not self._standstill.holds(self._step, seen, bot.fitted):
            self._stretch.append((self._step, seen))
            if len(self._stretch) % ENOUGH_PICTURES == 0:
                self._judge_stretch()

    def warnings(self) -> list[str]:
        source, pace = self._source, self._pace
        if pace is None:
            taken = "one picture a frame" if self._time is None else "its clock on trust"
            return [
                f"{source} has too little play to show its pace: took {taken}. "
                "If it has every Nth frame of the game, give --every N."
            ] * (self._pictures > 1)
        warnings = []
        if not (self._told or pace.fits_clock or (pace.frames == 1 and pace.by_clock is None)):
            about = "" if pace.fixed else "about "
            frames = pace.frames if self._changed_at else self.every or pace.frames
            clock = f", not the {_plain(pace.by_clock):g} of its clock" if pace.by_clock else ""
            warnings.append(
                f"{source}: going by the moves, it has one frame in {about}"
                f"{_plain(frames):g}{clock}."
            )
        if self._changed_at is not None:
            warnings.append(
                f"{source} changes its pace before picture {self._changed_at:,}: "
                "from there it is timed by the moves."
            )
        return warnings

    def _step_to(self, time: float | None) -> float:
        pace = self._pace
        if time is None or self._time is None:
            return pace.frames if pace else 1.0
        ticks = (time - self._time) * self._rate
        if pace is None or self._by_clock:
            return ticks
        # A GIF holds a picture for longer in place of repeating it.
        return pace.frames * (max(round(ticks / pace.by_clock), 1) if pace.by_clock else 1)

    def _judge_stretch(self) -> None:
        expected, seen = map(sum, zip(*self._stretch, strict=True))
        if max(expected, seen) < ENOUGH_FRAMES:
            return
        if not _alike(seen, expected):
            self._by_bot, self._changed_at = True, self._pictures
            self._frames += max(seen - expected, 0)
            self._lead = self._frames - self._bot_frames
        self._stretch = []


def _alike(frames: float, other: float) -> bool:
    return abs(frames - other) <= TOLERANCE * frames


def _plain(pace: float) -> float:
    return round(pace) if abs(pace - round(pace)) <= _WHOLE * pace else round(pace, 2)
