"""Ways to set a game up and play it, for the tests of the model and the estimator."""

import random

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_KIND, PILL_TILE, tile_at
from mspacbot.model.arcade.pills import has_pill, toggle_pill
from mspacbot.model.arcade.state import LEAVING, ROAMING, WAITING
from mspacbot.model.arcade.targeting import choose_turn
from mspacbot.model.codes import BLINKY, DX, DY, PLAYING, UP
from mspacbot.model.observation import Direction


def playing(level=1, seed=0):
    """An arcade game that has skipped its READY."""
    game = Game(seed, level)
    game.state.phase = PLAYING
    return game


def put_pac(game, x, y, direction):
    """Put Ms. Pac-Man at a pixel, facing a direction and not pausing on a pill."""
    pac = game.state.pac
    pac.x, pac.y, pac.tile = x, y, tile_at(x, y)
    pac.dir = direction
    pac.stall = 0


def put_ghost(game, who, x, y, direction):
    """Set a ghost roaming from a pixel, with its next turn chosen, and return its record.

    It heads for the centre of the tile that it is on, or of the next if it is past that centre.
    """
    ghost = game.state.ghosts[who]
    ghost.x, ghost.y, ghost.tile = x, y, tile_at(x, y)
    ghost.dir = direction
    ghost.status = ROAMING
    dx, dy = int(DX[direction]), int(DY[direction])
    is_past_centre = (x % 8 - 3) * dx + (y % 8 - 4) * dy > 0
    ghost.col, ghost.row = (x // 8 + dx, y // 8 + dy) if is_past_centre else (x // 8, y // 8)
    choose_turn(game.state, who, False)
    return ghost


def pen_ghosts(game, but=()):
    """Send the ghosts back inside, for a test that wants a few frames without them."""
    for who, ghost in enumerate(game.state.ghosts):
        if who not in but:
            ghost.x, ghost.y, ghost.tile = 111, 140, tile_at(111, 140)
            ghost.dir = UP
            ghost.status = LEAVING if who == BLINKY else WAITING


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
