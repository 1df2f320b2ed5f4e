"""The overlay's legend: two rows of small marks, each with its meaning in a word or two."""

from collections.abc import Callable
from typing import NamedTuple

from mspacbot.advice import DANGER_SECONDS
from mspacbot.model.observation import Direction

from .advice_marks import draw_wait
from .pen import BLUE, BRANCH, DANGER, FRUIT, GHOSTS, PAC, Colour, Pen, Point

# These were chosen by judgement. Lengths are in the height of the game's pixels.
ROW_HEIGHT = 9
_FONT = 0.2
_MARK_RADIUS = 3
_AFTER_MARK = 2
_AFTER_WORDS = 5


class Entry(NamedTuple):
    mark: Callable[[Pen, Point], None]
    """It draws the mark round a point."""
    words: str


Legend = tuple[tuple[Entry, ...], ...]
"""The entries of each row."""


def _ring(colour: Colour) -> Callable[[Pen, Point], None]:
    return lambda pen, at: pen.ring(at, _MARK_RADIUS, colour)


def _square(colour: Colour) -> Callable[[Pen, Point], None]:
    return lambda pen, at: pen.bar(at, at, _MARK_RADIUS - 1, colour)


def _line(colour: Colour, width: float = 0.5) -> Callable[[Pen, Point], None]:
    def mark(pen: Pen, at: Point) -> None:
        ends = [pen.shifted(at, right, 0) for right in (-_MARK_RADIUS, _MARK_RADIUS)]
        pen.line(ends, colour, width)

    return mark


def _dots(pen: Pen, at: Point) -> None:
    for right in -_MARK_RADIUS, 0, _MARK_RADIUS:
        pen.disc(pen.shifted(at, right, 0), 0.6, _GHOST)


_GHOST = GHOSTS[2]  # Inky stands for them all, as his colour is least like any other mark's.
_EDIBLE = Entry(lambda pen, at: pen.disc(at, _MARK_RADIUS, BLUE), "edible")

OF_BOT: Legend = (
    (
        Entry(_ring(PAC), "Ms. Pac-Man"),
        Entry(_line(PAC, width=1.5), "her route"),
        Entry(_square(FRUIT), "fruit"),
    ),
    (
        Entry(_ring(_GHOST), "ghost"),
        Entry(_line(_GHOST), "its path"),
        Entry(lambda pen, at: pen.cross(at, _MARK_RADIUS - 1, _GHOST), "its target"),
        _EDIBLE,
    ),
)
"""The legend while the bot plays."""

OF_BOT_WITH_BRANCHES: Legend = ((*OF_BOT[0], Entry(_line(BRANCH), "weighed")), OF_BOT[1])
"""The same, for a planner that shows the routes that it weighed."""

OF_ADVICE: Legend = (
    (
        Entry(lambda pen, at: pen.arrow(at, Direction.RIGHT, _MARK_RADIUS + 1, PAC), "press now"),
        Entry(_line(PAC, width=1.5), "safe way"),
        Entry(draw_wait, "wait"),
        Entry(_ring(PAC), "you"),
        _EDIBLE,
    ),
    (
        Entry(_ring(_GHOST), "ghost"),
        Entry(_line(_GHOST, width=1), "path"),
        Entry(_dots, "likely"),
        Entry(_square(DANGER[0]), f"danger {DANGER_SECONDS[0]:g} s"),
        Entry(_square(DANGER[1]), f"{DANGER_SECONDS[1]:g} s"),
        Entry(_square(DANGER[2]), f"{DANGER_SECONDS[2]:g} s"),
    ),
)
"""The legend while a person plays."""


def draw_legend(pen: Pen, legend: Legend, caption_at: Point) -> None:
    """Draw the legend's rows under the caption. The pen's pixels must be square."""
    left, baseline = caption_at
    for row in legend:
        x, baseline = left, baseline + ROW_HEIGHT
        for mark, words in row:
            mark(pen, (x + _MARK_RADIUS, baseline - _MARK_RADIUS + 1))
            x += 2 * _MARK_RADIUS + _AFTER_MARK
            pen.text(words, (x, baseline), _FONT)
            x += pen.text_length(words, _FONT) + _AFTER_WORDS
