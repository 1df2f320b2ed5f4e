"""The Atari's `search` on ghosts: proofs, and keys that may slip."""

import random

import numpy as np
import pytest
from atari_films import playing

from mspacbot.model.atari.game import Game
from mspacbot.model.atari.pills import POWER_PILLS, flip_pill, has_pill, power_pills_left
from mspacbot.model.atari.state import CHASING, new_states
from mspacbot.model.codes import DOWN, GHOST_EATEN, LEFT, RIGHT, UP
from mspacbot.planner import make_planner
from mspacbot.planner.search.atari.slips import SCRATCH_STATES, is_fragile, survives_slip
from mspacbot.planner.search.hunt.hunter import Mode

SMALL = {"budget": 12_000}


def new_planner(hold=4, **params):
    planner = make_planner("search", SMALL | params, edition="atari")
    planner.hold_for(hold)
    return planner


def play_until(game, planner, done, hold=4, sticky=0.0, frames=4000):
    chance, held = random.Random(0), None
    while not done(game.state):
        assert game.in_play and game.state["frame"] < frames
        move = planner.plan(game.copy(), None)
        for _ in range(hold):
            held = held if chance.random() < sticky else move
            game.step(held)


def fright_is_over(power_pills):
    return lambda state: power_pills_left(state) <= power_pills and not state["fright"]


@pytest.mark.parametrize(("hold", "idle"), [(1, 0), (3, 0), (4, 0), (4, 1), (4, 2), (4, 3)])
def test_all_four_are_taken_twice_in_one_second_on_whichever_frames_the_moves_fall(hold, idle):
    game, planner = playing(level=9), new_planner(hold)
    for _ in range(idle):
        game.step()
    for power_pills in 3, 2:
        play_until(game, planner, fright_is_over(power_pills), hold)
        assert game.state["chain"] == 4
    assert planner._slips._slips < 1  # The game never departed from the hunter's moves.


def test_she_eats_pills_while_she_herds_and_takes_fewer_ghosts_with_no_hunt():
    hunting, plain = playing(level=9), playing(level=9)
    play_until(hunting, new_planner(), fright_is_over(3))
    play_until(plain, new_planner(herd_patience=0), fright_is_over(3))
    assert hunting.state["pills_left"] < 130
    assert plain.state["chain"] < hunting.state["chain"]


def test_a_variants_two_ghosts_are_both_taken():
    game = Game(level=9, ghosts=2)
    while not game.in_play:
        game.step()
    play_until(game, new_planner(), fright_is_over(3))
    assert game.state["chain"] == 4 and game.score > 2400


def test_with_no_proof_to_be_had_the_level_is_still_cleared():
    game = playing(level=9)
    kept = {*POWER_PILLS.tolist(), 8 * 18 + 7}
    for pill in set(range(14 * 18)) - kept:
        if has_pill(game.state, pill):
            flip_pill(game.state, pill)
    game.state["fruit"]["served"] = 2
    planner = new_planner(herd_horizon=8)
    play_until(game, planner, lambda state: not state["pills_left"], frames=3000)
    assert game.state["lives"] == 3


@pytest.mark.parametrize("sticky", [0.0, 0.25])
def test_slips_are_feared_only_while_they_are_seen(sticky):
    game, planner = playing(level=9), new_planner()
    for _ in range(3):
        game.step()  # A move then begins on a frame that reads the stick.
    planner._slips._slips = 0.35  # The distrust with which it starts has nearly worn off.
    play_until(game, planner, lambda state: state["frame"] > 2500, sticky=sticky)
    assert (planner._timing_of_hunt().stall_frames > 0) == (sticky > 0)


def test_a_proof_is_kept_if_the_time_runs_out_before_a_better_one_is_looked_for():
    game, planner = playing(level=9), new_planner()
    hunter = planner._hunter
    hunter._rules = hunter._rules._replace(frames_to_better=10**6)
    add_layer = hunter._add_layer
    hunter._add_layer = lambda: hunter._goal.proof_frames or add_layer()
    play_until(game, planner, lambda state: hunter.mode is Mode.PROVED)
    play_until(game, planner, fright_is_over(3))
    assert game.state["chain"] == 4


def test_only_turning_back_and_setting_off_are_fragile():
    game = playing()
    assert [is_fragile(game.state, stick) for stick in (LEFT, UP, RIGHT)] == [False, False, True]
    game.state["pac"] = (10, 8, UP, 0)  # She stands in the top left corner.
    sticks = UP, LEFT, DOWN, RIGHT
    assert [is_fragile(game.state, stick) for stick in sticks] == [False, False, True, True]
    game.state["phase"] = GHOST_EATEN
    assert not is_fragile(game.state, DOWN)


def in_bottom_corridor(*ghosts):
    """She runs left along the first maze's bottom, with each ghost given by its x and direction."""
    state = playing().state
    state["pac"] = (84, 164, LEFT, 0)
    for ghost, (x, direction) in zip(state["ghosts"], ghosts, strict=False):
        ghost["x"], ghost["y"], ghost["dir"], ghost["status"] = x, 164, direction, CHASING
    return state


@pytest.mark.parametrize(
    ("ghosts", "frames", "survives"),
    [
        ([(68, RIGHT)], 2, True),
        ([(68, RIGHT)], 8, False),  # She runs on into him.
        ([(54, RIGHT)], 8, True),
        ([(54, RIGHT), (104, LEFT)], 2, False),  # The way back is shut as well.
    ],
)
def test_a_slip_must_leave_a_way_out(ghosts, frames, survives):
    state = in_bottom_corridor(*ghosts)
    before = np.array(state).tobytes()
    assert survives_slip(state, RIGHT, frames, new_states(SCRATCH_STATES)) == survives
    assert np.array(state).tobytes() == before
