"""Pixels to an observation s(k)."""

from .arcade.reader import Vision
from .finder import PictureError, locate
from .register import Box

__all__ = ["Box", "PictureError", "Vision", "locate"]
