"""The real-time loop: the newest picture in, a key out, and everything else afterwards."""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mspacbot.bot import Bot
from mspacbot.capture import Frame
from mspacbot.capture.live.pacing import FrameCounter
from mspacbot.capture.live.view import IDLE_SECONDS, WindowView
from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard import Guard
from mspacbot.control.starter import Starter
from mspacbot.live.results import Results, describe_game
from mspacbot.live.scores import IN_GAME, Scoreboard
from mspacbot.live.status import Status
from mspacbot.live.timing import LEAST_SECONDS, Budget, FrameTimes
from mspacbot.model.observation import Observation, Phase

FROZEN_SECONDS = 1.5
"""How long the actors can stand still in play, while something else blinks."""
LOST_SECONDS = 0.3
START_HINT_SECONDS = 12
START_LIMIT_SECONDS = 30
START_SCREENS = (Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)
PAUSED = "the game is paused"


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
        "win32": " For MAME add `-keyboardprovider dinput`, and do not run it as administrator.",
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
    ) -> None:
        self.view, self.bot, self.keys, self.guard = view, bot, keys, guard
        self.status, self.budget, self.watchers = status, budget, watchers
        self.scores = Scoreboard(bot.edition)
        self.times = FrameTimes()
        self.counter = FrameCounter()
        self.starter = Starter(bot.edition.start_buttons)
        self._state = Observation()
        self._changed = self._moved = self._seen = time.perf_counter()
        self._start_screen = False
        self._last_turn: float | None = None
        self._longest_gap = 0.0

    @property
    def problem(self) -> str | None:
        """Why there is no use in going on, if so."""
        if self.starter.seconds > START_LIMIT_SECONDS:
            return f"No game began in {START_LIMIT_SECONDS} s of coin and start. {keys_cure()}"
        return None

    def advance(self) -> None:
        if not self.guard.beat():
            self.keys.hold(())
        self.view.refresh()
        focused = self.keys.check()
        if self.view.obstacle:
            self._stand_by(f"the game {self.view.obstacle}")
            time.sleep(IDLE_SECONDS)
            return
        frame, fresh = self.view.next_frame()
        assert frame.time is not None
        now = frame.time
        if fresh:
            self._changed = now
        elif self._paused(now - self._changed):
            self._stand_by(PAUSED)
            return

        reason = self._reason_to_wait(now, focused)
        self.bot.steering = reason is None
        left = max(LEAST_SECONDS, self.budget.seconds - (time.perf_counter() - now))
        step = self.bot.step(frame.picture, time=now, seconds=left)
        self.keys.hold(() if reason else self._controls(step.state, step.move, now))
        turn = Turn(frame, now, step.state, self.keys.held, time.perf_counter() - now)

        # The key is on its way: nothing below can delay it.
        if reason:
            self.starter.rest()
        self.status.waiting(reason)
        self._measure(turn, fresh)
        self._follow(turn, fresh)
        self._tell(turn)
        for watcher in self.watchers:
            watcher(turn)

    def _stand_by(self, reason: str) -> None:
        self.keys.hold(())
        self.starter.rest()
        self.counter.end_stretch()
        self._last_turn = None
        self.status.waiting(reason)

    def _paused(self, still: float) -> bool:
        """Whether standing still for so many seconds means a pause, in the present phase."""
        phase = self._state.phase
        if phase is None or phase not in IN_GAME:
            return False
        return still > self.bot.edition.still_seconds[phase]

    def _reason_to_wait(self, now: float, focused: bool) -> str | None:
        if not focused:
            return "the game does not have the focus; click on it"
        if self._state.phase is Phase.PLAYING and now - self._moved > FROZEN_SECONDS:
            return PAUSED
        if now - self._seen > LOST_SECONDS and (self.scores.current or not self._start_screen):
            return "the game cannot be seen in its window; it may be paused, or behind a menu"
        return None

    def _controls(self, state: Observation, move: str | None, now: float) -> tuple[str, ...]:
        if self.scores.current or state.phase in IN_GAME:
            self.starter.rest()
            return (str(move),) if move else ()
        if state.phase in START_SCREENS or self._start_screen:
            return self.starter.buttons(now)
        return ()

    def _measure(self, turn: Turn, fresh: bool) -> None:
        if self.scores.current and self._last_turn is not None:
            self._longest_gap = max(self._longest_gap, turn.time - self._last_turn)
        self._last_turn = turn.time
        if turn.state.phase is Phase.PLAYING:
            self.times.add(turn.seconds)
            self.budget.spent(turn.seconds)
            self.counter.add(turn.time, fresh)
        else:
            self.counter.end_stretch()

    def _follow(self, turn: Turn, fresh: bool) -> None:
        """Note what moved, and where the game is in its window."""
        now, state, before = turn.time, turn.state, self._state
        self._state = state
        if (state.phase, state.pac, state.ghosts) != (before.phase, before.pac, before.ghosts):
            self._moved = now
        if state.phase in (None, Phase.BOOT):
            if fresh:
                self._start_screen = self.bot.edition.looks_like_start_screen(turn.frame.picture)
            if now - self._seen > LOST_SECONDS:
                self.view.forget_game()
            return
        self._seen, self._start_screen = now, False
        if state.phase in (Phase.READY, Phase.PLAYING) and self.bot.box:
            self.view.mark_game(self.bot.box)

    def _tell(self, turn: Turn) -> None:
        if game := self.scores.update(turn.state):
            self.status.say(describe_game(len(self.scores.finished), game))
        if self.starter.seconds > START_HINT_SECONDS:
            self.status.say_once(f"Coin and start have had no effect. {keys_cure()}")
        if self.bot.keys_work is False:
            self.status.say_once(f"The direction keys have no effect. {keys_cure()}")
        if self.status.due():
            self.status.show(self._status_line(turn))

    def _status_line(self, turn: Turn) -> str:
        game = self.scores.current
        if game is None:
            return "Starting a game" if self.starter.seconds else "Watching"
        return (
            f"Game {len(self.scores.games)}  level {game.level}  score {game.score:,}  "
            f"{turn.seconds * 1000:4.1f} ms  delay {self.bot.latency}  "
            f"missed {self.counter.missed}  {turn.state.phase or ''}"
        )

    def results(self, ended: str) -> Results:
        counter = self.counter
        counter.end_stretch()
        return Results(
            games=self.scores.games,
            frame_ms=self.times.summary(),
            ended=ended,
            frames_played=counter.seen + counter.repeated + counter.missed,
            missed_frames=counter.missed,
            repeated_frames=counter.repeated,
            longest_gap_ms=round(self._longest_gap * 1000, 1),
            latency=self.bot.latency,
            keys_work=self.bot.keys_work,
        )
