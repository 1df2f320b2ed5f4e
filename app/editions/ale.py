"""The real cartridge, in the Arcade Learning Environment. Nothing else imports ale-py."""

from pathlib import Path

import cv2
import numpy as np

from mspacbot.errors import UsageError
from mspacbot.extras import require
from mspacbot.model.atari.mazes import PILLS
from mspacbot.model.codes import PHASES
from mspacbot.model.observation import Direction, Observation, Phase
from mspacbot.model.readout import Readout

from . import ale_memory as memory
from .base import Picture

MOST_IDLE_FRAMES = 30
ROLL_OVER = 1_000_000
ACTIONS = {None: 0, Direction.UP: 2, Direction.RIGHT: 3, Direction.LEFT: 4, Direction.DOWN: 5}
"""As ALE numbers them in its full set."""

_PILL_COUNTS = np.count_nonzero(PILLS, axis=(1, 2)).tolist()
_GHOST_POINTS = 4 * (200 + 400 + 800 + 1600)


def cartridge() -> Path:
    """The file that ale-py installs."""
    require("ale_py", "atari", "The Atari cartridge")
    from ale_py import roms

    return Path(str(roms.get_rom_path("ms_pacman")))


class Ale:
    """A game that has just been started.

    On each frame the last action sticks with the chance `sticky`. With none, the seed chooses
    for how many frames, 1 to 30, the stick is left alone. Those pass in the opening tune, so they
    only shift the same game in time.
    """

    def __init__(self, seed: int, sticky: float) -> None:
        if not 0 <= sticky < 1:
            raise UsageError(f"The chance of a sticky action is from 0 to below 1, not {sticky}.")
        path = cartridge()
        from ale_py import ALEInterface, LoggerMode

        ALEInterface.setLoggerMode(LoggerMode.Error)
        self._ale = ALEInterface()
        self._ale.setInt("random_seed", seed % 2**31)
        self._ale.setFloat("repeat_action_probability", sticky)
        self._ale.loadROM(str(path))
        self._ale.reset_game()
        self._ram = self._before = self._ale.getRAM().tobytes()
        self._level, self._score = 1, 0
        for _ in range(0 if sticky else 1 + seed % MOST_IDLE_FRAMES):
            self.step(None)

    def step(self, move: Direction | None) -> None:
        self._ale.act(ACTIONS[move])
        self._before, self._ram = self._ram, self._ale.getRAM().tobytes()
        self._score += (memory.score(self._ram) - self._score) % ROLL_OVER
        self._level += self._phases() == (Phase.LEVEL_CLEAR, Phase.READY)

    def picture(self) -> Picture:
        return np.asarray(cv2.cvtColor(self._ale.getScreenRGB(), cv2.COLOR_RGB2BGR), np.uint8)

    def label(self) -> Observation:
        """The truth, which the picture after the next step shows."""
        return memory.observe(self._ram, self._level)

    def readout(self) -> Readout:
        ram, before, phase = self._ram, self._before, memory.phase(self._ram)
        fruit_gone = bool(before[memory.FRUIT_X]) and not ram[memory.FRUIT_X]
        ghost_value = memory.ghost_eaten(before, ram)
        gain = (memory.score(ram) - memory.score(before)) % ROLL_OVER if fruit_gone else 0
        return Readout(
            phase=PHASES.index(phase),
            score=self._score,
            level=self._level,
            pills_left=_PILL_COUNTS[ram[memory.MAZE]] - ram[memory.PILLS_EATEN],
            ghost_value=ghost_value,
            fruit_out=bool(ram[memory.FRUIT_X]),
            fruit_eaten=gain - ghost_value >= 100,
            ghost_points_possible=_GHOST_POINTS,
            last_level=False,
        )

    def _phases(self) -> tuple[Phase, Phase]:
        return memory.phase(self._before), memory.phase(self._ram)
