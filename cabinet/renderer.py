"""Turns a game's observations, one a frame, into pictures."""

import numpy as np

from mspacbot.cabinet import art, display
from mspacbot.cabinet.drawing import NO_DEMO, draw
from mspacbot.cabinet.scene import new_scenes
from mspacbot.cabinet.stamp import HEIGHT, WIDTH, Image
from mspacbot.cabinet.view import view_of
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import Observation


class Renderer:
    """Shows each observation's pills and score with the last one's sprites, as the arcade does.

    Pop-ups and animations follow from how the observations change, so `advance` must see them all.
    Only the pictures that are asked for are drawn.
    """

    def __init__(self, first: Observation) -> None:
        self.now = first
        """The latest observation."""
        self._display = display.new_displays(1)[0]
        display.show(self._display, view_of(first, PILLS), first=True)

    def advance(self, state: Observation) -> None:
        """Take the next frame's observation."""
        self.now = state
        display.show(self._display, view_of(state, PILLS), first=False)

    def picture(self, high_score: int = 0, demo_score: int | None = None) -> Image:
        """Draw a new 224x288 BGR picture.

        Args:
            high_score: The high score to show, or 0 for none.
            demo_score: If given, the game is drawn as attract mode's demo, with this score in place
                of its own.
        """
        screen = np.empty((HEIGHT, WIDTH, 3), np.uint8)
        demo = NO_DEMO if demo_score is None else demo_score
        draw(screen.reshape(-1), art.packed(), new_scenes(1), self._display, high_score, demo)
        return screen
