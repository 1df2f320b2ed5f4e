"""The reader's end of `decoder.py`: its process, its messages, and the pictures that they tell."""

import json
import os
import threading
from collections import deque
from importlib.util import find_spec
from pathlib import Path
from typing import Any, cast

import numpy as np

from mspacbot.capture.files import ring, tiles
from mspacbot.capture.files.av_process import AvProcess
from mspacbot.capture.files.hdr import ToneMapper
from mspacbot.capture.files.pixels import MOST_PIXELS
from mspacbot.capture.source import CaptureError, Picture

_HANG_SECONDS = 60
"""A decoder that keeps the reader waiting for so long has hung. No picture takes a tenth of it."""
_LOOK_SECONDS = 1.0
"""How often that is looked into."""
_MOST_KEPT = 10_000
"""The most messages that are kept for `rewind`. A still picture's take no room in the ring."""

Message = dict[str, Any]


class Decoding:
    """The process that decodes one file. It ends when it has nobody to write to."""

    def __init__(self, program: Path, path: Path, lends: bool = False) -> None:
        """Start the program on a video.

        If it `lends` its pictures, each is overwritten by the next, which spares a copy.
        """
        if find_spec("av") is None:
            raise CaptureError(f"Reading {path} needs PyAV. Install it with `pip install av`.")
        self._path, self._lends = path, lends
        self._tone_mapper = ToneMapper()
        self.count = 0
        """How many pictures have been read."""
        self._pixels: Any = np.empty(0, np.uint8)
        """The last of them, as the decoder gave it."""
        self._is_as_sent = False
        """Whether that is the very memory in which it came, which tiles must not be pasted into."""
        self._last_place = 0
        """The place of the last data that was in the ring. All before it can be freed."""
        self._kept: list[Message] | None = None
        """Every message so far, for as long as `rewind` is possible."""
        self._again: deque[Message] = deque()
        """The messages that are still to be read again after it."""
        with path.open("rb") as file:
            shared = [] if (memory := ring.new_memory()) is None else [memory]
            try:
                self._ring = None if memory is None else ring.Ring(memory)
                arguments = [str(number) for number in (MOST_PIXELS, *shared)]
                self._process = AvProcess(program, arguments, reads=file, shares=shared)
            finally:
                if memory is not None:
                    os.close(memory)
        self._watchdog = _Watchdog(self._process)

    def keep_start(self, keeps: bool) -> None:
        """Before the first message, or after `rewind`: say whether a `rewind` may follow."""
        self._kept = [] if keeps else None

    def rewind(self) -> bool:
        """Go back to the first message, if all that has been read is still kept."""
        if self._kept is None:
            return False
        self._again.extendleft(reversed(self._kept))
        self._kept, self.count, self._tone_mapper = None, 0, ToneMapper()
        return True

    def message(self) -> Message:
        """Its next line of JSON, as `decoder.py` describes them."""
        facts = self._again.popleft() if self._again else self._receive()
        if self._kept is not None:
            self._kept.append(facts)
            if len(self._kept) > _MOST_KEPT:
                self._kept = None
        return facts

    def picture(self, facts: Message) -> Picture:
        """The picture that the last message, `facts`, announced."""
        shape, depth = facts["shape"], np.uint16 if facts["hdr"] else np.uint8
        data = self._data(facts["place"], facts["size"])
        if not facts["tiles"]:
            self._pixels, self._is_as_sent = np.frombuffer(data, depth).reshape(shape), True
        else:
            if self._is_as_sent:
                self._pixels, self._is_as_sent = self._pixels.copy(), False
            tiles.paste(data, self._pixels)
        self._free_unless_kept()
        self.count += 1
        if facts["hdr"]:
            return self._tone_mapper.to_screen(self._pixels, **facts["hdr"])
        return cast(Picture, self._pixels if self._lends else self._pixels.copy())

    def close(self) -> None:
        self._watchdog.stop()
        self._process.kill()
        self._ring = self._kept = None

    def _free_unless_kept(self) -> None:
        if self._ring and self._kept is None:
            self._ring.free(self._last_place)

    def _receive(self) -> Message:
        while True:
            with self._watchdog:
                line = self._process.pipe.readline()
            if not line.endswith(b"\n"):
                raise self._death_error()
            facts: Message = json.loads(line)
            if "busy" not in facts:
                return facts
            self._kept = None  # The decoder may need the room that the first pictures take.
            self._free_unless_kept()

    def _data(self, place: int | None, size: int) -> memoryview:
        """The data of the last message, from the ring if it has a place there."""
        if self._ring and place is not None:
            self._last_place = place
            return self._ring.read(place, size)
        self._kept, data = None, np.empty(size, np.uint8).data
        with self._watchdog:
            size_read = self._process.pipe.readinto(data)
        if size_read < size:
            raise self._death_error()
        return data

    def _death_error(self) -> CaptureError:
        process, has_hung = self._process, self._watchdog.has_struck
        process.wait()
        self._kept = None
        cause = f"it hung for {_HANG_SECONDS} seconds" if has_hung else process.cause_of_death
        message = (
            f"The video decoder died ({cause}) after {self.count:,} frames of "
            f"{self._path}.{process.last_words}"
        )
        if has_hung or process.crashed:  # Nothing else that kills it depends on the file's format.
            message += " Convert the file, as with `ffmpeg -i IN -c:v ffv1 OUT.mkv`."
        return CaptureError(message)


class _Watchdog:
    """Ends a process that has hung. Each read from its pipe is made in a `with` of this."""

    def __init__(self, process: AvProcess) -> None:
        self.has_struck = False
        self._is_reading = False
        self._looks = 0
        """During this read. They are counted, as a clock would run on while we are suspended."""
        self._stopped = threading.Event()
        threading.Thread(target=self._watch, args=[process], daemon=True).start()

    def __enter__(self) -> None:
        self._looks, self._is_reading = 0, True

    def __exit__(self, *_: object) -> None:
        self._is_reading = False

    def stop(self) -> None:
        self._stopped.set()

    def _watch(self, process: AvProcess) -> None:
        while not self._stopped.wait(_LOOK_SECONDS):
            if self._is_reading:
                self._looks += 1
            if self._looks * _LOOK_SECONDS > _HANG_SECONDS:
                self.has_struck = True
                return process.abort()
