"""Read a dump's pictures with an edition's vision, and grade each against its labels."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from itertools import islice

from mspacbot.capture import Frame, Picture
from mspacbot.editions import Edition
from mspacbot.lab.accuracy.contact_sheet import ContactSheet, Mishap
from mspacbot.lab.accuracy.grading import Grader
from mspacbot.model.observation import Observation


class Surplus(IntEnum):
    """What is left over when either the pictures or the labels run out."""

    LABELS = -1
    NONE = 0
    PICTURES = 1


class Examiner:
    """Reads pictures in order, and keeps their grades in `grader` and the worst ones in `sheet`.

    Where sprites flicker, the estimator supplies those that a picture leaves out, as in play.
    """

    def __init__(self, edition: Edition, tolerance: int = 1, every: int = 1) -> None:
        """Begin with nothing graded.

        Args:
            edition: The version of the game that the pictures show.
            tolerance: The pixels by which an actor's place may be off, along each axis.
            every: The game frames for each picture. A picture shows the last of its frames.
        """
        self.grader = Grader(tolerance, edition)
        self.sheet = ContactSheet(edition)
        self.pictures = 0
        """How many have been read."""
        self._every = every
        self._seconds_per_picture = every / edition.frames_per_second
        self._vision = edition.new_vision()
        self._estimator = edition.new_estimator(edition.least_latency) if edition.flickers else None

    def run(self, frames: Iterable[Frame], labels: Iterator[Observation]) -> Surplus:
        """Grade a whole dump, given a label for each game frame, until either runs out."""
        for frame in frames:
            rows = list(islice(labels, self._every))
            if len(rows) < self._every:
                return Surplus.PICTURES
            self.add(frame.picture, rows)
        # Labels that are too few for another picture are no surplus.
        spare = list(islice(labels, self._every))
        return Surplus.LABELS if len(spare) == self._every else Surplus.NONE

    def add(self, picture: Picture, labels: list[Observation]) -> None:
        """Grade the next picture, given the labels of all the frames since the last, its own
        last."""
        seen = self._vision.read(picture, self._every)
        if self._estimator:
            self._estimator.update(seen, self.pictures * self._seconds_per_picture)
            seen = self._estimator.complete(seen)
        for label in labels[:-1]:
            self.grader.skip(label)
        if wrong := self.grader.add(seen, labels[-1]):
            self.sheet.offer(
                Mishap(
                    frame=self.pictures,
                    wrong=wrong,
                    canvas=self._vision.canvas,
                    seen=seen,
                    label=labels[-1],
                    drawn=self.grader.drawn,
                )
            )
        self.pictures += 1
