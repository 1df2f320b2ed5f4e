"""Grade vision against labels, frame by frame.

Each picture puts some questions to vision, such as where each ghost is. An answer gets a `Mark`,
and a *figure* is the share of right answers to one kind of question. Only what a picture can show
is asked: not a sprite that is off the screen, nor a pill under Ms. Pac-Man, nor anything just after
a change of phase.

Both editions draw their sprites a frame late. So a picture's sprites are compared with the labels
of the frame before, and all else with those of its own frame.
"""

from collections import Counter, deque
from collections.abc import Iterator, Mapping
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
"""The name of each figure, as in the JSON, and what it is about."""
LOCK_ON = 60
"""The frames at the start of a dump that are not graded, while vision finds the game."""
SETTLE = 8
"""The frames after a change of phase that are not graded, as vision needs several to tell one."""
FRUIT_TOLERANCE = 2
"""In pixels, whatever the actors' tolerance is. The fruit bounces as it moves."""
_HIDING_REACH = 12
"""In pixels: a tile and a half, which takes in the arcade's nine tiles around Ms. Pac-Man."""
_IDLE = {Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.INTERMISSION, Phase.GAME_OVER}
"""The phases in which nobody is playing."""

Actor = Pac | Ghost | Fruit


class Mark(NamedTuple):
    """One answer, right or wrong."""

    figure: str
    """One of `FIGURES`."""
    right: bool
    subject: str = ""
    """What to call a wrong answer, where the figure does not say enough: which ghost it was."""


def _near(seen: Actor | None, true: Actor, tolerance: int) -> bool:
    return seen is not None and max(abs(seen.x - true.x), abs(seen.y - true.y)) <= tolerance


def _same_pills(seen: Observation, now: Observation, edition: Edition) -> bool:
    """Whether the pills are as labelled, apart from those that Ms. Pac-Man's sprite can hide."""
    if seen.pills is None or now.pills is None:
        return False
    wrong = np.argwhere((seen.pills != 0) != (now.pills != 0)).tolist()
    return all(_may_hide(now.pac, *edition.pill_centre(row, column)) for row, column in wrong)


def _may_hide(pac: Pac | None, x: int, y: int) -> bool:
    """Whether Ms. Pac-Man may hide the pill with this centre.

    The two axes include opposite ends, because an arcade tile's centre is at its pixel (3, 4).
    """
    if pac is None:
        return False
    reach = _HIDING_REACH
    return -reach <= x - pac.x < reach and -reach < y - pac.y <= reach


def marks_in_play(
    seen: Observation,
    now: Observation,
    drawn: Observation,
    tolerance: int,
    edition: Edition = DEFAULT,
) -> Iterator[Mark]:
    """Mark a picture of play. Whatever the labels leave empty is not marked.

    Args:
        seen: What vision read in it.
        now: The labels of its frame.
        drawn: The labels of the frame before, whose sprites it shows.
        tolerance: The pixels by which an actor's place may be off, along each axis.
        edition: The version of the game.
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


class Tally:
    """The right answers and all the answers so far, by figure."""

    def __init__(self, about: Mapping[str, str]) -> None:
        self.about = about
        """The figures that can come up, in order, and what each is about."""
        self.right: Counter[str] = Counter()
        self.asked: Counter[str] = Counter()

    def count(self, figure: str, right: bool) -> None:
        """Take in one answer."""
        self.asked[figure] += 1
        if right:
            self.right[figure] += 1

    def figures(self) -> dict[str, float]:
        """The share of right answers to each question that came up."""
        asked = self.asked
        return {name: self.right[name] / asked[name] for name in self.about if asked[name]}


class Grader(Tally):
    """Counts right answers over a stream of pictures, with a label for each frame."""

    def __init__(self, tolerance: int = 1, edition: Edition = DEFAULT) -> None:
        super().__init__(FIGURES)
        self.tolerance, self._edition = tolerance, edition
        self.frames = 0
        """How many labels have been given, with a picture or without."""
        self._labels: deque[Observation] = deque(maxlen=SETTLE + 1)
        """The latest labels. A picture is graded only if they agree on whether it is play."""

    def skip(self, label: Observation) -> None:
        """Note a frame that has no picture."""
        self._labels.append(label)
        self.frames += 1

    def add(self, seen: Observation, label: Observation) -> list[str]:
        """Mark what vision read in the next picture. Returns the names of what it got wrong."""
        self.skip(label)
        phases = {row.phase for row in self._labels}
        marks: list[Mark] = []
        if self.frames > LOCK_ON and phases <= _IDLE:
            marks = [Mark("idle", seen.phase not in (Phase.PLAYING, None))]
        elif self.frames > LOCK_ON and phases == {Phase.PLAYING}:
            marks = list(marks_in_play(seen, label, self.drawn, self.tolerance, self._edition))
        for figure, right, _ in marks:
            self.count(figure, right)
        return [subject or figure for figure, right, subject in marks if not right]

    @property
    def drawn(self) -> Observation:
        """The labels of the last picture's sprites, which are drawn a frame late."""
        return self._labels[max(len(self._labels) - 2, 0)]
