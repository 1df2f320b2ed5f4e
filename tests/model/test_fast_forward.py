"""Taking many frames at once must leave the very bytes that playing them tick by tick does."""

import random

import pytest
from model_helpers import eat, playing, put_ghost, put_pac

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.fast_forward.bounds import LONGEST
from mspacbot.model.arcade.ghosts import frighten
from mspacbot.model.arcade.state import copy_state
from mspacbot.model.codes import BLINKY, GHOST_EATEN, LEFT, PLAYING, UP


def slow_step(state, stick):
    """Play one frame tick by tick, which `step` itself does only when it must."""
    if state["phase"] > GHOST_EATEN or not state["pills_left"]:
        arcade.step(state, stick)
        return
    state["frame"] += 1
    state["clock"] = (state["clock"] + 1) % 6
    arcade.tick_by_tick(state, stick, True)
    arcade.end_frame(state)


def events(state):
    """What may change only in the last frame of a `step_many`."""
    return state["pac"]["tile"], state["score"], state["phase"]


@pytest.mark.parametrize("eaten", [0, 55, 170, 200])
@pytest.mark.parametrize("level", [1, 2, 3, 5, 9, 14, 21])
def test_step_many_is_so_many_frames_with_nothing_to_tell_before_the_last(level, eaten):
    game, dice = playing(level, seed=eaten), random.Random(level * 1000 + eaten)
    eat(game, eaten)
    state, stick, lengths = game.state, LEFT, []
    state["lives"] = 99
    for _ in range(2500):
        if dice.random() < 0.25:
            stick = dice.randrange(5)
        if state["phase"] == PLAYING and dice.random() < 0.01:
            frighten(state)
        slow, most = copy_state(state), dice.choice([1, 3, LONGEST, 1000])
        before = events(state)
        lengths.append(arcade.step_many(state, stick, most))
        assert 1 <= lengths[-1] <= most
        for _ in range(lengths[-1]):
            assert events(slow) == before
            slow_step(slow, stick)
        assert slow.tobytes() == state.tobytes()
    assert max(lengths) >= 6


@pytest.mark.parametrize("y", range(165, 180))
def test_a_ghost_that_turns_into_a_tunnel_slows_on_the_same_tick(y):
    for speed_phase in range(32):
        game = playing()
        ghost = put_ghost(game, BLINKY, 27, y, UP)
        ghost.turn, ghost.speed_phases[0] = LEFT if ghost.row == 20 else UP, speed_phase
        put_pac(game, 27, 63, UP)
        slow = copy_state(game.state)
        while game.state["frame"] < 30:
            for _ in range(arcade.step_many(game.state, UP, LONGEST)):
                slow_step(slow, UP)
        assert slow.tobytes() == game.state.tobytes()


def test_the_pause_for_an_eaten_ghost_is_fast_forwarded():
    state = playing().state
    state["phase"], state["timer"] = GHOST_EATEN, 60
    lengths = []
    while state["phase"] == GHOST_EATEN:
        lengths.append(arcade.step_many(state, LEFT, 1000))
    assert lengths == [16, 16, 16, 11, 1]
