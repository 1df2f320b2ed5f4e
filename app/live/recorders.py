"""What live play keeps on disk: the video of `--video`, and the frames of `--record`.

Both are watchers, which the loop calls with each frame that it has answered. Each does its work on
another thread, and drops a frame sooner than hold the loop up. If one fails, play goes on, and the
error is raised when it is closed.
"""

from collections.abc import Callable
from pathlib import Path

from mspacbot.bot import Bot
from mspacbot.capture import Recorder
from mspacbot.live.advising import Adviser
from mspacbot.live.loop import AnsweredFrame
from mspacbot.live.worker_thread import WorkerThread
from mspacbot.overlay import LIVE_DRAWING_SECONDS, Shot, VideoStyle, VideoWriter

MOST_SCENES_WAITING = 16
"""By judgement: half a second of play, so that a hiccup of the encoder loses no picture."""


class VideoRecorder:
    """Writes a video of the game in some `style`. `say` takes messages for the user."""

    def __init__(
        self, path: Path, bot: Bot, say: Callable[[str], None], style: VideoStyle | None = None
    ) -> None:
        self._bot = bot
        self._say = say
        self._adviser = Adviser.shared_for(bot)
        self._writer = VideoWriter(path, bot.edition, irreplaceable=True, style=style)
        self.is_written = False
        """Whether `close` has put a video in place."""
        self._worker = WorkerThread(self._draw_and_write, MOST_SCENES_WAITING)
        self._last_scene_time = 0.0

    def __call__(self, answered: AnsweredFrame) -> None:
        self._adviser.watch(self._say)
        if self._worker.error or self._writer.output.error:
            self._say(f"The video {self._writer.output.path} has stopped. Play goes on.")
        elif answered.time - self._last_scene_time >= LIVE_DRAWING_SECONDS:
            self._last_scene_time = answered.time
            shot = Shot(  # All of it is taken from the Bot before that moves on.
                picture=answered.frame.picture,
                box=self._bot.box,
                state=answered.state,
                thoughts=self._adviser.thoughts(),
                frame_ms=answered.seconds * 1000,
            )
            self._worker.offer((shot, answered.time))

    def _draw_and_write(self, scene: tuple[Shot, float]) -> None:
        shot, time = scene
        self._writer.write(shot, time)

    def close(self) -> None:
        """Finish the file. This raises `OutputError` if the video failed at any point."""
        self._worker.close()
        if error := self._worker.error:
            self._writer.give_up(f"its pictures could not be drawn ({error!r})")
        try:
            self._writer.close()
            self.is_written = self._writer.frames > 0
        finally:
            self._adviser.release()


class FrameRecorder:
    """Keeps every frame and the keys that answered it. `say` takes messages for the user."""

    def __init__(self, folder: Path, say: Callable[[str], None]) -> None:
        self._recorder = Recorder(folder)
        self._say = say

    def __call__(self, answered: AnsweredFrame) -> None:
        self._recorder.add(answered.frame, answered.keys)
        if self._recorder.error:
            self._say(str(self._recorder.error))

    def close(self) -> None:
        """Write the frames that are waiting, and raise the error that stopped it, if any did."""
        self._recorder.close()
        if self._recorder.dropped:
            self._say(f"The disk was slow: {self._recorder.dropped:,} frames unrecorded.")
        if self._recorder.error:
            raise self._recorder.error
