"""Draw on a picture what was read in it, and lay such pictures out as a contact sheet.

What was seen has a solid outline. What is doubtful has a broken one and a question mark, and is
told in amber in the caption. Colours are RGB, and lengths are in the pixels of the drawing.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from textwrap import wrap

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from mspacbot.editions import Edition
from mspacbot.lab.accuracy.stills import ACTOR_NAMES, Still
from mspacbot.model.observation import Ghost, Mode
from mspacbot.terminal import printable
from mspacbot.vision.placement import Box, Placement

Colour = tuple[int, int, int]
Point = tuple[float, float]
Line = tuple[str, Colour]
"""A paragraph of a caption."""

_PAPER, _BLACK, _INK = (38, 42, 50), (0, 0, 0), (235, 235, 235)
_READ, _DOUBT, _WRONG = (80, 255, 120), (255, 190, 60), (255, 110, 130)
_ACTOR_COLOURS = {
    "pac": (255, 240, 60),
    "blinky": (255, 90, 90),
    "pinky": (255, 170, 240),
    "inky": (90, 240, 240),
    "sue": (255, 170, 80),
    "fruit": _INK,
}
_LEGEND = (
    "Solid outline: seen. Broken outline and ?: doubtful. Green ring: a pill. "
    "Amber ring: a guessed one. The rulers count the game's own pixels."
)
_LABEL_LEGEND = "White cross: the labelled place of an actor that was misread."

_LEAST_GAME_HEIGHT, _LONGEST_SIDE = 800, 3000
"""A picture on its own is enlarged until its game is so high, unless it would grow so long."""
_LEAST_FONT_SIZE, _FONT_SHARE = 15, 1 / 50
"""Lettering is at least so high, and otherwise takes this share of the game's height."""
_CAPTION_WIDTH_IN_FONTS, _MARGIN_IN_FONTS = 24, 2.6
"""In heights of the lettering. The margin round a picture holds the rulers and the score."""
_LETTER_WIDTH_IN_FONTS = 0.52
"""A little over the mean, so that a row of text fits."""
_TAG_REACH = 32
"""A name stands at most so far from its actor, in quarters of the lettering's height."""
_TILE_SIZE = 448, 576
"""The room for a game on a contact sheet. It is twice the arcade's screen."""
_COLUMNS, _GAP = 4, 8
_RULER_STEP = 20
"""In the game's pixels."""
_DASHES = 5
"""The pieces that a side of a doubtful outline is cut into, of which every other is drawn."""


