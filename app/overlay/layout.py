"""Putting the game's picture and the bot's thoughts together, as one frame of a video or window.

The game is always shown in its true shape, which is `Edition.true_size`, however it was stretched
in the picture that it is cut from.
"""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self, cast

import cv2
import numpy as np

from mspacbot.advice import Advice
from mspacbot.capture.source import Picture
from mspacbot.editions import Edition
from mspacbot.errors import UsageError
from mspacbot.model.observation import Observation

from .diagram import Thoughts, draw, draw_over

Box = tuple[float, float, float, float]
"""A rectangle in a picture: x, y, width and height, in that picture's pixels."""

USUAL_SCALE = 2
"""A video's pixels for the height of each of the game's, unless a size is chosen. H.264 keeps one
colour for each square of four pixels, so with fewer the game's colours would run together."""
SHORTEST_SIDE, LONGEST_SIDE = 100, 4096
"""Of a size that a user may choose, in pixels. The first still shows pills, and the second is the
most that many phones play."""
_SHAPE_TOLERANCE = 0.1
"""A picture whose shape is within this share of the game's is taken to be the game's own screen."""


class Layout(StrEnum):
    """What a video shows. The values are those of `--video-layout`."""

    GAME = "game"
    PLANS = "plans"
    """The game, with the plans or the advice drawn over it."""
    SIDE_BY_SIDE = "side-by-side"
    """The game on the left, and the overlay's diagram on the right."""


class Shot(NamedTuple):
    """All that goes into one frame of a video."""

    picture: Picture
    """A BGR or BGRA picture that has the game in it."""
    box: Box | None
    """Where the game is in that picture, or None if that is not known."""
    state: Observation
    thoughts: Thoughts | Advice | None = None
    frame_ms: float | None = None
    """The time that the bot took for the picture."""


