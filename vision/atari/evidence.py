"""What each pixel's colour is evidence for.

A pixel's *code* is its colour in 15 bits, and a 16th that says whether a wall or a pill may show
there. A picture has few colours, so each code is weighed only when it is first met.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.jit import routine
from mspacbot.model.records import record
from mspacbot.vision.pictures import Image

from . import layout
from .blends import Blend, BlendMeter
from .layout import BOTTOM
from .palette import FRUIT, HER, LUMA, Look

GLOW = FRUIT + 1
"""Added to an actor's ink, for its afterglow in Stella's phosphor."""
INKS = GLOW + HER + 1
PURE, FAINT, MIXED = range(3)
"""An ink's strength: whole, or blended with the ground, or with another sprite."""
SURE = 100

_BARE, _OTHER = INKS, INKS + 1
_SHADE = record(
    ("luma", "f4"),
    ("blue", "f4"),
    ("red", "f4"),
    ("ink", "i4"),  # or `_BARE`, or `_OTHER` for what is no sign either way
    ("strength", "i4"),
    ("handicap", "f4"),  # added to its distance
    ("walled", "?"),  # it needs a wall or a pill
)
_TO_YCC = np.array([1.5 * LUMA, [0.5, -0.331, -0.169], [-0.081, -0.419, 0.5]], np.float32)
"""Luma counts half as much again as chroma, which video keeps less well."""
_AFTERGLOW, _LONG_AFTERGLOW = 0.5, 0.72
_WASHES = 0.12, 0.24, 0.36
_NOISE, _RIVALRY = 6.0, 18.0  # distances between colours
_UNKNOWN = -1


class Evidence(NamedTuple):
    codes: NDArray[np.uint16]  # [y, x]
    gains: NDArray[np.int8]
    """[code, ink]: `SURE` if the pixel has that ink, `-SURE` if it is bare, 0 if it is covered."""
    strengths: NDArray[np.int8]  # [code, ink]
    likely: NDArray[np.int32]  # [code]: a bit for each of the likeliest inks


def _shades(look: Look, fruit: int, blend: Blend) -> Any:
    """Every colour that the maze can show, and what it stands for."""
    palette, rows = look.palette, []
    known = np.array([*palette.actors, palette.fruits[fruit]], np.float32)
    inks, floor = look.shown(known), np.array(look.floor, np.float32)

    def add(
        colours: NDArray[np.floating],
        ink: int,
        strength: int = PURE,
        walled: bool = False,
        far: bool = False,
    ) -> None:
        """Colours of a run of inks, or all of `_BARE` or of `_OTHER`."""
        handicap = _NOISE * (far or strength == MIXED)
        for n, colour in enumerate(colours @ _TO_YCC.T):
            rows.append((*colour, ink + n * (ink < INKS), strength, handicap, walled))

    add(floor[None], _BARE)
    add(np.linspace(floor, look.wall, 9), _BARE, walled=True)
    add(np.zeros((1, 3), np.float32), _OTHER)  # the black that begins some lines
    if blend is not Blend.NONE:
        grounds = np.array([palette.floor, palette.walls[look.maze - 1]], np.float32)
        add(look.shown(blend.mix(grounds[:1], grounds[1])), _BARE, walled=True)
        add(look.shown(blend.mix(known, grounds[0])), 0, FAINT)  # first, as it may equal the ink
        add(look.shown(blend.mix(known, grounds[1])), 0, MIXED, walled=True)
        for other in known[: HER + 1]:
            add(look.shown(blend.mix(known, other)), 0, MIXED)
    elif not look.subsampled:
        add(np.maximum(inks[: HER + 1] * _AFTERGLOW, floor), GLOW, FAINT)
        add(np.maximum(inks * _LONG_AFTERGLOW, floor), _OTHER)
    add(inks, 0)
    tint = floor - inks  # video gives a sprite some of the floor's colour, at its own brightness
    for wash in _WASHES if look.subsampled else ():
        add(inks + wash * (tint - (tint @ LUMA)[:, None]), 0, far=True)
    return np.array(rows, _SHADE)


@routine
def _weigh(evidence: Evidence, shades: Any, code: int, near: NDArray[np.float64]) -> None:
    b, g, r = (code >> 10 & 31) * 8 + 3.5, (code >> 5 & 31) * 8 + 3.5, (code & 31) * 8 + 3.5
    luma = _TO_YCC[0, 0] * b + _TO_YCC[0, 1] * g + _TO_YCC[0, 2] * r
    blue = _TO_YCC[1, 0] * b + _TO_YCC[1, 1] * g + _TO_YCC[1, 2] * r
    red = _TO_YCC[2, 0] * b + _TO_YCC[2, 1] * g + _TO_YCC[2, 2] * r
    for ink in range(len(near)):
        near[ink] = 1e4
    nearest = 1e4
    for shade in shades:
        if code >> 15 or not shade.walled:
            square = (luma - shade.luma) ** 2 + (blue - shade.blue) ** 2 + (red - shade.red) ** 2
            distance = np.sqrt(square) + shade.handicap
            if shade.ink != _BARE:
                nearest = min(nearest, distance)
            if distance < near[shade.ink]:
                near[shade.ink] = distance
                if shade.ink < INKS:
                    evidence.strengths[code, shade.ink] = shade.strength
    lit = (near[_BARE] - nearest) / (near[_BARE] + nearest + _NOISE)
    evidence.likely[code] = 0
    for ink in range(INKS):
        gain = lit * np.exp((nearest - near[ink]) / _RIVALRY) if lit > 0 else lit
        evidence.gains[code, ink] = int(SURE * gain)
        if gain > 0.25 and near[ink] <= nearest + _NOISE + 1:
            evidence.likely[code] |= 1 << ink


@routine
def _encode(
    evidence: Evidence, canvas: Image, ground: Image, shades: Any, near: NDArray[np.float64]
) -> None:
    for y in range(BOTTOM):
        for x in range(WIDTH):
            colour = (canvas[y, x, 0] >> 3) << 10 | (canvas[y, x, 1] >> 3) << 5
            code = ground[y, x] << 15 | colour | canvas[y, x, 2] >> 3
            evidence.codes[y, x] = code
            if evidence.likely[code] == _UNKNOWN:
                _weigh(evidence, shades, code, near)


class Weigher:
    """Keeps `evidence` as that of the last canvas."""

    def __init__(self) -> None:
        self.evidence = Evidence(
            np.zeros((BOTTOM, WIDTH), np.uint16),
            np.zeros((1 << 16, INKS), np.int8),
            np.zeros((1 << 16, INKS), np.int8),
            np.zeros(1 << 16, np.int32),
        )
        self.blend = Blend.NONE
        self._near = np.zeros(_OTHER + 1)
        self._meter = BlendMeter()
        self._colours: tuple[Look, int, Blend] | None = None
        self._shades = np.zeros(0, _SHADE)

    def update(self, canvas: Image, look: Look, fruit: int) -> None:
        self._weigh(canvas, look, fruit)
        self.blend = self._meter.update(look, self.evidence.codes)
        if self._colours != (look, fruit, self.blend):
            self._weigh(canvas, look, fruit)

    def _weigh(self, canvas: Image, look: Look, fruit: int) -> None:
        if self._colours != (colours := (look, fruit, self.blend)):
            self._colours, self._shades = colours, _shades(*colours)
            self.evidence.likely[:] = _UNKNOWN
        _encode(self.evidence, canvas, layout.ground(look.maze), self._shades, self._near)
