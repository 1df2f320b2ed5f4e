"""Converting between ticks and pixels, so that an actor can be moved over many ticks at once.

An actor moves a pixel on each tick for which its speed pattern has a bit set (see `../levels.py`).
The tables here hold running sums of those bits, from every place in every pattern.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel
from mspacbot.model.records import signed

from ..levels import PATTERN_TICKS, PATTERNS
from ..pac import pac_pattern
from ..state import PAC_NORMAL, State

MOST_TICKS = 32
MOST_PIXELS = 31
"""These two are the largest arguments that the tables allow. Nothing checks them."""

# Many levels share their patterns. With a row for each distinct one, the tables stay in the cache.
_DISTINCT_PATTERNS, _rows = np.unique(
    PATTERNS.reshape(-1, PATTERN_TICKS), axis=0, return_inverse=True
)
_SPEED = _rows.reshape(PATTERNS.shape[:2]).astype(np.uint8)
"""[rules, pattern]: its row in the tables below."""


def _running_sums() -> NDArray[np.uint64]:
    """[speed, speed phase, ticks]: the pixels moved, for long enough to reach `MOST_PIXELS`."""
    ticks = np.arange(4 * PATTERN_TICKS)  # The slowest pattern has 8 bits set.
    speed_phases = np.arange(PATTERN_TICKS)[:, None]
    moves = _DISTINCT_PATTERNS[:, (speed_phases + ticks) % PATTERN_TICKS]
    return np.pad(moves.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))


_sums = _running_sums()
_PIXELS = _sums[..., : MOST_TICKS + 1].astype(np.uint8)
"""[speed, speed phase, ticks]: the pixels moved in so many ticks."""
_TICKS = np.count_nonzero(_sums[..., None] < np.arange(MOST_PIXELS + 1), axis=2).astype(np.uint8)
"""[speed, speed phase, pixels]: the fewest ticks in which so many pixels are moved."""

FARTHEST = _PIXELS.max(axis=(0, 1))
"""[ticks]: the most pixels that any pattern gives in so many ticks. Only eyes go faster."""


@kernel
def pixels_in(rules: int, pattern: int, speed_phase: int, ticks: int) -> int:
    """How many pixels an actor moves in so many ticks.

    Args:
        rules: The level's row of the tables, `State.rules`.
        pattern: The actor's speed pattern, from `state.NORMAL` to `state.PAC_ENERGISED`.
        speed_phase: Its place in that pattern.
        ticks: From 0 to `MOST_TICKS`.
    """
    return signed(_PIXELS[_SPEED[rules, pattern], speed_phase, ticks])


@kernel
def ticks_for(rules: int, pattern: int, speed_phase: int, pixels: int) -> int:
    """How many ticks an actor takes to move up to `MOST_PIXELS`. The rest is as for `pixels_in`."""
    return signed(_TICKS[_SPEED[rules, pattern], speed_phase, pixels])


@kernel
def pac_ticks_for(state: State, pixels: int) -> int:
    """How many ticks Ms. Pac-Man takes to move so far, including what is left of her pause."""
    pac, pattern = state.pac, pac_pattern(state)
    speed_phase = pac.speed_phases[pattern - PAC_NORMAL]
    return pac.stall + ticks_for(state.rules, pattern, speed_phase, pixels)
