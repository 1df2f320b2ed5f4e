"""Rough outlines of the sprites: where in a box of 8x10 pixels there must be ink, or none.

A template is not a copy of the cartridge's art. It leaves open whatever changes as a sprite is
animated, so that one template fits all the frames of the animation.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.observation import FruitKind

SPRITE_WIDTH, SPRITE_HEIGHT = 8, 10

# What a template expects of a pixel, in order from the least ink to the most.
CLEAR = -1
"""The sprite never has ink here."""
EITHER = 0
"""It has ink here in some frames of its animation."""
SOLID = 1
"""It always has ink here."""

# The templates' numbers. Those that can stand for the same ink are neighbours.
GHOST = 0
EYES = 1
"""An eaten ghost."""
PAC_BOW_RIGHT = 2
"""Ms. Pac-Man, with her bow at the top right."""
PAC_BOW_LEFT = 3
PAC_BOW_BELOW = 4
LEVEL_FRUIT = 5
"""This level's fruit, whose outline is copied from the panel below the maze."""
FRUIT_OUTLINES = range(LEVEL_FRUIT + 1, LEVEL_FRUIT + 1 + len(FruitKind))
"""One for each `FruitKind`. They serve in the variants, whose panel shows no fruit."""

_GHOST = """
    ..????..
    .######.
    #??????#
    #??????#
    #??????#
    ########
    #??????#
    #??????#
    ########
    ????????
"""
"""A block with round shoulders. The face and the hem change, and the top line may be lost."""

_EYES = """
    ........
    ???..???
    #?#..#?#
    #?#..#?#
    #?#..#?#
    ???..???
    ........
    ........
    ........
    ........
"""
"""Two small rings, of which only the upright strokes are relied on."""

_FRUITS = """
    ????....  ........  .??????.  .??..??.  ...???..  ....???.  ......??
    ?????...  ........  .######.  ????????  ..???...  ...???..  ......?#
    ..????..  .??##??.  .######.  #.?##?.#  .?????..  ..?##?..  ......?#
    ..?????.  .##???#.  ########  #?.??.?#  #######.  ..####..  .....?##
    .?????#.  .#???##.  ########  #??..??#  #######.  ..####..  ....?###
    .????###  .##???#.  ???#####  #??..??#  #######.  .?####?.  ...??##?
    ?##??###  .#???##.  ???#####  ??....??  ???####.  .???###.  ..??###?
    ####????  .?####?.  .???###.  ??....??  ???####.  .???###.  .??###?.
    ####....  ..#??#..  .######.  #??..???  ????##?.  .????##.  ??###?..
    ????....  ..?##?..  .??????.  #..??..#  .?????..  .??????.  ####?...
"""
"""The fruits side by side. Their stalks, seeds and highlights are left open."""


def _parse(drawing: str) -> NDArray[np.int8]:
    meanings = {".": CLEAR, "?": EITHER, "#": SOLID}
    return np.array([[meanings[mark] for mark in line] for line in drawing.split()], np.int8)


def _pac() -> NDArray[np.int8]:
    """A disc, any part of which may be Ms. Pac-Man's open mouth, with the bow at its top right."""
    y, x = np.mgrid[:SPRITE_HEIGHT, :SPRITE_WIDTH]
    centre_x, centre_y = 3, 4.5
    radius_x, radius_y = 3.7, 5.1
    in_disc = ((x - centre_x) / radius_x) ** 2 + ((y - centre_y) / radius_y) ** 2 < 1
    template = np.where(in_disc, EITHER, CLEAR).astype(np.int8)
    # The bow is two pixels, with a gap beside them.
    template[0, 6] = template[1, 7] = SOLID
    template[1, 6] = CLEAR
    # The mouth never reaches the back of her head, which is solid but for one pixel.
    template[2:8, 5] = SOLID
    template[3, 5] = EITHER
    return template


def new_templates() -> NDArray[np.int8]:
    """[template, y, x]: `CLEAR`, `EITHER` or `SOLID`. The caller fills in `LEVEL_FRUIT`."""
    templates = np.full((FRUIT_OUTLINES.stop, SPRITE_HEIGHT, SPRITE_WIDTH), EITHER, np.int8)
    templates[GHOST] = _parse(_GHOST)
    templates[EYES] = _parse(_EYES)
    templates[PAC_BOW_RIGHT] = pac = _pac()
    templates[PAC_BOW_LEFT] = pac[:, ::-1]
    templates[PAC_BOW_BELOW] = pac[::-1, ::-1]
    lines = _parse(_FRUITS).reshape(SPRITE_HEIGHT, len(FRUIT_OUTLINES), SPRITE_WIDTH)
    templates[FRUIT_OUTLINES] = lines.swapaxes(0, 1)
    return templates
