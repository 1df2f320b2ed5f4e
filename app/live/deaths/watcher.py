"""The watcher of live play that tells the cause of each death, and saves it for `--keep-deaths`.

The loop's thread only notes each step and hands the picture on. Packing pictures, judging and
saving are done on another thread, and a picture is dropped sooner than hold the loop up. If saving
fails, play goes on, and the error is raised when the watcher is closed.
"""

import math
import tempfile
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

import cv2

from mspacbot.bot import Bot
from mspacbot.capture import Frame, Picture
from mspacbot.capture.files.last_seconds import LastSeconds
from mspacbot.capture.files.recorder import MOST_BYTES_WAITING
from mspacbot.capture.files.recording import FILE_NAME
from mspacbot.live.loop import AnsweredFrame
from mspacbot.live.worker_thread import WorkerThread
from mspacbot.outputs import OutputError, write_output
from mspacbot.overlay import Box, cropped

from .verdict import Death, judge
from .witness import PICTURES_KEPT, SECONDS_BEFORE_CATCH, Case, Witness

MOST_PIXELS = 700_000
"""A larger picture is cut to the game and shrunk to this, so that a full screen costs no more time
or memory than a window. The arcade game at three times its size still fits untouched."""
_MARGIN = 0.02
"""The share of the game's size that is kept on each side of it, in case its place is a bit off."""
_NO_LIMIT = 0  # For the worker's queue, which is limited by its bytes instead.

CAUSE_FILE_NAME = "cause.txt"


def check_folder(folder: Path) -> None:
    """Make the folder for the deaths, or raise `OutputError` if nothing can be saved in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        Path(tempfile.mkdtemp(dir=folder)).rmdir()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise OutputError(
            f"Cannot keep deaths in {folder}: {cause}. Name another folder."
        ) from None


class DeathWatcher:
    """Says why each life was lost.

    Args:
        bot: The Bot that plays.
        say: Takes a line for the user. It is called only on the caller's thread.
        folder: Each death is saved in a new folder inside this one. With None, no picture is kept.
    """

    def __init__(self, bot: Bot, say: Callable[[str], None], folder: Path | None = None) -> None:
        if folder:
            check_folder(folder)
        self.deaths: list[Death] = []
        """The deaths that have been judged, in order. After `close` that is all of them."""
        self._bot = bot
        self._say = say
        self._folder = folder
        self._witness = Witness(bot)
        self._pictures = LastSeconds(PICTURES_KEPT)
        self._bytes_in = self._bytes_out = 0  # Each has one writer, so no lock is needed.
        self._dropped = 0
        """The pictures that were dropped since the last one that was handed on."""
        self._lines: deque[str] = deque()
        """What the worker has for the user."""
        self._save_error: OutputError | None = None
        self._has_told_of_error = False
        self._worker: WorkerThread[Callable[[], None]] = WorkerThread(lambda job: job(), _NO_LIMIT)

    def __call__(self, answered: AnsweredFrame) -> None:
        if self._folder:
            self._hand_on(Frame(answered.frame.picture, answered.time, answered.keys))
        for case in self._witness.note(answered.step, answered.time, answered.seconds):
            self._worker.offer(partial(self._judge_and_save, case))
        self._say_lines()
        if self._worker.error and not self._has_told_of_error:
            self._has_told_of_error = True
            self._say(f"Deaths are no longer judged ({self._worker.error!r}). Play goes on.")

    def stand_by(self) -> None:
        """Note that the loop is answering no pictures on purpose, as while the game is covered."""
        self._witness.stand_by()

    def close(self) -> None:
        """Finish with the deaths so far. This raises `OutputError` if one could not be saved."""
        self._worker.close()
        self._say_lines()
        if error := self._worker.error or self._save_error:
            raise error

    def _say_lines(self) -> None:
        while self._lines:
            self._say(self._lines.popleft())

    def _hand_on(self, frame: Frame) -> None:
        """Give the worker a picture, unless it is far behind. Each grab has memory of its own."""
        if self._bytes_in - self._bytes_out > MOST_BYTES_WAITING:
            self._dropped += 1
            return
        self._bytes_in += frame.picture.nbytes
        self._worker.offer(partial(self._keep, frame, self._bot.box, self._dropped))
        self._dropped = 0

    # The rest runs on the worker's thread.

    def _keep(self, frame: Frame, game_box: Box | None, dropped: int) -> None:
        self._pictures.add(replace(frame, picture=_shrunk(frame.picture, game_box)), dropped)
        self._bytes_out += frame.picture.nbytes

    def _judge_and_save(self, case: Case) -> None:
        death, failure = judge(case), None
        if self._folder:
            try:
                death = replace(death, recording=str(self._save(case, death, self._folder)))
            except OutputError as error:
                failure = self._save_error = error
        self.deaths.append(death)
        self._lines.append(death.line)
        if failure:
            self._lines.append(f"{failure} Play goes on.")

    def _save(self, case: Case, death: Death, parent: Path) -> Path:
        """Write a death's recording and its line into a new folder, and return that."""
        folder = _new_folder(parent)
        since = (case.moments[-1].time or 0.0) - SECONDS_BEFORE_CATCH
        try:
            write_output(folder / FILE_NAME, self._pictures.recording(since))
        except OutputError:
            with suppress(OSError):
                folder.rmdir()
            raise
        write_output(folder / CAUSE_FILE_NAME, death.line + "\n")
        return folder


def _new_folder(parent: Path) -> Path:
    """Make the first of `death-001`, `death-002` and so on that no run has made yet."""
    for number in count(1):
        folder = parent / f"death-{number:03}"
        try:
            folder.mkdir(parents=True)
            break
        except OSError as error:
            if not (isinstance(error, FileExistsError) and parent.is_dir()):
                raise OutputError(f"Cannot keep a death in {parent}: {error.strerror}.") from None
    return folder


def _shrunk(picture: Picture, game_box: Box | None) -> Picture:
    """The picture itself if it has at most `MOST_PIXELS`, and else the game in so many."""
    if picture.shape[0] * picture.shape[1] <= MOST_PIXELS:
        return picture
    if game_box:
        x, y, width, height = game_box
        across, down = _MARGIN * width, _MARGIN * height
        picture = cropped(picture, (x - across, y - down, width + 2 * across, height + 2 * down))
    scale = math.sqrt(MOST_PIXELS / (picture.shape[0] * picture.shape[1]))
    if scale >= 1:
        return picture
    # Unlike averaging over areas, this takes a time that does not grow with the screen.
    shrunk = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_LINEAR)
    return shrunk.astype("uint8", copy=False)
