"""Annotated videos: the game on the left, the overlay on the right."""

import os
from pathlib import Path
from typing import Self, cast

import cv2
import numpy as np

from mspacbot.capture.files.pixels import quieten_opencv
from mspacbot.capture.source import CaptureError, Picture
from mspacbot.editions import DEFAULT, Edition

CODECS = {".mp4": "mp4v", ".mkv": "mp4v", ".avi": "MJPG"}
LONGEST_GAP = 60  # frames for which a picture is held while the clock jumps

Box = tuple[float, float, float, float]


def cropped(picture: Picture, box: Box | None) -> Picture:
    """The part of a picture in a box (x, y, width, height), or all of it if there is none."""
    x, y, width, height = box or (0, 0, 0, 0)
    left, top, right, bottom = (max(round(edge), 0) for edge in (x, y, x + width, y + height))
    inside = picture[top:bottom, left:right]
    return inside if inside.size else picture


def side_by_side(picture: Picture, overlay: Picture, box: Box | None = None) -> Picture:
    """The game's picture, or the part of it in `box`, beside the overlay."""
    picture = cropped(picture, box)
    height, width = overlay.shape[:2]
    how = cv2.INTER_AREA if picture.shape[0] > height else cv2.INTER_NEAREST_EXACT
    game = cv2.resize(picture, (width, height), interpolation=how)
    return cast(Picture, np.hstack([game[..., :3], overlay]))


def _ffmpeg_name(path: Path) -> str:
    """A path as FFmpeg must be given it: absolute, so that it is never taken for an address."""
    name = str(path.absolute())
    try:
        name.encode()
    except UnicodeEncodeError:
        raise CaptureError(f"The name {name!a} is not valid Unicode. Rename it.") from None
    return name


class VideoWriter:
    """Writes a video at the game's speed. A file of that name is replaced once the new one ends."""

    def __init__(self, path: str | os.PathLike[str], edition: Edition = DEFAULT) -> None:
        self._rate = edition.frames_per_second
        self.path = Path(path)
        self.frames = 0
        suffix = self.path.suffix.lower()
        if suffix not in CODECS or self.path.is_dir():
            raise CaptureError(f"Cannot write {path}. Name a file ending in {', '.join(CODECS)}.")
        self._codec = CODECS[suffix]
        self._draft = self.path.with_name(f".{self.path.stem}.{os.getpid()}{suffix}")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._draft.touch()
        except OSError as error:
            raise CaptureError(f"Cannot write {path}: {error.strerror}. Name another.") from None
        self._video: cv2.VideoWriter | None = None
        self._last: Picture | None = None
        self._start: float | None = None

    def write(
        self, picture: Picture, overlay: Picture, box: Box | None = None, time: float | None = None
    ) -> None:
        """Add a picture and its overlay. Given `time`, the last is held until this one is due."""
        both = side_by_side(picture, overlay, box)
        if time is not None:
            if self._start is None:
                self._start = time
            early = round((time - self._start) * self._rate) - self.frames
            if early < -1:  # pictures come faster than the game's frames
                return
            self._start += max(early - LONGEST_GAP, 0) / self._rate
            for _ in range(min(early, LONGEST_GAP)):
                self._add(both if self._last is None else self._last)
        self._add(both)

    def _add(self, both: Picture) -> None:
        if self._video is None:
            quieten_opencv()
            name, codec = _ffmpeg_name(self._draft), cv2.VideoWriter.fourcc(*self._codec)
            size = both.shape[1], both.shape[0]
            self._video = cv2.VideoWriter(name, cv2.CAP_FFMPEG, codec, self._rate, size)
            if not self._video.isOpened():
                raise CaptureError(f"This OpenCV cannot write {self.path}. Try a name in .avi.")
        self._video.write(both)
        self._last = both
        self.frames += 1

    def close(self) -> None:
        """Finish the file. Without a frame, nothing is written or replaced."""
        if self._video is not None:
            self._video.release()
            self._video = None
            if self.frames:
                self._check_draft()
                self._draft.replace(self.path)
        self._draft.unlink(missing_ok=True)

    def _check_draft(self) -> None:
        """OpenCV does not tell of a failed write, so look at what it left."""
        video = cv2.VideoCapture(_ffmpeg_name(self._draft), cv2.CAP_FFMPEG)
        written = video.get(cv2.CAP_PROP_FRAME_COUNT)
        video.release()
        if written < 0.99 * self.frames - 1:
            self._draft.unlink(missing_ok=True)
            raise CaptureError(f"Could not finish {self.path}. Check that the disk has room.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
