"""Grey and resized pictures against Gymnasium's wrappers."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.wrappers import GrayscaleObservation, ResizeObservation

from mspacbot.cabinet.display import new_displays
from mspacbot.cabinet.drawing import NO_DEMO, compose
from mspacbot.cabinet.scene import MOST_MARKS, new_scenes
from mspacbot.cabinet.view import MENU
from mspacbot.envs.observers import Observer
from mspacbot.model.arcade.grid import PILL_COUNT
from mspacbot.model.codes import LEVEL_CLEAR, PLAYING

GAMES = 96


@cache
def displays():
    """Made-up displays of every phase, maze and colour scheme.

    Each one's sprites are in a heap, on walls, pills and words, and often half off the screen.
    """
    chance, made = np.random.default_rng(0), new_displays(GAMES)
    now, late, figures = made["now"], made["late"], (GAMES, 7)
    now["phase"] = np.resize([PLAYING] * 3 + [LEVEL_CLEAR, *range(MENU + 1)], GAMES)
    late["phase"] = np.where(chance.random(GAMES) < 0.8, now["phase"], PLAYING)
    now["maze"] = chance.integers(4, size=GAMES)
    now["level"] = chance.integers(1, 20, GAMES)
    now["spare_lives"] = chance.integers(8, size=GAMES)
    now["score"] = 10 ** chance.uniform(0, 6, GAMES) - 1
    is_left = chance.random((GAMES, 256)) < chance.uniform(-0.2, 1.2, (GAMES, 1))
    is_left &= np.arange(256) < PILL_COUNT[now["maze"], None]
    now["pills"] = np.packbits(is_left, axis=1, bitorder="little").view("<u8")
    for clock in "age", "late_age", "clock", "ripple_clock":
        made[clock] = chance.integers(260, size=GAMES)
    made["ghost_points"] = chance.integers(4, size=GAMES)

    heaps = chance.integers([-16, 44], [240, 248], (GAMES, 2))
    heaps[::5, 0], heaps[1::5, 0], heaps[2::5] = 0, 224, (112, 164)  # The tunnels, and READY!
    x, y = heaps.T[:, :, None] + chance.integers(-14, 15, (2, *figures))
    everyone = [late["pac"], *late["ghosts"].T, late["fruit"], made["fruit_points"]]
    for who, figure in enumerate(everyone):
        is_fruit = who > 4
        figure["x"], figure["y"] = x[:, who], y[:, who]
        figure["shown"] = chance.random(GAMES) < (0.6 if is_fruit else 0.95)
        figure["look"] = chance.integers(7 if is_fruit else 3, size=GAMES)
        figure["dir"], figure["eyes"] = chance.integers(4, size=(2, GAMES))
        figure["flashing"] = chance.integers(2, size=GAMES)
    return made


def wrapped(pictures, *wrappers):
    """What some wrappers make of pictures. Each is "grey", or a height and a width."""
    env = gym.Env()
    env.observation_space = gym.spaces.Box(0, 255, pictures.shape[1:], np.uint8)
    for each in wrappers:
        env = GrayscaleObservation(env) if each == "grey" else ResizeObservation(env, each)
        pictures = np.array([env.observation(picture) for picture in pictures])
    return pictures


@cache
def in_colour():
    return Observer("rgb").observe(displays())


@cache
def in_grey():
    return wrapped(in_colour(), "grey")


@pytest.mark.parametrize("size", [None, (288, 224)])
def test_the_full_size_is_exactly_the_wrappers(size):
    assert np.array_equal(Observer("grayscale", size=size).observe(displays()), in_grey())


@pytest.mark.parametrize(
    "size", [(84, 84), (64, 64), (96, 96), (84, 110), (210, 160), (32, 224), (1, 1), (300, 50)]
)
def test_every_pixel_is_near_the_wrappers_in_either_order(size):
    observer = Observer("grayscale", size=size)
    assert observer.space() == gym.spaces.Box(0, 255, size, np.uint8)
    ours = observer.observe(displays()).astype(int)
    assert abs(ours - wrapped(in_grey(), size)).max() <= 1
    assert abs(ours - wrapped(in_colour(), size, "grey")).max() <= 2


@pytest.mark.parametrize("size", [(84, 110), (300, 400)])
def test_resized_colour_is_exactly_the_wrappers(size):
    ours = Observer("rgb", size=size).observe(displays()[:8])
    assert np.array_equal(ours, wrapped(in_colour()[:8], size))


def test_a_picture_depends_on_no_other_game_thread_or_copy():
    observer = Observer("grayscale", size=(84, 84))
    together, copy = observer.observe(displays()), pickle.loads(pickle.dumps(observer))
    with ThreadPoolExecutor(3) as pool:
        alone = list(pool.map(copy.observe, np.split(displays(), GAMES)))
    assert np.array_equal(np.concatenate(alone), together)
    assert observer.observe(displays()[:0]).shape == (0, 84, 84)


def test_the_fullest_picture_just_fits_in_a_scene():
    display, scene = new_displays(1)[0], new_scenes(2)[0]  # The second would take an overflow.
    now, late = display.now, display.late
    now.phase, now.score, now.level, now.spare_lives = MENU, 999_990, 99, 99
    late.pac.shown = late.fruit.shown = late.ghosts["shown"] = True
    compose(scene, display, now.score, NO_DEMO)
    assert scene.count == MOST_MARKS
