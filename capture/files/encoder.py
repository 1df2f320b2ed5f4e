"""A program that encodes BGR pictures from its standard input with PyAV, to its standard output.

Like `decoder.py`, it has a process to itself and imports nothing of ours. Its arguments are the
file's ending, the width, the height and the frames a second. Each frame of the input is `N` and a
new picture's bytes, or `R` alone to repeat the last. When the input ends it finishes the file, also
if the bot has been killed.
"""

import itertools
import os
import sys
from fractions import Fraction
from typing import IO, Any, NamedTuple

import av
import numpy as np


class _Format(NamedTuple):
    """How a video with a certain ending is written, in FFmpeg's names."""

    container: str
    codec: str
    pixels: str
    options: dict[str, str]
    """These keep the file playable up to its last second, should this process be killed too."""


_FORMATS = {
    # It is written in fragments, and becomes an ordinary mp4 as it is closed.
    ".mp4": _Format("mp4", "mpeg4", "yuv420p", {"movflags": "frag_keyframe+hybrid_fragmented"}),
    ".mkv": _Format("matroska", "mpeg4", "yuv420p", {"cluster_time_limit": "500"}),
    ".avi": _Format("avi", "mjpeg", "yuvj420p", {}),
}
_QUALITY = {"qmin": "3", "qmax": "3"}  # From 1, the finest, to 31. At 3 the pills stay sharp.
_KEY_FRAME_EVERY = 12
"""In frames. It is also the length of an mp4's fragment, and so the most that a kill can lose."""
_LARGEST_DENOMINATOR = 500
"""Of the frame rate as a fraction. MPEG-4 stores the numerator in only 16 bits."""


def encode(pictures: Any, out: IO[bytes], ending: str, size: tuple[int, int], rate: float) -> None:
    """Write a video, until the input ends.

    Args:
        pictures: The binary stream of frames, as this module's docstring describes it.
        out: The video file.
        ending: Its name's ending, which chooses the format: ".mp4", ".mkv" or ".avi".
        size: The width and height of each picture.
        rate: Frames a second.
    """
    form, (width, height) = _FORMATS[ending], size
    options = form.options | {"flush_packets": "1"}
    container: Any = av.open(out, "w", format=form.container, container_options=options)
    exact_rate = Fraction(rate).limit_denominator(_LARGEST_DENOMINATOR)
    stream = container.add_stream(form.codec, rate=exact_rate, options=_QUALITY)
    codec = stream.codec_context
    codec.width, codec.height, codec.pix_fmt = width, height, form.pixels
    codec.gop_size = _KEY_FRAME_EVERY
    codec.thread_count = 1  # The bot may be playing beside it.
    picture = np.empty((height, width, 3), np.uint8)
    bgr = av.VideoFrame.from_numpy_buffer(picture, format="bgr24")  # It shares that memory.
    converter = av.video.reformatter.VideoReformatter()
    for number in itertools.count():
        kind = pictures.read(1)
        if kind == b"N" and pictures.readinto(picture.data) == picture.size:
            frame = converter.reformat(bgr, format=form.pixels)
        elif kind != b"R":
            break
        frame.pts, frame.time_base = number, 1 / exact_rate
        container.mux(stream.encode(frame))
        out.flush()
    container.mux(stream.encode(None))
    container.close()
    out.flush()


if __name__ == "__main__":
    ending, width, height, rate = sys.argv[1:]
    try:
        encode(sys.stdin.buffer, sys.stdout.buffer, ending, (int(width), int(height)), float(rate))
    except OSError as error:
        print(error.strerror, file=sys.stderr, flush=True)
        os._exit(1)  # Python would try the write again as it ends, and say more.
