"""The arcade game's rules, frame-exact. `stepping` plays them, and `game` offers them to Python."""

from typing import Any

_STEPS = {"step": "step", "leap": "step_many"}


def __getattr__(name: str) -> Any:
    """`step` and `leap`, loaded on first use so that reading a maze does not import numba."""
    if name not in _STEPS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import stepping

    return getattr(stepping, _STEPS[name])
