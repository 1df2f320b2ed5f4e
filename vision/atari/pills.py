"""Keep track of which pills are left in the Atari 2600 maze.

An ordinary pill is there if its pixels are bright. One that a sprite covers stays as it was last
seen, unless Ms. Pac-Man is right on it.

Power pills are harder, because they blink: those on the left and those on the right are drawn by
turns, 8 frames each. Pictures that come every 16th frame never show one side's at all. So a dark
power pill counts as eaten only if one of these holds:

- another pill on its side is lit, so it is that side's turn;
- a pill on the other side is dark although she cannot have eaten it, which shows the same;
- it has been dark for a whole cycle, in pictures too close together to have missed its turn;
- the score has just risen by a power pill's worth, and she is near it.

Distances are in the screen's pixels, across plus down. The thresholds were chosen by judgement.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import PILLS
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Pac
from mspacbot.model.records import Bool, Int32, Struct, dtype_of
from mspacbot.vision.pictures import Image

from . import layout
from .palette import MazeColours
from .sprite_search import MAX_STEP, SpriteRecord

_BLUE_WEIGHT, _GREEN_WEIGHT, _RED_WEIGHT = 1, 5, 2
"""In eighths: the channels' shares in a pixel's brightness, as near as whole numbers come."""
_LIT_PERCENT = 40
"""A pill is lit if its brightness is this far from the floor's to the wall's. It is below half
because blur dims a thing so thin."""
_COVER_X, _COVER_Y = 5, 6
"""In pixels. A sprite this near to a pill covers it: half a sprite, and one more for blur."""
_LINGER_FRAMES = 3
"""A pill stays hidden for this long after a sprite, whose afterglow could pass for the pill."""
_HIDDEN_AT_START = 4
"""So many pills of a maze that has been filled again may be missed under sprites."""

_TURN_FRAMES = 8
"""For so long the cartridge draws the power pills of one side, and then those of the other."""
_TOUCH_DISTANCE = 13
"""In pixels. She eats a power pill when her sprite overlaps it, which it may from this far."""
_SEEN_SPEED, _UNSEEN_SPEED = 1, 4
"""In pixels a frame: the allowance for where she may have been between two pictures. It is larger
while flicker hides her, because her last known place is then older than the last picture."""

# How a pill shows in one picture.
_DARK, _HIDDEN, _LIT = range(3)

_Side = Literal["left", "right"]
_OTHER_SIDE: dict[_Side, _Side] = {"left": "right", "right": "left"}


class _Probe(Struct):
    """The 2x2 pixels by which a pill is read, and what they showed in the last picture."""

    row: Int32
    """The pill's place in the pill matrix."""
    column: Int32
    is_power: Bool
    x: Int32
    """The middle of the four pixels, which is the lower right one's x and y."""
    y: Int32
    hidden_frames: Int32
    """For how much longer the pill counts as covered by a sprite."""
    appearance: Int32
    """`_DARK`, `_HIDDEN` or `_LIT`."""


_PROBE = dtype_of(_Probe)


def _new_probes(pills: Sequence[layout.Pill]) -> NDArray[np.void]:
    probes = np.zeros(len(pills), _PROBE)
    probes["row"] = [pill.row for pill in pills]
    probes["column"] = [pill.column for pill in pills]
    probes["is_power"] = [pill.is_power for pill in pills]
    probes["x"] = [pill.x for pill in pills]
    # A power pill is taller, and its middle is two pixels higher.
    probes["y"] = [pill.y - 2 if pill.is_power else pill.y for pill in pills]
    return probes


@kernel
def _brightness(canvas: Image, x: int, y: int) -> int:
    blue, green, red = canvas[y, x, 0], canvas[y, x, 1], canvas[y, x, 2]
    return _BLUE_WEIGHT * blue + _GREEN_WEIGHT * np.int64(green) + _RED_WEIGHT * np.int64(red)


@kernel
def _covers(x: int, y: int, probe: _Probe) -> bool:
    return abs(x - probe.x) <= _COVER_X and abs(y - probe.y) <= _COVER_Y


@routine
def _read_probes(
    probes: Sequence[_Probe],
    matrix: NDArray[np.int8],
    canvas: Image,
    sprites: Sequence[SpriteRecord],
    threshold: int,
    frames: int,
) -> None:
    """See how each pill shows in a picture.

    Args:
        probes: One for each pill. Their `hidden_frames` and `appearance` are updated.
        matrix: The pill matrix. The ordinary pills that are in view are updated.
        canvas: The screen, as 160x210 BGR.
        sprites: All that were found on the canvas, doubtful ones included.
        threshold: The mean `_brightness` above which a pill is lit.
        frames: The game frames since the last picture.
    """
    for probe in probes:
        probe.hidden_frames = max(probe.hidden_frames - frames, 0)
        for sprite in sprites:
            if _covers(sprite.x, sprite.y, probe) or _covers(sprite.other_x, sprite.other_y, probe):
                probe.hidden_frames = _LINGER_FRAMES
        if probe.hidden_frames > 0:
            probe.appearance = _HIDDEN
            continue

        total = 0
        for y in range(probe.y - 1, probe.y + 1):
            for x in range(probe.x - 1, probe.x + 1):
                total += _brightness(canvas, x, y)
        is_lit = total > 4 * threshold
        probe.appearance = _LIT if is_lit else _DARK
        if not probe.is_power:
            matrix[probe.row, probe.column] = 1 if is_lit else 0


