"""What the bot sees and thinks, as a diagram.

It is a diagram on purpose: pale paths on slate, with rings for actors and no walls. Shown on the
same screen as the game, it must never be taken for it.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol, cast

import cv2
import numpy as np

from mspacbot.capture.source import Picture
from mspacbot.editions import DEFAULT, Edition
from mspacbot.model.observation import Direction, Ghost, Mode, Observation

Point = tuple[float, float]
Colour = tuple[int, int, int]

# The slate is too light for vision to take for the game's black.
SLATE, PATH, PILL, INK = (100, 78, 66), (130, 108, 96), (205, 195, 190), (235, 230, 228)
PAC, FRUIT, BLUE = (90, 225, 250), (130, 220, 130), (250, 150, 110)
GHOSTS = ((100, 100, 245), (225, 160, 240), (215, 215, 100), (85, 165, 245))
CELL, BRANCH = (175, 150, 135), (150, 235, 170)
IN_TIME, LATE = FRUIT, GHOSTS[0]

_STEPS = dict(zip(Direction, ((0, -1), (-1, 0), (0, 1), (1, 0)), strict=True))


class Thoughts(Protocol):
    """What `Bot.thoughts` tells, in game pixels."""

    @property
    def targets(self) -> Sequence[Point | None]: ...

    @property
    def paths(self) -> Sequence[Sequence[Point]]: ...

    @property
    def route(self) -> Sequence[Point]: ...

    @property
    def cells(self) -> Sequence[tuple[Point, Point]]: ...

    @property
    def branches(self) -> Sequence[Sequence[Point]]: ...


class _Pen:
    """Draws on a picture in game pixels."""

    def __init__(self, picture: Picture, scale: float) -> None:
        self.picture, self.scale = picture, scale
        self.height, self.width = (round(side / scale) for side in picture.shape[:2])

    def _at(self, x: float, y: float) -> tuple[int, int]:
        return round((x + 0.5) * self.scale), round((y + 0.5) * self.scale)

    def _size(self, length: float) -> int:
        return max(round(length * self.scale), 1)

    def line(self, points: Sequence[Point], colour: Colour, width: float = 0.5) -> None:
        """A line through the points, broken where it wraps round through a tunnel."""
        if len(points) < 2:
            return
        path = np.array(points, float)
        breaks = np.flatnonzero(abs(np.diff(path[:, 0])) > self.width / 2) + 1
        pieces = np.split(np.rint((path + 0.5) * self.scale).astype(np.int32), breaks)
        cv2.polylines(self.picture, pieces, False, colour, self._size(width))

    def disc(self, centre: Point, radius: float, colour: Colour) -> None:
        cv2.circle(self.picture, self._at(*centre), self._size(radius), colour, cv2.FILLED)

    def ring(self, centre: Point, radius: float, colour: Colour) -> None:
        self.disc(centre, radius, colour)
        self.disc(centre, radius - 1.5, SLATE)

    def box(self, corner: Point, opposite: Point, colour: Colour) -> None:
        cv2.rectangle(self.picture, self._at(*corner), self._at(*opposite), colour, cv2.FILLED)

    def frame(self, corner: Point, opposite: Point, colour: Colour) -> None:
        """A line round those pixels, shared with a rectangle that adjoins them."""
        (left, top), (right, bottom) = corner, opposite
        ends = self._at(left - 0.5, top - 0.5), self._at(right + 0.5, bottom + 0.5)
        cv2.rectangle(self.picture, *ends, colour)

    def text(self, words: str, start: Point) -> None:
        font, size = cv2.FONT_HERSHEY_SIMPLEX, 0.26 * self.scale
        cv2.putText(self.picture, words, self._at(*start), font, size, INK, 1, cv2.LINE_AA)


def draw(
    state: Observation,
    thoughts: Thoughts | None = None,
    frame_ms: float | None = None,
    scale: float = 2,
    edition: Edition = DEFAULT,
) -> Picture:
    """The diagram as a new BGR picture, `scale` times the game's size.

    `frame_ms` is the time that this frame took, shown against the length of a game frame.
    """
    pills = np.zeros((0, 1), np.int8) if state.pills is None else state.pills.astype(np.int8)
    pen = _Pen(_board(edition, state.maze, pills.tobytes(), pills.shape[1], scale).copy(), scale)
    if thoughts is not None:
        _draw_thoughts(pen, thoughts)
    if fruit := state.fruit:
        pen.box((fruit.x - 3, fruit.y - 3), (fruit.x + 3, fruit.y + 3), FRUIT)
    for ghost, colour in zip(state.ghosts, GHOSTS, strict=True):
        if ghost:
            _draw_ghost(pen, ghost, colour)
    if pac := state.pac:
        pen.ring((pac.x, pac.y), 6, PAC)
        _draw_heading(pen, (pac.x, pac.y), pac.direction, PAC)
    pen.text(_caption(state), edition.caption_at)
    if frame_ms is not None:
        _draw_budget(pen, frame_ms, 1000 / edition.frames_per_second)
    return pen.picture


@lru_cache(maxsize=2)
def _corridors(edition: Edition, maze: int | None, scale: float) -> Picture:
    width, height = (round(side * scale) for side in edition.size)
    pen = _Pen(np.full((height, width, 3), SLATE, np.uint8), scale)
    for (left, top), (right, bottom) in edition.corridors(maze) if maze else ():
        pen.box((left - 2, top - 2), (right + 2, bottom + 2), PATH)
    return pen.picture


@lru_cache(maxsize=1)
def _board(edition: Edition, maze: int | None, pills: bytes, columns: int, scale: float) -> Picture:
    pen = _Pen(_corridors(edition, maze, scale).copy(), scale)
    tiles = np.frombuffer(pills, np.int8)
    for tile in cast(list[int], np.flatnonzero(tiles).tolist()):
        pen.disc(edition.pill_centre(*divmod(tile, columns)), 0.7 if tiles[tile] > 0 else 3, PILL)
    return pen.picture


def _draw_thoughts(pen: _Pen, thoughts: Thoughts) -> None:
    for corner, opposite in thoughts.cells:
        pen.frame(corner, opposite, CELL)
    for branch in thoughts.branches:
        pen.line(branch, BRANCH)
        for leaf in branch[-1:]:
            pen.disc(leaf, 2, BRANCH)
    pen.line(thoughts.route, PAC, width=1.5)
    # Each ghost's path has a lane of its own, so that those in one corridor all show.
    for lane, path, colour in zip((-3, -2, 2, 3), thoughts.paths, GHOSTS, strict=False):
        pen.line([(x + lane, y + lane) for x, y in path], colour)
    for arm, target, colour in zip((3, 4, 5, 6), thoughts.targets, GHOSTS, strict=False):
        if target is not None:
            x, y = min(max(target[0], 3), pen.width - 4), min(max(target[1], 22), pen.height - 18)
            pen.line([(x - arm, y - arm), (x + arm, y + arm)], colour)
            pen.line([(x - arm, y + arm), (x + arm, y - arm)], colour)


def _draw_ghost(pen: _Pen, ghost: Ghost, colour: Colour) -> None:
    centre = ghost.x, ghost.y
    pen.ring(centre, 3 if ghost.mode is Mode.EYES else 6, colour)
    if ghost.mode is Mode.FRIGHTENED:
        pen.disc(centre, 4.5, INK if ghost.flashing else BLUE)
    _draw_heading(pen, centre, ghost.eyes or ghost.direction, colour)


def _draw_heading(pen: _Pen, centre: Point, direction: Direction | None, colour: Colour) -> None:
    if direction is not None:
        (x, y), (right, down) = centre, _STEPS[direction]
        pen.line([centre, (x + 8 * right, y + 8 * down)], colour, width=1)


def _caption(state: Observation) -> str:
    if state.phase is None:
        return "no game in view"
    facts = {"level": state.level, "score": state.score, "lives": state.spare_lives}
    known = [f"{name} {value:,}" for name, value in facts.items() if value is not None]
    return "   ".join([state.phase.replace("_", " "), *known])


def _draw_budget(pen: _Pen, frame_ms: float, whole_ms: float) -> None:
    left, length, top = 6, pen.width - 94, pen.height - 11
    used = length * min(frame_ms / whole_ms, 1)
    pen.box((left, top), (left + length, top + 5), PATH)
    pen.box((left, top), (left + used, top + 5), IN_TIME if frame_ms <= whole_ms else LATE)
    pen.text(f"{frame_ms:.1f} of {whole_ms:.1f} ms", (left + length + 6, top + 6))
