"""The bot's end of the live overlay: what to show, and where."""

import contextlib
import pickle
import subprocess
from collections.abc import Callable, Mapping
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

from mspacbot.bot import Bot
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.view import WindowView
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.editions import DEFAULT
from mspacbot.live.loop import Turn
from mspacbot.live.watchers import PICTURE_SECONDS, Background

GAP = 24
"""Between the game and the overlay: room for a window's frame."""
LARGEST_SCALE = 2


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
    """Given the environment of a desktop `elsewhere`, it opens there and shows the game too."""

    def __init__(
        self,
        view: WindowView,
        bot: Bot,
        say: Callable[[str], None],
        elsewhere: Mapping[str, str] | None = None,
    ) -> None:
        self._view, self._bot, self._say = view, bot, say
        self._alone = elsewhere is not None
        self._painter = subprocess.Popen(
            module_command(f"{__package__}.painter", bot.edition.name),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            **detached(),
        )
        assert self._painter.stdout is not None
        with self._painter.stdout as pictures:
            self._window = subprocess.Popen(
                module_command(f"{__package__}.window", "alone" if self._alone else "beside"),
                stdin=pictures,
                stdout=subprocess.DEVNULL,
                env=elsewhere,
                **detached(),
            )
        self._background = Background(self._send, depth=1)
        self._turn: Turn | None = None
        self._shown = 0.0
        self._place: Box | None = None

    def __call__(self, turn: Turn) -> None:
        self._turn = turn

    def refresh(self) -> None:
        """Show the last turn, and move out of the game's way. Call it even while play waits."""
        if self._background.error:
            self._say("The overlay has closed. Play goes on.")
            return
        turn, place = self._turn, self._find_place()
        if turn is None or (place == self._place and turn.time - self._shown < PICTURE_SECONDS):
            return
        thoughts = self._bot.thoughts()
        # As plain data: to unpickle the Bot's own type, the painter would have to load the Bot.
        plain = SimpleNamespace(**{f.name: getattr(thoughts, f.name) for f in fields(thoughts)})
        scene = (turn.state, plain, turn.seconds * 1000)
        game = (turn.frame.picture, self._bot.box) if self._alone else None
        if self._background.offer((self._view.window, place, scene, game)):
            self._place, self._shown = place, turn.time

    def _find_place(self) -> Box | None:
        view, (width, height) = self._view, self._bot.edition.size
        if self._alone:
            return Box(0, 0, LARGEST_SCALE * width, LARGEST_SCALE * height)
        if view.screen.by_window and not view.has_focus():  # There it lies above all windows.
            return None
        place = place_beside(view.window.box, view.screen.monitors, (width, height))
        if place is None:
            self._say("The overlay is hidden: there is no room beside the game.")
        return place

    def _send(self, message: Any) -> None:
        assert self._painter.stdin is not None
        self._painter.stdin.write(pickle.dumps(message))
        self._painter.stdin.flush()

    def close(self) -> None:
        for process in (self._painter, self._window):
            process.terminate()
            end_process(process, 1)
        self._background.close()
        assert self._painter.stdin is not None
        with contextlib.suppress(OSError):
            self._painter.stdin.close()
        error = self._background.error
        if error and not isinstance(error, OSError):  # An OSError only means that it was closed.
            raise error
