"""The pace: how many of the game's frames pass from one picture to the next.

This is the only place that measures it. The pictures may come with a clock, which may be wrong, or
with none. So time is counted in *ticks*: a tick is one frame as the clock has it, or one picture
where there is no clock. The *rate* is the number of the game's true frames in a tick.

The estimator looks for each picture near the frame that the rate suggests, and reports how many
frames fitted best. Those are summed in *blocks* of about half a second, and the rate is the median
over the last few blocks.

That search cannot correct a rate that is far off, because it never looks far enough. So while the
model keeps being surprised, there is a second and rougher measure: the distance that the ghosts
travel, whose speeds are known. If it contradicts the rate, it replaces it.

Some sources skip a random number of frames, and can say within which *bounds*. The rate is then
known from the start, and no travel overrules it.

A busy machine also has *stalls*, in which no picture comes or one is repeated. The game may have
run on in a stall, or stood still too. Only a search over both tells which, and that takes more time
than live play has, so it is made only after `search_stalls`.
"""

from collections import Counter, deque
from collections.abc import Sequence
from statistics import fmean, median, quantiles
from typing import NamedTuple

from mspacbot.model.observation import Ghost, Mode

Speeds = Sequence[dict[Mode, tuple[float, float]]]
"""For each ghost, and each mode in which its speed is steady: pixels a frame, across and down."""

SLOWEST_PACE = 20
"""The most frames from one picture to the next that are searched for."""

TOO_SPARSE_PACE = 24
"""With more frames than this from one picture to the next, even the pace is only roughly measured:
30 comes out as 28 to 30, and 60 as 29 to 40."""

NO_BOUNDS = 0, 0
"""The bounds of a pace that is not known to be uneven."""

BLURRED_PACE_ERROR = 0.25
"""The share by which the pace may be mismeasured where the sprites are blurred. In heavily
compressed videos of the Atari it was up to 0.12 off as a whole, and more for seconds at a time."""

# A block needs this many frames and pictures, so that a fit which is a frame off changes it little.
_BLOCK_FRAMES, _BLOCK_PICTURES = 30, 8
# The rate is the median of this many blocks. That outvotes four bad ones.
_BLOCKS = 9
# The slack is judged by how far this many recent pictures were from their expected frames.
_ERRORS = 32
# A picture whose time is more frames than this after the last follows a gap: no sign of the pace.
_GAP_FRAMES = 40
# If no more frames than this are expected, it is usual for a picture to show none.
_REPEAT_FRAMES = 3
# A picture that is late, or was repeated, by this many frames ends a stall. The usual search
# covers fewer.
_STALL_FRAMES = 3
# The search after a stall goes at most so many frames either way, as its work grows with their
# square. After a longer one, Ms. Pac-Man has turned too often for her path to be found.
_LONGEST_STALL_FRAMES = 60
# A measured rate within this share of a whole number is taken for that number, since an emulator or
# a recorder that skips frames nearly always keeps every Nth.
_WHOLE_SHARE = 0.04

# A ghost's travel is measured once it has gone this far, so that whole pixels are fine enough.
_SHORTEST_TRIP_PIXELS = 5
# A longer trip than this went through a tunnel, or was another ghost's.
_LONGEST_TRIP_PIXELS = 40
# So many trips are needed to contradict a rate: few for one that is still being found.
_TRIPS, _TRIPS_WHILE_NEW = 21, 9
# The trips may miss the true rate by this share, as the ghosts' speeds are only roughly known.
_TRIP_ERROR_SHARE = 0.22

# A `Reading` is conclusive after this many pictures and frames of play with a known pace.
_CONCLUSIVE_PICTURES, _CONCLUSIVE_FRAMES = 60, 400
# It goes by at most this many of the last pictures, which is more than it takes to be conclusive.
_REMEMBERED_PICTURES = 2000
# A pace is fixed if this share of the pictures keeps it, and their mean is within this share of it.
_FIXED_SHARE, _FIXED_MEAN_SHARE = 0.75, 0.03
# With this many sure pictures, those alone decide whether it is fixed.
_ENOUGH_SURE_PICTURES = 5


class Reading(NamedTuple):
    """The pace of all the play so far, for whoever wants one figure for a whole video."""

    frames: float
    """The frames from one picture to the next, on average."""
    is_fixed: bool
    """Whether every picture comes after that many frames."""


