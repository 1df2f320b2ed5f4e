"""The window of `render_mode="human"`."""

import numpy as np

from mspacbot.cabinet import window
from mspacbot.cabinet.stamp import HEIGHT, WIDTH, Image
from mspacbot.cabinet.window import pygame


class Viewer:
    """Shows RGB pictures at the game's speed."""

    def __init__(self, per_second: float) -> None:
        pygame.display.init()
        pygame.display.set_caption("mspacbot/MsPacman-v0")
        pygame.display.set_mode((2 * WIDTH, 2 * HEIGHT), pygame.RESIZABLE)
        self._clock, self._per_second = pygame.time.Clock(), per_second

    def show(self, picture: Image) -> None:
        pygame.event.pump()
        self._clock.tick(self._per_second)
        window.show(np.ascontiguousarray(picture[..., ::-1]))

    def close(self) -> None:
        pygame.display.quit()
