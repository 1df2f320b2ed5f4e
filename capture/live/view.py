"""A window on the screen as a source of frames: followed as it moves, paced by its drawing.

At first the whole window is grabbed, or the region that the user chose. Once vision has said where
the game is, only that part is. Whenever windows may have moved, they are all listed again, to see
whether the game is still in view: it may be covered, minimised or off the screen.

An emulator goes to full screen, and back, by closing its window and opening another. So the view
moves to any new window of the same process, and counts as closed only once none can be expected.

The thresholds were chosen by judgement.
"""

import time
from collections.abc import Iterator

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabber import Grab, Grabber, Target
from mspacbot.capture.live.grabs.base import Screen
from mspacbot.capture.live.windows import Desktop, Window
from mspacbot.capture.live.windows.process import ProcessWatch
from mspacbot.capture.source import Frame, Picture

COVERED_SHARE = 0.02
"""How much of the game may be hidden, so that a neighbour's shadow does not stop play."""
_COVERED_SHARE_OF_WINDOW = 0.5
"""The same while the game's place is unknown. Only what hides most of the window surely hides
it."""
CROP_MARGIN = 8
"""In screen units: what is grabbed around the game, in case its place is a little off."""
CROP_SHARE = 0.7
"""The game must take less than this of a grab for a smaller grab to be worth the change."""
IDLE_SECONDS = 0.01
"""The wait between two checks while the game cannot be seen."""
PATIENCE_SECONDS = 0.1
"""The longest wait for a grab. After it the windows are listed again, as one may have changed."""
REOPEN_SECONDS = 10.0
"""How long a process that lives on without a window gets to open another."""
BLIND_REOPEN_SECONDS = 3.0
"""The same where the process cannot be watched. Every closing is then noticed this late."""
SMALLEST_SIDE_PIXELS = 100
"""A window with a shorter side is a panel, an icon or a tooltip, and cannot be the game's."""


