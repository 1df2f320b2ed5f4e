"""A dump beside its labels."""

from collections.abc import Iterable, Iterator
from itertools import islice

from mspacbot.capture import Frame, Picture
from mspacbot.editions import Edition
from mspacbot.lab.accuracy.contact_sheet import ContactSheet, Mishap
from mspacbot.lab.accuracy.grading import Grader
from mspacbot.model.observation import Observation


class Examiner:
    """Reads pictures and grades them. Each shows the last of its `every` frames.

    Where sprites flicker, the estimator supplies those that a picture leaves out, as in play.
    """

    def __init__(self, edition: Edition, tolerance: int = 1, every: int = 1) -> None:
        self.grader, self.sheet = Grader(tolerance, edition), ContactSheet(edition)
        self.pictures = 0
        self._every, self._seconds = every, every / edition.frames_per_second
        self._vision = edition.new_vision()
        self._estimator = edition.new_estimator(edition.least_latency) if edition.flickers else None

    def run(self, frames: Iterable[Frame], labels: Iterator[Observation]) -> int:
        """Returns 1 if pictures are left over, -1 if labels are, else 0."""
        for frame in frames:
            rows = list(islice(labels, self._every))
            if len(rows) < self._every:
                return 1
            self.add(frame.picture, rows)
        return -(len(list(islice(labels, self._every))) == self._every)

    def add(self, picture: Picture, labels: list[Observation]) -> None:
        seen = self._vision.read(picture, self._every)
        if self._estimator:
            self._estimator.update(seen, self.pictures * self._seconds)
            seen = self._estimator.complete(seen)
        for label in labels[:-1]:
            self.grader.skip(label)
        if wrong := self.grader.add(seen, labels[-1]):
            canvas, drawn = self._vision.canvas, self.grader.drawn
            self.sheet.offer(Mishap(self.pictures, wrong, canvas, seen, labels[-1], drawn))
        self.pictures += 1
