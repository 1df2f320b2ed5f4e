"""The `View`: what one frame shows, as a record for compiled code.

It holds much the same as an `Observation`. `view_of` makes one from an observation of any edition,
and `view_state` fills one straight from the arcade model, without going through Python.
"""

from typing import Annotated, Protocol

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.summary import looks
from mspacbot.model.base_game import SCORE_ROLL_OVER
from mspacbot.model.codes import DIRECTION_CODES, FRUITS, LOOKS_BLUE, NONE, PHASES, PLAYING
from mspacbot.model.jit import kernel
from mspacbot.model.observation import Fruit, Ghost, Mode, Observation, Pac, Phase
from mspacbot.model.records import Bool, Int16, Int32, Struct, UInt8, UInt64, dtype_of

MENU = len(PHASES)
"""The code of a phase that the model lacks: the maze is up, and the game is about to begin."""

_PHASE_CODES: dict[Phase | None, int] = {
    phase: code for code, phase in enumerate((*PHASES, Phase.MENU))
}
_MODE_CODES = {mode: code for code, mode in enumerate(Mode)}
PILL_WORDS = 4
"""So many words of 64 bits have a bit for each pill of any maze."""


class Figure(Struct):
    """Ms. Pac-Man, a ghost or the fruit."""

    x: Int16
    y: Int16
    shown: Bool
    """If this is false, the other fields mean nothing."""
    dir: UInt8
    """The direction in which it moves, or NONE."""
    eyes: UInt8
    """The direction in which a ghost looks, or NONE."""
    look: UInt8
    """For a ghost, one of `codes.LOOKS_NORMAL` to `LOOKS_EYES`. For the fruit, its kind."""
    flashing: Bool
    """A frightened ghost is drawn white."""


class View(Struct):
    """One frame."""

    pills: Annotated[list[UInt64], PILL_WORDS]
    """A bit for each pill of the full maze, in reading order. `holds_pill` reads one."""
    score: Int32
    """As the screen shows it, so it rolls over at a million."""
    level: Int16
    """Counted from 1."""
    pac: Figure
    ghosts: Annotated[list[Figure], 4]
    fruit: Figure
    phase: UInt8
    """An index into `codes.PHASES`, or MENU."""
    maze: UInt8
    """Counted from 0."""
    spare_lives: UInt8


VIEW = dtype_of(View)


class HasPills(Protocol):
    """A `View`, or another record that keeps its pills in the same way."""

    pills: list[UInt64]


@kernel
def holds_pill(view: HasPills, number: int) -> bool:
    """Whether the full maze's pill of that number is still there."""
    word, bit = number >> 6, np.uint64(number & 63)
    return view.pills[word] >> bit & np.uint64(1) != 0


@kernel
def view_state(view: View, state: State) -> None:
    """Fill a view with what `Game.observe` would show of an arcade state."""
    for word in range(PILL_WORDS):
        view.pills[word] = state.pills[word]
    view.score = state.score % SCORE_ROLL_OVER
    view.level = state.level
    view.phase = state.phase
    view.maze = state.maze
    view.spare_lives = state.lives - 1 if state.lives else 0

    pac = view.pac
    pac.shown = True
    pac.x, pac.y = state.pac.x, state.pac.y
    pac.dir = state.pac.dir

    for who in range(4):
        figure, ghost = view.ghosts[who], state.ghosts[who]
        figure.shown = True
        figure.x, figure.y = ghost.x, ghost.y
        figure.dir = ghost.dir
        figure.eyes = ghost.turn
        figure.look = looks(ghost)
        figure.flashing = state.white and figure.look == LOOKS_BLUE

    fruit = view.fruit
    fruit.shown = state.fruit.active
    fruit.x, fruit.y = state.fruit.x, state.fruit.y
    fruit.look = state.fruit.kind


def view_of(seen: Observation, full_mazes: NDArray[np.int8]) -> View:
    """Make the view of an observation. What that does not tell is left blank, or as a game begins.

    Args:
        seen: The observation.
        full_mazes: [maze, row, column]: the edition's `Observation.pills` before any is eaten.
    """
    maze = (seen.maze or 1) - 1
    pill_bits = b""
    if seen.pills is not None:
        pill_bits = np.packbits(seen.pills[full_mazes[maze] != 0], bitorder="little").tobytes()
    # This runs on every frame, so numpy is given all the fields at once, in the order of `View`.
    fields = (
        np.frombuffer(pill_bits.ljust(8 * PILL_WORDS, b"\0"), "<u8"),
        (seen.score or 0) % SCORE_ROLL_OVER,
        seen.level or 1,
        _pac(seen.pac) if seen.pac else _NOBODY,
        [_ghost(ghost) if ghost else _NOBODY for ghost in seen.ghosts],
        _fruit(seen.fruit) if seen.fruit else _NOBODY,
        _PHASE_CODES.get(seen.phase, PLAYING),
        maze,
        seen.spare_lives or 0,
    )
    return np.array([fields], VIEW)[0]


def _figure(
    x: int,
    y: int,
    *,
    shown: bool = True,
    direction: int = NONE,
    eyes: int = NONE,
    look: int = 0,
    flashing: bool = False,
) -> tuple[int, ...]:
    """Put a `Figure`'s fields in their order."""
    return x, y, shown, direction, eyes, look, flashing


_NOBODY = _figure(0, 0, shown=False)


def _pac(pac: Pac) -> tuple[int, ...]:
    return _figure(pac.x, pac.y, direction=DIRECTION_CODES[pac.direction])


def _ghost(ghost: Ghost) -> tuple[int, ...]:
    return _figure(
        ghost.x,
        ghost.y,
        direction=DIRECTION_CODES[ghost.direction],
        eyes=DIRECTION_CODES[ghost.eyes],
        look=_MODE_CODES[ghost.mode],
        flashing=ghost.flashing,
    )


def _fruit(fruit: Fruit) -> tuple[int, ...]:
    return _figure(fruit.x, fruit.y, look=FRUITS.index(fruit.kind))
