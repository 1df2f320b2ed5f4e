"""The pace is found from the pictures, and a game that is not the model's is told."""

import random
from dataclasses import replace
from itertools import accumulate, cycle, takewhile

import pytest
from atari_films import flickering
from filmed_games import filmed

from mspacbot.errors import UsageError
from mspacbot.model.arcade.estimator import Estimator as ArcadeEstimator
from mspacbot.model.atari.estimator import Estimator as AtariEstimator
from mspacbot.model.atari.game import Game as AtariGame
from mspacbot.model.observation import Observation, Phase
from mspacbot.planner import make_planner


@pytest.fixture(scope="module")
def films():
    game, planner, atari = AtariGame(), make_planner("reactive", edition="atari"), []
    for frame in range(2400):
        game.step(planner.plan(game) if game.in_play else None)
        atari.append(flickering(game.observe(), frame // 3))
    arcade = [picture for _, picture, _ in filmed(5)]
    return {"arcade": (ArcadeEstimator, arcade), "atari": (AtariEstimator, atari)}


@pytest.mark.parametrize("edition", ["arcade", "atari"])
@pytest.mark.parametrize("first", [0, 500])
@pytest.mark.parametrize("steps", [(1, 1), (4, 4), (7, 7), (16, 16), (2, 4)])
def test_the_pace_is_found(films, edition, first, steps):
    new_estimator, film = films[edition]
    estimator, dice, frame = new_estimator(), random.Random(0), first
    while frame < len(film):
        estimator.update(film[frame])
        last, frame = frame, frame + dice.randint(*steps)
    assert estimator.pace.mean == pytest.approx(sum(steps) / 2, rel=0.1 * (steps[0] != steps[1]))
    assert estimator.frames == pytest.approx(last - first, rel=0.05)
    assert estimator.disagreement is None


@pytest.mark.parametrize("edition", ["arcade", "atari"])
@pytest.mark.parametrize("steps", [(4, 0, 8, 4), (4, 4, 4, 4, 0)])
def test_repeated_pictures_count_towards_the_pace(films, edition, steps):
    new_estimator, film = films[edition]
    estimator = new_estimator()
    for frame in takewhile(lambda at: at < len(film), accumulate(cycle(steps))):
        estimator.update(film[frame])
    assert estimator.pace.mean == pytest.approx(sum(steps) / len(steps), rel=0.08)


@pytest.mark.parametrize("edition", ["arcade", "atari"])
@pytest.mark.parametrize("speed", [1, 0.8, 2])
def test_a_wrong_speed_is_named(films, edition, speed):
    new_estimator, film = films[edition]
    estimator = new_estimator()
    for frame, seen in enumerate(film):
        estimator.update(seen, frame / 60.3 / speed)
        if frame == 300:
            assert estimator.agreement.share is None
    if speed != 1:
        assert estimator.agreement.share < 0.3 and "of its true speed" in estimator.disagreement
        assert estimator.pace.rate == pytest.approx(speed, rel=0.02)
    else:
        assert estimator.agreement.share > 0.95 and estimator.disagreement is None


def test_a_ghost_that_has_not_been_seen_is_empty(films):
    estimator, seen = AtariEstimator(), films["atari"][1][900]
    estimator.update(seen)
    assert seen.phase == Phase.PLAYING
    assert [g is None for g in estimator.complete(seen).ghosts] == [g is None for g in seen.ghosts]


@pytest.mark.parametrize(
    ("estimator", "seen", "level"),
    [
        (ArcadeEstimator, Observation(maze=3, level=6), 6),
        (ArcadeEstimator, Observation(maze=4, level=7), None),
        (AtariEstimator, Observation(maze=2, level=3), 3),
        (AtariEstimator, Observation(maze=3, level=5, score=90_000), None),
        (AtariEstimator, Observation(maze=4, level=7), None),
    ],
)
def test_a_level_is_given_only_if_the_picture_leaves_no_doubt(estimator, seen, level):
    assert estimator().complete(replace(seen, phase=Phase.READY)).level == level


@pytest.mark.parametrize(("given", "level"), [(29, 29), (30, None)])
def test_a_level_that_is_given_holds_unless_the_maze_is_another(given, level):
    estimator = ArcadeEstimator(level=given)
    for _, seen, _ in filmed(21)[700:720]:
        estimator.update(seen)
    assert estimator.complete(seen).level == level
    assert ("does not show level 30" in (estimator.disagreement or "")) == (level is None)


def test_there_is_no_level_0():
    with pytest.raises(UsageError, match="no level 0"):
        ArcadeEstimator(level=0)


def test_a_blue_ghost_that_was_never_seen_in_its_colour_is_unnamed(films):
    film = films["atari"][1]
    blue = next(
        n for n, seen in enumerate(film) if any(g and g.mode == "frightened" for g in seen.ghosts)
    )
    for first, named in (0, True), (blue + 10, False):
        estimator = AtariEstimator()
        for seen in film[first : blue + 11]:
            estimator.update(seen)
        shown = [g for g in estimator.complete(seen).ghosts if g and (g.seen or g.unnamed)]
        assert {g.seen for g in shown if g.mode == "frightened"} == {named}


def test_one_misread_stretch_brings_no_warning(films):
    estimator = AtariEstimator()
    for frame, seen in enumerate(films["atari"][1]):
        if 400 <= frame < 412:
            seen = replace(seen, ghosts=tuple(g and replace(g, x=g.x + 5) for g in seen.ghosts))
        estimator.update(seen)
        assert estimator.disagreement is None
    assert estimator.agreement.share < 0.95
