"""Pixels to an observation s(k).

The modules here serve every edition. The names below are the arcade's vision.
"""

from .arcade.finder import locate
from .arcade.reader import Vision
from .pictures import PictureError
from .placement import Box

__all__ = ["Box", "PictureError", "Vision", "locate"]
