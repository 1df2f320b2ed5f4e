"""Directions, ghosts, fruits and phases as the small whole numbers that compiled code takes.

Each group mirrors an enum of `observation.py`. A tuple such as `DIRECTIONS` turns a code back into
the enum's member. The codes are stored in pickled states, so their values must not change.
"""

import numpy as np

from .observation import Direction, FruitKind, Phase

# The directions run anticlockwise, which `geometry.py` relies on. NONE stands for a stick that is
# not pushed, or for a direction that is not known.
UP, LEFT, DOWN, RIGHT, NONE = range(5)
DIRECTIONS: tuple[Direction | None, ...] = (*Direction, None)
DIRECTION_CODES = {direction: code for code, direction in enumerate(DIRECTIONS)}
DX = np.array([0, -1, 0, 1, 0], np.int8)
"""[direction]: the change in x of one step, with x growing to the right."""
DY = np.array([-1, 0, 1, 0, 0], np.int8)
"""[direction]: the change in y of one step, with y growing downwards."""

# A ghost's place in a state's `ghosts`. An argument called `who` is one of these.
BLINKY, PINKY, INKY, SUE = range(4)

# How a ghost is drawn, in the order of `Mode`.
LOOKS_NORMAL, LOOKS_BLUE, LOOKS_EYES = range(3)

FRUITS = tuple(FruitKind)

# The two phases in which the stick can matter come first, so `phase <= GHOST_EATEN` tests for them.
PLAYING, GHOST_EATEN, DYING, READY, LEVEL_CLEAR, INTERMISSION, GAME_OVER = range(7)
PHASES = (
    Phase.PLAYING,
    Phase.GHOST_EATEN,
    Phase.DYING,
    Phase.READY,
    Phase.LEVEL_CLEAR,
    Phase.INTERMISSION,
    Phase.GAME_OVER,
)
