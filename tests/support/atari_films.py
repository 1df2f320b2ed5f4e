"""What the Atari model's game looks like through the cartridge's flicker."""

from dataclasses import replace

from mspacbot.model.atari.game import Game
from mspacbot.model.observation import Mode


def playing(seed=0, level=1):
    game = Game(seed, level)
    while not game.in_play:
        game.step()
    return game


def flickering(seen, frame):
    """Two ghosts in four show. Those without colours swap places, and the level stops at 7."""
    ghosts = [g if (who + frame) % 4 < 2 else None for who, g in enumerate(seen.ghosts)]
    if all(ghost.mode != Mode.NORMAL for ghost in seen.ghosts[:2]):
        ghosts[:2] = ghosts[1::-1]
    return replace(seen, ghosts=tuple(ghosts), level=min(seen.level, 7))


def places(seen):
    return [(actor.x, actor.y) for actor in (seen.pac, *seen.ghosts)]
