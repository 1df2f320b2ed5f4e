"""Killing Ms. Pac-Man on purpose, in a known way, in the cabinet or on the cartridge."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from mspacbot import Bot
from mspacbot.editions import edition_named
from mspacbot.model.observation import Mode, Phase

LATENCY = 3
_NEAR_PIXELS = 44
"""Harm is done when a ghost comes so near, across plus down."""
_CALM_FRAMES = 100
"""The frames of play before any harm, and between one bout of it and the next."""
_HARM_FRAMES = 50
_GHOST_X, _GHOST_Y, _PAC_X, _PAC_Y = 6, 12, 10, 16  # Addresses in the Atari's memory.


@dataclass
class Sabotage:
    """A game in which one kind of harm is done again and again.

    `harm` is "stall", "late keys", "blank pictures", "fast ghosts", "person", None for no harm, or
    in the cabinet "misplaced ghosts".
    """

    edition: str
    harm: str | None
    seed: int = 0
    planner: str = "search"

    def __post_init__(self):
        edition = edition_named(self.edition)
        settings = {"level": 21} if self.edition == "arcade" else {"sticky": 0}
        self.console = edition.new_console(self.seed, **settings)
        params = {"budget": 4000} if self.planner == "search" else None
        self.bot = Bot(self.planner, LATENCY, params, edition=self.edition)

    def steps(self, frames=20_000):
        """Play, and yield the picture, its time and the Bot's step for each answered picture."""
        bot, console = self.bot, self.console
        on_the_way = deque([None] * (LATENCY - bot.edition.least_latency + 1))
        move = stick = None
        calm = harm_left = 0
        for frame in range(frames):
            harm = self.harm if harm_left else None
            arrived = on_the_way.popleft()
            stick = stick if harm in ("late keys", "person") else arrived
            if harm == "fast ghosts":
                self._hurry_ghosts(stick)
            console.step(stick)

            truth = console.truth() if self.edition == "arcade" else console.label()
            if harm == "misplaced ghosts":
                # In the left-right mirror image they are still in corridors, and still move well.
                mirrored = tuple(replace(ghost, x=222 - ghost.x) for ghost in truth.ghosts)
                console._renderer.advance(replace(truth, ghosts=mirrored))
                console._renderer.advance(replace(truth, ghosts=mirrored))
            calm = calm + 1 if truth.phase is Phase.PLAYING and not harm else 0
            harm_left = max(harm_left - 1, 0)
            if calm > _CALM_FRAMES and _is_ghost_near(truth):
                harm_left = _HARM_FRAMES

            if harm != "stall":
                picture, time = console.picture(), frame / bot.edition.frames_per_second
                if harm == "blank pictures":
                    picture = np.zeros_like(picture)
                bot.steering = harm != "person"
                step = bot.step(picture, time)
                move = step.move
                yield picture, time, step
            on_the_way.append(move)

    def _hurry_ghosts(self, stick):
        """Give the ghosts an extra move, which no rule of the game does."""
        if self.edition == "arcade":
            game = self.console.game
            ahead = game.copy()
            ahead.step(stick)
            game.state["ghosts"] = ahead.state["ghosts"]
            return
        ale = self.console._ale
        ram = ale.getRAM().tolist()
        for ghost in range(4):
            across, down = ram[_PAC_X] - ram[_GHOST_X + ghost], ram[_PAC_Y] - ram[_GHOST_Y + ghost]
            if down == 0 and abs(across) < _NEAR_PIXELS:
                ale.setRAM(_GHOST_X + ghost, ram[_GHOST_X + ghost] + int(np.sign(across)))
            elif across == 0 and abs(down) < _NEAR_PIXELS:
                ale.setRAM(_GHOST_Y + ghost, ram[_GHOST_Y + ghost] + int(np.sign(down)))


def _is_ghost_near(truth):
    return any(
        abs(ghost.x - truth.pac.x) + abs(ghost.y - truth.pac.y) <= _NEAR_PIXELS
        for ghost in truth.ghosts
        if ghost and ghost.mode is Mode.NORMAL and not ghost.in_pen
    )
