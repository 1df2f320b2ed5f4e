"""Press a timetable's keys as they fall due, but only while that can do no harm.

No key goes down while the game lacks the focus or the person holds a modifier. And the moment that
the person presses any key in the game's window, everything is released: that key may have opened a
menu. Only a timetable that the bot made in the knowledge of that press is then obeyed. So this
class is quick and knows nothing of emulators, and the bot decides at leisure when to go on.
"""

import time
from collections.abc import Callable, Collection

from mspacbot.control.keyboard import MODIFIERS, Keyboard
from mspacbot.control.messages import Done, Entry, Held, Modifiers, Report, Stroke, Timetable


class Presser:
    """The one hand on the keys. Each method takes the time `now`, by `time.perf_counter`.

    Args:
        keyboard: It sends the keys.
        has_focus: Says whether a key would reach the game.
        report: It is told whatever the bot cannot know by itself.
    """

    def __init__(
        self, keyboard: Keyboard, has_focus: Callable[[], bool], report: Callable[[Report], None]
    ) -> None:
        self._keyboard = keyboard
        self._has_focus = has_focus
        self._report = report
        self._number = 0
        """The number of the latest timetable."""
        self._later: list[Entry] = []
        self._bot_believes: tuple[str, ...] = ()
        """The controls that the bot takes to be held."""

        self._presses_reported = 0
        self._persons_keys: set[str] = set()
        """The keys that the person has pressed in the game's window, and still holds."""
        self.modifiers: list[str] = []
        """The modifier keys that the person holds."""

        self._released_elsewhere: set[str] = set()
        """Controls whose release went to another window, so that the game may think them down."""
        self._released_under_modifier: set[str] = set()
        """Controls whose release the emulator may have taken for that of a hotkey, as Stella takes
        Alt+Left. The stick then stays over."""

    @property
    def due(self) -> float:
        """The time of the timetable's next entry, or infinity if there is none."""
        return self._later[0][0] if self._later else float("inf")

    def follow(self, timetable: Timetable, now: float) -> None:
        """Replace the timetable, and hold what it asks for at once."""
        self._number = timetable.number
        self._later = list(timetable.later)
        self._bot_believes = tuple(timetable.now)
        if timetable.presses_known < self._presses_reported:
            self.let_go(now)
        elif self._bot_believes != self._keyboard.held:
            self._hold(self._bot_believes, now)
            self._report(Done(time.perf_counter()))

    def play(self, now: float) -> None:
        """Hold the latest entry that is due, if any is."""
        controls = None
        while self.due <= now:
            _, controls = self._later.pop(0)
        if controls is not None:
            self._hold(controls, now)

    def hear(self, key: str, down: bool, now: float) -> None:
        """Take in a stroke of the person's, in whichever window."""
        if down and self._has_focus():
            self._persons_keys.add(key)
            self._note_modifiers()
            self.let_go(now)
            if key not in MODIFIERS:
                self._presses_reported += 1
                self._report(Stroke(key, down=True, with_modifier=bool(self.modifiers)))
        elif not down and key in self._persons_keys:
            self._persons_keys.remove(key)
            self._note_modifiers()
            if key in map(self._keyboard.key_of, self._keyboard.held):
                self.let_go(now)
            if key not in MODIFIERS:
                self._report(Stroke(key, down=False, with_modifier=bool(self.modifiers)))

    def check(self, now: float) -> None:
        """Let go if a modifier is held. This works even where keys cannot be heard."""
        self._note_modifiers()
        if self.modifiers:
            self.let_go(now)

    def let_go(self, now: float) -> None:
        """Give up the timetable, and release the keys.

        A key that the person holds too stays down until they release it, as the system keeps only
        one state for both of us.
        """
        self._later = []
        keyboard = self._keyboard
        shared = [each for each in keyboard.held if keyboard.key_of(each) in self._persons_keys]
        released = set(keyboard.held) - set(shared)
        keyboard.hold(shared)
        if released and self.modifiers:
            self._released_under_modifier |= released
        elif released and not self._has_focus():
            self._released_elsewhere |= released
        self._tell_bot((), now)

    def _hold(self, controls: Collection[str], now: float) -> None:
        """Hold these controls and no others if it is safe, and otherwise let go."""
        has_focus = bool(controls) and self._has_focus()
        self._note_modifiers()  # This comes last, so that it is as fresh as can be.
        if not has_focus or self.modifiers:
            self.let_go(now)
            return
        if self._released_elsewhere:
            self._keyboard.repeat_release(self._released_elsewhere)
        # Only a real press and release frees the stick after a modifier. They go out in one piece
        # with the new key, so no frame of the game is played with them.
        self._keyboard.hold(controls, tap_first=self._released_under_modifier - set(controls))
        self._released_elsewhere, self._released_under_modifier = set(), set()
        self._tell_bot(tuple(controls), now)

    def _tell_bot(self, held: tuple[str, ...], now: float) -> None:
        if held != self._bot_believes:
            self._bot_believes = held
            self._report(Held(self._number, now, held))

    def _note_modifiers(self) -> None:
        """Ask the system, as a release can go unheard: a locked screen swallows it."""
        keyboard = self._keyboard
        # A modifier can be one of the game's keys, as RetroArch's coin is. It is then most likely
        # we who hold it.
        modifiers = sorted(
            key
            for key in keyboard.modifiers_down()
            if key in self._persons_keys or not keyboard.sends(key)
        )
        if modifiers != self.modifiers:
            self.modifiers = modifiers
            self._report(Modifiers(modifiers))
