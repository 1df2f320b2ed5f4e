"""The checks of `mspacbot doctor`, from the display to the delay of a key."""

import platform
import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import cv2

from mspacbot.capture import Picture
from mspacbot.capture.live.screen import WAYLAND_CURE, Box, Screen, on_wayland
from mspacbot.control.keyboard import load_pynput
from mspacbot.editions import edition_named
from mspacbot.live.finding import Finder, NoGameError
from mspacbot.live.loop import Loop, keys_cure
from mspacbot.live.session import Options, Session

LIBRARIES = ("mspacbot", "mss", "pynput", "numba", "numpy")
GRABS = 40
SLOW_GRAB_MS = 6
FIND_SECONDS = 3
TRIAL_FRAMES = 480
TRIAL_SECONDS = 35
LONG_DELAY = 6


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    ok: bool
    detail: str


class Doctor:
    """Runs the checks, and keeps the picture that it saw."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.picture: Picture | None = None
        self.picture_shows = ""

    def checks(self) -> Iterator[Check]:
        versions = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
        system = f"{platform.platform()}, Python {platform.python_version()}"
        yield Check("system", True, f"{system}, {versions}")
        try:
            finder = Finder(
                self._options.window, self._options.region, edition_named(self._options.edition)
            )
        except OSError as error:
            yield Check("display", False, str(error))
            return
        with closing(finder):
            screen_checks = [self._display(finder.screen), check_keyboard(), *self._game(finder)]
        yield from screen_checks
        if all(check.ok for check in screen_checks if check.name != "capture"):
            yield from self._trial()

    def _display(self, screen: Screen) -> Check:
        self.picture, self.picture_shows = screen.grab(screen.bounds), "the whole screen"
        if on_wayland() and not self.picture[..., :3].any():
            return Check("display", False, f"The grab is black. {WAYLAND_CURE}")
        sizes = ", ".join(f"{box.width}x{box.height}" for box in screen.monitors)
        return Check("display", True, sizes + (", in a Wayland session" if on_wayland() else ""))

    def _game(self, finder: Finder) -> list[Check]:
        try:
            view = finder.wait(FIND_SECONDS)
        except NoGameError as error:
            usual = finder.screen.monitors[0]._replace(width=448, height=576)
            box = usual.overlap(finder.screen.bounds)
            return [check_capture(finder.screen, box), Check("game", False, str(error))]
        box = view.grab_box
        if not box.area:
            return [Check("game", False, f"The game {view.obstacle}.")]
        self.picture, self.picture_shows = finder.screen.grab(box), "the game's window"
        where = f"{view.window.title!r} at {','.join(map(str, box))}"
        return [check_capture(finder.screen, box), Check("game", True, where)]

    def _trial(self) -> Iterator[Check]:
        """Play for a few seconds: nothing else shows that keys arrive."""

        def enough(loop: Loop) -> str | None:
            needed = {None: TRIAL_FRAMES, True: TRIAL_FRAMES // 2, False: 0}[loop.bot.keys_work]
            return "checked" if loop.counter.seen >= needed else None

        results = Session(replace(self._options, max_seconds=TRIAL_SECONDS), enough).run()
        if results.problem or not results.frames_played:
            stopped = f"Nothing was played. Ended: {results.ended}."
            yield Check("keys", False, results.problem or stopped)
        elif not results.keys_work:
            yield Check("keys", False, f"No direction key was seen to work. {keys_cure()}")
        else:
            yield Check("keys", True, "They arrive.")
            late = (results.latency or 0) > LONG_DELAY
            cure = " Turn off the emulator's vsync and buffering." if late else ""
            yield Check("delay", not late, f"{results.latency} frames from key to picture.{cure}")


def check_keyboard() -> Check:
    try:
        load_pynput()
    except OSError as error:
        return Check("keyboard", False, str(error))
    return Check("keyboard", True, "Keys can be sent.")


def check_capture(screen: Screen, box: Box) -> Check:
    times = []
    for _ in range(GRABS):
        began = time.perf_counter()
        screen.grab(box)
        times.append((time.perf_counter() - began) * 1000)
    median = statistics.median(times)
    cure = " Make the game's window smaller." if median > SLOW_GRAB_MS else ""
    return Check("capture", not cure, f"{median:.2f} ms for {box.width}x{box.height}.{cure}")


def save_picture(picture: Picture, path: Path) -> None:
    path.write_bytes(cv2.imencode(".png", picture[..., :3])[1].tobytes())
