"""A program that decodes the video on its standard input with PyAV, to its standard output.

It has a process to itself, so that a crash in FFmpeg takes nothing else with it, and because PyAV's
libraries clash with OpenCV's. It imports nothing of ours.

Each message is a line of JSON. The first describes the video, unless the file is none. Each next
has a picture's `shape` and `time`, and its BGR bytes follow. The last has `end`.
"""

import json
import re
import sys
from collections.abc import Iterator
from typing import IO, Any

import av
import numpy as np

_HARMLESS = re.compile("APP fields|mmco")
"""Errors that FFmpeg logs even for sound MJPEG and H.264 files."""
_MOST_FAILURES = 600
"""After so many failed reads in a row the file is taken to have ended, lest it be tried for
ever."""

# Before version 19, PyAV refuses a file whose title or other tags are not UTF-8 unless it is told
# otherwise. From 19 it has no such argument, and needs none.
_ANY_TAGS: dict[str, Any] = {}
if int(av.__version__.split(".")[0]) < 19:
    _ANY_TAGS = {"metadata_errors": "replace"}


class _Video:
    """The frames of a file's video stream, and what went wrong on the way to them."""

    def __init__(self, container: Any, log: list[tuple[int, str, str]]) -> None:
        self._container, self._log = container, log
        self._stream = container.streams.best("video")
        self._faults = 0
        self._packets = 0
        self._ticks = 0
        """Where the last packet ends, in the stream's own unit of time."""

    def describe(self) -> dict[str, Any]:
        """The first message. It has `size` and `rate` only if the video can be decoded."""
        stream, facts = self._stream, {}
        if stream and (codec := stream.codec_context):
            facts = {"size": (codec.width, codec.height), "rate": float(stream.guessed_rate or 0)}
        clockless = self._container.format.flags & av.format.Flags.no_timestamps.value
        return {"has_video": bool(stream), "has_clock": not clockless, **facts}

    def frames(self, most_pixels: str) -> Iterator[Any]:
        """Each frame that can be decoded. FFmpeg refuses one that has more than `most_pixels`."""
        self._stream.codec_context.options = {"max_pixels": most_pixels}
        self._log.clear()
        for packet in self._demux():
            try:
                yield from self._stream.decode(packet)
            except av.FFmpegError:
                self._faults += 1
            self._read_log()

    def time(self, frame: Any) -> float | None:
        """When a frame is shown, in seconds, if that is known.

        An AVI stores no times of showing, and FFmpeg's guesses at them are out of order. So its
        times of decoding are used.
        """
        ticks = frame.dts if self._container.format.name == "avi" else frame.pts
        return None if ticks is None else float(ticks * self._stream.time_base)

    def verdict(self) -> dict[str, Any]:
        """The last message, which says whether anything was damaged or missing.

        The header of an AVI counts ticks, some of which may have no frame. Any other counts frames.
        """
        found = self._ticks if self._container.format.name == "avi" else self._packets
        return {"end": True, "damaged": bool(self._faults) or found < self._stream.frames - 1}

    def _demux(self) -> Iterator[Any]:
        """The stream's packets, skipping any damage. Last comes None, which empties the decoder."""
        failures = 0
        while failures < _MOST_FAILURES:
            try:
                for packet in self._container.demux(self._stream):
                    if packet.size:
                        failures = 0
                        self._packets += 1
                        self._ticks = (packet.dts or 0) + (packet.duration or 1)
                        if packet.is_corrupt:
                            self._faults += 1
                        yield packet
                break
            except av.FFmpegError:
                self._faults += 1
                failures += 1
        yield None

    def _read_log(self) -> None:
        self._faults += sum(1 for _, _, text in self._log if not _HARMLESS.search(text))
        self._log.clear()


def _upright_bgr(frame: Any, converter: Any) -> Any:
    """A frame as a BGR array, turned as the file says that it is to be shown."""
    # A raw AVI, such as MAME's, holds BGR with the bottom row first. Before version 17, PyAV makes
    # an array of other memory out of that, so it has to be converted to something.
    bottom_up = frame.planes[0].line_size < 0
    layout = "bgra" if bottom_up else "bgr24"
    pixels = converter.reformat(frame, format=layout, interpolation="BICUBIC").to_ndarray()
    return np.ascontiguousarray(np.rot90(pixels[..., :3], round(frame.rotation / 90)))


def _send(out: IO[bytes], facts: dict[str, Any], data: Any = b"") -> None:
    out.write(json.dumps(facts).encode() + b"\n")
    out.write(data)
    out.flush()


def main(file: IO[bytes], out: IO[bytes], most_pixels: str) -> None:
    """Decode `file`, and write the messages and the pictures to `out`."""
    av.logging.set_level(av.logging.ERROR)
    av.logging.set_skip_repeated(False)
    with av.logging.Capture(local=False) as log:
        try:
            # With no protocol allowed, nothing in the file can make FFmpeg open another.
            options = {"protocol_whitelist": "none"}
            container = av.open(file, "r", container_options=options, **_ANY_TAGS)
        except EOFError:
            return _send(out, {"has_video": False})
        except (av.FFmpegError, OSError):
            return _send(out, {"end": True})
        video, converter = _Video(container, log), av.video.reformatter.VideoReformatter()
        _send(out, facts := video.describe())
        if "size" not in facts:
            return
        for frame in video.frames(most_pixels):
            picture = _upright_bgr(frame, converter)
            _send(out, {"shape": picture.shape, "time": video.time(frame)}, picture.data)
        _send(out, video.verdict())


if __name__ == "__main__":
    main(sys.stdin.buffer, sys.stdout.buffer, sys.argv[1])
