"""The checks of `mspacbot doctor`, from the display to the rules of the game.

The first checks only look: at the display, the keyboard, the speed of grabs, and for the game. If
nothing there rules play out, a trial follows, in which the bot really plays for a while. Nothing
else shows whether keys arrive, how late they are, and whether the game has the rules of the model.
"""

import platform
import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import cv2

from mspacbot.capture import Picture
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import Screen
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.windows import Window
from mspacbot.control.keyboard import load_pynput
from mspacbot.live.loop import Loop, keys_cure
from mspacbot.live.options import Options
from mspacbot.live.results import Results
from mspacbot.live.session import Session
from mspacbot.live.stop_signals import CTRL_C
from mspacbot.live.window_search import NoGameError, WindowSearch
from mspacbot.outputs import write_output

LIBRARIES = ("mspacbot", "mss", "pynput", "numba", "numpy")
"""The packages whose versions are reported."""
USUAL_WINDOW_SIZE = 448, 576
"""With no game to grab, grabs are timed at this size in pixels: twice the arcade's screen."""
SLOW_GRAB_MS = 15
"""Grabs have a thread of their own, so they need only be a little quicker than a frame."""

# The values below were chosen by judgement.
GRABS_TIMED = 40
"""The median is taken over so many grabs, so that a slow first one does not count."""
SEARCH_SECONDS = 3
"""How long to look for the game, which should be open already."""
TRIAL_SECONDS = 50
"""The longest trial. It must start a game, and play enough of it to judge the model."""
CLEAR_AGREEMENT = 0.9
"""With this share of pictures as foreseen, the trial need not wait for the Bot's own verdict."""
LONG_DELAY_FRAMES = 6
"""A longer delay from key to picture, which is twice the usual 3, fails the check."""


@dataclass(frozen=True, slots=True)
class Check:
    """One line of the report. The fields are keys of the JSON output."""

    name: str
    ok: bool
    detail: str
    """What was found and, for a failure, its cure."""


class Doctor:
    """Runs the checks. Its attributes are filled in as `checks` is iterated."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.was_interrupted = False
        """Whether Ctrl-C ended the trial."""
        self.picture: Picture | None = None
        """A grab of the game or else of the screen, to show the user what the bot sees."""
        self.picture_shows = ""
        """Which of the two it is, in words for the user."""
        self.model_agreement: float | None = None
        self._disagreement: str | None = None

    def checks(self) -> Iterator[Check]:
        """Run the checks in order, leaving out any that an earlier failure makes pointless."""
        versions = ", ".join(f"{name} {_version_of(name)}" for name in LIBRARIES)
        system = f"{platform.platform()}, Python {platform.python_version()}"
        yield Check("system", ok=True, detail=f"{system}, {versions}")
        try:
            search = WindowSearch(self._options.window, self._options.region, self._options.edition)
        except OSError as error:
            yield Check("display", ok=False, detail=str(error))
            return
        with closing(search):
            first_checks = [
                self._check_display(search.screen),
                _check_keyboard(),
                *self._check_capture_and_game(search),
            ]
        yield from first_checks
        # Slow grabs make play worse, but do not prevent it.
        if all(check.ok for check in first_checks if check.name != "capture"):
            yield from self._run_trial()

    def _check_display(self, screen: Screen) -> Check:
        sizes = ", ".join(f"{box.width}x{box.height}" for box in screen.monitors)
        if screen.by_window:  # Only windows can be grabbed there, and not the screen.
            return Check("display", ok=True, detail=f"{sizes}, under XWayland")
        self.picture = screen.grab(screen.bounds)
        self.picture_shows = "the whole screen"
        return Check("display", ok=True, detail=sizes)

    def _check_capture_and_game(self, search: WindowSearch) -> list[Check]:
        screen = search.screen
        try:
            view, edition = search.wait(SEARCH_SECONDS)
        except NoGameError as error:
            no_game = Check("game", ok=False, detail=str(error))
            if screen.by_window:
                return [no_game]
            width, height = USUAL_WINDOW_SIZE
            corner = screen.monitors[0]._replace(width=width, height=height)
            return [_check_capture(corner.overlap(screen.bounds)), no_game]
        box = view.grab_box
        if not box.area:
            return [Check("game", ok=False, detail=f"The game {view.obstacle}.")]
        self.picture = screen.grab(box, view.window)
        self.picture_shows = "the game's window"
        where = f"{view.window.title!r} at {','.join(map(str, box))}, {edition.name} edition"
        return [_check_capture(box, view.window), Check("game", ok=True, detail=where)]

    def _run_trial(self) -> Iterator[Check]:
        options = replace(self._options, games=0, max_seconds=TRIAL_SECONDS)
        results = Session(options, until=self._end_trial_when_sure).run()
        results.failures.raise_faults()
        self.was_interrupted = results.ended == CTRL_C
        yield from judge_trial(results)
        if results.keys_work:
            yield check_model(self.model_agreement, self._disagreement)

    def _end_trial_when_sure(self, loop: Loop) -> str | None:
        """Note the Bot's verdicts after a frame, and give a reason to end once they are all in."""
        bot = loop.bot
        self.model_agreement = bot.model_agreement
        self._disagreement = bot.disagreement
        if bot.keys_work is None:
            return None
        if not bot.keys_work:
            return "checked"
        model_is_judged = bot.disagreement or (bot.model_agreement or 0) >= CLEAR_AGREEMENT
        return "checked" if model_is_judged else None


