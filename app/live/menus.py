"""Whether a menu of the emulator's may be open, so that a key would work that and not the game.

No emulator tells. So a menu is taken to have opened on any of three signs:

1. The person has pressed a key that can open one. This is the quickest, but keys cannot be heard
   everywhere, and a mouse or a gamepad opens menus too.
2. The picture has the emulator's own look of a menu. Only MAME's is known, and needed: its game
   runs on behind a menu, through to the next game.
3. A large part of the picture has changed at once, as it never does in play.

Keys cannot tell that it has closed, as there are too many ways out. Only the pictures can: the game
must be running again, with nothing left over it.

Pictures are compared by a sparse grid of their pixels, a *sample*. Times are in seconds.
"""

import math
from collections import deque
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mspacbot.capture import Picture
from mspacbot.emulators.base import SMALLEST_MENU_SHARE, Emulator
from mspacbot.model.events import IN_GAME
from mspacbot.model.observation import Observation, Phase
from mspacbot.vision.pixel_grids import Indices, count_changes, pixels_at

SAMPLE_SIZE = 60, 70
"""Points across and down. Neither divides the game's size, so they never line up with pills."""
CHANGED_BRIGHTNESS = 30
"""A point has changed if a channel differs by more. MAME's dark box differs from black by 48."""

# The values below were chosen by judgement.
OPENING_SECONDS = 0.4
"""The time that a menu gets to appear after its key. On a busy machine, Stella's took 0.3."""
FADE_PICTURES = 12
"""A picture is compared with the one so many before it, so that a menu that fades in counts too."""
SAME_SCREEN_SHARE = 0.01
"""A still screen is as it was if less than this has changed, such as a word that blinks."""
MOTION_PICTURES = 8
"""Whether the game runs is judged by this many of the latest pictures."""
LEAST_MOVES = 3
"""It runs if it has moved in this many of them. An emulator's key for one frame gives fewer."""
STOPPED_SECONDS = 0.5
"""A game that shows no sign of life for so long was stopped, and not merely held up."""

_STEADY_PHASES = Phase.PLAYING, Phase.GHOST_EATEN
"""In these, nothing but the sprites and the pills changes from one picture to the next."""


