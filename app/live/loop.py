"""The real-time loop: the newest picture in, a key out, and everything else afterwards."""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mspacbot.bot import Bot
from mspacbot.capture import Frame
from mspacbot.capture.live.grabber import FRAME_SECONDS, SLOW_SECONDS, Grab
from mspacbot.capture.live.pacing import FrameCounter
from mspacbot.capture.live.view import IDLE_SECONDS, WindowView
from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard import Guard
from mspacbot.control.starter import Starter
from mspacbot.live.budget import LEAST_SECONDS, Budget, work_time
from mspacbot.live.recognition import refusal
from mspacbot.live.results import Results, describe_game, describe_level
from mspacbot.live.status import Status
from mspacbot.live.steering import Steering
from mspacbot.live.waiting import NO_FOCUS, PAUSED, Activity
from mspacbot.model.observation import Observation, Phase
from mspacbot.scoreboard import IN_GAME, Scoreboard
from mspacbot.timing import FrameTimes

STALLED_SECONDS = 1
FRAME_MARGIN = 0.002
START_HINT_SECONDS = 12
START_LIMIT_SECONDS = 30
START_SCREENS = (Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)


@dataclass(frozen=True, slots=True)
class Turn:
    """One picture and what came of it, for whoever watches or records."""

    frame: Frame
    time: float
    state: Observation
    keys: tuple[str, ...]
    seconds: float


def keys_cure() -> str:
    """What to try when keys have no effect."""
    by_platform = {
        "win32": " For MAME add `-keyboardprovider win32`, and do not run it as administrator.",
        "darwin": " OpenEmu ignores keys from programs: use MAME.",
    }
    return "Check that --keys matches the emulator's keys." + by_platform.get(sys.platform, "")


