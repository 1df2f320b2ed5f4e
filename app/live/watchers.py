"""The live overlay and the video. Both work apart from the loop, and drop what they cannot keep."""

import contextlib
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from mspacbot.bot import Bot
from mspacbot.capture.live.screen import Box
from mspacbot.capture.live.view import WindowView
from mspacbot.editions import DEFAULT
from mspacbot.live.launch import end_process
from mspacbot.live.loop import Turn
from mspacbot.overlay import draw
from mspacbot.video import VideoWriter

PICTURE_SECONDS = 0.028
"""The least time between two pictures: every other frame."""
GAP = 24
"""Between the game and the overlay: room for a window's frame."""
LARGEST_SCALE = 2


class Background:
    """Does a job on a thread for each item offered, unless too many are waiting."""

    def __init__(self, job: Callable[[Any], None], depth: int) -> None:
        self.error: OSError | None = None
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
            except OSError as error:
                self.error = error

    def close(self) -> None:
        if self._thread.is_alive():
            self._items.put(None)
            self._thread.join()


class Film:
    """Writes the game beside the overlay into a video."""

    def __init__(self, path: Path, bot: Bot) -> None:
        self._bot = bot
        self._writer = VideoWriter(path, bot.edition)
        self._background = Background(self._write, depth=16)
        self._last = 0.0

    def __call__(self, turn: Turn) -> None:
        if turn.time - self._last >= PICTURE_SECONDS:
            self._last = turn.time
            self._background.offer((turn, self._bot.thoughts(), self._bot.box))

    def _write(self, item: Any) -> None:
        turn, thoughts, box = item
        overlay = draw(turn.state, thoughts, turn.seconds * 1000, edition=self._bot.edition)
        self._writer.write(turn.frame.picture, overlay, box, turn.time)

    def close(self) -> None:
        self._background.close()
        self._writer.close()
        if self._background.error:
            raise self._background.error


def place_beside(
    game: Box, monitors: list[Box], size: tuple[int, int] = DEFAULT.size
) -> Box | None:
    """The largest place for the overlay that is on a monitor and clear of the game, if any."""
    taken = game.grown(GAP)
    right, bottom = taken.x + taken.width, taken.y + taken.height
    best, best_scale = None, 0.0
    for monitor in sorted(monitors, key=lambda box: -box.overlap(game).area):
        x, y, width, height = monitor
        for side in (
            Box(right, y, x + width - right, height),
            Box(x, y, taken.x - x, height),
            Box(x, bottom, width, y + height - bottom),
            Box(x, y, width, taken.y - y),
        ):
            room = side.overlap(monitor)
            scale = min(LARGEST_SCALE, room.width / size[0], room.height / size[1]) * 4 // 1 / 4
            if scale >= 1 and scale > best_scale:
                w, h = round(size[0] * scale), round(size[1] * scale)
                left = min(max(game.x, room.x), room.x + room.width - w)
                top = min(max(game.y, room.y), room.y + room.height - h)
                best, best_scale = Box(left, top, w, h), scale
    return best


class Overlay:
    """Feeds the overlay's window, which has a process of its own: see `overlay_window`."""

    def __init__(self, view: WindowView, bot: Bot, say: Callable[[str], None]) -> None:
        self._view, self._bot, self._say = view, bot, say
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mspacbot.live.overlay_window", bot.edition.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._background = Background(self._send, depth=1)
        self._turn: Turn | None = None
        self._shown = 0.0
        self._beside: Box | None = None

    def __call__(self, turn: Turn) -> None:
        self._turn = turn

    def refresh(self) -> None:
        """Show the last turn, and move out of the game's way. Call it even while play waits."""
        if self._background.error:
            self._say("The overlay has closed. Play goes on.")
            return
        turn, window = self._turn, self._view.window
        if turn is None or (
            window.box == self._beside and turn.time - self._shown < PICTURE_SECONDS
        ):
            return
        place = place_beside(window.box, self._view.screen.monitors, self._bot.edition.size)
        thoughts = self._bot.thoughts()
        # As plain data: to unpickle the Bot's own type, the window would have to load the Bot.
        plain = SimpleNamespace(
            targets=thoughts.targets, paths=thoughts.paths, route=thoughts.route
        )
        scene = (turn.state, plain, turn.seconds * 1000)
        if self._background.offer((window, place, scene)):
            if place is None:
                self._say("The overlay is hidden: there is no room beside the game.")
            self._beside, self._shown = window.box, turn.time

    def _send(self, message: Any) -> None:
        assert self._process.stdin is not None
        self._process.stdin.write(pickle.dumps(message))
        self._process.stdin.flush()

    def close(self) -> None:
        self._process.terminate()
        end_process(self._process, 1)
        self._background.close()
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
