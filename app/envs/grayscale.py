"""Small grey pictures, made at their own size without drawing the full screen.

Gymnasium's wrappers take the grey of each pixel, and then the mean of the pixels under each "cell"
of the small picture. Both steps are linear, so the result is the sum of the shrunk walls, the
shrunk pills and the shrunk stamps, less whatever pixels a stamp hides. `grey_art.py` has shrunk all
of those ahead of time, each stamp for every way in which it can lie on the cells.

So a picture starts as the full maze. A short list of amounts is taken away for each pill that is
gone, and one is added for each stamp. The hidden pixels are few: bit masks find them, from the
topmost stamp down, and they are taken away one by one. A stamp with no list, as at the mouth of a
tunnel or at an unusual size, has its pixels added one by one instead. The sums are rounded only at
the end, so the picture is within a grey level or two of the wrappers'.

What is drawn where is not decided here: the cabinet lists it in a `Scene`.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from mspacbot.cabinet.art import Mark
from mspacbot.cabinet.display import Display
from mspacbot.cabinet.drawing import NO_DEMO, compose
from mspacbot.cabinet.scene import SCENE, Scene
from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.cabinet.view import PILL_WORDS, holds_pill
from mspacbot.model.arcade.grid import NO_PILL, PILL_COUNT, PILL_INDEX, tile_at
from mspacbot.model.jit import jit, kernel
from mspacbot.model.records import signed

from .grey_art import FRACTION_BITS, SHARE_BITS, STRIP, Layers, Line, Part, ShrunkArt

Canvas = NDArray[np.uint16]
"""[cell]: the sum of its amounts. It may overflow on the way, as the hidden pixels undo that."""
Bits = NDArray[np.uint16]
"""A bit for each pixel of the screen, laid out as one maze of `Layers.lit`."""

_WHOLE_STRIP = (1 << STRIP) - 1
_HALF_A_LEVEL = 1 << (FRACTION_BITS - 1)
_SPARE_BITS = 2 * SHARE_BITS - FRACTION_BITS
"""A grey times two shares has so many more bits after the point than an amount."""

_lowest_bit = cast(Callable[[Any], int], trailing_zeros)
"""The place of a number's lowest set bit, in compiled code. `bits &= bits - 1` clears that bit."""


@jit
def fill_shrunk(pictures: NDArray[np.uint8], art: ShrunkArt, displays: NDArray[Any]) -> None:
    """Make a small grey picture of each game.

    Args:
        pictures: Shape [games, height * width]. The pictures are written here.
        art: The tables for that size.
        displays: A `Display` for each game.
    """
    cells = pictures.shape[1]
    canvas = np.empty(cells, np.uint16)
    covered = np.empty(art.layers.lit.shape[1], np.uint16)
    scenes = np.empty(1, SCENE)
    for index in range(len(displays)):
        display: Display = displays[index]
        high_score = display.now.score
        compose(scenes[0], display, high_score, NO_DEMO)
        _lay_maze(canvas, art, scenes[0])
        _add_marks(canvas, art, scenes[0], covered)
        picture = pictures[index]
        for cell in range(cells):
            picture[cell] = np.uint16(canvas[cell] + _HALF_A_LEVEL) >> FRACTION_BITS


@kernel
def _lay_maze(canvas: Canvas, art: ShrunkArt, scene: Scene) -> None:
    """Begin the canvas afresh with the walls and the pills, or with black."""
    if not scene.has_maze:
        for cell in range(len(canvas)):
            canvas[cell] = 0
        return
    full_maze = art.mazes[scene.maze, scene.scheme]
    for cell in range(len(canvas)):
        canvas[cell] = full_maze[cell]

    starts = art.pill_starts[scene.maze, scene.scheme]
    for word in range(PILL_WORDS):
        gone = np.int64(~scene.pills[word])
        while gone:
            number = word * 64 + _lowest_bit(gone)
            if number >= PILL_COUNT[scene.maze]:
                return
            for index in range(starts[number], starts[number + 1]):
                part: Part = art.pill_parts[index]
                canvas[part.cell] -= part.amount
            gone &= gone - 1


@kernel
def _add_marks(canvas: Canvas, art: ShrunkArt, scene: Scene, covered: Bits) -> None:
    """Add a scene's stamps, from the top one down. `covered` is room to work in."""
    for strip in range(len(covered)):
        covered[strip] = 0
    for index in range(scene.count - 1, -1, -1):
        mark = scene.marks[index]
        is_added = _add_whole(canvas, art, mark)
        if index < scene.hud_start or not is_added:
            _settle_pixels(canvas, art, scene, mark, is_added, covered)


