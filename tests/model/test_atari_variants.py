"""The model of the cartridge's variants with fewer ghosts, against the real cartridge."""

from dataclasses import replace

import pytest

from mspacbot import Error
from mspacbot.editions import edition_named
from mspacbot.model.atari.estimator.level_inference import possible_levels
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.ghost_paths import ghost_paths
from mspacbot.model.atari.state import CHASING, NOT_COUNTING, RETURNING
from mspacbot.model.codes import GHOST_EATEN, INKY
from mspacbot.model.observation import Phase
from mspacbot.planner import make_planner


def playing(ghosts):
    game = Game(ghosts=ghosts)
    while not game.in_play:
        game.step()
    return game


def summary(seen):
    ghosts = [ghost and (ghost.x, ghost.y, ghost.mode) for ghost in seen.ghosts]
    return seen.score, (seen.pac.x, seen.pac.y), ghosts, seen.ghost_count, seen.fruit


@pytest.mark.parametrize(("ghosts", "first_prize"), [(1, 1600), (2, 800), (3, 400)])
def test_it_keeps_step_with_the_cartridge(ghosts, first_prize):
    pytest.importorskip("ale_py", reason="needs the atari extra")
    console = edition_named("atari").new_console(0, sticky=0, mode=ghosts)
    while console.label().phase is Phase.READY:
        console.step(None)
    game, planner, prizes = playing(ghosts), make_planner("reactive", edition="atari"), []
    for frame in range(4000):
        move = planner.plan(game) if game.in_play else None
        game.step(move)
        console.step(move)
        prizes.append(console.readout().ghost_value)
        if frame % 10 == 0 and game.observe().phase is Phase.PLAYING:
            assert summary(game.observe()) == summary(console.label())
    assert min(filter(None, prizes)) == first_prize


@pytest.mark.parametrize("planner", ["search", "reactive"])
def test_an_absent_ghost_in_her_way_is_neither_feared_nor_fatal(planner):
    game, player = playing(ghosts=1), make_planner(planner, edition="atari")
    for ghost, x in zip(game.state.ghosts[:3], (70, 90, 92), strict=True):
        ghost.x, ghost.y, ghost.status = x, game.state.pac.y, CHASING
    for _ in range(100):
        game.step(player.plan(game))
    assert game.in_play and game.score >= 50


def test_absent_ghosts_have_no_place_target_or_path():
    game = playing(ghosts=2)
    assert [ghost is not None for ghost in game.observe().ghosts] == [False, False, True, True]
    assert [bool(path) for path in ghost_paths(game, [])] == [False, False, True, True]
    assert game.targets()[0] is None and playing(ghosts=4).targets()[0] is not None


@pytest.mark.parametrize("ghosts", [0, 5])
def test_there_is_no_game_with_other_numbers_of_ghosts(ghosts):
    with pytest.raises(Error, match="choose from 1 to 4"):
        Game(ghosts=ghosts)


def test_the_countdown_to_scattering_runs_through_a_pause_but_eyes_stop_it():
    game = playing(ghosts=4)
    state = game.state
    state.ghosts[INKY].x, state.ghosts[INKY].y = 10, 8
    state.ghosts["status"], state.patience = CHASING, 7
    state.phase, state.timer = GHOST_EATEN, 3
    for _ in range(16):
        game.step()
    assert (state.phase, state.patience) == (GHOST_EATEN, 5)
    state.ghosts[INKY].status = RETURNING
    for _ in range(12):
        game.step()
    assert state.patience == NOT_COUNTING


@pytest.mark.parametrize(("score", "levels"), [(0, [1]), (1650, [1]), (5000, [1, 2])])
def test_with_no_fruit_on_the_panel_the_score_bounds_the_level(score, levels):
    seen = replace(playing(ghosts=1).observe(), level=None, score=score)
    assert possible_levels([], seen) == levels


def test_a_new_game_after_the_demonstration_is_not_its_second_level():
    seen = replace(playing(ghosts=3).observe(), level=None)
    assert possible_levels([2], replace(seen, score=0)) == [1]
    assert possible_levels([2], replace(seen, score=4000)) == [2]
