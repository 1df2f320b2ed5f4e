"""The speed patterns summed, to move an actor over many ticks at once."""

import numpy as np

from mspacbot.model.jit import kernel

from ..levels import PATTERNS

MOST_TICKS = 32
MOST_PIXELS = 31

_DISTINCT, _rows = np.unique(PATTERNS.reshape(-1, 32), axis=0, return_inverse=True)
_SPEED = _rows.reshape(PATTERNS.shape[:2]).astype(np.uint8)
"""[rules, pattern]: its row in the tables below, which are then small enough to stay in cache."""

_moves = _DISTINCT[:, (np.arange(32)[:, None] + np.arange(128)) % 32]
_sums = np.pad(_moves.cumsum(2), ((0, 0), (0, 0), (1, 0)))
_PIXELS = _sums[..., : MOST_TICKS + 1].astype(np.uint8)
_TICKS = (_sums[..., None] < np.arange(MOST_PIXELS + 1)).sum(2).astype(np.uint8)

FARTHEST = _PIXELS.max((0, 1))
"""[ticks]: the most pixels that anyone but eyes can go."""


@kernel
def pixels_in(rules: int, pattern: int, speed_phase: int, ticks: int) -> int:
    """How far a pattern takes an actor from that speed phase, in up to `MOST_TICKS`."""
    return np.int64(_PIXELS[_SPEED[rules, pattern], speed_phase, ticks])  # type: ignore[return-value]


@kernel
def ticks_for(rules: int, pattern: int, speed_phase: int, pixels: int) -> int:
    """How long it takes from that speed phase to go up to `MOST_PIXELS`."""
    return np.int64(_TICKS[_SPEED[rules, pattern], speed_phase, pixels])  # type: ignore[return-value]
