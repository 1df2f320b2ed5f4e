"""The `Display`: all that a picture is drawn from, which is more than one frame's view.

The arcade draws its sprites a frame after it has moved them, and the ghosts' eyes a frame later
still. So a display keeps the views of the last three frames. It also keeps the clocks of the
animations, and the points that show where a ghost or a fruit was eaten. A view does not tell those
points, so they are inferred from how the score rises.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.view import Figure, View, view_state
from mspacbot.model.arcade.fruit import VALUES as FRUIT_POINTS
from mspacbot.model.arcade.state import State
from mspacbot.model.base_game import SCORE_ROLL_OVER
from mspacbot.model.codes import DYING, GHOST_EATEN, PLAYING, READY
from mspacbot.model.events import GHOST_POINTS as _GHOST_POINTS
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Int32, Struct, UInt8, dtype_of

GHOST_POINTS = np.array(_GHOST_POINTS)
FRUIT_POINTS_FRAMES = 120
"""For so long an eaten fruit's points are shown."""


class Display(Struct):
    """The recent past of one game, as far as its picture depends on it."""

    now: View
    """This frame, whose pills and score the picture shows."""
    late: View
    """The frame before, whose sprites the picture shows."""
    later: View
    """The frame before that, whose ghosts' eyes the picture shows."""
    age: Int32
    """The frames since the phase of `now` began."""
    late_age: Int32
    """The same for `late`."""
    clock: Int32
    """The frames since `start`. It times the blinking."""
    ripple_clock: Int32
    """The frames in which the ghosts' hems have rippled, which they do in play and in a death."""
    fruit_eaten_at: Int32
    """The `clock` when a fruit was last eaten."""
    fruit_points: Figure
    """The points shown in an eaten fruit's place. Its `look` is an index into `FRUIT_POINTS`."""
    ghost_points: UInt8
    """The points for the ghost that was last eaten, as an index into `GHOST_POINTS`."""


DISPLAY = dtype_of(Display)


def new_displays(count: int) -> np.ndarray[Any, Any]:
    """Make an array of blank displays."""
    return np.zeros(count, DISPLAY)


@kernel
def start(display: Display, view: View) -> None:
    """Forget the past, and begin with this frame."""
    display.later = display.late = display.now = view
    display.age = display.late_age = display.clock = display.ripple_clock = 0
    display.fruit_eaten_at = display.ghost_points = 0
    display.fruit_points.shown = False


@routine
def show(display: Display, view: View, first: bool) -> None:
    """Take the next frame's view, or begin afresh with it if it is the `first`."""
    if first:
        start(display, view)
        return
    _shift(display)
    display.now = view
    _animate(display, 1)


@kernel
def advance_to(display: Display, state: State, frames: int) -> None:
    """Take the arcade model's state, after one call of `step_many` has played so many frames.

    The views of a longer stretch are missed, so the display can be drawn only once its last two
    advances have been of one frame each.
    """
    _shift(display)
    view_state(display.now, state)
    _animate(display, frames)


@kernel
def _shift(display: Display) -> None:
    """Make each view a frame older, so that `now` can be overwritten."""
    display.later = display.late
    display.late = display.now
    display.late_age = display.age


@kernel
def _animate(display: Display, frames: int) -> None:
    """Run the clocks on, and notice whether a fruit or a ghost has just been eaten.

    The phase and the score must have changed in the last of the `frames`, if at all.
    """
    now, late = display.now, display.late
    display.age = display.age + frames if now.phase == late.phase else 0
    display.clock += frames
    if now.phase == PLAYING or now.phase == DYING:
        display.ripple_clock += frames

    points = display.fruit_points
    gain = (now.score - late.score) % SCORE_ROLL_OVER
    if late.fruit.shown and not now.fruit.shown and gain >= FRUIT_POINTS[0]:
        points.shown = True
        points.x, points.y = late.fruit.x, late.fruit.y
        points.look = _largest_within(FRUIT_POINTS, gain)
        display.fruit_eaten_at = display.clock
    elif now.phase == GHOST_EATEN and gain >= GHOST_POINTS[0]:
        display.ghost_points = _largest_within(GHOST_POINTS, gain)
    if display.clock - display.fruit_eaten_at > FRUIT_POINTS_FRAMES or now.phase == READY:
        points.shown = False


@kernel
def _largest_within(values: NDArray[np.int64], gain: int) -> int:
    """The index of the greatest of some rising values that a gain in score covers.

    The gain may be more than that value, as a pill can be eaten on the same frame.
    """
    index = len(values) - 1
    while values[index] > gain:
        index -= 1
    return index
