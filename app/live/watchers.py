"""The recording and the video. Both work apart from the loop, and drop what they cannot keep."""

import queue
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mspacbot.bot import Bot
from mspacbot.capture import Recorder
from mspacbot.live.loop import Turn
from mspacbot.overlay import draw
from mspacbot.video import VideoWriter

PICTURE_SECONDS = 0.028
"""The least time between two pictures: every other frame."""


class Background:
    """Does a job on a thread for each item offered, unless too many are waiting.

    After a job has failed, with whatever `error`, the items that follow are dropped.
    """

    def __init__(self, job: Callable[[Any], None], depth: int) -> None:
        self.error: BaseException | None = None
        self._job = job
        self._items: queue.Queue[Any] = queue.Queue(depth)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def offer(self, item: Any) -> bool:
        try:
            self._items.put_nowait(item)
        except queue.Full:
            return False
        return True

    def _run(self) -> None:
        while (item := self._items.get()) is not None:
            try:
                if self.error is None:
                    self._job(item)
            except BaseException as error:  # If the thread died, `close` would wait for ever.
                self.error = error

    def close(self) -> None:
        if self._thread.is_alive():
            self._items.put(None)
            self._thread.join()


class Film:
    """Writes the game beside the overlay into a video."""

    def __init__(self, path: Path, bot: Bot, say: Callable[[str], None]) -> None:
        self._bot, self._say = bot, say
        self._writer = VideoWriter(path, bot.edition, irreplaceable=True)
        self.is_written = False
        self._background = Background(self._write, depth=16)
        self._last = 0.0

    def __call__(self, turn: Turn) -> None:
        if self._background.error or self._writer.output.error:
            self._say(f"The video {self._writer.output.path} has stopped. Play goes on.")
        elif turn.time - self._last >= PICTURE_SECONDS:
            self._last = turn.time
            self._background.offer((turn, self._bot.thoughts(), self._bot.box))

    def _write(self, item: Any) -> None:
        turn, thoughts, box = item
        overlay = draw(turn.state, thoughts, turn.seconds * 1000, edition=self._bot.edition)
        self._writer.write(turn.frame.picture, overlay, box, turn.time)

    def close(self) -> None:
        self._background.close()
        if error := self._background.error:
            self._writer.give_up(f"its pictures could not be drawn ({error!r})")
        self._writer.close()
        self.is_written = self._writer.frames > 0


class Recording:
    """Keeps every frame and the keys that answered it."""

    def __init__(self, folder: Path, say: Callable[[str], None]) -> None:
        self._recorder, self._say = Recorder(folder), say

    def __call__(self, turn: Turn) -> None:
        self._recorder.add(turn.frame, turn.keys)
        if self._recorder.error:
            self._say(str(self._recorder.error))

    def close(self) -> None:
        self._recorder.close()
        if self._recorder.dropped:
            self._say(f"The disk was slow: {self._recorder.dropped:,} frames unrecorded.")
        if self._recorder.error:
            raise self._recorder.error
