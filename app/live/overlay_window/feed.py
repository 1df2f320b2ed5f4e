"""The bot's end of the overlay's window: it starts the processes, and says what to show and where.

`OverlayFeed` is for live play. `PictureWindow` uses the same window without the painter, to show a
game that is played in memory. Both write from a thread, and drop what the window is too slow for.
"""

import contextlib
import math
import subprocess
import time
from collections.abc import Callable, Mapping
from dataclasses import fields
from types import SimpleNamespace

from mspacbot.advice import Advice
from mspacbot.bot import Bot
from mspacbot.capture import Picture
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.view import WindowView
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.editions import DEFAULT
from mspacbot.live.advising import Adviser
from mspacbot.live.loop import AnsweredFrame
from mspacbot.live.overlay_window import BESIDE_THE_GAME, BY_ITSELF, Painting, Scene, send
from mspacbot.live.worker_thread import WorkerThread
from mspacbot.overlay import LIVE_DRAWING_SECONDS

_PAINTER_MODULE = f"{__package__}.painter_process"
_WINDOW_MODULE = f"{__package__}.window_process"

# The values below were chosen by judgement.
GAP_PIXELS = 24
"""The space between the game and the overlay, which leaves room for a window's frame."""
LARGEST_SCALE = 2
"""The overlay has at most so many screen pixels for the height of each of the game's."""
LEAST_WIDTH_PIXELS = 140
"""Narrower than this it is hidden. The legend is then too small to read, but the arrow is plain."""
SCALE_STEP = 0.25
"""The scale is a multiple of this, so that a small move of the game does not resize the overlay."""
EXIT_SECONDS = 1
"""A process that has been told to end is killed if it takes longer than this."""


def place_beside(
    game: Box, monitors: list[Box], size: tuple[int, int] = DEFAULT.true_size
) -> Box | None:
    """Find the largest place for the overlay that is on one monitor and clear of the game.

    Of equal places, it prefers the game's own monitor, and there the right, the left, below and
    above, in that order.

    Args:
        game: The game's window. All boxes are in screen pixels.
        monitors: The box of each monitor.
        size: The overlay's width and height at a scale of 1.

    Returns:
        The overlay's box, or None if there is no room for it.
    """
    best_place, best_scale = None, 0.0
    for monitor in sorted(monitors, key=lambda monitor: -monitor.overlap(game).area):
        for room in _rooms_around(game.grown(GAP_PIXELS), monitor):
            fitting_scale = min(LARGEST_SCALE, room.width / size[0], room.height / size[1])
            scale = math.floor(fitting_scale / SCALE_STEP) * SCALE_STEP
            if size[0] * scale >= LEAST_WIDTH_PIXELS and scale > best_scale:
                width, height = round(size[0] * scale), round(size[1] * scale)
                # Its corner goes as near to the game's corner as the room allows.
                left = min(max(game.x, room.x), room.x + room.width - width)
                top = min(max(game.y, room.y), room.y + room.height - height)
                best_place, best_scale = Box(left, top, width, height), scale
    return best_place


def _rooms_around(taken: Box, monitor: Box) -> list[Box]:
    """Return the parts of a monitor to the right of a box, to its left, below it and above it."""
    x, y, width, height = monitor
    taken_right, taken_bottom = taken.x + taken.width, taken.y + taken.height
    right = Box(taken_right, y, x + width - taken_right, height)
    left = Box(x, y, taken.x - x, height)
    below = Box(x, taken_bottom, width, y + height - taken_bottom)
    above = Box(x, y, width, taken.y - y)
    return [side.overlap(monitor) for side in (right, left, below, above)]


