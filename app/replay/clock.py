"""Giving each picture of a dump its time, though the dump's own clock may be missing or wrong.

The *pace* is the number of the game's frames from one picture to the next. Only the Bot's estimator
measures it, and that takes some seconds of play. So that the first pictures have right times too,
`survey` has a Bot look ahead before the replay begins. `Clock` then keeps time by the best source
that there is, and changes to the Bot's count of frames if the Bot finds that source to be wrong.

A busy machine gives a clock that is *uneven*. The game then often runs slower than that clock, so
the Bot's count is the time. But only the clock shows where the stalls are, so the Bot is still told
it, as a hint.
"""

from contextlib import suppress
from enum import Enum, auto
from itertools import islice
from statistics import fmean, median
from typing import NamedTuple

from mspacbot.bot import Bot
from mspacbot.capture import CaptureError, Frame, open_dump
from mspacbot.capture.files.dump import Opener
from mspacbot.model.estimator.pace import BLURRED_PACE_ERROR, TOO_SPARSE_PACE
from mspacbot.model.observation import Phase
from mspacbot.replay.game_search import Found

# A clock that is off by more than this share is overruled. Video at 60 pictures a second of the
# arcade's 60.6 frames is well within it, and so is the estimator's own error.
_CLOCK_TOLERANCE = 0.08
# A pace within this share of a whole number is given to the user as that number.
_WHOLE_SHARE = 0.03
# An interval between two pictures is usual if it is within this share of the median one. That takes
# in a GIF's rounding to hundredths of a second, and leaves out one dropped picture.
_USUAL_SHARE = 0.6
# A clock is uneven if more than this share of its time in play is in intervals that are not usual.
_UNEVEN_SHARE = 0.05
# While play moves, time passes at least this fast, where 1 is the usual pace. Pictures that were
# held up come with one time. Those are spread out, and the clock then catches up with them.
_LEAST_SPEED = 0.5
# Even a repeated picture comes this many frames after the last, so that no two have the same time.
_LEAST_FRAMES = 0.01


class Survey(NamedTuple):
    """What the first play in a dump shows of its timing."""

    pace: float
    """The game's frames from one picture to the next, going by the actors' moves."""
    is_fixed: bool
    """Whether every picture comes after the same number of frames."""
    clock_pace: float | None = None
    """The pace as the dump's own clock has it, if it has one."""
    is_recording: bool = False
    """Whether the dump records the bot's own play. Its clock is then the one that the bot went by,
    and is kept so that the replay gives the states that the bot saw."""
    clock_is_uneven: bool = False
    """Whether the dump's clock has stalls or bursts."""
    is_blurred: bool = False
    """Whether most pictures are blurred, so that the moves are only roughly measured."""

    @property
    def tolerance(self) -> float:
        """The share by which the moves must differ from an even clock to overrule it."""
        is_rough = self.is_blurred and not self.clock_is_uneven
        return BLURRED_PACE_ERROR if is_rough else _CLOCK_TOLERANCE

    @property
    def clock_is_right(self) -> bool:
        """Whether the dump has a clock of its own that is to be believed."""
        if self.clock_pace is None:
            return False
        # Between pictures that are far apart the actors turn corners, so the moves count too few,
        # though never as few as a third.
        is_beyond_measure = TOO_SPARSE_PACE < self.pace < self.clock_pace < 3 * self.pace
        # A pace that nearly every picture keeps has been measured exactly, even through blur.
        agrees = _agree(
            self.pace, self.clock_pace, _CLOCK_TOLERANCE if self.is_fixed else self.tolerance
        )
        return self.is_recording or is_beyond_measure or agrees


class _Source(Enum):
    """Where the pictures' times come from."""

    DUMP = auto()
    """The dump's own clock. If it has none and the pace is unknown, each picture is one frame."""
    FIXED_PACE = auto()
    """The same number of frames for each picture."""
    BOT = auto()
    """The Bot's own count of frames. The Bot is then told times only as a hint, if at all."""


