"""Deciding which window is the game. Keys will go to it, so a likeness is not enough."""

import contextlib
import re
import sys
import time
from collections.abc import Callable, Iterator

from mspacbot.capture import CaptureError, Picture
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import WindowChangedError
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.view import WindowView
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.editions import Edition
from mspacbot.emulators import UNKNOWN, identify
from mspacbot.emulators.base import Command, Emulator
from mspacbot.live import overlay
from mspacbot.live.launch import Program, start_emulator
from mspacbot.live.recognition import OTHER_GAMES, editions_for, read_window, suggested_by
from mspacbot.live.start_up import StartUp, waiting_for_key
from mspacbot.live.wayland import restart_advice
from mspacbot.model.observation import Problem

TERMINAL = re.compile(r"term|konsole|console|kitty|alacritty|rxvt|tilix|ghostty|cascadia", re.I)
"""A terminal is dark, and its title may be the command that started the game."""
SMALLEST_SIDE = 100
RETRY_SECONDS = 0.1


class NoGameError(CaptureError):
    """The screen works, but the game is not on it."""


def parse_region(text: str) -> Box:
    """`X,Y,W,H` as a box."""
    with contextlib.suppress(ValueError, TypeError):
        box = Box(*map(int, text.split(",")))
        if box.width > 0 and box.height > 0:
            return box
    raise CaptureError(f"--region takes X,Y,W,H in whole pixels, as in 0,0,448,576, not {text!r}.")


def blank_out_covers(picture: Picture, box: Box, window: Window, stack: list[Window]) -> bool:
    """Blacken what other windows show in a grab of `box`. True if there was any.

    Otherwise an editor behind the game would seem to hold the maze, and get the keys.
    """
    scale = picture.shape[1] / box.width
    hidden = False
    for other in stack[: stack.index(window)]:
        x, y, w, h = (round(scale * n) for n in other.box.overlap(box).moved(-box.x, -box.y))
        picture[y : y + h, x : x + w] = 0
        hidden |= w * h > 0
    return hidden


