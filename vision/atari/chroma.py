"""Video keeps colour at half the resolution of brightness, so small sprites turn blue. Undo it."""

import cv2
import numpy as np

from mspacbot.vision.pictures import Image

from .layout import BOTTOM
from .palette import LUMA, Colour

_LAST_DIGIT = np.s_[187:194, 95:103]
_LEAST_SATURATION = 0.74  # of the score's gold: 0.9 in every palette, and under any even blur
_SPREAD = 0.9  # pixels
_DAMPING = 12.0  # of luma


def is_subsampled(canvas: Image) -> bool:
    """Going by the thin strokes of the score, which then lose their colour."""
    pixels = canvas[_LAST_DIGIT].reshape(-1, 3).astype(np.float32)
    luma = pixels @ LUMA
    blue, _, red = pixels[luma >= 0.7 * luma.max()].mean(axis=0)
    return bool(red - blue < _LEAST_SATURATION * luma[luma >= 0.7 * luma.max()].mean())


def restore(canvas: Image, floor: Colour) -> Image:
    """Share out the maze's blurred colour among the pixels that are brighter than its floor."""
    base = cv2.cvtColor(np.array([[floor]], np.uint8), cv2.COLOR_BGR2YCrCb)[0, 0].tolist()
    planes = cv2.split(cv2.cvtColor(canvas[:BOTTOM], cv2.COLOR_BGR2YCrCb))
    light = cv2.subtract(planes[0], base[0]).astype(np.float32) + _DAMPING
    gain = light / cv2.GaussianBlur(light, (5, 5), _SPREAD)
    chroma = [
        np.clip((plane - np.float32(level)) * gain + level, 0, 255).astype(np.uint8)
        for plane, level in zip(planes[1:], base[1:], strict=True)
    ]
    restored = canvas.copy()
    restored[:BOTTOM] = cv2.cvtColor(cv2.merge([planes[0], *chroma]), cv2.COLOR_YCrCb2BGR)
    return restored
