"""A copy of a Bot or a planner goes on exactly as the original does."""

import pickle

import cv2
import numpy as np
import pytest
from copies import WAYS, in_a_new_process

from mspacbot import Bot, Game
from mspacbot.editions import edition_named
from mspacbot.formats.states import to_cells
from mspacbot.planner import PLANNERS, make_planner

EVERY_PLANNER = [
    *(("arcade", name) for name in PLANNERS),
    *(("atari", name) for name in ("search", "reactive")),
]
OWN_PLANNER = """
from dataclasses import dataclass

class Turner:
    @dataclass(frozen=True)
    class Params:
        hold: int = 7

    def __init__(self, params, seed):
        self.params, self.calls = params, 0

    def plan(self, game, seconds):
        self.calls += 1
        return ("up", "left", "down", "right")[self.calls // self.params.hold % 4]
"""


def answer(bot, picture):
    step = bot.step(picture)
    believed = bot.game and to_cells(bot.game.observe())
    return step.move, to_cells(step.state), believed, bot.frames, bot.latency, bot.model_agreement


def answers(bots, pictures):
    return [[answer(bot, picture) for picture in pictures] for bot in bots]


def new_console(edition):
    if edition == "atari":
        pytest.importorskip("ale_py")
    return edition_named(edition).new_console(3)


def on_a_desktop(picture):
    """Blurred and off centre, so that vision has more to remember than of a plain picture."""
    return np.pad(cv2.resize(picture, None, fx=2.3, fy=2.3), ((30, 9), (140, 60), (0, 0)))


@pytest.mark.parametrize("look", [np.copy, on_a_desktop])
@pytest.mark.parametrize("edition", ["arcade", "atari"])
def test_a_bot_that_is_copied_again_and_again_plays_as_one_that_never_is(edition, look):
    console, original = new_console(edition), Bot(edition=edition)
    twins = {way: Bot(edition=edition) for way in WAYS}
    for frame in range(900):
        if frame % 37 == 0:
            twins = {way: WAYS[way](twin) for way, twin in twins.items()}
        picture = look(console.picture()) * (frame > 40)  # At first it has no game to find.
        expected = answer(original, picture)
        for way, twin in twins.items():
            assert answer(twin, picture) == expected, (way, frame)
        console.step(expected[0])
    assert expected[1]["score"] > 300
    assert all(twin.edition is original.edition for twin in twins.values())


@pytest.mark.parametrize("edition", ["arcade", "atari"])
def test_a_bot_goes_on_in_a_new_process(edition):
    console, bot = new_console(edition), Bot(edition=edition)
    for _ in range(450):
        console.step(bot.step(console.picture()).move)
    twin, pictures, expected = WAYS["deepcopy"](bot), [], []
    for _ in range(200):
        pictures.append(console.picture())
        expected.append(answer(bot, pictures[-1]))
        console.step(expected[-1][0])
    assert in_a_new_process(answers, [twin], pictures) == [expected]
    assert len({move for move, *_ in expected}) > 1


def play_on(planner, game, frames=250):
    moves = []
    for _ in range(frames):
        moves.append(planner.plan(game.copy(), None) if game.in_play else None)
        game.step(moves[-1])
    return moves, game.score


def all_play_on(pairs):
    return [play_on(*pair) for pair in pairs]


def test_every_planner_goes_on_after_a_copy_here_and_in_a_new_process(tmp_path):
    (tmp_path / "turner.py").write_text(OWN_PLANNER)
    pairs, expected = [], []
    for edition, name in [*EVERY_PLANNER, ("arcade", f"{tmp_path / 'turner.py'}:Turner")]:
        pair = make_planner(name, seed=5, edition=edition), edition_named(edition).new_game()
        play_on(*pair, frames=500)
        pairs.append(WAYS["deepcopy"](pair))
        twins = [way(pair) for way in WAYS.values()]
        expected.append(play_on(*pair))
        assert all_play_on(twins) == [expected[-1]] * len(WAYS), name
        assert len(set(expected[-1][0])) > 1, name
    assert in_a_new_process(all_play_on, pairs) == expected


def test_an_unpickled_record_takes_writes_to_its_inner_records():
    state = pickle.loads(pickle.dumps(Game().state))
    state["pac"]["x"], state["ghosts"][2]["y"] = 3, 7
    assert (state["pac"]["x"], state["ghosts"][2]["y"]) == (3, 7)
