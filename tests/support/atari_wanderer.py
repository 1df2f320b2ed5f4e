"""A whole game of the real cartridge, played at random but with a taste for blue ghosts."""

from functools import cache

import numpy as np
import pytest

from mspacbot.editions import ale_memory
from mspacbot.editions.ale import cartridge
from mspacbot.model.atari.mazes import PILL_X, PILL_Y
from mspacbot.model.observation import Mode, Phase

ale_py = pytest.importorskip("ale_py", reason="needs the atari extra")
UP, RIGHT, LEFT, DOWN = range(2, 6)


def _console(averaging):
    ale_py.ALEInterface.setLoggerMode(ale_py.LoggerMode.Error)
    ale = ale_py.ALEInterface()
    ale.setFloat("repeat_action_probability", 0)
    ale.setBool("color_averaging", averaging)
    ale.loadROM(str(cartridge()))
    ale.reset_game()
    return ale


def _towards_prey(now):
    """The actions that lead towards the nearest blue ghost, or else the nearest power pill."""
    prey = [(g.x, g.y) for g in now.ghosts if g.mode is Mode.FRIGHTENED and not g.in_pen]
    prey = prey or [(PILL_X[column], PILL_Y[row]) for row, column in np.argwhere(now.pills < 0)]
    offsets = [(x - now.pac.x, y - now.pac.y) for x, y in prey]
    dx, dy = min(offsets, key=lambda way: abs(way[0]) + abs(way[1]), default=(0, 0))
    actions = []
    if dx != 0:
        actions.append(RIGHT if dx > 0 else LEFT)
    if dy != 0:
        actions.append(DOWN if dy > 0 else UP)
    return actions


@cache
def wander(seed=2):
    """Play one game. Returns three lists, each with an item for every frame: ALE's pictures, the
    same with `color_averaging`, and the labels."""
    random, consoles, action = np.random.default_rng(seed), (_console(False), _console(True)), 0
    plain, averaged, labels = [], [], []
    now = ale_memory.observe(consoles[0].getRAM().tobytes(), 1)
    while now.phase is not Phase.GAME_OVER:
        frame = len(labels)
        if frame % 6 == 0 and random.random() < 0.5:
            action = int(random.integers(UP, DOWN + 1))
        chasing = frame // 90 % 3 != 0  # She wanders for 90 frames, and then chases for 180.
        if frame % 3 == 0 and chasing and (actions := _towards_prey(now)):
            action = int(random.choice(actions))
        for console, pictures in zip(consoles, (plain, averaged), strict=True):
            console.act(action)
            pictures.append(console.getScreenRGB()[..., ::-1].copy())
        labels.append(now := ale_memory.observe(consoles[0].getRAM().tobytes(), 1))
    return plain, averaged, labels
