"""Vision's usual mistakes around a power pill must not move a track that is in step."""

from dataclasses import replace

import pytest
from filmed_games import filmed, rated

from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.estimator.misfit import misfit
from mspacbot.model.estimator.measurement import WORST_ERROR, to_measurement
from mspacbot.model.observation import Mode, Phase


def moved(actor, dx):
    return replace(actor, x=actor.x + dx)


def heaps_smeared(seen):
    def in_a_heap(ghost):
        near = sum(abs(ghost.x - g.x) + abs(ghost.y - g.y) < 8 for g in seen.ghosts)
        return near > 1 and ghost.mode == Mode.FRIGHTENED

    return replace(seen, ghosts=tuple(moved(g, 2 * in_a_heap(g)) for g in seen.ghosts))


def eyes_shifted(seen):
    return replace(seen, ghosts=tuple(moved(g, g.mode == Mode.EYES) for g in seen.ghosts))


def revived_under_another_name(seen):
    def renamed(ghost):
        entering = ghost.mode == Mode.EYES and ghost.in_pen and ghost.y > 120
        return replace(ghost, mode=Mode.NORMAL, y=144) if entering else ghost

    return replace(seen, ghosts=tuple(map(renamed, seen.ghosts)))


def shifted_in_a_pause(seen):
    if seen.phase != Phase.GHOST_EATEN:
        return seen
    ghosts = tuple(moved(g, g.mode == Mode.FRIGHTENED) for g in seen.ghosts)
    return replace(seen, pac=replace(seen.pac, seen=False), ghosts=ghosts)


@pytest.mark.parametrize(
    "misread", [heaps_smeared, eyes_shifted, revived_under_another_name, shifted_in_a_pause]
)
def test_the_ghosts_stay_exact(misread):
    estimator, spoilt, wrong = Estimator(), 0, 0
    for game, picture, _ in filmed(2, herding=True):
        estimator.update(seen := rated(misread(picture)))
        spoilt += seen.ghosts != picture.ghosts
        if estimator.in_play and game.state["wave"]:
            fields = ["x", "y", "status", "speed_phases"]
            wrong += (estimator.game.state["ghosts"][fields] != game.state["ghosts"][fields]).any()
    assert spoilt > 20
    assert wrong == 0


def test_a_stray_pair_of_eyes_costs_less_than_a_ghost_in_plain_view():
    def cost(mode):
        game, seen = next(
            (game, seen)
            for game, seen, _ in filmed(2, herding=True)
            if (first := seen.ghosts[0]).mode == mode
            and first.trust.place == 1
            and not first.in_pen
        )
        ghosts = moved(seen.ghosts[0], 7), *seen.ghosts[1:]
        return misfit(game.state, to_measurement(replace(seen, ghosts=ghosts), sure=True))

    assert cost(Mode.NORMAL) == WORST_ERROR >= 3 * cost(Mode.EYES) > 0
