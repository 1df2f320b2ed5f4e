"""The seeded generator behind every random choice, and the odds of each choice.

The machine's own chance cannot be foretold, so the model draws outcomes with the same frequencies.
Each table below has 256 outcomes and is read as `TABLE[random_byte(state)]`. docs/design/model.md
has the evidence for each.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel

from .state import State


def _outcomes(*weights: float) -> NDArray[np.uint8]:
    """Make 256 outcomes, among which each number from 0 up has the share of its weight."""
    bounds = np.cumsum(weights) / sum(weights)
    return np.searchsorted(bounds, (np.arange(256) + 0.5) / 256).astype(np.uint8)


FIRST_TRY = _outcomes(12.6, 36.9, 32.9, 17.6)
"""The direction that a frightened ghost tries first, when its place in the fright sequence is not
known. The percentages, for up, left, down and right, were fitted to 515 turns of the real game."""

CORNER = _outcomes(27.7, 23.0, 23.3, 26.0)
"""Which of `targeting.CORNERS` Blinky or Pinky heads for, at a tile of the opening. The percentages
were fitted to 1,118 turns of the real game."""

FRUIT_KIND = _outcomes(5, 5, 5, 5, 4, 4, 4)
"""A fruit's kind from level 8 on. The weights run from the cherry to the banana."""

FRUIT_ROUTE = _outcomes(*[1] * 16)
"""A fruit's route. All are as likely."""

# These are Knuth's constants for a 64-bit linear congruential generator.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)


@kernel
def random_byte(state: State) -> int:
    """Advance the state's generator and return its top byte, from 0 to 255."""
    state.rng = state.rng * _MULTIPLIER + _INCREMENT
    return np.int64(state.rng >> np.uint64(56))  # type: ignore[return-value]


@kernel
def set_seed(state: State, seed: int) -> None:
    """Seed the generator and stir it, so that neighbouring seeds give unrelated games."""
    state.rng = np.uint64(seed)
    for _ in range(3):
        random_byte(state)
        state.rng ^= state.rng >> np.uint64(31)
