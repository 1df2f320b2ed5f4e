"""Whatever FFmpeg decodes, timed by its own clock. `decoder.py` does that in another process."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from pathlib import Path
from typing import Any

from mspacbot.capture.files import containers, joined
from mspacbot.capture.files.decoding import Decoding
from mspacbot.capture.files.pixels import check_size
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import CaptureError, Frame, Warn

DECODER = Path(__file__).with_name("decoder.py")

_CLOCK_ROUNDING = 0.0011
"""In seconds. Matroska stores whole milliseconds, so a time this near to a frame's is moved onto
it."""
_USUAL_RATE = 60
"""Frames a second, for a video that does not say."""

_RESTART_SECONDS = 1.0
"""A clock that jumps back by more than this belongs to a second video, joined to the first."""
_LEAP_SECONDS = 10.0
"""In a format whose files can be joined end to end, so does one that jumps ahead by more than this.
FFmpeg's own program has the same rule."""
_SAMPLE_FRAMES = 30
"""The frames that are read before their bytes say how many the file has. The first is large."""
_LEAST_SHARE_READ, _LEAST_BYTES_UNREAD = 0.9, 2**14
"""A joinable file is taken to have a part in another stream if its pictures span less than this
share of it, and leave so many bytes. The sound and tables before and after them take less."""


Decode = Callable[[Path], AbstractContextManager[Decoding]]
"""Gives the decoding of a file from its start."""


def start_decoding(path: Path, lends: bool = False) -> Decoding:
    """Start the decoder on a file. Whoever calls this closes the result."""
    return Decoding(DECODER, path, lends)


def decode_once(path: Path) -> AbstractContextManager[Decoding]:
    """The `Decode` for a single pass over a file."""
    return closing(start_decoding(path))


def read_video(
    path: Path, start: bytes, warn: Warn, total: Total, decode: Decode
) -> Iterator[Frame]:
    """The frames of a video, as far as it goes. Nothing, if the file is no video at all.

    `start` is the file's first `containers.START_BYTES` bytes.
    """
    with decode(path) as decoder:
        video = decoder.message()
        if "size" not in video:
            if containers.is_video(start):
                _refuse(path, video)
            return
        if video["format"] == "mjpeg" and not _is_stream_of_jpegs(path, start):
            return
        check_size(path, *video["size"])
        clock = _Clock(1 / (video["rate"] or _USUAL_RATE), video["is_joinable"])
        if video["frames"]:
            total.know(video["frames"])
        size = path.stat().st_size
        while "end" not in (facts := decoder.message()):
            time = clock.read(facts["time"]) if video["has_clock"] else None
            picture = decoder.picture(facts)
            if video["seconds"] and time is not None:
                _estimate_by_time(total, decoder.count, time, video["seconds"], clock.period)
            elif decoder.count >= _SAMPLE_FRAMES:
                total.estimate(decoder.count, facts["bytes"] / size)
            yield Frame(picture, time)
    if facts["damaged"] or containers.is_cut_short(path, start):
        warn(f"{path} is truncated or damaged: read the {decoder.count:,} frames that it holds.")
    elif video["is_joinable"] and decoder.count and _leaves_much_unread(facts["span"], size):
        warn(
            f"The video stream of {path} fills only {facts['span'] / size:.0%} of the file. If it "
            "was joined from files of different recorders, replay each of those."
        )
    if decoder.count > 1 and not video["has_clock"]:
        warn(f"{path} has no clock.")


def _is_stream_of_jpegs(path: Path, start: bytes) -> bool:
    """Whether what FFmpeg takes for raw MJPEG is that. It says so of any file with JPEGs inside.

    A stream that begins with a JPEG does not come here, but goes to `joined.py`.
    """
    is_from_a_web_server = b"content-type: image/jpeg" in start.lower()
    return is_from_a_web_server or joined.is_broken_into(path)


def _leaves_much_unread(span: int, size: int) -> bool:
    return span < size * _LEAST_SHARE_READ and size - span > _LEAST_BYTES_UNREAD


def _estimate_by_time(total: Total, count: int, time: float, seconds: float, period: float) -> None:
    """Estimate the frames of a video of so many `seconds`, of which `count` reach up to `time`."""
    total.frames = total.frames or round(seconds / period)
    total.estimate(count, (time + period) / seconds)  # This also suits an unsteady frame rate.


def _refuse(path: Path, video: dict[str, Any]) -> None:
    """Raise the error for a video that cannot be decoded, given the decoder's first message.

    A container that merely has no pictures is left for the caller to refuse.
    """
    if "end" in video:
        raise CaptureError(
            f"{path} is a video that cannot be opened: it is damaged, or was cut off before its "
            "index was written. Record it again; mkv survives being cut off."
        )
    if video["has_video"]:
        raise CaptureError(f"{path} is in a codec that FFmpeg cannot decode. Convert it to H.264.")


class _Clock:
    """Seconds from the first frame, always rising, and without the container's rounding."""

    def __init__(self, period: float, is_joinable: bool) -> None:
        self.period, self._time = period, -period
        self._longest_gap = _LEAP_SECONDS if is_joinable else math.inf
        self._start: float | None = None

    def read(self, stamp: float | None) -> float:
        """The next frame's time, given the one in the file. Without a usable one, it comes one
        period after the last."""
        time = self._time + self.period
        if stamp is not None:
            if self._start is None or self._is_a_join(gap=stamp - self._start - self._time):
                self._start = stamp - time
            age = stamp - self._start
            steady = round(age / self.period) * self.period
            if abs(steady - age) < _CLOCK_ROUNDING:
                age = steady
            if age > self._time:
                time = age
        self._time = time
        return time

    def _is_a_join(self, gap: float) -> bool:
        return not -_RESTART_SECONDS <= gap <= self._longest_gap