class WindowView:
    """The newest picture of one window, or of a region that moves with it."""

    def __init__(
        self, screen: Screen, desktop: Desktop, window: Window, region: Box | None = None
    ) -> None:
        """`region`, in screen coordinates, limits the view to a part of the window."""
        self.screen = screen
        self.desktop = desktop
        self.window = window
        self.closed = False
        self.takes_focus_back = False
        """Whether `has_focus` asks for a lost focus, as suits a display that nobody else uses."""
        self._has_focus = False
        self.process = ProcessWatch(window.pid)
        self._gone_since: float | None = None
        """When the window was found to be gone, while no other has taken its place."""
        self._other_ids: set[int] = set()
        """The windows that have been on show beside the game's, and so are not its successor."""
        self.obstacle: str | None = None
        """Why the game cannot be seen, as words that follow "the game"."""
        # The next three boxes count from the window's corner, so they move with it.
        self._region = region and region.moved(-window.box.x, -window.box.y)
        """The part of the window that the user chose, if any."""
        self._region_by_size = {(window.box.width, window.box.height): self._region}
        """That part means nothing in a new window of another size."""
        self._crop: Box | None = None
        """The part that is grabbed, if that is less than the region or the window."""
        self._game: Box | None = None
        """Where vision has found the game."""
        self._aimed: Target | None = None
        """What the last picture was grabbed from."""
        self._marked: tuple[object, Target | None] | None = None
        """The last place that `mark_game` was given, and what that was a part of."""
        self._above: list[Window] = []
        """The windows that lie on top of this one."""
        self._picture: Picture | None = None
        """The last picture, unless the crop has changed since."""
        self.grabber = Grabber()
        self._list_windows()

    def _on_screen(self, part: Box | None) -> Box:
        """A part of the window in screen coordinates. None stands for the region, or the window."""
        box = self.window.box
        part = part or self._region
        return part.moved(box.x, box.y) if part else box

    @property
    def grab_box(self) -> Box:
        """What is grabbed now, in screen coordinates."""
        return self.screen.within_reach(self._on_screen(self._crop).overlap(self.window.box))

    def has_focus(self) -> bool:
        """Whether a key would reach the window. See also `takes_focus_back`."""
        if self.desktop.focus_may_have_moved(self.window) or not self._has_focus:
            self._has_focus = self.desktop.has_focus(self.window)
        if self.takes_focus_back and not self._has_focus and self._gone_since is None:
            self.desktop.activate(self.window)
        return self._has_focus

    def refresh(self) -> None:
        """Bring `window`, `closed` and `obstacle` up to date. Cheap while nothing moves."""
        # Not every move is reported: X11 tells of none within a window's frame, as when the title
        # bar goes for full screen. So an obstacle is looked at again and again.
        is_due = self.obstacle and time.perf_counter() - self._listed_at >= PATIENCE_SECONDS
        if self.desktop.rearranged() or is_due or self._gone_since is not None:
            self._list_windows()
        if self.obstacle:
            self.grabber.aim(None)

    def _list_windows(self) -> None:
        self._listed_at = time.perf_counter()
        windows = self.desktop.windows()
        index = next((i for i, other in enumerate(windows) if other.id == self.window.id), None)
        if index is None:
            index = next((i for i, other in enumerate(windows) if self._is_successor(other)), None)
        if index is None:
            self._note_absence()
            return
        old, new = self.window, windows[index]
        size = new.box.width, new.box.height
        if new.id != old.id:
            self._region = self._region_by_size.get(size)
        if new.id != old.id or size != (old.box.width, old.box.height):
            self.forget_game()
        self.window, self._above = new, windows[:index]
        self._other_ids = {other.id for other in windows if other is not new}
        self._gone_since = None
        self.obstacle = self._find_obstacle()

    def _is_successor(self, other: Window) -> bool:
        """Whether a window is one that the game's process has opened in place of its old one."""
        return (
            other.id not in self._other_ids
            and (other.pid, other.app) == (self.window.pid, self.window.app)
            and bool(other.pid or other.app)
            and min(other.box.width, other.box.height) >= SMALLEST_SIDE_PIXELS
        )

    def _note_absence(self) -> None:
        """Find out why the window is not on show, and whether it may come back."""
        if self.desktop.exists(self.window):
            self.obstacle = "is minimised or on another workspace"
            return
        self.obstacle = "has no window for the moment"
        now = time.perf_counter()
        self._gone_since = self._gone_since or now
        self.process.poll()
        if self.process.is_known:
            self.closed = self.process.has_ended or now - self._gone_since > REOPEN_SECONDS
        else:
            self.closed = now - self._gone_since > BLIND_REOPEN_SECONDS

    def _find_obstacle(self) -> str | None:
        if self.screen.by_window:
            return None if self.grab_box.area else "is outside --region"
        game = self._on_screen(self._game)
        allowed = game.area * (COVERED_SHARE if self._game else _COVERED_SHARE_OF_WINDOW)
        if game.area - game.overlap(self.screen.bounds).area > allowed or not self.grab_box.area:
            return "is partly off the screen"
        for other in self._above:
            if other.box.overlap(game).area > allowed:
                return f"is covered by {other.title!r}" if other.title else "is covered"
        return None

    def mark_game(self, place: tuple[float, float, float, float]) -> None:
        """Say where the game is in the last picture. Bars around it are then not grabbed.

        `place` is its x, y, width and height, in that picture's pixels.
        """
        if self._picture is None or self._marked == (place, self._aimed):
            return
        self._marked = place, self._aimed
        grabbed, corner = self.grab_box, self.window.box
        scale = grabbed.width / self._picture.shape[1]  # On macOS a unit can be two pixels.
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
        self._crop = self._game = self._marked = None

    def without_title_bar(self, picture: Picture) -> Picture:
        """The last picture, less what the desktop may have drawn at its top."""
        return self.desktop.without_title_bar(picture, self.grab_box, self.window)

    def next_grab(self) -> Grab | None:
        """The next frame's picture. None if grabs are held up, as while the window changes."""
        self._aimed = Target(self.window, self.grab_box)
        self.grabber.aim(self._aimed)
        grab = self.grabber.take(PATIENCE_SECONDS)
        if grab is None:
            self._list_windows()
        else:
            self._picture = grab.picture
        return grab

    def __iter__(self) -> Iterator[Frame]:
        """Every frame while the game can be seen, until its window is closed."""
        while not self.closed:
            if self.obstacle:
                time.sleep(IDLE_SECONDS)
            elif grab := self.next_grab():
                yield Frame(grab.picture, grab.time)
            self.refresh()

    def close(self) -> None:
        self.grabber.close()
        self.process.close()
