"""The Atari 2600 edition. `Edition`, in `base`, says what each field and method means."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import CELL_WIDTH, HEIGHT, LAYOUTS, PILL_X, PILL_Y, PILLS, WIDTH
from mspacbot.model.atari.timing import FRAMES_PER_SECOND, LEAST_LATENCY
from mspacbot.model.observation import Phase, Point
from mspacbot.model.protocol import Estimator, Game

from .base import ButtonPress, Console, ConsoleInfo, Edition, Picture, Vision

if TYPE_CHECKING:
    from mspacbot.advice.coach import Coach


class Atari(Edition):
    name = "atari"
    size = WIDTH, HEIGHT
    pixel_aspect = 4 / 3 * HEIGHT / WIDTH  # The picture fills a television, whose shape is 4:3.
    frames_per_second = FRAMES_PER_SECOND
    least_latency = LEAST_LATENCY

    visible = range(4, WIDTH + 4)  # A sprite wraps round the screen, and is never hidden.
    sprite_size = 8, 10
    caption_at = 3, 180
    pen_centre = 80, 80
    flickers = True

    mazes = len(PILLS)
    console = ConsoleInfo(
        name="the real cartridge in ALE",
        settings={"sticky": 0.25, "mode": None},
        words={"sticky": "with sticky actions at {:g}", "mode": "in ALE's mode {}"},
        latency=LEAST_LATENCY,
        max_frames=108_000,  # This half hour is the limit of the published scores.
        runs_model=False,
        version=1,
    )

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

    # This is the console's reset switch, on whose key emulators do not agree.
    start_buttons = (ButtonPress("start", down_at=0.0, up_at=0.15),)
    rom_endings = ".a26", ".bin", ".rom"

    def looks_like_start_screen(self, picture: Picture) -> bool:
        from mspacbot.vision.atari.quick_checks import looks_like_start_screen

        return looks_like_start_screen(picture)

    def looks_rgb(self, picture: Picture) -> bool | None:
        from mspacbot.vision.atari.quick_checks import looks_rgb

        return looks_rgb(picture)

    def new_vision(self) -> Vision:
        from mspacbot.vision.atari.reader import Vision

        return Vision()

    def new_estimator(self, latency: int, level: int | None = None) -> Estimator:
        from mspacbot.model.atari.estimator import Estimator

        return Estimator(latency, level)

    def new_game(self) -> Game:
        from mspacbot.model.atari.game import Game

        return Game()

    def new_coach(self) -> "Coach":
        from mspacbot.advice.atari import AtariRules
        from mspacbot.advice.coach import Coach

        return Coach(AtariRules())

    def new_console(self, seed: int, **settings: Any) -> Console:
        from .ale import Ale

        return Ale(seed, **{**self.console.settings, **settings})

    def own_rom(self) -> Path:
        from .ale import cartridge

        return cartridge()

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
            if y == PILL_Y[-1]:
                continue
            # A corridor leads down where a sprite, 8 pixels wide, fits both this row and the next.
            for x in (*PILL_X, WIDTH // 2):
                if all(_is_open(cells, x - 4, x + 3) for cells in layout[row : row + 2]):
                    yield (x, y), (x, PILL_Y[row + 1])

    def pills(self, maze: int) -> NDArray[np.int8]:
        return PILLS[maze - 1].copy()

    def pill_centre(self, row: int, column: int) -> Point:
        return PILL_X[column], PILL_Y[row]


def _is_open(cells: str, left: int, right: int) -> bool:
    """Whether a row of a layout has no wall or pen from the pixel `left` to the pixel `right`."""
    return not set(cells[left // CELL_WIDTH : right // CELL_WIDTH + 1]) & set("#-")
