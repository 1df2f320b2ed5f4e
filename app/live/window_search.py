"""Deciding which window is the game. Keys will go to it, so a likeness is not enough.

The search grabs each window that the user's options allow, ten times a second or as fast as it can
read them, and takes the first that passes one of three tests:

1. Vision finds a maze in it. That is proof enough, whatever the window is called.
2. It looks like a start screen, and the user pointed to it or it is known for an emulator's. A
   start screen is little more than coloured text on black, and so is a terminal.
3. It is known for an emulator's, and cannot show the game as yet: it is covered, or its emulator
   pauses without the focus. Play begins by bringing it to the front.

A window is known for an emulator's if the bot launched it, or if its title names the game.

For an emulator that the bot has launched, the search also does what the user would: it brings the
window to the front, and answers "press any key".
"""

import contextlib
import itertools
import re
import sys
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mspacbot.capture import CaptureError, Picture
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import WindowChangedError
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.view import SMALLEST_SIDE_PIXELS, WindowView
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.control.keyboard import Keyboard
from mspacbot.editions import Edition, editions_for
from mspacbot.emulators import UNKNOWN, editions_titled, identify
from mspacbot.emulators.base import ARROWS, Command, Emulator
from mspacbot.errors import PlayError
from mspacbot.live import overlay_window
from mspacbot.live.activity import OTHER_GAMES, refusal
from mspacbot.live.launch import Program, start_emulator
from mspacbot.live.wayland import restart_advice
from mspacbot.model.observation import Problem

TERMINALS = re.compile(r"term|konsole|console|kitty|alacritty|rxvt|tilix|ghostty|cascadia", re.I)
"""Found in a terminal's class. It is dark, and its title may be the command that ran the game."""

# The values below were chosen by judgement.
WAIT_SECONDS = 10
"""How long to look, by default, for a game that should be open already."""
RETRY_SECONDS = 0.1
"""The rest between two passes over the windows."""
TAP_SECONDS = 0.15
"""How long "any key" is held: several frames, so that an emulator that polls cannot miss it."""
STATUS_SECONDS = 0.5
"""How long a launched emulator's supervisor may take to pass on that the emulator has failed."""
MOST_TITLES_LISTED = 8
"""How many windows a message lists when none has the title that was asked for."""


class NoGameError(CaptureError):
    """The screen works, but the game is not on it."""


class Reading(NamedTuple):
    """What one picture of a window tells of the edition in it."""

    with_maze: Edition | None
    """The edition whose maze is in view."""
    possible: list[Edition]
    """If no maze is in view, the editions that the picture does not rule out."""
    problem: Problem | None
    """What vision found wrong with the picture, such as that it is of Pac-Man."""


class _WaitingEmulator(NamedTuple):
    """An emulator whose window says "press any key"."""

    window: Window
    emulator: Emulator


def parse_region(text: str) -> Box:
    """Return the box that `--region X,Y,W,H` means, or raise `CaptureError`."""
    with contextlib.suppress(ValueError, TypeError):
        box = Box(*map(int, text.split(",")))
        if box.width > 0 and box.height > 0:
            return box
    raise CaptureError(f"--region takes X,Y,W,H in whole pixels, as in 0,0,448,576, not {text!r}.")


def press_a_key_cure(emulator: Emulator) -> str:
    """Return the advice for a user whose emulator is waiting for any key."""
    return (
        f"{emulator.label} is waiting at an information or warning screen: "
        "press any key in its window."
    )


def read_window(picture: Picture, title: str, editions: Sequence[Edition]) -> Reading:
    """Have each edition's vision read a picture, until one finds its maze or another game.

    Args:
        picture: A grab of the window, in BGR or BGRA.
        title: The window's title. The editions that it names are tried first, and if it names any,
            only those can be `possible`.
        editions: The editions to try, the likeliest first.
    """
    from mspacbot.rehearsal import load_vision

    possible = _editions_named_by(title, editions) or list(editions)
    if not picture[..., :3].any():  # A window that is still black is not worth loading vision for.
        return Reading(with_maze=None, possible=possible, problem=None)
    first_problem = None
    for edition in possible + [other for other in editions if other not in possible]:
        load_vision(edition)
        state = edition.new_vision().read(picture)
        problem = refusal(state)
        if problem in OTHER_GAMES:
            return Reading(with_maze=None, possible=[], problem=problem)
        if problem:
            first_problem = first_problem or problem
            possible = [other for other in possible if other is not edition]
        elif state.maze is not None:
            return Reading(with_maze=edition, possible=[], problem=None)
    return Reading(with_maze=None, possible=possible, problem=first_problem)


