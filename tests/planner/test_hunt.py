"""`search` on ghosts and fruit: proofs, patience, and the pills that bring the fruit."""

import numpy as np
import pytest
from model_helpers import eat, playing

from mspacbot.model.arcade.fruit import SECOND_AT
from mspacbot.model.arcade.levels import REVERSAL_FRAMES
from mspacbot.model.arcade.pills import pills_eaten, power_pills_left
from mspacbot.model.arcade.state import new_states
from mspacbot.model.codes import DIRECTION_CODES, PLAYING
from mspacbot.planner import make_planner
from mspacbot.planner.search.arcade import hunt
from mspacbot.planner.search.arcade.risks import crowding
from mspacbot.planner.search.hunt.hunter import Mode
from mspacbot.planner.search.hunt.proof import is_proof, survives_slips

SMALL = {"budget": 12_000}


def play_until(game, done, params=SMALL, late_every=0, frames=8000):
    """Returns the state before each frame of play, and its stick."""
    planner, log, held, changes = make_planner("search", params), [], None, 0
    while not done(game.state):
        assert game.in_play and game.state["frame"] < frames
        move = planner.plan(game.copy(), None)
        changes += move != held
        stick = held if move != held and late_every and changes % late_every == 0 else move
        if game.state["phase"] == PLAYING:
            log.append((game.copy().state, DIRECTION_CODES[stick]))
        game.step(stick)
        held = move
    return log


def first_fright_is_over(state):
    return power_pills_left(state) < 4 and (state["chain"] == 4 or not state["fright"])


@pytest.mark.parametrize("late_every", [0, 15])
def test_all_four_are_taken_in_a_fright_of_one_second(late_every):
    game = playing(12, seed=late_every)
    play_until(game, first_fright_is_over, late_every=late_every)
    assert game.state["chain"] == 4


def test_the_line_played_is_a_proof_and_one_cut_short_or_too_slow_is_not():
    log = play_until(playing(9), first_fright_is_over)[-150:]
    state, line = log[0][0], np.array([stick for _, stick in log], np.uint8)
    assert power_pills_left(state) == 4
    assert is_proof(new_states(1), state, line, 1, 6)
    assert not is_proof(new_states(1), state, line[:-5], 1, 6)
    assert not is_proof(new_states(1), state, line, 1, 120)
    assert not is_proof(new_states(1), state, line, 30, 6)


def first_proof(seed):
    """The game and the line, as she sets out on it."""
    game, planner = playing(12, seed=seed), make_planner("search", SMALL | {"herd_patience": 10**6})
    while planner._hunter.mode is not Mode.PROVED:
        game.step(planner.plan(game.copy(), None))
    planner.plan(game.copy(), None)
    return game, planner._hunter.rest


def test_a_proof_that_a_slip_would_spoil_is_taken_only_when_patience_runs_short(monkeypatch):
    def survive_slips():
        proofs = map(first_proof, range(6))
        return [survives_slips(new_states(2), game.state, line) for game, line in proofs]

    assert all(survive_slips())
    monkeypatch.setattr(hunt, "RULES", hunt.RULES._replace(choosy_share=0))
    assert not all(survive_slips())


def test_she_keeps_further_from_a_ghost_around_the_ghosts_reversal():
    state = playing(16).state
    state["ghosts"][0]["x"], state["ghosts"][0]["y"] = state["pac"]["x"] + 20, state["pac"]["y"]
    for reversal in REVERSAL_FRAMES[state["rules"]]:
        crowded = []
        for frames in -40, -3, 3, 40:
            state["wave_timer"] = reversal + frames
            crowded.append(crowding(state, 14) > 0)
        assert crowded == [False, True, True, False]


def test_a_proof_is_dropped_when_a_hidden_timer_turns_out_otherwise():
    game, planner = playing(12), make_planner("search", SMALL)
    while len(planner.rest) < 400:
        game.step(planner.plan(game.copy(), None))
    game.state["wave_timer"] = 1450  # the ghosts will turn back in 50 frames
    for _ in range(5):
        game.step(planner.plan(game.copy(), None))
    assert len(planner.rest) <= planner.params.horizon


def test_with_no_proof_a_power_pill_is_kept_only_until_patience_ends():
    def frames_kept(patience):
        game = playing(3)
        eat(game, 170)
        params = SMALL | {"herd_horizon": 8, "herd_patience": patience, "greed": 0.0}
        return len(play_until(game, lambda state: power_pills_left(state) < 4, params))

    assert frames_kept(0) < 1000 < frames_kept(1000) < 1600


def test_the_second_fruit_waits_for_the_first_and_the_level_for_the_second():
    game = playing(17)
    eat(game, SECOND_AT - 2)
    fruit = game.state["fruit"]
    fruit["active"], fruit["served"], fruit["age"] = True, 1, 20  # a cherry, as yet far off
    log = play_until(game, lambda state: not state["pills_left"])
    popups = [int(state["fruit"]["popup"]) for state, _ in log]
    eaten = [frame for frame in range(1, len(log)) if popups[frame] > popups[frame - 1]]
    assert len(eaten) == 2
    assert pills_eaten(log[eaten[0] + 110][0]) < SECOND_AT


def test_a_life_is_worth_more_with_fewer_left_and_more_levels_to_come():
    def cost_of_a_close_thing(level, lives):
        game, planner = playing(level), make_planner("search", SMALL)
        game.state["lives"] = lives
        planner.plan(game, None)
        return planner._settings.twin_death

    costs = [cost_of_a_close_thing(*each) for each in [(141, 3), (5, 3), (5, 1)]]
    assert costs[0] < costs[1] < costs[2]
