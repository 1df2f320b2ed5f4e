"""Pills that blink between sparse pictures, or never show clearly."""

from dataclasses import replace

import numpy as np
import pytest
from vision_scenes import START, ghost

from mspacbot.cabinet.renderer import Renderer
from mspacbot.vision import Vision

# The row and column of each of the four power pills.
*OTHERS, LAST = map(tuple, np.argwhere(START.pills < 0))


def pictures(pills_at, frames):
    """Yield a picture for each frame, with the pills that `pills_at(frame)` gives.

    The ghosts pace a corridor far from the last power pill, so that the game counts as moving.
    """
    renderer = Renderer(START)
    for frame in range(frames):
        ghosts = tuple(ghost(30 + 25 * who + abs(frame % 94 - 47)) for who in range(4))
        renderer.advance(replace(START, ghosts=ghosts, pills=pills_at(frame)))
        yield renderer.picture().copy()


def without(*tiles):
    """The pills of a fresh maze, less those on some tiles."""
    pills = START.pills.copy()
    pills[tuple(np.transpose(tiles))] = 0
    return pills


@pytest.mark.parametrize("every", [1, 12, 16])
def test_the_last_power_pill_blinks_until_she_eats_it_and_turns_back(every):
    beside = LAST[0] - 1, LAST[1]
    before, after = without(*OTHERS, beside), without(*OTHERS, beside, LAST)
    film = list(pictures(lambda frame: before if frame < 200 else after, 340))
    vision = Vision()
    seen = {t: vision.read(film[t], every).pills for t in range(2, 340, every)}
    assert all(pills[LAST] for t, pills in seen.items() if 60 < t < 200)
    assert not any(pills[LAST] for t, pills in seen.items() if t > 320)


def test_a_pill_that_is_always_blurred_leaves_no_lasting_doubt():
    pills = without((5, 6))
    vision, seen = Vision(), []
    for picture in list(pictures(lambda frame: pills, 200))[2::4]:
        picture[32:40, 48:56] = np.maximum(picture[32:40, 48:56], 90)
        seen.append(vision.read(picture, 4).pills)
    assert seen[0] is None and np.array_equal(seen[-1], pills)
