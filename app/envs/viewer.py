"""The window of `render_mode="human"`. It is a module of its own, as only it needs pygame."""

import numpy as np

from mspacbot.cabinet import window
from mspacbot.cabinet.stamp import HEIGHT, WIDTH, Image
from mspacbot.cabinet.window import pygame

_ZOOM = 2
"""The window opens with this many screen pixels for each of the game's, across and down."""


class Viewer:
    """A window that shows at most `per_second` pictures a second."""

    def __init__(self, per_second: float) -> None:
        pygame.display.init()
        pygame.display.set_caption("mspacbot/MsPacman-v0")
        pygame.display.set_mode((_ZOOM * WIDTH, _ZOOM * HEIGHT), pygame.RESIZABLE)
        self._clock = pygame.time.Clock()
        self._per_second = per_second

    def show(self, picture: Image) -> None:
        """Wait until the next picture is due, and show it. It is RGB, [height, width, 3]."""
        pygame.event.pump()
        self._clock.tick(self._per_second)
        bgr_picture = np.ascontiguousarray(picture[..., ::-1])
        window.show(bgr_picture)

    def close(self) -> None:
        pygame.display.quit()
