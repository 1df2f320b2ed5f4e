"""Herded ghosts lie on one another. What vision then misreads must not spoil the Atari's state."""

from dataclasses import replace

import pytest

from mspacbot.model.atari.estimator import Estimator
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.mazes import PILL_X, PILL_Y
from mspacbot.model.atari.pills import power_pills_left
from mspacbot.model.observation import Mode, Trust
from mspacbot.planner import make_planner

SETTLED = 1100  # By this frame the estimator has found the frame counter.
BLENDED = Trust(place=0.25)


@pytest.fixture(scope="module")
def film():
    """Each frame's observation and state, up to the end of a second chase of all four."""
    game, frames = Game(level=9), []
    planner = make_planner("search", {"budget": 12_000}, edition="atari")
    while power_pills_left(game.state) > 2 or game.state["fright"]:
        game.step(planner.plan(game) if game.in_play else None)
        frames.append((game.observe(), game.copy().state))
    return frames


def frames_wrong(film, spoil):
    """Count the frames that `spoil` changed, and those on which the state is not the true one."""
    estimator, spoilt, wrong = Estimator(level=9), 0, 0
    for frame, (seen, state) in enumerate(film):
        shown = spoil(seen) if frame > SETTLED else seen
        estimator.update(shown)
        spoilt += shown is not seen
        if frame > SETTLED:
            ours = estimator.game.state
            wrong += any(ours[f].tobytes() != state[f].tobytes() for f in ("ghosts", "pills"))
    return spoilt, wrong


def apart(a, b):
    return abs(a.x - b.x) + abs(a.y - b.y)


def test_one_ghost_that_looks_blue_among_others_that_do_not_begins_no_fright(film):
    def spoil(seen):
        *others, sue = seen.ghosts
        if any(ghost.mode is not Mode.NORMAL for ghost in seen.ghosts):
            return seen
        return replace(seen, ghosts=(*others, replace(sue, mode=Mode.FRIGHTENED)))

    spoilt, wrong = frames_wrong(film, spoil)
    assert spoilt > 50 and wrong == 0


def test_a_crowd_of_blue_ghosts_whose_colours_mix_to_blinkys_ends_no_fright(film):
    def spoil(seen):
        blinky, *others = seen.ghosts
        for ghost in others:
            is_in_crowd = sum(apart(ghost, other) <= 8 for other in seen.ghosts) > 1
            if ghost.mode is Mode.FRIGHTENED and is_in_crowd:
                mix = replace(blinky, x=ghost.x, y=ghost.y, mode=Mode.NORMAL, trust=BLENDED)
                return replace(seen, ghosts=(mix, *others))
        return seen

    spoilt, wrong = frames_wrong(film, spoil)
    assert spoilt > 10 and wrong == 0


def test_an_eaten_pill_that_ghosts_go_on_hiding_is_not_put_back(film):
    full_maze = film[0][0].pills

    def spoil(seen):
        pills = seen.pills.copy()
        for row, y in enumerate(PILL_Y):
            for column, x in enumerate(PILL_X):
                if any(abs(g.x - x) <= 5 and abs(g.y - y) <= 6 for g in seen.ghosts):
                    pills[row, column] = full_maze[row, column]
        return replace(seen, pills=pills) if (pills != seen.pills).any() else seen

    spoilt, wrong = frames_wrong(film, spoil)
    assert spoilt > 50 and wrong == 0
