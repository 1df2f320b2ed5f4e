"""Ways to set a game up and play it, for the tests of the model and the estimator."""

import random

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_KIND, PILL_TILE, tile_at
from mspacbot.model.arcade.pills import has_pill, toggle_pill
from mspacbot.model.arcade.state import LEAVING, ROAMING, WAITING
from mspacbot.model.arcade.targeting import choose_turn
from mspacbot.model.codes import DX, DY, PLAYING
from mspacbot.model.observation import Direction


def playing(level=1, seed=0):
    game = Game(seed, level)
    game.state.phase = PLAYING
    return game


def put_pac(game, x, y, way):
    pac = game.state.pac
    pac.x, pac.y, pac.dir, pac.tile, pac.stall = x, y, way, tile_at(x, y), 0


def put_ghost(game, who, x, y, way):
    """On its way to the centre of the tile it is in, or of the next if it is past that."""
    ghost = game.state.ghosts[who]
    past = (x % 8 - 3) * int(DX[way]) + (y % 8 - 4) * int(DY[way]) > 0
    ghost.x, ghost.y, ghost.dir, ghost.tile, ghost.status = x, y, way, tile_at(x, y), ROAMING
    ghost.col, ghost.row = x // 8 + int(DX[way]) * past, y // 8 + int(DY[way]) * past
    choose_turn(game.state, who, False)
    return ghost


def pen_ghosts(game, but=()):
    """Send the ghosts back inside, for a test that wants a few frames without them."""
    for who, ghost in enumerate(game.state.ghosts):
        if who not in but:
            ghost.x, ghost.y, ghost.dir, ghost.tile = 111, 140, 0, tile_at(111, 140)
            ghost.status = WAITING if who else LEAVING


def eat(game, count):
    """Take away ordinary pills, from the top of the maze down."""
    state = game.state
    tiles = [int(t) for t in PILL_TILE[state.maze, : PILL_COUNT[state.maze]]]
    for tile in [t for t in tiles if PILL_KIND[state.maze, t] > 0 and has_pill(state, t)][:count]:
        toggle_pill(state, tile)


def wanderer(seed):
    """Endless moves, each held for a while, as an aimless player's."""
    dice = random.Random(seed)
    while True:
        yield from [dice.choice(list(Direction))] * dice.randint(3, 30)
