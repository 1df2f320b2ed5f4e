"""At 30 pictures a second, what happens between two pictures must not look like other rules."""

import pytest
from filmed_games import filmed, on_screen

from mspacbot.model.arcade.collisions import CLOCK_FRAMES
from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.observation import Direction


def watched(games):
    """Each true state of play that a picture shows, with the estimator that has just seen it."""
    estimator = Estimator()
    for frame, game in enumerate(games):
        if frame % 2 == 0:
            estimator.update(on_screen(game), frame / FRAMES_PER_SECOND)
            if estimator.in_play and game.state["phase"] == PLAYING:
                yield game.state, estimator


def played(game, moves):
    for move in moves:
        game.step(move)
        yield game


@pytest.mark.parametrize("clock", range(CLOCK_FRAMES))
def test_a_pause_of_unknown_length_keeps_the_wait_that_lets_a_ghost_out(clock):
    """The machine's clock sets the length of an eaten ghost's pause, and no picture shows it."""

    def until_a_ghost_is_eaten():
        game = Game(3)
        game.state["clock"] = clock
        for _, _, move in filmed(1, herding=True):
            game.step(move)
            yield game
            if game.state["phase"] == GHOST_EATEN:
                break
        yield from played(game, [None] * 70)

    errors = [
        int(estimator.game.state["idle"]) - int(state["idle"])
        for state, estimator in watched(until_a_ghost_is_eaten())
        if state["chain"]
    ]
    assert errors and not any(errors)


def test_she_is_followed_through_two_turns_between_pictures():
    left, right = Direction.LEFT, Direction.RIGHT
    # She turns and turns back every seventh frame, so some of those pairs fall between pictures.
    moves = [None] * 120 + [left] * 10 + ([right] + [left] * 6) * 6
    fields = ["x", "y", "dir"]
    fits = [
        estimator.game.state["pac"][fields] == state["pac"][fields]
        for state, estimator in watched(played(Game(3), moves))
    ]
    assert len(fits) > 20 and all(fits)
