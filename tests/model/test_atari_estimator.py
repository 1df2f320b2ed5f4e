"""The Atari estimator, on films of the model's own games."""

import random
from dataclasses import replace

import pytest
from atari_films import flickering, places

from mspacbot.errors import UsageError
from mspacbot.model.atari.estimator import Estimator
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.timing import FRAMES_PER_SECOND
from mspacbot.model.observation import Phase
from mspacbot.planner import make_planner


@pytest.fixture(scope="module")
def film():
    """From a frame counter that the estimator does not expect, through at least one death."""
    game, planner, frames = Game(seed=13, level=3), make_planner("reactive", edition="atari"), []
    while len(frames) < 3000 and not game.over:
        game.step(planner.plan(game) if game.in_play else None)
        frames.append((game.observe(), int(game.state["clock"])))
    assert any(seen.phase == Phase.DYING for seen, _ in frames[:-300])
    return frames


def follow(film, first=0, every=1, spoil=lambda seen: seen):
    """For each later picture of play: are all five placed right, and the counter's error."""
    estimator, results = Estimator(), []
    for frame in range(first, len(film), every):
        seen, clock = film[frame]
        shown = spoil(flickering(seen, frame // every))
        estimator.update(shown, frame / FRAMES_PER_SECOND if every > 1 else None)
        if seen.phase == Phase.PLAYING and frame > first + 600:
            game = estimator.game
            results.append(
                (places(game.observe()) == places(seen), game.state["clock"].item() - clock)
            )
    return results


def share_right(results):
    return sum(right for right, _ in results) / len(results)


def test_it_places_hidden_ghosts_and_finds_the_frame_counter(film):
    results = follow(film)
    assert share_right(results) > 0.99
    assert results[-1][1] % 64 == 0


@pytest.mark.parametrize("every", [1, 4])
def test_it_can_join_in_mid_play(film, every):
    results = follow(film, first=500, every=every)
    assert share_right(results) > 0.9
    assert results[-1][1] % 16 == 0


def test_a_pixel_of_noise_does_not_throw_it(film):
    chance = random.Random(0)

    def shake(seen):
        return replace(seen, pac=replace(seen.pac, y=seen.pac.y + (chance.random() < 0.1)))

    assert share_right(follow(film, spoil=shake)) > 0.9


def test_complete_fills_in_what_the_flicker_hides(film):
    estimator = Estimator()
    for frame, (seen, _) in enumerate(film[:400]):
        estimator.update(shown := flickering(seen, frame))
    full = estimator.complete(shown)
    assert places(full) == places(seen)
    assert [ghost.seen for ghost in full.ghosts] == [ghost is not None for ghost in shown.ghosts]


def test_nonsense_leaves_it_standing(film):
    chance, estimator = random.Random(2), Estimator()
    for seen, _ in chance.sample(film, 300):
        wild = replace(seen.pac, x=chance.randrange(-50, 300), y=chance.randrange(-50, 300))
        estimator.update(replace(seen, pac=wild, maze=chance.randint(1, 4)))
    for seen, _ in film[:900]:
        estimator.update(seen)
    assert places(estimator.game.observe()) == places(seen)


@pytest.mark.parametrize("fault", ["unseen death", "stray picture"])
def test_it_keeps_the_frame_counter_over_a_death(fault):
    game, estimator, film = Game(), Estimator(), []
    while len(film) < 9 or film[-9].spare_lives == 2 or film[-9].phase != Phase.PLAYING:
        game.step()
        film.append(game.observe())
    death = next(frame for frame, seen in enumerate(film) if seen.phase == Phase.DYING)
    if fault == "unseen death":
        film[death - 40 : death] = [replace(film[death], phase=None)] * 40
    else:
        film[death + 150] = replace(film[death], phase=Phase.PLAYING)
    for seen in film:
        estimator.update(seen)
    assert estimator.game.state["clock"] == game.state["clock"]


def test_it_refuses_a_latency_of_zero():
    with pytest.raises(UsageError, match="1 to 30"):
        Estimator(0)
