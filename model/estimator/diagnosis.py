"""Why the pictures are not as the model foresaw: the one place that names the cause.

`Agreement` says whether there is anything to explain. Most causes are in how the game is run or
shown, and each of those has evidence of its own, which does not rest on the model being right.
Other rules have none: they are what is left when all the rest are ruled out.

    cause        its evidence
    too sparse   the pictures are so far apart that no other evidence can be trusted
    cuts         surprises follow a jump to another moment of the game
    a variant    a ghost that the panel promises is never seen, in an edition with such games
    speed        the game's frames pass steadily faster or slower than the pictures' clock
    load         pictures come late or repeat, the speed is uneven, or surprises follow a stall
    blur         vision finds the sprites smeared, as compression leaves them
    pace         the pictures are several frames apart, or with no clock, an uneven number
    other rules  none of the above

The first that has evidence is named. So a hack on a busy machine is called busy, and is only called
a hack once the machine is idle. `benchmarks/agreement.py` tries each cause.
"""

from collections import Counter, deque
from statistics import quantiles

from mspacbot.model.observation import Ghost, Mode, Observation

from .agreement import Agreement, is_true_speed
from .measurement import GHOST_COUNT
from .pace import BLURRED_PACE_ERROR, TOO_SPARSE_PACE, Pace

_LONGEST_ABSENCE = 600
"""Frames for which a ghost may go unseen while another shows in its colour. Flicker that keeps step
with the pictures hides one for a few seconds."""

_SPEEDS_KEPT = 1200
"""Pictures at a wrong speed, the last so many, by which that speed is named."""

_STEPS_A_FRAME = 4
"""The times between pictures are counted in these parts of a frame."""

_PROMPT_SHARE = 0.25
"""This share of the pictures, the quickest, is taken to have come on time even under load."""

_LATE_STEPS = 3
"""A picture is late if it takes over so many steps longer than the slowest of those did."""

_LATE_SHARE = 0.02
"""The share of late pictures that shows load. Stella with nothing else to wait for gave 0.01, and
0.04 to 0.13 when it was short of a core."""

_REPEATED_SHARE = 0.1
"""The share of repeated pictures that shows load. A picture also seems to repeat when nobody in
view happens to move, which is under 0.06 of them."""

_STALL_FRAMES = 6
"""Frames missed at once that are a *stall*. Ms. Pac-Man can turn twice in so many, unseen. What the
state then gets wrong may bring surprises for the rest of that life."""

_MOST = 0.5
"""The share of the pictures, or of the surprises, that evidence of any other kind must hold for."""

_CLOSE_PROGRAMS = "Close other programs, or make the game's window smaller."
_CAPTURE_MORE = "Capture more of the game's frames."


