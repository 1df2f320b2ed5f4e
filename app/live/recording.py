"""A run of `record`: keep every frame of a game that a person plays, and show how it is going."""

import time
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from mspacbot.capture import Frame, Picture, Recorder
from mspacbot.capture.live.view import IDLE_SECONDS, WindowView
from mspacbot.control.hearing import listen_for
from mspacbot.control.presets import STOP_KEY
from mspacbot.editions import Edition
from mspacbot.errors import Failures
from mspacbot.live.sharing import key_label
from mspacbot.live.status import Status
from mspacbot.live.stop_signals import Stop
from mspacbot.live.window_search import WAIT_SECONDS, WindowSearch
from mspacbot.live.worker_thread import WorkerThread
from mspacbot.model.events import IN_GAME
from mspacbot.rehearsal import load_vision

FRAMES_PER_READING = 15
"""The score is read in one of so many frames, which is as often as the status line is drawn."""


@dataclass(slots=True)
class Recorded:
    """What a run of `record` came to."""

    frames: int = 0
    dropped: int = 0
    """The frames that were lost because the disk was slow."""
    seconds: float = 0.0
    score: int | None = None
    """The last that was read in a game."""
    ended: str | None = None
    """What asked for the end, if a signal or the stop key did."""
    failures: Failures = field(default_factory=Failures)

    @property
    def progress(self) -> str:
        """The time and the score, such as "1:05, score 2,300"."""
        minutes, seconds = divmod(int(self.seconds), 60)
        return f"{minutes}:{seconds:02}" + ("" if self.score is None else f", score {self.score:,}")


def record_game(
    folder: Path, title: str | None, region: str | None, edition: str | None, max_seconds: float
) -> Recorded:
    """Find the game, and record it in `folder` until it is stopped or its window is closed.

    `title`, `region` and `edition` are those of `WindowSearch`. A `max_seconds` of 0 is no limit.
    """
    stop, recorded = Stop(), Recorded()
    with (
        Recorder(folder) as recorder,
        stop.on_signals(),
        closing(Status()) as status,
        closing(WindowSearch(title, region, edition)) as search,
    ):
        view, found_edition = search.wait(WAIT_SECONDS)
        load_vision(found_edition)
        is_heard = listen_for(STOP_KEY, partial(stop.request, "the stop key"))
        how_to_stop = f"The {key_label(STOP_KEY)} key or Ctrl-C" if is_heard else "Ctrl-C"
        status.say(f"Recording {view.window.title!r}. {how_to_stop} stops.")
        stop.polled = True  # From here on, a signal lets the recording be finished.
        began = time.perf_counter()
        with closing(_score_reader(found_edition, recorded)) as score_reader:
            while not (stop.reason or view.closed or recorder.error):
                if 0 < max_seconds <= recorded.seconds:
                    break
                if (frame := _next_frame(view, status)) is not None:
                    if recorded.frames % FRAMES_PER_READING == 0:
                        score_reader.offer(frame.picture)
                    recorder.add(frame)
                    recorded.frames += 1
                recorded.seconds = time.perf_counter() - began
                if status.due():
                    status.show(f"Recording {recorded.progress}")
        if view.closed:
            with recorded.failures.held_back():
                search.check_for_crash()
    recorded.frames, recorded.dropped = recorder.frames, recorder.dropped
    recorded.ended = stop.reason
    if recorder.error:
        recorded.failures.add(recorder.error)
    return recorded


def _next_frame(view: WindowView, status: Status) -> Frame | None:
    """The game's next frame, or None after a short wait if it cannot be seen."""
    view.refresh()
    status.waiting(view.obstacle and f"the game {view.obstacle}")
    if view.obstacle:  # Another window may be over it, which must not be recorded.
        time.sleep(IDLE_SECONDS)
        return None
    grab = view.next_grab()
    return Frame(grab.picture, grab.time) if grab else None


def _score_reader(edition: Edition, recorded: Recorded) -> WorkerThread[Picture]:
    """A thread that keeps `recorded.score` up to date. Finding the game can take many frames."""
    vision = edition.new_vision()

    def read(picture: Picture) -> None:
        state = vision.read(picture, FRAMES_PER_READING)
        if state.phase in IN_GAME and state.score is not None:
            recorded.score = state.score

    return WorkerThread(read, most_waiting=1)
