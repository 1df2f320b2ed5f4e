"""Keeps the model in step with a game that it only sees. docs/atari-model.md describes how."""

from .estimator import Estimator

__all__ = ["Estimator"]
