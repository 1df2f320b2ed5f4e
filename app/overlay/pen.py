"""The overlay's colours, and the pen that draws in them.

Colours are BGR. Places are in the game's pixels, which on the Atari are wider than they are high.
Lengths are in the height of such a pixel, so that a ring is round in every edition.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from mspacbot.capture.source import Picture
from mspacbot.model.observation import Direction

Point = tuple[float, float]
Colour = tuple[int, int, int]

SLATE = 100, 78, 66
"""The background. It is too light for vision to take for the game's black."""
PATH = 130, 108, 96
PILL = 205, 195, 190
INK = 235, 230, 228
PAC = 90, 225, 250
FRUIT = 130, 220, 130
BLUE = 250, 150, 110
GHOSTS = (100, 100, 245), (225, 160, 240), (215, 215, 100), (85, 165, 245)
"""The colours of Blinky, Pinky, Inky and Sue. The other tuples of four are in that order too."""
CELL = 175, 150, 135
BRANCH = 150, 235, 170
IN_TIME = FRUIT
LATE = GHOSTS[0]
DANGER = (50, 40, 255), (70, 65, 190), (90, 80, 145)
"""The bands of danger, the soonest first."""
DARK = 62, 48, 40

RING_THICKNESS = 1.5
CAPTION_FONT = 0.26
"""The scale of OpenCV's font for a diagram that is the game's own height."""

UNIT_VECTORS = {
    Direction.UP: (0, -1),
    Direction.LEFT: (-1, 0),
    Direction.DOWN: (0, 1),
    Direction.RIGHT: (1, 0),
}

_ARROW = (1, 0), (0.05, 0.8), (0.05, 0.32), (-0.85, 0.32)
"""Half of an arrow's outline from its tip, each corner as so far along it and so far aside."""


class Pen:
    """Draws on a picture, given the game's own pixels.

    Args:
        picture: The BGR picture, which is changed in place.
        scale: Its pixels for the height of one of the game's.
        aspect: How many times wider than high the game's pixels are.
    """

    def __init__(self, picture: Picture, scale: float, aspect: float = 1) -> None:
        self.picture = picture
        self._scale = scale
        self._aspect = aspect
        self._scales = scale * aspect, scale
        self.width = round(picture.shape[1] / (scale * aspect))
        self.height = round(picture.shape[0] / scale)

    def square(self) -> "Pen":
        """Return a pen for the same picture whose pixels are square, for laying out text."""
        return Pen(self.picture, self._scale)

    def shifted(self, point: Point, right: float, down: float) -> Point:
        """Return the place that lies so many lengths to the right of another, and below it."""
        return point[0] + right / self._aspect, point[1] + down

    def _scaled_point(self, point: Point) -> tuple[int, int]:
        """Return where the middle of one of the game's pixels is in the picture."""
        x, y = point
        return round((x + 0.5) * self._scales[0]), round((y + 0.5) * self._scales[1])

    def _scaled_length(self, length: float) -> int:
        return max(round(length * self._scale), 1)

    def line(self, points: Sequence[Point], colour: Colour, width: float = 0.5) -> None:
        """Draw a line through the points, broken where it wraps round through a tunnel."""
        if len(points) < 2:
            return
        path = np.array(points, float)
        after_wraps = np.flatnonzero(abs(np.diff(path[:, 0])) > self.width / 2) + 1
        pieces = np.split(np.rint((path + 0.5) * self._scales).astype(np.int32), after_wraps)
        cv2.polylines(
            self.picture, pieces, isClosed=False, color=colour, thickness=self._scaled_length(width)
        )

    def disc(self, centre: Point, radius: float, colour: Colour) -> None:
        middle = self._scaled_point(centre)
        cv2.circle(self.picture, middle, self._scaled_length(radius), colour, cv2.FILLED)

    def ring(self, centre: Point, radius: float, colour: Colour) -> None:
        self.disc(centre, radius, colour)
        self.disc(centre, radius - RING_THICKNESS, SLATE)

    def box(self, corner: Point, opposite: Point, colour: Colour) -> None:
        """Fill a rectangle."""
        corners = self._scaled_point(corner), self._scaled_point(opposite)
        cv2.rectangle(self.picture, *corners, colour, cv2.FILLED)

    def bar(self, start: Point, end: Point, half_width: float, colour: Colour) -> None:
        """Fill a rectangle that reaches so far beyond two points, of which `start` is top left."""
        corner = self.shifted(start, -half_width, -half_width)
        self.box(corner, self.shifted(end, half_width, half_width), colour)

    def cross(self, centre: Point, arm: float, colour: Colour) -> None:
        for down in arm, -arm:
            self.line([self.shifted(centre, -arm, -down), self.shifted(centre, arm, down)], colour)

    def arrow(self, centre: Point, direction: Direction, radius: float, colour: Colour) -> None:
        """Fill an arrow that fits a circle."""
        dx, dy = (radius * part for part in UNIT_VECTORS[direction])
        outline = [*_ARROW, *((along, -aside) for along, aside in reversed(_ARROW))]
        corners = [
            self._scaled_point(
                self.shifted(centre, along * dx - aside * dy, along * dy + aside * dx)
            )
            for along, aside in outline
        ]
        cv2.fillPoly(self.picture, [np.array(corners, np.int32)], colour, cv2.LINE_AA)

    def outline(self, top_left: Point, bottom_right: Point, colour: Colour) -> None:
        """Draw a thin line round a rectangle of pixels. Rectangles that adjoin share the line."""
        (left, top), (right, bottom) = top_left, bottom_right
        corner = self._scaled_point((left - 0.5, top - 0.5))
        opposite = self._scaled_point((right + 0.5, bottom + 0.5))
        cv2.rectangle(self.picture, corner, opposite, colour)

    def text(self, words: str, bottom_left: Point, font: float = CAPTION_FONT) -> None:
        cv2.putText(
            self.picture,
            words,
            self._scaled_point(bottom_left),
            fontFace=cv2.FONT_HERSHEY_SIMPLEX,
            fontScale=font * self._scale,
            color=INK,
            thickness=1,
            lineType=cv2.LINE_AA,
        )

    def text_length(self, words: str, font: float) -> float:
        """Return how far `text` would reach, as a length."""
        (pixels, _), _ = cv2.getTextSize(words, cv2.FONT_HERSHEY_SIMPLEX, font * self._scale, 1)
        return pixels / self._scale
