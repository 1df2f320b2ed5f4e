"""A run of `play`: everything that is set up around the loop, and taken down on every way out."""

import gc
import os
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING

from mspacbot.capture.live.view import WindowView
from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard import Guard
from mspacbot.control.keyboard import Keyboard
from mspacbot.control.presets import KeysError, key_name
from mspacbot.control.starter import Starter
from mspacbot.editions import Edition
from mspacbot.emulators.base import Emulator
from mspacbot.emulators.keys import check_keys, choose_keys
from mspacbot.errors import Failures, PlayError
from mspacbot.live.budget import Budget
from mspacbot.live.finding import Finder, NoGameError
from mspacbot.live.launch import Launch
from mspacbot.live.options import Options
from mspacbot.live.private import private_display
from mspacbot.live.recognition import editions_for, for_any_edition
from mspacbot.live.results import Results
from mspacbot.live.start_up import waiting_for_key
from mspacbot.live.status import Status
from mspacbot.live.stopping import Stop
from mspacbot.outputs import check_writable
from mspacbot.scoreboard import IN_GAME
from mspacbot.timing import FrameTimes

if TYPE_CHECKING:
    from mspacbot.bot import Bot
    from mspacbot.live.loop import Loop, Turn
    from mspacbot.live.overlay.feed import Overlay
    from mspacbot.live.watchers import Film, Recording

WAIT_SECONDS = 10
LAUNCH_WAIT_SECONDS = 90


