"""What the cartridge's 128 bytes of RAM say, for labels and for keeping score. Never the bot's."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import PILLS, ROWS
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac, Phase

Memory = Sequence[int]

MAZE, FRUIT_X, PILLS_EATEN = 0, 11, 119
_GHOSTS = 4, 3, 2, 1  # their states, in the order of `GHOST_NAMES`; x is 5 on, and y 11
_PAC_WAY, _PAC_X, _PAC_Y, _FRUIT_Y, _TIMER, _PILLS = 5, 10, 16, 17, 39, 59
_FRIGHT, _POWER_PILLS, _SCORE, _PANEL = 116, 117, 120, 123
_WAYS = Direction.UP, Direction.RIGHT, Direction.DOWN, Direction.LEFT
_RETURNING, _ENTERING, _IN_PEN = 4, 6, 7
_PAUSES = (0x33, Phase.READY), (0x37, Phase.GHOST_EATEN), (0x49, Phase.LEVEL_CLEAR)
_PLAYING, _DEAD = 0xFF, 0x53
# By column of the pill matrix: which of its row's three bytes has it, and in which bit.
_PILL_BYTES = _PILLS + 3 * np.arange(ROWS)[:, None] + np.array(list("011112222111122220"), int)
_PILL_BITS = 1 << np.array(list("675310246642013574"), int)
_POWER_BITS = np.array([0x20, 0x08, 0x10, 0x04])


def phase(ram: Memory) -> Phase:
    timer = ram[_TIMER]
    if timer == _PLAYING:
        return Phase.PLAYING
    if timer == _DEAD and not ram[_PANEL] & 15:
        return Phase.GAME_OVER
    return next((phase for end, phase in _PAUSES if timer < end), Phase.DYING)


def score(ram: Memory) -> int:
    """The last digit is always 0: its place in the RAM says whether the extra life was given."""
    return int(f"{ram[_SCORE + 2]:02x}{ram[_SCORE + 1]:02x}{ram[_SCORE] & 0xF0:02x}")


def ghost_eaten(before: Memory, ram: Memory) -> int:
    """The points for the ghost that was eaten in between, or 0."""
    if any(before[g] & 0x80 and ram[g] >> 4 == _RETURNING for g in _GHOSTS):
        return 200 << ((ram[_FRIGHT] >> 6) - 1 & 3)
    return 0


def observe(ram: Memory, level: int) -> Observation:
    """What the next picture shows, and what its flicker hides."""
    fruit = Fruit(FRUITS[ram[_PANEL] >> 4], *_place(ram, FRUIT_X, _FRUIT_Y))
    return Observation(
        phase=phase(ram),
        maze=ram[MAZE] + 1,
        level=level,
        score=score(ram),
        spare_lives=ram[_PANEL] & 3,
        pac=Pac(*_place(ram, _PAC_X, _PAC_Y), _WAYS[ram[_PAC_WAY] & 3]),
        ghosts=tuple(_ghost(ram, address) for address in _GHOSTS),
        fruit=fruit if ram[FRUIT_X] else None,
        pills=_pills(ram),
    )


def _place(ram: Memory, x: int, y: int) -> tuple[int, int]:
    return ram[x] - 8, ram[y] + 6


def _ghost(ram: Memory, address: int) -> Ghost:
    state = ram[address]
    status = state >> 4 & 7
    mode = Mode.FRIGHTENED if state & 0x80 else Mode.NORMAL
    return Ghost(
        *_place(ram, address + 5, address + 11),
        Mode.EYES if status in (_RETURNING, _ENTERING) else mode,
        None if status == _IN_PEN else _WAYS[state & 3],
        in_pen=status >= _ENTERING,
    )


def _pills(ram: Memory) -> NDArray[np.int8]:
    full = PILLS[ram[MAZE]]
    left = np.array(list(ram))[_PILL_BYTES] & _PILL_BITS > 0
    left[full < 0] = ram[_POWER_PILLS] & _POWER_BITS > 0
    return full * left
