"""Keeps the Atari model in step with a game that it only sees."""

from .estimator import Estimator

__all__ = ["Estimator"]
