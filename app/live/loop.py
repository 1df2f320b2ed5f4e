"""The real-time loop: the newest picture in, a key out, and everything else afterwards.

Each call of `Loop.advance` does this, in this order:

1. It tells the guard process that the bot is alive, and checks the window and its focus.
2. It waits for the newest picture from the grabber's thread.
3. It learns from the guard what that and the person have pressed meanwhile.
4. It has the Bot answer the picture, and has the guard press the key: a direction in a game, and
   coin or start before one.
5. Only then does it do what can wait: let the planner think ahead, keep the score and the timings,
   tell the user, and feed the recorders and the overlay.

While the game cannot be played, because it is covered, paused or without the focus, or because the
keyboard is the person's, no key is held, and the user is told what the bot is waiting for.

All times are in seconds by `time.perf_counter`, except for those of `work_time`.
"""

import gc
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from mspacbot.bot import Bot, Step
from mspacbot.capture import Frame
from mspacbot.capture.live.grabber import FRAME_SECONDS, SLOW_SECONDS, Grab
from mspacbot.capture.live.pacing import FrameCounter
from mspacbot.capture.live.view import IDLE_SECONDS, WindowView
from mspacbot.control.guard import Guard
from mspacbot.control.messages import Held
from mspacbot.control.starter import Starter
from mspacbot.live.activity import NO_FOCUS, PAUSED, Activity, refusal
from mspacbot.live.results import Results, Scoreboard, describe_game, describe_level
from mspacbot.live.sharing import Sharing
from mspacbot.live.status import Status
from mspacbot.live.steering import Steering
from mspacbot.model.events import IN_GAME
from mspacbot.model.observation import Observation, Phase
from mspacbot.timing import FrameTimes

START_SCREENS = (Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)
"""The phases in which coin and start can begin a game."""

# The values below were chosen by judgement.
NO_GRAB_SECONDS = 1
"""After so long without a picture the keys are released, or Ms. Pac-Man would run on blindly."""
FRAME_MARGIN_SECONDS = 0.002
"""How far from the start of a frame a key must be sent for us to know in which frame it lands."""
START_HINT_SECONDS = 12
"""After pressing coin and start in vain for so long, the bot says that the keys may be wrong."""
START_LIMIT_SECONDS = 30
"""After pressing them in vain for so long, it gives up."""
LEAST_BUDGET_SECONDS = 0.001
"""The Bot gets this much time however late it is, so that there is always some search."""
OVERRUN_SECONDS = 0.004
"""A frame that takes this much more than the full budget is close to sending its key too late."""
SHRINK_FACTOR = 0.8
"""Each frame that overruns multiplies the budget by this, so four of them more than halve it."""
GROW_FACTOR = 1.01
"""Each other frame multiplies the budget by this, so it doubles in 70 frames."""


@dataclass(frozen=True, slots=True)
class AnsweredFrame:
    """One picture and what came of it, as the loop's watchers get it."""

    frame: Frame
    time: float
    """When the picture came onto the screen."""
    step: Step
    """The Bot's answer to it."""
    keys: tuple[str, ...]
    """The controls that are held in answer to it."""
    seconds: float
    """The time from the end of the grab to the key, less any deliberate wait."""

    @property
    def state(self) -> Observation:
        """What the Bot read in the picture."""
        return self.step.state


Watcher = Callable[[AnsweredFrame], None]
"""A function that the loop calls with each frame, after its key is sent. It must not block."""


def work_time() -> float:
    """Read a clock that stands still while this thread is held up, in seconds.

    By that clock a stall is not taken for slow thinking. On Windows it ticks too seldom to time a
    frame, so there this is the ordinary clock.
    """
    return time.perf_counter() if sys.platform == "win32" else time.thread_time()


@contextmanager
def _garbage_collection_put_off() -> Iterator[None]:
    """Keep collections out of a block. One falls due every second or so, and can take 2 ms."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Budget:
    """The time allowed for one frame. It shrinks fast while frames overrun, and regrows slowly."""

    def __init__(self, seconds: float) -> None:
        self.full = seconds
        """The seconds that the user allows, with `--think-ms`."""
        self.seconds = seconds
        """The seconds that the next frame may take."""

    def note_frame(self, work_seconds: float) -> None:
        """Adjust to a frame that took so long by `work_time`."""
        if work_seconds > self.full + OVERRUN_SECONDS:
            self.seconds = max(LEAST_BUDGET_SECONDS, self.seconds * SHRINK_FACTOR)
        else:
            self.seconds = min(self.full, self.seconds * GROW_FACTOR)

    def left_after(self, used_seconds: float) -> float:
        """Return the seconds that remain for a frame which has used so many."""
        return max(LEAST_BUDGET_SECONDS, self.seconds - used_seconds)


def keys_cure() -> str:
    """Return the advice for a user whose emulator ignores the bot's keys."""
    by_platform = {
        "win32": " For MAME add `-keyboardprovider win32`, and do not run it as administrator.",
        "darwin": " OpenEmu ignores keys from programs: use MAME.",
    }
    return "Check that --keys matches the emulator's keys." + by_platform.get(sys.platform, "")


