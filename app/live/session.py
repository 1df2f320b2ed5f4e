"""A run of `play`: everything that is set up around the loop, and taken down on every way out."""

import gc
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mspacbot.capture import CaptureError
from mspacbot.capture.live.view import WindowView
from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard import Guard
from mspacbot.control.keyboard import Keyboard, KeyboardError
from mspacbot.control.presets import STOP_KEY, KeysError, key_name, parse_keys
from mspacbot.editions import DEFAULT, edition_named
from mspacbot.live.finding import Finder
from mspacbot.live.results import Results
from mspacbot.live.status import Status
from mspacbot.live.stopping import Stop
from mspacbot.live.timing import Budget, FrameTimes

if TYPE_CHECKING:
    from mspacbot.bot import Bot
    from mspacbot.live.loop import Loop, Turn

WAIT_SECONDS = 10
LAUNCH_WAIT_SECONDS = 90


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """What `mspacbot play` takes. 0 is no limit."""

    planner: str = "search"
    params: dict[str, Any] | None = None
    seed: int = 0
    edition: str = DEFAULT.name
    window: str | None = None
    region: str | None = None
    launch: list[str] | None = None
    wait: float | None = None
    keys: str | None = None
    stop_key: str = STOP_KEY
    think_ms: float = 8
    games: int = 1
    max_seconds: float = 0
    max_frames: int = 0
    record: Path | None = None
    video: Path | None = None
    overlay: bool = False


class Session:
    """Finds the game and plays it. `until` may name a further reason to end."""

    def __init__(
        self, options: Options, until: Callable[["Loop"], str | None] = lambda _: None
    ) -> None:
        self.options = options
        self._until = until
        self._edition = edition_named(options.edition)
        presets = self._edition.presets
        self._keys = None if options.keys is None else parse_keys(options.keys, presets)
        self._stop_key = key_name(options.stop_key)
        self._stop = Stop()
        self._status = Status()
        self._loop: Loop | None = None
        self._watchers: list[Callable[[Turn], None]] = []
        self._problem: str | None = None

    def run(self) -> Results:
        """Play to the end. Once play has begun, a failure goes into the results' `problem`."""
        with self._stop.on_signals():
            try:
                with ExitStack() as stack:
                    stack.callback(self._status.close)
                    self._play(stack)
            except (CaptureError, KeyboardError) as error:
                if self._loop is None:
                    raise
                self._problem = self._problem or str(error)
        ended = self._stop.reason or "failure"
        if self._loop is None:
            return Results([], FrameTimes().summary(), ended)
        results = self._loop.results(ended)
        results.problem = self._problem
        if self.options.video and self.options.video.exists():
            results.video = str(self.options.video)
        return results

    def _play(self, stack: ExitStack) -> None:
        options, edition = self.options, self._edition
        finder = stack.enter_context(closing(Finder(options.window, options.region, edition)))
        bot = self._make_bot()
        self._open_outputs(stack, bot)
        if options.launch:  # After compiling, so that no game runs unattended meanwhile.
            bot.warm_up()
            finder.launch(options.launch)
        view = self._find(finder)
        keys = self._keys or dict(edition.presets[edition.preset_for(view.window.title)])
        if self._stop_key in keys.values():
            raise KeysError(f"{self._stop_key!r} is one of the game's keys: change --stop-key.")
        keyboard = Keyboard(keys)
        guard = Guard(keys, self._stop_key, lambda: self._stop.request("the stop key"))
        stack.callback(guard.close)
        if not options.launch:
            bot.warm_up()
        guard.wait_until_ready()
        self._status.say(
            f"Playing in {view.window.title!r}. "
            f"The {self._stop_key.title()} key stops, from any window."
        )
        view.desktop.activate(view.window)
        self._run_loop(stack, view, bot, FocusGuard(keyboard, view.has_focus), guard)

    def _make_bot(self) -> "Bot":
        from mspacbot.bot import Bot

        given = self.options
        return Bot(given.planner, params=given.params, seed=given.seed, edition=given.edition)

    def _open_outputs(self, stack: ExitStack, bot: "Bot") -> None:
        if self.options.record:
            from mspacbot.capture import Recorder

            recorder = Recorder(self.options.record)

            def finish() -> None:
                recorder.close()
                if recorder.dropped:
                    self._status.say(f"The disk was slow: {recorder.dropped:,} frames unrecorded.")
                if recorder.error:
                    raise recorder.error

            def record(turn: "Turn") -> None:
                recorder.add(turn.frame, turn.keys)
                if recorder.error:
                    self._status.say_once(str(recorder.error))

            stack.callback(finish)
            self._watchers.append(record)
        if self.options.video:
            from mspacbot.live.watchers import Film

            self._watchers.append(stack.enter_context(closing(Film(self.options.video, bot))))

    def _find(self, finder: Finder) -> WindowView:
        options = self.options
        seconds = options.wait
        if seconds is None and options.launch:
            seconds = LAUNCH_WAIT_SECONDS
        elif seconds is None:
            seconds = min(WAIT_SECONDS, options.max_seconds or WAIT_SECONDS)
        return finder.wait(seconds, lambda: self._status.say_once("Looking for the game."))

    def _run_loop(
        self, stack: ExitStack, view: WindowView, bot: "Bot", keys: FocusGuard, guard: Guard
    ) -> None:
        from mspacbot.live.loop import Loop

        overlay = None
        if self.options.overlay:
            from mspacbot.live.watchers import Overlay

            overlay = stack.enter_context(closing(Overlay(view, bot, self._status.say_once)))
            self._watchers.append(overlay)
        gc.freeze()  # A collection then walks only what play allocates: microseconds.
        stack.callback(gc.unfreeze)
        budget = Budget(self.options.think_ms / 1000)
        self._loop = loop = Loop(view, bot, keys, guard, self._status, budget, self._watchers)
        self._stop.polled = True
        began = time.perf_counter()
        try:
            while self._stop.reason is None:
                loop.advance()
                if overlay:
                    overlay.refresh()
                if reason := self._reason_to_end(loop, time.perf_counter() - began):
                    self._stop.request(reason)
        finally:
            keys.close()

    def _reason_to_end(self, loop: "Loop", seconds: float) -> str | None:
        options = self.options
        if 0 < options.games <= len(loop.scores.finished):
            return "game over"
        if loop.view.closed:
            return "the game's window was closed"
        if 0 < options.max_seconds <= seconds:
            return "time is up"
        if 0 < options.max_frames <= loop.scores.frames:
            return "the last frame"
        if problem := loop.problem:
            self._problem = problem
            return "no game would start"
        return self._until(loop)
