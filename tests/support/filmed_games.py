"""Games whose full state is known, with what vision could tell of each frame."""

from dataclasses import replace
from functools import cache

from model_helpers import eat

from mspacbot.model.arcade.game import Game
from mspacbot.model.observation import Mode
from mspacbot.planner import make_planner
from mspacbot.vision.arcade.actors import with_trust

FAST = {"budget": 4000, "horizon": 96, "greed": 0.0, "greed_brief": 0.0, "herd_patience": 0}


def on_screen(game):
    """Blue ghosts are nameless and show no eyes, and the fruit row stops at 7."""
    seen = game.observe()
    ghosts = [replace(g, direction=None) for g in seen.ghosts]
    blue = [who for who, ghost in enumerate(ghosts) if ghost.mode == Mode.FRIGHTENED]
    for who, ghost in zip(blue, sorted((ghosts[w] for w in blue), key=lambda g: g.x), strict=True):
        ghosts[who] = replace(ghost, eyes=None)
    return rated(replace(seen, level=min(seen.level, 7), ghosts=tuple(ghosts)))


def rated(seen):
    pac, ghosts = with_trust(seen.pac, seen.ghosts)
    return replace(seen, pac=pac, ghosts=ghosts)


@cache
def filmed(level, frames=2400, eaten=0, herding=False):
    """A game, its picture and its move, for each frame."""
    game, planner, film = Game(3, level), make_planner("search", {} if herding else FAST), []
    eat(game, eaten)
    for _ in range(frames):
        move = planner.plan(game.copy(), None) if game.state.phase <= 1 else None
        game.step(move)
        film.append((game.copy(), on_screen(game), move))
    return film