@lru_cache(maxsize=4)
def _spread_over(length: int, points: int) -> Indices:
    return (np.arange(points) * length // points).astype(np.uint32)


def _sample_of(picture: Picture) -> Picture:
    (height, width), (across, down) = picture.shape[:2], SAMPLE_SIZE
    return pixels_at(picture, _spread_over(height, down), _spread_over(width, across))


def _compare(before: Picture, after: Picture) -> tuple[bool, float]:
    """Whether any point has changed, and the share that has along with the one above or below it.

    The share leaves single rows out. Stella now and then shifts its picture by a line, as a
    television did, and that changes every edge.
    """
    changed, in_pairs = count_changes(before, after, CHANGED_BRIGHTNESS)
    return changed > 0, in_pairs / math.prod(SAMPLE_SIZE)


def _changed_share(before: Picture, after: Picture) -> float:
    return _compare(before, after)[1]


@dataclass(slots=True)
class _Menu:
    """What is known of a menu that may be open."""

    before: Picture | None
    """A sample from before it opened, or None if the game no longer looks like that."""
    open_until: float = 0.0
    """It counts as open until this time, whatever the pictures show."""
    was_heard: bool = False
    """Whether the person pressed a key that can open one."""
    was_recognised: bool = False
    """Whether it had the emulator's look of a menu. The end of that look is then its end."""
    has_stopped_game: bool = False
    """Whether the game has stood still under it. The game's going on is then its end."""


class MenuWatch:
    """Is told of the person's keys and of each picture, and says whether a menu may be open."""

    def __init__(self, emulator: Emulator) -> None:
        self._emulator = emulator
        self._menu: _Menu | None = None
        self._shape: tuple[int, ...] = ()
        self._sample: Picture | None = None
        self._state = Observation()
        self._clear_samples: deque[Picture] = deque(maxlen=FADE_PICTURES)
        """The latest samples of play with nothing over it."""
        self._moves: deque[bool] = deque(maxlen=MOTION_PICTURES)
        """For each of the latest pictures, whether the game had moved."""
        self._alive_at = 0.0
        """When the game was last seen to be going on."""

    @property
    def is_open(self) -> bool:
        return self._menu is not None

    @property
    def is_in_doubt(self) -> bool:
        """Whether the only sign is something over a game that runs, which may be a mere message."""
        menu = self._menu
        return bool(menu and not menu.was_heard and not menu.was_recognised and self._is_running)

    @property
    def _is_running(self) -> bool:
        return sum(self._moves) >= LEAST_MOVES

    def note_key(self, key: str, with_modifier: bool, now: float) -> None:
        """Take in a key that the person has pressed in the game's window."""
        if with_modifier or self._emulator.may_open_menu(key):
            menu = self._open(before=self._sample)
            menu.was_heard, menu.open_until = True, now + OPENING_SECONDS
            self._moves.clear()

    def dismiss(self) -> None:
        """Take the picture as it is now for the game's own, on other evidence."""
        self._menu = None
        self._clear_samples.clear()

    def note_picture(self, picture: Picture, now: float, state: Observation) -> None:
        """Take in a picture of the game's window, its time, and what the Bot has read in it."""
        sample = _sample_of(picture)
        has_another_maze = state.maze and self._state.maze and state.maze != self._state.maze
        if picture.shape != self._shape or has_another_maze or state.phase is Phase.LEVEL_CLEAR:
            self._forget_looks()
        self._note_motion(sample, now, state)
        self._shape, self._sample, self._state = picture.shape, sample, state

        if self._emulator.shows_menu(sample):
            menu = self._open(before=None)
            menu.was_recognised, menu.open_until = True, now + OPENING_SECONDS
        elif self._menu is None:
            self._look_for_cover(sample)
        elif now >= self._menu.open_until and self._has_closed(self._menu, sample):
            self.dismiss()

    def _open(self, before: Picture | None) -> _Menu:
        self._menu = self._menu or _Menu(before)
        return self._menu

    def _forget_looks(self) -> None:
        """The earlier pictures are of no use for comparing: the window or the maze has changed."""
        self._clear_samples.clear()
        if self._menu:
            self._menu.before = None

    def _note_motion(self, sample: Picture, now: float, state: Observation) -> None:
        has_changed, share = _compare(sample if self._sample is None else self._sample, sample)
        has_moved = state.phase is not None and has_changed
        if share >= SMALLEST_MENU_SHARE:
            self._moves.clear()  # Something has just opened or closed, so those are out of date.
            has_moved = False
        if state.phase in IN_GAME:  # A menu has motion of its own, so here only actors count.
            has_moved = has_moved and any(
                old and new and new.seen and (old.x, old.y) != (new.x, new.y)
                for old, new in zip(
                    (self._state.pac, *self._state.ghosts), (state.pac, *state.ghosts), strict=True
                )
            )
        self._moves.append(has_moved)
        if self._menu and now - self._alive_at > STOPPED_SECONDS:
            self._menu.has_stopped_game = True
        if has_moved or state.phase not in (None, Phase.PLAYING):
            self._alive_at = now

    def _look_for_cover(self, sample: Picture) -> None:
        clear = self._clear_samples
        # Some emulators stop the game for a menu. While it moves, a small cover is then a message.
        least = self._emulator.menu_share_over_play if self._moves[-1] else SMALLEST_MENU_SHARE
        if clear and _changed_share(clear[0], sample) >= least:
            self._open(before=clear[0])
            self._moves.clear()
        elif self._state.phase in _STEADY_PHASES:
            clear.append(sample)
        elif self._state.phase is not None:
            clear.clear()

    def _has_closed(self, menu: _Menu, sample: Picture) -> bool:
        if menu.was_recognised:
            return True
        changed = None if menu.before is None else _changed_share(menu.before, sample)
        if self._state.phase not in IN_GAME:
            # The screens between games can stand still, and can change altogether.
            return self._is_running or (changed is not None and changed < SAME_SCREEN_SHARE)
        is_clear = changed is None or changed < self._emulator.menu_share_over_play
        # Vision can find moving ghosts in an animated menu, but hardly Ms. Pac-Man as well.
        she_is_in_view = self._state.pac is not None and self._state.pac.seen
        return self._is_running and (is_clear or (menu.has_stopped_game and she_is_in_view))