class Loop:
    """Plays in one window. Its owner calls `advance` over and over, and decides when to stop.

    Args:
        view: The game's window, as a source of pictures.
        bot: A Bot that has been warmed up.
        guard: The bot's end of the process that presses the keys.
        sharing: It says when the keyboard is the person's.
        status: Where the user is told what goes on.
        budget: The time allowed for a frame.
        watchers: These are called in order with each frame that is answered.
        starter: It says when to press coin and start. By default it has the edition's buttons.
        on_stand_by: It is called whenever a picture goes unanswered on purpose.
    """

    def __init__(
        self,
        view: WindowView,
        bot: Bot,
        guard: Guard,
        sharing: Sharing,
        status: Status,
        budget: Budget,
        watchers: Sequence[Watcher] = (),
        starter: Starter | None = None,
        on_stand_by: Callable[[], None] = lambda: None,
    ) -> None:
        self.view = view
        self.bot = bot
        self.budget = budget
        self.scores = Scoreboard()
        self.activity = Activity(bot.edition)
        self._sharing = sharing
        self._guard = guard
        self._status = status
        self._watchers = watchers
        self._on_stand_by = on_stand_by
        self._steering = Steering(bot, guard)
        self._starter = starter or Starter(bot.edition.start_buttons)
        self._start_buttons = " and ".join(press.control for press in bot.edition.start_buttons)
        self._last_grab_ended = time.perf_counter()
        self._has_warned_of_model = False
        self._games_announced = 0

        # These only feed the status line and the results.
        self._times_to_key = FrameTimes()
        self._work_times = FrameTimes()
        self._last_answered: float | None = None
        """The time of the last picture that was answered, or None after a wait."""
        self._longest_gap_seconds = 0.0

        self._frame_counter = FrameCounter()
        """It counts missed frames, and measures the frame rate that the guard's keys go by."""
        bot.think_between_moves()

    @property
    def problem(self) -> str | None:
        """A message that says why there is no use in going on, or None if there is."""
        if self._starter.seconds > START_LIMIT_SECONDS:
            buttons = self._start_buttons
            return f"No game began in {START_LIMIT_SECONDS} s of {buttons}. {keys_cure()}"
        return self.activity.other_game

    def advance(self) -> None:
        """Handle the next frame, or return after a short wait if there is none."""
        self._announce_games()
        self.view.refresh()
        self._guard.beat(self.view.window)
        has_focus = self.view.has_focus()
        if self.view.obstacle:
            self._stand_by(f"the game {self.view.obstacle}")
            time.sleep(IDLE_SECONDS)
            return

        grab = self.view.next_grab()
        if grab is None:
            if time.perf_counter() - self._last_grab_ended > NO_GRAB_SECONDS:
                self._stand_by("the game cannot be grabbed")
            return

        self._last_grab_ended = grab.ready
        self.activity.note_picture(grab.time, has_changed=grab.fresh)
        if self.activity.is_paused:
            # Some emulators pause when they lose the focus, and then the cure is a click.
            self._stand_by(PAUSED if has_focus else NO_FOCUS)
        elif not self._steering.drop_if_stale(grab.time):
            self._answer(grab, has_focus)

    def _take_in_news(self) -> None:
        """Pass on what the guard and the person have pressed since this was last called."""
        for news in self._guard.news():
            if isinstance(news, Held):
                self._steering.take_in(news)
            else:
                self._sharing.hear(news, time.perf_counter())

    def _stand_by(self, reason: str) -> None:
        """Release the keys and stop the clocks, while there is no picture to answer."""
        self.bot.steering = False
        self._take_in_news()
        self._guard.hold(())
        self._on_stand_by()
        self._starter.rest()
        self._frame_counter.end_stretch()
        self._last_answered = None
        self._status.waiting(reason)

    def _answer(self, grab: Grab, has_focus: bool) -> None:
        """Send the key for a picture, and then do everything that can wait."""
        work_began = work_time()
        with _garbage_collection_put_off():
            answered, reason_to_wait, was_sent = self._send_key(grab, has_focus)

        # The key is on its way: nothing below can delay it.
        self._steering.look_ahead()
        if was_sent and not self._sharing.person_plays:
            self.bot.ponder(self.budget.left_after(work_time() - work_began))
        if reason_to_wait:
            self._starter.rest()
        self._status.waiting(None if self._sharing.coaching else reason_to_wait)
        self._note_timings(answered, grab.fresh, work_seconds=work_time() - work_began)
        self._follow_game_in_window(answered, grab.fresh)
        self._keep_score(answered.step)
        self._warn_of_problems(answered.state)
        if self._status.due():
            self._status.show(*self._status_parts(answered))
        for watcher in self._watchers:
            watcher(answered)

    def _send_key(self, grab: Grab, has_focus: bool) -> tuple[AnsweredFrame, str | None, bool]:
        """Have the Bot answer a picture, and the guard press the key.

        Returns:
            The frame, any reason why the Bot may not steer, and whether the answer was in time.
        """
        self._take_in_news()
        # With a reason to wait, the Bot still reads the picture, but its move is not sent.
        reason_to_wait = self._reason_to_wait(has_focus)
        self.bot.steering = reason_to_wait is None
        seconds_left = self.budget.left_after(time.perf_counter() - grab.ready)
        step = self.bot.step(grab.picture, time=grab.time, seconds=seconds_left)

        # This very picture may be the first with a menu in it.
        self._sharing.note_picture(grab.picture, grab.time, step.state, self.bot.keys_work)
        reason_to_wait = reason_to_wait or self._sharing.reason_to_wait
        if reason_to_wait:
            self.bot.steering = False
            controls = self._sharing.probe_controls if has_focus else ()
        else:
            controls = self._controls_for(step.state, step.move, grab.time)
        seconds_waited = 0.0
        if controls != self._guard.held:
            seconds_waited = self._await_next_frame_if_grabs_are_slow(grab.time)
        decided_at = time.perf_counter()
        was_sent = self._steering.send(controls, grab.time, self._frame_counter.rate)
        # A new key counts from when the guard sent it, as the game does not wait for its report.
        changed_at = self._guard.changed_at
        sent_at = changed_at if changed_at > decided_at else time.perf_counter()
        seconds_to_key = sent_at - grab.ready - seconds_waited
        answered = AnsweredFrame(
            frame=Frame(grab.picture, grab.time),
            time=grab.time,
            step=step,
            keys=self._guard.held,
            seconds=seconds_to_key,
        )
        return answered, reason_to_wait, was_sent

    def _reason_to_wait(self, has_focus: bool) -> str | None:
        """Say why no key should be sent now, going by the pictures before this one."""
        if self.bot.broken_level:
            return "the finished game has yet to run out of lives"
        if not has_focus:
            return NO_FOCUS
        in_game = bool(self.scores.current)
        return self._sharing.reason_to_wait or self.activity.reason_to_wait(in_game)

    def _controls_for(self, state: Observation, move: str | None, now: float) -> tuple[str, ...]:
        """Choose what to hold: the Bot's move in a game, and the start buttons before one."""
        if refusal(state):
            return ()
        if self.scores.current or state.phase in IN_GAME:
            self._starter.rest()
            return (str(move),) if move else ()
        if state.phase in START_SCREENS or self.activity.may_be_start_screen:
            return self._starter.buttons(now)
        return ()

    def _await_next_frame_if_grabs_are_slow(self, picture_time: float) -> float:
        """After a slow grab, keep a key back until the game's next frame has surely begun.

        The key would otherwise land in that frame or in the one after it, depending on how long
        the Bot had thought, and the planner needs a steady delay more than a short one.

        Returns:
            The seconds that it waited.
        """
        began = time.perf_counter()
        grab_seconds = self.view.grabber.seconds
        fits_in_one_frame = grab_seconds + self.budget.full < FRAME_SECONDS - FRAME_MARGIN_SECONDS
        if grab_seconds < SLOW_SECONDS or fits_in_one_frame:
            return 0.0
        time.sleep(max(0.0, picture_time + FRAME_SECONDS + FRAME_MARGIN_SECONDS - began))
        return time.perf_counter() - began

    def _note_timings(
        self, answered: AnsweredFrame, has_changed: bool, work_seconds: float
    ) -> None:
        """Add a frame to the figures of the results, and adjust the budget to it."""
        if self.scores.current and self._last_answered is not None:
            gap = answered.time - self._last_answered
            self._longest_gap_seconds = max(self._longest_gap_seconds, gap)
        self._last_answered = answered.time
        if answered.state.phase is Phase.PLAYING:
            self._times_to_key.add(answered.seconds)
            self._work_times.add(work_seconds)
            self.budget.note_frame(work_seconds)
            self._frame_counter.add(answered.time, has_changed)
        else:
            self._frame_counter.end_stretch()

    def _follow_game_in_window(self, answered: AnsweredFrame, has_changed: bool) -> None:
        """Tell the view where in the window the game is, so that it can grab only that part.

        A picture in which vision finds no game may still be a screen to start one from.
        """
        self.activity.note_state(answered.state)
        if self.activity.shows_game:
            if answered.state.phase in (Phase.READY, Phase.PLAYING) and self.bot.box:
                self.view.mark_game(self.bot.box)
            return
        if has_changed and not self.scores.current:
            inside = self.view.without_title_bar(answered.frame.picture)
            self.activity.may_be_start_screen = self.bot.edition.looks_like_start_screen(inside)
        # Behind a menu the game is still where it was, and the pictures must stay comparable.
        if self.activity.is_lost and not self._sharing.menus.is_open:
            self.view.forget_game()

    def _keep_score(self, step: Step) -> None:
        """Update the scoreboard, and tell of a game that the machine could not go on with."""
        broken_level = self.bot.broken_level
        if self.scores.update(step, has_broken_down=bool(broken_level)) and broken_level:
            self._status.say(
                f"The machine has broken down on level {broken_level}: the game is complete."
            )

    def _announce_games(self) -> None:
        """Tell of games that have ended. One that ends the run is left to the run's summary."""
        for game in self.scores.past[self._games_announced :]:
            self._games_announced += 1
            self._status.say(describe_game(self.scores.title(game), game))

    def _warn_of_problems(self, state: Observation) -> None:
        """Tell the user, once each, of whatever seems wrong although play goes on."""
        if state.problem and state.phase:
            self._status.say_once(state.problem.message)
        if self._starter.seconds > START_HINT_SECONDS:
            buttons = self._start_buttons
            self._status.say_once(f"Pressing {buttons} has had no effect. {keys_cure()}")
        if self.bot.keys_work is False:
            self._status.say_once(f"The direction keys have no effect. {keys_cure()}")
        # This warning has figures in it that keep changing, so `say_once` would repeat it.
        if not self._has_warned_of_model and (warning := self.bot.disagreement):
            self._has_warned_of_model = True
            self._status.say(warning)

    def _status_parts(self, answered: AnsweredFrame) -> list[str]:
        """The parts of the status line. The least important come last, as they may not fit."""
        game, past = self.scores.current, self.scores.past
        best = [f"best {max(each.score for each in self.scores.games):,}"] if past else []
        if game is None:
            return ["Starting a game" if self._starter.seconds else "Watching", *best]
        agreement = self.bot.model_agreement
        return [
            self.scores.title(game),
            describe_level(game),
            f"score {game.score:,}",
            *best,
            "model ?" if agreement is None else f"model {agreement:.0%}",
            f"{answered.seconds * 1000:4.1f} ms",
            f"missed {self._frame_counter.missed}",
            f"delay {self.bot.latency}",
        ]

    def results(self, ended: str) -> Results:
        """Sum the run up. `ended` says why it ended, in words that follow "Ended: "."""
        counter = self._frame_counter
        agreement = self.bot.model_agreement
        counter.end_stretch()
        return Results(
            games=self.scores.games,
            frame_ms=self._times_to_key.summary(),
            ended=ended,
            frames_played=counter.seen + counter.repeated + counter.missed,
            missed_frames=counter.missed,
            repeated_frames=counter.repeated,
            longest_gap_ms=round(self._longest_gap_seconds * 1000, 1),
            grab_ms=round(self.view.grabber.seconds * 1000, 2),
            edition=self.bot.edition.name,
            latency=self.bot.latency,
            keys_work=self.bot.keys_work,
            model_agreement=None if agreement is None else round(agreement, 3),
            work_ms=self._work_times.summary(),
            guard_keys=self._steering.guard_key_count,
            person_frames=self._sharing.person_frames,
            games_announced=self._games_announced,
        )
