"""Whether the game is the one that is modelled, judged by how often it does something unforeseen.

A *surprise* is a repair that is too large to be vision's error, or a ghost's turn that the rules do
not make. Each surprise casts a *shadow* over the frames after it. A picture of play counts as
foreseen if it lies in no shadow, and if the game was running at its true speed. When the share of
such pictures is low, `diagnosis.py` names the cause.

The thresholds were chosen by judgement. `benchmarks/agreement.py` checks them: the real games must
raise no warning, and games with changed rules or speeds must.
"""

from typing import NamedTuple

from mspacbot.model.codes import DX, DY
from mspacbot.model.records import Struct

from .measurement import ACTOR_COUNT

_SURPRISING_PIXELS = 3
"""The least repair that is a surprise. Vision can be a pixel or two off where sprites overlap."""

_SPEED_TOLERANCE = 0.07
"""The share by which the game's speed may differ from the true one. An emulator that is tied to a
display of 60 Hz is 1% off, and must not be warned of."""

_CALM_FRAMES = 90
"""Frames without a surprise, after which the state is trusted again. Surprises that come closer
together than this make up one *bout*."""

_SETTLING_FRAMES = 240
"""Frames that are left out after a life is joined midway, while its hidden parts come to light."""

_SURPRISES_DESPITE_SETTLING = 12
"""Surprises in one bout that are too many for settling to explain, so that counting starts."""

_FRAMES_FOR_SHARE = 600
"""Frames of play before there is a share. Over fewer, one shadow would be most of it."""

_FRAMES_FOR_WARNING = 1200
"""Frames of play before there is a warning, so that one shadow alone cannot raise it."""

_SURPRISES_IF_PLAINLY_WRONG = 25
"""Surprises in one bout that end both of those waits, so that a remake is told within seconds."""

_BOUTS_FOR_WARNING = 4
"""The bouts that it takes to warn of surprises. Fewer may be a notice or a torn picture."""

_WRONG_TURNS_FOR_WARNING = 2
"""The wrong turns that are enough for a warning, if each came out of calm play in a life that was
followed from READY, with everyone in place. The real game makes none. A ghost with another target
makes only a few in a minute, since most turns are the same for both."""

_SPARSE_STEP = 2.5
"""Frames a picture, above which pictures are *sparse*. Ms. Pac-Man's path between two of them is
then in doubt, and so are the choices of the ghosts that chase her."""


class _Standard(NamedTuple):
    """How strictly a picture is judged."""

    shadow: int
    """The frames after a surprise whose pictures do not count as foreseen."""
    least_share: float
    """The share of foreseen pictures below which the user is warned."""


# A life that is followed from READY should have no surprise at all. In one that is joined midway,
# the timers and counters are guesses, and each wrong one brings a surprise in its own time.
_FROM_READY = _Standard(shadow=240, least_share=0.8)
_FROM_READY_SPARSE = _Standard(shadow=60, least_share=0.2)
_JOINED = _Standard(shadow=12, least_share=0.6)
_JOINED_SPARSE = _Standard(shadow=12, least_share=0.2)


