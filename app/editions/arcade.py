"""The arcade edition. `Edition`, in `base`, says what each field and method means."""

from collections.abc import Iterator, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS, PILLS, ROWS
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND, LEAST_LATENCY
from mspacbot.model.observation import Phase, Point
from mspacbot.model.protocol import Estimator, Game

from .base import ButtonPress, Console, ConsoleInfo, ConsoleWindow, Edition, Picture, Vision

if TYPE_CHECKING:
    from mspacbot.advice.coach import Coach

_TILE = 8
"""The side of one of the screen's tiles, in pixels."""


class Arcade(Edition):
    name = "arcade"
    size = _TILE * COLUMNS, _TILE * ROWS
    frames_per_second = FRAMES_PER_SECOND
    least_latency = LEAST_LATENCY

    visible = range(_TILE, size[0] - _TILE)
    sprite_size = 14, 14
    caption_at = 6, 8
    pen_centre = 111, 140
    flickers = False

    mazes = len(PILLS)
    console = ConsoleInfo(
        name="the built-in cabinet",
        settings={"level": 1, "fast": False, "hard": False},
        words={
            "level": "from level {}",
            "fast": "with the speed-up chip",
            "hard": "with the hard switch",
        },
        latency=3,
        max_frames=None,
        runs_model=True,
        version=2,
    )

    roll_over = 1_000_000
    longest_break = 1800  # This is 30 seconds, and the longest intermission takes 22.
    still_seconds = MappingProxyType(
        {
            Phase.PLAYING: 0.5,
            Phase.GHOST_EATEN: 1.5,
            Phase.READY: 5.0,  # The first READY of a game stands for over four seconds.
            Phase.DYING: 5.0,
            Phase.LEVEL_CLEAR: 5.0,
        }
    )

    # The game misses a press that is shorter than these.
    start_buttons = (
        ButtonPress("coin", down_at=0.0, up_at=0.12),
        ButtonPress("start", down_at=0.35, up_at=0.47),
    )
    usual_button_keys = MappingProxyType({"coin": "5", "start": "1"})  # These are MAME's.

    def looks_like_start_screen(self, picture: Picture) -> bool:
        from mspacbot.vision.arcade.screens import looks_like_start_screen

        return looks_like_start_screen(picture)

    def looks_rgb(self, picture: Picture) -> bool | None:
        from mspacbot.vision.arcade.maze_search import looks_rgb

        return looks_rgb(picture)

    def new_vision(self) -> Vision:
        from mspacbot.vision.arcade.reader import Vision

        return Vision()

    def new_estimator(self, latency: int, level: int | None = None) -> Estimator:
        from mspacbot.model.arcade.estimator import Estimator

        return Estimator(latency, level)

    def new_game(self) -> Game:
        from mspacbot.model.arcade.game import Game

        return Game()

    def new_coach(self) -> "Coach":
        from mspacbot.advice.arcade import ArcadeRules
        from mspacbot.advice.coach import Coach

        return Coach(ArcadeRules())

    def new_console(self, seed: int, **settings: Any) -> Console:
        from mspacbot.cabinet import Cabinet

        return Cabinet(seed, started=True, **settings)

    def console_window(self, seed: int) -> ConsoleWindow:
        return ConsoleWindow(arguments=["cabinet", "--seed", str(seed)], key_preset="cabinet")

    def ghost_paths(self, game: Any, route: Sequence[Point]) -> Sequence[Sequence[Point]]:
        from mspacbot.model.arcade.ghost_paths import ghost_paths

        return ghost_paths(game, route)

    def corridors(self, maze: int) -> Iterator[tuple[Point, Point]]:
        # A column is added on each side, so that the tunnels run off the screen. Each open tile is
        # then joined to the one below it and the one on its right, if those are open.
        tiles = np.pad(CORRIDORS[maze - 1], ((0, 0), (1, 1)), mode="edge")
        for row, column in np.argwhere(tiles).tolist():
            x, y = self.pill_centre(row, column - 1)
            if tiles[row + 1, column]:
                yield (x, y), (x, y + _TILE)
            if tiles[row, column + 1 : column + 2].any():
                yield (x, y), (x + _TILE, y)

    def pills(self, maze: int) -> NDArray[np.int8]:
        return PILLS[maze - 1].copy()

    def pill_centre(self, row: int, column: int) -> Point:
        return _TILE * column + 3, _TILE * row + 4
