"""The Atari 2600 edition."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from types import MappingProxyType
from typing import Any, cast

import numpy as np

from mspacbot.model.atari.mazes import CELL_WIDTH, HEIGHT, LAYOUTS, PILL_X, PILL_Y, WIDTH
from mspacbot.model.atari.timing import FRAMES_PER_SECOND, LEAST_LATENCY
from mspacbot.model.observation import Direction, Phase, Point
from mspacbot.model.protocol import Estimator, Game

from .base import Console, Edition, Picture, Vision

_ARROWS = {way.value: way.value for way in Direction}


class Atari(Edition):
    name = "atari"
    size = WIDTH, HEIGHT
    frames_per_second = FRAMES_PER_SECOND
    least_latency = LEAST_LATENCY

    roll_over = 1_000_000
    longest_break = 600
    still_seconds = MappingProxyType(
        {
            Phase.PLAYING: 0.5,
            Phase.GHOST_EATEN: 1.0,
            Phase.READY: 5.0,
            Phase.DYING: 2.0,
            Phase.LEVEL_CLEAR: 3.0,
        }
    )

    window_title = re.compile(r"^stella\b.*ms\.? ?pac|\[a2600\]|\bstella |\ba2600 ", re.I)
    presets = MappingProxyType(
        {"stella": {**_ARROWS, "start": "f2"}, "mame": {**_ARROWS, "start": "2"}}
    )
    start_buttons = (("start", 0.0, 0.15),)  # the console's reset switch

    def preset_for(self, title: str) -> str:
        return "mame" if "mame" in title.lower() else "stella"

    def looks_like_start_screen(self, picture: Picture) -> bool:
        """It has none without a maze."""
        return False

    def looks_rgb(self, picture: Picture) -> bool | None:
        """Its corridors are dark blue."""
        from mspacbot.vision.atari.finder import find_maze

        if find_maze(picture):
            return False
        return True if find_maze(np.ascontiguousarray(picture[..., 2::-1])) else None

    def new_vision(self) -> Vision:
        from mspacbot.vision.atari.reader import Vision

        return Vision()

    def new_estimator(self, latency: int) -> Estimator:
        from mspacbot.model.atari import estimator

        return cast(Estimator, estimator.Estimator(latency))

    def new_game(self) -> Game:
        from mspacbot.model.atari.game import Game

        return Game()

    def new_console(self, seed: int, **settings: Any) -> Console:
        from .ale import Ale

        return Ale(seed, **settings)

    def ghost_paths(self, game: Any, route: Sequence[Point]) -> Sequence[Sequence[Point]]:
        from mspacbot.model.atari.ghost_paths import ghost_paths

        return ghost_paths(game, route)

    def corridors(self, maze: int) -> Iterator[tuple[Point, Point]]:
        layout = LAYOUTS[maze - 1]
        stops = 0, *PILL_X, WIDTH - 1
        for row, y in enumerate(PILL_Y):
            for left, right in pairwise(stops):
                if _is_open(layout[row], left, right):
                    yield (left, y), (right, y)
            for x in PILL_X if y < PILL_Y[-1] else ():
                if all(_is_open(cells, x - 4, x + 4) for cells in layout[row : row + 2]):
                    yield (x, y), (x, PILL_Y[row + 1])

    def pill_centre(self, row: int, column: int) -> Point:
        return PILL_X[column], PILL_Y[row]


def _is_open(cells: str, left: int, right: int) -> bool:
    return not set(cells[left // CELL_WIDTH : right // CELL_WIDTH + 1]) & set("#-")
