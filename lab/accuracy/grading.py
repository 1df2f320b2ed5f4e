"""Grade vision against labels, frame by frame."""

from collections import Counter, deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mspacbot.editions import DEFAULT, Edition
from mspacbot.model.observation import GHOST_NAMES, Fruit, Ghost, Observation, Pac, Phase

FIGURES = {
    "pac": "Ms. Pac-Man's position",
    "pac_dir": "the way she faces",
    "ghosts": "each ghost's position",
    "modes": "each ghost's mode",
    "pills": "the whole pill matrix",
    "score": "the score",
    "lives": "the spare lives",
    "maze": "which maze",
    "fruit": "the fruit's kind and position",
    "no_fruit": "no fruit when there is none",
    "playing": "play is taken for play",
    "idle": "other screens are not",
}
LOCK_ON = 60
"""Frames at the start of a dump that are not graded."""
SETTLE = 8
"""Frames after a change of phase that are not graded."""
FRUIT_TOLERANCE = 2
_IDLE = {Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.INTERMISSION, Phase.GAME_OVER}

Actor = Pac | Ghost | Fruit


class Mark(NamedTuple):
    """One answer, right or wrong."""

    figure: str
    right: bool
    subject: str = ""


def _near(seen: Actor | None, true: Actor, tolerance: int) -> bool:
    return seen is not None and max(abs(seen.x - true.x), abs(seen.y - true.y)) <= tolerance


def _same_pills(seen: Observation, now: Observation, edition: Edition) -> bool:
    """Leaves out the nine places that her own sprite can hide."""
    if seen.pills is None or now.pills is None:
        return False
    wrong = np.argwhere((seen.pills != 0) != (now.pills != 0)).tolist()
    places, pac = (edition.pill_centre(*place) for place in wrong), now.pac
    return all(pac and -12 <= x - pac.x < 12 and -12 < y - pac.y <= 12 for x, y in places)


def marks_in_play(
    seen: Observation,
    now: Observation,
    drawn: Observation,
    tolerance: int,
    edition: Edition = DEFAULT,
) -> Iterator[Mark]:
    """Mark a picture that shows the sprites of `drawn` and all else of `now`.

    Whatever the labels leave empty is not marked.
    """
    yield Mark("playing", seen.phase is Phase.PLAYING)
    for figure, answer, truth in (
        ("score", seen.score, now.score),
        ("maze", seen.maze, now.maze),
        ("lives", seen.spare_lives, now.spare_lives),
    ):
        if truth is not None:
            yield Mark(figure, answer == truth)
    if now.pills is not None:
        yield Mark("pills", _same_pills(seen, now, edition))
    if drawn.pac and drawn.pac.x in edition.visible:
        yield Mark("pac", _near(seen.pac, drawn.pac, tolerance))
        if drawn.pac.direction:
            yield Mark("pac_dir", bool(seen.pac and seen.pac.direction is drawn.pac.direction))
    for name, ghost, true in zip(GHOST_NAMES, seen.ghosts, drawn.ghosts, strict=True):
        if true and true.x in edition.visible:
            yield Mark("ghosts", _near(ghost, true, tolerance), name)
            yield Mark("modes", bool(ghost and ghost.mode is true.mode), f"{name} mode")
    if drawn.fruit is None:
        yield Mark("no_fruit", seen.fruit is None)
    elif drawn.fruit.x in edition.visible:
        same = seen.fruit is not None and seen.fruit.kind is drawn.fruit.kind
        yield Mark("fruit", same and _near(seen.fruit, drawn.fruit, FRUIT_TOLERANCE))


class Grader:
    """Counts right answers over a stream of pictures, with a label for each frame."""

    def __init__(self, tolerance: int = 1, edition: Edition = DEFAULT) -> None:
        self.tolerance, self._edition = tolerance, edition
        self.frames = 0
        self.right: Counter[str] = Counter()
        self.asked: Counter[str] = Counter()
        self._labels: deque[Observation] = deque(maxlen=SETTLE + 1)

    def skip(self, label: Observation) -> None:
        """Note a frame that has no picture."""
        self._labels.append(label)
        self.frames += 1

    def add(self, seen: Observation, label: Observation) -> list[str]:
        """Mark the next picture. Returns what was got wrong."""
        self.skip(label)
        phases = {row.phase for row in self._labels}
        marks: list[Mark] = []
        if self.frames > LOCK_ON and phases <= _IDLE:
            marks = [Mark("idle", seen.phase not in (Phase.PLAYING, None))]
        elif self.frames > LOCK_ON and phases == {Phase.PLAYING}:
            marks = list(marks_in_play(seen, label, self.drawn, self.tolerance, self._edition))
        for figure, right, _ in marks:
            self.asked[figure] += 1
            self.right[figure] += right
        return [subject or figure for figure, right, subject in marks if not right]

    @property
    def drawn(self) -> Observation:
        """The labels of the last picture's sprites, which are drawn a frame late."""
        return self._labels[max(len(self._labels) - 2, 0)]

    def figures(self) -> dict[str, float]:
        """The share of right answers to each question that came up."""
        return {name: self.right[name] / self.asked[name] for name in FIGURES if self.asked[name]}
