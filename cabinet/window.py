"""The cabinet in a window of its own, with MAME's keys."""

import contextlib
import os
import sys
import time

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

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY")
# By their place too, as on some layouts the digits need Shift.
_BY_PLACE = {pygame.KSCAN_5: COIN, pygame.KSCAN_1: START}


class NoDisplayError(Error, OSError):
    """There is no screen to open a window on."""


class Controls:
    """The keyboard as a stick and buttons. A tap shorter than a frame lasts for one frame."""

    def __init__(self) -> None:
        self.paused = self.closed = False
        self._held: list[int] = []  # in the order pressed
        self._tapped: list[int] = []

    def handle(self, event: pygame.event.Event) -> None:
        if event.type in (pygame.KEYDOWN, pygame.KEYUP):
            key = _BY_PLACE.get(event.scancode, event.key)
            self._held = [other for other in self._held if other != key]
            if event.type == pygame.KEYDOWN:
                self._held.append(key)
                self._tapped.append(key)
                self.paused ^= key == PAUSE
                self.closed |= key == QUIT
        elif event.type == pygame.QUIT:
            self.closed = True

    def take(self) -> tuple[Direction | None, bool, bool]:
        """This frame's move, coin and start. Of two arrows held, the later one counts."""
        keys, self._tapped = self._tapped + self._held, []
        move = next((STICK[key] for key in reversed(keys) if key in STICK), None)
        return move, COIN in keys, START in keys


class Pacer:
    """Keeps the arcade's frame rate without drift. After a stall it does not race to catch up."""

    def __init__(self) -> None:
        self._due = time.perf_counter()

    def wait(self) -> None:
        period, now = 1 / FRAMES_PER_SECOND, time.perf_counter()
        self._due += period
        if self._due < now - MOST_FRAMES_OWED * period:
            self._due = now
        time.sleep(max(self._due - now, 0))


def fit(window: tuple[int, int]) -> pygame.Rect:
    """The largest place for the screen in the middle of a window of this size."""
    scale = min(window[0] / WIDTH, window[1] / HEIGHT)
    width, height = round(WIDTH * scale), round(HEIGHT * scale)
    return pygame.Rect((window[0] - width) // 2, (window[1] - height) // 2, width, height)


def run(
    seed: int = 0, level: int = 1, scale: float = 2, fast: bool = False, hard: bool = False
) -> Cabinet:
    """Show a cabinet until its window is closed, and return it as it then stands."""
    try:
        _start_display()
        Cabinet(seed, level, started=True).step()  # compile before the window shows
        cabinet, controls = Cabinet(seed, level, fast=fast, hard=hard), Controls()
        pygame.display.set_caption(TITLE)
        pygame.display.set_icon(_surface(sprites.fruit(FruitKind.CHERRY).pixels))
        pygame.display.set_mode((round(WIDTH * scale), round(HEIGHT * scale)), pygame.RESIZABLE)
        pacer = Pacer()
        try:
            while not controls.closed:
                pacer.wait()
                for event in pygame.event.get():
                    controls.handle(event)
                held = controls.take()
                if not controls.paused:
                    cabinet.step(*held)
                show(cabinet.picture())
        except KeyboardInterrupt:
            pass
        return cabinet
    except pygame.error as error:
        raise NoDisplayError(
            f"Cannot draw the cabinet's window: {error}. It needs a display with 24-bit colour."
        ) from error
    finally:
        pygame.display.quit()


def _start_display() -> None:
    # A plain framebuffer: through OpenGL, pictures would wait for the monitor's refresh.
    os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
    chosen = os.environ.get("SDL_VIDEODRIVER")
    if sys.platform != "linux" or chosen or any(map(os.environ.get, _DISPLAYS)):
        with contextlib.suppress(pygame.error):
            pygame.display.init()
            if chosen or pygame.display.get_driver() not in ("offscreen", "dummy"):
                return
    raise NoDisplayError(
        "There is no display for the cabinet's window. "
        "Run it on a desktop (check DISPLAY), or try `mspacbot demo --headless`."
    )


def _surface(picture: Image) -> pygame.Surface:
    return pygame.image.frombuffer(picture.data, picture.shape[1::-1], "BGR")


def show(picture: Image) -> None:
    """Fit a BGR picture into the open window."""
    window = pygame.display.get_surface()
    assert window is not None
    place = fit(window.get_size())
    if place.size != window.get_size():
        window.fill("black")
    screen = _surface(picture).convert(window)
    pygame.transform.scale(screen, place.size, window.subsurface(place))
    pygame.display.flip()
