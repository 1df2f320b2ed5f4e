"""The cabinet in a window of its own, with MAME's keys."""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")

import pygame

from mspacbot.cabinet import sprites
from mspacbot.cabinet.machine import Cabinet
from mspacbot.cabinet.stamp import HEIGHT, WIDTH, Image
from mspacbot.errors import Error
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.observation import Direction, FruitKind

TITLE = "mspacbot cabinet"
COIN, START, PAUSE, QUIT = pygame.K_5, pygame.K_1, pygame.K_p, pygame.K_ESCAPE
STICK = {
    pygame.K_UP: Direction.UP,
    pygame.K_LEFT: Direction.LEFT,
    pygame.K_DOWN: Direction.DOWN,
    pygame.K_RIGHT: Direction.RIGHT,
}
MOST_FRAMES_OWED = 3
"""The window makes up for a delay of up to so many frames, and writes off a longer one, which would
make the game race. The number was chosen by judgement."""

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY")
# The buttons are also known by their keys' places, as on some layouts the digits need Shift.
_BY_PLACE = {pygame.KSCAN_5: COIN, pygame.KSCAN_1: START}


class NoDisplayError(Error, OSError):
    """There is no screen to open a window on."""


class Held(NamedTuple):
    """The controls during one frame."""

    move: Direction | None
    coin: bool
    start: bool


class Controls:
    """The keyboard as a stick and buttons. A tap shorter than a frame lasts for one frame."""

    def __init__(self) -> None:
        self.paused = self.closed = False
        self._held: list[int] = []
        """The keys that are down, in the order in which they were pressed."""
        self._tapped: list[int] = []
        """The keys that were pressed since the last frame, even if they are up again."""

    def handle(self, event: pygame.event.Event) -> None:
        """Take in one of the window's events."""
        if event.type in (pygame.KEYDOWN, pygame.KEYUP):
            key = _BY_PLACE.get(event.scancode, event.key)
            self._held = [other for other in self._held if other != key]
            if event.type == pygame.KEYDOWN:
                self._held.append(key)
                self._tapped.append(key)
                if key == PAUSE:
                    self.paused = not self.paused
                elif key == QUIT:
                    self.closed = True
        elif event.type == pygame.QUIT:
            self.closed = True

    def take(self) -> Held:
        """Return this frame's controls. Of two arrows held, the later one counts."""
        keys = self._tapped + self._held
        self._tapped = []
        move = next((STICK[key] for key in reversed(keys) if key in STICK), None)
        return Held(move=move, coin=COIN in keys, start=START in keys)


class Pacer:
    """Keeps the arcade's frame rate without drift. After a stall it does not race to catch up."""

    def __init__(self) -> None:
        self._due = time.perf_counter()

    def wait(self) -> None:
        """Sleep until the next frame is due."""
        period, now = 1 / FRAMES_PER_SECOND, time.perf_counter()
        self._due += period
        if self._due < now - MOST_FRAMES_OWED * period:
            self._due = now
        time.sleep(max(self._due - now, 0))


def fit(window: tuple[int, int], size: tuple[int, int] = (WIDTH, HEIGHT)) -> pygame.Rect:
    """The largest place in the middle of a window for a picture of this `size`, kept in shape."""
    scale = min(window[0] / size[0], window[1] / size[1])
    width, height = round(size[0] * scale), round(size[1] * scale)
    return pygame.Rect((window[0] - width) // 2, (window[1] - height) // 2, width, height)


def run(
    seed: int = 0, level: int = 1, scale: float = 2, fast: bool = False, hard: bool = False
) -> Cabinet:
    """Show a cabinet until its window is closed, and return it as it then stands.

    The window opens at `scale` times 224x288 pixels. The other arguments are those of `Cabinet`.
    """
    with display(instead="`mspacbot demo --headless`"):
        Cabinet(seed, level, started=True).step()  # This compiles before the window shows.
        cabinet, controls = Cabinet(seed, level, fast=fast, hard=hard), Controls()
        open_window(TITLE, (WIDTH, HEIGHT), scale)
        pacer = Pacer()
        with contextlib.suppress(KeyboardInterrupt):
            while not controls.closed:
                pacer.wait()
                for event in pygame.event.get():
                    controls.handle(event)
                held = controls.take()
                if not controls.paused:
                    cabinet.step(held.move, coin=held.coin, start=held.start)
                show(cabinet.picture())
        return cabinet


@contextlib.contextmanager
def display(instead: str) -> Iterator[None]:
    """Run pygame's display during a block, or raise a `NoDisplayError` if it cannot show a window.

    `instead` is what the error then suggests: a command that needs no display.
    """
    try:
        _start_display(instead)
        yield
    except pygame.error as error:
        raise NoDisplayError(
            f"Cannot draw the cabinet's window: {error}. It needs a display with 24-bit colour."
        ) from error
    finally:
        pygame.display.quit()


def open_window(title: str, size: tuple[int, int], scale: float) -> None:
    """Open a window of `scale` times a size, which the user may change. It needs a `display`."""
    pygame.display.set_caption(title)
    pygame.display.set_icon(surface_of(sprites.fruit(FruitKind.CHERRY).pixels))
    pygame.display.set_mode((round(size[0] * scale), round(size[1] * scale)), pygame.RESIZABLE)


def _start_display(instead: str) -> None:
    """Start pygame's display, or raise a `NoDisplayError` if nobody could see its window."""
    # This asks for a plain framebuffer, as through OpenGL pictures would wait for the monitor.
    os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
    chosen = os.environ.get("SDL_VIDEODRIVER")
    if sys.platform != "linux" or chosen or any(map(os.environ.get, _DISPLAYS)):
        with contextlib.suppress(pygame.error):
            pygame.display.init()
            if chosen or pygame.display.get_driver() not in ("offscreen", "dummy"):
                return
    raise NoDisplayError(
        "There is no display for the cabinet's window. "
        f"Run it on a desktop (check DISPLAY), or try {instead}."
    )


def surface_of(picture: Image) -> pygame.Surface:
    """A BGR picture as pygame takes it. The two share their memory."""
    return pygame.image.frombuffer(picture.data, picture.shape[1::-1], "BGR")


def show(picture: Image) -> None:
    """Fit a BGR picture into the open window."""
    window = pygame.display.get_surface()
    assert window is not None
    place = fit(window.get_size())
    if place.size != window.get_size():
        window.fill("black")
    screen = surface_of(picture).convert(window)
    pygame.transform.scale(screen, place.size, window.subsurface(place))
    pygame.display.flip()
