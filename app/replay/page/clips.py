"""Making the page's clips, by handing their pictures to `clip_encoder.py`."""

import json
import tempfile
from collections.abc import Hashable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Generic, TypeVar

import numpy as np

from mspacbot.capture import Picture
from mspacbot.capture.files.av_process import AvProcess

ENCODER = Path(__file__).with_name("clip_encoder.py")

Key = TypeVar("Key", bound=Hashable)


class ClipBatch(Generic[Key]):
    """Clips that are encoded while the caller goes on, and are collected at the end by their keys.

    Until then they lie in a temporary file. Nothing here raises: if the encoder or the disk fails,
    `finish` gives the clips that were made before that, and `failure` says why.
    """

    def __init__(self) -> None:
        self.failure: str | None = None
        self._keys: list[Key] = []
        self._running: tuple[AvProcess, IO[bytes]] | None = None
        """The encoder, which is started for the first clip, and the file that it writes."""

    def add_pictures(
        self, key: Key, pictures: Sequence[Picture], times: Sequence[float], most_bytes: int
    ) -> None:
        """Make a clip of BGR pictures, whose sides are even and whose times rise from 0."""
        job = {"shape": pictures[0].shape, "times": list(times), "most_bytes": most_bytes}
        self._send(key, job, [np.ascontiguousarray(picture).data for picture in pictures])

    def add_smaller(self, key: Key, clip: bytes, most_bytes: int) -> None:
        """Make a clip anew from an earlier one, with fewer and coarser pictures."""
        self._send(key, {"most_bytes": most_bytes}, [memoryview(clip)])

    def finish(self) -> dict[Key, bytes]:
        """Wait for the encoder, and return each clip as an mp4."""
        if self._running is None:
            return {}
        (encoder, file), self._running = self._running, None
        if encoder.wait() != 0:
            words = f"the encoder failed ({encoder.cause_of_death}).{encoder.last_words}"
            self.failure = words.rstrip(".")
        clips = {}
        with file, suppress(ValueError):  # A failed encoder's file ends early.
            file.seek(0)
            for key in self._keys:
                length = int(file.readline())
                if len(clip := file.read(length)) == length:
                    clips[key] = clip
        return clips

    def _send(self, key: Key, job: dict[str, Any], data: Sequence[memoryview]) -> None:
        if self.failure:
            return
        try:
            if self._running is None:
                file = tempfile.TemporaryFile()
                self._running = AvProcess(ENCODER, [], writes=file), file
            line = json.dumps(job | {"length": sum(part.nbytes for part in data)}) + "\n"
            self._running[0].pipe.writelines([line.encode(), *data])
        except OSError as error:
            self.failure = error.strerror or str(error)
        else:
            self._keys.append(key)


def why_no_clips() -> str | None:
    """Try to make a clip. Return why that failed, or None if it did not."""
    trial: ClipBatch[str] = ClipBatch()
    trial.add_pictures("trial", [np.zeros((16, 16, 3), np.uint8)], [0.0], most_bytes=10_000)
    trial.finish()
    return trial.failure
