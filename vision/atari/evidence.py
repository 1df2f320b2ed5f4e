"""Rate each pixel of the maze as evidence for or against each ink, a sprite's colour.

First, every colour that the maze can show is listed as a *shade*: the floor, the walls, each ink,
and what blends, afterglow and video make of them. A pixel is then compared with all the shades.
It is evidence against every ink if it is nearest to the background. Otherwise it is evidence for
the ink of the nearest shade, and less for the others, the farther they are. So a pixel that plainly
belongs to one sprite says nothing about another, which may lie underneath.

That comparison is slow, but a picture has few colours. So a pixel is reduced to a 16-bit *colour
code*, and each code is rated once, when it is first met. From the top bit down, a code holds one
bit for whether a wall or a pill may show at the pixel, and five bits each of blue, green and red.

Distances between colours are Euclidean, in the space of `_TO_LUMA_CHROMA`, where a channel runs
over about 255. The thresholds were chosen by judgement.
"""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.jit import routine
from mspacbot.model.records import Bool, Float32, Int32, Struct, dtype_of
from mspacbot.vision.pictures import Floats, Image

from . import layout
from .blends import Blend, BlendDetector
from .layout import MAZE_BOTTOM
from .palette import AFTERGLOW, FRUIT, GHOST_INKS, INKS, LUMA, PAC, MazeColours

SURE = 100
"""The evidence of one pixel that plainly has an ink. Templates' scores are sums of such."""

# The *strength* with which a pixel shows an ink.
PURE = 0
"""It has the ink's own colour."""
FAINT = 1
"""It has the ink blended with the floor, or as an afterglow: only one frame had the sprite."""
MIXED = 2
"""It has the ink blended with a wall or with another sprite, so which ink it is, is in doubt."""

# What a shade can stand for, besides an ink.
_BACKGROUND = INKS
"""The floor, a wall or a pill. It is evidence against every ink."""
_NEUTRAL = INKS + 1
"""A colour that is no evidence either way."""

# What is known of a colour code.
_NOT_RATED = 0
_NO_LIKELY_INK = 1
HAS_LIKELY_INK = 2

_CODES = 1 << 16
_TO_LUMA_CHROMA = np.array([1.5 * LUMA, [0.5, -0.331, -0.169], [-0.081, -0.419, 0.5]], np.float32)
"""From BGR to BT.601's Y, Cb and Cr. Luma counts half as much again, as video keeps it better."""

_EDGE_SHADES = 9
"""How many shades lead from the floor's colour to the wall's, for the walls' blurred edges."""
_AFTERGLOW_BRIGHTNESS = 0.5
"""The share of its brightness that a sprite keeps for a frame in Stella's phosphor effect."""
_LONG_AFTERGLOW_BRIGHTNESS = 0.72
"""The same at a stronger setting. Such a colour is neutral, lest it be taken for the sprite."""
_VIDEO_WASHES = 0.12, 0.24, 0.36
"""The shares of the floor's hue that a sprite may still have in video, after `chroma.restore`."""

_NOISE = 6.0
"""The distance that rounding to five bits and compression may put between equal colours."""
_RIVAL_FALLOFF = 18.0
"""An ink's evidence falls by a factor of e for each such distance by which another is nearer."""
_LIKELY_EVIDENCE = 0.25
"""As a share of `SURE`. A pixel with less evidence for an ink starts no search for a sprite."""
_LIKELY_MARGIN = _NOISE + 1
"""Nor does it if another ink is nearer by more than this. A handicap alone must not rule it out."""
_FAR = 1e4
"""More than the distance between any two colours."""


