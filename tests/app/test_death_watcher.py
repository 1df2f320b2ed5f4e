"""The live watcher of deaths: its line, its recordings, and that it never holds the loop up."""

import json
import threading
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import cv2
import numpy as np
import pytest
import replays
from sabotage import Sabotage

from mspacbot.capture import Frame, open_dump
from mspacbot.live.deaths import watcher as watcher_module
from mspacbot.live.deaths.watcher import MOST_PIXELS, DeathWatcher
from mspacbot.live.loop import AnsweredFrame
from mspacbot.model.events import Event, EventKind
from mspacbot.outputs import OutputError


@cache
def life():
    """A life that a stall ends: each answered frame, and what the Bot said of itself after it."""
    game, frames = Sabotage("arcade", "stall"), []
    bot = game.bot
    for picture, time, step in game.steps():
        keys = (str(step.move),) if step.move else ()
        facts = {
            "edition": bot.edition,
            "frames": bot.frames,
            "game": bot.game and bot.game.copy(),
            "moves_on_the_way": bot.moves_on_the_way().copy,
            "steering": True,
            "box": bot.box,
        }
        frames.append((AnsweredFrame(Frame(picture, time), time, step, keys, 0.001), facts))
        if step.tells(EventKind.DIED):
            return frames


class Run:
    """A watcher, to which that life is shown again."""

    def __init__(self, folder):
        self.bot, self.lines = SimpleNamespace(), []
        self.watcher = DeathWatcher(self.bot, self.lines.append, folder)

    def play(self, frames=None):
        for answered, facts in frames or life():
            vars(self.bot).update(facts)
            self.watcher(answered)
        return self


@pytest.fixture(autouse=True)
def no_dropped_pictures(monkeypatch):
    """These tests give the pictures far faster than a game does."""
    monkeypatch.setattr(watcher_module, "MOST_BYTES_WAITING", 2**40)


def test_without_a_folder_a_death_gets_a_line_and_an_entry():
    run = Run(None).play()
    run.watcher.close()
    (death,) = run.watcher.deaths
    assert run.lines == [death.line]
    entry = json.loads(json.dumps(death.as_json()))
    assert (entry["cause"], entry["recording"]) == ("stall", None)


def test_a_death_is_saved_beside_earlier_ones_and_replay_finds_it(tmp_path):
    (tmp_path / "death-001").mkdir()
    (tmp_path / "death-001" / "frames.rec").write_text("earlier")
    run = Run(tmp_path).play()
    run.watcher.close()
    folder = tmp_path / "death-002"
    (death,) = run.watcher.deaths
    assert death.recording == str(folder)
    assert str(folder) in run.lines[0]
    assert "A stall" in (folder / "cause.txt").read_text()
    assert (tmp_path / "death-001" / "frames.rec").read_text() == "earlier"

    with open_dump(folder) as dump:
        saved = list(dump)
        assert dump.warnings == []
    for frame, (answered, _) in zip(saved, life()[-len(saved) :], strict=True):
        assert (frame.time, frame.keys) == (answered.time, answered.keys)
        assert np.array_equal(frame.picture, answered.frame.picture)
    catch_time = next(each.time for each, facts in life() if facts["frames"] == death.frame)
    assert 10 <= catch_time - saved[0].time < 12

    replayed, _ = replays.run(folder, "--planner", "none")
    assert [game["deaths"] for game in replayed["games"]] == [1]


def test_a_full_screen_is_cut_to_the_game_and_can_still_be_read(tmp_path):
    *playing, (last, last_facts) = life()[400:416]
    died = replace(last.step, events=(Event(EventKind.DIED, last_facts["frames"]),))
    frames = []
    for answered, facts in [*playing, (replace(last, step=died), last_facts)]:
        screen = np.zeros((1440, 2560, 4), np.uint8)
        game = cv2.resize(answered.frame.picture, None, fx=5, fy=5, interpolation=cv2.INTER_NEAREST)
        screen[:, 720:1840, :3] = game
        large = AnsweredFrame(Frame(screen), answered.time, answered.step, answered.keys, 0.001)
        frames.append((large, {**facts, "box": (720, 0, 1120, 1440)}))
    Run(tmp_path).play(frames).watcher.close()
    with open_dump(tmp_path / "death-001") as dump:
        height, width, _ = next(iter(dump)).picture.shape
    assert height * width == pytest.approx(MOST_PIXELS, rel=0.01)
    replayed, _ = replays.run(tmp_path / "death-001", "--planner", "none")
    assert replayed["games"][0]["score"] == last.state.score


def test_a_stuck_disk_drops_pictures_and_does_not_hold_the_loop_up(tmp_path, monkeypatch):
    is_writing, disk_works = threading.Event(), threading.Event()
    write_output = watcher_module.write_output

    def stuck(path, data):
        is_writing.set()
        assert disk_works.wait(60)
        write_output(path, data)

    monkeypatch.setattr(watcher_module, "write_output", stuck)
    run = Run(tmp_path).play(life()[-300:])
    assert is_writing.wait(60)
    monkeypatch.setattr(watcher_module, "MOST_BYTES_WAITING", 2**20)
    run.play(life()[-300:])
    assert run.watcher.deaths == []
    disk_works.set()
    run.watcher.close()
    assert len(run.watcher.deaths) == 2
    with open_dump(tmp_path / "death-002") as dump:
        assert len(list(dump)) < 310


def test_a_folder_that_cannot_be_used_is_refused_at_once(tmp_path):
    (tmp_path / "file").write_text("mine")
    for folder in tmp_path / "file", tmp_path / "file" / "inside":
        with pytest.raises(OutputError, match=r"Cannot keep deaths in .* Name another folder"):
            Run(folder)
    assert (tmp_path / "file").read_text() == "mine"


def test_a_folder_that_fails_in_play_loses_only_the_recording(tmp_path):
    run = Run(tmp_path / "deaths")
    (tmp_path / "deaths").rmdir()
    (tmp_path / "deaths").write_text("")
    run.play(life()[-300:])
    with pytest.raises(OutputError, match="Cannot keep a death"):
        run.watcher.close()
    assert [(death.cause, death.recording) for death in run.watcher.deaths] == [("stall", None)]
    assert run.lines[1].endswith("Play goes on.")
