"""A run of `play`: everything that is set up around the loop, and taken down on every way out.

The order of setting up matters, for two reasons. Whatever can be refused, such as a bad planner or
an output that cannot be written, is refused before an emulator opens. And each part goes onto one
`ExitStack`, which takes them down in reverse, whether the run ends by itself, by a signal or by an
error. From first to last, the parts are:

1. the private display, if one is asked for;
2. the emulator's temporary folder;
3. the search for the game's window, which owns the emulator and the view of the window;
4. the recording of frames;
5. the guard, a second process that presses the keys and hears the person's;
6. the video, the overlay and the watcher of deaths.

The keys are released before any of these is closed.

Modules that load numba are imported where they are first needed, so that a wrong option is refused
without that wait.
"""

import gc
import os
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from functools import partial
from string import ascii_lowercase
from typing import TYPE_CHECKING

from mspacbot.capture.live.view import WindowView
from mspacbot.control.guard import Guard
from mspacbot.control.keyboard import MODIFIERS
from mspacbot.control.presets import RESUME_KEY, KeysError, key_name
from mspacbot.control.starter import Starter
from mspacbot.editions import Edition, editions_for, for_any_edition
from mspacbot.emulators.base import Emulator
from mspacbot.emulators.keys import check_keys, choose_keys
from mspacbot.errors import Error, Failures, PlayError
from mspacbot.live.launch import LaunchRequest
from mspacbot.live.options import Options
from mspacbot.live.private_display import private_display
from mspacbot.live.results import Results
from mspacbot.live.sharing import Sharing, key_label
from mspacbot.live.status import Status
from mspacbot.live.stop_signals import Stop
from mspacbot.live.window_search import WAIT_SECONDS, NoGameError, WindowSearch, press_a_key_cure
from mspacbot.model.events import IN_GAME
from mspacbot.outputs import check_writable
from mspacbot.timing import FrameTimes

if TYPE_CHECKING:
    from mspacbot.bot import Bot
    from mspacbot.live.deaths.watcher import DeathWatcher
    from mspacbot.live.loop import AnsweredFrame, Loop, Watcher
    from mspacbot.live.overlay_window.feed import OverlayFeed
    from mspacbot.live.recorders import FrameRecorder, VideoRecorder

LAUNCH_WAIT_SECONDS = 90
"""How long to look for a game that was launched. It was chosen by judgement, to let a slow emulator
boot."""


