"""A decorator that keeps compile time down for the layers between a planner and the model."""

from typing import Any, cast

import numba

from mspacbot.model.jit import F


def spliced(function: F) -> F:
    """Paste a function into its compiled callers, and never compile it alone.

    Numba optimises a function together with all that it calls, so each layer above the forward
    model would otherwise compile the whole model once more.
    """
    njit: Any = numba.njit
    return cast(F, njit(inline="always")(function))
