"""Sharing the keyboard with a person: whose turn it is, and why the bot must wait.

The guard process lets go of the keys the moment that the person presses one. This module decides
when the bot may go on. It may not while:

- the person has the game. They take it by pressing a direction, and give it back with one key;
- the person holds a modifier, with which an arrow can be a hotkey;
- a menu may be open, as `menus.py` judges;
- Ms. Pac-Man does not obey, so that the keys must be going to something else.

Where nothing else can end a wait, a `Probe` finds out whether she obeys again.
"""

from collections.abc import Mapping, Sequence

from mspacbot.capture import Picture
from mspacbot.control.keyboard import MODIFIERS
from mspacbot.control.messages import Modifiers, Stroke
from mspacbot.emulators.base import Emulator
from mspacbot.live.menus import MenuWatch
from mspacbot.live.probe import Probe
from mspacbot.model.events import IN_GAME
from mspacbot.model.observation import Direction, Observation, Phase

TRIAL_PICTURES = 300
"""After a wait, the Bot gets so many pictures of play to see that its keys work again. It needs
three turns for that, and five seconds nearly always have them."""


class Sharing:
    """Is told of the person's keys and of each picture, and says whether the bot may steer.

    Args:
        emulator: The emulator of the game's window.
        keys: The key for each of the game's controls.
        resume_key: The key that gives the game back, or None if keys cannot be heard.
        coaching: Whether the game is the person's for good.
    """

    def __init__(
        self,
        emulator: Emulator,
        keys: Mapping[str, str],
        resume_key: str | None,
        coaching: bool = False,
    ) -> None:
        self.menus = MenuWatch(emulator)
        self.coaching = coaching
        self.person_plays = coaching
        self.person_frames = 0
        """The pictures of play in which the game was the person's."""
        self._game_keys = set(keys.values())
        self._direction_keys = {keys[way] for way in map(str, Direction) if way in keys}
        self._resume_key = resume_key
        self._directions_down: set[str] = set()
        self._modifiers: Sequence[str] = ()
        self._probe = Probe()
        self._disobeys = False
        self._trial_pictures_left = 0

    @property
    def reason_to_wait(self) -> str | None:
        """Why the bot must not steer, in words that follow "Waiting: ", or None if it may."""
        resume_key = self._resume_key and key_label(self._resume_key)
        if self.person_plays:
            return f"you have the game; {resume_key} gives it back"
        if self._modifiers:
            return f"you are holding {MODIFIERS[self._modifiers[0]]}"
        if self.menus.is_open:
            way_out = f"; if there is none, press {resume_key}" if resume_key else ""
            return f"the game is paused, or a menu is open{way_out}"
        if self._disobeys:
            return "Ms. Pac-Man does not obey the keys, so a menu may be getting them"
        return None

    @property
    def probe_controls(self) -> tuple[str, ...]:
        """What to hold in spite of a `reason_to_wait`, which is nearly always nothing."""
        return self._probe.controls if self._needs_probe else ()

    @property
    def _needs_probe(self) -> bool:
        if self.person_plays or self._modifiers:
            return False
        return self.menus.is_in_doubt if self.menus.is_open else self._disobeys

    def hear(self, news: Stroke | Modifiers, now: float) -> None:
        """Take in what the person has done, at about the time `now` in seconds."""
        if isinstance(news, Modifiers):
            self._modifiers = news.keys
        elif not news.down:
            self._directions_down.discard(news.key)
        elif news.key == self._resume_key and not news.with_modifier:
            self.person_plays = self.coaching
            self._directions_down.clear()
            self._start_trial()
        elif news.key not in self._game_keys or news.with_modifier:
            self.menus.note_key(news.key, news.with_modifier, now)
        elif news.key in self._direction_keys:
            self._directions_down.add(news.key)
            self._see_if_person_steers()

    def note_picture(
        self, picture: Picture, now: float, state: Observation, keys_work: bool | None
    ) -> None:
        """Take in a picture, its time in seconds, what it shows, and the Bot's `keys_work`."""
        was_open = self.menus.is_open
        self.menus.note_picture(picture, now, state)
        if was_open and not self.menus.is_open:
            self._start_trial()
            self._see_if_person_steers()  # They may have been holding a direction all along.

        if state.phase is Phase.PLAYING:
            if self.person_plays:
                self.person_frames += 1
            self._trial_pictures_left = max(self._trial_pictures_left - 1, 0)
        is_on_trial = self._trial_pictures_left > 0
        self._disobeys = keys_work is False and not is_on_trial and state.phase in IN_GAME

        if not self._needs_probe:
            self._probe.rest()
        elif self._probe.update(state, now):
            self._start_trial()

    def _see_if_person_steers(self) -> None:
        """A direction takes the game over, unless it is meant for a menu."""
        if self._directions_down and not self.menus.is_open:
            self.person_plays = True

    def _start_trial(self) -> None:
        """There is new evidence that keys reach the game, which outweighs any from before."""
        self.menus.dismiss()
        self._disobeys = False
        self._trial_pictures_left = TRIAL_PICTURES


def key_label(key: str) -> str:
    """A key's name as a message has it, such as "Page Up"."""
    return key.replace("_", " ").title()
