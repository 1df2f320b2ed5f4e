"""A window on the screen as a source of frames: followed as it moves, paced by its drawing."""

import time
from collections.abc import Iterator

import numpy as np

from mspacbot.capture.live.screen import Box, Screen
from mspacbot.capture.live.windows import Desktop, Window
from mspacbot.capture.source import Frame, Picture

FRAME_SECONDS = 1 / 60
LATE = 1.5
"""Frames after a new picture at which the next is given up on, and the old one stands in."""
COVERED_SHARE = 0.02
"""How much of the game may be hidden, so that a neighbour's shadow does not stop play."""
CROP_MARGIN = 8
CROP_SHARE = 0.7
"""The game must take less than this of a grab for a smaller grab to be worth the change."""
REGRABS = 2
REST_SECONDS = 0.0005
IDLE_SECONDS = 0.01


def same(first: Picture, second: Picture) -> bool:
    """Whether two grabs are equal, compared a pixel at a time for speed."""
    return np.array_equal(first.view(np.uint32), second.view(np.uint32))


class WindowView:
    """The newest picture of one window, or of a region that moves with it."""

    def __init__(
        self, screen: Screen, desktop: Desktop, window: Window, region: Box | None = None
    ) -> None:
        self.screen = screen
        self.desktop = desktop
        self.window = window
        self.closed = False
        self.obstacle: str | None = None
        """Why the game cannot be seen, as words that follow "the game"."""
        # These three count from the window's corner.
        self._region = region and region.moved(-window.box.x, -window.box.y)
        self._crop: Box | None = None
        self._game: Box | None = None
        self._above: list[Window] = []
        self._picture: Picture | None = None
        self._due = 0.0
        self._survey()

    def _on_screen(self, part: Box | None) -> Box:
        box = self.window.box
        part = part or self._region
        return part.moved(box.x, box.y) if part else box

    @property
    def grab_box(self) -> Box:
        return self._on_screen(self._crop).overlap(self.screen.bounds)

    def has_focus(self) -> bool:
        return self.desktop.has_focus(self.window)

    def refresh(self) -> None:
        """Bring `window`, `closed` and `obstacle` up to date. Cheap while nothing moves."""
        if self.desktop.rearranged():
            self._survey()

    def _survey(self) -> None:
        windows = self.desktop.windows()
        place = next((i for i, other in enumerate(windows) if other.id == self.window.id), None)
        if place is None:
            self.closed = not self.desktop.exists(self.window)
            self.obstacle = "is minimised or on another workspace"
            return
        if windows[place].box[2:] != self.window.box[2:]:
            self.forget_game()
        self.window, self._above = windows[place], windows[:place]
        self.obstacle = self._find_obstacle()

    def _find_obstacle(self) -> str | None:
        game = self._on_screen(self._game)
        # Until the game's place is known, only what hides most of the window surely hides it.
        allowed = game.area * (COVERED_SHARE if self._game else 0.5)
        if game.area - game.overlap(self.screen.bounds).area > allowed:
            return "is partly off the screen"
        for other in self._above:
            if other.box.overlap(game).area > allowed:
                return f"is covered by {other.title!r}" if other.title else "is covered"
        return None

    def mark_game(self, place: tuple[float, float, float, float]) -> None:
        """Say where the game is in the last picture. Bars around it are then not grabbed."""
        if self._picture is None:
            return
        grabbed, corner = self.grab_box, self.window.box
        scale = grabbed.width / self._picture.shape[1]
        game = Box(*(round(value * scale) for value in place))
        game = game.moved(grabbed.x - corner.x, grabbed.y - corner.y)
        if game == self._game:
            return
        self._game = game
        wanted = game.grown(CROP_MARGIN).moved(corner.x, corner.y).overlap(grabbed)
        if 0 < wanted.area < CROP_SHARE * grabbed.area:
            self._crop = wanted.moved(-corner.x, -corner.y)
            self._picture = None
        self.obstacle = self._find_obstacle()

    def forget_game(self) -> None:
        """Go back to grabbing everything."""
        self._crop = self._game = None

    def next_frame(self) -> tuple[Frame, bool]:
        """The next picture and True, or the same again and False once a frame has gone by."""
        box, last = self.grab_box, self._picture
        while True:
            left = max(0.0, self._due - time.perf_counter())
            painted = self.desktop.await_paint(self.window, left)
            now = time.perf_counter()
            picture = self.screen.grab(box)
            if last is None or not same(picture, last):
                self._picture = self._settled(picture, box)
                self._due = now + LATE * FRAME_SECONDS
                return Frame(self._picture, now), True
            if now >= self._due:
                self._due = max(self._due + FRAME_SECONDS, now + FRAME_SECONDS / 2)
                return Frame(last, now), False
            if painted:  # It was another program, which may never stop.
                time.sleep(REST_SECONDS)

    def _settled(self, picture: Picture, box: Box) -> Picture:
        """Grab again if drawing went on during the grab, which may have torn the picture."""
        for _ in range(REGRABS):
            if not self.desktop.await_paint(self.window, 0):
                break
            picture = self.screen.grab(box)
        return picture

    def __iter__(self) -> Iterator[Frame]:
        """Every frame while the game can be seen, until its window is closed."""
        while not self.closed:
            if self.obstacle:
                time.sleep(IDLE_SECONDS)
            else:
                yield self.next_frame()[0]
            self.refresh()

    def close(self) -> None:
        self.desktop.close()
        self.screen.close()
