"""The emulators' palettes, and a table of what each colour is evidence for."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Colour = tuple[int, int, int]
"""Blue, green, red."""

RED, PINK, CYAN, ORANGE, BLUE, WHITE, HER, FRUIT = range(8)
INKS = 8
LIKELIEST, UNMIXED = INKS, INKS + 1
"""Further columns of `evidence`."""
SURE = 100

_TO_YCC = np.array([[0.171, 0.880, 0.449], [0.5, -0.331, -0.169], [-0.081, -0.419, 0.5]], "f4")
"""Luma counts half as much again as chroma, which video keeps less well."""
_AFTERGLOWS = 0.5, 0.72
_WASHES = np.array([0.12, 0.24, 0.36], np.float32)
_NOISE, _RIVALRY = 6.0, 18.0  # distances between colours


def _bgr(codes: str) -> tuple[Colour, ...]:
    return tuple((b, g, r) for r, g, b in map(bytes.fromhex, codes.split()))


class Palette(NamedTuple):
    floor: Colour
    walls: tuple[Colour, ...]
    """By maze."""
    actors: tuple[Colour, ...]
    """By ink, up to `HER`."""
    fruits: tuple[Colour, ...]
    blended: bool
    """Whether its emulator shows the mean of the last two frames."""


STELLA = Palette(
    floor=_bgr("001c88")[0],
    walls=_bgr("e46f6f 656fe4 aaaaaa 6e9c42"),
    actors=_bgr("c84848 c659b3 54b899 b47a30 4272c2 d6d6d6 d2a44a"),
    fruits=_bgr("b83232 b83232 c66c3a a2a22a b83232 6e9c42 c3903d"),
    blended=False,
)
"""ALE's too."""
STELLA_Z26 = Palette(
    floor=_bgr("0a2a74")[0],
    walls=_bgr("de6b85 7f7ff6 828281 508323"),
    actors=_bgr("b2435c bd4dba 499674 9a6a0d 4065b4 adadab c69430"),
    fruits=_bgr("9c3048 9c3048 b05634 758600 9c3048 508323 b07f1e"),
    blended=False,
)
STELLA_CUSTOM = Palette(
    floor=_bgr("00087a")[0],
    walls=_bgr("ef868b a28fff 878786 34940d"),
    actors=_bgr("b0494d cf5da7 3fa898 886e00 4464d9 c6c6c5 c7ad31"),
    fruits=_bgr("91292e 91292e a25a18 688100 91292e 34940d a78d12"),
    blended=False,
)
MAME = Palette(
    floor=_bgr("000f5e")[0],
    walls=_bgr("f99dbb a0b7ff 9a9a9a 5d9518"),
    actors=_bgr("b65676 cc77c6 5bba95 a86e1a 4181c7 dedede ebb467"),
    fruits=_bgr("933051 933051 b56044 917e00 933051 5d9518 ca9242"),
    blended=True,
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
        return min(PALETTES, key=lambda palette: np.abs(self._errors(palette)).sum())

    def inks(self, fruit: int) -> NDArray[np.float32]:
        """The sprites' colours, shifted as far as the floor and the wall are from the palette's."""
        palette = self.palette
        known = np.array([*palette.actors, palette.fruits[fruit]], np.float32)
        dark, light = np.array([palette.floor, palette.walls[self.maze - 1]])
        share = np.clip((known - dark) @ _TO_YCC[0] / ((light - dark) @ _TO_YCC[0]), 0, 1)[:, None]
        of_floor, of_wall = self._errors(palette)
        return np.clip(known + of_floor + share * (of_wall - of_floor), 0, 255).astype(np.float32)

    def _errors(self, palette: Palette) -> NDArray[np.int64]:
        return np.subtract((self.floor, self.wall), (palette.floor, palette.walls[self.maze - 1]))


@lru_cache(maxsize=1)
def _every_colour() -> NDArray[np.float32]:
    """Shape (3, 32768): by 15-bit code, blue highest."""
    return _TO_YCC @ (np.indices((32, 32, 32), np.float32).reshape(3, -1) * 8 + 3.5)


def _distances(colours: NDArray[np.float32]) -> NDArray[np.float32]:
    """From every colour to the nearest of these."""
    every, points = _every_colour(), colours.astype(np.float32) @ _TO_YCC.T
    squares = ((points**2).sum(axis=1)[:, None] - 2 * points @ every).min(axis=0)
    return np.sqrt(np.maximum(squares + (every**2).sum(axis=0), 0))


def _washed(ink: NDArray[np.float32], floor: NDArray[np.int64]) -> NDArray[np.float32]:
    """An ink with its own brightness, but with some of the floor's colour."""
    tint = floor - ink
    return ink + _WASHES[:, None] * (tint - tint @ _TO_YCC[0] / _TO_YCC[0].sum())


@lru_cache(maxsize=8)
def evidence(look: Look, fruit: int) -> NDArray[np.int8]:
    """Shape (2, 32768, 10): by whether a wall or pill may show there, by colour code, by ink.

    `SURE` says that the pixel has that ink, `-SURE` that it is bare, and 0 that something else
    covers it. Then come the likeliest ink, or -1, and whether that is at its full strength.
    """
    inks, floor, wall = look.inks(fruit), np.array(look.floor), np.array(look.wall)
    blended = np.bool_(look.palette.blended)
    pure = np.array([_distances(ink[None]) for ink in inks])
    # No sign either way: the black that begins some lines, and a sprite's afterglow in Stella.
    crisp = not (look.subsampled or blended)
    glows = [np.maximum(inks * share, floor) for share in _AFTERGLOWS if crisp]
    other = _distances(np.vstack([np.zeros(3), *glows]))
    table = np.empty((2, pure.shape[1], INKS + 2), np.int8)
    for walled, grounds in enumerate((floor[None], np.linspace(floor, wall, 9))):
        near = pure
        if blended:
            others = np.vstack([floor, grounds[-1], inks[: ORANGE + 1], inks[HER]])
            mixed = [_distances((ink + others) / 2) + _NOISE for ink in inks]
            near = np.minimum(pure, mixed)
        elif look.subsampled:
            near = np.minimum(pure, [_distances(_washed(ink, floor)) + _NOISE for ink in inks])
        bare, nearest = _distances(grounds), np.minimum(near.min(axis=0), other)
        lit = (bare - nearest) / (bare + nearest + _NOISE)
        gains = np.where(lit > 0, lit * np.exp((nearest - near) / _RIVALRY), lit)
        table[walled, :, :INKS] = (SURE * gains).T
        table[walled, :, LIKELIEST] = np.where(gains.max(axis=0) > 0.25, gains.argmax(axis=0), -1)
        table[walled, :, UNMIXED] = (pure.min(axis=0) <= nearest + _NOISE) | ~blended
    return table
