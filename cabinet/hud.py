"""What stands above and below the maze, and the messages across it."""

from functools import lru_cache

import numpy as np

from mspacbot.cabinet import font, sprites
from mspacbot.cabinet.colours import WHITE, Colour
from mspacbot.cabinet.stamp import TILE, WIDTH, Image
from mspacbot.model.observation import Direction, FruitKind

MOST_LIVES_SHOWN = 5
LABEL_BLINK = 16  # frames on, then as many off

_BOTTOM = 34 * TILE


def write(screen: Image, words: str, colour: Colour, row: int, column: int | None = None) -> None:
    """Write on the tile grid, centred unless a column is given."""
    if column is None:
        column = (WIDTH // TILE - len(words)) // 2
    font.text(words, colour).press(screen, column * TILE, row * TILE)


def draw_scores(screen: Image, score: int, high_score: int, label: bool = True) -> None:
    """The top two rows. `label` shows 1UP, which blinks during a game."""
    if label:
        write(screen, "1UP", WHITE, row=0, column=3)
    write(screen, "HIGH SCORE", WHITE, row=0, column=9)
    write(screen, _six_digits(score), WHITE, row=1, column=1)
    if high_score:
        write(screen, _six_digits(high_score), WHITE, row=1, column=11)


def _six_digits(score: int) -> str:
    return f"{score % 1_000_000:02}".rjust(6)


def draw_footer(screen: Image, spare_lives: int, level: int) -> None:
    """The bottom two rows: spare lives from the left, and a fruit per level from the right."""
    screen[_BOTTOM:] = _footer(min(spare_lives, MOST_LIVES_SHOWN), min(level, len(FruitKind)))


@lru_cache(maxsize=4)
def _footer(lives: int, fruits: int) -> Image:
    strip = np.zeros((sprites.SIZE, WIDTH, 3), np.uint8)
    for life in range(lives):
        sprites.pac(Direction.RIGHT, 1).press(strip, sprites.SIZE * (1 + life), 0)
    for place, kind in enumerate(list(FruitKind)[:fruits]):
        sprites.fruit(kind).press(strip, WIDTH - sprites.SIZE * (2 + place), 0)
    return strip
