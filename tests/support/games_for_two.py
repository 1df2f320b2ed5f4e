"""A game for two, put together from two of the cabinet's games as the arcade would show it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from mspacbot.cabinet import colours, hud
from mspacbot.cabinet.machine import GAME_OVER_FRAMES
from mspacbot.cabinet.renderer import Renderer
from mspacbot.cabinet.stamp import TILE
from mspacbot.model.arcade.game import Game
from mspacbot.model.observation import Observation, Phase, other_player

SCORE_COLUMNS = {1: 1, 2: 20}


class Shot(NamedTuple):
    picture: np.ndarray
    player: int
    truth: Observation
    scores: tuple[int, int]


@cache
def film(levels=(1, 3), lives=(2, 2), every=4):
    """One frame in `every` of a game in which nobody touches the stick."""
    games = {player: Game(seed=player, level=levels[player - 1]) for player in (1, 2)}
    for player, game in games.items():
        game.state.lives = lives[player - 1]
    # As in the arcade, the waiting player's label stays as it was when the turn passed.
    is_lit = {1: True, 2: True}
    shots, frame, player = [], 0, 1
    while not all(map(_is_over, games.values())):
        for renderer in _turn(games[player]):
            frame += 1
            is_lit[player] = frame // hud.LABEL_BLINK % 2 == 0
            if frame % every == 0:
                picture, scores = renderer.picture(), (games[1].score, games[2].score)
                _write_header(picture, scores, is_lit)
                if _is_over(games[player]) and not _is_over(games[other_player(player)]):
                    name = "PLAYER ONE" if player == 1 else "PLAYER TWO"
                    hud.write(picture, name, colours.GHOSTS[2], row=14, column=9)
                shots.append(Shot(picture, player, renderer.now, scores))
        if not _is_over(games[other_player(player)]):
            player = other_player(player)
    return shots


def _is_over(game):
    return game.observe().phase is Phase.GAME_OVER


def _turn(game):
    """Play one life, and yield the renderer on each frame."""
    renderer = Renderer(game.observe())
    while True:
        yield renderer
        game.step()
        if renderer.now.phase is Phase.DYING and game.observe().phase is not Phase.DYING:
            break
        renderer.advance(game.observe())
    for _ in range(GAME_OVER_FRAMES if _is_over(game) else 0):
        renderer.advance(game.observe())
        yield renderer


def _write_header(picture, scores, is_lit):
    picture[: 2 * TILE] = 0
    for player, column in SCORE_COLUMNS.items():
        hud.write(picture, f"{scores[player - 1]:02}".rjust(6), colours.WHITE, 1, column)
        if is_lit[player]:
            hud.write(picture, f"{player}UP", colours.WHITE, 0, column + 2)
