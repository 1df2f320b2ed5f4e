"""The rules of the arcade game, exact to the frame and the pixel.

Start with `state.py`, which holds all that the game remembers, and `stepping.py`, which plays one
frame by calling the rules in the other files. `game.py` wraps both for plain Python.
docs/design/model.md lists the rules and says how they were found.
"""

from typing import Any

_RELEASED_NAMES = {"step": "step", "leap": "step_many"}
"""The names that this package offers, each with the function of `stepping` that it stands for."""


def __getattr__(name: str) -> Any:
    """Load `step` and `leap` on first use, so that reading a maze does not import numba."""
    if name not in _RELEASED_NAMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import stepping

    return getattr(stepping, _RELEASED_NAMES[name])