def _lit_threshold(colours: MazeColours) -> int:
    floor, wall = (
        _BLUE_WEIGHT * blue + _GREEN_WEIGHT * green + _RED_WEIGHT * red
        for blue, green, red in (colours.floor, colours.wall)
    )
    return floor + (wall - floor) * _LIT_PERCENT // 100


@dataclass
class _PowerPill:
    """What has been seen of one power pill."""

    place: layout.Pill
    probe_index: int
    side: _Side
    appearance: int = _DARK
    """In the last picture: `_DARK`, `_HIDDEN` or `_LIT`."""
    surely_there: bool = False
    """Whether it has been lit since Ms. Pac-Man was last near it. If so, it is only blinking."""
    dark_frames: int = 0
    """For how long it has been dark while nothing showed whose turn it was."""

    def distance(self, pac: Pac) -> int:
        return abs(pac.x - self.place.x) + abs(pac.y - self.place.y)

    def may_have_been_touched(self, pac: Pac | None, frames: int) -> bool:
        if pac is None:
            return True
        speed = _SEEN_SPEED if pac.seen else _UNSEEN_SPEED
        return self.distance(pac) <= _TOUCH_DISTANCE + speed * frames


class PillTracker:
    """Knows which pills of one maze are left. It begins by supposing that all are."""

    def __init__(self, maze: int) -> None:
        self.maze = maze
        """From 1."""
        self.matrix = PILLS[maze - 1].copy()
        """[row, column]: 1 for a pill, -1 for a power pill, else 0."""
        pills = layout.pills(maze)
        self._probes = _new_probes(pills)
        self._pill_at = {(pill.x, pill.y): pill for pill in pills}
        self._power_pills = [
            _PowerPill(pill, index, side="left" if pill.column == 0 else "right")
            for index, pill in enumerate(pills)
            if pill.is_power
        ]

    def update(
        self,
        canvas: Image,
        colours: MazeColours,
        sprites: Sequence[SpriteRecord],
        pac: Pac | None,
        frames: int,
    ) -> None:
        """Take in the next picture.

        Args:
            canvas: The screen, as 160x210 BGR.
            colours: The maze's colours on that canvas.
            sprites: An array of all that were found on it, doubtful ones included.
            pac: Where Ms. Pac-Man is, or was last seen.
            frames: The game frames since the last picture.
        """
        probes = cast(Sequence[_Probe], self._probes)
        _read_probes(probes, self.matrix, canvas, sprites, _lit_threshold(colours), frames)
        self._update_power_pills(pac, frames)
        if pac and pac.seen and (pill := self._pill_at.get((pac.x, pac.y))):
            self.matrix[pill.row, pill.column] = 0

    def start_life(self) -> None:
        """If the maze has been filled again, put back its power pills too, lit or not."""
        full = PILLS[self.maze - 1]
        ordinary = full > 0
        missing = np.count_nonzero(ordinary) - np.count_nonzero(self.matrix[ordinary])
        if missing <= _HIDDEN_AT_START:
            self.matrix[:] = full

    def eat_power_pill(self, pac: Pac, frames: int) -> None:
        """Learn from the score that a power pill may have gone within the last `frames` frames."""
        nearest = min(self._power_pills, key=lambda pill: pill.distance(pac))
        if nearest.distance(pac) <= _TOUCH_DISTANCE + MAX_STEP * frames:
            self._remove(nearest)

    def _update_power_pills(self, pac: Pac | None, frames: int) -> None:
        appearances = self._probes["appearance"]
        for pill in self._power_pills:
            pill.appearance = int(appearances[pill.probe_index])
            if pill.may_have_been_touched(pac, frames):
                pill.surely_there = False
            elif pill.appearance == _LIT:
                pill.surely_there = True

        drawn = self._sides_being_drawn()
        for pill in self._power_pills:
            if pill.appearance == _DARK and not drawn and frames <= _TURN_FRAMES:
                pill.dark_frames += frames
            else:
                pill.dark_frames = 0

            if pill.appearance == _LIT:
                self.matrix[pill.place.row, pill.place.column] = -1
            elif pill.appearance == _DARK:
                # A blend can show both sides at once, and then it is neither side's turn.
                is_its_turn = drawn == {pill.side}
                if is_its_turn or pill.dark_frames > 2 * _TURN_FRAMES:
                    self._remove(pill)

    def _sides_being_drawn(self) -> set[_Side]:
        """The sides whose turn the last picture shows it to be. Empty if it does not tell."""
        lit = {pill.side for pill in self._power_pills if pill.appearance == _LIT}
        return lit or {
            _OTHER_SIDE[pill.side]
            for pill in self._power_pills
            if pill.appearance == _DARK and pill.surely_there
        }

    def _remove(self, pill: _PowerPill) -> None:
        self.matrix[pill.place.row, pill.place.column] = 0
        pill.surely_there = False
