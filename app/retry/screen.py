"""What `retry`'s window shows: the cabinet's screen with the better line, and a panel of text.

Lengths are in the game's pixels, and are scaled to the window as it is drawn, so that the lines and
the text stay sharp at any size. They were chosen by eye.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.cabinet.window import fit, pygame, surface_of
from mspacbot.model.observation import Direction
from mspacbot.overlay.pen import DARK, FRUIT, INK, LATE, PAC, PILL, UNIT_VECTORS, Colour, Pen, Point
from mspacbot.replay.review.findings import Mistake, Waypoint
from mspacbot.retry.practice import NO_BETTER_LINE, Practice, Stage

PANEL_WIDTH = 184
SIZE = WIDTH + PANEL_WIDTH, HEIGHT
"""The game and the panel, side by side."""

BETTER, PLAYED = FRUIT, LATE
"""The colours of the two lines, in BGR like all here."""

_BETTER_WIDTH, _PLAYED_WIDTH = 2, 1
"""The better line is wider and has arrowheads, for those who cannot tell the colours apart."""
_LANE = 2.5
"""A line keeps so far to her right, so that a way there and back shows as two."""
_ARROW_RADIUS = 5
_ARROW_SPACING = 28
_MARGIN, _PARAGRAPH_GAP, _KEY_COLUMN = 8, 6, 36
_SMALL, _BODY, _LARGE = 10.5, 12, 15
_BAR_TOP, _BAR_HEIGHT = 18, 3  # The bar lies between the score and the maze.
_SHRINK = 0.92  # Text that does not fit the panel is made smaller by this factor until it does.
_SMALLEST_FONT = 6  # This is in the window's pixels.

KEYS = (
    ("Arrows", "play"),
    ("Space", "try again"),
    ("B", "show or hide the better line"),
    ("W", "watch the better line"),
    ("N", "next mistake; with Shift, previous"),
    ("P, Esc", "pause, quit"),
)

_DIRECTIONS = {vector: direction for direction, vector in UNIT_VECTORS.items()}


class Paragraph(NamedTuple):
    text: str
    size: float
    colour: Colour


def draw(window: pygame.Surface, practice: Practice, paused: bool) -> None:
    """Draw a practice as it stands, as large as fits the window."""
    place = fit(window.get_size(), SIZE)
    scale = place.height / HEIGHT
    game = pygame.Rect(place.topleft, (round(WIDTH * scale), place.height))
    window.fill("black")
    if not game.width:
        return
    # The lines go under the game, whose black lets them through, so they hide no pill or sprite.
    if practice.shows_line:
        window.blit(_lines(practice.mistake, game.size), game)
    picture = surface_of(practice.attempt.picture()).convert(window)
    picture = pygame.transform.scale(picture, game.size)
    picture.set_colorkey("black")
    window.blit(picture, game)
    window.blit(_panel(_paragraphs(practice, paused), scale), game.topright)

    attempt = practice.attempt
    if attempt.seconds_to_survive and practice.stage not in (Stage.WATCHING, Stage.WATCHED):
        share_left = 1 - attempt.seconds / attempt.seconds_to_survive
        top = game.top + _BAR_TOP * scale
        window.fill(PAC[::-1], (game.left, top, game.width * share_left, _BAR_HEIGHT * scale))


# The lines on the maze.


@lru_cache(maxsize=1)
def _lines(mistake: Mistake, size: tuple[int, int]) -> pygame.Surface:
    """Her real path and the better one, on black, for a game that is drawn at this size."""
    picture = np.zeros((size[1], size[0], 3), np.uint8)
    pen = Pen(picture, size[1] / HEIGHT)
    pen.line([(x, y) for _, x, y in mistake.path], PLAYED, _PLAYED_WIDTH)
    steps = _steps(mistake.better.path if mistake.better else ())
    pen.line([point for point, _ in steps], BETTER, _BETTER_WIDTH)
    # They are counted from the end, so that the line ends in one.
    for point, direction in steps[::-_ARROW_SPACING]:
        pen.arrow(point, direction, _ARROW_RADIUS, BETTER)
    return surface_of(picture).copy()


def _steps(path: Sequence[Waypoint]) -> list[tuple[Point, Direction]]:
    """A place for each pixel that a path goes, in its lane, with the direction in which it goes."""
    steps: list[tuple[Point, Direction]] = []
    for start, end in pairwise(path):
        dx, dy = end.x - start.x, end.y - start.y
        pixels = max(abs(dx), abs(dy))
        if pixels > WIDTH / 2:  # She leaps through a tunnel.
            continue
        ahead = (int(np.sign(dx)), 0) if abs(dx) > abs(dy) else (0, int(np.sign(dy)))
        for pixel in range(1, pixels + 1):
            x = start.x + dx * pixel / pixels - _LANE * ahead[1]
            y = start.y + dy * pixel / pixels + _LANE * ahead[0]
            steps.append(((x, y), _DIRECTIONS[ahead]))
    return steps


# The panel.


def _paragraphs(practice: Practice, paused: bool) -> tuple[Paragraph, ...]:
    """The panel's text, from the top down to the keys."""
    mistake, outcome = practice.mistake, practice.attempt.outcome
    status = Paragraph(practice.status, _LARGE, LATE if outcome and outcome.caught_by else PAC)
    if paused:
        status = Paragraph("Paused. Press P to go on.", _LARGE, PAC)
    paragraphs = [
        Paragraph(practice.heading, _SMALL, PILL),
        Paragraph(mistake.title, _LARGE, INK),
        Paragraph(mistake.advice, _BODY, INK),
        status,
    ]
    if mistake.better is None:
        paragraphs.append(Paragraph(NO_BETTER_LINE, _SMALL, PILL))
    elif practice.shows_line:
        legend = "Green is the better line, and red what was played. Tries begin where they part."
        paragraphs.append(Paragraph(legend, _SMALL, BETTER))
    return tuple(paragraphs)


@lru_cache(maxsize=1)
def _panel(paragraphs: tuple[Paragraph, ...], scale: float) -> pygame.Surface:
    """The panel, with these paragraphs at its top and the keys at its foot."""
    panel = pygame.Surface((round(PANEL_WIDTH * scale), round(HEIGHT * scale)))
    panel.fill(DARK[::-1])
    margin, gap = round(_MARGIN * scale), round(_PARAGRAPH_GAP * scale)
    width, foot = panel.get_width() - 2 * margin, panel.get_height() - margin
    for key, meaning in reversed(KEYS):
        name = _render(Paragraph(key, _SMALL, PAC), scale, width)
        foot -= name.get_height()
        panel.blit(name, (margin, foot))
        words = _render(Paragraph(meaning, _SMALL, PILL), scale, width)
        panel.blit(words, (margin + _KEY_COLUMN * scale, foot))

    text_scale = scale
    while True:
        blocks = [_render(paragraph, text_scale, width) for paragraph in paragraphs]
        height = sum(block.get_height() + gap for block in blocks)
        if margin + height <= foot or _SMALL * text_scale <= _SMALLEST_FONT:
            break
        text_scale *= _SHRINK
    top = margin
    for block in blocks:
        panel.blit(block, (margin, top))
        top += block.get_height() + gap
    return panel


def _render(paragraph: Paragraph, scale: float, width: int) -> pygame.Surface:
    """Set a paragraph in pygame's own font, in lines of up to `width` of the window's pixels."""
    font = pygame.font.Font(size=max(round(paragraph.size * scale), _SMALLEST_FONT))
    return font.render(paragraph.text, True, paragraph.colour[::-1], wraplength=max(width, 1))
