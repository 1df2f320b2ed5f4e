"""The estimator, fed with what vision could tell of a game whose full state the test knows."""

import random
from collections import deque
from dataclasses import replace

import pytest
from filmed_games import filmed, on_screen
from model_helpers import eat

from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.estimator.level_inference import possible_levels
from mspacbot.model.arcade.game import Game
from mspacbot.model.observation import Direction, Observation, Phase


def share_foreseen(film, pictures, after=0):
    """Of the chances to predict the chase 40 frames ahead, the share that were exact."""
    estimator, marks = Estimator(), []
    for t, picture, time in pictures:
        estimator.update(picture, time)
        future = film[t : t + 41]
        calm = all(
            g.state["wave"] and not g.state["fright"] and not g.state["phase"]
            for g, _, _ in future[::8]
        )
        if t % 5 == 0 and t >= after and len(future) == 41 and calm:
            guess = estimator.game.copy()
            for _, _, move in future[1:]:
                guess.step(move)
            marks.append(guess.observe().ghosts == future[-1][0].observe().ghosts)
    assert len(marks) > 50
    return sum(marks) / len(marks)


def every_picture(film, first=0):
    return [(t, picture, None) for t, (_, picture, _) in enumerate(film)][first:]


@pytest.mark.parametrize("level", [1, 21])
def test_from_ready_the_future_is_exact(level):
    assert share_foreseen(filmed(level), every_picture(filmed(level))) > 0.98


def test_dropped_and_repeated_pictures():
    dice, film = random.Random(1), filmed(5)
    pictures = [p for p in every_picture(film) for _ in range(dice.choice([0, 2] + [1] * 8))]
    assert share_foreseen(film, pictures) > 0.93


@pytest.mark.parametrize(("rate", "every"), [(60.0, 1), (62.5, 1), (60.6, 2)])
def test_other_clocks(rate, every):
    pictures = [(t, picture, t / rate) for t, picture, _ in every_picture(filmed(5))[::every]]
    assert share_foreseen(filmed(5), pictures) > 0.95


def test_torn_pictures():
    dice, film = random.Random(2), filmed(21)
    pictures = every_picture(film)
    for t in dice.sample(range(1, len(film)), len(film) // 20):
        new, old, tear = film[t][1], film[t - 1][1], dice.randrange(288)
        ghosts = tuple(a if a.y < tear else b for a, b in zip(new.ghosts, old.ghosts, strict=True))
        pictures[t] = (
            t,
            replace(new, ghosts=ghosts, pac=new.pac if new.pac.y < tear else old.pac),
            None,
        )
    assert share_foreseen(film, pictures) > 0.9


def test_it_locks_on_in_mid_game_and_infers_the_level():
    film = filmed(21)[:1300]  # a power pill follows, and no picture has shown the blue speed yet
    assert share_foreseen(film, every_picture(film, 700), after=900) > 0.9
    estimator = Estimator()
    for _, picture, _ in film[700:1200]:
        estimator.update(picture)
    assert estimator.game.level >= 21 and estimator.complete(picture).level is None  # 21, 26, ...?


def test_it_recovers_from_a_ghost_seen_in_the_wrong_place():
    film = filmed(21)
    pictures = every_picture(film)
    for t in range(600, 620):
        ghosts = film[t][1].ghosts
        pictures[t] = t, replace(film[t][1], ghosts=(film[300][1].ghosts[0], *ghosts[1:])), None
    assert share_foreseen(film, pictures, after=800) > 0.93


def test_levels_past_the_fruit_row_are_counted():
    estimator, levels = Estimator(), []
    for level in 6, 7, 8, 8, 9, 10, 1:  # a death on level 8, and at last a new game
        game = Game(level=level)
        game.state.score = 10_000 * (level - 1)
        if levels[-1:] == [8] and level == 8:
            eat(game, 100)
        for _ in range(130):
            game.step()
            estimator.update(on_screen(game))
        eat(game, 100)
        for _ in range(10):
            game.step()
            estimator.update(on_screen(game))
        levels.append(estimator.game.level)
    assert levels == [6, 7, 8, 8, 9, 10, 1]


def test_a_count_that_the_maze_contradicts_is_dropped():
    assert possible_levels([9], Observation(maze=3, level=7)) == [9]
    assert possible_levels([9], Observation(maze=4, level=7))[0] == 10
    assert possible_levels([101], Observation(maze=3, level=7))[0] == 102


def drive(estimator, delay, frames, obeyed=True):
    """Shuttle her about with slow keys. Yields what is, and what is foreseen."""
    game, sent = Game(), deque([None] * (delay - 1))
    for t in range(frames):
        estimator.update(on_screen(game), t / 60.6)
        ahead = estimator.ahead() if estimator.in_play else None
        move = (Direction.LEFT, Direction.RIGHT)[t // 9 % 2]
        estimator.send(move)
        sent.append(move if obeyed else None)
        yield game.observe(), ahead and ahead.observe()
        game.step(sent.popleft())


def test_the_state_is_rolled_over_the_delay_with_the_keys_sent():
    seen, ahead = zip(*drive(Estimator(4), 4, 300), strict=True)
    assert seen[150].phase == Phase.PLAYING
    assert [a.pac for a in ahead[150:-3]] == [s.pac for s in seen[153:]]


def test_the_delay_is_measured_and_dead_keys_are_noticed():
    estimator = Estimator(3)
    list(drive(estimator, 6, 300))
    assert (estimator.keys.latency, estimator.keys.work) == (6, True)
    estimator = Estimator(3)
    list(drive(estimator, 3, 300, obeyed=False))
    assert estimator.keys.work is False


def test_an_impossible_latency_is_refused():
    with pytest.raises(ValueError, match="2 to 30"):
        Estimator(1)
