"""What `tree`, `reactive`, `ensemble` and `mcts` all must do, and the manual's own planner."""

import re
from pathlib import Path

import pytest

from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Conditions, End, Match
from mspacbot.model.arcade import grid, pills
from mspacbot.model.arcade.game import Game
from mspacbot.model.codes import BLINKY, DYING, LEFT, PLAYING, RIGHT
from mspacbot.model.observation import Direction
from mspacbot.planner import make_planner
from mspacbot.planner.common.speed_meter import SpeedMeter
from mspacbot.planner.registry import PlannerError

SEARCHERS = ["tree", "ensemble", "mcts"]
ALL = [*SEARCHERS, "reactive"]


def playing(seed=0):
    game = Game(seed)
    while game.state.phase != PLAYING:
        game.step()
    return game


def put(actor, col, row, way):
    actor.tile = grid.tile_of(col, row)
    actor.x, actor.y = grid.centre_of(actor.tile)
    actor.dir = way


def put_blinky(game, col, row, way):
    blinky = game.state.ghosts[BLINKY]
    put(blinky, col, row, way)
    blinky.col, blinky.row, blinky.turn = col, row, way


def moves(planner, game, frames, seconds=None):
    made = []
    while len(made) < frames and game.state.phase < DYING:
        made.append(planner.plan(game.copy(), seconds))
        game.step(made[-1])
    return made


@pytest.mark.parametrize("name", SEARCHERS)
def test_clears_a_level_and_eats_ghosts_with_a_delay(name):
    result = play(Match(name, 1, conditions=Conditions(max_level=1)))
    assert result.end == End.MAX_LEVEL
    assert result.score > 2400 + 600  # more than all the pills and both cherries


@pytest.mark.parametrize("name", ALL)
def test_a_seed_repeats(name):
    first, second = (moves(make_planner(name, seed=5), playing(), 300) for _ in range(2))
    assert first == second
    assert len(set(first)) > 1


@pytest.mark.parametrize("name", ALL)
def test_turns_back_when_a_correction_puts_a_ghost_in_her_way(name):
    game, planner = playing(), make_planner(name)
    put(game.state.pac, 13, 32, LEFT)
    ahead = planner.plan(game.copy(), None)
    way, col = (RIGHT, 11) if ahead == Direction.LEFT else (LEFT, 15)
    put_blinky(game, col, 32, way)
    assert {ahead, planner.plan(game.copy(), None)} == {Direction.LEFT, Direction.RIGHT}


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("last", [(26, 4), (1, 5)], ids=["pill", "power pill"])
def test_fetches_a_last_pill_from_far_beyond_any_horizon(name, last):
    game = playing()
    for tile in grid.PILL_TILE[0, : grid.PILL_COUNT[0]]:
        if tile != grid.tile_of(*last):
            pills.toggle_pill(game.state, int(tile))
    planner = make_planner(name)
    for _ in range(3000):
        game.step(planner.plan(game.copy(), None))
        if game.level == 2:
            break
    assert game.level == 2


@pytest.mark.parametrize("name", ALL)
def test_plays_on_with_no_time_at_all(name):
    game = playing()
    assert None not in moves(make_planner(name), game, 200, seconds=0.0)
    assert game.score >= 50


def test_the_meter_follows_the_speed_it_sees(monkeypatch):
    clock = iter(range(1000))
    monkeypatch.setattr("mspacbot.planner.common.speed_meter.perf_counter", lambda: next(clock))
    meter = SpeedMeter()
    for _ in range(50):
        with meter.budget(1.0, 7) as frames:
            meter.spent = 20_000  # in each second of that clock
    assert frames == pytest.approx(10_000, rel=0.01)
    with meter.budget(None, 7) as frames:
        assert frames == 7


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("tree", {"horizon": 10_000}),
        ("tree", {"discount": float("nan")}),
        ("mcts", {"reuse": "no"}),
        ("mcts", {"budget": 0}),
        ("ensemble", {"depth": 2.5}),
        ("reactive", {"chase_within": -1}),
    ],
)
def test_a_bad_parameter_is_named(name, params):
    with pytest.raises(PlannerError, match=f"{next(iter(params))} must be"):
        make_planner(name, params)


@pytest.mark.parametrize("name", ["Greedy", "Patient"])
def test_the_example_in_the_manual_plays(tmp_path, monkeypatch, name):
    manual = (Path(__file__).parents[2] / "docs/guide/your-planner.md").read_text(encoding="utf-8")
    (tmp_path / "greedy.py").write_text("".join(re.findall(r"```python\n(.*?)```", manual, re.S)))
    monkeypatch.syspath_prepend(tmp_path)
    game = playing()
    assert len(moves(make_planner(f"greedy:{name}"), game, 300)) == 300
    assert game.score >= 150
