"""What Atari wrappers find at `env.unwrapped.ale`, where they expect ALE's emulator."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.errors import UsageError
from mspacbot.model.codes import GAME_OVER

from .games import Games


class AleInterface:
    """The members of `ale_py.ALEInterface` that read the screen and how the game stands.

    Their names are ALE's. There is no `getRAM`, since the game is a model and has no such memory.
    """

    def __init__(self, games: Games) -> None:
        self._games = games

    def lives(self) -> int:
        """The lives that are left, including the one in play."""
        return self._outcome("lives")

    def game_over(self, with_truncation: bool = True) -> bool:
        """Whether the game has ended, or with `with_truncation` has reached its last frame."""
        has_ended = self.lives() == 0 or self._outcome("phase") == GAME_OVER
        return has_ended or (with_truncation and self.game_truncated())

    def game_truncated(self) -> bool:
        """Whether the game has reached `max_num_frames_per_episode`."""
        return bool(self._outcome("truncated"))

    def getEpisodeFrameNumber(self) -> int:
        """The frames since the game began."""
        return self._outcome("episode_frame_number")

    def getScreenDims(self) -> tuple[int, int]:
        """The screen's height and width."""
        return HEIGHT, WIDTH

    def getScreenRGB(self, screen: NDArray[np.uint8] | None = None) -> NDArray[np.uint8]:
        """Draw the screen in colour, into `screen` if that is given, and return it."""
        return self._draw("rgb", screen)

    def getScreenGrayscale(self, screen: NDArray[np.uint8] | None = None) -> NDArray[np.uint8]:
        """Draw the screen in grey, into `screen` if that is given, and return it."""
        return self._draw("grayscale", screen)

    def _outcome(self, field: str) -> int:
        return int(self._games.outcomes[field][0])

    def _draw(self, obs_type: str, screen: NDArray[Any] | None) -> NDArray[np.uint8]:
        picture = self._games.pictures(obs_type)[0]
        if screen is None:
            return picture
        if screen.size != picture.size:
            raise UsageError(
                f"The screen has the shape {picture.shape}, and a wrapper asked for it in "
                f"{screen.shape}. Atari wrappers need obs_type='rgb', with no img_height, "
                "img_width or stack_num."
            )
        screen[...] = picture.reshape(screen.shape)
        return screen
