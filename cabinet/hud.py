"""What stands above and below the maze: the scores, the spare lives and the row of fruit.

The functions named `press_...` are compiled, and draw with packed `Art` on a screen that is
flattened to one dimension. The others take an ordinary BGR picture.
"""

from mspacbot.cabinet import font, sprites
from mspacbot.cabinet.art import DIGIT, FRUIT, HIGH_SCORE, ONE_UP, PAC, Art, packed, press
from mspacbot.cabinet.colours import Colour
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
    """Draw the top two rows on a BGR picture, as `press_scores` does."""
    press_scores(screen.reshape(-1), packed(), score, high_score, label)


@routine
def press_scores(screen: Image, art: Art, score: int, high_score: int, label: bool) -> None:
    """Draw the top two rows. `label` says whether "1UP" shows. A high score of 0 is left blank."""
    if label:
        press(screen, art, ONE_UP, 3 * TILE, 0)
    press(screen, art, HIGH_SCORE, 9 * TILE, 0)
    _press_number(screen, art, score, _SCORE_LAST_COLUMN)
    if high_score:
        _press_number(screen, art, high_score, _HIGH_SCORE_LAST_COLUMN)


@kernel
def _press_number(screen: Image, art: Art, number: int, last_column: int) -> None:
    """Draw a score of two to six digits in the second row, from right to left."""
    number %= SCORE_ROLL_OVER
    digits = 0
    while number or digits < _LEAST_DIGITS:
        press(screen, art, DIGIT[number % 10], (last_column - digits) * TILE, TILE)
        number //= 10
        digits += 1


@kernel
def press_footer(screen: Image, art: Art, spare_lives: int, level: int) -> None:
    """Draw the bottom two rows: spare lives from the left, and a fruit a level from the right."""
    for life in range(min(spare_lives, MOST_LIVES_SHOWN)):
        press(screen, art, PAC[RIGHT, sprites.HALF_OPEN], sprites.SIZE * (1 + life), _FOOTER_Y)
    for kind in range(min(level, len(FRUIT))):
        press(screen, art, FRUIT[kind], WIDTH - sprites.SIZE * (2 + kind), _FOOTER_Y)