class Diagnosis:
    """The evidence over all the play that an estimator has seen.

    Args:
        agreement: The tally that is to be explained.
        pace: The measure of the same pictures' pace.
        variant_cure: What to tell a user whose game lacks a ghost, if the edition has such games.
    """

    def __init__(self, agreement: Agreement, pace: Pace, variant_cure: str | None) -> None:
        self._agreement, self._pace, self._variant_cure = agreement, pace, variant_cure

        # These count pictures of unbroken play.
        self._pictures = 0
        self._blurred = 0
        self._sharp = 0  # Vision may need Ms. Pac-Man to tell, so those that hide her are neither.
        self._too_sparse = 0
        self._repeated = 0
        self._unevenly_paced = 0
        self._at_wrong_speed = 0
        self._intervals: Counter[int] = Counter()  # The key is the steps since the picture before.

        self._wrong_speeds: deque[float] = deque(maxlen=_SPEEDS_KEPT)
        self._absences = [0] * GHOST_COUNT  # The frames for which only other ghosts have shown.
        self._ever_seen = [False] * GHOST_COUNT
        self._last_seen = Observation()

        self._frames_unseen = 0.0  # Since the last picture that showed the game.
        self._stall_frames = 0.0  # The longest stall that a surprise has followed.
        self._stall_frames_in_life = 0.0
        self._surprises = 0
        self._surprises_after_stall = 0
        self._life_has_cut = False
        self._surprises_after_cut = 0

    # Gathering the evidence.

    def start_life(self) -> None:
        """Note that a life begins, so that no earlier stall or cut can have spoilt the state."""
        self._stall_frames_in_life = 0.0
        self._life_has_cut = False

    def note_cut(self) -> None:
        """Note a jump to another moment, after which all that the screen hides is a guess."""
        self._life_has_cut = True

    def note_time(self, seen: Observation, elapsed: float) -> None:
        """Take in any picture, which comes so many frames after the last by the clock."""
        self._frames_unseen += elapsed
        if seen.phase is None:  # The game is not in view, which is as bad as no picture.
            return
        usual = self._pace.mean
        is_stall = usual is not None and self._frames_unseen >= usual + _STALL_FRAMES
        if is_stall and not self._agreement.is_in_long_bout:  # Or the trouble began before it.
            self._stall_frames_in_life = max(self._stall_frames_in_life, self._frames_unseen)
        self._frames_unseen = 0.0

    def note_play(self, seen: Observation, frames: int, surprise: bool) -> None:
        """Take in a picture of unbroken play, which was fitted so many frames after the last."""
        pace, last = self._pace, self._last_seen
        self._last_seen = seen
        self._pictures += 1
        if seen.blurred:
            self._blurred += 1
        elif seen.pac and seen.pac.seen:
            self._sharp += 1
        if pace.step > TOO_SPARSE_PACE:
            self._too_sparse += 1
        if frames == 0 and (seen.pac, seen.ghosts) == (last.pac, last.ghosts):
            self._repeated += 1
        if pace.timed:
            self._intervals[round(_STEPS_A_FRAME * pace.step / pace.rate)] += 1
        elif pace.slack > 0:
            self._unevenly_paced += 1
        if not is_true_speed(pace.speed):
            self._at_wrong_speed += 1
            self._wrong_speeds.append(pace.speed)
        self._note_ghosts(seen.ghosts, frames)

        if surprise:
            self._surprises += 1
            if self._life_has_cut:
                self._surprises_after_cut += 1
            if self._stall_frames_in_life:
                self._surprises_after_stall += 1
                self._stall_frames = max(self._stall_frames, self._stall_frames_in_life)

    def _note_ghosts(self, ghosts: tuple[Ghost | None, ...], frames: int) -> None:
        """Only a ghost's own colour says which it is, so blue ones and eyes are left out."""
        shown = [bool(ghost and ghost.seen and ghost.mode is Mode.NORMAL) for ghost in ghosts]
        if any(shown):
            for who, is_shown in enumerate(shown):
                self._absences[who] = 0 if is_shown else self._absences[who] + frames
                self._ever_seen[who] |= is_shown

    # Weighing it. Each method gives a cause and its cure, or None if that cause is ruled out.

    @property
    def warning(self) -> str | None:
        """A message for the user with the cause, once the agreement is low."""
        if not self._agreement.is_low:
            return None
        cause = (
            self._too_sparse_to_judge()
            or self._cuts()
            or self._variant()
            or self._steady_speed()
            or self._load()
            or self._blur()
            or self._sparse_pace()
            or "The game seems to have other rules, as a remake, a hack or another ROM set has, "
            "unless the emulator's run-ahead is on."
        )
        return f"{self._agreement.share:.0%} of the pictures were as the model foresaw. {cause}"

    def _too_sparse_to_judge(self) -> str | None:
        if self._too_sparse <= _MOST * self._pictures:
            return None
        return (
            f"They are over {TOO_SPARSE_PACE} frames apart, which is too sparse to judge the game "
            f"by. {_CAPTURE_MORE}"
        )

    def _cuts(self) -> str | None:
        # Misread sprites can look like a cut, and would cause surprises without one.
        if self._surprises_after_cut <= _MOST * self._surprises or self._is_blurred:
            return None
        return "Most of the rest follow a cut, after which the game's timers have to be guessed."

    def _variant(self) -> str | None:
        pairs = zip(self._ever_seen, self._absences, strict=True)
        ghosts = sum(was_seen and absence < _LONGEST_ABSENCE for was_seen, absence in pairs)
        if self._variant_cure is None or not 0 < ghosts < self._last_seen.ghost_count:
            return None
        return f"This is a variant of the game, with fewer ghosts. {self._variant_cure}"

    def _steady_speed(self) -> str | None:
        if (speeds := self._usual_wrong_speeds()) is None:
            return None
        low, speed, high = speeds
        # Load can slow a game for a while, or upset the measure of its speed.
        is_slow_throughout = speed < 1 and self._at_wrong_speed > _MOST * self._pictures
        fits_otherwise = self._agreement.only_speed_is_wrong and speed > 1
        if low < 1 < high or (self._load() and not (is_slow_throughout or fits_otherwise)):
            return None
        fact = f"The game runs at {speed:.0%} of its true speed."
        cure = "Set the emulator to its normal speed."
        if speed < 1:
            return f"{fact} {cure} If it is set so, the machine is too busy. {_CLOSE_PROGRAMS}"
        if fits_otherwise:
            return f"{fact} {cure}"
        return f"{fact} {cure} If it is set so, the actors have other speeds than the original's."

    def _load(self) -> str | None:
        late, repeated = self._late_share(), self._repeated / self._pictures
        speeds = self._usual_wrong_speeds()
        if speeds and speeds[0] < 1 < speeds[-1]:
            fact = "The game's speed is uneven"
        elif repeated >= _REPEATED_SHARE:
            fact = f"{repeated:.0%} of them repeated the one before"
        elif late >= _LATE_SHARE:
            fact = f"{late:.0%} of them came late"
        elif self._surprises_after_stall > _MOST * self._surprises:
            fact = f"That began when the game went unseen for {self._stall_frames:.0f} frames"
        else:
            return None
        return f"{fact}, as on a machine that is too busy. {_CLOSE_PROGRAMS}"

    def _sparse_pace(self) -> str | None:
        if self._agreement.is_sparse:
            fact = f"They are {self._agreement.frames_a_picture:.1f} frames apart"
        elif self._unevenly_paced > _MOST * self._pictures:
            fact = "They are an uneven number of frames apart"
        else:
            return None
        return f"{fact}, so too much happens unseen. {_CAPTURE_MORE}"

    def _blur(self) -> str | None:
        if not self._is_blurred:
            return None
        return (
            "The sprites are blurred, or frames are blended, as by heavy compression or a filter, "
            "so their places are misread. Use a video that is less compressed, or turn off the "
            "emulator's filters and its phosphor effect."
        )

    @property
    def _is_blurred(self) -> bool:
        return self._blurred > self._sharp

    def _usual_wrong_speeds(self) -> list[float] | None:
        """The quartiles of the wrong speeds, if those are common or explain the low agreement."""
        is_common = self._at_wrong_speed > _MOST * self._pictures
        explains_all = self._agreement.only_speed_is_wrong
        if len(self._wrong_speeds) < 2 or not (is_common or explains_all):
            return None
        speeds = quantiles(self._wrong_speeds, n=4)
        may_be_misread = self._is_blurred and abs(speeds[1] - 1) <= BLURRED_PACE_ERROR
        return None if may_be_misread and not explains_all else speeds

    def _late_share(self) -> float:
        """The share of the pictures that came late by their clock. It is 0 with no clock."""
        total, quicker = self._intervals.total(), 0
        for usual in sorted(self._intervals):
            quicker += self._intervals[usual]
            if quicker >= _PROMPT_SHARE * total:
                late = (n for steps, n in self._intervals.items() if steps > usual + _LATE_STEPS)
                return sum(late) / total
        return 0.0
