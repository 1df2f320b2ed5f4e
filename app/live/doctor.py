"""The checks of `mspacbot doctor`, from the display to the rules of the game."""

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
from mspacbot.live.finding import Finder, NoGameError
from mspacbot.live.loop import Loop, keys_cure
from mspacbot.live.options import Options
from mspacbot.live.results import Results
from mspacbot.live.session import Session
from mspacbot.live.stopping import CTRL_C
from mspacbot.outputs import write_output

LIBRARIES = ("mspacbot", "mss", "pynput", "numba", "numpy")
GRABS = 40
SLOW_GRAB_MS = 15
"""Grabs have a thread of their own, and need only keep up with the game."""
FIND_SECONDS = 3
TRIAL_SECONDS = 50
PLAIN_AGREEMENT = 0.9
"""With less, the trial goes on until the bot can give a verdict."""
LONG_DELAY = 6


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    ok: bool
    detail: str


class Doctor:
    """Runs the checks, and keeps the picture and the agreement that it saw."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.was_interrupted = False
        self.picture: Picture | None = None
        self.picture_shows = ""
        self.model_agreement: float | None = None
        self._disagreement: str | None = None

    def checks(self) -> Iterator[Check]:
        versions = ", ".join(f"{name} {version_of(name)}" for name in LIBRARIES)
        system = f"{platform.platform()}, Python {platform.python_version()}"
        yield Check("system", True, f"{system}, {versions}")
        try:
            finder = Finder(self._options.window, self._options.region, self._options.edition)
        except OSError as error:
            yield Check("display", False, str(error))
            return
        with closing(finder):
            screen_checks = [self._display(finder.screen), check_keyboard(), *self._game(finder)]
        yield from screen_checks
        if all(check.ok for check in screen_checks if check.name != "capture"):
            yield from self._trial()

    def _display(self, screen: Screen) -> Check:
        sizes = ", ".join(f"{box.width}x{box.height}" for box in screen.monitors)
        if screen.by_window:
            return Check("display", True, f"{sizes}, under XWayland")
        self.picture, self.picture_shows = screen.grab(screen.bounds), "the whole screen"
        return Check("display", True, sizes)

    def _game(self, finder: Finder) -> list[Check]:
        screen = finder.screen
        try:
            view, edition = finder.wait(FIND_SECONDS)
        except NoGameError as error:
            usual = screen.monitors[0]._replace(width=448, height=576).overlap(screen.bounds)
            capture = [] if screen.by_window else [check_capture(usual)]
            return [*capture, Check("game", False, str(error))]
        box = view.grab_box
        if not box.area:
            return [Check("game", False, f"The game {view.obstacle}.")]
        self.picture, self.picture_shows = screen.grab(box, view.window), "the game's window"
        where = f"{view.window.title!r} at {','.join(map(str, box))}, {edition.name} edition"
        return [check_capture(box, view.window), Check("game", True, where)]

    def _trial(self) -> Iterator[Check]:
        """Play for a while: nothing else shows that keys arrive, or which rules the game has."""
        options = replace(self._options, games=0, max_seconds=TRIAL_SECONDS)
        results = Session(options, self._enough).run()
        results.failures.raise_faults()
        self.was_interrupted = results.ended == CTRL_C
        yield from judge_trial(results)
        if results.keys_work:
            yield check_model(self.model_agreement, self._disagreement)

    def _enough(self, loop: Loop) -> str | None:
        bot = loop.bot
        self.model_agreement, self._disagreement = bot.model_agreement, bot.disagreement
        judged = bot.disagreement or (bot.model_agreement or 0) >= PLAIN_AGREEMENT
        return "checked" if bot.keys_work is False or (bot.keys_work and judged) else None


def check_model(agreement: float | None, disagreement: str | None) -> Check:
    if disagreement:
        return Check("model", False, disagreement)
    if agreement is None:
        return Check("model", True, "Too little was played to compare the game with the model.")
    return Check("model", True, f"{agreement:.0%} of the pictures were as the model foresaw.")


def judge_trial(results: Results) -> Iterator[Check]:
    if results.problem:
        yield Check("keys", False, results.problem)
    elif results.keys_work is None:
        why = "the game ended" if any(game.finished for game in results.games) else results.ended
        yield Check("trial", False, f"Too little was played to tell ({why}). Run this again.")
    elif not results.keys_work:
        yield Check("keys", False, f"She did not obey the direction keys. {keys_cure()}")
    else:
        yield Check("keys", True, "They arrive.")
        late = (results.latency or 0) > LONG_DELAY
        cure = " Turn off the emulator's shaders and frame buffering." if late else ""
        yield Check("delay", not late, f"{results.latency} frames from key to picture.{cure}")


def version_of(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "(version unknown)"


def check_keyboard() -> Check:
    try:
        load_pynput()
    except OSError as error:
        return Check("keyboard", False, str(error))
    return Check("keyboard", True, "Keys can be sent.")


def check_capture(box: Box, window: Window | None = None) -> Check:
    times = []
    with closing(open_screen(streaming=True)) as screen:
        for _ in range(GRABS):
            began = time.perf_counter()
            screen.grab(box, window)
            times.append((time.perf_counter() - began) * 1000)
    median = statistics.median(times)
    cure = " Make the game's window smaller." if median > SLOW_GRAB_MS else ""
    speed = f"{median:.2f} ms for {box.width}x{box.height}, with {screen.method}."
    return Check("capture", not cure, speed + cure)


def save_picture(picture: Picture, path: Path) -> Path:
    return write_output(path, cv2.imencode(".png", picture[..., :3])[1].tobytes()).path
