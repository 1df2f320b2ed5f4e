"""One run of `play`, through real grabs and keystrokes, with the desktop changing around it.

Starting a run takes far longer than any one check, so there is only one. The fixture `seen` plays
the whole scenario, stage by stage, and records what it observes in each. The tests only judge that
record, so each passes alone and in any order.

Every wait is for a condition, and has a deadline. If a stage fails, its test reports why, and the
tests of the later stages name that stage.
"""

from contextlib import closing
from types import SimpleNamespace

import pytest
from x_desktop import Bystander, Game, Run, XDesktop, family, until

from mspacbot.capture import open_dump

FRAMES_PER_SECOND = 60
WAIT_SECONDS = 60
OVERLAY = "mspacbot overlay"


class Scenario:
    """The stages of the run. Each leaves the bot playing, and returns what it observed."""

    def __init__(self, desktop, recording):
        self.desktop = desktop
        self.recording = recording

    def stages(self):
        return (
            self.start,
            self.score,
            self.click_on_overlay,
            self.list_libraries,
            self.take_focus,
            self.move_onto_overlay,
            self.resize,
            self.cover,
            self.minimise,
            self.pause,
            self.close_window,
        )

    def start(self):
        self.game = Game(self.desktop)
        with Bystander(self.desktop) as terminal:  # The user has just typed the command there.
            self.desktop.focus(terminal.id)
            options = "--games", 0, "--overlay", "--record", self.recording
            self.bot = Run(self.desktop, "play", *options)
            self.bot.says("Playing in 'mspacbot cabinet'")
            self.game.steered()
            return {"presses_in_terminal": terminal.presses()}

    def score(self):
        ticks = self.game.ticks
        until(lambda: ticks[-1].score >= 200, "points", WAIT_SECONDS)  # 70 need no key.
        return {"moves": {tick.move for tick in ticks} - {None}}

    def click_on_overlay(self):
        overlay = self.desktop.find(OVERLAY)
        gap = self._edges(overlay).left - self._edges(self.game.window).right
        click = "mousemove", "--window", overlay, 50, 50, "click", 1
        self.desktop.xdotool(*click, "mousemove", 1399, 899)
        self.game.frames(6)
        return {"gap": gap, "game_has_focus": self.desktop.focused() == self.game.window}

    def list_libraries(self):
        def libraries(process):
            paths = [part.path for part in process.memory_maps()]
            return [name for name in ("cv2", "pygame") if any(name in path for path in paths)]

        return {"by_process": [libraries(process) for process in family(self.bot.process)]}

    def take_focus(self):
        self.game.steered()
        with Bystander(self.desktop) as other:
            self.desktop.focus(other.id)
            self.game.frames(3)
            other.presses()  # A key may have been on its way just as the focus moved.
            self.bot.says("does not have the focus", WAIT_SECONDS)
            self.game.frames(20)
            observed = {"presses": other.presses(), "keys_down": self.desktop.keys_down()}
            self.desktop.focus(self.game.window)
            self._await_steering()
            observed["presses_after_resuming"] = other.presses()
        self.bot.says("Resumed", WAIT_SECONDS)
        return observed

    def move_onto_overlay(self):
        self.desktop.xdotool("windowmove", self.game.window, 620, 90)
        self._await_steering()
        overlay = self.desktop.find(OVERLAY)
        game_left = self._edges(self.game.window).left
        until(lambda: self._edges(overlay).right <= game_left, "the overlay to move", WAIT_SECONDS)
        return {"game_left": game_left}

    def resize(self):
        self.desktop.xdotool("windowsize", self.game.window, 760, 470)
        self._await_steering()
        edges = self._edges(self.game.window)
        return {"width": edges.right - edges.left}

    def cover(self):
        self.game.steered()
        with Bystander(self.desktop, (900, 200, 200, 200), "reminder", popup=True):
            observed = self._observe_wait("covered by 'reminder'")
        self._await_steering()
        return observed

    def minimise(self):
        self.game.steered()
        self.desktop.xdotool("windowminimize", self.game.window)
        observed = self._observe_wait("minimised")
        self.desktop.focus(self.game.window)
        self._await_steering()
        return observed

    def pause(self):
        self.game.steered()
        self.desktop.xdotool("key", "p")
        observed = self._observe_wait("is paused")
        self.desktop.xdotool("key", "p")
        self._await_steering()
        return observed

    def close_window(self):
        self.game.steered()
        self.desktop.xdotool("key", "Escape")
        result = self.bot.result()
        with open_dump(self.recording) as dump:
            recorded_keys = {key for frame in dump for key in frame.keys}
        return {
            "result": result,
            "keys_down": self.desktop.keys_down(),
            "last_scores": {tick.score for tick in self.game.ticks[-FRAMES_PER_SECOND:]},
            "recorded_keys": recorded_keys,
        }

    def _observe_wait(self, reason):
        """Wait until the bot gives this reason for waiting, and count the keys that are down."""
        self.bot.says(reason, WAIT_SECONDS)
        return {"keys_down": self.desktop.keys_down()}

    def _await_steering(self):
        """Wait for a held direction, after more play than a bot that had lost the game allows."""
        self.game.frames_of_play(FRAMES_PER_SECOND * 2 // 3)
        self.game.steered()

    def _edges(self, window):
        handle = self.desktop.display.create_resource_object("window", window)
        left = self.desktop.root.translate_coords(handle, 0, 0).x
        return SimpleNamespace(left=left, right=left + handle.get_geometry().width)


class Record:
    """What was observed in each stage, up to the first that failed."""

    def __init__(self, stages):
        self._observed = {}
        for stage in stages:
            try:
                self._observed[stage.__name__] = SimpleNamespace(**stage())
            except Exception as error:
                self._failed_stage, self._error = stage.__name__, error
                return

    def in_stage(self, name):
        """Return a stage's observations, or fail the test if the stage did not get to its end."""
        if name in self._observed:
            return self._observed[name]
        if name == self._failed_stage:
            raise AssertionError(f"The stage {name!r} failed: {self._error}") from self._error
        message = f"The stage {name!r} was not reached, as {self._failed_stage!r} failed"
        pytest.fail(f"{message}: {self._error!r}", pytrace=False)


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    with closing(XDesktop()) as desktop:
        return Record(Scenario(desktop, tmp_path_factory.mktemp("play") / "recording").stages())


def test_starts_a_game_and_scores(seen):
    assert seen.in_stage("start").presses_in_terminal == 0
    assert len(seen.in_stage("score").moves) >= 2


def test_overlay_keeps_clear_of_the_game_and_the_focus(seen):
    overlay = seen.in_stage("click_on_overlay")
    assert overlay.gap >= 0
    assert overlay.game_has_focus


def test_no_process_of_the_overlay_has_both_opencv_and_pygame(seen):
    by_process = seen.in_stage("list_libraries").by_process
    assert sorted(filter(None, by_process)) == [["cv2"], ["pygame"]]


def test_a_window_that_takes_the_focus_gets_no_keys(seen):
    other = seen.in_stage("take_focus")
    assert (other.presses, other.keys_down, other.presses_after_resuming) == (0, 0, 0)


def test_follows_a_move_onto_the_overlay(seen):
    assert seen.in_stage("move_onto_overlay").game_left >= 620


def test_follows_a_resize(seen):
    assert seen.in_stage("resize").width == 760


@pytest.mark.parametrize("stage", ["cover", "minimise", "pause"])
def test_lets_go_and_resumes(seen, stage):
    assert seen.in_stage(stage).keys_down == 0


def test_ends_with_results_when_the_window_closes(seen):
    end = seen.in_stage("close_window")
    result = end.result
    assert result["ended"] == "the game's window was closed"
    assert end.keys_down == 0
    assert result["games"][-1]["score"] in end.last_scores
    assert not result["games"][-1]["finished"]
    assert 0 < result["frame_ms"]["p50"] <= result["frame_ms"]["p99"]
    assert result["keys_work"] is True
    assert {"coin", "start"} < end.recorded_keys <= {"coin", "start", "up", "left", "down", "right"}
