"""`search` measures time in the game's frames, however seldom it is asked for a move."""

import pytest
from atari_films import playing as playing_atari
from model_helpers import eat, playing

from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.codes import GHOST_EATEN
from mspacbot.model.records import new_record
from mspacbot.planner import make_planner
from mspacbot.planner.common.pill_timer import PillTimer, run_pill_timer
from mspacbot.planner.protocol import Thinking

SMALL = {"budget": 12_000}


def play_a_move(game, planner, frame_skip):
    planner.hold_for(frame_skip)
    move = planner.plan(game.copy(), None)
    planner.ponder(None)
    for _ in range(frame_skip):
        game.step(move)


def has_a_proof(planner):
    """No ordinary plan is as long as this."""
    return len(planner.rest) >= 400


@pytest.mark.parametrize("frame_skip", [1, 4, 40])
@pytest.mark.parametrize("edition", ["arcade", "atari"])
def test_the_time_without_a_pill_is_in_frames(edition, frame_skip):
    game = playing() if edition == "arcade" else playing_atari()
    planner = make_planner("search", SMALL, edition=edition)
    planner.hold_for(frame_skip)
    for _ in range(80 // frame_skip + 1):
        planner.plan(game.copy(), None)
        game.state["frame"] += frame_skip
    assert planner.frames_without_pill == 80


def test_a_break_in_play_is_not_time_without_a_pill():
    game, planner = playing(), make_planner("search", SMALL)
    for gap in 1, 1, 300, -200, 0, 0:
        planner.plan(game.copy(), None)
        game.state["frame"] += gap
    assert planner.frames_without_pill == 3


def test_the_pill_timer_takes_any_number_of_frames():
    timer, readings = new_record(PillTimer), []
    for pills_left, frames in (9, 4), (9, 4), (9, 0), (9, -7), (9, 20), (7, 20):
        run_pill_timer(timer, pills_left, frames)
        readings.append(timer.frames)
    assert readings == [0, 4, 4, 4, 24, 0]


def test_patience_for_a_proof_is_in_frames():
    game = playing(3)
    eat(game, 170)
    params = SMALL | {"herd_horizon": 8, "herd_patience": 1000, "greed": 0.0}
    planner = make_planner("search", params)
    while power_pills_left(game.state) == 4 and game.state["frame"] < 2000:
        play_a_move(game, planner, 4)
    assert 1000 < game.state["frame"] < 2000


@pytest.mark.parametrize("first_frame", range(4))
def test_a_proof_is_checked_on_whichever_frames_the_moves_fall(first_frame):
    game, planner = playing(12), make_planner("search", SMALL)
    game.state["frame"] = first_frame
    while not has_a_proof(planner):
        assert game.state["frame"] < 4000
        play_a_move(game, planner, 4)
    game.state["wave_timer"] = 1450  # The ghosts will turn back in 50 frames.
    play_a_move(game, planner, 4)
    assert len(planner.rest) <= planner.params.horizon


@pytest.mark.parametrize("frame_skip", [1, 4])
def test_the_search_for_a_proof_gets_as_far_in_the_same_frames(frame_skip):
    game, planner = playing(12), make_planner("search", SMALL)
    goal = planner._hunter._goal
    while goal.layers_done < 2:  # Warming up adds one.
        play_a_move(game, planner, frame_skip)
    layers_before = int(goal.layers_done)
    for _ in range(4 // frame_skip):
        play_a_move(game, planner, frame_skip)
    assert goal.layers_done - layers_before == 16


def test_pondering_does_not_plan_to_change_a_stick_that_is_still_held():
    game, planner = playing_atari(), make_planner("search", SMALL, edition="atari")
    planner.thinking = Thinking.IN_PONDER
    for _ in range(200):
        was_paused = game.state["phase"] == GHOST_EATEN
        play_a_move(game, planner, 4)
        # A plan has no sticks for a pause, so a move that meets one has fewer than four.
        if not was_paused and game.state["phase"] != GHOST_EATEN:
            assert len(set(planner.rest[:4])) <= 1
