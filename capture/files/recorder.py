"""Writes a recording on a thread of its own, so that the loop never waits for the disk."""

import os
import queue
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Self

from mspacbot.capture.files.recording import FILE_NAME, FIRST_LINE, Encoder
from mspacbot.capture.source import CaptureError, Frame

MOST_BYTES_WAITING = 96 * 2**20
"""While more than this waits for the disk, new frames are dropped, so that memory stays bounded."""


class Recorder:
    """Records frames into a folder, which `open_dump` reads back.

    A failure to write ends the recording, not the caller's work: see `error`.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.path = Path(folder) / FILE_NAME
        self.frames = 0
        """How many have been written."""
        self.dropped = 0
        """How many were let go because the disk fell far behind."""
        self.error: CaptureError | None = None
        """Why writing stopped. What was written before is readable."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self.path.open("xb", buffering=0)
        except OSError as error:
            cause = "it already holds a recording" if self.path.is_file() else error.strerror
            raise CaptureError(f"Cannot record in {folder}: {cause}. Name a new folder.") from None
        self._waiting: queue.SimpleQueue[Frame | None] = queue.SimpleQueue()
        self._bytes_in = self._bytes_out = 0  # Each has one writer, so no lock is needed.
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    def add(self, frame: Frame, keys: Iterable[str] = ()) -> None:
        """Queue a copy of a frame, with the keys held in answer to it. It never blocks."""
        if self.error:
            return
        if self._bytes_in - self._bytes_out > MOST_BYTES_WAITING:
            self.dropped += 1
            return
        self._bytes_in += frame.picture.nbytes
        self._waiting.put(Frame(frame.picture.copy(), frame.time, tuple(map(str, keys))))

    def close(self) -> None:
        """Write what is waiting. A recording without a frame is removed, to free its name."""
        if self._file.closed:
            return
        self._waiting.put(None)
        self._thread.join()
        self._file.close()
        if self.frames == 0:
            self.path.unlink(missing_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self) -> None:
        """The thread: write each frame from the queue, until `close` puts None in it."""
        encoder = Encoder()
        try:
            self._write(FIRST_LINE)
            while (frame := self._waiting.get()) is not None:
                self._write(encoder.frame(frame))
                self.frames += 1
                self._bytes_out += frame.picture.nbytes
            self._write(encoder.end(self.dropped))
            os.fsync(self._file.fileno())
        except OSError as error:
            self.error = CaptureError(
                f"Recording stopped after {self.frames:,} frames, which are safe in "
                f"{self.path.parent}: {error.strerror}. Free some space or record elsewhere."
            )
        except Exception as error:  # A thread's own traceback would leave the caller unaware.
            self.error = CaptureError(
                f"Recording stopped after {self.frames:,} frames, which are safe in "
                f"{self.path.parent}: {error!r}."
            )
            self.error.__cause__ = error

    def _write(self, data: bytes) -> None:
        """Write all of the data, although an unbuffered file may take only a part at a time."""
        while data:
            data = data[self._file.write(data) :]
