"""What stands above and below the maze, and the messages across it."""

from mspacbot.cabinet import font, sprites
from mspacbot.cabinet.art import DIGIT, FRUIT, HIGH_SCORE, ONE_UP, PAC, Art, packed, press
from mspacbot.cabinet.colours import Colour
from mspacbot.cabinet.stamp import TILE, WIDTH, Image
from mspacbot.cabinet.view import ROLL_OVER
from mspacbot.model.codes import RIGHT
from mspacbot.model.jit import kernel, routine

MOST_LIVES_SHOWN = 5
LABEL_BLINK = 16  # frames on, then as many off

_BOTTOM = 34 * TILE


def write(screen: Image, words: str, colour: Colour, row: int, column: int | None = None) -> None:
    """Write on the tile grid, centred unless a column is given."""
    if column is None:
        column = (WIDTH // TILE - len(words)) // 2
    font.text(words, colour).press(screen, column * TILE, row * TILE)


def draw_scores(screen: Image, score: int, high_score: int, label: bool = True) -> None:
    """`press_scores` on a BGR picture."""
    press_scores(screen.reshape(-1), packed(), score, high_score, label)


@routine
def press_scores(screen: Image, art: Art, score: int, high_score: int, label: bool) -> None:
    """The top two rows. `label` shows 1UP, which blinks during a game."""
    if label:
        press(screen, art, ONE_UP, 3 * TILE, 0)
    press(screen, art, HIGH_SCORE, 9 * TILE, 0)
    _press_number(screen, art, score, 6)
    if high_score:
        _press_number(screen, art, high_score, 16)


@kernel
def _press_number(screen: Image, art: Art, number: int, last_column: int) -> None:
    """Two to six digits."""
    number, column = number % ROLL_OVER, last_column
    while number or column > last_column - 2:
        press(screen, art, DIGIT[number % 10], column * TILE, TILE)
        number, column = number // 10, column - 1


@kernel
def press_footer(screen: Image, art: Art, spare_lives: int, level: int) -> None:
    """The bottom two rows: spare lives from the left, and a fruit per level from the right."""
    for life in range(min(spare_lives, MOST_LIVES_SHOWN)):
        press(screen, art, PAC[RIGHT, 1], sprites.SIZE * (1 + life), _BOTTOM)
    for kind in range(min(level, len(FRUIT))):
        press(screen, art, FRUIT[kind], WIDTH - sprites.SIZE * (2 + kind), _BOTTOM)
