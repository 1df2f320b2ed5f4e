"""Starting on any frame: what is reported is right, or is left empty."""

from dataclasses import replace

import numpy as np
import pytest
from vision_scenes import DOWN, START, UP, ghost, watch, with_ghosts
from vision_support import fixture

from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import Mode, Pac, Phase
from mspacbot.vision import Vision


@pytest.mark.parametrize(
    ("name", "phase"),
    [
        ("level2-end", Phase.LEVEL_CLEAR),
        ("level2-end", Phase.READY),
        ("game-over", Phase.DYING),
        ("game-over", Phase.GAME_OVER),
        ("level3", Phase.GHOST_EATEN),
        ("level3", Phase.PLAYING),
    ],
)
def test_tenth_picture_is_right_or_empty(name, phase):
    pairs = fixture(name)
    starts = [
        t for t in range(len(pairs) - 10) if pairs[t][1].phase is pairs[t + 10][1].phase is phase
    ]
    named = 0
    for start in starts[2 :: len(starts) // 8]:
        vision, label = Vision(), pairs[start + 9][1]
        *_, seen = (vision.read(picture) for picture, _ in pairs[start : start + 10])
        for field in "phase", "maze", "score", "spare_lives":
            assert getattr(seen, field) in (None, getattr(label, field)), (start, field)
        if seen.pills is not None:
            for wrong in np.argwhere(seen.pills != label.pills):  # Only Ms. Pac-Man may hide one.
                assert abs(wrong - (label.pac.y // 8, label.pac.x // 8)).max() <= 1, start
        if seen.phase is phase:
            named += 1
    assert named >= 7


def test_hidden_pill_at_the_end_of_a_run_is_in_doubt_until_it_shows():
    pills = PILLS[0].copy()
    pills[7, 2:10] = 0
    path = [replace(with_ghosts(inky=ghost(80 - n)), pills=pills) for n in range(16)]
    first, *_, last = watch(*path)
    assert first.pills is None
    assert np.count_nonzero(first.likely_pills != pills) <= 2
    assert np.array_equal(last.pills, pills)
    assert last.likely_pills is None


def blue(x, y, way=DOWN):
    return ghost(x, y, way, mode=Mode.FRIGHTENED)


def test_blue_ghosts_met_on_joining_are_unnamed():
    state = with_ghosts(blinky=blue(150, 60), sue=blue(60, 60))
    ghosts = watch(state, state)[-1].ghosts
    assert [(g.seen, g.unnamed) for g in ghosts[::3]] == [(False, True)] * 2
    assert [(g.seen, g.unnamed) for g in ghosts[1:3]] == [(True, False)] * 2


def test_last_name_goes_to_the_only_blue_ghost():
    inky = watch(with_ghosts(inky=blue(60, 60)))[0].ghosts[2]
    assert (inky.x, inky.seen, inky.unnamed) == (60, True, False)


def test_pen_and_shift_tell_who_blue_ghosts_are():
    ghosts = blue(195, 200), blue(27, 100), blue(95, 140, UP), blue(127, 140, UP)
    state = replace(START, ghosts=ghosts, pac=Pac(27, 132, DOWN))
    seen = watch(*[state] * 4)[-1].ghosts
    assert [(g.x, g.y, g.seen) for g in seen] == [(g.x, g.y, True) for g in ghosts]
