"""A contact sheet of the frames that vision read worst."""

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
COLUMNS, MOST = 4, 12
APART = 30
"""Frames nearer than this are one mishap, which gets one place on the sheet."""
_ZOOM, _CAPTION = 2, 40
_GREEN, _MAGENTA, _WHITE = (0, 255, 0), (255, 0, 255), (255, 255, 255)


class Mishap(NamedTuple):
    """A frame with mistakes."""

    frame: int
    wrong: list[str]
    canvas: Image
    seen: Observation
    label: Observation
    drawn: Observation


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
        tiles += [np.zeros_like(tiles[0])] * (-len(tiles) % across)
        sheet = np.vstack([np.hstack(tiles[i : i + across]) for i in range(0, len(tiles), across)])
        legend = "green box: label   magenta cross: seen   magenta ring: wrong pill"
        return np.vstack([sheet, _caption(legend, sheet.shape[1])])

    def write(self, path: Path) -> None:
        """Save the sheet in the format that the name's ending asks for."""
        write_output(path, cv2.imencode(path.suffix, self.picture())[1].tobytes())


def _places(state: Observation) -> list[tuple[int, int]]:
    actors = state.pac, *state.ghosts, state.fruit
    return [((actor.x + 1) * _ZOOM, actor.y * _ZOOM) for actor in actors if actor]


def _tile(mishap: Mishap, edition: Edition) -> Image:
    tile = mishap.canvas.repeat(_ZOOM, axis=0).repeat(_ZOOM, axis=1)
    half = 8 * _ZOOM
    for x, y in _places(mishap.drawn):
        cv2.rectangle(tile, (x - half, y - half), (x + half, y + half), _GREEN)
    for place in _places(mishap.seen):
        cv2.drawMarker(tile, place, _MAGENTA, cv2.MARKER_CROSS, 3 * half)
    seen, true = mishap.seen.pills, mishap.label.pills
    if "pills" in mishap.wrong and seen is not None and true is not None:
        for row, column in np.argwhere((seen != 0) != (true != 0)).tolist():
            x, y = edition.pill_centre(row, column)
            cv2.circle(tile, ((x + 1) * _ZOOM, y * _ZOOM), half, _MAGENTA)
    caption = _caption(f"frame {mishap.frame}: {', '.join(mishap.wrong)}", tile.shape[1])
    return np.pad(np.vstack([caption, tile]), ((2, 2), (2, 2), (0, 0)), constant_values=70)


def _caption(text: str, width: int) -> Image:
    strip = np.full((_CAPTION, width, 3), 40, np.uint8)
    for number, line in enumerate(wrap(text, width // 8)[:2]):
        cv2.putText(strip, line, (4, 16 + 17 * number), cv2.FONT_HERSHEY_SIMPLEX, 0.45, _WHITE)
    return strip
