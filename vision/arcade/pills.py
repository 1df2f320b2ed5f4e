"""Keep the pill matrix, through sprites that hide pills and power pills that blink."""

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import CORRIDORS, PILLS
from mspacbot.model.codes import DX, DY
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import BRIGHTNESS
from mspacbot.vision.pictures import Image

from .layout import WIDTH
from .scene import PAC_MAN, Scene
from .tracker import is_covered

Matrix = NDArray[np.int8]
_BLINK = 24
"""A power pill dark for this many frames of play has been eaten. It blinks off for 10."""
_PERIOD = 20
_LONGEST_SCORE = 150
"""A pill that is unclear for more frames is not under a fruit's score, but blurred."""
_MOST_HIDDEN = 8
_DARK, _UNCLEAR, _LIT = range(3)
_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


class Pills:
    """What is believed of each pill, and the evidence against each belief."""

    def __init__(self, maze: int) -> None:
        self.maze = maze
        self.matrix: Matrix = PILLS[maze - 1].copy()
        self.started = False
        self.in_doubt = False
        """Whether a pill that has never been in view may well be there, or not."""
        self._tiles = np.ascontiguousarray(np.argwhere(self.matrix))
        self._fresh = self.matrix.copy()
        self._against = np.zeros(len(self._tiles), np.int64)
        self._unseen = self.matrix != 0
        self._guessing = True

    def update(self, scene: Scene, frames: int, moving: bool) -> None:
        """Take in a picture, `frames` after the last. `moving` tells play from a paused picture."""
        beliefs = self.matrix, self._against, self._unseen
        _update(scene, BRIGHTNESS, self._tiles, self._fresh, *beliefs, frames, moving)
        self.started = True
        pac = scene.tracks[PAC_MAN]
        if (moving or self._guessing) and pac["seen"] and 0 <= pac["x"] < WIDTH:
            hers = pac["y"] // 8, pac["x"] // 8
            if moving or self._unseen[hers]:
                self.matrix[hers], self._unseen[hers] = 0, False
        if self._guessing:
            self._guess_unseen(pac)

    def _guess_unseen(self, pac: np.void) -> None:
        """Pills are eaten in runs, so those that have never been in view go by their neighbours."""
        count, runs = cv2.connectedComponents(self._unseen.view(np.uint8), connectivity=4)
        self._guessing, self.in_doubt = count > 1, False
        known = (self._fresh != 0) & ~self._unseen
        bare = CORRIDORS[self.maze - 1] & (self._fresh == 0)
        for number in range(1, count):
            run = runs == number
            if run.sum() > _MOST_HIDDEN:  # not hidden but blurred: an eaten one would be dark
                self._unseen[run] = False
                continue
            around = cv2.dilate(run.view(np.uint8), _CROSS) > 0
            left = np.count_nonzero(self.matrix[known & around])
            eaten = np.count_nonzero(known & around) - left
            gone = eaten > 0 and (left == 0 or (eaten > 1 and run.sum() == 1))
            self.matrix[run] = 0 if gone else self._fresh[run]
            reachable = eaten > 0 or (bare & around).any()
            from_her = abs(np.argwhere(run) - (pac["y"] // 8, pac["x"] // 8)).max()
            self.in_doubt |= bool(reachable and not gone and from_her > 1)


@kernel
def _mean(scene: Scene, brightness: Image, left: int, top: int, width: int, height: int) -> int:
    total = 0
    for y in range(top, top + height):
        for x in range(left, left + width):
            total += brightness[scene.codes[y, x]]
    return total // (width * height)


@routine
def _pill(scene: Scene, brightness: Image, x: int, y: int) -> int:
    """A pill is a bright dot with dark on all sides. Sprites and scores are never that."""
    dot = _mean(scene, brightness, x + 3, y + 3, 2, 2)
    if dot < 45:
        return _DARK
    around = max(
        _mean(scene, brightness, x + 1, y + 2, 1, 4),
        _mean(scene, brightness, x + 6, y + 2, 1, 4),
        _mean(scene, brightness, x + 2, y + 1, 4, 1),
        _mean(scene, brightness, x + 2, y + 6, 4, 1),
    )
    return _LIT if dot > 70 and 4 * around < dot else _UNCLEAR


@routine
def _power_pill(scene: Scene, brightness: Image, x: int, y: int) -> int:
    darkest = 255
    for corner in range(4):
        left, top = x + 2 + corner % 2 * 2, y + 2 + corner // 2 * 2
        darkest = min(darkest, _mean(scene, brightness, left, top, 2, 2))
    if darkest < 45:
        return _DARK
    return _LIT if darkest > 140 and not is_covered(scene, x + 2, y + 2, 4) else _UNCLEAR


@routine
def _telling_frames(matrix: Matrix, row: int, column: int, frames: int) -> int:
    """For how much a power pill's darkness counts, when no other is lit to show that it should be.

    Pictures that come far apart can all fall in its dark turn. She cannot eat it without eating a
    pill beside it. While one of those is left, only their shift within the blink counts.
    """
    beside = 0
    for way in range(4):
        beside += matrix[row + DY[way], column + DX[way]] != 0
    shift = min(frames % _PERIOD, -frames % _PERIOD)
    return frames if beside == 0 else shift * (beside == 1)


@routine
def _update(
    scene: Scene,
    brightness: Image,
    tiles: NDArray[np.int64],
    fresh: Matrix,
    matrix: Matrix,
    against: NDArray[np.int64],
    unseen: NDArray[np.bool_],
    frames: int,
    moving: bool,
) -> None:
    blink_on = False
    for t in range(len(tiles)):
        row, column = tiles[t, 0], tiles[t, 1]
        if fresh[row, column] < 0:
            blink_on |= _power_pill(scene, brightness, column * 8, row * 8) == _LIT
    for t in range(len(tiles)):
        row, column = tiles[t, 0], tiles[t, 1]
        x, y, power = column * 8, row * 8, fresh[row, column] < 0
        sight = _power_pill(scene, brightness, x, y) if power else _pill(scene, brightness, x, y)
        if unseen[row, column]:
            if sight == _UNCLEAR and is_covered(scene, x + 2, y + 2, 4):
                continue
            against[t] += _telling_frames(matrix, row, column, frames) if power else frames
            if not power and sight == _UNCLEAR and against[t] < _LONGEST_SCORE:
                continue
            if power and sight == _DARK and not blink_on and against[t] < _BLINK:
                continue
            matrix[row, column] = fresh[row, column] * (sight != _DARK)
            unseen[row, column], against[t] = False, 0
        if sight == _UNCLEAR:
            continue
        if (sight == _LIT) == (matrix[row, column] != 0):
            against[t] = 0
            continue
        if sight == _LIT:
            against[t] += _BLINK // 2  # two pictures, so that one torn picture changes nothing
        elif not power:
            against[t] += _BLINK
        else:
            alone = _telling_frames(matrix, row, column, frames) * moving
            against[t] += max(_BLINK // 2, frames) if blink_on else alone
        if against[t] >= _BLINK:
            matrix[row, column], against[t] = fresh[row, column] * (sight == _LIT), 0
