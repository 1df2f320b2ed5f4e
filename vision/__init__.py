"""Pixels to an observation s(k)."""

from .finder import PictureError, locate
from .reader import Vision
from .register import Box

__all__ = ["Box", "PictureError", "Vision", "locate"]
