"""A program that decodes the video on its standard input with PyAV, to its standard output.

It has a process to itself, so that a crash in FFmpeg takes nothing else with it, and because PyAV's
libraries clash with OpenCV's. So it imports only such modules of ours as have no use for that.

Each message is a line of JSON. The first describes the video, unless the file is none. Each next
has a picture's `shape`, `time` and `hdr`, and the `bytes` of the file that are read so far. The
last has `end`. One with `busy` can come at any time, and says only that the program is alive.

A picture's data has `size` bytes. It is at `place` in the ring of `ring.py`, or follows the line
if that is null. With `tiles` it is what has changed, as `tiles.py` packs that. Otherwise it is all
the BGR values, of 8 bits, or of 16 if the picture is HDR.
"""

import json
import re
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

import av
import numpy as np

from mspacbot.capture.files.ring import Ring
from mspacbot.capture.files.tiles import ChangedTiles, ToBgr
from mspacbot.threads import usable_cores

_THREADED_CODEC = "h264"
"""Several frames of this are decoded at once. Its decoder tells of all damage that it meets."""
_MOST_THREADS = 4
"""With more, the reader could not keep up. Each costs a frame's memory."""
_WAIT_SECONDS = 0.02
"""The pause while the ring is full. The reader takes far longer to empty it."""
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

# From version 17, PyAV converts a frame in threads, which here cost more time than they save.
_ONE_THREAD: dict[str, Any] = {"threads": 1} if int(av.__version__.split(".")[0]) >= 17 else {}


class _DamageInThreads(Exception):
    """A frame is damaged. What FFmpeg's threads would make of it depends on their timing."""


class _Video:
    """The frames of a file's video stream, and what went wrong on the way to them."""

    def __init__(self, container: Any, log: list[tuple[int, str, str]]) -> None:
        self._container, self._log = container, log
        self._stream = container.streams.best("video")
        self._faults = 0
        self._has_threads = False
        """Whether several frames are decoded at once."""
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

    def use_threads(self) -> None:
        """Decode several frames at once, if that is of use and changes nothing."""
        codec, cores = self._stream.codec_context, usable_cores()
        # An AVI's times are those of decoding, which threads would shift.
        if cores > 1 and codec.name == _THREADED_CODEC and self._container.format.name != "avi":
            # One more than the cores keeps them busy while a frame is being sent.
            codec.thread_type, codec.thread_count = "FRAME", min(cores + 1, _MOST_THREADS)
            self._has_threads = True

    def frames(self, most_pixels: str) -> Iterator[Any]:
        """Each frame that can be decoded. FFmpeg refuses one that has more than `most_pixels`.

        Raises:
            _DamageInThreads: After `use_threads`, before any frame that damage may have touched.
        """
        self._stream.codec_context.options = {"max_pixels": most_pixels}
        self._log.clear()
        self.hdr_tags()
        for packet in self._demux():
            try:
                frames = self._stream.decode(packet)
                has_failed = any(frame.is_corrupt for frame in frames)
            except av.FFmpegError:
                frames, has_failed = [], True
                self._faults += 1
            if (self._read_log() or has_failed) and self._has_threads:
                raise _DamageInThreads
            yield from frames

    def drain(self) -> None:
        """Let the threads finish, so that none logs an error later. One that did so while PyAV was
        freeing the decoder would wait for ever."""
        for _ in range(_MOST_THREADS + 1):  # A call ends at the first thread that has failed.
            with suppress(av.FFmpegError):
                self._stream.decode(None)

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

    def _read_log(self) -> bool:
        """Count the errors that FFmpeg has logged. Returns whether a picture may be damaged."""
        entries = self._log[:]
        del self._log[: len(entries)]  # A thread may have added another meanwhile.
        complainers = [
            name
            for level, name, text in entries
            if level <= av.logging.ERROR and not _HARMLESS.search(text)
        ]
        self._faults += len(complainers)
        # Where a frame's data merely ends too soon, FFmpeg only notes that it is filling it in.
        is_filled_in = any(text.startswith("concealing") for _, _, text in entries)
        return is_filled_in or any(name != self._container.format.name for name in complainers)


