"""Pictures of the real cartridge that blend two frames, or that come many frames apart."""

from itertools import groupby

import numpy as np
import pytest
from atari_wanderer import wander

from mspacbot.model.atari.mazes import PILLS
from mspacbot.model.observation import Mode, Phase
from mspacbot.vision.atari.palette import STELLA
from mspacbot.vision.atari.reader import Vision

KINDS = {
    "plain": lambda plain, averaged, t: plain[t],
    "averaged": lambda plain, averaged, t: averaged[t],
    "pooled": lambda plain, averaged, t: np.maximum(plain[t], plain[t - 1]),
    "phosphor": lambda plain, averaged, t: np.maximum.reduce([plain[t - n] >> n for n in range(3)]),
}


def readings(kind, every, elapsed, first=2):
    plain, averaged, _ = wander()
    vision, times = Vision(), range(first, len(plain), every)
    return {t: vision.read(KINDS[kind](plain, averaged, t), elapsed) for t in times}


def in_play(t):
    return all(label.phase is Phase.PLAYING for label in wander()[2][t - 2 : t + 1])


def in_plain_view(t, who):
    """Drawn in its own colour in one of the last two frames, and clear of the others and walls."""
    plain, _, labels = wander()
    ghost, actors = labels[t - 1].ghosts[who], (labels[t - 1].pac, *labels[t - 1].ghosts)
    near = [a for a in actors if abs(a.x - ghost.x) < 10 and abs(a.y - ghost.y) < 12]
    box = np.s_[ghost.y - 4 : ghost.y + 4, ghost.x - 4 : ghost.x + 4]
    drawn = max((plain[n][box] == STELLA.actors[who]).all(axis=2).sum() for n in (t - 1, t))
    return len(near) == 1 and drawn > 30 and not (ghost.x == 80 and 56 < ghost.y < 72)


def count(phases, phase):
    return sum(key is phase for key, _ in groupby(phases))


@pytest.mark.parametrize("kind", ["averaged", "pooled", "phosphor"])
def test_the_ghosts_in_plain_view_are_read_from_a_blend(kind):
    labels, right = wander()[2], []
    for t, seen in readings(kind, 3, 3).items():
        for who, ghost in enumerate(seen.ghosts if in_play(t) else ()):
            if in_plain_view(t, who):
                true = [labels[t - 1 - n].ghosts[who] for n in range(ghost.trust.lag + 1)]
                right.append(ghost.seen and (ghost.x, ghost.y) in [(g.x, g.y) for g in true])
    assert len(right) > 700
    assert np.mean(right) > 0.99


@pytest.mark.parametrize("kind", ["averaged", "pooled"])
def test_a_blend_is_told_from_a_single_picture(kind):
    plain, averaged, labels = wander()
    for t in filter(in_play, range(301, len(labels), 97)):
        seen = Vision().read(KINDS[kind](plain, averaged, t))
        for who, (ghost, true) in enumerate(zip(seen.ghosts, labels[t - 1].ghosts, strict=True)):
            if in_plain_view(t, who):
                assert ghost.mode is Mode.NORMAL
                assert abs(ghost.x - true.x) + abs(ghost.y - true.y) <= 2


@pytest.mark.parametrize(
    ("kind", "every", "elapsed", "first"),
    [
        ("averaged", 3, 1, 2),
        ("pooled", 4, 4, 3),
        ("phosphor", 5, 5, 2),
        ("plain", 4, 1, 2),
        ("plain", 8, 1, 5),
        ("plain", 12, 1, 7),
        ("plain", 16, 1, 2),
        ("plain", 16, 16, 10),
        ("plain", 20, 1, 11),
        ("averaged", 20, 20, 2),
    ],
)
def test_deaths_and_power_pills_are_right_at_any_pace(kind, every, elapsed, first):
    labels, seen = wander()[2], readings(kind, every, elapsed, first)
    assert count((label.phase for label in labels), Phase.GHOST_EATEN) >= 2
    assert count((s.phase for s in seen.values()), Phase.DYING) == 3
    assert all(labels[t].phase is Phase.DYING for t in seen if seen[t].phase is Phase.DYING)
    power = PILLS[0] < 0
    wrong = [t for t in seen if (seen[t].pills != labels[t].pills)[power].any()]
    assert labels[-1].pills[power].sum() > -4
    assert all(labels[t].pills[power].sum() != labels[t - 8].pills[power].sum() for t in wrong)
