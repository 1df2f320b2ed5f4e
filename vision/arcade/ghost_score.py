"""The score that takes Ms. Pac-Man's place while she eats a ghost."""

import numpy as np

from mspacbot.model.codes import INKY
from mspacbot.model.jit import routine
from mspacbot.vision.colours import FULL
from mspacbot.vision.pictures import Image

from .following import is_frightened
from .layout import BOTTOM, TOP, WIDTH
from .palette import HUE, Ink
from .scene import GHOSTS, MAX_REACH, PAC_MAN, Scene
from .shapes import EYES, PAC, SIZE


@routine
def ghost_score_shows(scene: Scene, nearest: Image, frames: int, was_paused: bool) -> bool:
    """Whether cyan figures have taken Ms. Pac-Man's place, after a ghost was seen blue."""
    pac, possible = scene.tracks[PAC_MAN], was_paused
    for ghost in range(GHOSTS):
        possible |= scene.tracks[ghost].placed and is_frightened(scene.tracks[ghost].look)
    if pac.look < 0 or not possible:
        return False
    reach, yellow, cyan = 10 + min(frames, MAX_REACH), 0, 0
    # Compression drains thin figures of colour. Any will do if she cannot have left the window.
    any_colour = frames <= 4 and 8 <= pac.x < WIDTH - 8
    for y in range(max(pac.y - reach, TOP), min(pac.y + reach, BOTTOM)):
        for x in range(max(pac.x - reach, 0), min(pac.x + reach + 2, WIDTH)):
            if scene.bare[y, x] > FULL // 4:
                ink = nearest[scene.codes[y, x]]
                yellow += ink == Ink.YELLOW.value
                cyan += ink == Ink.CYAN.value or (any_colour and ink != Ink.BLACK.value)
    return cyan >= 10 and yellow < 12


def find_ghost_score(scene: Scene) -> bool:
    """The same where she has never been seen: look all over, and put her where the figures are."""
    unexplained = (scene.residue > FULL // 4) & (HUE.take(scene.codes) == Ink.CYAN)
    inky = scene.tracks[INKY]
    if inky["placed"] and inky["look"] < EYES:  # blur leaves a fringe around him
        left, top = max(inky["x"] - 8, 0), inky["y"] - 9
        unexplained[top : top + SIZE + 2, left : left + SIZE + 2] = False
    y, x = np.nonzero(unexplained)
    if len(x) < 10:
        return False
    middle = np.median(x), np.median(y)
    near = (abs(x - middle[0]) <= 10) & (abs(y - middle[1]) <= 12)
    if near.sum() < 10 or np.ptp(y[near]) > 8:  # a ghost is twice as tall
        return False
    pac = scene.tracks[PAC_MAN]
    pac["x"], pac["y"], pac["look"], pac["heading"] = *middle, PAC, -1
    return True
