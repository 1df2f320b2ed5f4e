"""The emulators' palettes, and how one picture shows them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Colour = tuple[int, int, int]
"""Blue, green, red."""

RED, PINK, CYAN, ORANGE, BLUE, WHITE, HER, FRUIT = range(8)

LUMA = np.array([0.114, 0.587, 0.299], np.float32)


def bgr(codes: str) -> tuple[Colour, ...]:
    """Colours from their hexadecimal RGB codes."""
    return tuple((b, g, r) for r, g, b in map(bytes.fromhex, codes.split()))


class Palette(NamedTuple):
    floor: Colour
    walls: tuple[Colour, ...]
    """By maze."""
    actors: tuple[Colour, ...]
    """By ink, up to `HER`."""
    fruits: tuple[Colour, ...]


STELLA = Palette(
    floor=bgr("001c88")[0],
    walls=bgr("e46f6f 656fe4 aaaaaa 6e9c42"),
    actors=bgr("c84848 c659b3 54b899 b47a30 4272c2 d6d6d6 d2a44a"),
    fruits=bgr("b83232 b83232 c66c3a a2a22a b83232 6e9c42 c3903d"),
)
"""ALE's too."""
STELLA_Z26 = Palette(
    floor=bgr("0a2a74")[0],
    walls=bgr("de6b85 7f7ff6 828281 508323"),
    actors=bgr("b2435c bd4dba 499674 9a6a0d 4065b4 adadab c69430"),
    fruits=bgr("9c3048 9c3048 b05634 758600 9c3048 508323 b07f1e"),
)
STELLA_CUSTOM = Palette(
    floor=bgr("00087a")[0],
    walls=bgr("ef868b a28fff 878786 34940d"),
    actors=bgr("b0494d cf5da7 3fa898 886e00 4464d9 c6c6c5 c7ad31"),
    fruits=bgr("91292e 91292e a25a18 688100 91292e 34940d a78d12"),
)
MAME = Palette(
    floor=bgr("000f5e")[0],
    walls=bgr("f99dbb a0b7ff 9a9a9a 5d9518"),
    actors=bgr("b65676 cc77c6 5bba95 a86e1a 4181c7 dedede ebb467"),
    fruits=bgr("933051 933051 b56044 917e00 933051 5d9518 ca9242"),
)
PALETTES = STELLA, STELLA_Z26, STELLA_CUSTOM, MAME


class Look(NamedTuple):
    """A maze's colours in one picture."""

    maze: int
    subsampled: bool
    """Whether colour has less resolution than brightness, as in most videos."""
    floor: Colour
    wall: Colour

    @property
    def palette(self) -> Palette:
        """The nearest known one."""
        return _nearest(self)

    def shown(self, colours: Sequence[Colour] | NDArray[np.float32]) -> NDArray[np.float32]:
        """Colours of the palette, shifted as far as the picture's floor and wall are from it."""
        palette, known = self.palette, np.array(colours, np.float32)
        dark, light = np.array([palette.floor, palette.walls[self.maze - 1]])
        share = np.clip((known - dark) @ LUMA / ((light - dark) @ LUMA), 0, 1)[..., None]
        of_floor, of_wall = self.errors(palette)
        return np.clip(known + of_floor + share * (of_wall - of_floor), 0, 255).astype(np.float32)

    def errors(self, palette: Palette) -> NDArray[np.int64]:
        return np.subtract((self.floor, self.wall), (palette.floor, palette.walls[self.maze - 1]))


@lru_cache(maxsize=8)
def _nearest(look: Look) -> Palette:
    return min(PALETTES, key=lambda palette: np.abs(look.errors(palette)).sum())
