"""Each cause of a low agreement is named, and other rules only when no other cause has evidence."""

import random
from dataclasses import replace
from functools import cache
from pathlib import Path
from runpy import run_path

import pytest
from atari_films import flickering
from filmed_games import FAST, filmed, on_screen

from mspacbot.model.arcade.estimator import Estimator as ArcadeEstimator
from mspacbot.model.arcade.game import Game
from mspacbot.model.atari.estimator import Estimator as AtariEstimator
from mspacbot.model.atari.game import Game as AtariGame
from mspacbot.model.codes import PLAYING
from mspacbot.model.observation import Observation
from mspacbot.planner import make_planner

RATE = 60.606


@cache
def hack():
    """The pictures of a game in which pills do not hold Ms. Pac-Man up."""
    game, planner, film = Game(), make_planner("search", FAST), []
    for _ in range(2400):
        game.step(planner.plan(game.copy(), None) if game.in_play else None)
        game.state.pac.stall = 0
        film.append(on_screen(game))
    return film


def warning_for(pictures, new_estimator=ArcadeEstimator):
    """`pictures` has pairs of an observation and its time in frames, which may be None."""
    estimator = new_estimator()
    for seen, frame in pictures:
        estimator.update(seen, None if frame is None else frame / RATE)
    return estimator.disagreement


def timed(film):
    return [(seen, frame) for frame, seen in enumerate(film)]


def late(film):
    dice = random.Random(0)
    return [picture for picture in timed(film) if dice.random() > 0.1]


def repeating(film):
    return [(film[frame - frame % 2], frame) for frame in range(len(film))]


def stalled(film):
    return timed(film)[:200] + timed(film)[230:]


def hidden(film):
    return timed([*film[:200], *[Observation()] * 30, *film[230:]])


def blurred(film):
    return timed([replace(seen, blurred=True) for seen in film])


def sparse(film):
    """Few pictures are judged leniently, so here the ghosts also keep jumping."""
    pictures = timed(film)[::4]
    for seen, frame in pictures:
        jump = 8 * (frame // 24 % 2)
        yield replace(seen, ghosts=tuple(replace(g, x=g.x + jump) for g in seen.ghosts)), frame


def slow(film):
    return [(seen, 1.25 * frame) for seen, frame in timed(film)]


@pytest.mark.parametrize(
    ("shown", "cause"),
    [
        (timed, "other rules"),
        (lambda film: [(seen, None) for seen in film], "other rules"),
        (late, "came late"),
        (repeating, "repeated the one before"),
        (stalled, "unseen for 31 frames"),
        (hidden, "unseen for 31 frames"),
        (blurred, "blurred"),
        (slow, "of its true speed"),
        (sparse, "frames apart"),
    ],
)
def test_the_rules_are_blamed_only_when_nothing_else_can_be(shown, cause):
    warning = warning_for(shown(hack()))
    assert cause in warning and ("hack" in warning) == (cause == "other rules")


@pytest.mark.parametrize("shown", [late, repeating, blurred])
def test_evidence_alone_brings_no_warning(shown):
    assert warning_for(shown([seen for _, seen, _ in filmed(5)])) is None


def test_a_speed_on_both_sides_of_the_true_one_is_load():
    frame, pictures = 0.0, []
    for number, (_, seen, _) in enumerate(filmed(5)):
        frame += 1.15 if number // 1200 else 0.87
        pictures.append((seen, frame))
    assert "speed is uneven" in warning_for(pictures)


def test_a_variant_is_told_by_the_ghosts_that_it_lacks():
    game, planner, film = AtariGame(), make_planner("reactive", edition="atari"), []
    for frame in range(2400):
        game.step(planner.plan(game) if game.in_play else None)
        game.state.pac.stall = 0  # Anything will do that the model does not foresee.
        film.append(flickering(game.observe(), frame // 3))
    assert "other rules" in warning_for(timed(film), AtariEstimator)
    film = [replace(seen, ghosts=(None, *seen.ghosts[1:])) for seen in film]
    assert "variant of the game, with fewer ghosts" in warning_for(timed(film), AtariEstimator)


def test_blur_is_named_before_a_pace_that_sharp_pictures_would_allow():
    pictures = [(replace(seen, blurred=True), frame) for seen, frame in sparse(hack())]
    assert "heavy compression" in warning_for(pictures)


def test_blur_is_named_though_it_hides_her_in_most_pictures():
    film = [
        replace(seen, pac=replace(seen.pac, seen=False)) if at % 5 else replace(seen, blurred=True)
        for at, seen in enumerate(hack())
    ]
    film = [
        replace(seen, ghosts=tuple(replace(g, x=g.x + 8 * (at // 24 % 2)) for g in seen.ghosts))
        for at, seen in enumerate(film)
    ]
    assert "heavy compression" in warning_for(timed(film))


def test_a_ghost_with_another_target_is_told_by_its_few_wrong_turns():
    game, planner, film = Game(1), make_planner("search", FAST | {"budget": 600}), []
    benchmark = run_path(str(Path(__file__).parents[2] / "benchmarks" / "agreement.py"))
    aim_at_her = benchmark["pinky_aims_at_her"]()
    for _ in range(3000):
        game.step(planner.plan(game.copy(), None) if game.in_play else None)
        if game.state.phase == PLAYING:
            aim_at_her(game.state)
        film.append(on_screen(game))
    assert "other rules" in warning_for(timed(film))
