"""The cabinet's art in grey, at full size and shrunk. These are the tables of `grayscale.py`.

A pixel of a shrunk picture is called a cell here, and "pixel" always means one of the full screen.
A cell is the mean of the pixels under it, as with OpenCV's `INTER_AREA`, and cells are numbered in
reading order. Each table is built once, and is shared by all the environments of a process.
"""

from functools import cache, lru_cache
from math import ceil, gcd
from typing import Annotated, Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet import sprites
from mspacbot.cabinet.art import Art, packed
from mspacbot.cabinet.stamp import HEIGHT, TILE, WIDTH, Image
from mspacbot.model.arcade.grid import PILL_COUNT
from mspacbot.model.records import Array, Int32, Struct, UInt8, UInt16, dtype_of

Size = tuple[int, int]
"""A picture's height and width."""

GREY_WEIGHTS = np.array([0.2125, 0.7154, 0.0721])
"""The shares of red, green and blue in the grey of Gymnasium's `GrayscaleObservation`."""

FRACTION_BITS = 8
"""An "amount" is a grey level with so many bits after the point. It fits in 16 bits."""
SHARE_BITS = 16
"""A share of a cell's height or width has so many bits after the point."""
STRIP = sprites.SIZE
"""So many pixels of a row make a strip, which has a bit for each. The leftmost is the lowest."""

_LEAST_SIDE = 32
"""With fewer cells to a side, each has so many pixels that their rounding errors could show."""
_MOST_OFFSETS = 256
"""Stamps are shrunk ahead of time only if they can lie on the cells in at most so many ways. At
84x84 there are 192, which take 2 MB."""
_SIZES_KEPT = 4  # An environment keeps its own tables alive, however many sizes there are.


class _GreyDot(Struct):
    """A `Dot` with one channel."""

    x: UInt8
    y: UInt8
    colour: Annotated[np.ndarray, Array(UInt8, 1)]


class Part(Struct):
    """What a stamp or a pill adds to one cell."""

    cell: UInt16
    amount: UInt16


_PART = dtype_of(Part)


class Line(Struct):
    """Where one row of pixels falls among the rows of cells, or a column among the columns.

    Each field that tells a cell is already scaled, so that a row's plus a column's is its number.
    """

    cell: UInt16
    """The first of the two cells that it can touch."""
    next_cell: UInt16
    share: Int32
    """How much of `cell` it fills."""
    next_share: Int32
    origin: UInt16
    """The last cell, up to here, that begins where a pixel does. The pattern repeats from there."""
    offset: UInt16
    """The pixels since `origin`. A row's is scaled, so that with a column's it counts the ways."""


class Layers(NamedTuple):
    """The art at full size, in the form that tells what one thing hides of another."""

    walls: Image
    """As in the grey `Art`."""
    pills: NDArray[Any]
    """As in `Art`."""
    lit: NDArray[np.uint16]
    """[maze, strip * HEIGHT + y]: the pixels of its walls and of all its pills. There is an empty
    strip beyond each side of the screen."""
    greys: Image
    """[stamp, y, x]: its picture, on black."""
    masks: NDArray[np.uint16]
    """[stamp, strip, y]: the pixels that it covers."""
    sizes: NDArray[np.int64]
    """[stamp]: the height and the width that hold all its pixels."""


class ShrunkArt(NamedTuple):
    """All that pictures of one size are made from."""

    layers: Layers
    rows: NDArray[Any]
    """[y]: a `Line`."""
    columns: NDArray[Any]
    """[x]: a `Line`."""
    mazes: NDArray[np.uint16]
    """[maze, scheme, cell]: the amount of the walls and of all the pills."""
    pill_parts: NDArray[Any]
    """Each `Part` of one pill after another."""
    pill_starts: NDArray[np.uint32]
    """[maze, scheme, pill]: the index of its first part. One more entry marks the end."""
    parts: NDArray[Any]
    """Each `Part` of one stamp at one offset after another. Its cell counts from the origin."""
    starts: NDArray[np.uint32]
    """[stamp * offsets + offset]: the index of its first part. One more entry marks the end."""
    offsets: int
    """The ways in which a stamp can lie on the cells, or 0 if there are too many for `parts`."""


