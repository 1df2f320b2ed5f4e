"""Sending the bot's moves on time, even if the bot is held up.

The Bot counts on each key landing a steady number of frames after the picture that it answers. A
stall, in which this process does not run while the game does, would break that in two ways.

- A key of the plan would not be sent. So the guard, the process that presses the keys, gets a
  timetable: the key for now, and then the coming ones, each a little later than the bot would send
  it. A bot that is on time replaces the timetable before any of those is due. After a stall the Bot
  is told what the guard has pressed.
- A key that was chosen before the stall would be sent after it. So a picture or an answer that is
  much later than usual is dropped.

All times are in seconds by `time.perf_counter`, which the two processes share.
"""

import statistics
import time
from collections import deque
from collections.abc import Sequence

from mspacbot.bot import Bot
from mspacbot.capture.live.grabber import FRAME_SECONDS
from mspacbot.control.guard import Guard
from mspacbot.control.messages import SILENCE_SECONDS, Entry, Held
from mspacbot.model.observation import Direction

TIMETABLE_FRAMES = round(SILENCE_SECONDS / FRAME_SECONDS)
"""The timetable covers this many frames, which is as long as the guard plays for a silent bot."""

# The values below were chosen by judgement.
GRACE_SECONDS = 0.006
"""How much later than usual the bot's key must be for the guard to go by the old timetable.

With much less, the guard would step in for a bot that is only thinking. With much more, its key
would land a frame late.
"""
STALE_SECONDS = 1.5 * FRAME_SECONDS
"""A picture or an answer that is this much later than usual is dropped: a newer picture is due."""
DELAYS_KEPT = 15
"""The usual delay is the median over so many changes of direction, which one stall cannot shift."""

_DIRECTION_OF_CONTROL = {str(direction): direction for direction in Direction}


def _direction_of(controls: Sequence[str]) -> Direction | None:
    return _DIRECTION_OF_CONTROL.get(controls[0]) if controls else None


class Steering:
    """Gives the guard its timetables, and tells the Bot what was really pressed."""

    def __init__(self, bot: Bot, guard: Guard) -> None:
        self._bot = bot
        self._guard = guard
        self.guard_key_count = 0
        """How many keys the guard has pressed because no newer timetable had come."""
        self._recent_delays: deque[float] = deque(maxlen=DELAYS_KEPT)
        self._usual_delay = 0.0
        """The seconds from a picture's coming onto the screen to the key that answers it."""
        self._picture_time = 0.0
        """When the last picture that the Bot answered came onto the screen."""
        self._frame_seconds = FRAME_SECONDS
        self._has_dropped = False
        """Whether a picture or an answer has been dropped since keys were last sent."""
        self._timetable_is_old = False

    def drop_if_stale(self, picture_time: float) -> bool:
        """Decide whether to pass over a picture, or the answer to it, because it is too old.

        It never drops two in a row, as even a bot that is always late must steer.

        Args:
            picture_time: When the picture came onto the screen.

        Returns:
            True if the caller is to drop it.
        """
        is_stale = time.perf_counter() - picture_time > self._usual_delay + STALE_SECONDS
        if is_stale and not self._has_dropped:
            self._has_dropped = True
            return True
        return False

    def take_in(self, held: Held) -> None:
        """Tell the Bot of a change that the guard has made to the keys since the last answer."""
        if held.controls:
            self.guard_key_count += 1
        if self._bot.steering:
            # This turns the time back into frames, as the inverse of `_coming_keys`.
            seconds_after = held.time - self._picture_time - self._usual_delay - GRACE_SECONDS
            frames_after = max(round(seconds_after / self._frame_seconds), 0)
            self._bot.note_move(_direction_of(held.controls), frames_after)

    def send(self, controls: Sequence[str], picture_time: float, frame_rate: float) -> bool:
        """Hold the controls that answer a picture, and release all others. Then call `look_ahead`.

        Args:
            controls: A direction, or the buttons that start a game, or nothing.
            picture_time: When the picture came onto the screen.
            frame_rate: The game's frames per second, as measured.

        Returns:
            False if a direction came too late to be sent. The old timetable then stays, the Bot is
            told so, and the next picture must decide.
        """
        delay = time.perf_counter() - picture_time
        self._picture_time = picture_time
        self._frame_seconds = 1 / frame_rate
        move = _direction_of(controls) if self._bot.steering else None
        held_move = _direction_of(self._guard.held)
        if move and self.drop_if_stale(picture_time):
            self._bot.note_move(held_move)
            return False
        self._has_dropped = False
        if move and move != held_move:
            self._recent_delays.append(delay)
            self._usual_delay = statistics.median(self._recent_delays)
        self._timetable_is_old = bool(move) and tuple(controls) == tuple(self._guard.held)
        if not self._timetable_is_old:
            self._guard.hold(controls, later=self._coming_keys() if move else ())
        return True

    def look_ahead(self) -> None:
        """Give the guard the coming keys, unless `send` has done so along with a new key."""
        if self._timetable_is_old:
            self._timetable_is_old = False
            self._guard.hold(self._guard.held, later=self._coming_keys())

    def _coming_keys(self) -> list[Entry]:
        """The changes of direction in the Bot's plan, each at the time when it is overdue."""
        overdue_from = self._picture_time + self._usual_delay + GRACE_SECONDS
        return [
            (overdue_from + frames_after * self._frame_seconds, (str(move),) if move else ())
            for frames_after, move in self._bot.coming_moves(TIMETABLE_FRAMES)
        ]
