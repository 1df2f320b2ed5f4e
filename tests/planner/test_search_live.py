"""What the search does for live play: thinking after the move, a timetable, and wariness."""

import pytest

from mspacbot.model.arcade.game import Game
from mspacbot.model.codes import DIRECTIONS
from mspacbot.planner import make_planner
from mspacbot.planner.protocol import Thinking
from mspacbot.planner.search.planner import StallMeter


def in_play(level):
    game = Game(seed=1, level=level)
    while not game.in_play:
        game.step()
    return game


def test_pondering_takes_the_searches_out_of_the_moves_and_still_takes_four_ghosts(monkeypatch):
    game, planner, searches = in_play(1), make_planner("search"), []
    planner.thinking = Thinking.IN_PONDER
    replan = planner._replan
    monkeypatch.setattr(planner, "_replan", lambda *given: searches.append(1) or replan(*given))
    urgent = 0
    while game.state["chain"] < 4 and game.state["frame"] < 4000:
        before = len(searches)
        move = planner.plan(game.copy(), None)
        urgent += len(searches) - before
        planner.ponder(None)
        game.step(move)
    assert (game.state["chain"], game.state["lives"]) == (4, in_play(1).state["lives"])
    assert urgent < len(searches) - 10


def test_a_move_waits_only_for_a_narrow_search_and_the_full_one_follows():
    game, planner = in_play(21), make_planner("search")
    planner.thinking = Thinking.IN_PONDER
    move = planner.plan(game.copy(), None)
    narrow = planner._settings.width
    planner.ponder(None)
    plain = make_planner("search")
    plain.plan(game.copy(), None)
    assert 4 * narrow < planner._settings.width == plain._settings.width
    assert DIRECTIONS[planner.rest[0]] == move


@pytest.mark.parametrize("ghost_is_near", [False, True])
def test_after_a_surprise_a_move_waits_for_a_search_only_if_a_ghost_is_near(ghost_is_near):
    game, planner = in_play(21), make_planner("search")
    planner.thinking = Thinking.IN_PONDER
    move = planner.plan(game.copy(), None)
    planner.ponder(None)
    game.step(move)
    blinky, pac = game.state["ghosts"][0], game.state["pac"]
    blinky["x"] -= 1
    if ghost_is_near:
        blinky["tile"] = pac["tile"] + 1
    seeds = [planner._settings.seed]  # Each search takes a new one.
    planner.plan(game.copy(), None)
    seeds.append(planner._settings.seed)
    planner.ponder(None)
    assert (seeds[1] != seeds[0]) == ghost_is_near
    assert planner._settings.seed != seeds[1]


def test_ponder_changes_nothing_unless_the_caller_has_promised_to_call_it():
    game = in_play(1)
    pondered, plain = (make_planner("search", {"budget": 3000}) for _ in range(2))
    for _ in range(100):
        move = plain.plan(game.copy(), None)
        assert pondered.plan(game.copy(), None) == move
        pondered.ponder(None)
        assert pondered.rest.tolist() == plain.rest.tolist()
        game.step(move)


def test_a_planner_that_stops_pondering_renews_its_plan_in_time_again():
    game, planner = in_play(21), make_planner("search", {"budget": 3000})
    planner.thinking = Thinking.IN_PONDER
    game.step(planner.plan(game.copy(), None))
    planner.ponder(None)
    planner.thinking = Thinking.IN_PLAN
    for _ in range(500):
        game.step(planner.plan(game.copy(), None))
        assert planner._plan.done < planner.params.renew


def test_the_changes_foretold_are_those_made_while_the_plan_is_kept():
    game, planner = in_play(21), make_planner("search", {"renew": 100})
    for _ in range(600):  # past the ghosts' random opening
        game.step(planner.plan(game.copy(), None))
    planner = make_planner("search", {"renew": 100})
    moves = [planner.plan(game.copy(), None)]
    foretold = planner.changes(90)
    for _ in range(90):
        game.step(moves[-1])
        moves.append(planner.plan(game.copy(), None))
    assert foretold
    assert foretold == [(n, moves[n]) for n in range(1, 91) if moves[n] != moves[n - 1]]


@pytest.mark.parametrize(
    ("gaps", "wariness", "frames"),
    [
        ([1] * 49 + [2], 0, 0),  # a lost picture now and then
        ([1] * 300 + [200], 0, 0),  # a pause in play
        ([1] * 300 + [7], 1, 7),
    ],
)
def test_only_stalls_make_her_wary(gaps, wariness, frames):
    stalls = StallMeter()
    for gap in gaps * 20:
        stalls.note(gap)
    assert (stalls.wariness, stalls.stall_frames) == (wariness, frames)
    for _ in range(40_000):
        stalls.note(1)
    assert stalls.wariness == 0