def _grey(rgb: Image) -> Image:
    """Turn the last axis from three channels to one, rounding down as Gymnasium does."""
    red, green, blue = (rgb[..., channel] * GREY_WEIGHTS[channel] for channel in range(3))
    return (red + green + blue).astype(np.uint8)[..., None]


@cache
def grey_art() -> Art:
    """The cabinet's art, for a screen of one channel."""
    art = packed(rgb=True)
    dots = np.zeros(len(art.dots), dtype_of(_GreyDot))
    dots["x"], dots["y"], dots["colour"] = art.dots["x"], art.dots["y"], _grey(art.dots["colour"])
    walls = np.array([_grey(maze.reshape(len(maze), -1, 3))[..., 0] for maze in art.walls])
    return art._replace(walls=walls, dots=dots)


def _strips(pixels: NDArray[np.bool_]) -> NDArray[np.uint16]:
    """Pack the last axis, which is a whole number of strips long."""
    return np.packbits(pixels, axis=-1, bitorder="little").view("<u2").astype(np.uint16)


@cache
def _layers() -> Layers:
    art = grey_art()
    stamp_count, x, y = len(art.starts) - 1, art.dots["x"], art.dots["y"]
    stamp = np.arange(stamp_count).repeat(np.diff(art.starts))
    sizes = np.maximum.reduceat(np.column_stack([y, x]), art.starts[:-1]).astype(np.int64) + 1
    height, width = sizes.max(axis=0)
    greys = np.zeros((stamp_count, height, ceil(width / STRIP) * STRIP), np.uint8)
    masks = np.zeros(greys.shape, np.bool_)
    greys[stamp, y, x], masks[stamp, y, x] = art.dots["colour"][:, 0], True

    lit = art.walls.any(axis=1).reshape(-1, HEIGHT, WIDTH)
    for maze, count in enumerate(PILL_COUNT):
        for pill, left, top in art.pills[maze, 0, :count].tolist():
            lit[maze, top : top + TILE, left : left + TILE] |= masks[pill, :TILE, :TILE]
    lit_strips = np.pad(_strips(lit), ((0, 0), (0, 0), (1, 1))).swapaxes(1, 2).reshape(len(lit), -1)
    mask_strips = _strips(masks).swapaxes(1, 2).copy()
    return Layers(art.walls, art.pills, lit_strips, greys, mask_strips, sizes)