class Loop:
    """Plays in one window. Each call of `advance` handles one frame."""

    def __init__(
        self,
        view: WindowView,
        bot: Bot,
        keys: FocusGuard,
        guard: Guard,
        status: Status,
        budget: Budget,
        watchers: Sequence[Callable[[Turn], None]] = (),
        starter: Starter | None = None,
    ) -> None:
        self.view, self.bot, self.keys, self.guard = view, bot, keys, guard
        self.status, self.budget, self.watchers = status, budget, watchers
        self.scores = Scoreboard(bot.edition)
        self.times, self.work_times = FrameTimes(), FrameTimes()
        self.counter = FrameCounter()
        self.steering = Steering(bot, keys, guard)
        self.starter = starter or Starter(bot.edition.start_buttons)
        self._buttons = " and ".join(name for name, *_ in bot.edition.start_buttons)
        self.activity = Activity(bot.edition)
        self._grabbed = time.perf_counter()
        self._last_turn: float | None = None
        self._longest_gap = 0.0
        self._frames = bot.frames
        self._warned = False
        bot.think_between_moves()

    @property
    def problem(self) -> str | None:
        """Why there is no use in going on, if so."""
        if self.starter.seconds > START_LIMIT_SECONDS:
            return f"No game began in {START_LIMIT_SECONDS} s of {self._buttons}. {keys_cure()}"
        return self.activity.other_game

    def advance(self) -> None:
        if not self.guard.beat():
            self.steering.let_go()
        self.view.refresh()
        focused = self.keys.check()
        if self.view.obstacle:
            self._stand_by(f"the game {self.view.obstacle}")
            time.sleep(IDLE_SECONDS)
            return
        grab = self.view.next_grab()
        if grab is None:
            if time.perf_counter() - self._grabbed > STALLED_SECONDS:
                self._stand_by("the game cannot be grabbed")
            return
        now, fresh, self._grabbed = grab.time, grab.fresh, grab.ready
        self.activity.note_picture(now, fresh)
        if self.activity.paused:
            self._stand_by(PAUSED if focused else NO_FOCUS)
        elif not self.steering.too_late_for(now):
            self._answer(grab, focused)

    def _answer(self, grab: Grab, focused: bool) -> None:
        now, fresh, began = grab.time, grab.fresh, work_time()
        reason = self.activity.reason_to_wait(focused, in_game=bool(self.scores.current))
        if self.bot.broken_level:
            reason = "the finished game has yet to run out of lives"
        self.steering.catch_up()
        self.bot.steering = reason is None
        left = max(LEAST_SECONDS, self.budget.seconds - (time.perf_counter() - grab.ready))
        step = self.bot.step(grab.picture, time=now, seconds=left)
        controls = () if reason else self._controls(step.state, step.move, now)
        waited = self._await_next_frame(now) if controls != self.keys.held else 0.0
        on_time = self.steering.send(controls, now, self.counter.rate)
        seconds = time.perf_counter() - grab.ready - waited
        turn = Turn(Frame(grab.picture, now), now, step.state, self.keys.held, seconds)

        # The key is on its way: nothing below can delay it.
        if on_time:
            self.steering.look_ahead()
            self.bot.ponder(max(LEAST_SECONDS, self.budget.seconds - (work_time() - began)))
        if reason:
            self.starter.rest()
        self.status.waiting(reason)
        self._measure(turn, fresh, work_time() - began)
        self._follow(turn, fresh)
        self._tell(turn)
        for watcher in self.watchers:
            watcher(turn)

    def _await_next_frame(self, drawn: float) -> float:
        """After a slow grab, keep a key back until the game's next frame has surely begun.

        It would otherwise land in that frame or the one after, depending on the time for thought,
        and the planner needs a steady delay more than a short one. Returns the seconds waited.
        """
        began, grab = time.perf_counter(), self.view.grabber.seconds
        if grab < SLOW_SECONDS or grab + self.budget.full < FRAME_SECONDS - FRAME_MARGIN:
            return 0.0
        time.sleep(max(0.0, drawn + FRAME_SECONDS + FRAME_MARGIN - began))
        return time.perf_counter() - began

    def _stand_by(self, reason: str) -> None:
        self.steering.let_go()
        self.starter.rest()
        self.counter.end_stretch()
        self._last_turn = None
        self.status.waiting(reason)

    def _controls(self, state: Observation, move: str | None, now: float) -> tuple[str, ...]:
        if refusal(state):
            return ()
        if self.scores.current or state.phase in IN_GAME:
            self.starter.rest()
            return (str(move),) if move else ()
        if state.phase in START_SCREENS or self.activity.start_screen:
            return self.starter.buttons(now)
        return ()

    def _measure(self, turn: Turn, fresh: bool, work: float) -> None:
        if self.scores.current and self._last_turn is not None:
            self._longest_gap = max(self._longest_gap, turn.time - self._last_turn)
        self._last_turn = turn.time
        if turn.state.phase is Phase.PLAYING:
            self.times.add(turn.seconds)
            self.work_times.add(work)
            self.budget.spent(work)
            self.counter.add(turn.time, fresh)
        else:
            self.counter.end_stretch()

    def _follow(self, turn: Turn, fresh: bool) -> None:
        """Note what moved, and where the game is in its window."""
        if self.activity.note_state(turn.state):
            if turn.state.phase in (Phase.READY, Phase.PLAYING) and self.bot.box:
                self.view.mark_game(self.bot.box)
            return
        if fresh:
            inside = self.view.without_title_bar(turn.frame.picture)
            self.activity.start_screen = self.bot.edition.looks_like_start_screen(inside)
        if self.activity.lost:
            self.view.forget_game()

    def _tell(self, turn: Turn) -> None:
        broken = self.bot.broken_level
        frames, self._frames = self.bot.frames - self._frames, self.bot.frames
        if game := self.scores.end_game() if broken else self.scores.update(turn.state, frames):
            if broken:
                self.status.say(
                    f"The machine has broken down on level {broken}: the game is complete."
                )
            self.status.say(describe_game(len(self.scores.finished), game))
        if turn.state.problem and turn.state.phase:
            self.status.say_once(turn.state.problem.message)
        if self.starter.seconds > START_HINT_SECONDS:
            self.status.say_once(f"Pressing {self._buttons} has had no effect. {keys_cure()}")
        if self.bot.keys_work is False:
            self.status.say_once(f"The direction keys have no effect. {keys_cure()}")
        if not self._warned and (warning := self.bot.disagreement):
            self._warned = True
            self.status.say(warning)
        if self.status.due():
            self.status.show(self._status_line(turn))

    def _status_line(self, turn: Turn) -> str:
        game = self.scores.current
        if game is None:
            return "Starting a game" if self.starter.seconds else "Watching"
        agreement = self.bot.model_agreement
        return (
            f"Game {len(self.scores.games)}  {describe_level(game)}  score {game.score:,}  "
            f"{turn.seconds * 1000:4.1f} ms  delay {self.bot.latency}  "
            f"missed {self.counter.missed}  "
            f"model {'?' if agreement is None else f'{agreement:.0%}'}  {turn.state.phase or ''}"
        )

    def results(self, ended: str) -> Results:
        counter, agreement = self.counter, self.bot.model_agreement
        counter.end_stretch()
        return Results(
            games=self.scores.games,
            frame_ms=self.times.summary(),
            ended=ended,
            frames_played=counter.seen + counter.repeated + counter.missed,
            missed_frames=counter.missed,
            repeated_frames=counter.repeated,
            longest_gap_ms=round(self._longest_gap * 1000, 1),
            grab_ms=round(self.view.grabber.seconds * 1000, 2),
            edition=self.bot.edition.name,
            latency=self.bot.latency,
            keys_work=self.bot.keys_work,
            model_agreement=None if agreement is None else round(agreement, 3),
            work_ms=self.work_times.summary(),
            guard_keys=self.steering.stood_in,
        )