class Finder:
    """Looks for the game among the windows that the user's options allow."""

    def __init__(
        self,
        title: str | None = None,
        region: str | None = None,
        edition: str | None = None,
        likeliest: str | None = None,
    ) -> None:
        self.title, self.editions = title, editions_for(edition, likeliest)
        self.region = None if region is None else parse_region(region)
        self.emulator: Program | None = None
        self._view: WindowView | None = None
        self._problem: Problem | None = None
        self._older: set[int] = set()
        self._likely: Window | None = None
        self._message: tuple[Window, Emulator] | None = None
        """Where an emulator was waiting for a key at the last look."""
        self.screen = open_screen()
        try:
            if self.region and not self.region.overlap(self.screen.bounds).area:
                bounds = ",".join(map(str, self.screen.bounds))
                raise CaptureError(f"--region {region} is off the screen, which is {bounds}.")
            self.desktop: Desktop = open_desktop()
        except CaptureError:
            self.screen.close()
            raise
        self._start_up = StartUp(self.desktop)

    def emulator_of(self, window: Window) -> Emulator:
        if TERMINAL.search(window.app):
            return UNKNOWN
        return identify(self.desktop.process_name(window), window.app, window.title)

    def launch(self, command: Command) -> None:
        """Start an emulator, and consider only the windows that open from now on."""
        self._older = {window.id for window in self.desktop.windows()}
        self.emulator = start_emulator(command)

    def _candidates(self, stack: list[Window]) -> list[Window]:
        windows = [
            window
            for window in stack
            if min(window.box.width, window.box.height) >= SMALLEST_SIDE
            and window.title != overlay.TITLE
            and window.id not in self._older
            and (self.title or "").casefold() in window.title.casefold()
        ]
        if region := self.region:
            return [w for w in windows if 2 * w.box.overlap(region).area > region.area][:1]
        return windows

    def _is_launched(self, window: Window) -> bool:
        """A launcher or a sandbox may stand between our process and the window's."""
        if self.emulator is None:
            return False
        return window.pid == self.emulator.pid or self.emulator_of(window) is not UNKNOWN

    def _is_sure(self, window: Window) -> bool:
        """Whether a window's title or process is reason enough to bring it to the front."""
        if self._is_launched(window):
            return True
        titled = suggested_by(window.title, self.editions) or window.title == self.title
        return bool(titled) and not TERMINAL.search(window.app)

    def _is_named(self, window: Window) -> bool:
        chosen = bool(self.title or self.region) and not TERMINAL.search(window.app)
        return chosen or self._is_sure(window)

    def _edition_in(self, window: Window, stack: list[Window]) -> Edition | None:
        """The game is a window with a maze in it, or a named one on its start screen."""
        box = self.screen.within_reach((self.region or window.box).overlap(window.box))
        if not box.area:
            return None
        emulator, launched = self.emulator_of(window), self._is_launched(window)
        if launched:
            self._start_up.bring_forward(window)
        picture = self.screen.grab(box, window)
        hidden = not self.screen.by_window and blank_out_covers(picture, box, window, stack)
        inside = self.desktop.without_title_bar(picture, box, window)
        if emulator.waits_for_key(inside):
            self._message = window, emulator
            return None
        with_maze, possible, problem = read_window(picture, window.title, self._suited(emulator))
        self._problem = problem or self._problem
        if with_maze or problem in OTHER_GAMES:
            return with_maze
        if starting := next((e for e in possible if e.looks_like_start_screen(inside)), None):
            if self._is_named(window):
                return starting
            self._likely = window
        asleep = emulator.pauses_without_focus and not self.desktop.has_focus(window)
        if (hidden or asleep) and not launched and self._is_sure(window):
            return (suggested_by(window.title, self.editions) or self._suited(emulator))[0]
        return None

    def _suited(self, emulator: Emulator) -> list[Edition]:
        return [each for each in self.editions if each.name in emulator.keys] or self.editions

    def look(self) -> tuple[Window, Edition] | None:
        stack, self._message = self.desktop.windows(), None
        for window in sorted(self._candidates(stack), key=self._is_sure, reverse=True):
            with contextlib.suppress(WindowChangedError):
                if edition := self._edition_in(window, stack):
                    return window, edition
        return None

    def wait(
        self, seconds: float, say: Callable[[str], None] = lambda _: None
    ) -> tuple[WindowView, Edition]:
        """A view of the game, as soon as there is one. Raises `NoGameError` after `seconds`."""
        deadline = (looked := time.monotonic()) + seconds
        while (found := self.look()) is None:
            if self.emulator:
                self.emulator.check()
            if looked >= deadline:  # Not by the clock: a look that compiles may outlast the wait.
                raise NoGameError(self._why_not())
            say("Looking for the game.")
            if self._message:
                window, emulator = self._message
                if not (self._is_launched(window) and self._start_up.dismiss_message(window)):
                    say(waiting_for_key(emulator))
            time.sleep(RETRY_SECONDS)
            looked = time.monotonic()
        self._view = WindowView(self.screen, self.desktop, found[0], self.region)
        return self._view, found[1]

    def _why_not(self) -> str:
        if self._message:
            return f"No game found. {waiting_for_key(self._message[1])}"
        if self._problem:
            return f"No game found. {self._problem.message}"
        stack = self.desktop.windows()
        if self.title and not self._candidates(stack):
            large = [w for w in stack if w.title and min(w.box[2:]) >= SMALLEST_SIDE]
            titles = ", ".join(repr(window.title) for window in large[:8])
            problem = f"No game found: no window has {self.title!r} in its title"
            cure = f"The windows on show are {titles}." if titles else "Start the game first."
        elif self._likely and self._likely.title and not TERMINAL.search(self._likely.app):
            problem = "No game found for certain, as no maze is in view"
            cure = f"If {self._likely.title!r} is the game, name it with --window."
        elif self.title or self.region or self.emulator:
            problem = "No game found: neither a maze nor the start screen came into view there"
            cure = "Dismiss the emulator's own messages, or give it longer with --wait."
        else:
            problem = "No game found on the screen"
            cure = (
                "Open it and keep it in view, or give --emulator; "
                "if it is there, name its window with --window TITLE."
            )
        if self.screen.by_window and not (self.emulator or self._likely):
            cure = restart_advice({window.pid for window in stack})
        if sys.platform == "darwin":
            cure += " If macOS asks again whether your terminal may record the screen, allow it."
        return f"{problem}. {cure}"

    def close(self) -> None:
        if self._view:
            self._view.close()
        if self.emulator:
            self.emulator.close()
        self.desktop.close()
        self.screen.close()


@contextlib.contextmanager
def open_game(
    title: str | None = None,
    region: str | None = None,
    edition: str | None = None,
    wait: float = 10,
) -> Iterator[WindowView]:
    """The game on the screen, as a source of frames that ends when its window is closed."""
    with contextlib.closing(Finder(title, region, edition)) as finder:
        yield finder.wait(wait)[0]
