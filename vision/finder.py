"""Follow the game from picture to picture, and resample it to a 224x288 canvas."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.model.jit import routine

from . import palette
from .arcade import layout, screens
from .arcade.screens import Screen
from .palette import HEIGHT, WIDTH, Image
from .register import Box, Survey, brightness, crop, find_maze, refine, survey

_SEARCH_EVERY = 12
"""Game frames between searches while the game is not in view."""
_CHECK_EVERY = 60
"""The same while one of its screens without a maze is."""
_PATIENCE = 360
"""Game frames for which a box is kept while it shows nothing recognisable; a sixth if blank."""
_MAZE_SHARE = 0.88


class PictureError(UsageError):
    """What was passed as a picture is not one."""


def checked(picture: Image) -> Image:
    """The picture itself, if it is 8-bit BGR or BGRA."""
    if not isinstance(picture, np.ndarray):
        raise PictureError(f"A picture must be a NumPy array, not {type(picture).__name__}.")
    if picture.dtype != np.uint8 or picture.ndim != 3 or picture.shape[2] not in (3, 4):
        raise PictureError(
            "A picture must be 8-bit BGR or BGRA, of shape (height, width, 3 or 4), "
            f"not {picture.dtype} of shape {picture.shape}."
        )
    return picture


def resample(picture: Image, box: Box, smooth: bool) -> Image:
    """The picture's colour at the centre of each game pixel."""
    part, inner = crop(picture, box)
    if part.size == 0:
        return np.zeros((HEIGHT, WIDTH, 3), np.uint8)
    if box[2:] == (WIDTH, HEIGHT) and part.shape[:2] == (HEIGHT, WIDTH) and inner[:2] == (0, 0):
        canvas = part.copy()
    else:
        across, down = box.width / WIDTH, box.height / HEIGHT
        tie = 0.0 if smooth else 0.01  # an even scale puts centres on the border of two pixels
        x, y = inner.x + (across - 1) / 2 + tie, inner.y + (down - 1) / 2 + tie
        flags = cv2.WARP_INVERSE_MAP | (cv2.INTER_LINEAR if smooth else cv2.INTER_NEAREST)
        matrix = np.array([[across, 0, x], [0, down, y]])
        canvas = np.asarray(cv2.warpAffine(part, matrix, (WIDTH, HEIGHT), flags=flags), np.uint8)
    return np.asarray(cv2.cvtColor(canvas, cv2.COLOR_BGRA2BGR)) if canvas.shape[2] == 4 else canvas


@routine
def _inspect(canvas: Image, edges: NDArray[np.int64]) -> tuple[float, float, float]:
    """Of a maze's wall edges: the share that are there, the share that are sharp and just where
    they belong, and their mean contrast in the direction that has least."""
    there = sharp = left = right = up = down = across = 0
    for e in range(len(edges)):
        x, y, dx, dy = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
        wall, beside = brightness(canvas, x, y), brightness(canvas, x + dx, y + dy)
        corridor = min(beside, brightness(canvas, x + 2 * dx, y + 2 * dy))
        there += max(wall, brightness(canvas, x - dx, y - dy)) > corridor + 50
        sharp += wall > 50 and beside <= brightness(canvas, x + 3 * dx, y + 3 * dy) + 2
        contrast = wall - beside
        left, right = left + contrast * (dx < 0), right + contrast * (dx > 0)
        up, down = up + contrast * (dy < 0), down + contrast * (dy > 0)
        across += dx != 0
    weakest = 2 * min(min(left, right) / across, min(up, down) / (len(edges) - across))
    return there / len(edges), sharp / len(edges), weakest


