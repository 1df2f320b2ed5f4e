"""The seeded generator behind every random choice, and the frequencies it draws from.

docs/design/model.md says how each was measured.
"""

import numpy as np

from mspacbot.model.jit import kernel

from .state import State


def _table(*weights: float) -> np.ndarray:
    """256 outcomes in the given proportions, to be indexed by a random byte."""
    bounds = np.cumsum(weights) / sum(weights)
    return np.searchsorted(bounds, (np.arange(256) + 0.5) / 256).astype(np.uint8)


FIRST_TRY = _table(12.6, 36.9, 32.9, 17.6)
"""The direction that a frightened ghost tries first, where `fright_sequence` cannot tell."""

CORNER = _table(27.7, 23.0, 23.3, 26.0)
"""The corner that Blinky or Pinky makes for at each tile of the opening."""

FRUIT_KIND = _table(5, 5, 5, 5, 4, 4, 4)
"""From level 8 on, cherry to banana."""

FRUIT_ROUTE = _table(*[1] * 16)


@kernel
def random_byte(state: State) -> int:
    """The top byte of a 64-bit linear congruential generator (Knuth's constants)."""
    state.rng = state.rng * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state.rng >> np.uint64(56))  # type: ignore[return-value]


@kernel
def set_seed(state: State, seed: int) -> None:
    """Stir the seed, so that neighbouring seeds give unrelated games."""
    state.rng = np.uint64(seed)
    for _ in range(3):
        random_byte(state)
        state.rng ^= state.rng >> np.uint64(31)
