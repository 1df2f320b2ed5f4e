"""The last seconds of a stream of frames, kept in memory in the form of a recording.

A recording holds only how each picture differs from the one before, so a second of play takes
little room, but it can be read only from its start. So the records are kept in *reels* of about a
second, and each reel also has its first picture whole. A recording can begin at any reel, and the
oldest reel can be dropped.
"""

from collections import deque
from dataclasses import dataclass, field

from mspacbot.capture.files.recording import FIRST_LINE, Encoder
from mspacbot.capture.source import Frame

MOST_BYTES = 128 * 2**20
"""The oldest reels are dropped to stay within this, however few seconds that leaves. Only pictures
that change all over on every frame, as with a filter that adds noise, come near it."""
_REEL_FRAMES = 60
_LEAST_REELS = 8
"""A reel also ends once it has this share of `MOST_BYTES`, so that dropping one loses little."""


@dataclass(slots=True)
class _Reel:
    time: float
    """That of its first frame."""
    opening: bytes
    """Its first frame, as the first record of a recording."""
    size: int
    """The bytes of `opening` and `records` together."""
    records: list[bytes] = field(default_factory=list)
    """All its frames, each as it follows from the frame before."""
    dropped: int = 0


class LastSeconds:
    """Keeps at least the last so many `frames`, within `MOST_BYTES`. It is for one thread."""

    def __init__(self, frames: int) -> None:
        self._frames = frames
        self._encoder = Encoder()
        self._reels: deque[_Reel] = deque()

    @property
    def size(self) -> int:
        """The bytes that it holds."""
        return sum(reel.size for reel in self._reels)

    def add(self, frame: Frame, dropped: int = 0) -> None:
        """Keep a frame. `dropped` counts those since the last that could not be kept."""
        reels = self._reels
        if not reels or self._is_full(reels[-1]):
            opening = Encoder().frame(frame)
            reels.append(_Reel(time=frame.time or 0.0, opening=opening, size=len(opening)))
        record = self._encoder.frame(frame)
        reel = reels[-1]
        reel.records.append(record)
        reel.size += len(record)
        reel.dropped += dropped
        while len(reels) > 1 and self._can_spare_oldest():
            reels.popleft()

    def recording(self, since: float) -> bytes:
        """The bytes of a recording from the time `since`, or up to a reel before it, until now."""
        reels = list(self._reels)
        while len(reels) > 1 and reels[1].time <= since:
            del reels[0]
        records = [record for reel in reels for record in reel.records]
        if reels:
            records[0] = reels[0].opening
        end = self._encoder.end(sum(reel.dropped for reel in reels))
        return b"".join([FIRST_LINE, *records, end])

    @staticmethod
    def _is_full(reel: _Reel) -> bool:
        return len(reel.records) >= _REEL_FRAMES or reel.size >= MOST_BYTES // _LEAST_REELS

    def _can_spare_oldest(self) -> bool:
        later_frames = sum(len(reel.records) for reel in self._reels) - len(self._reels[0].records)
        return later_frames >= self._frames or self.size > MOST_BYTES