class Finder:
    """Knows where the game is, and what kind of screen it shows."""

    def __init__(self) -> None:
        self.box: Box | None = None
        self.canvas: Image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        self.codes = np.zeros((HEIGHT, WIDTH), np.uint16)
        self.screen = Screen.FOREIGN
        self.scheme = palette.SCHEMES[0]
        self.blurred = False
        self.flashing = False
        """Whether the walls are hollow, as they are between levels."""
        self.maze = 1
        """The maze last seen."""
        self._curves = palette.NEUTRAL
        self._wall = [0, 0, 0]
        self._contrast = 0.0
        self._shape: tuple[int, ...] = ()
        self._wait = 0
        self._doubt = 0

    def look(self, picture: Image, elapsed: int) -> Screen:
        """Take in the next picture."""
        before, frames = self.screen, max(elapsed, 1)
        if picture.shape[:2] != self._shape:
            self._shape, self.box, self._wait = picture.shape[:2], None, 0
        self.screen = self._follow(picture, before is Screen.MAZE)
        self._wait = self._wait - frames if self.screen is before else 0
        if self.screen is not Screen.MAZE and self._wait <= 0:
            self._search(picture)
            self._wait = _CHECK_EVERY if self.screen in screens.KNOWN else _SEARCH_EVERY
        self._doubt += frames * (6 if self.screen is Screen.BLANK else 1)
        if self.screen in screens.KNOWN:
            self._doubt = 0
        if self.screen is Screen.FOREIGN:
            self.box = None
        return self.screen

    def _follow(self, picture: Image, had_maze: bool) -> Screen:
        if self.box is None:
            return Screen.FOREIGN
        self.canvas = resample(picture, self.box, self.blurred)
        there, _, contrast = _inspect(self.canvas, layout.edges(self.maze))
        if had_maze and there > _MAZE_SHARE and contrast > 0.85 * self._contrast:
            self._contrast = max(self._contrast, contrast)
            return self._accept_maze()
        if self._lock(picture, self.box):
            return self._accept_maze()
        palette.encode(self.canvas, self._curves, self.codes)
        return screens.classify(self.codes)

    def _lock(self, picture: Image, box: Box) -> bool:
        """If the canvas, taken from this box, shows a maze, register that afresh."""
        shares = [_inspect(self.canvas, layout.edges(m + 1))[0] for m in range(layout.MAZES)]
        maze = 1 + shares.index(max(shares))
        exact = refine(picture, box, maze) if max(shares) > _MAZE_SHARE else None
        if exact is None:
            return False
        edges = layout.edges(maze)
        self.box, self.maze, self.canvas = exact, maze, resample(picture, exact, False)
        self.blurred = _inspect(self.canvas, edges)[1] < 0.9 or not self._is_flat(picture, exact)
        if self.blurred:
            self.canvas = resample(picture, exact, True)
        self._contrast = _inspect(self.canvas, edges)[2]
        self._wall = [0, 0, 0]
        return True

    @staticmethod
    def _is_flat(picture: Image, box: Box) -> bool:
        """Whether the maze holds only a few colours, as it does with no filter or compression."""
        row = picture[int(box.y + box.height * 0.48), max(int(box.x), 0) : int(box.x + box.width)]
        return len(np.unique(row[:, 1])) <= 12

    def _accept_maze(self) -> Screen:
        wall = self._colour(walls=True)
        self.flashing = max(wall) < 60
        if not self.flashing and math.dist(wall, self._wall) > 8:
            self._wall = wall
            self.scheme, self._curves = palette.adapt(self.maze, wall, self._colour(walls=False))
        palette.encode(self.canvas, self._curves, self.codes)
        return Screen.MAZE

    def _colour(self, walls: bool) -> list[int]:
        """The median colour of the walls or of the corridors."""
        colours = self.canvas.reshape(-1, 3).take(layout.swatches(self.maze, walls), axis=0)
        colours.sort(axis=0)
        return list(colours[len(colours) // 2].tolist())

    def _search(self, picture: Image) -> None:
        if min(picture.shape[:2]) < WIDTH // 2:
            return
        thinned = survey(picture)
        box = find_maze(picture, thinned)
        if box is not None:
            before, self.canvas = self.canvas, resample(picture, box, False)
            if self._lock(picture, box):
                self.screen = self._accept_maze()
                return
            self.canvas = before
        if self.screen not in screens.KNOWN:
            self._search_without_maze(picture, thinned)

    def _search_without_maze(self, picture: Image, thinned: Survey) -> None:
        if self._doubt > _PATIENCE:
            self.screen = Screen.FOREIGN
        codes, guessed = np.empty_like(self.codes), False
        for box, allowed in screens.candidates(thinned):
            canvas = resample(picture, box, False)
            palette.encode(canvas, self._curves, codes)
            screen = screens.classify(codes)
            if screen in allowed and (screen in screens.KNOWN or not guessed):
                self.box, self.canvas, self.screen, self._doubt = box, canvas, screen, 0
                self.codes[:], guessed = codes, True
                if screen in screens.KNOWN:
                    return


def locate(picture: Image) -> Box | None:
    """Where the game is in one picture: (x, y, width, height), or None if it is not to be seen.

    With a maze on screen the box is right to a fraction of a game pixel. On the title, start and
    intermission screens it may be a few game pixels out.
    """
    finder = Finder()
    return finder.box if finder.look(checked(picture), 1) in screens.KNOWN else None
