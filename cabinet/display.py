"""What a picture is drawn from: the last three frames' views, and the animations' clocks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.view import ROLL_OVER, Figure, View, view_state
from mspacbot.model.arcade.fruit import VALUES as FRUIT_POINTS
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING, GHOST_EATEN, PLAYING, READY
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Int32, Struct, UInt8, dtype_of

GHOST_POINTS = np.array([200, 400, 800, 1600])
FRUIT_POINTS_STAY = 120  # frames


class Display(Struct):
    now: View  # the picture has its pills and score,
    late: View  # the sprites of the frame before,
    later: View  # and the ghosts' eyes of the frame before that
    age: Int32  # frames since the phase of `now` began
    late_age: Int32
    clock: Int32
    ripple_clock: Int32
    fruit_eaten_at: Int32
    fruit_points: Figure  # its look indexes `FRUIT_POINTS`
    ghost_points: UInt8  # indexes `GHOST_POINTS`


DISPLAY = dtype_of(Display)


def new_displays(count: int) -> np.ndarray[Any, Any]:
    return np.zeros(count, DISPLAY)


@kernel
def start(display: Display, view: View) -> None:
    """Begin afresh with this frame."""
    display.later = display.late = display.now = view
    display.age = display.late_age = display.clock = display.ripple_clock = 0
    display.fruit_eaten_at = display.ghost_points = 0
    display.fruit_points.shown = False


@routine
def show(display: Display, view: View, first: bool) -> None:
    """Move on one frame, or `start`. Pop-ups and animations follow from how the views change."""
    if first:
        start(display, view)
        return
    _shift(display)
    display.now = view
    _animate(display)


@kernel
def advance_to(display: Display, state: State) -> None:
    """Move on one frame, straight from the model."""
    _shift(display)
    view_state(display.now, state)
    _animate(display)


@kernel
def _shift(display: Display) -> None:
    display.later = display.late
    display.late = display.now
    display.late_age = display.age


@kernel
def _animate(display: Display) -> None:
    now, late, points = display.now, display.late, display.fruit_points
    display.age = display.age + 1 if now.phase == late.phase else 0
    display.clock += 1
    display.ripple_clock += now.phase == PLAYING or now.phase == DYING
    gain = (now.score - late.score) % ROLL_OVER
    if late.fruit.shown and not now.fruit.shown and gain >= FRUIT_POINTS[0]:
        points.x, points.y, points.shown = late.fruit.x, late.fruit.y, True
        points.look = _largest_within(FRUIT_POINTS, gain)
        display.fruit_eaten_at = display.clock
    elif now.phase == GHOST_EATEN and gain >= GHOST_POINTS[0]:
        display.ghost_points = _largest_within(GHOST_POINTS, gain)
    if display.clock - display.fruit_eaten_at > FRUIT_POINTS_STAY or now.phase == READY:
        points.shown = False


@kernel
def _largest_within(values: NDArray[np.int64], gain: int) -> int:
    """The index of the prize that explains a gain in score, of which a pill may be a part."""
    index = len(values) - 1
    while values[index] > gain:
        index -= 1
    return index
