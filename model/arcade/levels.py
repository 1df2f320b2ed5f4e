"""What changes from level to level. Tables are indexed by `State.rules`: the level less one, up to
level 21, after which nothing changes but the maze. The hard switch skips five of the rows."""

import numpy as np

from mspacbot.model.jit import kernel

from .mazes import maze_of_level

LAST_LEVEL = 141  # the machine cannot draw the next
LAST_CARTOON_LEVEL = 17
LAST_SOUND_LEVEL = 133  # after it a bad pointer spoils the board's memory
LAST_RULES = 20
_HARD_RULES = np.array([1, 3, 4, *range(6, 18), LAST_RULES])

# A frame is two ticks. On each, an actor reads the next bit of a 32-bit pattern, highest first,
# and moves one pixel if it is set. The names give the paper's percentage of full speed.
_40, _45, _50, _55, _60 = 0x22222222, 0x24489122, 0x24922492, 0x24924925, 0x25252525
_75, _80, _85, _90, _95 = 0x2AAA5555, 0x55555555, 0x6AAAD555, 0x6AD56AD5, 0x5AD6B5AD
_100, _105 = 0x6D6D6D6D, 0x6DB6DB6D

_PATTERNS = (
    # ghost: normal, blue, tunnel, first and second speed-up; Ms. Pac-Man: normal, energised
    [[_75, _50, _40, _80, _85, _80, _90]]
    + [[_85, _55, _45, _90, _95, _90, _95]] * 3
    + [[_95, _60, _50, _100, _105, _100, _100]] * 16
    + [[_95, _45, _50, _100, _105, _90, _90]]
)
PATTERNS = (np.array(_PATTERNS)[..., None] >> np.arange(31, -1, -1) & 1).astype(np.uint8)
"""[rules, pattern, speed phase]: 1 where the actor moves."""

_FRIGHT_SECONDS = [6, 5, 4, 3, 2, 5, 2, 2, 1, 5, 2, 1, 1, 3, 1, 1, 0, 1, 0, 0, 0]
FRIGHT_TICKS = np.maximum(np.array(_FRIGHT_SECONDS, np.int16) * 120, 1)
"""Even with no time to speak of, a power pill turns the ghosts round."""

FLASH_BELOW_TICKS = 256
FLASH_FRAMES = 14

ELROY_PILLS = np.array(
    [20, 30, 40, 40, 40, 50, 50, 50, 60, 60, 60, 80, 80, 80, 100, 100, 100, 100, 120, 120, 120]
)
"""Blinky speeds up when this many pills are left, and again at half as many. The machine counts
down from `ELROY_FULL_MAZE` whatever the maze holds."""
ELROY_FULL_MAZE = 244

RELEASE_PILLS = np.array([[0, 0, 30, 60], [0, 0, 0, 50]] + [[0, 0, 0, 0]] * 19)
"""[rules, ghost]: pills to be eaten while it is next in the pen."""
RELEASE_PILLS_AFTER_DEATH = np.array([0, 7, 17, 32])
RELEASE_IDLE_FRAMES = np.array([240] * 4 + [180] * 17)

REVERSAL_FRAMES = np.array([[420, 1620]] * 4 + [[300, 1500]] * 17)
"""[rules, 0 or 1]: the two times in a life when ghosts turn back; the first ends the opening."""

LAST_SLOW_TUNNEL_LEVEL = 3
EXTRA_LIFE_SCORE = 10_000

_MAZES = np.array([maze_of_level(level) - 1 for level in range(14)])


@kernel
def rules_of(level: int, hard: bool) -> int:
    return _HARD_RULES[min(level, len(_HARD_RULES)) - 1] if hard else min(level - 1, LAST_RULES)


@kernel
def maze_index(level: int) -> int:
    return _MAZES[level if level < 14 else 6 + (level - 6) % 8]


@kernel
def intermission_frames(level: int) -> int:
    """The length of the cartoon after a level, or 0."""
    if level == 2:
        return 618
    if level == 5:
        return 1302
    return 456 if level in (9, 13, LAST_CARTOON_LEVEL) else 0
