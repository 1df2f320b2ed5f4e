"""The planners on the Atari model."""

import random
import subprocess
import sys

import pytest
from atari_films import playing

from mspacbot.model.atari.chance import BANANA
from mspacbot.model.atari.pills import FULL, pack_pills, pill_matrix
from mspacbot.model.observation import Phase
from mspacbot.planner import PLANNERS, PlannerError, make_planner


def play(game, planner, frames, sticky=0.25):
    """Until the level or a life ends."""
    chance, held = random.Random(0), None
    while frames and game.in_play:
        move = planner.plan(game.copy(), None)
        held = held if chance.random() < sticky else move
        game.step(held)
        frames -= 1
    return game.observe()


def test_search_clears_a_level_with_sticky_actions_and_takes_both_fruits():
    seen = play(playing(level=7), make_planner("search", edition="atari"), 5000)
    assert seen.phase == Phase.LEVEL_CLEAR
    assert seen.score > 11_000


@pytest.mark.parametrize("seed", range(0, 16, 4))
def test_search_times_the_last_pill_so_that_bananas_come_next(seed):
    game = playing(seed, level=7)
    pills = pill_matrix(game.state) * 0
    pills[8, 7] = 1
    game.state["pills"], game.state["pills_left"] = pack_pills(pills) & FULL[3], 1
    game.state["fruit"]["served"] = 2
    play(game, make_planner("search", edition="atari"), 400)
    for _ in range(150):
        game.step()
    assert (game.level, game.state["fruit"]["kind"]) == (8, BANANA)


def test_reactive_eats():
    assert play(playing(), make_planner("reactive", edition="atari"), 800).score >= 400


@pytest.mark.parametrize("name", sorted(set(PLANNERS) - {"search", "reactive"}))
def test_the_others_say_that_they_are_for_the_arcade(name):
    with pytest.raises(PlannerError, match=f"{name} is for the arcade only"):
        make_planner(name, edition="atari")


def test_the_arcades_planners_import_nothing_of_the_cartridges():
    code = (
        "import sys; from mspacbot.planner import make_planner\n"
        "make_planner('search'), make_planner('reactive')\n"
        "print([name for name in sys.modules if 'atari' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
