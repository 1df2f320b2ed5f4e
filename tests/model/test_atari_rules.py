"""The Atari model, against the real cartridge."""

import random

import numpy as np
import pytest
from atari_films import places, playing

from mspacbot.model.atari.game import Game
from mspacbot.model.atari.mazes import PILLS, WALLS
from mspacbot.model.observation import Direction, Mode, Phase
from mspacbot.planner import make_planner

pytest.importorskip("ale_py", reason="needs the atari extra")

from mspacbot.editions.ale import Ale


def side_by_side(choose, frames):
    """The model's and the cartridge's observations, from the same sticks and never corrected."""
    game, console = Game(), Ale(0, sticky=0)
    game.step()  # the console has idled for a frame
    for _ in range(frames):
        move = choose(game)
        game.step(move)
        console.step(move)
        yield game.observe(), console.label()
        if game.over:
            return


def assert_same(ours, theirs):
    assert (ours.phase, ours.score, ours.maze) == (theirs.phase, theirs.score, theirs.maze)
    if ours.phase == Phase.PLAYING:
        assert places(ours) == places(theirs)
        assert [g.mode for g in ours.ghosts] == [g.mode for g in theirs.ghosts]
        assert (ours.fruit, ours.spare_lives) == (theirs.fruit, theirs.spare_lives)
        assert np.array_equal(ours.pills, theirs.pills)


def test_it_keeps_step_with_the_cartridge_into_the_second_maze():
    planner, modes, fruits = make_planner("search", {"budget": 8000}, edition="atari"), set(), set()
    for ours, theirs in side_by_side(lambda g: planner.plan(g) if g.in_play else None, 10_500):
        assert_same(ours, theirs)
        modes.add(ours.ghosts[0].mode)
        fruits.add(ours.fruit and ours.fruit.kind)
    assert ours.maze == 2
    assert modes == set(Mode)
    assert len(fruits) >= 3


def test_it_keeps_step_through_every_death_of_a_game():
    chance, held = random.Random(1), [None]

    def wander(_):
        if chance.random() < 0.06:
            held[0] = chance.choice([*Direction, None])
        return held[0]

    *game, (last, _) = side_by_side(wander, 6000)
    for ours, theirs in game[:-1]:
        assert_same(ours, theirs)
    assert last.phase == Phase.GAME_OVER


def test_the_walls_are_the_pixels_of_their_colour():
    picture = Ale(0, sticky=0).picture()[:172]
    coloured = (picture == picture[1, 0]).all(axis=2)
    assert coloured[WALLS[0, :172]].all()
    pill_pixels = 8 * np.count_nonzero(PILLS[0] > 0) + 2 * 28  # two power pills show at a time
    assert np.count_nonzero(coloured & ~WALLS[0, :172]) == pill_pixels


@pytest.mark.parametrize(("level", "maze"), [(2, 1), (4, 2), (6, 3), (8, 4), (9, 3), (10, 4)])
def test_the_last_two_mazes_take_turns(level, maze):
    assert playing(level=level).observe().maze == maze
