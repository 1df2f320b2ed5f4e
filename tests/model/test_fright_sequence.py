"""Frightened ghosts follow one sequence, and the estimator keeps its place in it."""

from filmed_games import on_screen
from model_helpers import playing, put_pac

from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.flow import start_life
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.ghosts import frighten
from mspacbot.model.arcade.grid import POWER_TILES
from mspacbot.model.arcade.pills import toggle_pill
from mspacbot.model.arcade.stepping import run_frame
from mspacbot.model.codes import NONE, UP


def frightened(draws=0, in_sequence=True, estimator=None):
    """All four out and blue for long, with her in a corner and a power pill gone."""
    game = playing(6)
    state = game.state
    put_pac(game, 11, 36, UP)
    toggle_pill(state, POWER_TILES[state.maze, 3])
    run(game, 350)
    run(game, 50, estimator)
    frighten(state)
    state.fright, state.draws, state.in_sequence = 30_000, draws, in_sequence
    if estimator:
        frighten(estimator.game.state)
    return game


def run(game, frames, estimator=None):
    """She is a bystander, through whom the ghosts pass."""
    for _ in range(frames):
        run_frame(game.state, NONE, False)
        if estimator:
            estimator.update(on_screen(game))
            estimator.game.state.fright = game.state.fright


def ghosts_after(game, seed):
    game = game.copy()
    game.reseed(seed)
    run(game, 300)
    return game.observe().ghosts


def test_no_seed_changes_where_frightened_ghosts_go_but_the_place_does():
    assert ghosts_after(frightened(), 1) == ghosts_after(frightened(), 2)
    assert ghosts_after(frightened(), 1) != ghosts_after(frightened(draws=1), 1)


def test_off_the_sequence_they_turn_by_chance():
    game = frightened(in_sequence=False)
    assert ghosts_after(game, 1) != ghosts_after(game, 2)


def test_a_draw_is_made_at_every_tile_and_a_new_life_starts_again():
    game = frightened()
    run(game, 160)  # 120 pixels for each ghost
    assert 56 <= game.state.draws <= 60
    start_life(game.state)
    assert game.state.draws == 0


def test_the_place_is_found_on_joining_and_again_after_a_slip():
    game = frightened(draws=40, estimator=(estimator := Estimator()))
    assert not estimator.game.state.in_sequence
    for slip in 0, 3:
        game.state.draws += slip
        run(game, 550, estimator)
        believed = estimator.game.state
        assert (believed.in_sequence, believed.draws) == (True, game.state.draws)


def test_ghosts_that_contradict_the_sequence_are_left_to_chance():
    game = frightened(estimator=(estimator := Estimator()))
    run(game, 500, estimator)
    assert estimator.game.state.in_sequence
    game.state.in_sequence = False
    run(game, 600, estimator)
    assert not estimator.game.state.in_sequence


def test_the_place_is_known_on_joining_before_any_power_pill():
    game, estimator = Game(), Estimator()
    run(game, 200)
    run(game, 5, estimator)
    assert (estimator.game.state.in_sequence, estimator.game.state.draws) == (True, 0)
