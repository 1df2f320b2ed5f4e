"""Whatever FFmpeg decodes, by way of OpenCV, timed by its own clock."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import cv2

from mspacbot.capture.files import containers
from mspacbot.capture.files.pixels import check_size
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn

_OPTIONS = "OPENCV_FFMPEG_CAPTURE_OPTIONS"  # the only way to give FFmpeg any
_CLOCK_ROUNDING = 0.0011  # Matroska counts in milliseconds
_SOUND_OVERHANG = 0.5  # seconds by which a sound track may outlast the pictures
_ASSUMED_RATE = 25  # what FFmpeg reports for a stream without a clock
_MOST_FAILURES = 600  # in a row, before it is taken for the end


def quieten_ffmpeg() -> None:
    """Keep FFmpeg's and OpenCV's own complaints off the terminal: we say what is wrong."""
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    if "OPENCV_LOG_LEVEL" not in os.environ:
        logging = getattr(cv2.utils, "logging", cv2)
        logging.setLogLevel(0)


def ffmpeg_name(path: Path) -> str:
    """A path as FFmpeg must be given it: absolute, so that it is never taken for an address."""
    name = str(path.absolute())
    try:
        name.encode()
    except UnicodeEncodeError:
        raise CaptureError(f"The name {name!a} is not valid Unicode. Rename it.") from None
    return name


def open_video(path: Path, packets: bool = False) -> cv2.VideoCapture:
    """Nothing in the file can make FFmpeg open an address. `packets` leaves them undecoded."""
    name, before = ffmpeg_name(path), os.environ.get(_OPTIONS)
    options = [before, "protocol_whitelist;file"]
    os.environ[_OPTIONS] = "|".join(filter(None, options))
    try:
        return cv2.VideoCapture(name, cv2.CAP_FFMPEG, [cv2.CAP_PROP_FORMAT, -1] if packets else [])
    finally:
        if before is None:
            del os.environ[_OPTIONS]
        else:
            os.environ[_OPTIONS] = before


def read_video(path: Path, start: bytes, warn: Warn) -> Iterator[Frame]:
    """The frames of a video, as far as it goes. Nothing, if the file is no video at all."""
    video = open_video(path)
    try:
        if not video.isOpened():
            if containers.is_video(start):
                raise CaptureError(
                    f"{path} is a video that cannot be opened: it is damaged, or was cut off "
                    "before its index was written. Record it again; mkv survives being cut off."
                )
            return
        width, height = video.get(cv2.CAP_PROP_FRAME_WIDTH), video.get(cv2.CAP_PROP_FRAME_HEIGHT)
        check_size(path, int(width), int(height))
        rate, promised = video.get(cv2.CAP_PROP_FPS), video.get(cv2.CAP_PROP_FRAME_COUNT)
        has_clock = containers.is_video(start) or promised > 0 or rate != _ASSUMED_RATE
        period = 1 / rate if rate > 0 else 1 / 60
        count, gaps, time = 0, 0, -period
        for picture in _pictures(video):
            stamp = _unrounded(video.get(cv2.CAP_PROP_POS_MSEC) / 1000, period)
            gaps += count > 0 and stamp - time > 1.9 * period
            time = stamp if stamp > time else time + period
            count += 1
            yield Frame(picture, time if has_clock else None)
    finally:
        video.release()
    held = count if promised == count else _count_packets(path)
    missing = min(promised - count, promised - 1 - time / period) * period
    slack = 1.5 * period if containers.counts_frames(start) else _SOUND_OVERHANG
    if (missing > slack and held <= count) or containers.is_cut_short(path):
        warn(f"{path} is truncated or damaged: read the {count:,} frames that it holds.")
    elif held > count:
        warn(f"{path} is trimmed or damaged: it yields only {count:,} of its {held:,} frames.")
    elif gaps and promised > count and not containers.may_pause(path, start):
        warn(f"{path} is damaged: it lacks frames in {gaps:,} place(s), going by its clock.")
    if count > 1 and not has_clock:
        warn(f"{path} has no clock: took it for one picture a game frame.")


def _pictures(video: cv2.VideoCapture) -> Iterator[Picture]:
    """OpenCV answers a damaged frame as it does the end, so it is asked again."""
    failures = 0
    while failures < _MOST_FAILURES:
        picture = video.read()[1]
        failures = failures + 1 if picture is None else 0
        if picture is not None:
            yield cast(Picture, picture)


def _count_packets(path: Path) -> int:
    video = open_video(path, packets=True)
    try:
        return sum(iter(video.grab, False))
    finally:
        video.release()


def _unrounded(time: float, period: float) -> float:
    steady = round(time / period) * period
    return steady if abs(steady - time) < _CLOCK_ROUNDING else time