class Evidence(NamedTuple):
    """What the pixels of one canvas show. The tables hold only for the codes that it has."""

    codes: NDArray[np.uint16]
    """[y, x]: the colour code of each pixel, down to the bottom of the maze."""
    for_ink: NDArray[np.int8]
    """[code, ink]: `SURE` if the pixel has that ink, `-SURE` if it is background, and 0 if another
    sprite covers it. Unclear colours lie in between."""
    strength: NDArray[np.int8]
    """[code, ink]: `PURE`, `FAINT` or `MIXED`, supposing that the pixel has that ink."""
    is_likely: NDArray[np.bool_]
    """[code, ink]: whether it is worth looking for a sprite of that ink around the pixel."""
    status: NDArray[np.int8]
    """[code]: `_NOT_RATED`, `_NO_LIKELY_INK` or `HAS_LIKELY_INK`."""


class Cast(NamedTuple):
    """The sprites that a game can show, besides Ms. Pac-Man."""

    ghosts: range
    """The ghosts' inks. A variant has fewer than four."""
    fruits: range
    """Indices in `FruitKind`. There are several if the panel does not show the level's fruit."""


class _Shade(Struct):
    """A colour that the maze can show, and what it stands for."""

    luma: Float32
    """This and the next two are the colour, in the space of `_TO_LUMA_CHROMA`."""
    chroma_blue: Float32
    chroma_red: Float32
    meaning: Int32
    """An ink, `_BACKGROUND` or `_NEUTRAL`."""
    strength: Int32
    """`PURE`, `FAINT` or `MIXED`."""
    handicap: Float32
    """Added to its distance from a pixel, so that a far-fetched shade loses a near tie."""
    needs_scenery: Bool
    """Whether it can show only on or beside a wall or a pill."""


_SHADE = dtype_of(_Shade)


def _shades(
    colours: NDArray[np.floating],
    meaning: int | Sequence[int],
    *,
    strength: int = PURE,
    handicap: float = 0.0,
    needs_scenery: bool = False,
) -> NDArray[np.void]:
    """A `_Shade` for each BGR colour of shape (n, 3). `meaning` is one for all, or one for each."""
    shades = np.zeros(len(colours), _SHADE)
    shades["luma"], shades["chroma_blue"], shades["chroma_red"] = (colours @ _TO_LUMA_CHROMA.T).T
    shades["meaning"] = meaning
    shades["strength"] = strength
    shades["handicap"] = handicap
    shades["needs_scenery"] = needs_scenery
    return shades


def _all_shades(colours: MazeColours, sprites: Cast, blend: Blend) -> Sequence[_Shade]:
    """Every colour that the maze can show. Of two equal shades of an ink, the first counts."""
    palette = colours.palette
    fruit_colours = [palette.fruits[kind] for kind in sprites.fruits]
    true_inks = np.array([*palette.actors, *fruit_colours], np.float32)
    shown_inks = colours.as_shown(true_inks)
    each_ink = _inks_of(true_inks)
    floor = np.array(colours.floor, np.float32)
    black = np.zeros((1, 3), np.float32)  # Some lines begin with a black stretch.

    groups = [
        _shades(floor[None], _BACKGROUND),
        _shades(np.linspace(floor, colours.wall, _EDGE_SHADES), _BACKGROUND, needs_scenery=True),
        _shades(black, _NEUTRAL),
    ]
    # A blend can leave an ink's colour as it is. Its faint shade comes before its pure one, so
    # that such a sprite is not claimed to be in both frames.
    if blend is not Blend.NONE:
        groups += _blended_shades(colours, true_inks, blend)
    elif colours.television or not colours.subsampled:
        afterglows = np.maximum(shown_inks[: PAC + 1] * _AFTERGLOW_BRIGHTNESS, floor)
        long_afterglows = np.maximum(shown_inks * _LONG_AFTERGLOW_BRIGHTNESS, floor)
        groups.append(_shades(afterglows, range(AFTERGLOW, INKS), strength=FAINT))
        groups.append(_shades(long_afterglows, _NEUTRAL))
    groups.append(_shades(shown_inks, each_ink))

    if colours.subsampled:
        # Video gives a sprite some of the floor's hue, and leaves it its own brightness.
        to_floor = floor - shown_inks
        to_floors_hue = to_floor - (to_floor @ LUMA)[:, None]
        for wash in _VIDEO_WASHES:
            groups.append(_shades(shown_inks + wash * to_floors_hue, each_ink, handicap=_NOISE))
    shades = np.concatenate(groups, dtype=_SHADE)
    absent = [ink for ink in GHOST_INKS if ink not in sprites.ghosts]
    is_absent = np.isin(shades["meaning"], absent + [AFTERGLOW + ink for ink in absent])
    return cast(Sequence[_Shade], shades[~is_absent])


