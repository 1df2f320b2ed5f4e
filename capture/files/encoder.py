"""A program that writes H.264 videos with PyAV.

Like `decoder.py`, it has a process to itself and imports nothing of ours. It does one of two jobs:

- `encode ENDING WIDTH HEIGHT RATE` makes a video on its standard output of the BGR pictures on its
  standard input. Each frame of the input is `N` and a new picture's bytes, or `R` alone to repeat
  the last. When the input ends it finishes the file, also if the bot has been killed.
- `faststart PATH` copies the mp4 on its standard input to `PATH`, with its index in front.
"""

import itertools
import os
import sys
from fractions import Fraction
from typing import IO, Any, NamedTuple

import av
import numpy as np


class _Container(NamedTuple):
    """What holds a video with a certain ending, in FFmpeg's names."""

    name: str
    options: dict[str, str]
    """These keep the file playable up to its last second, should this process be killed too."""


_CONTAINERS = {
    # It is written in fragments of half a second, and becomes an ordinary mp4 as it is closed.
    ".mp4": _Container("mp4", {"movflags": "hybrid_fragmented", "frag_duration": "500000"}),
    ".mkv": _Container("matroska", {"cluster_time_limit": "500"}),
    ".avi": _Container("avi", {}),
}
_PIXELS = "yuv420p"
"""The only layout of H.264 that all browsers and phones play. It needs sides of even length."""
_H264_OPTIONS = {
    "crf": "18",  # From 0, which loses nothing, to 51. At 18 the pills stay sharp.
    "preset": "veryfast",  # The bot may be playing beside it,
    "threads": "1",  # and needs the other cores.
    "bf": "0",  # Frames are stored in the order of showing, which is all that an AVI can tell.
    "g": "120",  # A whole picture comes every two seconds, so that a player can seek.
    # Players guess the colours of a video that does not say them. These are what PyAV converts to.
    "colorspace": "smpte170m",
    "color_range": "tv",
    "color_primaries": "bt709",
    "color_trc": "iec61966-2-1",
}
_LARGEST_DENOMINATOR = 500
"""Of the frame rate as a fraction. That is exact enough, and keeps the file's ticks few."""


def encode(pictures: Any, out: IO[bytes], ending: str, size: tuple[int, int], rate: float) -> None:
    """Write a video, until the input ends.

    Args:
        pictures: The binary stream of frames, as this module's docstring describes it.
        out: The video file.
        ending: Its name's ending, which chooses the container: ".mp4", ".mkv" or ".avi".
        size: The width and height of each picture. Both must be even.
        rate: Frames a second.
    """
    form, (width, height) = _CONTAINERS[ending], size
    options = form.options | {"flush_packets": "1"}
    container: Any = av.open(out, "w", format=form.name, container_options=options)
    exact_rate = Fraction(rate).limit_denominator(_LARGEST_DENOMINATOR)
    stream = container.add_stream("h264", rate=exact_rate, options=_H264_OPTIONS)
    codec = stream.codec_context
    codec.width, codec.height, codec.pix_fmt = width, height, _PIXELS
    picture = np.empty((height, width, 3), np.uint8)
    bgr = av.VideoFrame.from_numpy_buffer(picture, format="bgr24")  # It shares that memory.
    converter = av.video.reformatter.VideoReformatter()
    for number in itertools.count():
        kind = pictures.read(1)
        if kind == b"N" and pictures.readinto(picture.data) == picture.size:
            frame = converter.reformat(bgr, format=_PIXELS)
        elif kind != b"R":
            break
        frame.pts, frame.time_base = number, 1 / exact_rate
        container.mux(stream.encode(frame))
        out.flush()
    container.mux(stream.encode(None))
    container.close()
    out.flush()


def faststart(video: IO[bytes], path: str) -> None:
    """Copy an mp4 with its index in front, so that a browser can play it while it still loads.

    `encode` cannot do this at once: FFmpeg moves the index of no file that it wrote in fragments.
    It also has to open the copy a second time, and so needs its path.
    """
    options = {"movflags": "faststart"}
    with (
        av.open(video, "r") as source,
        av.open(f"file:{path}", "w", format="mp4", container_options=options) as copy,
    ):
        # Unless it is opaque, early versions of PyAV give the stream a new encoder's header.
        stream = copy.add_stream_from_template(source.streams.video[0], opaque=True)
        for packet in source.demux():
            if packet.size:
                packet.stream = stream
                copy.mux(packet)


def main(job: str, *arguments: str) -> None:
    if job == "faststart":
        faststart(sys.stdin.buffer, *arguments)
    else:
        ending, width, height, rate = arguments
        encode(sys.stdin.buffer, sys.stdout.buffer, ending, (int(width), int(height)), float(rate))


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except OSError as error:
        print(error.strerror, file=sys.stderr, flush=True)
        os._exit(1)  # Python would try the write again as it ends, and say more.
