"""An `Observation` as a record for compiled code, filled from one or from the model's state."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.summary import LOOKS_BLUE, looks
from mspacbot.model.codes import DIRECTION_CODES, FRUITS, NONE, PHASES, PLAYING
from mspacbot.model.jit import kernel
from mspacbot.model.observation import Ghost, Mode, Observation, Phase
from mspacbot.model.records import Bool, Int16, Int32, Struct, UInt8, UInt64, dtype_of

MENU = len(PHASES)
"""A phase that the model lacks: the maze is up, and the game is about to begin."""
ROLL_OVER = 1_000_000

_PHASES: dict[Phase | None, int] = {phase: code for code, phase in enumerate((*PHASES, Phase.MENU))}
_LOOKS = {mode: code for code, mode in enumerate(Mode)}


class Figure(Struct):
    """Her, a ghost or the fruit."""

    x: Int16
    y: Int16
    shown: Bool
    dir: UInt8
    eyes: UInt8
    look: UInt8  # a ghost's `summary.looks`, or the fruit's kind
    flashing: Bool


class View(Struct):
    pills: Annotated[list[UInt64], 4]  # a bit for each pill of the full maze, in reading order
    score: Int32
    level: Int16
    pac: Figure
    ghosts: Annotated[list[Figure], 4]
    fruit: Figure
    phase: UInt8
    maze: UInt8  # from 0
    spare_lives: UInt8


VIEW = dtype_of(View)
_NOBODY = 0, 0, False, NONE, NONE, 0, False


@kernel
def holds_pill(view: View, number: int) -> bool:
    return view.pills[number >> 6] >> np.uint64(number & 63) & np.uint64(1) != 0


@kernel
def view_state(view: View, state: State) -> None:
    """Fill it as `Game.observe` would."""
    for word in range(4):
        view.pills[word] = state.pills[word]
    view.score, view.level = state.score % ROLL_OVER, state.level
    view.phase, view.maze = state.phase, state.maze
    view.spare_lives = state.lives - 1 if state.lives else 0
    pac, fruit = view.pac, view.fruit
    pac.x, pac.y, pac.shown, pac.dir = state.pac.x, state.pac.y, True, state.pac.dir
    for who in range(4):
        figure, ghost = view.ghosts[who], state.ghosts[who]
        figure.x, figure.y, figure.shown = ghost.x, ghost.y, True
        figure.dir, figure.eyes, figure.look = ghost.dir, ghost.turn, looks(ghost)
        figure.flashing = state.white and figure.look == LOOKS_BLUE
    fruit.x, fruit.y = state.fruit.x, state.fruit.y
    fruit.shown, fruit.look = state.fruit.active, state.fruit.kind


def view_of(seen: Observation, full_mazes: NDArray[np.int8]) -> View:
    """`full_mazes` has `Observation.pills` for each of the edition's mazes before any is eaten."""
    maze, pac, fruit = (seen.maze or 1) - 1, seen.pac, seen.fruit
    bits = b""
    if seen.pills is not None:
        bits = np.packbits(seen.pills[full_mazes[maze] != 0], bitorder="little").tobytes()
    fields = (
        np.frombuffer(bits.ljust(32, b"\0"), "<u8"),
        (seen.score or 0) % ROLL_OVER,
        seen.level or 1,
        (pac.x, pac.y, True, DIRECTION_CODES[pac.direction], NONE, 0, False) if pac else _NOBODY,
        [_ghost(ghost) if ghost else _NOBODY for ghost in seen.ghosts],
        (fruit.x, fruit.y, True, NONE, NONE, FRUITS.index(fruit.kind), False) if fruit else _NOBODY,
        _PHASES.get(seen.phase, PLAYING),
        maze,
        seen.spare_lives or 0,
    )
    return np.array([fields], VIEW)[0]


def _ghost(ghost: Ghost) -> tuple[int, ...]:
    way, eyes = DIRECTION_CODES[ghost.direction], DIRECTION_CODES[ghost.eyes]
    return ghost.x, ghost.y, True, way, eyes, _LOOKS[ghost.mode], ghost.flashing