def judge_trial(results: Results) -> Iterator[Check]:
    """Yield the checks of the keys and of their delay, from the results of a trial."""
    if results.problem:
        yield Check("keys", ok=False, detail=results.problem)
    elif results.keys_work is None:
        why = "the game ended" if any(game.finished for game in results.games) else results.ended
        detail = f"Too little was played to tell ({why}). Run this again."
        yield Check("trial", ok=False, detail=detail)
    elif not results.keys_work:
        yield Check("keys", ok=False, detail=f"She did not obey the direction keys. {keys_cure()}")
    else:
        yield Check("keys", ok=True, detail="They arrive.")
        is_late = (results.latency or 0) > LONG_DELAY_FRAMES
        detail = f"{results.latency} frames from key to picture."
        if is_late:
            detail += " Turn off the emulator's shaders and frame buffering."
        yield Check("delay", ok=not is_late, detail=detail)


def check_model(agreement: float | None, disagreement: str | None) -> Check:
    """Judge the game's rules, from `Bot.model_agreement` and `Bot.disagreement`."""
    if disagreement:
        return Check("model", ok=False, detail=disagreement)
    if agreement is None:
        detail = "Too little was played to compare the game with the model."
    else:
        detail = f"{agreement:.0%} of the pictures were as the model foresaw."
    return Check("model", ok=True, detail=detail)


def save_picture(picture: Picture, path: Path) -> Path:
    """Write a grab as a PNG file, and return its path."""
    _, png = cv2.imencode(".png", picture[..., :3])
    return write_output(path, png.tobytes()).path


def _version_of(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "(version unknown)"


def _check_keyboard() -> Check:
    try:
        load_pynput()
    except OSError as error:
        return Check("keyboard", ok=False, detail=str(error))
    return Check("keyboard", ok=True, detail="Keys can be sent.")


def _check_capture(box: Box, window: Window | None = None) -> Check:
    """Time grabs of a box, by the method that play would use."""
    times_ms = []
    with closing(open_screen(streaming=True)) as screen:
        for _ in range(GRABS_TIMED):
            began = time.perf_counter()
            screen.grab(box, window)
            times_ms.append((time.perf_counter() - began) * 1000)
    median_ms = statistics.median(times_ms)
    is_slow = median_ms > SLOW_GRAB_MS
    detail = f"{median_ms:.2f} ms for {box.width}x{box.height}, with {screen.method}."
    if is_slow:
        detail += " Make the game's window smaller."
    return Check("capture", ok=not is_slow, detail=detail)