class OverlayFeed:
    """Shows the overlay during live play. It is one of the loop's watchers.

    Args:
        view: The game's window, which the overlay keeps clear of.
        bot: The Bot whose thoughts are shown. While it is not steering, advice for a person is.
        say: It takes messages for the user. It gets the same one on every frame, so it must drop
            repeats.
        other_desktop: If the game is on a private display, the environment of the user's own. The
            overlay then opens there, and shows the game too.
    """

    def __init__(
        self,
        view: WindowView,
        bot: Bot,
        say: Callable[[str], None],
        other_desktop: Mapping[str, str] | None = None,
    ) -> None:
        self._view = view
        self._bot = bot
        self._say = say
        self._adviser = Adviser.shared_for(bot)
        self._is_by_itself = other_desktop is not None
        self._painter = subprocess.Popen(
            module_command(_PAINTER_MODULE, bot.edition.name),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            **detached(),
        )
        assert self._painter.stdout is not None
        # Our copy of the pipe between the two is closed, so that the painter notices the window go.
        with self._painter.stdout as paintings:
            mode = BY_ITSELF if self._is_by_itself else BESIDE_THE_GAME
            self._window = subprocess.Popen(
                module_command(_WINDOW_MODULE, mode),
                stdin=paintings,
                stdout=subprocess.DEVNULL,
                env=other_desktop,
                **detached(),
            )
        self._sender = WorkerThread(self._send, most_waiting=1)
        self._newest: AnsweredFrame | None = None
        self._shown_time = 0.0
        """The time of the last picture whose scene was sent."""
        self._shown_place: Box | None = None

    def __call__(self, answered: AnsweredFrame) -> None:
        self._newest = answered
        self._adviser.watch(self._say)

    def refresh(self) -> None:
        """Show the newest frame, and move out of the game's way.

        Call this even while play waits: it may be the overlay itself that covers the game.
        """
        if self._sender.error:
            self._say("The overlay has closed. Play goes on.")
            return
        answered = self._newest
        place = self._find_place()
        if answered is None:
            return
        if place == self._shown_place and answered.time - self._shown_time < LIVE_DRAWING_SECONDS:
            return
        if self._sender.offer(self._scene(answered, place)):
            self._shown_place = place
            self._shown_time = answered.time

    def _find_place(self) -> Box | None:
        """Return where on the screen the overlay belongs, or None if it is to be hidden."""
        view = self._view
        width, height = self._bot.edition.true_size
        if self._is_by_itself:  # Only the size counts, as the window manager chooses the place.
            return Box(0, 0, LARGEST_SCALE * width, LARGEST_SCALE * height)
        if view.screen.by_window and not view.has_focus():
            return None  # Under XWayland it lies above all windows, even the one that is in use.
        place = place_beside(view.window.box, view.screen.monitors, (width, height))
        if place is None:
            self._say("The overlay is hidden: there is no room beside the game.")
        return place

    def _scene(self, answered: AnsweredFrame, place: Box | None) -> Scene:
        return Scene(
            game_window=self._view.window,
            place=place,
            state=answered.state,
            thoughts=self._thoughts(),
            frame_ms=answered.seconds * 1000,
            game_picture=answered.frame.picture if self._is_by_itself else None,
            game_box=self._bot.box if self._is_by_itself else None,
        )

    def _thoughts(self) -> SimpleNamespace | Advice:
        thoughts = self._adviser.thoughts()
        if isinstance(thoughts, Advice):
            return thoughts
        return SimpleNamespace(**{f.name: getattr(thoughts, f.name) for f in fields(thoughts)})

    def _send(self, scene: Scene) -> None:
        assert self._painter.stdin is not None
        send(scene, self._painter.stdin)

    def close(self) -> None:
        """End both processes, and raise any fault that the sending thread or the coach met."""
        # The processes end first, which frees the thread if it is blocked on a full pipe.
        _end(self._painter)
        _end(self._window)
        self._sender.close()
        _close_input(self._painter)
        self._adviser.release()
        error = self._sender.error
        if error and not isinstance(error, OSError):  # An OSError only means that it was closed.
            raise error


class PictureWindow:
    """A window that shows finished pictures, at the rate of so many frames per second."""

    def __init__(self, frames_per_second: float) -> None:
        self._window = subprocess.Popen(
            module_command(_WINDOW_MODULE, BY_ITSELF),
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            **detached(),
        )
        self._sender = WorkerThread(self._send, most_waiting=1)
        self._frame_seconds = 1 / frames_per_second
        self._due = 0.0
        """When the last picture was due, by `time.perf_counter`."""

    @property
    def closed(self) -> bool:
        """Whether the user has closed the window."""
        return self._window.poll() is not None

    def show(self, picture: Picture) -> None:
        """Wait until the next frame is due, and then show a BGR picture."""
        now = time.perf_counter()
        self._due = max(self._due + self._frame_seconds, now)  # Lost time is not made up for.
        time.sleep(self._due - now)
        self._sender.offer(Painting(picture=picture))

    def _send(self, painting: Painting) -> None:
        assert self._window.stdin is not None
        send(painting, self._window.stdin)

    def close(self) -> None:
        # The process ends first, which frees the thread if it is blocked on a full pipe.
        _end(self._window)
        self._sender.close()
        _close_input(self._window)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    end_process(process, EXIT_SECONDS)


def _close_input(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin is not None
    with contextlib.suppress(OSError):  # Closing flushes, and nobody is reading any more.
        process.stdin.close()
