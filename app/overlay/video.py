"""The file that `--video` writes. `layout.py` makes its frames."""

import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Self

from mspacbot.capture import files
from mspacbot.capture.files.av_process import AvProcess
from mspacbot.capture.source import Picture
from mspacbot.editions import DEFAULT, Edition
from mspacbot.outputs import Output, OutputError

from .layout import Box, Shot, VideoStyle

VIDEO_ENDINGS = ".mp4", ".mkv", ".avi"
LONGEST_HOLD_FRAMES = 60
"""A longer gap between two pictures, such as a pause, is cut to this second of video."""
SPARE_BYTES = 512 * 1024
"""A video stops when the disk has only this left: room to close it, and for the other outputs."""

_ENCODER = Path(files.__file__).with_name("encoder.py")
# The encoder reads one of these marks for each frame. A new picture's bytes follow its mark.
_NEW_PICTURE = b"N"
_REPEAT_PICTURE = b"R"


def check_video_ending(path: Path) -> None:
    """Raise `OutputError` unless a video can be written under such a name."""
    if path.suffix.lower() not in VIDEO_ENDINGS:
        raise OutputError(f"Cannot write {path}. Name a file ending in {', '.join(VIDEO_ENDINGS)}.")


class VideoWriter:
    """Writes an H.264 video of the game, at the game's speed.

    The frames are piped to an encoder in another process. A name that cannot be used is refused at
    once. After any later failure `write` does nothing, and `close` raises the error.

    Args:
        path: The file to write, whose ending chooses the container.
        edition: The edition, for its shape and its frame rate.
        irreplaceable: Whether to keep what was written even if the video cannot be finished, as
            for footage of live play.
        style: Its layout and size. By default it has the game beside its diagram.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        edition: Edition = DEFAULT,
        irreplaceable: bool = False,
        style: VideoStyle | None = None,
    ) -> None:
        check_video_ending(Path(path))
        self.output = Output(Path(path), irreplaceable)
        self.frames = 0
        """How many frames the video has so far."""
        self._edition = edition
        self._style = style or VideoStyle()
        self._frame_rate = edition.frames_per_second
        self._last_box: Box | None = None
        """Where the game was last found. The video stays on it while no game is in view."""
        self._encoder: AvProcess | None = None
        """It is started for the first frame, whose size it must be told."""
        self._last_frame: Picture | None = None
        self._start_time: float | None = None
        """The time, by the pictures' clock, to which the start of the video corresponds."""

    def write(self, shot: Shot, time: float | None = None) -> None:
        """Add a frame.

        Without a `time`, each call adds one frame. With the picture's time in seconds, the last
        frame is repeated until this one is due, and a picture whose frame has passed is left out.
        """
        self._last_box = shot.box or self._last_box
        frame = self._style.frame(shot._replace(box=self._last_box), self._edition)
        if time is not None:
            if self._start_time is None:
                self._start_time = time
            frames_until_due = round((time - self._start_time) * self._frame_rate) - self.frames
            # Being one frame over is only jitter. More means that pictures come too fast.
            if frames_until_due < -1:
                return
            frames_cut = max(frames_until_due - LONGEST_HOLD_FRAMES, 0)
            self._start_time += frames_cut / self._frame_rate
            for _ in range(frames_until_due - frames_cut):
                self._add_frame(frame if self._last_frame is None else self._last_frame)
        self._add_frame(frame)

    def give_up(self, cause: str | None) -> None:
        """Make the video fail for this cause, or for the encoder's own if that has failed."""
        self.output.fail(self._end_encoder() or cause)

    def close(self, whole: bool = True) -> None:
        """Put the file in place, or raise `OutputError`. Without a frame, nothing is written.

        A video that is not `whole` replaces no old file, and then keeps the name of its draft.
        """
        if cause := self._end_encoder():
            self.output.fail(cause)
        if not self.frames:
            self.output.discard()
        if whole and self.output.path.suffix.lower() == ".mp4":
            self._put_index_first()
        self.output.finish(whole)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self.close(whole=error_type is None)

    def _add_frame(self, frame: Picture) -> None:
        if self.output.error:
            return
        try:
            self._check_room_on_disk()
            if self._encoder is None:
                self._encoder = self._start_encoder(frame)
            if frame is self._last_frame:
                self._encoder.pipe.write(_REPEAT_PICTURE)
            else:
                self._encoder.pipe.writelines([_NEW_PICTURE, frame.data])
        except OSError as error:
            self.give_up(error.strerror)
            return
        self._last_frame = frame
        self.frames += 1

    def _check_room_on_disk(self) -> None:
        if self.output.draft is None:  # The output is a device or a pipe.
            return
        disk = shutil.disk_usage(self.output.draft.parent)
        if disk.total and disk.free < SPARE_BYTES:  # Some network disks give 0 for every size.
            raise OutputError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _start_encoder(self, first_frame: Picture) -> AvProcess:
        height, width = first_frame.shape[:2]
        ending = self.output.path.suffix.lower()
        arguments = ["encode", ending, str(width), str(height), str(self._frame_rate)]
        return AvProcess(_ENCODER, arguments, writes=self.output.file)

    def _put_index_first(self) -> None:
        """Exchange a finished mp4's draft for a copy that a browser can play while it loads.

        If no copy can be made, as on a full disk, the draft stays. That plays too, once loaded.
        """
        if self.output.error or self.output.draft is None:
            return
        with suppress(OSError), self.output.draft.open("rb") as video:
            copy = Output(self.output.path)
            try:
                if AvProcess(_ENCODER, ["faststart", str(copy.draft)], reads=video).wait() == 0:
                    self.output, copy = copy, self.output
            finally:
                video.close()  # Windows removes no file that is open.
                copy.discard()

    def _end_encoder(self) -> str | None:
        """Let the encoder finish the file. Return why it could not, or None if it did."""
        encoder, self._encoder = self._encoder, None
        if encoder is None or encoder.wait() == 0:
            return None
        return f"the encoder failed ({encoder.cause_of_death}).{encoder.last_words}".rstrip(".")