@kernel
def _add_whole(canvas: Canvas, art: ShrunkArt, mark: Mark) -> bool:
    """Add a stamp's list of amounts, and return whether it has one for that place."""
    height, width = art.layers.sizes[mark.stamp, 0], art.layers.sizes[mark.stamp, 1]
    if not (art.offsets and 0 <= mark.left <= WIDTH - width and 0 <= mark.top <= HEIGHT - height):
        return False
    row: Line = art.rows[mark.top]
    column: Line = art.columns[mark.left]
    origin = row.origin + column.origin
    run = mark.stamp * art.offsets + signed(row.offset + column.offset)
    for index in range(art.starts[run], art.starts[run + 1]):
        part: Part = art.parts[index]
        canvas[origin + part.cell] += part.amount
    return True


@kernel
def _settle_pixels(
    canvas: Canvas, art: ShrunkArt, scene: Scene, mark: Mark, is_added: bool, covered: Bits
) -> None:
    """Leave on the canvas just those pixels of a stamp that show, and none of the maze under them.

    Args:
        canvas: The picture so far.
        art: The tables for its size.
        scene: The scene that the stamp is in.
        mark: The stamp and its place.
        is_added: Whether the canvas has all the stamp's pixels already. If not, it has none.
        covered: The pixels of the stamps above this one. Its own are added.
    """
    layers, stamp, top = art.layers, mark.stamp, mark.top
    height, width = layers.sizes[stamp, 0], layers.sizes[stamp, 1]
    for strip in range((width + STRIP - 1) // STRIP):
        left = mark.left + strip * STRIP
        if not -STRIP < left < WIDTH:
            continue
        on_screen = _WHOLE_STRIP << max(-left, 0) & _WHOLE_STRIP >> max(left + STRIP - WIDTH, 0)
        for y in range(max(top, 0), min(top + height, HEIGHT)):
            own = signed(layers.masks[stamp, strip, y - top]) & on_screen
            showing = own & ~_strip_at(covered, left, y)
            _cover(covered, left, y, own)

            wrong = own & ~showing if is_added else showing
            while wrong:
                x = left + _lowest_bit(wrong)
                grey = signed(layers.greys[stamp, y - top, x - mark.left])
                _add_pixel(canvas, art, x, y, -grey if is_added else grey)
                wrong &= wrong - 1

            hiding = showing & _strip_at(layers.lit[scene.maze], left, y) if scene.has_maze else 0
            while hiding:
                x = left + _lowest_bit(hiding)
                _add_pixel(canvas, art, x, y, -_maze_grey(layers, scene, x, y))
                hiding &= hiding - 1


@kernel
def _strip_of(x: int, y: int) -> tuple[int, int]:
    """The index of a pixel's strip in `Bits`, and its bit in that strip."""
    return (x // STRIP + 1) * HEIGHT + y, x % STRIP


@kernel
def _strip_at(bits: Bits, left: int, y: int) -> int:
    """The bits of a row from the pixel `left` on. There are at least a strip's worth."""
    strip, shift = _strip_of(left, y)
    return (signed(bits[strip]) | signed(bits[strip + HEIGHT]) << STRIP) >> shift


@kernel
def _cover(bits: Bits, left: int, y: int, pixels: int) -> None:
    """Set the bits of a strip of `pixels` that begins at the pixel `left`."""
    strip, shift = _strip_of(left, y)
    bits[strip] |= pixels << shift
    bits[strip + HEIGHT] |= pixels << shift >> STRIP


@kernel
def _maze_grey(layers: Layers, scene: Scene, x: int, y: int) -> int:
    """The grey of the wall or the pill at a pixel. No tile has both."""
    number = PILL_INDEX[scene.maze, tile_at(x, y)]
    if number == NO_PILL:
        return signed(layers.walls[scene.maze, scene.scheme, y * WIDTH + x])
    pill: Mark = layers.pills[scene.maze, scene.scheme, number]
    return signed(layers.greys[pill.stamp, y - pill.top, x - pill.left]) * holds_pill(scene, number)


@kernel
def _add_pixel(canvas: Canvas, art: ShrunkArt, x: int, y: int, grey: int) -> None:
    """Spread one pixel's grey, which may be negative, over the four cells that it can touch."""
    row: Line = art.rows[y]
    column: Line = art.columns[x]
    upper, lower = grey * row.share, grey * row.next_share
    canvas[row.cell + column.cell] += _amount(upper * column.share)
    canvas[row.cell + column.next_cell] += _amount(upper * column.next_share)
    canvas[row.next_cell + column.cell] += _amount(lower * column.share)
    canvas[row.next_cell + column.next_cell] += _amount(lower * column.next_share)


@kernel
def _amount(product: int) -> int:
    """Round a grey times two shares to an amount."""
    return (product + (1 << _SPARE_BITS - 1)) >> _SPARE_BITS
