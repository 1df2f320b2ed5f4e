"""Sending the bot's moves on time: by its own keyboard, or by the guard's while it is held up."""

import statistics
import time
from collections import deque
from collections.abc import Sequence

from mspacbot.bot import Bot
from mspacbot.capture.live.grabber import FRAME_SECONDS
from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard import Guard
from mspacbot.control.guard_process import SILENCE_SECONDS
from mspacbot.model.observation import Direction

GRACE_SECONDS = 0.006
"""How much later than usual the bot's key must be for the guard to press it."""
STALE_SECONDS = 1.5 * FRAME_SECONDS
"""How much later than usual a picture or its answer must be to be dropped."""
TIMETABLE_FRAMES = round(SILENCE_SECONDS / FRAME_SECONDS)
_MOVES = {str(way): way for way in Direction}


class Steering:
    """Holds the keys, keeps the guard's timetable, and tells the Bot what was really pressed."""

    def __init__(self, bot: Bot, keys: FocusGuard, guard: Guard) -> None:
        self._bot, self._keys, self._guard = bot, keys, guard
        self.stood_in = 0
        """The keys that the guard has pressed."""
        self._delays: deque[float] = deque(maxlen=15)
        self._usual = 0.0  # from a picture to its key
        self._drawn, self._frame = 0.0, FRAME_SECONDS
        self._move: Direction | None = None
        self._dropped = False

    def too_late_for(self, drawn: float) -> bool:
        """Whether to pass over the picture of that time. Never two in a row: she must be steered
        even by a bot that is always late."""
        late = time.perf_counter() - drawn > self._usual + STALE_SECONDS
        passing, self._dropped = late and not self._dropped, self._dropped or late
        return passing

    def catch_up(self) -> None:
        """Take in what the guard has pressed since the last picture that the Bot answered."""
        for when, control in self._guard.pressed():
            self._keys.take_over((control,) if control else ())
            self._move, self.stood_in = _MOVES.get(control), self.stood_in + 1
            after = (when - self._drawn - self._usual - GRACE_SECONDS) / self._frame
            self._bot.note_move(self._move, max(round(after), 0))

    def send(self, controls: Sequence[str], drawn: float, rate: float) -> bool:
        """Hold the controls that answer the picture of the time `drawn`, in a game of `rate`
        frames a second. False if it is too late for that, so that the next picture must decide."""
        delay = time.perf_counter() - drawn
        self._drawn, self._frame = drawn, 1 / rate
        move = _MOVES.get(controls[0]) if controls else None
        if move and self.too_late_for(drawn):
            self._bot.note_move(self._move)
            return False
        self._dropped = False
        if move and move != self._move:
            self._delays.append(delay)
            self._usual = statistics.median(self._delays)
        self._keys.hold(controls)
        self._move = move
        return True

    def look_ahead(self) -> None:
        """Give the guard the coming keys of the plan."""
        start = self._drawn + self._usual + GRACE_SECONDS
        coming = self._bot.coming_moves(TIMETABLE_FRAMES) if self._move and self._keys.held else ()
        timetable = [(start + after * self._frame, str(move)) for after, move in coming]
        self._guard.expect(self._keys.held, timetable)

    def let_go(self) -> None:
        self._guard.expect(())
        self.catch_up()
        self._keys.hold(())
        self._move = None
