"""The `Scene`: a list of what one picture holds, and the way to paint it at full size.

`drawing.py` says what goes into a scene. Whoever has one can make the picture without knowing any
of the game's rules, as `paint` does here, and as the environments do at a smaller size.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.art import Art, Mark, press
from mspacbot.cabinet.stamp import Image
from mspacbot.cabinet.view import PILL_WORDS, holds_pill
from mspacbot.model.arcade.grid import PILL_COUNT
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Struct, UInt8, UInt64, dtype_of

MOST_MARKS = 34
"""That is 2 messages, 6 sprites, 2 labels, 12 digits, 5 spare lives and a row of 7 fruit."""


class Scene(Struct):
    """One picture: its walls, the pills between them, and the stamps that are pressed on top."""

    pills: Annotated[list[UInt64], PILL_WORDS]
    """A bit for each pill that shows, as in `View.pills`."""
    marks: Annotated[list[Mark], MOST_MARKS]
    """The stamps, from the bottom one up."""
    count: UInt8
    """How many of `marks` are in use."""
    hud_start: UInt8
    """The marks from this index on lie above and below the maze, where nothing overlaps."""
    has_maze: Bool
    """If this is false the background is black, and `maze`, `scheme` and `pills` mean nothing."""
    maze: UInt8
    """Counted from 0."""
    scheme: UInt8
    """An index into `colours.SCHEMES`."""


SCENE = dtype_of(Scene)


def new_scenes(count: int) -> NDArray[Any]:
    """Make an array of empty scenes."""
    return np.zeros(count, SCENE)


@kernel
def put(scene: Scene, stamp: int, left: int, top: int) -> None:
    """Add a stamp on top of the others. Its top left corner may be off the screen."""
    mark = scene.marks[scene.count]
    mark.stamp, mark.left, mark.top = stamp, left, top
    scene.count += 1


@routine
def paint(screen: Image, art: Art, scene: Scene) -> None:
    """Overwrite the whole of a flat screen with a scene."""
    if scene.has_maze:
        walls = art.walls[scene.maze, scene.scheme]
        for index in range(len(screen)):
            screen[index] = walls[index]
        for number in range(PILL_COUNT[scene.maze]):
            if holds_pill(scene, number):
                press(screen, art, art.pills[scene.maze, scene.scheme, number])
    else:
        for index in range(len(screen)):
            screen[index] = 0
    press_marks(screen, art, scene)


@kernel
def press_marks(screen: Image, art: Art, scene: Scene) -> None:
    """Draw only a scene's stamps, over what a flat screen already shows."""
    for index in range(scene.count):
        press(screen, art, scene.marks[index])
