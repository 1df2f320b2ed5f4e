"""Whatever the edition, pace, first frame, channel order and container, the story is the true one.

REPLAY_ROUNDS=100 runs it for longer.
"""

import os
import random
from functools import cache
from itertools import accumulate, count, pairwise, takewhile

import cv2
import numpy as np
import pytest
from dump_files import mame_avi, mng, png, write_video
from PIL import Image
from replays import run

from mspacbot.editions import EDITIONS
from mspacbot.formats.states import read_states
from mspacbot.model.observation import Direction, Mode, Phase

ROUNDS = int(os.environ.get("REPLAY_ROUNDS", 12))
MOST_PICTURES = 220


@cache
def film(edition, seed):
    """A random game to the end of its last death: each frame's picture as a PNG, and the truth."""
    if edition == "atari":
        pytest.importorskip("ale_py")
    console, rng, frames = EDITIONS[edition].new_console(seed), random.Random(seed), []
    truth = console.label if edition == "atari" else console.truth
    last_death = 0
    while last_death < 70:
        if len(frames) % 8 == 0:
            move = rng.choice(list(Direction))
        before = truth()
        console.step(move)
        frames.append((png(console.picture()), before if edition == "atari" else truth()))
        last_death += before.phase is Phase.DYING and not before.spare_lives
    return frames


def pictures_of(frames):
    return np.stack([cv2.imdecode(np.frombuffer(data, np.uint8), 1) for data, _ in frames])


def save_folder(path, pictures):
    path.mkdir()
    for number, picture in enumerate(pictures):
        (path / f"{number}.png").write_bytes(png(picture))


def save_gif(path, pictures):
    first, *rest = (Image.fromarray(picture[..., ::-1]) for picture in pictures)
    first.save(path, save_all=True, append_images=rest, duration=50)


CONTAINERS = {
    "a.npy": np.save,
    "folder": save_folder,
    "a.mkv": lambda path, pictures: write_video(path, "FFV1", 30, pictures),
    "a.avi": lambda path, pictures: path.write_bytes(mame_avi(pictures)),
    "a.gif": save_gif,
    "a.mng": lambda path, pictures: path.write_bytes(mng(pictures, pictures.shape[2:0:-1])),
}


def story(frames):
    truths = [truth for _, truth in frames]
    deaths = sum(a.phase is not Phase.DYING is b.phase for a, b in pairwise(truths))
    return [{"score": truths[-1].score, "level": truths[-1].level, "deaths": deaths, "player": 1}]


class WrongPace(AssertionError):
    pass


# This round is a short clip of the Atari with every 20th frame. Too few of its pictures follow
# exactly from the one before to show that the pace is fixed, so it is given as about 19.
GIVEN_AS_ABOUT_19 = pytest.param(37, marks=pytest.mark.xfail(raises=WrongPace, strict=True))


@pytest.mark.parametrize("seed", [*(n for n in range(ROUNDS) if n != 37), GIVEN_AS_ABOUT_19])
def test_score_level_deaths_and_pace_are_right(tmp_path, seed):
    rng = random.Random(seed)
    edition, name = list(EDITIONS)[seed % 2], list(CONTAINERS)[seed // 2 % len(CONTAINERS)]
    frames = film(edition, 1 + seed // 12 % 4)
    pace, swapped = rng.randint(1, 20), rng.random() < 0.4
    spread = rng.choice([0, 0, 1, pace // 2]) * (pace > 1)
    alive = [at for at, (_, truth) in enumerate(frames[:-900]) if truth.phase is not Phase.DYING]
    steps = (pace + rng.randint(-spread, spread) for _ in count())
    places = takewhile(lambda at: at < len(frames), accumulate(steps, initial=rng.choice(alive)))
    kept = list(places)[:MOST_PICTURES]
    while kept[-1] + 21 < len(frames) and frames[kept[-1]][1].phase is Phase.DYING:
        kept.pop()  # a death that has only just begun cannot be told
    clip = [frames[at] for at in kept]
    CONTAINERS[name](tmp_path / name, pictures_of(clip)[..., :: -1 if swapped else 1].copy())
    result, said = run(tmp_path / name, "--planner", "none")
    case = edition, name, pace, spread, kept[0], swapped, said
    assert (result["edition"], result["games"]) == (edition, story(clip)), case
    assert ("as RGB" in said) == swapped and "foresaw" not in said, case
    if result["every"] is None:
        assert "too little play" in said, case
        assert sum(truth.phase is Phase.PLAYING for _, truth in clip) < 100, case
    elif result["every"] != pytest.approx(pace, rel=0.1 if spread else 0):
        raise WrongPace(result["every"], case)


def test_the_pace_is_found_though_the_ghosts_begin_blue(tmp_path):
    frames = film("atari", 1)
    blue = next(at for at, (_, t) in enumerate(frames) if t.ghosts[0].mode is Mode.FRIGHTENED)
    write_video(tmp_path / "a.mkv", "FFV1", 30, pictures_of(clip := frames[blue + 1 :: 4]))
    result, said = run(tmp_path / "a.mkv", "--planner", "none", "--states", tmp_path / "s.csv")
    assert (result["every"], result["games"]) == (4, story(clip)) and "one frame in 4" in said
    last = list(read_states(tmp_path / "s.csv"))[-1]
    assert float(last["time"]) == pytest.approx((len(clip) - 1) * 4 / 60, rel=0.01)


def test_a_pace_that_changes_late_in_a_dump_is_followed(tmp_path):
    frames = film("atari", 1)
    write_video(tmp_path / "a.mkv", "FFV1", 30, pictures_of(frames[300:1300:2] + frames[1300::6]))
    result, said = run(tmp_path / "a.mkv", "--planner", "none", "--states", tmp_path / "s.csv")
    assert result["games"] == story(frames) and "changes its pace" in said
    last = list(read_states(tmp_path / "s.csv"))[-1]
    assert float(last["time"]) == pytest.approx((len(frames) - 300) / 60, rel=0.1)


def test_the_user_is_told_when_the_pace_cannot_be_found(tmp_path):
    np.save(tmp_path / "a.npy", pictures_of(film("arcade", 1)[130:230:10]))
    result, said = run(tmp_path / "a.npy", "--planner", "none")
    assert (result["every"], result["model_agreement"]) == (None, None) and "--every N" in said
    result, said = run(tmp_path / "a.npy", "--planner", "none", "--every", 10)
    assert (result["every"], said) == (10, "")