def _inks_of(true_inks: NDArray[np.float32]) -> list[int]:
    """The ink of each colour in a list of the actors' own, and then of the fruits'."""
    return [min(index, FRUIT) for index in range(len(true_inks))]


def _blended_shades(
    colours: MazeColours, true_inks: NDArray[np.float32], blend: Blend
) -> list[NDArray[np.void]]:
    """The shades of pixels that differ between the two frames of a blend.

    `true_inks` has the palette's colour for each ink from `RED` to `PAC`, and for each fruit.
    """

    def mixed(first: NDArray[np.float32], second: NDArray[np.float32]) -> NDArray[np.float32]:
        return colours.as_shown(blend.mix(first, second))

    palette = colours.palette
    floor, wall = np.array([palette.floor, palette.walls[colours.maze - 1]], np.float32)
    each_ink = _inks_of(true_inks)
    half_pill = mixed(floor[None], wall)
    on_wall = mixed(true_inks, wall)
    return [
        _shades(half_pill, _BACKGROUND, needs_scenery=True),
        _shades(mixed(true_inks, floor), each_ink, strength=FAINT),
        _shades(on_wall, each_ink, strength=MIXED, handicap=_NOISE, needs_scenery=True),
        *(
            _shades(mixed(true_inks, actor), each_ink, strength=MIXED, handicap=_NOISE)
            for actor in true_inks[: PAC + 1]
        ),
    ]


@routine
def _rate_code(evidence: Evidence, code: int, shades: Sequence[_Shade], distances: Floats) -> None:
    """Fill in the tables of `evidence` for one colour code.

    `distances` is scratch space, for the distance to the nearest shade of each meaning.
    """
    # Five bits stand for eight values of a channel, of which this takes the middle.
    blue = (code >> 10 & 31) * 8 + 3.5
    green = (code >> 5 & 31) * 8 + 3.5
    red = (code & 31) * 8 + 3.5
    near_scenery = code >> 15 == 1
    matrix = _TO_LUMA_CHROMA
    luma = matrix[0, 0] * blue + matrix[0, 1] * green + matrix[0, 2] * red
    chroma_blue = matrix[1, 0] * blue + matrix[1, 1] * green + matrix[1, 2] * red
    chroma_red = matrix[2, 0] * blue + matrix[2, 1] * green + matrix[2, 2] * red

    for meaning in range(len(distances)):
        distances[meaning] = _FAR
    to_foreground = _FAR
    for shade in shades:
        if shade.needs_scenery and not near_scenery:
            continue
        distance = shade.handicap + np.sqrt(
            (luma - shade.luma) ** 2
            + (chroma_blue - shade.chroma_blue) ** 2
            + (chroma_red - shade.chroma_red) ** 2
        )
        if shade.meaning != _BACKGROUND:
            to_foreground = min(to_foreground, distance)
        if distance < distances[shade.meaning]:
            distances[shade.meaning] = distance
            if shade.meaning < INKS:
                evidence.strength[code, shade.meaning] = shade.strength

    # This runs from nearly -1 on a shade of the background to nearly 1 on any other shade.
    to_background = distances[_BACKGROUND]
    foreground = (to_background - to_foreground) / (to_background + to_foreground + _NOISE)

    evidence.status[code] = _NO_LIKELY_INK
    for ink in range(INKS):
        behind_nearest = distances[ink] - to_foreground
        support = foreground
        if foreground > 0:
            support *= np.exp(-behind_nearest / _RIVAL_FALLOFF)
        evidence.for_ink[code, ink] = int(SURE * support)
        is_likely = support > _LIKELY_EVIDENCE and behind_nearest <= _LIKELY_MARGIN
        evidence.is_likely[code, ink] = is_likely
        if is_likely:
            evidence.status[code] = HAS_LIKELY_INK


