"""What stands above and below the maze: the scores, the spare lives and the row of fruit.

The functions named `put_...` are compiled, and add stamps to a `Scene`. `write` and `draw_scores`
take an ordinary BGR picture.
"""

from typing import Any

from numpy.typing import NDArray

from mspacbot.cabinet import font, sprites
from mspacbot.cabinet.art import DIGIT, FRUIT, HIGH_SCORE, ONE_UP, PAC, Art, packed
from mspacbot.cabinet.colours import Colour
from mspacbot.cabinet.scene import Scene, new_scenes, press_marks, put
from mspacbot.cabinet.stamp import TILE, WIDTH, Image
from mspacbot.model.base_game import SCORE_ROLL_OVER
from mspacbot.model.codes import RIGHT
from mspacbot.model.jit import kernel, routine

MOST_LIVES_SHOWN = 5
LABEL_BLINK = 16
"""During a game, "1UP" shows for so many frames and is then dark for as many."""

_SCORE_LAST_COLUMN, _HIGH_SCORE_LAST_COLUMN = 6, 16
_LEAST_DIGITS = 2
_FOOTER_Y = 34 * TILE


def write(screen: Image, words: str, colour: Colour, row: int, column: int | None = None) -> None:
    """Write on the tile grid, centred unless a column is given."""
    if column is None:
        column = (WIDTH // TILE - len(words)) // 2
    font.text(words, colour).press(screen, column * TILE, row * TILE)


def draw_scores(screen: Image, score: int, high_score: int, label: bool = True) -> None:
    """Draw the top two rows on a BGR picture. The arguments are those of `put_scores`."""
    _press_scores(screen.reshape(-1), packed(), new_scenes(1), score, high_score, label)


@routine
def _press_scores(
    screen: Image, art: Art, scenes: NDArray[Any], score: int, high_score: int, label: bool
) -> None:
    """Draw the top two rows on a flat screen, by way of the one empty scene in `scenes`."""
    put_scores(scenes[0], score, high_score, label)
    press_marks(screen, art, scenes[0])


@routine
def put_scores(scene: Scene, score: int, high_score: int, label: bool) -> None:
    """Add the top two rows. `label` says whether "1UP" shows. A high score of 0 is left blank."""
    if label:
        put(scene, ONE_UP, 3 * TILE, 0)
    put(scene, HIGH_SCORE, 9 * TILE, 0)
    _put_number(scene, score, _SCORE_LAST_COLUMN)
    if high_score:
        _put_number(scene, high_score, _HIGH_SCORE_LAST_COLUMN)


@kernel
def _put_number(scene: Scene, number: int, last_column: int) -> None:
    """Add a score of two to six digits in the second row, from right to left."""
    number %= SCORE_ROLL_OVER
    digits = 0
    while number or digits < _LEAST_DIGITS:
        put(scene, DIGIT[number % 10], (last_column - digits) * TILE, TILE)
        number //= 10
        digits += 1


@kernel
def put_footer(scene: Scene, spare_lives: int, level: int) -> None:
    """Add the bottom two rows: spare lives from the left, and a fruit a level from the right."""
    for life in range(min(spare_lives, MOST_LIVES_SHOWN)):
        put(scene, PAC[RIGHT, sprites.HALF_OPEN], sprites.SIZE * (1 + life), _FOOTER_Y)
    for kind in range(min(level, len(FRUIT))):
        put(scene, FRUIT[kind], WIDTH - sprites.SIZE * (2 + kind), _FOOTER_Y)