def _editions_named_by(title: str, editions: Sequence[Edition]) -> list[Edition]:
    """Return those of the editions for which some emulator gives its window such a title."""
    names = editions_titled(title)
    return [edition for edition in editions if edition.name in names]


def _is_terminal(window: Window) -> bool:
    return TERMINALS.search(window.app) is not None


def _is_large_enough(window: Window) -> bool:
    return min(window.box.width, window.box.height) >= SMALLEST_SIDE_PIXELS


def _blacken_covered_parts(picture: Picture, box: Box, windows_above: list[Window]) -> bool:
    """Blacken what other windows show in a grab of `box`, and return whether there was any.

    Otherwise an editor behind the game would seem to hold the maze, and would get the keys.
    """
    scale = picture.shape[1] / box.width  # A dense screen has more pixels than units of a box.
    is_covered = False
    for other in windows_above:
        cover = other.box.overlap(box).moved(-box.x, -box.y)
        x, y, width, height = (round(scale * length) for length in cover)
        if width > 0 and height > 0:
            picture[y : y + height, x : x + width] = 0
            is_covered = True
    return is_covered


class WindowSearch:
    """Looks for the game among the windows. Without a usable screen it raises `CaptureError`.

    It owns the connections to the desktop, the emulator that it launches and the view that it
    returns, so close it only when play is over.

    Args:
        title: Only a window with this in its title counts, in any letter case.
        region: Only this part of the screen counts, given as "X,Y,W,H".
        edition: The name of the only edition that counts. None allows any.
        likeliest_edition: The name of the edition to try first.
        may_press_keys: Whether it may answer a launched emulator's "press any key".
    """

    def __init__(
        self,
        title: str | None = None,
        region: str | None = None,
        edition: str | None = None,
        likeliest_edition: str | None = None,
        may_press_keys: bool = True,
    ) -> None:
        self._may_press_keys = may_press_keys
        self.editions = editions_for(edition, likeliest_edition)
        self._title = title
        self._region = None if region is None else parse_region(region)
        self._view: WindowView | None = None

        self._launched: Program | None = None
        self._ids_before_launch: set[int] = set()
        self._ids_brought_forward: set[int] = set()
        self._any_keys = itertools.cycle(("left", "right"))  # Old MAMEs take no others.

        # These explain a search that fails.
        self._last_problem: Problem | None = None
        self._unnamed_start_screen: Window | None = None
        """A window that looked like a start screen, with nothing else to vouch for it."""
        self._waiting_emulator: _WaitingEmulator | None = None
        """The emulator that was waiting for a key in the last pass over the windows."""

        self.screen = open_screen()
        try:
            if self._region and not self._region.overlap(self.screen.bounds).area:
                bounds = ",".join(map(str, self.screen.bounds))
                raise CaptureError(f"--region {region} is off the screen, which is {bounds}.")
            self._desktop: Desktop = open_desktop()
        except CaptureError:
            self.screen.close()
            raise

    def launch(self, command: Command) -> None:
        """Start an emulator, and consider only the windows that open from now on."""
        self._ids_before_launch = {window.id for window in self._desktop.windows()}
        self._launched = start_emulator(command)

    def wait(
        self, seconds: float, say: Callable[[str], None] = lambda _: None
    ) -> tuple[WindowView, Edition]:
        """Return a view of the game and its edition, as soon as the game is found.

        Args:
            seconds: How long to look. With 0 there is one pass over the windows.
            say: It takes messages for the user. It gets the same ones after every pass, so it must
                drop repeats.

        Raises:
            NoGameError: The time is up. The message has the likeliest cause and its cure.
            LaunchError: The emulator that was launched has failed.
        """
        pass_began = time.monotonic()
        deadline = pass_began + seconds
        while (found := self.search_once()) is None:
            if self._launched:
                self._launched.check()
            # Only a pass that began after the deadline is the last. One that has to compile vision
            # may outlast the whole wait, with a picture of an emulator that was still starting.
            if pass_began >= deadline:
                raise NoGameError(self._explain_failure())
            say("Looking for the game.")
            if waiting := self._waiting_emulator:
                was_answered = self._is_launched(waiting.window) and self._tap_key(waiting.window)
                if not was_answered:
                    say(press_a_key_cure(waiting.emulator))
            time.sleep(RETRY_SECONDS)
            pass_began = time.monotonic()
        window, edition = found
        self._view = WindowView(self.screen, self._desktop, window, self._region)
        return self._view, edition

    def search_once(self) -> tuple[Window, Edition] | None:
        """Make one pass over the windows, and return the game's with its edition, or None."""
        windows = self._desktop.windows()
        self._waiting_emulator = None
        known_first = sorted(self._candidates(windows), key=self._is_known_emulator, reverse=True)
        for window in known_first:
            with contextlib.suppress(WindowChangedError):  # It has closed or moved meanwhile.
                if edition := self._edition_in(window, windows):
                    return window, edition
        return None

    def emulator_of(self, window: Window) -> Emulator:
        """Return the emulator that a window belongs to, or `UNKNOWN`."""
        if _is_terminal(window):
            return UNKNOWN
        return identify(self._desktop.process_name(window), window.app, window.title)

    def check_for_crash(self) -> None:
        """Once the game's window has closed, raise an error if its emulator is known to have died.

        Raises:
            LaunchError: It was launched here. The message has its last words.
            PlayError: It was open already.
        """
        assert self._view is not None
        process = self._view.process
        if process.status is not None and not process.failure:
            return
        deadline = time.monotonic() + STATUS_SECONDS
        while self._launched and time.monotonic() < deadline:
            self._launched.check()
            time.sleep(RETRY_SECONDS)
        if process.failure:
            raise PlayError(f"The emulator has crashed: it ended {process.failure}.")

    def close(self) -> None:
        """Stop grabbing, end the emulator if it was launched here, and disconnect."""
        if self._view:
            self._view.close()
        if self._launched:
            self._launched.close()
        self._desktop.close()
        self.screen.close()

    def _candidates(self, windows: list[Window]) -> list[Window]:
        """Return those of the windows that the options allow. Both lists have the topmost first."""
        allowed = [
            window
            for window in windows
            if _is_large_enough(window)
            and window.title != overlay_window.TITLE
            and window.id not in self._ids_before_launch
            and (self._title or "").casefold() in window.title.casefold()
        ]
        region = self._region
        if region is None:
            return allowed
        # A region means the topmost window that has most of it.
        holders = [each for each in allowed if each.box.overlap(region).area > region.area / 2]
        return holders[:1]

    def _is_launched(self, window: Window) -> bool:
        """Whether a window that is new since the launch belongs to the program that was launched.

        A launcher or a sandbox may stand between our process and the window's, so any known
        emulator's window counts.
        """
        if self._launched is None:
            return False
        return window.pid == self._launched.pid or self.emulator_of(window) is not UNKNOWN

    def _is_known_emulator(self, window: Window) -> bool:
        """Whether a window's process or title shows it to be the game's, whatever is in it."""
        if self._is_launched(window):
            return True
        if _is_terminal(window):
            return False
        return window.title == self._title or bool(_editions_named_by(window.title, self.editions))

    def _may_get_a_coin(self, window: Window) -> bool:
        """Whether a window can be taken for the game on the evidence of a start screen."""
        user_pointed_to_it = bool(self._title or self._region) and not _is_terminal(window)
        return user_pointed_to_it or self._is_known_emulator(window)

    def _edition_in(self, window: Window, windows: list[Window]) -> Edition | None:
        """Return the edition that a window is running, or None if it may not be the game.

        `windows` are all that are on show, the topmost first.
        """
        box = self.screen.within_reach((self._region or window.box).overlap(window.box))
        if not box.area:
            return None
        emulator = self.emulator_of(window)
        is_launched = self._is_launched(window)
        if is_launched:
            self._bring_forward_once(window)
        picture = self.screen.grab(box, window)
        is_covered = False
        if not self.screen.by_window:  # A grab of the screen shows whatever lies on top.
            is_covered = _blacken_covered_parts(picture, box, windows[: windows.index(window)])
        inside = self._desktop.without_title_bar(picture, box, window)
        if emulator.waits_for_key(inside):
            self._waiting_emulator = _WaitingEmulator(window=window, emulator=emulator)
            return None

        # The first test is for a maze.
        reading = read_window(picture, window.title, self._editions_run_by(emulator))
        self._last_problem = reading.problem or self._last_problem
        if reading.with_maze:
            return reading.with_maze
        if reading.problem in OTHER_GAMES:
            return None

        # The second test is for a start screen.
        for edition in reading.possible:
            if edition.looks_like_start_screen(inside):
                if self._may_get_a_coin(window):
                    return edition
                self._unnamed_start_screen = window
                break

        # The third test is for an emulator that will show the game once it is in front. One that
        # we launched has been brought there already.
        is_asleep = emulator.pauses_without_focus and not self._desktop.has_focus(window)
        if (is_covered or is_asleep) and not is_launched and self._is_known_emulator(window):
            named = _editions_named_by(window.title, self.editions)
            return (named or self._editions_run_by(emulator))[0]
        return None

    def _editions_run_by(self, emulator: Emulator) -> list[Edition]:
        """Return those of our editions that an emulator can run, or all if it can run none."""
        return [each for each in self.editions if each.name in emulator.keys] or self.editions

    def _bring_forward_once(self, window: Window) -> None:
        """Raise a window, but never a second time: the user may have turned to something else."""
        if window.id not in self._ids_brought_forward:
            self._ids_brought_forward.add(window.id)
            self._desktop.activate(window)

    def _tap_key(self, window: Window) -> bool:
        """Answer "press any key". Return False if no key could safely be sent."""
        if not self._may_press_keys:
            return False
        with contextlib.closing(Keyboard(ARROWS)) as keyboard:
            if not self._desktop.has_focus(window) or keyboard.modifiers_down():
                return False
            keyboard.hold([next(self._any_keys)])
            time.sleep(TAP_SECONDS)
        return True

    def _explain_failure(self) -> str:
        """Say why no game was found and what to do, from the most telling evidence there is."""
        if self._waiting_emulator:
            return f"No game found. {press_a_key_cure(self._waiting_emulator.emulator)}"
        if self._last_problem:
            return f"No game found. {self._last_problem.message}"

        windows = self._desktop.windows()
        start_screen = self._unnamed_start_screen
        if self._title and not self._candidates(windows):
            titles = [repr(each.title) for each in windows if each.title and _is_large_enough(each)]
            listed = ", ".join(titles[:MOST_TITLES_LISTED])
            problem = f"No game found: no window has {self._title!r} in its title"
            cure = f"The windows on show are {listed}." if titles else "Start the game first."
        elif start_screen and start_screen.title and not _is_terminal(start_screen):
            problem = "No game found for certain, as no maze is in view"
            cure = f"If {start_screen.title!r} is the game, name it with --window."
        elif self._title or self._region or self._launched:
            problem = "No game found: neither a maze nor the start screen came into view there"
            cure = "Dismiss the emulator's own messages, or give it longer with --wait."
        else:
            problem = "No game found on the screen"
            cure = (
                "Open it and keep it in view, or give --emulator; "
                "if it is there, name its window with --window TITLE."
            )
        if self.screen.by_window and not self._launched and not start_screen:
            # This is XWayland, so the game may be in a native window that we cannot see at all.
            cure = restart_advice({window.pid for window in windows})
        if sys.platform == "darwin":
            cure += " If macOS asks again whether your terminal may record the screen, allow it."
        return f"{problem}. {cure}"
