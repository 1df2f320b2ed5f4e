"""All the cabinet's stamps and walls, packed into arrays for compiled code.

A stamp is a sprite or a piece of text. Compiled code names one by its number, which it looks up in
a table below, such as `PAC[direction, mouth]`. Importing this module only hands out the numbers.
The stamps are painted on the first call of `packed`.

A "flat screen" is a 224x288 picture, reshaped to one dimension. It has as many channels as the art
that is drawn on it.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import product
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet import colours, font, maze, sprites
from mspacbot.cabinet.display import FRUIT_POINTS, GHOST_POINTS
from mspacbot.cabinet.stamp import HEIGHT, TILE, WIDTH, Image, Stamp
from mspacbot.model.arcade.grid import PILL_COUNT
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.jit import routine
from mspacbot.model.observation import Direction, FruitKind
from mspacbot.model.records import Array, Int16, Struct, UInt8, dtype_of

_makers: list[Callable[[], Stamp]] = []
"""[stamp's number]: the function that paints it."""


def _numbered(make: Callable[..., Stamp], *choices: Iterable[Any]) -> NDArray[np.int64]:
    """Give a number to each stamp that a function can paint.

    Args:
        make: The function that paints a stamp.
        choices: The values that each of its arguments may have.

    Returns:
        The stamps' numbers, with an axis for each argument.
    """
    axes = [list(choice) for choice in choices]
    first = len(_makers)
    _makers.extend(partial(make, *arguments) for arguments in product(*axes))
    return np.arange(first, len(_makers)).reshape([len(axis) for axis in axes])


def _words(colour: colours.Colour, *lines: str) -> NDArray[np.int64]:
    """Give a number to each line of text."""
    return _numbered(partial(font.text, colour=colour), lines)


PAC = _numbered(sprites.pac, Direction, range(len(sprites.MOUTH_ANGLES)))
"""[direction, mouth]."""
GHOST = _numbered(sprites.ghost, colours.GHOSTS, Direction, range(2))
"""[ghost, direction of its eyes, ripple]. The ripple is one of two shapes of its hem."""
EYES = _numbered(sprites.eyes, Direction)
"""[direction]."""
BLUE_GHOST = _numbered(partial(sprites.frightened, False), range(2))
WHITE_GHOST = _numbered(partial(sprites.frightened, True), range(2))
"""[ripple]: a frightened ghost, and the same as it flashes."""
FRUIT = _numbered(sprites.fruit, FruitKind)
"""[kind]."""
GHOST_VALUE = _numbered(sprites.ghost_points, GHOST_POINTS.tolist())
FRUIT_VALUE = _numbered(sprites.fruit_points, FRUIT_POINTS.tolist())
"""[index into `GHOST_POINTS` or `FRUIT_POINTS`]: the points shown where one was eaten."""
PILL = _numbered(sprites.pill, (scheme.pill for scheme in colours.SCHEMES))
POWER_PILL = _numbered(sprites.power_pill, (scheme.pill for scheme in colours.SCHEMES))
"""[index into `colours.SCHEMES`]."""

DIGIT = _words(colours.WHITE, *"0123456789")
CAPTION = _words(
    colours.WHITE, "      A NARROW ESCAPE", "      THE TABLES TURN", "        A LONG NIGHT"
)
ONE_UP, HIGH_SCORE = _words(colours.WHITE, "1UP", "HIGH SCORE").tolist()
SAY_GAME_OVER = _words(colours.RED, "GAME  OVER").item()
SAY_READY = _words(colours.YELLOW, "READY!").item()
SAY_PLAYER_ONE = _words(colours.CYAN, "PLAYER ONE").item()


class Dot(Struct):
    """One pixel of a stamp, placed from the stamp's top left corner."""

    x: UInt8
    y: UInt8
    colour: Annotated[np.ndarray, Array(UInt8, 3)]
    """Its three channels, in the screen's order. Grey art has one in their place."""


class Mark(Struct):
    """A stamp in its place on the screen."""

    stamp: Int16
    """The stamp's number."""
    left: Int16
    """The x of its top left corner, which may be off the screen."""
    top: Int16
    """The y of that corner."""


class Art(NamedTuple):
    """Everything that compiled code draws with."""

    walls: Image
    """[maze, scheme]: a flat screen with the empty maze on it."""
    dots: np.ndarray[Any, Any]
    """A `Dot` for each pixel that a stamp covers, one stamp after another."""
    starts: NDArray[np.int64]
    """[stamp]: the index of its first dot. One more entry marks the end of the last stamp."""
    pills: np.ndarray[Any, Any]
    """[maze, scheme, pill's number]: its `Mark`. Those beyond `PILL_COUNT` are unused."""


@cache
def packed(rgb: bool = False) -> Art:
    """Paint and pack all the art, for BGR pictures or with `rgb` for RGB ones."""
    channels = np.s_[..., ::-1] if rgb else np.s_[..., :]
    stamps = [make() for make in _makers]
    starts = np.cumsum([0] + [np.count_nonzero(mask) for _, mask in stamps])
    dots = np.zeros(starts[-1], dtype_of(Dot))
    dots["y"], dots["x"] = np.concatenate([np.nonzero(mask) for _, mask in stamps], axis=1)
    dots["colour"] = np.concatenate([pixels[mask > 0] for pixels, mask in stamps])[channels]

    schemes = [colours.Scheme(*np.array(scheme)[channels]) for scheme in colours.SCHEMES]
    mazes = range(1, len(PILLS) + 1)
    walls = np.array([[maze.walls(number, scheme) for scheme in schemes] for number in mazes])
    return Art(walls.reshape(len(mazes), len(schemes), -1), dots, starts, _pill_marks())


def _pill_marks() -> np.ndarray[Any, Any]:
    """Make the table `Art.pills`. Pills are numbered in reading order."""
    marks = np.zeros((len(PILLS), len(colours.SCHEMES), PILL_COUNT.max()), dtype_of(Mark))
    for number, kinds in enumerate(PILLS):
        rows, columns = np.nonzero(kinds)
        used = marks[number, :, : len(rows)]
        used["stamp"] = np.where(kinds[rows, columns] > 0, PILL[:, None], POWER_PILL[:, None])
        used["left"], used["top"] = columns * TILE, rows * TILE
    return marks


@routine
def press(screen: Image, art: Art, mark: Mark) -> None:
    """Draw a stamp in its place on a flat screen, less whatever falls off it."""
    left, top = mark.left, mark.top
    for index in range(art.starts[mark.stamp], art.starts[mark.stamp + 1]):
        dot: Dot = art.dots[index]
        x, y, channels = left + dot.x, top + dot.y, len(dot.colour)
        if 0 <= x < WIDTH and 0 <= y < HEIGHT:
            for channel in range(channels):
                screen[(y * WIDTH + x) * channels + channel] = dot.colour[channel]
