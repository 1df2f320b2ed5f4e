"""A program that makes one small H.264 video after another, each within a number of bytes.

Like `capture/files/encoder.py`, it has a process to itself and imports nothing of ours. That one
writes a single video at a steady rate. This one stays for all of a page's clips, because starting
PyAV takes longer than a clip does.

Each job on its standard input is a line of JSON, and then as many bytes as its `length` says:

- With a `shape`, they are BGR pictures, and `times` has the seconds of each.
- Otherwise they are a clip from an earlier job, which is made smaller.

Each answer on its standard output is a line with a number, and then an mp4 of so many bytes.
"""

import io
import json
import os
import sys
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import IO, Any

import av
import numpy as np

_TICK = Fraction(1, 1000)
"""The unit of a clip's times, in seconds."""
_OPTIONS = {
    "preset": "veryfast",
    "threads": "1",
    "crf": "24",  # From 0, which loses nothing, to 51. `most_bytes` may force a coarser picture.
    "bf": "0",  # Frames are stored in the order of showing, so a browser seeks to any of them.
    # The maze costs more than all the movement in it, so it is stored only once. Bits are not moved
    # from its edges to its flat black, as they would be to suit a photograph.
    "x264-params": "keyint=infinite:scenecut=0:aq-mode=0:psy=0:weightp=0",
    # A browser guesses the colours of a video that does not say them.
    "colorspace": "smpte170m",
    "color_range": "tv",
    "color_primaries": "bt709",
    "color_trc": "iec61966-2-1",
}
_FIRST_PICTURE_SHARE = 0.5
"""Of a clip's bytes, the most that may go to its first picture. The rest is spread over time."""
_HEADER_BYTES, _INDEX_BYTES = 1600, 12
"""What an mp4 takes besides its pictures: once, and for each picture."""
_SMALLER_CLIP_GAP = 0.095
"""The least seconds between the pictures of a clip that is made smaller: it has ten a second."""

Timed = tuple[float, av.VideoFrame]


def encode(frames: list[Timed], most_bytes: int) -> bytes:
    """Return an mp4 of about `most_bytes` at most. The frames' times rise from 0, in seconds."""
    seconds = max(frames[-1][0], 1.0)
    kilobits = (most_bytes - _HEADER_BYTES - _INDEX_BYTES * len(frames)) * 8 / 1000
    limits = {
        "bufsize": f"{max(round(kilobits * _FIRST_PICTURE_SHARE), 1)}k",
        "maxrate": f"{max(round(kilobits * (1 - _FIRST_PICTURE_SHARE) / seconds), 1)}k",
    }
    out = io.BytesIO()
    with av.open(out, "w", format="mp4") as container:
        rate = max(round(len(frames) / seconds), 1)
        stream: Any = container.add_stream("h264", rate=rate, options=_OPTIONS | limits)
        codec = stream.codec_context
        codec.width, codec.height = frames[0][1].width, frames[0][1].height
        codec.pix_fmt, codec.time_base = "yuv420p", _TICK
        for time, frame in frames:
            frame.pts, frame.time_base = round(time / _TICK), _TICK
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return out.getvalue()


def _from_pictures(data: bytes, shape: list[int], times: list[float]) -> Iterator[Timed]:
    converter = av.video.reformatter.VideoReformatter()
    for time, picture in zip(times, np.frombuffer(data, np.uint8).reshape(-1, *shape), strict=True):
        bgr = av.VideoFrame.from_numpy_buffer(picture, format="bgr24")
        yield time, converter.reformat(bgr, format="yuv420p")


def _from_clip(data: bytes) -> Iterator[Timed]:
    with av.open(io.BytesIO(data), "r") as container:
        container.streams.video[0].codec_context.thread_count = 1
        for frame in container.decode(video=0):
            yield frame.time, frame


def _fewer(frames: Iterable[Timed]) -> list[Timed]:
    """Leave out frames that follow too closely. The last is kept, and so is the clip's length."""
    *earlier, last = frames
    kept: list[Timed] = []
    for time, frame in earlier:
        if not kept or time - kept[-1][0] >= _SMALLER_CLIP_GAP:
            kept.append((time, frame))
    return [*kept, last]


def serve(jobs: IO[bytes], out: IO[bytes]) -> None:
    """Answer each job, until the input ends."""
    for line in jobs:
        job = json.loads(line)
        data = jobs.read(job["length"])
        if "shape" in job:
            frames = list(_from_pictures(data, job["shape"], job["times"]))
        else:
            frames = _fewer(_from_clip(data))
        clip = encode(frames, job["most_bytes"])
        out.write(b"%d\n%b" % (len(clip), clip))
        out.flush()


if __name__ == "__main__":
    try:
        serve(sys.stdin.buffer, sys.stdout.buffer)
    except OSError as error:
        print(error.strerror, file=sys.stderr, flush=True)
        os._exit(1)  # Python would try the write again as it ends, and say more.
