"""A program that decodes the video on its standard input with PyAV, to its standard output.

It has a process to itself, so that a crash in FFmpeg takes nothing else with it, and because PyAV's
libraries clash with OpenCV's. It imports nothing of ours.

Each message is a line of JSON. The first describes the video, unless the file is none. Each next
has a picture's `shape`, `time` and `hdr`, and the `bytes` of the file that are read so far. Its BGR
values follow, of 8 bits, or of 16 if it is HDR. The last message has `end`.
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
_JOIN_PACKETS = 3
"""Where two MPEG-TS files meet, the count in their packets' headers skips, and FFmpeg marks the end
of the first as corrupt. That is taken for no damage if a key frame comes within so many packets."""

# These are values of a video's colour tags, from ITU-T H.273.
_HDR_TRANSFERS = 16, 18  # PQ and HLG.
_UNSPECIFIED = 2
_FULL_RANGE = 2  # This one is FFmpeg's own.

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
        self._is_joinable = bool(container.format.flags & av.format.Flags.ts_discont.value)
        """Whether files of this format can be put end to end, as those of MPEG-TS can."""
        self._corrupt_packet: int | None = None
        """The number of a packet that was marked corrupt, while it may yet prove to be a join."""
        self._tags = {"transfer": _UNSPECIFIED, "primaries": _UNSPECIFIED}
        self._first_byte: int | None = None
        """Where in the file the stream's first packet is."""
        self.bytes_read = 0
        """Where in the file its latest packet ends."""

    def describe(self) -> dict[str, Any]:
        """The first message. It has `size` and `rate` only if the video can be decoded."""
        container, stream = self._container, self._stream
        clockless = container.format.flags & av.format.Flags.no_timestamps.value
        facts = {"has_video": bool(stream), "has_clock": not clockless}
        if not (stream and (codec := stream.codec_context)):
            return facts
        # The length of joined files is taken from their first and last times, and so is wrong.
        has_length = container.duration and not self._is_joinable
        return facts | {
            "format": container.format.name,
            "is_joinable": self._is_joinable,
            "size": (codec.width, codec.height),
            "rate": float(stream.guessed_rate or 0),
            "frames": 0 if container.format.name == "avi" else stream.frames,  # See `verdict`.
            "seconds": max(container.duration / av.time_base, 0) if has_length else None,
        }

    def hdr_tags(self) -> dict[str, int] | None:
        """The `transfer` and `primaries` of the latest frame, or None if it is not HDR.

        The tags are remembered, as they may be in the container alone, and a decoder wipes those.
        """
        codec = self._stream.codec_context
        for name, tag in ("transfer", codec.color_trc), ("primaries", codec.color_primaries):
            if tag != _UNSPECIFIED:
                self._tags[name] = int(tag)
        return self._tags if self._tags["transfer"] in _HDR_TRANSFERS else None

    def frames(self, most_pixels: str) -> Iterator[Any]:
        """Each frame that can be decoded. FFmpeg refuses one that has more than `most_pixels`."""
        self._stream.codec_context.options = {"max_pixels": most_pixels}
        self._log.clear()
        self.hdr_tags()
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
        """The last message, which says whether anything was damaged or missing, and the `span` of
        bytes from the stream's first packet to its last.

        The header of an AVI counts ticks, some of which may have no frame. Any other counts frames.
        """
        found = self._ticks if self._container.format.name == "avi" else self._packets
        has_faults = self._faults > 0 or self._corrupt_packet is not None
        return {
            "end": True,
            "damaged": has_faults or found < self._stream.frames - 1,
            "span": self.bytes_read - (self._first_byte or 0),
        }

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
                        self._note_place(packet)
                        self._check_for_corruption(packet)
                        yield packet
                break
            except av.FFmpegError:
                self._faults += 1
                failures += 1
        yield None

    def _note_place(self, packet: Any) -> None:
        if self._first_byte is None:
            self._first_byte = packet.pos
        self.bytes_read = max(self.bytes_read, (packet.pos or 0) + packet.size)

    def _check_for_corruption(self, packet: Any) -> None:
        if self._corrupt_packet is not None:
            if self._packets - self._corrupt_packet > _JOIN_PACKETS:
                self._faults += 1
            elif packet.is_keyframe:
                self._corrupt_packet = None
        if packet.is_corrupt and self._is_joinable:
            self._corrupt_packet = self._corrupt_packet or self._packets
        elif packet.is_corrupt:
            self._faults += 1

    def _read_log(self) -> None:
        self._faults += sum(1 for _, _, text in self._log if not _HARMLESS.search(text))
        self._log.clear()


def _upright_bgr(frame: Any, converter: Any, is_hdr: bool) -> Any:
    """A frame as a BGR array, turned as the file says that it is to be shown."""
    # A raw AVI, such as MAME's, holds BGR with the bottom row first. Before version 17, PyAV makes
    # an array of other memory out of that, so it has to be converted to something.
    bottom_up = frame.planes[0].line_size < 0
    if is_hdr:
        pixels = _deep_bgr(frame, converter)
    else:
        layout = "bgra" if bottom_up else "bgr24"
        pixels = converter.reformat(frame, format=layout, interpolation="BICUBIC").to_ndarray()
    return np.ascontiguousarray(np.rot90(pixels[..., :3], round(frame.rotation / 90)))


def _deep_bgr(frame: Any, converter: Any) -> Any:
    """A frame as BGR of 16 bits."""
    # Early versions of PyAV heed a frame's matrix only if asked to change it, and must be told of
    # its range.
    rgb = converter.reformat(
        frame,
        format="rgb48le",
        interpolation="BICUBIC",
        dst_colorspace="ITU709",
        src_color_range="JPEG" if frame.color_range == _FULL_RANGE else None,
    )
    return rgb.to_ndarray()[..., ::-1]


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
            hdr = video.hdr_tags()
            picture = _upright_bgr(frame, converter, is_hdr=hdr is not None)
            facts = {"shape": picture.shape, "time": video.time(frame), "hdr": hdr}
            _send(out, facts | {"bytes": video.bytes_read}, picture.data)
        _send(out, video.verdict())


if __name__ == "__main__":
    main(sys.stdin.buffer, sys.stdout.buffer, sys.argv[1])