class Session:
    """Finds the game and plays it. `until` may name a further reason to end."""

    def __init__(
        self, options: Options, until: Callable[["Loop"], str | None] = lambda _: None
    ) -> None:
        self.options = options
        self._until = until
        self._launch = launch = Launch(options)
        editions = editions_for(launch.edition, launch.likely_edition)
        self._likeliest = for_any_edition(editions, self._suiting_keys).name
        self._users_desktop = dict(os.environ) if options.private else None
        self._stop_key = key_name(options.stop_key)
        self._stop = Stop()
        self._status = Status()
        self._loop: Loop | None = None
        self._watchers: list[Callable[[Turn], None]] = []
        self._film: Film | None = None
        self._failures = Failures()
        self._cure = ""
        """What may help if no game begins."""

    def run(self) -> Results:
        """Play to the end. Once the game is being looked for, failure is the results' `problem`."""
        with self._stop.on_signals():
            try:
                with ExitStack() as stack:
                    stack.callback(self._status.close)
                    self._play(stack)
            except NoGameError as error:
                self._stop.request("no game was found")
                self._failures.add(error)
            except Exception as error:
                if self._loop is None:
                    raise
                self._failures.add(error)
        ended = self._stop.reason or "failure"
        loop = self._loop
        results = loop.results(ended) if loop else Results([], FrameTimes().summary(), ended)
        began = results.games or (loop and loop.activity.state.phase in IN_GAME)
        if not (began or self._failures):
            problem = f"The run ended before a game began ({ended}). {self._cure}"
            self._failures.add(PlayError(problem.strip()))
        results.failures = self._failures
        if self._film and self._film.is_written:
            results.video = str(self.options.video)
        return results

    def _play(self, stack: ExitStack) -> None:
        options = self.options
        if options.private:
            stack.enter_context(private_display())
        scratch = stack.enter_context(ExitStack())  # It must outlast the emulator.
        finder = Finder(options.window, options.region, self._launch.edition, self._likeliest)
        stack.enter_context(closing(finder))
        bot = for_any_edition(finder.editions, self._make_bot)
        self._open_outputs(stack)
        if self._launch:  # After compiling, so that no game runs unattended meanwhile.
            bot.warm_up()
            finder.launch(scratch.enter_context(self._launch.command()))
        view, edition = self._find(finder)
        emulator = finder.emulator_of(view.window)
        keys, notes = choose_keys(options.keys, edition.name, emulator)
        if self._stop_key in keys.values():
            raise KeysError(f"{self._stop_key!r} is one of the game's keys: change --stop-key.")
        keyboard = Keyboard(keys)
        on_stop = partial(self._stop.request, "the stop key")
        guard = Guard(keys, self._stop_key, on_stop, self._status.say, view.window)
        stack.enter_context(closing(guard))
        if edition is not bot.edition:
            bot = self._make_bot(edition)
        bot.warm_up()
        how_to_stop = self._how_to_stop(view, heard=guard.wait_until_ready())
        self._status.say(f"Playing in {view.window.title!r}. {how_to_stop}")
        for note in notes:
            self._status.say(note)
        self._cure = " ".join(notes)
        self._take_focus(view)
        self._watchers.append(partial(self._tell_of_message, view, emulator))
        starter = Starter(edition.start_buttons if "start" in keys else ())
        has_focus = view.take_focus if options.private else view.has_focus
        self._run_loop(stack, view, bot, FocusGuard(keyboard, has_focus), guard, starter)

    def _suiting_keys(self, edition: Edition) -> Edition:
        check_keys(self.options.keys, edition.name)
        return edition

    def _take_focus(self, view: WindowView) -> None:
        view.desktop.activate(view.window)
        if sys.platform == "darwin" and not view.has_focus():
            self._status.say("macOS 14 and later let no program take the focus: click on the game.")

    def _tell_of_message(self, view: WindowView, emulator: Emulator, turn: "Turn") -> None:
        """The emulator's start-up screen may have been covered when its window was found."""
        waiting = self._loop and self._loop.activity.lost and not self._loop.scores.games
        if waiting and emulator.waits_for_key(view.without_title_bar(turn.frame.picture)):
            self._cure = waiting_for_key(emulator)
            self._status.say_once(self._cure)

    def _make_bot(self, edition: Edition) -> "Bot":
        from mspacbot.bot import Bot

        given = self.options
        return Bot(
            given.planner,
            params=given.params,
            seed=given.seed,
            edition=edition.name,
            level=given.level,
        )

    def _how_to_stop(self, view: WindowView, heard: bool) -> str:
        key = f"The {self._stop_key.title()} key"
        if self.options.private:
            return f"It is on the private display {os.environ['DISPLAY']}. Ctrl-C stops."
        if not heard:
            return f"{key} cannot be heard here (macOS needs Input Monitoring). Ctrl-C stops."
        if view.screen.by_window:
            return f"{key} stops while the game has the focus, and Ctrl-C otherwise."
        return f"{key} stops, from any window."

    def _open_outputs(self, stack: ExitStack) -> None:
        """Fail now, and not once the emulator is open."""
        if self.options.video:
            from mspacbot.video import check_ending

            check_ending(self.options.video)
            check_writable(self.options.video)
        if self.options.record:
            from mspacbot.live.watchers import Recording

            self._add_watcher(stack, Recording(self.options.record, self._status.say_once))

    def _add_watcher(self, stack: ExitStack, watcher: "Film | Recording | Overlay") -> None:
        """If it fails as it is closed, that costs neither the others nor the results."""

        def close() -> None:
            with self._failures.held_back():
                watcher.close()

        self._watchers.append(watcher)
        stack.callback(close)

    def _find(self, finder: Finder) -> tuple[WindowView, Edition]:
        options = self.options
        seconds = options.wait
        if seconds is None and self._launch:
            seconds = LAUNCH_WAIT_SECONDS
        elif seconds is None:
            seconds = min(WAIT_SECONDS, options.max_seconds or WAIT_SECONDS)
        return finder.wait(seconds, self._status.say_once)

    def _run_loop(
        self,
        stack: ExitStack,
        view: WindowView,
        bot: "Bot",
        keys: FocusGuard,
        guard: Guard,
        starter: Starter,
    ) -> None:
        from mspacbot.live.loop import Loop

        if self.options.video:
            from mspacbot.live.watchers import Film

            self._film = Film(self.options.video, bot, self._status.say_once)
            self._add_watcher(stack, self._film)
        overlay = None
        if self.options.overlay:
            from mspacbot.live.overlay.feed import Overlay

            overlay = Overlay(view, bot, self._status.say_once, self._users_desktop)
            self._add_watcher(stack, overlay)
        gc.freeze()  # A collection then walks only what play allocates: microseconds.
        stack.callback(gc.unfreeze)
        budget = Budget(self.options.think_ms / 1000)
        self._loop = loop = Loop(view, bot, keys, guard, self._status, budget, self._watchers)
        loop.starter = starter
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
            guard.expect(())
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
            self._failures.add(PlayError(problem))
            return "no game would start"
        return self._until(loop)
