"""Annotated videos: the game on the left, the overlay on the right."""

import errno
import os
import shutil
from pathlib import Path
from typing import Self, cast

import cv2
import numpy as np

from mspacbot.capture import files
from mspacbot.capture.files.av_process import AvProcess
from mspacbot.capture.source import Picture
from mspacbot.editions import DEFAULT, Edition
from mspacbot.outputs import Output, OutputError

ENCODER = Path(files.__file__).with_name("encoder.py")
ENDINGS = ".mp4", ".mkv", ".avi"
LONGEST_GAP = 60  # frames for which a picture is held while the clock jumps
SPARE_BYTES = 512 * 1024
"""A video stops when the disk has only this left: room to close it, and for the other outputs."""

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


def check_ending(path: Path) -> None:
    if path.suffix.lower() not in ENDINGS:
        raise OutputError(f"Cannot write {path}. Name a file ending in {', '.join(ENDINGS)}.")


class VideoWriter:
    """Writes a video at the game's speed, through an `Output`, so only `close` raises a failure.

    `irreplaceable` is for footage of live play, which is kept even if it cannot be finished.
    """

    def __init__(
        self, path: str | os.PathLike[str], edition: Edition = DEFAULT, irreplaceable: bool = False
    ) -> None:
        check_ending(Path(path))
        self.output = Output(Path(path), irreplaceable)
        self.frames = 0
        self._rate = edition.frames_per_second
        self._encoder: AvProcess | None = None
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
        if self.output.error:
            return
        try:
            self._check_room()
            self._encoder = self._encoder or self._start_encoder(both)
            if both is self._last:
                self._encoder.pipe.write(b"R")
            else:
                self._encoder.pipe.writelines([b"N", both.data])
        except OSError as error:
            self.give_up(error.strerror)
            return
        self._last = both
        self.frames += 1

    def _check_room(self) -> None:
        if self.output.draft:
            disk = shutil.disk_usage(self.output.draft.parent)
            if disk.total and disk.free < SPARE_BYTES:  # Some network disks tell no sizes.
                raise OutputError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _start_encoder(self, first: Picture) -> AvProcess:
        height, width = first.shape[:2]
        arguments = [self.output.path.suffix.lower(), str(width), str(height), str(self._rate)]
        return AvProcess(ENCODER, arguments, writes=self.output.file)

    def _end_encoder(self) -> str | None:
        """Let it finish the file. Returns why it could not, if so."""
        encoder, self._encoder = self._encoder, None
        if encoder and encoder.wait():
            return f"the encoder failed ({encoder.cause_of_death}).{encoder.last_words}".rstrip(".")
        return None

    def give_up(self, cause: str | None) -> None:
        """Make the video fail for this cause, or for the encoder's own if that has failed."""
        self.output.fail(self._end_encoder() or cause)

    def close(self, whole: bool = True) -> None:
        """Finish the file, as `Output.finish` does. Without a frame, nothing is written."""
        if cause := self._end_encoder():
            self.output.fail(cause)
        if not self.frames:
            self.output.discard()
        self.output.finish(whole)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self.close(whole=error_type is None)
