"""A maze that the board has turned over between two levels is read as if it had not."""

from dataclasses import replace

import numpy as np

from mspacbot import Game
from mspacbot.cabinet.renderer import Renderer
from mspacbot.model.observation import Direction, Phase
from mspacbot.vision import Vision


def film(level, frames):
    """Yield each picture, the same with its tiles turned over, and the state that they show."""

    def without_sprites(state):
        return replace(state, pac=None, ghosts=(None,) * 4, fruit=None)

    game = Game(level=level)
    whole, tiles = Renderer(game.observe()), Renderer(without_sprites(game.observe()))
    for frame in range(frames):
        drawn = game.observe()
        game.step((Direction.LEFT, Direction.RIGHT)[frame // 40 % 2])
        whole.advance(game.observe())
        tiles.advance(without_sprites(game.observe()))
        picture, ground = whole.picture(), tiles.picture()
        sprites = (picture != ground).any(axis=2) & picture.any(axis=2)
        yield picture, np.where(sprites[..., None], picture, ground[::-1, ::-1]), drawn


def share_right(pictures, vision):
    """The share of the actors in play that are read within 2 pixels of where they are."""
    seen = [(vision.read(picture), drawn) for picture, drawn in pictures]
    places = [
        a is not None and abs(a.x - b.x) + abs(a.y - b.y) <= 2
        for state, drawn in seen
        if drawn.phase is Phase.PLAYING
        for a, b in zip((state.pac, *state.ghosts), (drawn.pac, *drawn.ghosts), strict=True)
    ]
    assert len(places) > 500
    return np.mean(places)


def test_sprites_are_read_over_tiles_that_were_turned_between_levels():
    vision = Vision()
    for picture, _, _ in film(133, 10):
        vision.read(picture)
    for _ in range(25):
        vision.read(np.zeros_like(picture))
    assert share_right([(turned, drawn) for _, turned, drawn in film(134, 330)], vision) > 0.9


def test_a_whole_picture_that_is_turned_is_the_game_on_its_head():
    vision, frames = Vision(), list(film(134, 330))
    vision.read(frames[0][0])
    assert share_right([(p[::-1, ::-1].copy(), drawn) for p, _, drawn in frames], vision) > 0.9
