"""The colours of the Atari 2600 edition in each emulator, and in the picture at hand.

The console sends a television signal, which each emulator turns into RGB with a palette of its own.
Screens and video then shift those colours again. The floor and the walls are large enough to be
measured in any picture, so they choose the nearest known palette, and say how far to shift it to
predict the colours of the sprites.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Colour = tuple[int, int, int]
"""Blue, green and red, each from 0 to 255."""
Colours = NDArray[np.float32]
"""Any number of colours, with blue, green and red along the last axis."""

# An *ink* is the number of a colour in which a sprite is drawn.
RED, PINK, CYAN, ORANGE = GHOST_INKS = range(4)
"""The ghosts' own colours. Each is also that ghost's index in `Observation.ghosts`."""
BLUE = 4
"""Any frightened ghost."""
WHITE = 5
"""Any frightened ghost, while it flashes."""
PAC = 6
"""Ms. Pac-Man's yellow."""
FRUIT = 7
"""The colour of this level's fruit."""
AFTERGLOW = 8
"""Stella's phosphor effect leaves a dim copy of the frame before. That copy of an actor has the
ink `AFTERGLOW + ink`, for the inks from `RED` to `PAC`."""
INKS = AFTERGLOW + PAC + 1
"""How many inks there are, afterglows included."""

LUMA = np.array([0.114, 0.587, 0.299], np.float32)
"""The weights of blue, green and red in a colour's brightness, from ITU-R BT.601."""


def bgr(codes: str) -> tuple[Colour, ...]:
    """Colours from their hexadecimal RGB codes, with spaces between them."""
    return tuple((b, g, r) for r, g, b in map(bytes.fromhex, codes.split()))


class Palette(NamedTuple):
    """The game's colours as one emulator draws them."""

    floor: Colour
    """The corridors' dark blue."""
    walls: tuple[Colour, ...]
    """One for each maze. The pills have the walls' colour."""
    actors: tuple[Colour, ...]
    """One for each ink from `RED` to `PAC`."""
    fruits: tuple[Colour, ...]
    """In the order of `FruitKind`."""


STELLA = Palette(
    floor=bgr("001c88")[0],
    walls=bgr("e46f6f 656fe4 aaaaaa 6e9c42"),
    actors=bgr("c84848 c659b3 54b899 b47a30 4272c2 d6d6d6 d2a44a"),
    fruits=bgr("b83232 b83232 c66c3a a2a22a b83232 6e9c42 c3903d"),
)
"""The Stella emulator's standard palette, which is also ALE's."""
STELLA_Z26 = Palette(
    floor=bgr("0a2a74")[0],
    walls=bgr("de6b85 7f7ff6 828281 508323"),
    actors=bgr("b2435c bd4dba 499674 9a6a0d 4065b4 adadab c69430"),
    fruits=bgr("9c3048 9c3048 b05634 758600 9c3048 508323 b07f1e"),
)
"""Stella's "z26" palette."""
STELLA_CUSTOM = Palette(
    floor=bgr("00087a")[0],
    walls=bgr("ef868b a28fff 878786 34940d"),
    actors=bgr("b0494d cf5da7 3fa898 886e00 4464d9 c6c6c5 c7ad31"),
    fruits=bgr("91292e 91292e a25a18 688100 91292e 34940d a78d12"),
)
"""Stella's "custom" palette."""
MAME = Palette(
    floor=bgr("000f5e")[0],
    walls=bgr("f99dbb a0b7ff 9a9a9a 5d9518"),
    actors=bgr("b65676 cc77c6 5bba95 a86e1a 4181c7 dedede ebb467"),
    fruits=bgr("933051 933051 b56044 917e00 933051 5d9518 ca9242"),
)
PALETTES = STELLA, STELLA_Z26, STELLA_CUSTOM, MAME


class MazeColours(NamedTuple):
    """A maze's colours, as measured in a picture."""

    maze: int
    """From 1."""
    subsampled: bool
    """Whether colour has less resolution than brightness, as in most videos."""
    floor: Colour
    wall: Colour
    television: bool = False
    """Whether it is subsampled by an emulator's imitation of a television, and not by video."""

    @property
    def palette(self) -> Palette:
        """The known palette whose floor and wall are nearest to these."""
        return _nearest_palette(self)

    def as_shown(self, colours: Sequence[Colour] | Colours) -> Colours:
        """Predict how this picture shows some colours of its `palette`.

        A colour as dark as the floor is shifted as the floor is, and one as bright as the wall
        as the wall is. For those in between, the two shifts are interpolated.
        """
        palette = self.palette
        true = np.array(colours, np.float32)
        floor, wall = np.array([palette.floor, palette.walls[self.maze - 1]])
        towards_wall = np.clip((true - floor) @ LUMA / ((wall - floor) @ LUMA), 0, 1)[..., None]
        floor_shift, wall_shift = self.shifts_from(palette)
        shown = true + floor_shift + towards_wall * (wall_shift - floor_shift)
        return np.clip(shown, 0, 255).astype(np.float32)

    def shifts_from(self, palette: Palette) -> NDArray[np.int64]:
        """Shape (2, 3): this floor less a palette's, and this wall less the palette's."""
        return np.subtract((self.floor, self.wall), (palette.floor, palette.walls[self.maze - 1]))


@lru_cache(maxsize=8)
def _nearest_palette(colours: MazeColours) -> Palette:
    return min(PALETTES, key=lambda palette: np.abs(colours.shifts_from(palette)).sum())
