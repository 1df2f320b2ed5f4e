"""Directions, ghosts, fruits and phases as compiled code takes them."""

import numpy as np

from .observation import Direction, FruitKind, Phase

# In the order of `Direction`. `d ^ 2` is the opposite of `d`.
UP, LEFT, DOWN, RIGHT, NONE = range(5)
DIRECTIONS: tuple[Direction | None, ...] = (*Direction, None)
DIRECTION_CODES = {direction: code for code, direction in enumerate(DIRECTIONS)}
DX = np.array([0, -1, 0, 1, 0], np.int8)
DY = np.array([-1, 0, 1, 0, 0], np.int8)

BLINKY, PINKY, INKY, SUE = range(4)
LOOKS_NORMAL, LOOKS_BLUE, LOOKS_EYES = range(3)  # in the order of `Mode`
FRUITS = tuple(FruitKind)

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
