"""Sending the bot's moves on time: by its own keyboard, or by the guard's while it is held up.

The Bot counts on each key landing a steady number of frames after the picture that it answers. A
stall, in which this process does not run while the game does, would break that in two ways.

- A key of the plan would not be sent. So after each frame the guard, a process of its own, gets a
  timetable of the coming keys, each a little later than the bot would send it. A bot that is on
  time replaces the timetable before anything in it is due. After a stall the Bot is told what the
  guard has pressed.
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
from mspacbot.control.focus import FocusGuard
from mspacbot.control.guard import Guard
from mspacbot.control.guard_process import SILENCE_SECONDS
from mspacbot.model.observation import Direction

TIMETABLE_FRAMES = round(SILENCE_SECONDS / FRAME_SECONDS)
"""The timetable covers this many frames, which is as long as the guard plays for a silent bot."""

# The values below were chosen by judgement.
GRACE_SECONDS = 0.006
"""How much later than usual the bot's key must be for the guard to press it.

With much less, the guard would step in for a bot that is only thinking. With much more, its key
would land a frame late.
"""
STALE_SECONDS = 1.5 * FRAME_SECONDS
"""A picture or an answer that is this much later than usual is dropped: a newer picture is due."""
DELAYS_KEPT = 15
"""The usual delay is the median over so many changes of direction, which one stall cannot shift."""

_DIRECTION_OF_CONTROL = {str(direction): direction for direction in Direction}


class Steering:
    """Holds the keys, keeps the guard's timetable, and tells the Bot what was really pressed."""

    def __init__(self, bot: Bot, keys: FocusGuard, guard: Guard) -> None:
        """Steer for `bot`, with this process's `keys` and with the `guard` as a stand-in."""
        self._bot = bot
        self._keys = keys
        self._guard = guard
        self.guard_key_count = 0
        """How many keys the guard has pressed in the bot's place."""
        self._recent_delays: deque[float] = deque(maxlen=DELAYS_KEPT)
        self._usual_delay = 0.0
        """The seconds from a picture's coming onto the screen to the key that answers it."""
        self._picture_time = 0.0
        """When the last picture that the Bot answered came onto the screen."""
        self._frame_seconds = FRAME_SECONDS
        self._held_move: Direction | None = None
        """The direction that was pressed last, by either process."""
        self._has_dropped = False
        """Whether a picture or an answer has been dropped since keys were last sent."""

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

    def take_in_guard_keys(self) -> None:
        """Tell the keyboard and the Bot what the guard has pressed since the last answer."""
        for pressed_at, control in self._guard.pressed():
            # The control is "" if the guard found the focus gone and released the keys.
            self._keys.take_over((control,) if control else ())
            self._held_move = _DIRECTION_OF_CONTROL.get(control)
            self.guard_key_count += 1
            # This turns the time back into frames, as the inverse of `give_guard_timetable`.
            seconds_after = pressed_at - self._picture_time - self._usual_delay - GRACE_SECONDS
            frames_after = max(round(seconds_after / self._frame_seconds), 0)
            self._bot.note_move(self._held_move, frames_after)

    def send(self, controls: Sequence[str], picture_time: float, frame_rate: float) -> bool:
        """Hold the controls that answer a picture, and release all others.

        Args:
            controls: A direction, or the buttons that start a game, or nothing.
            picture_time: When the picture came onto the screen.
            frame_rate: The game's frames per second, as measured.

        Returns:
            False if a direction came too late to be sent. The old key then stays down, the Bot is
            told so, and the next picture must decide.
        """
        delay = time.perf_counter() - picture_time
        self._picture_time = picture_time
        self._frame_seconds = 1 / frame_rate
        move = _DIRECTION_OF_CONTROL.get(controls[0]) if controls else None
        if move and self.drop_if_stale(picture_time):
            self._bot.note_move(self._held_move)
            return False
        self._has_dropped = False
        if move and move != self._held_move:
            self._recent_delays.append(delay)
            self._usual_delay = statistics.median(self._recent_delays)
        self._keys.hold(controls)
        self._held_move = move
        return True

    def give_guard_timetable(self) -> None:
        """Give the guard the coming keys of the plan, or none if the bot is not steering."""
        timetable = []
        if self._held_move and self._keys.held:
            overdue_from = self._picture_time + self._usual_delay + GRACE_SECONDS
            timetable = [
                (overdue_from + frames_after * self._frame_seconds, str(move))
                for frames_after, move in self._bot.coming_moves(TIMETABLE_FRAMES)
            ]
        self._guard.expect(self._keys.held, timetable)

    def let_go(self) -> None:
        """Release every key, whichever process pressed it."""
        # The timetable is cancelled first, or the guard could press a key after the release.
        self._guard.expect(())
        self.take_in_guard_keys()
        self._keys.hold(())
        self._held_move = None
