"""Draw a contact sheet: a grid of the frames that vision read worst, with its mistakes marked."""

from pathlib import Path
from textwrap import wrap
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.editions import DEFAULT, Edition
from mspacbot.model.observation import Observation
from mspacbot.outputs import write_output

Image = NDArray[np.uint8]
SUFFIXES = ".png", ".jpg", ".jpeg"
"""The endings that a sheet's file may have."""
COLUMNS, MOST = 4, 12
"""The frames in a row of the sheet, and on all of it."""
APART = 30
"""Frames nearer than this are one mishap, which gets one place on the sheet."""
_ZOOM = 2
"""The sheet's pixels to one of the game's. The sizes below are in the sheet's pixels."""
_MARKER_RADIUS = 8 * _ZOOM
_BORDER, _BORDER_GREY = 2, 70
_CAPTION_HEIGHT, _CAPTION_GREY = 40, 40
_CAPTION_LINES = 2
_CAPTION_LEFT, _FIRST_BASELINE, _LINE_HEIGHT = 4, 16, 17
_FONT_SCALE, _LETTER_WIDTH = 0.45, 8
_GREEN, _MAGENTA, _WHITE = (0, 255, 0), (255, 0, 255), (255, 255, 255)


class Mishap(NamedTuple):
    """A frame with mistakes."""

    frame: int
    """The picture's number in the dump, from 0."""
    wrong: list[str]
    """The names of the mistakes."""
    canvas: Image
    """The game's screen at its own size, in BGR."""
    seen: Observation
    """What vision read."""
    label: Observation
    """The truth in this frame."""
    drawn: Observation
    """The truth in the frame before, whose sprites the picture shows."""


class ContactSheet:
    """Keeps the worst few frames of any number."""

    def __init__(self, edition: Edition = DEFAULT) -> None:
        self._edition = edition
        self.worst: list[Mishap] = []
        """The most mistakes first."""

    def offer(self, mishap: Mishap) -> None:
        """Consider the next frame with mistakes."""
        near = [kept for kept in self.worst if mishap.frame - kept.frame < APART]
        if any(len(kept.wrong) >= len(mishap.wrong) for kept in near):
            return
        others = [kept for kept in self.worst if mishap.frame - kept.frame >= APART]
        self.worst = sorted([*others, mishap], key=lambda kept: -len(kept.wrong))[:MOST]

    def picture(self) -> Image:
        """The sheet. Labels are green boxes, what vision saw is magenta crosses."""
        tiles = [_tile(mishap, self._edition) for mishap in self.worst]
        if not tiles:
            return _caption("No frame was read wrongly.", self._edition.size[0] * _ZOOM)
        across = min(len(tiles), COLUMNS)
        while len(tiles) % across != 0:
            tiles.append(np.zeros_like(tiles[0]))
        sheet = np.vstack([np.hstack(tiles[i : i + across]) for i in range(0, len(tiles), across)])
        legend = "green box: label   magenta cross: seen   magenta ring: wrong pill"
        return np.vstack([sheet, _caption(legend, sheet.shape[1])])

    def write(self, path: Path) -> None:
        """Save the sheet in the format that the name's ending asks for."""
        write_output(path, cv2.imencode(path.suffix, self.picture())[1].tobytes())


def _on_tile(x: int, y: int) -> tuple[int, int]:
    """Where to mark a place in the game. An arcade sprite's middle is a pixel right of its x."""
    return (x + 1) * _ZOOM, y * _ZOOM


def _places(state: Observation) -> list[tuple[int, int]]:
    actors = state.pac, *state.ghosts, state.fruit
    return [_on_tile(actor.x, actor.y) for actor in actors if actor]


def _tile(mishap: Mishap, edition: Edition) -> Image:
    """One frame of the sheet, with its marks, its caption and a border."""
    tile = mishap.canvas.repeat(_ZOOM, axis=0).repeat(_ZOOM, axis=1)
    radius = _MARKER_RADIUS
    for x, y in _places(mishap.drawn):
        cv2.rectangle(tile, (x - radius, y - radius), (x + radius, y + radius), _GREEN)
    for place in _places(mishap.seen):
        cv2.drawMarker(tile, place, _MAGENTA, cv2.MARKER_CROSS, 3 * radius)
    seen, true = mishap.seen.pills, mishap.label.pills
    if "pills" in mishap.wrong and seen is not None and true is not None:
        for row, column in np.argwhere((seen != 0) != (true != 0)).tolist():
            cv2.circle(tile, _on_tile(*edition.pill_centre(row, column)), radius, _MAGENTA)
    caption = _caption(f"frame {mishap.frame}: {', '.join(mishap.wrong)}", tile.shape[1])
    border = (_BORDER, _BORDER), (_BORDER, _BORDER), (0, 0)
    return np.pad(np.vstack([caption, tile]), border, constant_values=_BORDER_GREY)


def _caption(text: str, width: int) -> Image:
    """A strip of this width with the text on it, or as much of the text as fits."""
    strip = np.full((_CAPTION_HEIGHT, width, 3), _CAPTION_GREY, np.uint8)
    for number, line in enumerate(wrap(text, width // _LETTER_WIDTH)[:_CAPTION_LINES]):
        start = _CAPTION_LEFT, _FIRST_BASELINE + number * _LINE_HEIGHT
        cv2.putText(strip, line, start, cv2.FONT_HERSHEY_SIMPLEX, _FONT_SCALE, _WHITE)
    return strip
