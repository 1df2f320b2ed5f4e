"""Playing a game that runs in this process, from its pixels: the demo that presses no keys.

The game waits for each move, so nothing here depends on the clock. The delay of real keys is
imitated by a queue of moves. A window, if there is one, only shows the game and slows it down to
its own speed.
"""

import time
from collections import deque
from contextlib import ExitStack, closing

from mspacbot.bot import Bot
from mspacbot.capture import Picture
from mspacbot.control.hearing import listen_for
from mspacbot.editions import DEFAULT, edition_named
from mspacbot.editions.base import Console
from mspacbot.errors import Failures
from mspacbot.live.options import Options
from mspacbot.live.overlay_window.feed import PictureWindow
from mspacbot.live.results import Results, Scoreboard, describe_level
from mspacbot.live.sharing import key_label
from mspacbot.live.status import Status
from mspacbot.live.stop_signals import Stop
from mspacbot.model.events import EventKind
from mspacbot.model.observation import Direction, Observation, Phase
from mspacbot.overlay import Shot, VideoWriter, draw, resized, side_by_side
from mspacbot.timing import FrameTimes

WINDOW_SCALE = 3
"""The window's pixels for the height of each of the game's."""


def play_in_memory(options: Options, in_window: bool = False) -> Results:
    """Play one game, or its first `options.max_frames` frames. The same seed gives the same game.

    An error before the first frame is raised. A later one goes into the results' `failures`.

    Args:
        options: Of these, the edition, planner, params, seed, max_frames, overlay and those for
            the video count.
        in_window: Whether to show the game in a window, at its real speed.
    """
    return _Demo(options).run(in_window)


class _Demo:
    """One game in memory, with what has been counted so far, which outlasts an interrupt."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._edition = edition = edition_named(options.edition or DEFAULT.name)
        self._latency = edition.console.latency
        self._bot = Bot(options.planner, self._latency, options.params, options.seed, edition.name)
        self._stop = Stop()
        self._status = Status()
        self._scores = Scoreboard()
        self._times = FrameTimes()
        delay = self._latency - edition.least_latency
        self._delayed_moves: deque[Direction | None] = deque([None] * delay)
        """The moves that have been chosen and have not reached the game yet, the oldest first."""
        self._frames = 0
        self._frames_of_play = 0
        """The frames in which Ms. Pac-Man could move."""
        self._failures = Failures()
        self._video: VideoWriter | None = None
        self._window: PictureWindow | None = None

    def run(self, in_window: bool) -> Results:
        with self._failures.held_back(), self._stop.on_signals(), ExitStack() as stack:
            stack.callback(self._status.close)
            if self._options.video:
                style = self._options.video_style
                self._video = VideoWriter(self._options.video, self._edition, style=style)
            self._bot.warm_up(console=True)
            console = self._edition.new_console(self._options.seed)
            if in_window:
                window = PictureWindow(self._edition.frames_per_second)
                self._window = stack.enter_context(closing(window))
                self._listen_for_stop_key()
            self._stop.polled = True  # From here on, a signal lets the present frame finish.
            while self._stop.reason is None:
                self._play_frame(console)
        video_path = self._close_video()
        if not self._frames:
            self._failures.raise_all()
        return Results(
            games=self._scores.games,
            frame_ms=self._times.summary(),
            ended=self._stop.reason or "failure",
            frames_played=self._frames_of_play,
            edition=self._edition.name,
            latency=self._latency,
            video=video_path,
            failures=self._failures,
        )

    def _listen_for_stop_key(self) -> None:
        key = self._options.stop_key
        if listen_for(key, lambda: self._stop.request("the stop key")):
            self._status.say(f"The {key_label(key)} key stops.")

    def _play_frame(self, console: Console) -> None:
        picture = console.picture()
        began = time.perf_counter()
        step = self._bot.step(picture)
        seconds = time.perf_counter() - began
        self._delayed_moves.append(step.move)
        console.step(self._delayed_moves.popleft())
        self._frames += 1
        if step.state.phase is Phase.PLAYING:
            self._times.add(seconds)
            self._frames_of_play += 1
        self._show(picture, step.state, frame_ms=seconds * 1000)

        self._scores.update(step, has_broken_down=bool(self._bot.broken_level))
        if step.tells(EventKind.GAME_ENDED):
            self._stop.request("game over")
        elif self._window and self._window.closed:
            self._stop.request("the game's window was closed")
        elif self._frames == self._options.max_frames:
            self._stop.request("the last frame")
        elif self._status.due() and (game := self._scores.current):
            level = describe_level(game).capitalize()
            self._status.show(f"{level}  score {game.score:,}  frame {self._frames:,}")

    def _show(self, picture: Picture, state: Observation, frame_ms: float) -> None:
        """Add a frame to the video and to the window, where there are such."""
        if self._video:
            self._video.write(Shot(picture, None, state, self._bot.thoughts(), frame_ms))
        if self._window and self._options.overlay:
            diagram = draw(state, self._bot.thoughts(), frame_ms, WINDOW_SCALE, self._edition)
            self._window.show(side_by_side(picture, diagram))
        elif self._window:
            width, height = (WINDOW_SCALE * side for side in self._edition.true_size)
            self._window.show(resized(picture, width, height))

    def _close_video(self) -> str | None:
        """Finish the video, and return the path at which it ended up, or None if there is none."""
        if self._video is None:
            return None
        with self._failures.held_back():
            # After a failure the video replaces no old file, and may stay under its draft's name.
            self._video.close(whole=not self._failures)
            if self._video.frames:
                return str(self._video.output.draft or self._options.video)
        return None
