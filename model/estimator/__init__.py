"""Keeps a model in step with a game that it only sees. Start reading at `life_cycle.py`."""

from importlib import import_module
from typing import Any

__all__ = ["Estimator"]


def __getattr__(name: str) -> Any:
    """`Estimator` under this module's name was released as the arcade's."""
    if name == "Estimator":
        return import_module("mspacbot.model.arcade.estimator").Estimator
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