class _Axis(NamedTuple):
    """The height or the width of the screen, and of the shrunk picture."""

    pixels: int
    cells: int

    @property
    def period(self) -> int:
        """The pixels after which a pixel and a cell begin together again."""
        return self.pixels // gcd(self.pixels, self.cells)

    def shares(self, starts: NDArray[Any], length: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """Spread runs of `length` pixels over the cells. Each run begins at one of `starts`.

        Returns:
            [run, n]: the cells that it may touch, and [run, n, pixel]: the share of each of those
            cells that each of its pixels fills.
        """
        scale, starts = self.cells / self.pixels, starts.astype(np.int64)[:, None]
        cells = starts * self.cells // self.pixels + np.arange(ceil(length * scale) + 1)
        edges = (starts + np.arange(length + 1)) * scale
        return cells, np.diff(np.clip(edges[:, None, :] - cells[:, :, None], 0, 1))

    def lines(self, cell_scale: int, offset_scale: int) -> NDArray[Any]:
        """A `Line` for each pixel, with its cells and its offset multiplied as given."""
        pixels, lines = np.arange(self.pixels), np.zeros(self.pixels, dtype_of(Line))
        cells, shares = self.shares(pixels, 1)
        lines["cell"], lines["next_cell"] = np.minimum(cells.T, self.cells - 1) * cell_scale
        lines["share"], lines["next_share"] = np.rint(shares[:, :, 0].T * (1 << SHARE_BITS))
        lines["origin"] = lines["cell"][pixels - pixels % self.period]
        lines["offset"] = pixels % self.period * offset_scale
        return lines


def _parts(
    down: _Axis, across: _Axis, greys: Image, tops: NDArray[Any], lefts: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """Shrink a picture in each of several places, or as many pictures as places.

    Returns:
        Each `Part` of one place after another, and how many each place has.
    """
    rows, row_shares = down.shares(tops, greys.shape[-2])
    columns, column_shares = across.shares(lefts, greys.shape[-1])
    amounts = _amounts(row_shares @ greys @ column_shares.swapaxes(1, 2))
    place, row, column = np.nonzero(amounts)
    parts = np.zeros(len(place), _PART)
    parts["cell"] = rows[place, row] * across.cells + columns[place, column]
    parts["amount"] = amounts[place, row, column]
    return parts, np.bincount(place, minlength=len(tops))


def _amounts(greys: NDArray[Any]) -> NDArray[np.uint16]:
    return np.rint(greys * (1 << FRACTION_BITS)).astype(np.uint16)


def _starts(counts: Any) -> NDArray[np.uint32]:
    """Where each run of a list begins, and where the last one ends, given their lengths."""
    return np.cumsum(np.append(0, counts)).astype(np.uint32)


def _shrunk_mazes(
    down: _Axis, across: _Axis
) -> tuple[NDArray[np.uint16], NDArray[Any], NDArray[np.uint32]]:
    """Make `ShrunkArt.mazes`, `pill_parts` and `pill_starts`."""
    layers = _layers()
    maze_count, scheme_count, most_pills = layers.pills.shape
    mazes = np.zeros((maze_count, scheme_count, down.cells * across.cells), np.uint16)
    starts = np.zeros((maze_count, scheme_count, most_pills + 1), np.uint32)
    runs: list[NDArray[Any]] = []
    for maze, scheme in np.ndindex(maze_count, scheme_count):
        walls = layers.walls[maze, scheme].reshape(HEIGHT, WIDTH).astype(np.float32)
        shrunk = cv2.resize(walls, (across.cells, down.cells), interpolation=cv2.INTER_AREA)
        mazes[maze, scheme] = _amounts(shrunk).reshape(-1)

        pills = layers.pills[maze, scheme, : PILL_COUNT[maze]]
        greys = layers.greys[pills["stamp"], :TILE, :TILE]
        parts, counts = _parts(down, across, greys, pills["top"], pills["left"])
        np.add.at(mazes[maze, scheme], parts["cell"], parts["amount"])
        starts[maze, scheme, : len(pills) + 1] = sum(map(len, runs)) + _starts(counts)
        runs.append(parts)
    return mazes, np.concatenate(runs, dtype=_PART), starts


def _shrunk_stamps(
    down: _Axis, across: _Axis, offsets: int
) -> tuple[NDArray[Any], NDArray[np.uint32]]:
    """Make `ShrunkArt.parts` and `starts`, for so many offsets."""
    layers = _layers()
    tops, lefts = np.divmod(np.arange(offsets), across.period)
    runs = [
        _parts(down, across, greys[:height, :width], tops, lefts)
        for greys, (height, width) in zip(layers.greys, layers.sizes, strict=True)
    ]
    parts, counts = zip(*runs, strict=True)
    return np.concatenate(parts, dtype=_PART), _starts(counts)


def can_shrink_to(size: Size) -> bool:
    """Whether `shrunk_art` takes a size. OpenCV enlarges by another rule than the mean."""
    height, width = size
    return _LEAST_SIDE <= height <= HEIGHT and _LEAST_SIDE <= width <= WIDTH


@lru_cache(_SIZES_KEPT)
def shrunk_art(size: Size) -> ShrunkArt:
    """Build the tables for pictures of a size."""
    height, width = size
    down, across = _Axis(HEIGHT, height), _Axis(WIDTH, width)
    offsets = down.period * across.period
    if offsets > _MOST_OFFSETS:
        offsets = 0
    return ShrunkArt(
        _layers(),
        down.lines(cell_scale=width, offset_scale=across.period),
        across.lines(cell_scale=1, offset_scale=1),
        *_shrunk_mazes(down, across),
        *_shrunk_stamps(down, across, offsets),
        offsets,
    )
