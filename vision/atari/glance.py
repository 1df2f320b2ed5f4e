"""What a picture's colours tell before it is read."""

import numpy as np

from mspacbot.vision.pictures import Image, is_on_black

from .search import search


def looks_like_start_screen(picture: Image) -> bool:
    """Its title screen is a few sprites on black, above gold lettering, with little white."""
    step = max(len(picture) // 200, 1)
    blue, green, red = np.moveaxis(picture[::step, ::step, :3].astype(np.int16), 2, 0)
    lit, white = np.maximum(red, green) > 80, np.minimum(np.minimum(blue, green), red) > 190
    gold = (red > 150) & (red < 245) & (red - green > 25) & (green - blue > 55) & (green > 100)
    lettering = gold[len(gold) * 2 // 3 :].sum()
    sparse = lit.mean() < 0.06 and is_on_black(picture)
    return bool(sparse and lettering > 0.02 * lit.sum() and lettering > white.sum())


def looks_rgb(picture: Image) -> bool | None:
    """Its corridors are dark blue."""
    return next((found.swapped for found in search(picture, any_colour=True)), None)