def survey(found: Found, opener: Opener = open_dump) -> Survey | None:
    """Have a Bot watch the dump of `found`, with no times, until it is sure of the pace.

    Returns None if nowhere in the dump is there enough play to tell it.
    """
    bot = Bot(None, edition=found.edition.name)
    bot.pace_meter.search_stalls()
    # These are the seconds from each picture of play to the next, by the dump's own clock.
    clock_seconds: list[float] = []
    last_of_play, has_keys = None, False
    blurred: list[bool] = []
    # Any damage to the dump will be met, and reported, by the replay itself.
    with opener(found.source) as dump, suppress(CaptureError):
        for frame in found.view.frames(islice(dump, found.first, None)):
            seen = bot.step(frame.picture).state
            if is_play := seen.phase is Phase.PLAYING:
                blurred.append(seen.blurred)
            if is_play and last_of_play:
                clock_seconds.append((frame.time or 0) - (last_of_play.time or 0))
            last_of_play = frame if is_play else None
            has_keys = has_keys or bool(frame.keys)
            if bot.pace_meter.is_conclusive:
                break
    reading = bot.pace_meter.reading()
    if reading is None or not clock_seconds:
        return None
    # The reading leaves out the first third of the play, so the clock is judged without it too.
    later = clock_seconds[len(clock_seconds) // 3 :]
    clock_pace = fmean(later) * found.edition.frames_per_second
    usual = _usual(clock_seconds)
    # A fixed pace is that of the pictures between the stalls, so the clock is judged by those.
    if reading.is_fixed and usual and not _agree(reading.frames, clock_pace):
        clock_pace = fmean(usual) * found.edition.frames_per_second
    return Survey(
        pace=reading.frames,
        is_fixed=reading.is_fixed,
        clock_pace=clock_pace if clock_pace > 0 else None,
        is_recording=has_keys,
        clock_is_uneven=sum(usual) < (1 - _UNEVEN_SHARE) * sum(clock_seconds),
        is_blurred=sum(blurred) > len(blurred) / 2,
    )


def _usual(intervals: list[float]) -> list[float]:
    """The intervals between pictures that are neither stalls nor bursts."""
    middle = median(intervals)
    return [seconds for seconds in intervals if abs(seconds - middle) < _USUAL_SHARE * middle]


class Clock:
    """Gives each picture of a dump its time.

    Call `advance` before the Bot's step for each picture, and `follow` after it.
    """

    def __init__(
        self, found: Found, bot: Bot, surveyed: Survey | None, every: int | None = None
    ) -> None:
        """Choose where the times are to come from.

        Args:
            found: The dump, and its edition.
            bot: The Bot that will be shown the pictures.
            surveyed: What `survey` returned for the dump.
            every: The pace, if the user gave it. It replaces the survey, and is never overruled.
        """
        self._dump, self._bot = found.source, bot
        self._frames_per_second = found.edition.frames_per_second
        self._survey = Survey(every, is_fixed=True) if every else surveyed
        self._user_gave_pace = bool(every)
        self._tells_times = True
        if self._survey is None or self._survey.clock_is_right:
            self._source = _Source.DUMP
        elif self._survey.is_fixed:
            self._source = _Source.FIXED_PACE
        else:
            self._source = _Source.BOT
            self._tells_times = self._survey.clock_is_uneven
            if not self._tells_times:
                bot.pace_meter.assume(self._survey.pace)
        self._first_source = self._source
        """The Bot is told this source's times throughout, even once it has overruled them."""
        # Times that were worked out from the moves cannot show that the game's speed is wrong.
        if self._source is not _Source.DUMP and not every:
            bot.pace_meter.take_clock_as_rough()
        # A recording of the bot's own play is to be searched no more than it was in play.
        if not (self._survey and self._survey.is_recording):
            bot.pace_meter.search_stalls()
        self._frames = 0.0
        """The game's frames from the first picture to the latest."""
        self._told_frames = 0.0
        """The same by the times that the Bot is told."""
        self._bot_frames = 0
        """The Bot's count of frames as of the last call of `follow`."""
        self._lead = 0.0
        """How far the time was ahead of the Bot's count when the Bot began to keep it."""
        self._pictures = 0
        self._dump_time: float | None = None
        """The latest picture's time by the dump's own clock, if it has one."""
        self._overruled_at: int | None = None
        """The number of the picture at which the Bot found the times wrong, if it has."""
        self._cuts = 0
        self._first_cut = 0
        """The number of the picture by which the first cut was certain."""

    @property
    def seconds(self) -> float:
        """The game's seconds from the first picture to the latest."""
        return self._frames / self._frames_per_second

    @property
    def is_timed(self) -> bool:
        """Whether `seconds` rests on a clock or a pace, and not just on one frame a picture."""
        if self._dump_time is not None or self._source is _Source.BOT or self._user_gave_pace:
            return True
        return self._survey is not None and self._survey.pace != 1

    @property
    def every(self) -> float | None:
        """The mean pace of the whole dump, if it is known."""
        if self._survey is None:
            return None
        if self._survey.is_fixed and self._overruled_at is None:
            return self._survey.pace
        return _rounded(self._frames / max(self._pictures - 1, 1))

    def advance(self, frame: Frame) -> float | None:
        """Go on to the next picture. Returns the time to tell the Bot, in seconds, or None."""
        if self._pictures:
            self._told_frames += self._frames_until(frame.time)
        self._dump_time = frame.time
        self._pictures += 1
        if not self._tells_times:
            return None
        if self._first_source is _Source.DUMP:
            return frame.time
        return self._told_frames / self._frames_per_second

    def follow(self) -> None:
        """Take in the Bot's step for the latest picture, and bring `seconds` up to that picture."""
        counted, self._bot_frames = self._bot.frames - self._bot_frames, self._bot.frames
        if self._pictures == 1:  # The first picture is at 0, though the Bot counts it as a step.
            self._lead = -counted
            return
        if self._source is not _Source.BOT and self._is_contradicted():
            self._source, self._overruled_at = _Source.BOT, self._pictures
            self._lead = max(self._told_frames - self._bot.frames, self._lead)
            self._bot.pace_meter.take_clock_as_rough()
        due = self._bot.frames + self._lead if self._source is _Source.BOT else self._told_frames
        usual = self._survey.pace if self._survey else 1.0
        least = max(_LEAST_SPEED * min(counted, usual), _LEAST_FRAMES)
        self._frames = max(due, self._frames + least)

    def note_cut(self) -> None:
        """The latest picture has settled that the game jumped to another moment just before it."""
        self._first_cut = self._first_cut or self._pictures - 1
        self._cuts += 1

    def warnings(self) -> list[str]:
        """What the user should know of the dump's timing."""
        warnings = self._pace_warnings()
        pace = self._frames / max(self._pictures - 1, 1)
        # One long pause can raise the mean, so the survey has to agree.
        if min(pace, self._survey.pace if self._survey else pace) > TOO_SPARSE_PACE:
            warnings.append(
                f"{self._dump} is too sparse to judge: with {pace:.0f} frames or more between "
                "pictures, its times and paths are rough. Capture more of the game's frames."
            )
        if self._cuts:
            count = "a cut," if self._cuts == 1 else f"{self._cuts:,} cuts, the first"
            warnings.append(
                f"{self._dump} has {count} just before picture {self._first_cut:,}, as where clips "
                "are joined. What happened in a cut is not counted. For a true account of each "
                "clip, replay it alone."
            )
        return warnings

    def _pace_warnings(self) -> list[str]:
        dump, surveyed = self._dump, self._survey
        if surveyed is None:
            taken = "one picture a frame" if self._dump_time is None else "its clock on trust"
            warning = (
                f"{dump} has too little play to show its pace: took {taken}. "
                "If it has every Nth frame of the game, give --every N."
            )
            return [warning] if self._pictures > 1 else []
        warnings = []
        has_every_frame = surveyed.pace == 1 and surveyed.clock_pace is None
        if not (self._user_gave_pace or surveyed.clock_is_right or has_every_frame):
            warnings.append(self._describe_pace(surveyed))
        if self._overruled_at is not None:
            warnings.append(
                f"{dump} changes its pace before picture {self._overruled_at:,}: "
                "from there it is timed by the moves."
            )
        return warnings

    def _describe_pace(self, surveyed: Survey) -> str:
        if surveyed.clock_is_uneven and not surveyed.is_fixed:
            return (
                f"{self._dump} has an uneven clock, as from a machine that is too busy: "
                "it is timed by the moves."
            )
        about = "" if surveyed.is_fixed else "about "
        pace = surveyed.pace if self._overruled_at else self.every or surveyed.pace
        clock_pace = surveyed.clock_pace
        against = ""
        if clock_pace and _rounded(clock_pace) != _rounded(pace):
            against = f", not the {_rounded(clock_pace):g} of its clock"
        return (
            f"{self._dump}: going by the moves, it has one frame in "
            f"{about}{_rounded(pace):g}{against}."
        )

    def _frames_until(self, dump_time: float | None) -> float:
        """The frames from the last picture to the next, which has this time by the dump's clock."""
        surveyed = self._survey
        if dump_time is None or self._dump_time is None:
            return surveyed.pace if surveyed else 1.0
        by_clock = (dump_time - self._dump_time) * self._frames_per_second
        if by_clock < 0:  # The clock has begun anew.
            return surveyed.pace if surveyed else 1.0
        if surveyed is None or self._first_source is _Source.DUMP:
            return by_clock
        if surveyed.clock_pace is None:
            return surveyed.pace
        if not surveyed.is_fixed:
            return surveyed.pace * by_clock / surveyed.clock_pace
        # A GIF holds a picture for longer in place of repeating it. Even a wrong clock shows that.
        pictures = max(round(by_clock / surveyed.clock_pace), 1)
        return surveyed.pace * pictures

    def _is_contradicted(self) -> bool:
        """Whether the Bot finds that the game no longer keeps to the times that it is told."""
        if self._user_gave_pace or self._survey is None or self._survey.is_recording:
            return False
        if self._survey.pace > TOO_SPARSE_PACE:  # The Bot's own measure is then too rough.
            return False
        speed = self._bot.pace_meter.clock_speed
        return speed is not None and not _agree(speed, 1.0, self._survey.tolerance)


def _agree(measured: float, by_clock: float, tolerance: float = _CLOCK_TOLERANCE) -> bool:
    """Whether the clock's pace or speed is within this share of the measured one."""
    return abs(measured - by_clock) <= tolerance * measured


def _rounded(pace: float) -> float:
    """A pace as it is given to the user: a whole number if it is near one, or to two decimals."""
    return round(pace) if abs(pace - round(pace)) <= _WHOLE_SHARE * pace else round(pace, 2)