@routine
def _rate_canvas(
    evidence: Evidence,
    rows: Image,
    near_scenery: Image,
    shades: Sequence[_Shade],
    distances: Floats,
) -> None:
    """Work out each pixel's colour code, and rate the codes that are new.

    Args:
        evidence: Is filled in.
        rows: The screen's 210 rows, each with the blue, green and red of 160 pixels in turn.
        near_scenery: [y, x]: the top bit of each pixel's code, from `layout.near_scenery`.
        shades: Every colour that the maze can show.
        distances: Scratch space, with an element for each meaning that a shade can have.
    """
    codes, status = evidence.codes, evidence.status
    for y in range(MAZE_BOTTOM):
        # With no look-up in it, this loop can work on many pixels at a time.
        for x in range(WIDTH):
            at = 3 * x
            blue, green, red = rows[y, at] >> 3, rows[y, at + 1] >> 3, rows[y, at + 2] >> 3
            codes[y, x] = near_scenery[y, x] << 15 | blue << 10 | green << 5 | red
        for x in range(WIDTH):
            if status[codes[y, x]] == _NOT_RATED:
                _rate_code(evidence, codes[y, x], shades, distances)


class PixelRater:
    """Rates canvas after canvas, and keeps its ratings for as long as the colours stay the same."""

    def __init__(self) -> None:
        self.evidence = Evidence(
            codes=np.zeros((MAZE_BOTTOM, WIDTH), np.uint16),
            for_ink=np.zeros((_CODES, INKS), np.int8),
            strength=np.zeros((_CODES, INKS), np.int8),
            is_likely=np.zeros((_CODES, INKS), np.bool_),
            status=np.full(_CODES, _NOT_RATED, np.int8),
        )
        """That of the last canvas."""
        self.blend = Blend.NONE
        """How the pictures mix two frames, if they do."""
        self._detector = BlendDetector()
        self._shades: Sequence[_Shade] = ()
        self._shades_made_for: tuple[MazeColours, Cast, Blend] | None = None
        self._distances = np.zeros(_NEUTRAL + 1)

    def doubt_lack_of_blend(self) -> None:
        """If no blend has been found, let the next picture alone say whether there is one.

        Call this after pictures that could not have shown one, because nothing in them changed.
        """
        if self.blend is Blend.NONE:
            self._detector = BlendDetector()

    def update(self, canvas: Image, colours: MazeColours, sprites: Cast) -> None:
        """Bring `evidence` and `blend` up to date.

        Args:
            canvas: The screen, as 160x210 BGR.
            colours: The maze's colours on that canvas.
            sprites: Those that the game can show.
        """
        self._rate(canvas, colours, sprites)
        # The blend is detected from the codes, but it changes what the codes stand for.
        blend = self._detector.update(colours, self.evidence.codes)
        if blend is not self.blend:
            self.blend = blend
            self._rate(canvas, colours, sprites)

    def _rate(self, canvas: Image, colours: MazeColours, sprites: Cast) -> None:
        if self._shades_made_for != (colours, sprites, self.blend):
            self._shades_made_for = colours, sprites, self.blend
            self._shades = _all_shades(colours, sprites, self.blend)
            self.evidence.status[:] = _NOT_RATED
        near_scenery = layout.near_scenery(colours.maze)
        rows = canvas.reshape(len(canvas), 3 * WIDTH)
        _rate_canvas(self.evidence, rows, near_scenery, self._shades, self._distances)