class _Fit(NamedTuple):
    """How one picture of play followed from the last."""

    frames: int
    is_exact: bool
    """Whether those frames led to it with nothing to repair."""


class _Block(NamedTuple):
    frames_per_tick: float
    frames_per_picture: float


class _Sighting(NamedTuple):
    """The start of a ghost's trip."""

    ghost: Ghost
    tick: float


class Pace:
    """Call `advance` for every picture, and `note` for each that follows one of play."""

    def __init__(self, frames_per_second: float) -> None:
        self._frames_per_second = frames_per_second
        self.rate = 1.0
        """The game's frames in a tick."""
        self.timed = False
        """Whether the last picture came with a time, and so did the one before."""
        self.ticks = 0.0
        """The ticks since the first picture."""
        self.mean: float | None = None
        """The frames from one recent picture to the next, once the pictures have shown it."""
        self.bounds = NO_BOUNDS
        """The fewest and the most frames from one picture to the next, if `bound` has told them."""
        self._slack = 0  # This is `slack`, apart from stalls.
        self._assumed_rate: float | None = None
        self._clock_is_rough = False
        self._searches_stalls = False
        self._frames_stood = 0.0  # The frames that were expected since the game last moved.
        self._time: float | None = None
        self._last_ticks = 1.0  # These passed between the last two pictures.
        self._open_block: list[tuple[float, int]] = []  # It has each picture's ticks and frames.
        self._open_block_frames = 0
        self._blocks: deque[_Block] = deque(maxlen=_BLOCKS)
        self._blocks_ever = 0
        self._errors: deque[float] = deque(maxlen=_ERRORS)
        self._trip_starts: dict[int, _Sighting] = {}  # The key is the ghost's number.
        self._trip_rates: deque[float] = deque(maxlen=_TRIPS)
        self._fits: deque[_Fit] = deque(maxlen=_REMEMBERED_PICTURES)
        self._pictures_since_found = 0

    @property
    def is_new(self) -> bool:
        """Whether the rate is still being found, so that it applies to all the ticks so far."""
        return self._blocks_ever < _BLOCKS

    @property
    def is_assumed(self) -> bool:
        """Whether `assume` has said what the pace is."""
        return self._assumed_rate is not None

    @property
    def all_frames(self) -> float:
        """The frames since the first picture, if the rate has never changed."""
        if self.mean is None and self._assumed_rate is not None:
            return self.ticks * self._assumed_rate
        return self.ticks * self.rate

    @property
    def slack(self) -> int:
        """The frames, beyond the usual few, by which the last picture may be off `step`."""
        lateness = self.step - (self.mean or self.rate) if self.timed else 0.0
        stall = max(lateness, 0.0) + self._frames_stood
        if not self._searches_stalls or stall < _STALL_FRAMES:
            return self._slack
        return self._slack + min(round(stall), _LONGEST_STALL_FRAMES)

    @property
    def step(self) -> float:
        """The frames expected between the last two pictures."""
        return self._last_ticks * self.rate

    @property
    def longest_step(self) -> float:
        """The same, but as many as are searched for while the pace has not been measured."""
        return max(self.step, SLOWEST_PACE) if self.mean is None else self.step

    @property
    def speed(self) -> float:
        """The game's speed by the pictures' clock, where 1 is true. It is 1 with no good clock."""
        return self.rate if self.timed and not self._clock_is_rough else 1.0

    @property
    def clock_speed(self) -> float | None:
        """The same, but None with no clock, or until it has been well measured."""
        return self.rate if self.timed and len(self._blocks) == _BLOCKS else None

    @property
    def is_conclusive(self) -> bool:
        """Whether there has been so much play that more would not improve a `reading`."""
        pictures = self._pictures_since_found
        frames = pictures * (self.mean or 0)
        return pictures >= _CONCLUSIVE_PICTURES and frames >= _CONCLUSIVE_FRAMES

    def reading(self) -> Reading | None:
        """The pace of all the play so far, or None if there has been too little."""
        if self.mean is None:
            return None
        fits = list(self._fits)
        # The first third is left out, as the search was then still feeling its way.
        later = [fit.frames for fit in fits[len(fits) // 3 :]]
        sure = _sure_frames(fits)
        if len(sure) >= _ENOUGH_SURE_PICTURES:
            fixed = _fixed_pace(sure, fmean(sure))
        else:
            fixed = _fixed_pace(later, self.mean)
        if fixed:
            return Reading(fixed, is_fixed=True)
        has_enough = self._pictures_since_found >= _CONCLUSIVE_PICTURES
        return Reading(fmean(later) if has_enough else self.mean, is_fixed=False)

    def assume(self, frames: float) -> None:
        """Count each picture as so many frames, until the pace has been measured.

        This is for pictures with no time. It does not steer the search, which would then miss the
        pictures of a varying pace, whose spread it has yet to learn.
        """
        self._assumed_rate = frames

    def bound(self, fewest: int, most: int) -> None:
        """The pictures will have no time, and each will come after `fewest` to `most` frames.

        Bounds that go beyond `SLOWEST_PACE` are ignored, as there is too much to search in them.
        """
        if most > SLOWEST_PACE:
            return
        self.bounds = fewest, most
        self.mean = self.rate = (fewest + most) / 2
        self._slack = (most - fewest + 1) // 2

    def bounds_around(self, frames: float) -> tuple[int, int]:
        """The bounds over as many pictures as usually take so many frames, and at least one."""
        if self.bounds == NO_BOUNDS:
            return NO_BOUNDS
        pictures = max(round(frames / self.rate), 1)
        return pictures * self.bounds[0], pictures * self.bounds[1]

    def take_clock_as_rough(self) -> None:
        """The pictures' times will hint at their gaps, but tell nothing of the game's speed."""
        self._clock_is_rough = True

    def search_stalls(self) -> None:
        """There is no hurry, so after a stall try every count of frames that it may have taken."""
        self._searches_stalls = True

    def expect(self, time: float | None) -> float:
        """The frames that have most likely passed, if the next picture has this time."""
        if time is None or self._time is None:
            return 1.0 if self.timed else self.rate
        return self._ticks_to(time) * (self.rate if self.timed else 1.0)

    def advance(self, time: float | None) -> float:
        """Go on to the next picture, and return the frames expected since the last."""
        timed = time is not None and self._time is not None
        if timed != self.timed:  # A tick now means something else.
            self.timed = timed
            self._start_over(1.0 if timed else self.mean or 1.0)
        self._last_ticks, self._time = self._ticks_to(time), time
        self.ticks += self._last_ticks
        return self.step

    def note(self, frames: int, fitted: bool) -> None:
        """So many frames led to the last picture, which then `fitted` or needed a repair."""
        has_stopped = self._has_stopped(frames, fitted)
        self._fits.append(_Fit(frames, is_exact=fitted))
        self._frames_stood = 0.0 if frames else self._frames_stood + self.step
        if not (has_stopped or self._follows_gap) and self.bounds == NO_BOUNDS:
            self._add_to_block(frames)
        if self.mean is not None:
            self._pictures_since_found += 1

    def watch(self, ghosts: Sequence[Ghost | None], speeds: Speeds) -> bool:
        """Take in the ghosts of a picture of play. True if their travel has replaced the rate."""
        # A ghost turns corners in a gap, so its trip seems too short.
        if self._follows_gap or self.bounds != NO_BOUNDS:
            self.look_away()
            return False
        for who, ghost in enumerate(ghosts):
            if ghost and (ghost.seen or ghost.unnamed):
                self._note_travel(who, ghost, speeds[who].get(ghost.mode))
        if len(self._trip_rates) < (_TRIPS_WHILE_NEW if self.is_new else _TRIPS):
            return False
        low, rate, high = quantiles(self._trip_rates, n=4)
        if low * (1 - _TRIP_ERROR_SHARE) <= self.rate <= high * (1 + _TRIP_ERROR_SHARE):
            return False
        self._start_over(rate)
        uncertainty = max(_TRIP_ERROR_SHARE * rate, 2 * (high - low))
        self._slack = round(uncertainty * self._last_ticks) + 1
        return True

    def search_widely(self) -> None:
        """The state is known to be right, so that any pace which fits it is the true one."""
        if self.mean is None and not self.timed:
            self._slack = SLOWEST_PACE
        # READY looks the same whether or not it is repeated, so a stall may have hidden its end.
        self._frames_stood = _LONGEST_STALL_FRAMES if self._searches_stalls else 0.0

    def look_away(self) -> None:
        """The ghosts are not being watched, or stand still, so their trips so far are void."""
        self._trip_starts.clear()

    @property
    def _follows_gap(self) -> bool:
        return self.timed and self.step > _GAP_FRAMES

    def _ticks_to(self, time: float | None) -> float:
        if time is None or self._time is None:
            return 1.0
        return max((time - self._time) * self._frames_per_second, 0.0)

    def _has_stopped(self, frames: int, fitted: bool) -> bool:
        """Whether the game stands still, which tells nothing of the pace.

        A video may also repeat a picture, which does count. A repeat fits exactly and comes singly.
        """
        if frames > 0 or self.step <= _REPEAT_FRAMES:
            return False
        stood_before = bool(self._fits) and self._fits[-1].frames == 0
        return stood_before or not fitted

    def _start_over(self, rate: float) -> None:
        self.rate, self._open_block, self._open_block_frames = rate, [], 0
        for evidence in self._blocks, self._errors, self._trip_starts, self._trip_rates:
            evidence.clear()

    def _add_to_block(self, frames: int) -> None:
        block = self._open_block
        block.append((self._last_ticks, frames))
        all_frames = self._open_block_frames = self._open_block_frames + frames
        if all_frames < _BLOCK_FRAMES or len(block) < _BLOCK_PICTURES:
            return
        if all_ticks := sum(ticks for ticks, _ in block):
            self._blocks.append(_Block(all_frames / all_ticks, all_frames / len(block)))
            self._blocks_ever += 1
            self._measure()
        self._open_block, self._open_block_frames = [], 0

    def _measure(self) -> None:
        """Set the mean, the rate and the slack, now that the open block is complete."""
        self.mean = _snapped(median(block.frames_per_picture for block in self._blocks))
        # A clock jitters but is seldom wrong, so it takes a majority of the blocks to overrule it.
        if not self.timed or len(self._blocks) > _BLOCKS // 2:
            self.rate = _snapped(median(block.frames_per_tick for block in self._blocks))
        self._errors.extend(abs(frames - ticks * self.rate) for ticks, frames in self._open_block)
        usual_error = quantiles(self._errors, n=4)[-1]
        # A clock's ticks are fractions, so they miss whole frames even when the pace is steady.
        rounding = 0.5 if self.timed else 0.0
        self._slack = min(int(2 * usual_error - rounding), SLOWEST_PACE)

    def _note_travel(self, who: int, ghost: Ghost, speed: tuple[float, float] | None) -> None:
        """Note where a ghost is. Once it has gone far enough, note the rate that this implies."""
        start = self._trip_starts.pop(who, None)
        if speed is None or ghost.in_pen:
            return
        if start and start.ghost.mode is ghost.mode and self.ticks > start.tick:
            across, down = abs(ghost.x - start.ghost.x), abs(ghost.y - start.ghost.y)
            if across + down < _SHORTEST_TRIP_PIXELS:
                self._trip_starts[who] = start
                return
            if across + down <= _LONGEST_TRIP_PIXELS:
                frames = across / speed[0] + down / speed[1]
                self._trip_rates.append(frames / (self.ticks - start.tick))
        self._trip_starts[who] = _Sighting(ghost, self.ticks)


def _snapped(value: float) -> float:
    return float(round(value)) if abs(value - round(value)) <= _WHOLE_SHARE * value else value


def _sure_frames(fits: Sequence[_Fit]) -> list[int]:
    """The frames of each exact fit between two other exact ones. The rest tend to fall short."""
    threes = zip(fits, fits[1:], fits[2:], strict=False)
    return [three[1].frames for three in threes if all(fit.is_exact for fit in three)]


def _fixed_pace(frames: Sequence[int], mean: float) -> int | None:
    """The number of frames that nearly all of these pictures came after, if there is one."""
    usual, count = Counter(frames).most_common(1)[0]
    is_kept = count >= _FIXED_SHARE * len(frames)
    return usual if is_kept and abs(mean - usual) <= _FIXED_MEAN_SHARE * usual else None
