"""The Pac-Man board's video hardware, and the files that give it the cabinet's art.

Its screen lies on its side, so every shape is turned before it is stored.
"""

from string import ascii_uppercase, digits

import numpy as np
from layers import all_stamps, is_sprite

from mspacbot.cabinet import colours as c
from mspacbot.cabinet import font, maze, sprites
from mspacbot.cabinet.stamp import TILE
from mspacbot.model.arcade.mazes import COLUMNS, PILLS
from mspacbot.model.observation import Direction, FruitKind

INKS = (*c.GHOSTS, c.WHITE, c.YELLOW)
PALETTES = [
    *(scheme[:3] for scheme in c.SCHEMES),
    *((ink, c.WHITE, c.BLUE) for ink in INKS),
    (c.BLUE, c.PEACH, c.BLACK),
    (c.WHITE, c.RED, c.GREEN),
    (c.YELLOW, c.RED, c.BLUE),
    (c.BROWN, c.RED, c.WHITE),
    (c.ORANGE, c.BROWN, c.GREEN),
]
"""The three colours, besides black, that a tile or a sprite can have."""

# All that the processor does is to feed the watchdog once a frame, which wakes board.lua.
BOOT = bytes.fromhex("ed56 c33800")  # im 1; jp 38h
INTERRUPT = bytes.fromhex(
    "31f04f"  # ld sp,4FF0h
    "af 320050"  # xor a; ld (5000h),a: acknowledge the interrupt
    "32c050"  # ld (50C0h),a: the watchdog
    "3c 320050"  # inc a; ld (5000h),a
    "320650"  # ld (5006h),a: let coins in
    "fb 76"  # ei; halt
)
BLANK_FILES = {
    **dict.fromkeys(("pacman.6f", "pacman.6h", "pacman.6j", "u6", "u7"), 4096),
    **{"u5": 2048, "82s126.1m": 256, "82s126.3m": 256},
}


class Shapes:
    """A graphics chip. `places` has the shape's number and the palette of each picture in it."""

    def __init__(self, pictures, columns, rows):
        """`columns` and `rows` give the bit at which each of them starts, within a shape."""
        self._bits = np.add.outer(rows, columns)
        self.places, self._shapes = {}, {}
        for picture in pictures:
            if picture.tobytes() not in self.places:
                self._add(picture)

    def _add(self, picture):
        choices = []
        for number, palette in enumerate(PALETTES):
            matches = (np.rot90(picture)[:, :, None] == (c.BLACK, *palette)).all(axis=3)
            if matches.any(axis=2).all():
                pens, bits = matches.argmax(axis=2), np.zeros(2 * self._bits.size, np.uint8)
                bits[self._bits], bits[self._bits + 4] = pens >> 1, pens & 1
                choices.append((np.packbits(bits).tobytes(), number))
        shape, palette = min(choices, key=lambda choice: choice[0] not in self._shapes)
        self.places[picture.tobytes()] = self._shapes.setdefault(shape, len(self._shapes)), palette

    def chip(self):
        data = b"".join(self._shapes)
        assert len(data) <= 4096, "the cabinet's art no longer fits the board"
        return data.ljust(4096, b"\0")


def cut(picture):
    """Its tiles, row by row."""
    rows = picture.reshape(len(picture) // TILE, TILE, -1, TILE, 3)
    return rows.swapaxes(1, 2).reshape(-1, TILE, TILE, 3)


def tile_art():
    for scheme in c.SCHEMES:
        yield from (draw(scheme.pill).pixels for draw in (sprites.pill, sprites.power_pill))
        for number in range(1, len(PILLS) + 1):
            yield from cut(maze.walls(number, scheme))
    for ink in INKS:
        yield from (font.text(sign, ink).pixels for sign in ascii_uppercase + digits + "!")
    for stamp in sprites.pac(Direction.RIGHT, 1), *map(sprites.fruit, FruitKind):  # the footer's
        yield from cut(stamp.pixels)


def tile_chip():
    return Shapes(tile_art(), np.r_[64:68, 0:4], np.r_[0:64:8])


def sprite_chip():
    pictures = (stamp.pixels for stamp in all_stamps() if is_sprite(stamp))
    return Shapes(pictures, np.r_[64:68, 128:132, 192:196, 0:4], np.r_[0:64:8, 256:320:8])


def colour_byte(colour):
    """Three bits of red, three of green and two of blue, each of which drives a resistor."""
    three, two = (0, 33, 71, 104, 151, 184, 222, 255), (0, 71, 151, 222)
    blue, green, red = colour
    return three.index(red) | three.index(green) << 3 | two.index(blue) << 6


def files(tiles, moving):
    """The contents of each file that MAME's `mspacman` asks for."""
    colours = list(dict.fromkeys([c.BLACK, *(ink for palette in PALETTES for ink in palette)]))
    lookup = [colours.index(ink) for palette in PALETTES for ink in (c.BLACK, *palette)]
    return {
        **{name: bytes(size) for name, size in BLANK_FILES.items()},
        "pacman.6e": (BOOT.ljust(0x38, b"\0") + INTERRUPT).ljust(4096, b"\0"),
        "5e": tiles.chip(),
        "5f": moving.chip(),
        "82s123.7f": bytes(map(colour_byte, colours)).ljust(32, b"\0"),
        "82s126.4a": bytes(lookup).ljust(256, b"\0"),
    }


def tile_address(row, column):
    """The two rows at the top, and those at the bottom, are stored apart from the maze's."""
    across, down = COLUMNS + 1 - column, row - 2
    return 0x4000 + (across + (down % 32) * 32 if down & 32 else down + across * 32)


def sprite_writes(slot, shape, palette, left, top):
    """The board draws slots 0 to 2 a pixel to the left, which the cabinet has done already."""
    at, shift = 2 * slot, 1 if slot <= 2 else 0
    yield from ((0x4FF0 + at, shape << 2), (0x4FF1 + at, palette))
    yield from ((0x5060 + at, (239 - left - shift) % 256), (0x5061 + at, (272 - top) % 256))
