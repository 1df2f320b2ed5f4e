"""A dump's time, its deaths and its warnings are right through stalls, cuts and compression."""

from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest
from busy_machine import catch_in, first_life, record, under_load
from replays import run

from mspacbot import Bot, Step
from mspacbot.capture import open_dump
from mspacbot.editions import EDITIONS
from mspacbot.formats.states import read_states
from mspacbot.model.observation import Phase
from mspacbot.replay.clock import Clock, survey
from mspacbot.replay.game_search import find_game


class Watched(NamedTuple):
    step: Step
    frames: int
    seconds: float


def watch(path):
    """Each picture's step and time as `replay` has them, and the picture of each death."""
    found = find_game(path, list(EDITIONS.values()), None)
    bot = Bot(None, edition=found.edition.name)
    clock, rows = Clock(found, bot, survey(found)), []
    with open_dump(path) as dump:
        for frame in dump:
            step = bot.step(frame.picture, clock.advance(frame))
            clock.follow()
            rows.append(Watched(step, bot.frames, clock.seconds))
    events = [event for row in rows for event in row.step.events] + list(bot.finish().events)
    counts = [row.frames for row in rows]
    return rows, [bisect_left(counts, event.frame) for event in events if event.kind == "died"]


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_busy_machine_stops_no_time_and_moves_no_death(tmp_path, edition):
    frames = first_life(edition)
    numbers, times = zip(*under_load(len(frames)), strict=True)
    pictures = (frames[number][0] for number in numbers)
    rows, deaths = watch(record(tmp_path / "game", edition, zip(pictures, times, strict=True)))

    catch = bisect_left(numbers, catch_in(frames))
    assert [numbers[death] for death in deaths] == pytest.approx([numbers[catch]], abs=2)
    assert rows[deaths[0]].step.state.score == frames[numbers[catch]][1].score
    assert all(before.seconds < after.seconds for before, after in pairwise(rows))
    start = bisect_left(numbers, 70)
    played = numbers[catch] - numbers[start]
    assert rows[catch].frames - rows[start].frames == pytest.approx(played, rel=0.02)
    seconds = played / EDITIONS[edition].frames_per_second
    assert rows[catch].seconds - rows[start].seconds == pytest.approx(seconds, rel=0.03)


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_death_is_dated_at_the_catch(edition):
    frames = first_life(edition)
    clip, bot = frames[catch_in(frames) - 150 :], Bot(None, edition=edition)
    steps = [bot.step(picture) for picture, _ in clip]
    (death,) = (event for step in steps for event in step.events if event.kind == "died")
    # The last move may be made a frame before the machine tests for a collision.
    assert sum(step.frames for step in steps[:151]) - death.frame in (0, 1)


def test_the_stalled_recording_of_stella(shared):
    rows, deaths = watch(shared / "dumps" / "stalled-recording")
    assert len(deaths) == 3 and deaths[0] == pytest.approx(613, abs=2)
    seen = rows[deaths[0]].step.state
    gaps = [abs(ghost.x - seen.pac.x) + abs(ghost.y - seen.pac.y) for ghost in seen.ghosts]
    assert (seen.score, gaps.index(min(gaps))) == (80, 3)
    assert rows[683].seconds - rows[568].seconds == pytest.approx(2.2, abs=0.25)
    assert max(row.step.frames for row in rows[470:613]) <= 5


@pytest.mark.parametrize(
    ("edition", "panel"), [("arcade", True), ("atari", True), ("atari", False)]
)
def test_cuts_are_told_and_are_neither_levels_nor_deaths(tmp_path, edition, panel):
    frames = first_life(edition)
    late = catch_in(frames) - 70
    clips = [frames[start : start + 60] for start in (late, 130, late)]
    pictures = np.stack([picture for clip in clips for picture, _ in clip])
    if not panel:
        pictures[:, 172:] = 0
    path = record(tmp_path / "clips", edition, zip(pictures, range(180), strict=True))
    result, said = run(path, "--planner", "none", "--states", tmp_path / "s.csv")
    assert "has 2 cuts, the first just before picture 6" in said
    assert {game["deaths"] for game in result["games"]} == {0}
    assert {row["level"] for row in read_states(tmp_path / "s.csv")} <= {"1", ""}


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("pace", [30, 60])
def test_a_sparse_dump_is_called_so_and_keeps_its_clock(tmp_path, edition, pace):
    frames = first_life(edition)
    kept = range(0, len(frames), pace)
    path = record(tmp_path / "game", edition, ((frames[at][0], at) for at in kept))
    result, said = run(path, "--planner", "none", "--states", tmp_path / "s.csv")
    assert "too sparse to judge" in said
    assert not any(words in said for words in ("other rules", "speed", "cut"))
    *_, last = read_states(tmp_path / "s.csv")
    assert float(last["time"]) == pytest.approx(kept[-1] / 60, rel=0.05)
    assert result["games"][0]["level"] == 1


@pytest.mark.parametrize(
    ("name", "cause", "level"),
    [
        ("atari-smeared.mp4", "heavy compression", 1),
        ("atari-remake.gif", "other rules", None),
        ("atari-clips.mp4", "has a cut", None),
    ],
)
def test_other_peoples_dumps_get_their_true_cause(shared, name, cause, level):
    result, said = run(shared / "pictures" / name, "--planner", "none")
    assert cause in said and ("other rules" in said) == (cause == "other rules")
    assert [(game["level"], game["deaths"]) for game in result["games"]] == [(level, 0)]


def test_a_level_that_is_cleared_in_a_sparse_dump_counts(shared):
    rows, _ = watch(shared / "pictures" / "atari-sparse.gif")
    assert sum(row.step.tells("level_cleared") for row in rows) == 1
    assert rows[-1].step.state.phase is Phase.LEVEL_CLEAR
    assert not any(row.step.state.after_cut for row in rows)