@dataclass(frozen=True, slots=True)
class VideoStyle:
    """How a video looks. Given a width as well as a height, black bars fill what the game does not.

    An odd side is made one pixel longer, as H.264 needs.
    """

    layout: Layout = Layout.SIDE_BY_SIDE
    width: int | None = None
    height: int | None = None

    @classmethod
    def from_flags(cls, layout: str | None, size: str | None) -> Self:
        """Read `--video-layout` and `--video-size`, or raise `UsageError`. None is the default."""
        try:
            chosen = Layout.SIDE_BY_SIDE if layout is None else Layout(layout.strip().lower())
        except ValueError:
            raise UsageError(
                f"There is no --video-layout {layout!r}. Give one of {', '.join(Layout)}."
            ) from None
        if size is None:
            return cls(chosen)
        found = re.fullmatch(r"(?:(\d{1,9}) ?x ?)?(\d{1,9})p?", size.strip().lower())
        sides = [int(side) for side in found.groups() if side] if found else []
        if not sides or min(sides) < SHORTEST_SIDE or max(sides) > LONGEST_SIDE:
            raise UsageError(
                f"--video-size cannot be {size!r}. Give a height such as 720, or a size such as "
                f"1280x720, with sides from {SHORTEST_SIDE} to {LONGEST_SIDE}."
            )
        return cls(chosen, width=sides[0] if len(sides) == 2 else None, height=sides[-1])

    def frame(self, shot: Shot, edition: Edition) -> Picture:
        """Make a BGR frame. All frames of one style and edition have the same size."""
        true_width, true_height = edition.true_size
        panels = 2 if self.layout is Layout.SIDE_BY_SIDE else 1
        scale = self.height / true_height if self.height else USUAL_SCALE
        if self.width:
            scale = min(scale, self.width // panels / true_width)
        frame = _game_alone(shot, edition, round(true_width * scale), round(true_height * scale))
        if self.layout is Layout.PLANS:
            draw_over(frame, shot.state, shot.thoughts, scale, edition)
        elif self.layout is Layout.SIDE_BY_SIDE:
            diagram = draw(shot.state, shot.thoughts, shot.frame_ms, scale, edition)
            frame = cast(Picture, cv2.hconcat([frame, diagram]))
        width, height = self.width or frame.shape[1], self.height or frame.shape[0]
        return _centred(frame, width + width % 2, height + height % 2)


def cropped(picture: Picture, box: Box | None) -> Picture:
    """Return the part of a picture in a box, or all of it if there is no box or no such part."""
    if box is None:
        return picture
    left, top, right, bottom = (max(edge, 0) for edge in _edges(box))
    inside = picture[top:bottom, left:right]
    return inside if inside.size else picture


def resized(picture: Picture, width: int, height: int) -> Picture:
    """Return a picture at another size. Its pixels keep their sharp edges if it is enlarged."""
    is_shrunk = picture.shape[0] > height
    interpolation = cv2.INTER_AREA if is_shrunk else cv2.INTER_NEAREST_EXACT
    return cast(Picture, cv2.resize(picture, (width, height), interpolation=interpolation))


def side_by_side(picture: Picture, overlay: Picture, box: Box | None = None) -> Picture:
    """Put the game on the left of its diagram, at the same size, and so in its true shape.

    Args:
        picture: A BGR or BGRA picture that has the game in it.
        overlay: The diagram from `draw`.
        box: Where the game is in `picture`. None takes all of it.

    Returns:
        A BGR picture that is as high as the diagram and twice as wide.
    """
    height, width = overlay.shape[:2]
    game = resized(cropped(picture, box), width, height)
    return cast(Picture, np.hstack([game[..., :3], overlay]))


def _game_alone(shot: Shot, edition: Edition, width: int, height: int) -> Picture:
    """Return a new BGR picture of this size that the game's screen fills."""
    screen = _whole_box(shot.picture, shot.box or _box_for_all(shot.picture, edition))
    # Unlike the nearest pixel, this keeps all of the game's pixels the same size at any scale.
    screen = cast(Picture, cv2.resize(screen, (width, height), interpolation=cv2.INTER_AREA))
    return np.ascontiguousarray(screen[..., :3])


def _box_for_all(picture: Picture, edition: Edition) -> Box:
    """The box to show while no game is found: all of the picture, with bars if it needs them."""
    height, width = picture.shape[:2]
    shapes = edition.size, edition.true_size
    if any(abs(width / height * h / w - 1) <= _SHAPE_TOLERANCE for w, h in shapes):
        return 0, 0, width, height
    true_width, true_height = edition.true_size
    scale = max(width / true_width, height / true_height)
    box_width, box_height = true_width * scale, true_height * scale
    return (width - box_width) / 2, (height - box_height) / 2, box_width, box_height


def _whole_box(picture: Picture, box: Box) -> Picture:
    """Return what is in a box. Any part of it that lies outside the picture is black."""
    left, top, right, bottom = _edges(box)
    height, width = picture.shape[:2]
    outside = [max(pixels, 0) for pixels in (-top, bottom - height, -left, right - width)]
    return _with_bars(cropped(picture, box), *outside)


def _centred(picture: Picture, width: int, height: int) -> Picture:
    """Return a picture between black bars that make it up to this size."""
    spare_width, spare_height = width - picture.shape[1], height - picture.shape[0]
    left, top = spare_width // 2, spare_height // 2
    return _with_bars(picture, top, spare_height - top, left, spare_width - left)


def _with_bars(picture: Picture, top: int, bottom: int, left: int, right: int) -> Picture:
    if not (top or bottom or left or right):
        return picture
    return cast(Picture, cv2.copyMakeBorder(picture, top, bottom, left, right, cv2.BORDER_CONSTANT))


def _edges(box: Box) -> tuple[int, int, int, int]:
    """A box's left, top, right and bottom, in whole pixels."""
    x, y, width, height = box
    return round(x), round(y), round(x + width), round(y + height)
