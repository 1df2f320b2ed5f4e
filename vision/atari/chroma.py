"""Give sprites back the colour that video compression has blurred away.

Most video keeps colour (chroma) at half the resolution of brightness (luma). A sprite is only
8 pixels wide, so much of its colour leaks out, and the floor's blue leaks in. But its brightness
stays sharp, and that shows which pixels the colour came from. So each pixel's departure from the
floor's colour is scaled by its sharp brightness over its blurred brightness. This concentrates the
colour in the bright pixels again.
"""

import cv2
import numpy as np

from mspacbot.vision.pictures import Image

from .layout import MAZE_BOTTOM
from .palette import LUMA, Colour

_LAST_DIGIT = np.s_[187:194, 95:103]
"""The rows and columns of the score's last digit, which is always there."""
_STROKE_LUMA = 0.7
"""A pixel with this share of the digit's greatest luma is part of a stroke."""
_MIN_SATURATION = 0.74
"""Red less blue, over luma. The score's gold has about 0.9 in every palette, and keeps it under a
blur that treats all channels alike. Only subsampling takes it lower."""

# These two were chosen by judgement.
_CHROMA_BLUR = 0.9
"""In pixels: the standard deviation of the Gaussian blur that stands in for subsampling."""
_LUMA_OFFSET = 12.0
"""Added to each pixel's luma above the floor's. Without it, the bare floor would give 0 / 0, and
its noise would be magnified."""


def is_subsampled(canvas: Image) -> bool:
    """Whether a 160x210 BGR canvas has blurred colour, going by the thin strokes of the score."""
    pixels = canvas[_LAST_DIGIT].reshape(-1, 3).astype(np.float32)
    luma = pixels @ LUMA
    in_stroke = luma >= _STROKE_LUMA * luma.max()
    blue, _, red = pixels[in_stroke].mean(axis=0)
    return bool(red - blue < _MIN_SATURATION * luma[in_stroke].mean())


def restore(canvas: Image, floor: Colour) -> Image:
    """A copy of a 160x210 BGR canvas, with the colours in its maze made sharp again.

    Args:
        canvas: A screen whose colour is subsampled.
        floor: The colour of its corridors.
    """
    floor_pixel = cv2.cvtColor(np.array([[floor]], np.uint8), cv2.COLOR_BGR2YCrCb)
    floor_luma, *floor_chroma = floor_pixel[0, 0].tolist()
    luma, *chroma = cv2.split(cv2.cvtColor(canvas[:MAZE_BOTTOM], cv2.COLOR_BGR2YCrCb))

    light = cv2.subtract(luma, floor_luma).astype(np.float32) + _LUMA_OFFSET
    gain = light / cv2.GaussianBlur(light, (5, 5), _CHROMA_BLUR)
    sharp_chroma = [
        np.clip((plane - np.float32(of_floor)) * gain + of_floor, 0, 255).astype(np.uint8)
        for plane, of_floor in zip(chroma, floor_chroma, strict=True)
    ]

    restored = canvas.copy()
    restored[:MAZE_BOTTOM] = cv2.cvtColor(cv2.merge([luma, *sharp_chroma]), cv2.COLOR_YCrCb2BGR)
    return restored
