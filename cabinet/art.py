"""The stamps and walls packed for compiled code, which names a stamp by its number."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet import colours, font, maze, sprites
from mspacbot.cabinet.display import FRUIT_POINTS, GHOST_POINTS
from mspacbot.cabinet.stamp import HEIGHT, WIDTH, Image, Stamp
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.jit import routine
from mspacbot.model.observation import Direction, FruitKind
from mspacbot.model.records import record

_makers: list[Callable[[], Stamp]] = []


def _numbered(make: Callable[..., Stamp], *choices: Iterable[Any]) -> NDArray[np.int64]:
    """The numbers of the stamps that `make` gives, with an axis for each of its arguments."""
    first, axes = len(_makers), [list(choice) for choice in choices]
    _makers.extend(partial(make, *arguments) for arguments in product(*axes))
    return np.arange(first, len(_makers)).reshape([len(axis) for axis in axes])


def _words(colour: colours.Colour, *lines: str) -> NDArray[np.int64]:
    return _numbered(partial(font.text, colour=colour), lines)


PAC = _numbered(sprites.pac, Direction, range(len(sprites.MOUTH_ANGLES)))
GHOST = _numbered(sprites.ghost, colours.GHOSTS, Direction, range(2))
EYES = _numbered(sprites.eyes, Direction)
FRIGHTENED = _numbered(sprites.frightened, (False, True), range(2))
FRUIT = _numbered(sprites.fruit, FruitKind)
GHOST_VALUE = _numbered(sprites.ghost_points, GHOST_POINTS.tolist())
FRUIT_VALUE = _numbered(sprites.fruit_points, FRUIT_POINTS.tolist())
PILL = _numbered(sprites.pill, (scheme.pill for scheme in colours.SCHEMES))
POWER_PILL = _numbered(sprites.power_pill, (scheme.pill for scheme in colours.SCHEMES))

DIGIT = _words(colours.WHITE, *"0123456789")
CAPTION = _words(
    colours.WHITE, "      A NARROW ESCAPE", "      THE TABLES TURN", "        A LONG NIGHT"
)
ONE_UP, HIGH_SCORE = _words(colours.WHITE, "1UP", "HIGH SCORE").tolist()
SAY_GAME_OVER = _words(colours.RED, "GAME  OVER").item()
SAY_READY = _words(colours.YELLOW, "READY!").item()
SAY_PLAYER_ONE = _words(colours.CYAN, "PLAYER ONE").item()

_DOT = record(("x", "u1"), ("y", "u1"), ("colour", "u1", 3))


class Art(NamedTuple):
    walls: Image
    """[maze, scheme]: a whole screen, flat."""
    dots: np.ndarray[Any, Any]
    """The pixels that the stamps cover, one stamp after another."""
    starts: NDArray[np.int64]
    """[stamp]: its first dot."""


@cache
def packed(rgb: bool = False) -> Art:
    channels = np.s_[..., :: -1 if rgb else 1]
    stamps = [make() for make in _makers]
    starts = np.cumsum([0] + [np.count_nonzero(mask) for _, mask in stamps])
    dots = np.zeros(starts[-1], _DOT)
    dots["y"], dots["x"] = np.concatenate([np.nonzero(mask) for _, mask in stamps], axis=1)
    dots["colour"] = np.concatenate([pixels[mask > 0] for pixels, mask in stamps])[channels]
    schemes = [colours.Scheme(*np.array(scheme)[channels]) for scheme in colours.SCHEMES]
    walls = [[maze.walls(1 + index, scheme) for scheme in schemes] for index in range(len(PILLS))]
    return Art(np.array(walls).reshape(len(PILLS), len(schemes), -1), dots, starts)


@routine
def press(screen: Image, art: Art, stamp: int, left: int, top: int) -> None:
    """Draw a stamp on a flat screen, less whatever falls off it."""
    for index in range(art.starts[stamp], art.starts[stamp + 1]):
        dot = art.dots[index]
        x, y = left + dot.x, top + dot.y
        if 0 <= x < WIDTH and 0 <= y < HEIGHT:
            for channel in range(3):
                screen[(y * WIDTH + x) * 3 + channel] = dot.colour[channel]