def annotated(still: Still) -> Image.Image:
    """The whole picture with its marks, and a caption beside it."""
    assert still.picture is not None
    height, width = still.picture.shape[:2]
    game_height = max(still.placement.bounds()[2:]) if still.placement else max(height, width)
    zoom = max(
        min(math.ceil(_LEAST_GAME_HEIGHT / game_height), _LONGEST_SIDE // max(height, width)), 1
    )
    font_size = max(round(_FONT_SHARE * game_height * zoom), _LEAST_FONT_SIZE)
    marked = _Drawing(still, Box(0, 0, width, height), zoom, font_size).image
    actors = [(line, _ACTOR_COLOURS[name]) for name, line in still.describe_actors().items()]
    lines = [*_heading(still), *actors, *_doubt_lines(still)]
    if still.placement:
        lines.append((_LEGEND, _INK))
    caption = _caption(lines, _CAPTION_WIDTH_IN_FONTS * font_size, font_size)
    return _grid([[marked, caption]])


def tile(
    still: Still, mistakes: Sequence[str] = (), true_places: Mapping[str, Point] | None = None
) -> Image.Image:
    """The game's part of a picture with its marks, over a caption, for a contact sheet.

    Args:
        still: The picture, and what was read in it.
        mistakes: A line on each cell that is not as labelled.
        true_places: Where the misread actors are labelled, in the game's pixels, by their names.
    """
    lines = [*_heading(still), *((text, _WRONG) for text in mistakes), *_doubt_lines(still)]
    caption = _caption(lines, _TILE_SIZE[0] + 2 * _margin(_LEAST_FONT_SIZE), _LEAST_FONT_SIZE)
    if still.picture is None:
        return caption
    height, width = still.picture.shape[:2]
    part = still.placement.bounds() if still.placement else Box(0, 0, width, height)
    zoom = min(_TILE_SIZE[0] / part.width, _TILE_SIZE[1] / part.height)
    drawing = _Drawing(still, part, zoom, _LEAST_FONT_SIZE)
    for name, place in (true_places or {}).items():
        drawing.cross(place, f"label: {name}")
    return _grid([[drawing.image], [caption]])


def contact_sheet(tiles: Sequence[Image.Image], graded: bool = False) -> Image.Image:
    """The tiles in rows, over a legend. If they are `graded`, they are only those with mistakes."""
    if not tiles:
        return _caption([("No picture was read wrongly.", _INK)], _TILE_SIZE[0], _LEAST_FONT_SIZE)
    rows = [tiles[start : start + _COLUMNS] for start in range(0, len(tiles), _COLUMNS)]
    sheet = _grid(rows, _GAP)
    legend = f"{_LEGEND} {_LABEL_LEGEND}" if graded else _LEGEND
    return _grid([[sheet], [_caption([(legend, _INK)], sheet.width, _LEAST_FONT_SIZE)]])


def _heading(still: Still) -> list[Line]:
    # Pillow's own font has little more than ASCII.
    name = printable(still.name).encode("ascii", "backslashreplace").decode()
    return [(name, _INK), (still.summary(), _READ if still.edition else _DOUBT)]


def _doubt_lines(still: Still) -> list[Line]:
    return [(f"? {doubt}", _DOUBT) for doubt in still.doubts]


class _Drawing:
    """A part of a still's picture, enlarged and within a margin, with all that was read on it."""

    def __init__(self, still: Still, part: Box, zoom: float, font_size: int) -> None:
        assert still.picture is not None
        self._still, self._part, self._zoom = still, part, zoom
        self._font, self._margin = _font(font_size), _margin(font_size)
        self._stroke = max(font_size // 8, 1)
        self._taken: list[tuple[float, ...]] = []
        """The corners of each actor and each tag so far, which a new tag keeps off."""

        x, y, width, height = part
        whole = Image.fromarray(np.ascontiguousarray(still.picture[..., 2::-1]))
        cut = whole.crop((round(x), round(y), round(x + width), round(y + height)))
        size = max(round(width * zoom), 1), max(round(height * zoom), 1)
        how = Image.Resampling.NEAREST if zoom >= 2 or zoom == 1 else Image.Resampling.LANCZOS
        self.image = Image.new(
            "RGB", (size[0] + 2 * self._margin, size[1] + 2 * self._margin), _PAPER
        )
        self.image.paste(cut.resize(size, how), (self._margin, self._margin))
        self._pen = ImageDraw.Draw(self.image)
        if still.edition and still.placement:
            self._draw_screen(still.placement)
            self._draw_pills(still.edition)
            self._draw_actors(still.edition)

    def _at(self, *points: Point) -> list[Point]:
        """Where points of the game's screen are in the drawing."""
        assert self._still.placement is not None
        in_picture = self._still.placement.to_picture(np.array(points, float))
        return [
            (x, y) for x, y in ((in_picture - self._part[:2]) * self._zoom + self._margin).tolist()
        ]

    def _draw_screen(self, placement: Placement) -> None:
        """Draw the game's box with a ruler along two sides, and the score above it."""
        width, height = placement.size
        xs, ys = [*range(0, width, _RULER_STEP), width], [*range(0, height, _RULER_STEP), height]
        for y in 0, height:
            self._pen.line(self._at(*((x, y) for x in xs)), _READ, self._stroke)
        for x in 0, width:
            self._pen.line(self._at(*((x, y) for y in ys)), _READ, self._stroke)
        for x in xs[1:-1]:
            self._tick(x, *self._at((x, height), (x, height + 1)))
        for y in ys[1:-1]:
            self._tick(y, *self._at((0, y), (-1, y)))

        seen, corners = self._still.seen, self._at((0, 0), (width, height))
        if seen.score is not None or seen.maze is not None:
            words = "score ?" if seen.score is None else f"score {seen.score:,}"
            (_, top), (right, bottom) = np.min(corners, axis=0), np.max(corners, axis=0)
            is_ruler_on_top = placement.turns in (2, 3)
            level = bottom + self._margin / 2 if is_ruler_on_top else top - self._margin / 2
            place = right - self._font.getlength(words) / 2, level
            self._write(words, place, _DOUBT if seen.score is None else _READ)

    def _tick(self, number: int, on_edge: Point, outside: Point) -> None:
        outward = np.subtract(outside, on_edge) / math.dist(outside, on_edge) * self._margin
        tip, middle = (tuple((on_edge + outward * share).tolist()) for share in (0.12, 0.5))
        self._pen.line([on_edge, tip], _READ, self._stroke)
        self._write(str(number), middle, _READ)

    def _draw_pills(self, edition: Edition) -> None:
        pills = self._still.seen.pills
        for row, column in [] if pills is None else np.argwhere(pills).tolist():
            assert pills is not None
            reach = edition.sprite_size[1] * (0.45 if pills[row, column] < 0 else 0.2)
            x, y = edition.pill_centre(row, column)
            middle, below = self._at((x + 0.5, y), (x + 0.5, y + reach))
            is_guess = (row, column) in self._still.unseen_pills
            radius = math.dist(middle, below)
            bounds = [
                middle[0] - radius,
                middle[1] - radius,
                middle[0] + radius,
                middle[1] + radius,
            ]
            self._pen.ellipse(bounds, outline=_DOUBT if is_guess else _READ)
            if is_guess and pills[row, column] < 0:
                self._write("?", middle, _DOUBT)

    def _draw_actors(self, edition: Edition) -> None:
        still, tags = self._still, []
        for name, actor in still.actors.items():
            if actor:
                is_doubtful = still.doubt_about(name) is not None
                words = ACTOR_NAMES[name] + "?" * is_doubtful
                if isinstance(actor, Ghost) and actor.mode is not Mode.NORMAL:
                    words += f" ({actor.mode})"
                middle = self._outline(edition, actor.x, actor.y, _ACTOR_COLOURS[name], is_doubtful)
                tags.append((words, middle, _ACTOR_COLOURS[name]))
        if fruit := still.seen.fruit:
            tags.append((str(fruit.kind), self._outline(edition, fruit.x, fruit.y, _INK), _INK))
        for words, middle, colour in tags:
            self._tag(words, middle, colour)

    def _outline(
        self, edition: Edition, x: int, y: int, colour: Colour, is_broken: bool = False
    ) -> Point:
        """Draw a box round an actor, and return its middle in the drawing."""
        across, down = (side / 2 + 1.5 for side in edition.sprite_size)
        signs = (-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)
        corners = self._at(*((x + 0.5 + across * right, y + down * low) for right, low in signs))
        for start, end in pairwise(corners):
            stops = np.linspace(start, end, _DASHES + 1 if is_broken else 2).tolist()
            for dash_start, dash_end in zip(stops[::2], stops[1::2], strict=True):
                self._pen.line([*dash_start, *dash_end], colour, self._stroke)
        self._taken.append((*np.min(corners, axis=0), *np.max(corners, axis=0)))
        return self._at((x + 0.5, y))[0]

    def cross(self, place: Point, words: str) -> None:
        """Mark a place in the game that a label gives, unless no game was found to put it in."""
        if self._still.placement is None:
            return
        # A slip in a label must not put the cross so far off that it cannot be drawn.
        x, y = self._at(tuple(np.clip(place, 0, self._still.placement.size).tolist()))[0]
        arm = self._margin / 4
        for slant in arm, -arm:
            self._pen.line([x - arm, y - slant, x + arm, y + slant], _INK, self._stroke + 1)
        self._taken.append((x - arm, y - arm, x + arm, y + arm))
        self._tag(words, (x, y), _INK)

    def _tag(self, words: str, middle: Point, colour: Colour) -> None:
        """Write a name at the nearest place to a point where it covers no actor and no tag."""
        half = np.array([self._font.getlength(words) / 2 + 2, self._font.size / 2 + 1])
        steps = np.arange(-_TAG_REACH, _TAG_REACH + 1) * self._font.size / 4
        places = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) + middle
        places = places.clip(half, self.image.size - half)
        # A tag is as near as the nearest point of its middle line, and is best centred.
        across, down = abs(places - middle).T
        distances = np.hypot((across - half[0] + half[1]).clip(0), down) + across / 10
        for left, top, right, bottom in self._taken:
            covers = (places + half > (left, top)) & (places - half < (right, bottom))
            distances[covers.all(axis=1)] += self.image.height
        place = places[distances.argmin()]

        bounds = tuple(np.r_[place - half, place + half].tolist())
        self._taken.append(bounds)
        # A line joins the tag to its actor, and stops short so as not to hide the sprite.
        start = np.clip(middle, place - half, place + half)
        gap = math.dist(start, middle)
        if gap > self._font.size:
            end = middle + (start - middle) * self._font.size / gap
            self._pen.line([*start.tolist(), *end.tolist()], colour, self._stroke)
        self._pen.rectangle(bounds, _BLACK, outline=colour)
        self._write(words, place.tolist(), colour)

    def _write(self, words: str, middle: Sequence[float], colour: Colour) -> None:
        place = middle[0], middle[1]
        self._pen.text(place, words, colour, self._font, "mm", stroke_width=1, stroke_fill=_BLACK)


def _margin(font_size: int) -> int:
    return round(_MARGIN_IN_FONTS * font_size)


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    font = ImageFont.load_default(size)
    assert isinstance(font, ImageFont.FreeTypeFont), "Pillow was built without FreeType."
    return font


def _caption(lines: Sequence[Line], width: int, font_size: int) -> Image.Image:
    """Paragraphs, wrapped to a width."""
    font, rows, y = _font(font_size), [], font_size // 2
    for text, colour in lines:
        for row in wrap(text, int((width / font_size - 2) / _LETTER_WIDTH_IN_FONTS)):
            rows.append((y, row, colour))
            y += round(1.25 * font_size)
        y += font_size // 3
    image = Image.new("RGB", (width, y + font_size // 2), _PAPER)
    for y, row, colour in rows:
        ImageDraw.Draw(image).text((font_size, y), row, colour, font)
    return image


def _grid(rows: Sequence[Sequence[Image.Image]], gap: int = 0) -> Image.Image:
    """Rows of images as one, each row as high as its highest. Any gaps are black."""
    heights = [max(image.height for image in row) + gap for row in rows]
    width = max(sum(image.width + gap for image in row) for row in rows)
    grid = Image.new("RGB", (width - gap, sum(heights) - gap), _BLACK if gap else _PAPER)
    for number, row in enumerate(rows):
        x = 0
        for image in row:
            grid.paste(image, (x, sum(heights[:number])))
            x += image.width + gap
    return grid
