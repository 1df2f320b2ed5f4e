"""Observations in, the model's full state out, hidden parts included."""

from .estimator import Estimator

__all__ = ["Estimator"]
