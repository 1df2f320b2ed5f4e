"""What changes from level to level: speeds, the length of a fright, and the pen's limits.

The tables have a row for each of levels 1 to 21, after which only the maze changes. `State.rules`
is the row in force. It is the level less one, unless the hard switch has skipped some rows.

A speed is a pattern of 32 bits. A frame is two ticks, and on each tick an actor reads the next bit
of its pattern, highest first, and moves one pixel if the bit is set. Its place in the pattern is
called its speed phase.

The figures are the machine's own. docs/design/model.md gives their sources.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel

from .mazes import maze_of_level

LAST_LEVEL = 141
"""The machine cannot draw the level after this."""
LAST_SOUND_LEVEL = 133
"""This is the last level that works properly. After it a bad pointer spoils the board's memory."""
LAST_CARTOON_LEVEL = 17
"""This is the last level that an intermission follows."""
LAST_SLOW_TUNNEL_LEVEL = 3
"""After this level the tunnels no longer slow the ghosts."""
EXTRA_LIFE_SCORE = 10_000

LAST_RULES = 20
"""The tables' last row."""
_HARD_RULES = np.array([1, 3, 4, *range(6, 18), LAST_RULES])
"""[level less one]: the row in force with the hard switch. Later levels have the last."""

TICKS_PER_FRAME = 2
PATTERN_TICKS = 32
SPEED_PHASE_MASK = PATTERN_TICKS - 1
"""`speed_phase & SPEED_PHASE_MASK` wraps round to the start of the pattern."""

_PATTERN_OF_SPEED = {
    40: 0x22222222,
    45: 0x24489122,
    50: 0x24922492,
    55: 0x24924925,
    60: 0x25252525,
    75: 0x2AAA5555,
    80: 0x55555555,
    85: 0x6AAAD555,
    90: 0x6AD56AD5,
    95: 0x5AD6B5AD,
    100: 0x6D6D6D6D,
    105: 0x6DB6DB6D,
}
"""By speed, as Foderaro et al. give it: in percent of 1.25 pixels a frame."""


class _Speeds(NamedTuple):
    """A level's speeds in percent, in the order of `state.NORMAL` to `state.PAC_ENERGISED`."""

    ghost: int
    blue: int
    tunnel: int
    elroy_1: int
    elroy_2: int
    pac: int
    energised: int


def _speeds_of(level: int) -> _Speeds:
    if level == 1:
        return _Speeds(ghost=75, blue=50, tunnel=40, elroy_1=80, elroy_2=85, pac=80, energised=90)
    if level <= 4:
        return _Speeds(ghost=85, blue=55, tunnel=45, elroy_1=90, elroy_2=95, pac=90, energised=95)
    if level <= 20:
        return _Speeds(
            ghost=95, blue=60, tunnel=50, elroy_1=100, elroy_2=105, pac=100, energised=100
        )
    return _Speeds(ghost=95, blue=45, tunnel=50, elroy_1=100, elroy_2=105, pac=90, energised=90)


def _patterns() -> NDArray[np.uint8]:
    levels = range(1, LAST_RULES + 2)
    words = np.array([[_PATTERN_OF_SPEED[speed] for speed in _speeds_of(n)] for n in levels])
    highest_bit_first = np.arange(PATTERN_TICKS)[::-1]
    return (words[..., None] >> highest_bit_first & 1).astype(np.uint8)


PATTERNS = _patterns()
"""[rules, pattern, speed phase]: the pixels that the actor moves on that tick, 0 or 1."""

_FRIGHT_SECONDS = [6, 5, 4, 3, 2, 5, 2, 2, 1, 5, 2, 1, 1, 3, 1, 1, 0, 1, 0, 0, 0]
FRIGHT_TICKS = np.maximum(np.array(_FRIGHT_SECONDS, np.int16) * 60 * TICKS_PER_FRAME, 1)
"""[rules]: how long a power pill lasts. A fright of one tick still turns the ghosts round."""

FLASH_BELOW_TICKS = 256
"""Frightened ghosts flash once the fright has fewer ticks left than this."""
FLASH_FRAMES = 14
"""A flashing ghost keeps each colour for so long."""

ELROY_PILLS = np.array(
    [20, 30, 40, 40, 40, 50, 50, 50, 60, 60, 60, 80, 80, 80, 100, 100, 100, 100, 120, 120, 120]
)
"""[rules]: Blinky speeds up when so many pills are left, and again at half as many."""
ELROY_FULL_MAZE = 244
"""For `ELROY_PILLS`, the machine counts down from so many pills, whatever the maze holds."""

RELEASE_PILLS = np.array([[0, 0, 30, 60], [0, 0, 0, 50]] + [[0, 0, 0, 0]] * 19)
"""[rules, ghost]: the pills that must be eaten, while it is next in the pen, to let it out."""
RELEASE_PILLS_AFTER_DEATH = np.array([0, 7, 17, 32])
"""[ghost]: the count of pills since a death that takes the place of `RELEASE_PILLS`."""
RELEASE_IDLE_FRAMES = np.array([240] * 4 + [180] * 17)
"""[rules]: so many frames in which no pill is eaten let the next ghost out."""

REVERSAL_FRAMES = np.array([[420, 1620]] * 4 + [[300, 1500]] * 17)
"""[rules, wave]: the `State.wave_timer` at which ghosts turn back. The first ends the opening."""

_FIRST_CYCLE_LEVEL, _CYCLE_LEVELS = 6, 8  # From that level on, the mazes repeat after so many.
_MAZES = np.array([maze_of_level(level) - 1 for level in range(_FIRST_CYCLE_LEVEL + _CYCLE_LEVELS)])


@kernel
def rules_of(level: int, hard: bool) -> int:
    """The tables' row for a level, with the difficulty switch set to hard or not."""
    if hard:
        return _HARD_RULES[min(level, len(_HARD_RULES)) - 1]
    return min(level - 1, LAST_RULES)


@kernel
def maze_index(level: int) -> int:
    """A level's maze, counted from 0."""
    if level < len(_MAZES):
        return _MAZES[level]
    return _MAZES[_FIRST_CYCLE_LEVEL + (level - _FIRST_CYCLE_LEVEL) % _CYCLE_LEVELS]


@kernel
def intermission_frames(level: int) -> int:
    """The length of the cartoon that follows a level, or 0 if none does."""
    if level == 2:
        return 618
    if level == 5:
        return 1302
    return 456 if level in (9, 13, LAST_CARTOON_LEVEL) else 0
