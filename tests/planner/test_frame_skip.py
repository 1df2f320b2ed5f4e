"""The papers' planners measure time in the game's frames, however often they are called."""

import pytest
from model_helpers import pen_ghosts, playing

from mspacbot.model.codes import BLINKY, NONE
from mspacbot.planner import make_planner
from mspacbot.planner.common.arcade.tile_planner import TilePlanner


class Listener(TilePlanner):
    """Never moves the stick. At each decision it notes for how long no pill has been eaten."""

    def __init__(self):
        super().__init__(budget=0, seed=0)
        self.decisions = []

    def _decide(self, states, frames_without_pill, seed, budget):
        self.decisions.append(frames_without_pill)
        return NONE, 0


def play(planner, game, frames, skip):
    for _ in range(frames // skip):
        move = planner.plan(game.copy(), None)
        for _ in range(skip):
            game.step(move)


def at_a_wall():
    """A game on level 5, where Ms. Pac-Man has come to a stop and only Blinky is out."""
    game = playing(level=5)
    for _ in range(60):
        game.step()
    pen_ghosts(game, but=[BLINKY])
    return game


@pytest.mark.parametrize(("skip", "expected"), [(1, [0, 17, 34]), (4, [0, 20, 40])])
def test_a_move_that_gets_nowhere_is_reconsidered_after_16_frames(skip, expected):
    planner = Listener()
    play(planner, at_a_wall(), 44, skip)
    assert planner.decisions == expected


def test_a_break_in_play_is_not_time_without_a_pill():
    game, planner = at_a_wall(), Listener()
    play(planner, game, 8, skip=4)
    game.state.frame += 341  # A death and the READY screen take this long.
    play(planner, game, 20, skip=4)
    assert planner.decisions == [0, 17]


@pytest.mark.parametrize("skip", [1, 4])
def test_a_tree_is_kept_while_its_prediction_holds(skip):
    game, tree = playing(), make_planner("tree", {"exact_model": True})
    play(tree, game, skip, skip)
    branches = tree.branches
    play(tree, game, 8, skip)
    assert tree.branches == branches
    assert tree._strategy.frame == 8