class Agreement:
    """The tally over all the play that an estimator has seen.

    For each picture in unbroken play, call `judge_repair` for any actor that may have been moved,
    then `note`, and then `count` unless the ghosts are moving at random.
    """

    def __init__(self) -> None:
        # The pictures that have been counted.
        self._frames = 0
        self._pictures = 0
        self._unshadowed = 0
        self._foreseen = 0  # Those that were unshadowed, and also at the true speed.
        self._needed = 0.0  # How many must be foreseen for there to be no warning.

        # The surprises.
        self._frames_since_surprise = _FROM_READY.shadow
        self._surprises_in_bout = 0
        self._bouts = 0
        self._plainly_wrong = False
        self._wrong_turns = 0  # Those that nothing but other rules explains.
        self._repair_surprised = False  # This is of the picture that is being judged.
        self._drifts = [0] * ACTOR_COUNT  # The pixels by which repairs have moved each forwards.

        # The present life.
        self._joined = False
        self._settling_frames_left = 0

    @property
    def share(self) -> float | None:
        """The share of the pictures in play that were as foreseen. None with too little play."""
        return self._foreseen / self._pictures if self._has_seen(_FRAMES_FOR_SHARE) else None

    @property
    def calm(self) -> bool:
        """Whether the last second or two went as foreseen."""
        return self._frames_since_surprise >= _CALM_FRAMES

    @property
    def is_in_long_bout(self) -> bool:
        """Whether surprises have kept coming for longer than a state takes to settle."""
        return self._surprises_in_bout >= _SURPRISES_DESPITE_SETTLING

    @property
    def is_low(self) -> bool:
        """Whether the share is so low, after so much play, that the user should be told why."""
        if self._foreseen >= self._needed:
            return False
        if self._wrong_turns >= _WRONG_TURNS_FOR_WARNING and self._has_seen(_FRAMES_FOR_SHARE):
            return True
        if not self._has_seen(_FRAMES_FOR_WARNING):
            return False
        return self.only_speed_is_wrong or self._plainly_wrong or self._bouts >= _BOUTS_FOR_WARNING

    @property
    def only_speed_is_wrong(self) -> bool:
        """Whether the share would be high enough if the game's speed were left out of it."""
        return self._unshadowed >= self._needed

    @property
    def frames_a_picture(self) -> float:
        """The mean frames from one counted picture to the next."""
        return self._frames / max(self._pictures, 1)

    @property
    def is_sparse(self) -> bool:
        """Whether the pictures are so far apart that they are judged less strictly."""
        return self.frames_a_picture > _SPARSE_STEP

    def start(self, from_ready: bool) -> None:
        """Note that new tracks were made: at a life's start, or else midway, as guesses."""
        self._joined = not from_ready
        if self._joined:
            self._settling_frames_left = _SETTLING_FRAMES
            self._frames_since_surprise = 0

    def judge_repair(self, actor: int, foreseen: Struct, repaired: Struct) -> bool:
        """Whether a repair is a surprise: a jump, or the last of small moves that all go one way.

        Vision's errors cancel out, whereas those of a wrong speed add up.

        Args:
            actor: A ghost's number, or `measurement.PAC`.
            foreseen: That actor's record, as the model foresaw it.
            repaired: The same after the picture's repairs.
        """
        dx = int(repaired["x"]) - int(foreseen["x"])
        dy = int(repaired["y"]) - int(foreseen["y"])
        direction = repaired["dir"]
        self._drifts[actor] += dx * int(DX[direction]) + dy * int(DY[direction])
        surprise = max(abs(dx) + abs(dy), abs(self._drifts[actor])) >= _SURPRISING_PIXELS
        if surprise:
            self._drifts[actor] = 0
            self._repair_surprised = True
        return surprise

    def note(self, frames: int, surprise: bool) -> None:
        """Take in a picture of play, so many frames after the last, with or without a surprise."""
        self._settling_frames_left -= frames
        if surprise:
            if self.calm:
                self._bouts += 1
                if not (self._repair_surprised or self._joined or self.is_sparse):
                    self._wrong_turns += 1
            self._surprises_in_bout += 1
            self._frames_since_surprise = 0
        else:
            self._frames_since_surprise += frames
            if self.calm:
                self._surprises_in_bout = 0
        self._repair_surprised = False

    def count(self, frames: int, speed: float) -> None:
        """Have the picture that was last noted count towards the share.

        Args:
            frames: The frames since the picture before.
            speed: The game's speed by the pictures' clock, where 1 is the true one.
        """
        settling = self._settling_frames_left > 0
        if settling and not self.is_in_long_bout:
            return
        if self._surprises_in_bout >= _SURPRISES_IF_PLAINLY_WRONG:
            self._plainly_wrong = True
        self._pictures += 1
        self._frames += frames
        standard = self._standard()
        self._needed += standard.least_share
        if self._frames_since_surprise < standard.shadow:
            return
        self._unshadowed += 1
        if is_true_speed(speed):
            self._foreseen += 1

    def _has_seen(self, frames: int) -> bool:
        """Whether so many frames have been counted, or there is no need to wait for them."""
        return self._frames >= frames or self._plainly_wrong

    def _standard(self) -> _Standard:
        sparse = self.is_sparse
        if self._joined:
            return _JOINED_SPARSE if sparse else _JOINED
        return _FROM_READY_SPARSE if sparse else _FROM_READY


def is_true_speed(speed: float) -> bool:
    """Whether a game's speed, where 1 is the true one, is near enough to that."""
    return abs(speed - 1) <= _SPEED_TOLERANCE
