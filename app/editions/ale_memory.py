"""Decoding the Atari cartridge's 128 bytes of RAM, for labels and for keeping score.

The bot itself never reads them: it sees only pictures.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import PILLS, ROWS
from mspacbot.model.atari.variants import present_ghosts
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac, Phase

Memory = Sequence[int]

# These are addresses.
MAZE = 0
"""The maze, counted from 0."""
FRUIT_X = 11
"""It is 0 while no fruit is out."""
PILLS_EATEN = 119
_FRUIT_Y = 17
_PAC_DIRECTION = 5
_PAC_X = 10
_PAC_Y = 16
_GHOST_STATES = 4, 3, 2, 1
"""A byte for each ghost, in the order of `GHOST_NAMES`. Bit 7 is set while it is frightened, bits 4
to 6 are its status, and bits 0 and 1 its direction."""
_GHOST_X_OFFSET, _GHOST_Y_OFFSET = 5, 11
"""A ghost's x and y lie so many bytes after its state."""
_VARIANT = 19
"""One less than the number of ghosts. Those that a variant leaves out still move in the RAM."""
_PAUSE_TIMER = 39
_PILL_ROWS = 59
"""From here, three bytes for each row of pills."""
_FRIGHT = 116
"""Its top two bits count the ghosts eaten on this power pill, so that the fourth gives 0. Those
that a variant leaves out count as eaten."""
_POWER_PILLS = 117
_SCORE = 120
"""From here, three bytes of two decimal digits each, the lowest first."""
_PANEL = 123
"""Its high four bits are the kind of fruit, and its low ones the spare lives."""

_DIRECTIONS = Direction.UP, Direction.RIGHT, Direction.DOWN, Direction.LEFT
_FRIGHTENED_BIT = 0x80

# These are statuses of a ghost. The first two are those of its eyes.
_RETURNING, _ENTERING, _IN_PEN = 4, 6, 7

# The pause timer runs through a range of its own in each pause. Beyond the last range, Ms. Pac-Man
# is dying.
_TIMER_IN_PLAY = 0xFF
_TIMER_AFTER_DEATH = 0x53
_PAUSE_ENDS = {Phase.READY: 0x33, Phase.GHOST_EATEN: 0x37, Phase.LEVEL_CLEAR: 0x49}

# For each column of pills, these say which of its row's three bytes holds it, and in which bit.
_BYTE_OF_COLUMN = np.array([0, 1, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1, 2, 2, 2, 2, 0])
_BIT_OF_COLUMN = np.array([6, 7, 5, 3, 1, 0, 2, 4, 6, 6, 4, 2, 0, 1, 3, 5, 7, 4])
_PILL_ADDRESSES = _PILL_ROWS + 3 * np.arange(ROWS)[:, None] + _BYTE_OF_COLUMN
_PILL_MASKS = 1 << _BIT_OF_COLUMN
_POWER_PILL_MASKS = np.array([0x20, 0x08, 0x10, 0x04])
"""The bit of each power pill, in reading order."""


def phase(ram: Memory) -> Phase:
    """Return the phase of a game that has been started."""
    timer = ram[_PAUSE_TIMER]
    if timer == _TIMER_IN_PLAY:
        return Phase.PLAYING
    has_spare_lives = ram[_PANEL] & 0x0F != 0
    if timer == _TIMER_AFTER_DEATH and not has_spare_lives:
        return Phase.GAME_OVER
    for pause, end in _PAUSE_ENDS.items():
        if timer < end:
            return pause
    return Phase.DYING


def score(ram: Memory) -> int:
    """Return the score as the screen shows it."""
    # The last digit is always 0, so the cartridge notes there whether the extra life was given.
    return int(f"{ram[_SCORE + 2]:02x}{ram[_SCORE + 1]:02x}{ram[_SCORE] & 0xF0:02x}")


def ghost_eaten(before: Memory, ram: Memory) -> int:
    """Return the points for a ghost that was eaten between two frames, or 0."""
    for address in _GHOST_STATES:
        if before[address] & _FRIGHTENED_BIT and ram[address] >> 4 == _RETURNING:
            eaten_earlier = ((ram[_FRIGHT] >> 6) - 1) % 4
            return 200 << eaten_earlier
    return 0


def observe(ram: Memory, level: int) -> Observation:
    """Return what the next picture shows, and what its flicker hides. The RAM has no `level`."""
    fruit = Fruit(FRUITS[ram[_PANEL] >> 4], *_place(ram, FRUIT_X, _FRUIT_Y))
    ghost_count = ram[_VARIANT] + 1
    ghosts = tuple(
        _ghost(ram, address) if who in present_ghosts(ghost_count) else None
        for who, address in enumerate(_GHOST_STATES)
    )
    return Observation(
        phase=phase(ram),
        maze=ram[MAZE] + 1,
        level=level,
        score=score(ram),
        spare_lives=ram[_PANEL] & 0b11,
        pac=Pac(*_place(ram, _PAC_X, _PAC_Y), _DIRECTIONS[ram[_PAC_DIRECTION] & 0b11]),
        ghosts=ghosts,
        ghost_count=ghost_count,
        fruit=fruit if ram[FRUIT_X] else None,
        pills=_pills(ram),
    )


def _place(ram: Memory, x_address: int, y_address: int) -> tuple[int, int]:
    """Turn the cartridge's coordinates into the screen's pixel at the middle of the sprite."""
    return ram[x_address] - 8, ram[y_address] + 6


def _ghost(ram: Memory, address: int) -> Ghost:
    state = ram[address]
    status = (state >> 4) & 0b111
    if status in (_RETURNING, _ENTERING):
        mode = Mode.EYES
    elif state & _FRIGHTENED_BIT:
        mode = Mode.FRIGHTENED
    else:
        mode = Mode.NORMAL
    return Ghost(
        *_place(ram, address + _GHOST_X_OFFSET, address + _GHOST_Y_OFFSET),
        mode=mode,
        direction=None if status == _IN_PEN else _DIRECTIONS[state & 0b11],
        in_pen=status in (_ENTERING, _IN_PEN),
    )


def _pills(ram: Memory) -> NDArray[np.int8]:
    full_maze = PILLS[ram[MAZE]]
    is_left = (np.array(list(ram))[_PILL_ADDRESSES] & _PILL_MASKS) > 0
    is_left[full_maze < 0] = (ram[_POWER_PILLS] & _POWER_PILL_MASKS) > 0
    return np.where(is_left, full_maze, np.int8(0))