def _new_converter() -> ToBgr:
    """A function from a frame to 8-bit BGR. It is quickest if all its frames are of one kind."""
    converter = av.video.reformatter.VideoReformatter()

    def to_bgr(frame: Any) -> Any:
        # A raw AVI, such as MAME's, holds BGR with the bottom row first. Before version 17, PyAV
        # makes an array of other memory out of that, so it has to be converted to something.
        layout = "bgra" if frame.planes[0].line_size < 0 else "bgr24"
        bgr = converter.reformat(frame, format=layout, interpolation="BICUBIC", **_ONE_THREAD)
        return bgr.to_ndarray()[..., :3]

    return to_bgr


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


class _Sender:
    """Sends the messages, and the pictures."""

    def __init__(self, out: IO[bytes], ring: Ring | None) -> None:
        self._out, self._ring = out, ring
        self._to_bgr = _new_converter()
        self._deep_converter = av.video.reformatter.VideoReformatter()
        self.changed_tiles = ChangedTiles(_new_converter)
        self.count = 0
        """How many pictures have been sent."""

    def send(self, facts: dict[str, Any], *data: memoryview) -> None:
        """Write a message, and any data that follows it, to the pipe."""
        out = self._out
        out.writelines([json.dumps(facts).encode() + b"\n", *data])
        out.flush()

    def send_picture(self, frame: Any, video: _Video) -> None:
        """Send a frame of the video, turned as the file says that it is to be shown."""
        hdr, shape = video.hdr_tags(), (frame.height, frame.width, 3)
        if hdr:
            self.changed_tiles.forget()
        arrays = None if hdr else self.changed_tiles.of(frame)
        facts: dict[str, Any] = {"time": video.time(frame), "hdr": hdr, "tiles": arrays is not None}
        if arrays is None:
            pixels = _deep_bgr(frame, self._deep_converter) if hdr else self._to_bgr(frame)
            arrays = [np.ascontiguousarray(np.rot90(pixels, round(frame.rotation / 90)))]
            shape = arrays[0].shape
        data = [array.data.cast("B") for array in arrays if array.size]
        place = self._ring.write(data, self._wait) if self._ring else None
        facts |= {"shape": shape, "bytes": video.bytes_read, "size": sum(map(len, data))}
        self.send(facts | {"place": place}, *(data if place is None else ()))
        self.count += 1

    def _wait(self) -> None:
        self.send({"busy": True})  # This also ends the program if the reader has gone.
        time.sleep(_WAIT_SECONDS)


def _open(file: IO[bytes]) -> Any:
    # With no protocol allowed, nothing in the file can make FFmpeg open another.
    return av.open(file, "r", container_options={"protocol_whitelist": "none"}, **_ANY_TAGS)


def main(file: IO[bytes], sender: _Sender, most_pixels: str) -> None:
    """Decode `file`, and send the messages and the pictures."""
    av.logging.set_level(av.logging.INFO)
    av.logging.set_skip_repeated(False)
    with av.logging.Capture(local=False) as log:
        try:
            video = _Video(_open(file), log)
        except EOFError:
            return sender.send({"has_video": False})
        except (av.FFmpegError, OSError):
            return sender.send({"end": True})
        sender.send(facts := video.describe())
        if "size" not in facts:
            return
        video.use_threads()
        try:
            for frame in video.frames(most_pixels):
                sender.send_picture(frame, video)
        except _DamageInThreads:
            # It is all decoded again, one frame at a time, which always gives the same pictures.
            video.drain()
            sender.changed_tiles.keep_copies()
            file.seek(0)
            video = _Video(_open(file), log)
            for number, frame in enumerate(video.frames(most_pixels)):
                if number < sender.count:
                    sender.send({"busy": True})
                else:
                    sender.send_picture(frame, video)
        sender.send(video.verdict())


if __name__ == "__main__":
    # Python's own standard output may be unbuffered, and a signal could then cut a write short.
    with open(sys.stdout.fileno(), "wb", closefd=False) as pipe:
        shared = Ring(int(sys.argv[2])) if sys.argv[2:] else None
        main(sys.stdin.buffer, _Sender(pipe, shared), sys.argv[1])
