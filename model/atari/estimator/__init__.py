"""Keeps the Atari's model in step with a game that it only sees. Start at `estimator.py`."""

from .estimator import Estimator

__all__ = ["Estimator"]
