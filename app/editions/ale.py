"""The real cartridge, as a `Console`, in the Arcade Learning Environment (ALE)."""

from pathlib import Path

import cv2
import numpy as np

from mspacbot.errors import UsageError
from mspacbot.extras import require
from mspacbot.model.atari.mazes import PILLS
from mspacbot.model.codes import PHASES
from mspacbot.model.events import GHOST_POINTS
from mspacbot.model.observation import Direction, Observation, Phase
from mspacbot.model.readout import Readout

from . import ale_memory as memory
from .base import Picture

MOST_IDLE_FRAMES = 30
"""Without sticky actions, the seed has a game begin with up to so many frames of no action."""
ROLL_OVER = 1_000_000
"""The score at which the cartridge starts again from 0."""
ACTIONS = {None: 0, Direction.UP: 2, Direction.RIGHT: 3, Direction.LEFT: 4, Direction.DOWN: 5}
"""The number of each move in ALE's full set of actions."""

_PILL_COUNTS = np.count_nonzero(PILLS, axis=(1, 2)).tolist()
"""How many pills each maze has, with its power pills."""
_GHOST_POINTS = {0: sum(GHOST_POINTS)} | {mode: sum(GHOST_POINTS[-mode:]) for mode in (1, 2, 3)}
"""For each of ALE's modes, the points for all of its ghosts on one power pill."""
_POWER_PILLS = 4
_LEAST_FRUIT_POINTS = 100
"""A fruit that vanishes with a smaller gain was not eaten, as even the cherry gives this much."""


def cartridge() -> Path:
    """Return the path of the ROM that ale-py installs, or raise `MissingExtraError`."""
    require("ale_py", "atari", "The Atari cartridge")
    from ale_py import roms

    return Path(str(roms.get_rom_path("ms_pacman")))


class Ale:
    """A game that has just been started.

    On each frame the last action sticks with the chance `sticky`. With none, the seed chooses
    for how many frames, 1 to 30, the stick is left alone. Those pass in the opening tune, so they
    only shift the same game in time.

    `mode` is ALE's: from 1 to 3 it is the number of ghosts, and 0 or None is the usual game.
    """

    def __init__(self, seed: int, sticky: float, mode: int | None = None) -> None:
        self._mode = mode or 0
        if self._mode not in _GHOST_POINTS:
            raise UsageError(f"The mode is 1 to 3 for so many ghosts, or 0 for four, not {mode}.")
        if not 0 <= sticky < 1:
            raise UsageError(f"The chance of a sticky action is from 0 to below 1, not {sticky}.")
        path = cartridge()
        from ale_py import ALEInterface, LoggerMode

        ALEInterface.setLoggerMode(LoggerMode.Error)
        self._ale = ALEInterface()
        self._ale.setInt("random_seed", seed % 2**31)
        self._ale.setFloat("repeat_action_probability", sticky)
        self._ale.loadROM(str(path))
        if self._mode:
            self._ale.setMode(self._mode)
        self._ale.reset_game()
        self._ram = self._ram_before = self._ale.getRAM().tobytes()
        # The cartridge does not count levels, and its score rolls over, so both are kept here.
        self._level = 1
        self._score = 0
        idle_frames = 0 if sticky else 1 + seed % MOST_IDLE_FRAMES
        for _ in range(idle_frames):
            self.step(None)

    def step(self, move: Direction | None) -> None:
        self._ale.act(ACTIONS[move])
        self._ram_before, self._ram = self._ram, self._ale.getRAM().tobytes()
        self._score += (memory.score(self._ram) - self._score) % ROLL_OVER
        was_cleared = memory.phase(self._ram_before) is Phase.LEVEL_CLEAR
        if was_cleared and memory.phase(self._ram) is Phase.READY:
            self._level += 1

    def picture(self) -> Picture:
        return np.asarray(cv2.cvtColor(self._ale.getScreenRGB(), cv2.COLOR_RGB2BGR), np.uint8)

    def label(self) -> Observation:
        """Return the true state, which the picture after the next step will show."""
        return memory.observe(self._ram, self._level)

    def readout(self) -> Readout:
        ram, before = self._ram, self._ram_before
        fruit_gone = bool(before[memory.FRUIT_X]) and not ram[memory.FRUIT_X]
        ghost_value = memory.ghost_eaten(before, ram)
        gain = (memory.score(ram) - memory.score(before)) % ROLL_OVER if fruit_gone else 0
        return Readout(
            phase=PHASES.index(memory.phase(ram)),
            score=self._score,
            level=self._level,
            pills_left=_PILL_COUNTS[ram[memory.MAZE]] - ram[memory.PILLS_EATEN],
            ghost_value=ghost_value,
            fruit_out=bool(ram[memory.FRUIT_X]),
            fruit_eaten=gain - ghost_value >= _LEAST_FRUIT_POINTS,
            ghost_points_possible=_POWER_PILLS * _GHOST_POINTS[self._mode],
            last_level=False,
        )