class Session:
    """Finds the game and plays it. Call `run` once, on the main thread, as it handles signals.

    Args:
        options: What the user asked for.
        until: This is called with the loop after each frame. It returns a reason to end the run,
            or None to go on.
    """

    def __init__(
        self, options: Options, until: Callable[["Loop"], str | None] = lambda _: None
    ) -> None:
        self.options = options
        self._until = until
        self._launch = LaunchRequest(options)
        editions = editions_for(self._launch.edition, self._launch.likely_edition)
        self._likeliest_edition = for_any_edition(editions, self._check_keys_suit).name
        self._users_environment = dict(os.environ) if options.private else None
        """The environment from before the private display, in which the overlay is opened."""
        self._stop_key = key_name(options.stop_key)
        self._chosen_resume_key = options.resume_key and key_name(options.resume_key)
        if self._chosen_resume_key == self._stop_key:
            raise KeysError("--stop-key and --resume-key must be different keys.")
        if self._chosen_resume_key in MODIFIERS:
            raise KeysError("--resume-key cannot be a modifier: the bot waits while one is held.")
        self._stop = Stop()
        self._status = Status()
        self._loop: Loop | None = None
        """The loop that answers each frame. It is None until play begins."""
        self._watchers: list[Watcher] = []
        self._video: VideoRecorder | None = None
        self._deaths: DeathWatcher | None = None
        self._failures = Failures()
        self._cure = ""
        """The advice to give if the run ends before a game has begun."""

    def run(self) -> Results:
        """Play to the end, and return the results.

        An error in setting up is raised. A game that is not found, and any error once play has
        begun, go into the results' `failures`, so that the caller can show the scores first.
        """
        with self._stop.on_signals():
            try:
                with ExitStack() as stack:
                    stack.callback(self._status.close)
                    self._set_up_and_play(stack)
            except NoGameError as error:
                self._stop.request("no game was found")
                self._failures.add(error)
            except Exception as error:
                if self._loop is None:
                    raise
                self._failures.add(error)
        return self._results()

    def _results(self) -> Results:
        ended = self._stop.reason or "failure"
        if self._loop:
            results = self._loop.results(ended)
            # The scoreboard takes some frames to believe in a game that is in view.
            a_game_began = bool(results.games) or self._loop.activity.state.phase in IN_GAME
        else:
            results = Results(games=[], frame_ms=FrameTimes().summary(), ended=ended)
            a_game_began = False
        if not a_game_began and not self._failures:
            problem = f"The run ended before a game began ({ended}). {self._cure}"
            self._failures.add(PlayError(problem.strip()))
        results.failures = self._failures
        if self._deaths:
            results.deaths = [death.as_json() for death in self._deaths.deaths]
        if self._video and self._video.is_written:
            results.video = str(self.options.video)
        return results

    def _set_up_and_play(self, stack: ExitStack) -> None:
        """Set up the parts in the order that the module's docstring gives, and then play."""
        options = self.options
        if options.private:
            stack.enter_context(private_display())
        # The emulator's temporary folder is made later, but must be removed after the emulator has
        # ended. This inner stack keeps its place in the order.
        outlasting_emulator = stack.enter_context(ExitStack())
        search = WindowSearch(
            title=options.window,
            region=options.region,
            edition=self._launch.edition,
            likeliest_edition=self._likeliest_edition,
            may_press_keys=not options.coach,
        )
        stack.enter_context(closing(search))
        # The edition is still a guess, but making a Bot now checks the planner and its parameters.
        bot = for_any_edition(search.editions, self._make_bot)
        self._open_outputs(stack)
        if self._launch.is_wanted:
            self._warm_up(bot)  # Compiling comes first, so that no game runs unattended meanwhile.
            search.launch(outlasting_emulator.enter_context(self._launch.command()))
        view, edition = search.wait(self._seconds_to_search(), self._status.say_once)

        emulator = search.emulator_of(view.window)
        keys, notes_on_keys = choose_keys(options.keys, edition.name, emulator)
        if self._stop_key in keys.values():
            raise KeysError(f"{self._stop_key!r} is one of the game's keys: change --stop-key.")
        resume_key = self._choose_resume_key(keys)
        on_stop_key = partial(self._stop.request, "the stop key")
        guard = Guard({} if options.coach else keys, self._stop_key, on_stop_key, self._status.say)
        stack.enter_context(closing(guard))

        # The guard's process starts while the Bot loads its compiled code.
        if edition is not bot.edition:
            bot = self._make_bot(edition)
        self._warm_up(bot)
        keys_are_heard = guard.wait_until_ready()
        how_to_stop = self._how_to_stop(view, keys_are_heard)
        if options.coach:
            self._status.say(f"Coaching in {view.window.title!r}: you play. {how_to_stop}")
        else:
            self._status.say(f"Playing in {view.window.title!r}. {how_to_stop}")
            if keys_are_heard and not options.private:
                self._status.say(
                    f"Press a direction to take over, and {key_label(resume_key)} to hand back."
                )
            for note in notes_on_keys:
                self._status.say(note)
            self._cure = " ".join(notes_on_keys)

        self._take_focus(view)
        self._watchers.append(partial(self._tell_if_emulator_waits, view, emulator))
        # Where the key for start is not known, the user starts the game.
        starter = Starter(edition.start_buttons if "start" in keys else ())
        sharing = Sharing(emulator, keys, resume_key if keys_are_heard else None, options.coach)
        # Nobody else uses a private display, so there a lost focus is taken back.
        view.takes_focus_back = options.private
        self._play(stack, view, bot, guard, sharing, starter)
        if view.closed:
            self._report_closing(search)

    def _choose_resume_key(self, keys: Mapping[str, str]) -> str:
        """Return the user's key for giving the game back, or else the first that is free."""
        if self._chosen_resume_key in keys.values():
            raise KeysError(
                f"{self._chosen_resume_key!r} is one of the game's keys: change --resume-key."
            )
        taken = {self._stop_key, *keys.values()}
        free = (key for key in (RESUME_KEY, "end", "delete", *ascii_lowercase) if key not in taken)
        return self._chosen_resume_key or next(free)

    def _report_closing(self, search: WindowSearch) -> None:
        """Note why the game's window has gone for good. A crash is a problem."""
        try:
            search.check_for_crash()
        except Error as error:
            self._stop.request("the emulator crashed")
            self._failures.add(error)
        else:
            self._stop.request("the game's window was closed")

    def _check_keys_suit(self, edition: Edition) -> Edition:
        """Return the edition, or raise `KeysError` if `--keys` cannot be used with it."""
        check_keys(self.options.keys, edition.name)
        return edition

    def _make_bot(self, edition: Edition) -> "Bot":
        from mspacbot.bot import Bot

        options = self.options
        return Bot(
            None if options.coach else options.planner,  # The coach has a search of its own.
            params=options.params,
            seed=options.seed,
            edition=edition.name,
            level=options.level,
        )

    def _warm_up(self, bot: "Bot") -> None:
        """Load the Bot's compiled code, and the coach's if its advice may have to be shown."""
        from mspacbot.rehearsal import load_coach

        bot.warm_up()
        if self.options.overlay or self.options.video:
            load_coach(bot.edition)

    def _open_outputs(self, stack: ExitStack) -> None:
        """Start the recording, and check the video's file name and the folder for deaths.

        Those two are opened later, once the edition is known.
        """
        if self.options.keep_deaths:
            from mspacbot.live.deaths.watcher import check_folder

            check_folder(self.options.keep_deaths)
        if self.options.video:
            from mspacbot.overlay import check_video_ending

            check_video_ending(self.options.video)
            check_writable(self.options.video)
        if self.options.record:
            from mspacbot.live.recorders import FrameRecorder

            self._add_watcher(stack, FrameRecorder(self.options.record, self._status.say_once))

    def _add_watcher(
        self,
        stack: ExitStack,
        watcher: "FrameRecorder | VideoRecorder | OverlayFeed | DeathWatcher",
    ) -> None:
        """Have a watcher called with each frame, and closed at the end.

        If it fails as it is closed, that costs neither the other watchers nor the results.
        """

        def close() -> None:
            with self._failures.held_back():
                watcher.close()

        self._watchers.append(watcher)
        stack.callback(close)

    def _seconds_to_search(self) -> float:
        if self.options.wait is not None:
            return self.options.wait
        if self._launch.is_wanted:
            return LAUNCH_WAIT_SECONDS
        if self.options.max_seconds:
            return min(WAIT_SECONDS, self.options.max_seconds)
        return WAIT_SECONDS

    def _how_to_stop(self, view: WindowView, keys_are_heard: bool) -> str:
        """A sentence that tells the user how to stop the bot on this display."""
        key = f"The {key_label(self._stop_key)} key"
        if self.options.private:
            return f"It is on the private display {os.environ['DISPLAY']}. Ctrl-C stops."
        if not keys_are_heard:
            return f"{key} cannot be heard here (macOS needs Input Monitoring). Ctrl-C stops."
        if view.screen.by_window:  # This is XWayland, which hears no key of a native window.
            return f"{key} stops while the game has the focus, and Ctrl-C otherwise."
        return f"{key} stops, from any window."

    def _take_focus(self, view: WindowView) -> None:
        view.desktop.activate(view.window)
        if sys.platform == "darwin" and not view.has_focus():
            self._status.say("macOS 14 and later let no program take the focus: click on the game.")

    def _tell_if_emulator_waits(
        self, view: WindowView, emulator: Emulator, answered: "AnsweredFrame"
    ) -> None:
        """Tell the user if the emulator says "press any key" in place of the first game.

        The search for the window looks for that too, but the window may have been covered then.
        """
        loop = self._loop
        if loop is None or not loop.activity.is_lost or loop.scores.games:
            return
        if emulator.waits_for_key(view.without_title_bar(answered.frame.picture)):
            self._cure = press_a_key_cure(emulator)
            self._status.say_once(self._cure)

    def _play(
        self,
        stack: ExitStack,
        view: WindowView,
        bot: "Bot",
        guard: Guard,
        sharing: Sharing,
        starter: Starter,
    ) -> None:
        """Open the video and the overlay, and run the loop until there is a reason to end.

        Args:
            stack: Closes what is opened here.
            view: The game's window, from which the pictures come.
            bot: Chooses the moves. It has been warmed up.
            guard: The bot's end of the process that presses the keys.
            sharing: Says when the keyboard is the person's.
            starter: Chooses the buttons that start a game.
        """
        import cv2

        from mspacbot.live.deaths.watcher import DeathWatcher
        from mspacbot.live.loop import Budget, Loop

        self._deaths = deaths = DeathWatcher(bot, self._status.say, self.options.keep_deaths)
        self._add_watcher(stack, deaths)
        if self.options.video:
            from mspacbot.live.recorders import VideoRecorder

            path, style = self.options.video, self.options.video_style
            self._video = VideoRecorder(path, bot, self._status.say_once, style)
            self._add_watcher(stack, self._video)
        overlay = None
        if self.options.overlay:
            from mspacbot.live.overlay_window.feed import OverlayFeed

            overlay = OverlayFeed(view, bot, self._status.say_once, self._users_environment)
            self._add_watcher(stack, overlay)

        # OpenCV's own threads would spin between its short calls, for a fifth of all the CPU time.
        stack.callback(cv2.setNumThreads, cv2.getNumThreads())
        cv2.setNumThreads(0)
        # A garbage collection now walks only what play allocates, and not numba's many objects.
        gc.freeze()
        stack.callback(gc.unfreeze)
        budget = Budget(self.options.think_ms / 1000)
        loop = Loop(
            view,
            bot,
            guard,
            sharing,
            self._status,
            budget,
            self._watchers,
            starter,
            deaths.stand_by,
        )
        self._loop = loop
        self._stop.polled = True  # From here on, a signal lets the present frame finish.
        began = time.perf_counter()
        try:
            while self._stop.reason is None and not view.closed:
                loop.advance()
                if overlay:
                    overlay.refresh()
                if reason := self._reason_to_end(loop, time.perf_counter() - began):
                    self._stop.request(reason)
        finally:
            guard.hold(())

    def _reason_to_end(self, loop: "Loop", seconds_played: float) -> str | None:
        options = self.options
        if 0 < options.games <= len(loop.scores.finished):
            return "game over"
        if 0 < options.max_seconds <= seconds_played:
            return "time is up"
        if 0 < options.max_frames <= loop.scores.frames:
            return "the last frame"
        if problem := loop.problem:
            self._failures.add(PlayError(problem))
            return "no game would start"
        return self._until(loop)
