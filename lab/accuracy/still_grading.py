"""Grade what was read in unrelated pictures, on whichever cells of their labels are filled.

Each question is one or more columns of a label, and a *figure* is the share of right answers to one
kind of question, as in `grading.py`. A picture in which no game was found is wrong on every cell
that expects something.
"""

from bisect import insort
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np
from PIL import Image

from mspacbot.formats.picture_labels import NONE, Label
from mspacbot.formats.states import pills_of
from mspacbot.lab.accuracy import grading, marked_pictures
from mspacbot.lab.accuracy.contact_sheet import MOST
from mspacbot.lab.accuracy.stills import HIGHEST_LEVEL_SHOWN, Still
from mspacbot.model.observation import GHOST_NAMES

FIGURES = {
    "edition": "which edition, if any",
    "phase": "the phase",
    "problem": "what is amiss with the picture",
    "level": "the level",
    **{name: about for name, about in grading.FIGURES.items() if name not in ("playing", "idle")},
    "pills_left": "the number of pills",
    "eyes": "the way each ghost looks",
    "in_pen": "whether each ghost is in the pen",
}
"""The name of each figure, as in the JSON, and what it is about."""

_GHOST_QUESTIONS = {
    "ghosts": ("x", "y"),
    "modes": ("mode",),
    "eyes": ("eyes",),
    "in_pen": ("in_pen",),
}
_QUESTIONS = [
    *((name, (name,)) for name in ("edition", "phase", "problem", "level", "maze", "score")),
    ("lives", ("spare_lives",)),
    ("pills_left", ("pills_left",)),
    ("pills", ("pills",)),
    ("pac", ("pac_x", "pac_y")),
    ("pac_dir", ("pac_dir",)),
    *(
        (figure, tuple(f"{ghost}_{cell}" for cell in cells))
        for ghost in GHOST_NAMES
        for figure, cells in _GHOST_QUESTIONS.items()
    ),
    ("fruit", ("fruit", "fruit_x", "fruit_y")),
]
"""Each question's figure, and the columns that must all be right."""


class Mistake(NamedTuple):
    """A cell that was misread."""

    column: str
    label: object
    read: object
    """What vision gave. This and `label` are None for nothing."""

    def __str__(self) -> str:
        if self.column == "pills":
            return "pills: not as labelled"
        read, label = (NONE if value is None else value for value in (self.read, self.label))
        return f"{self.column}: read {read}, labelled {label}"


class StillGrader(grading.Tally):
    """Counts right answers over unrelated pictures, and keeps a drawing of the worst few."""

    def __init__(self, tolerance: int = 1) -> None:
        super().__init__(FIGURES)
        self._tolerance = tolerance
        self.pictures = 0
        """How many have been graded."""
        self.misread: list[tuple[str, list[Mistake]]] = []
        """The name and the mistakes of each picture that has any, the most mistakes first."""
        self._tiles: dict[str, Image.Image] = {}
        """The drawings of the first of those, by name."""

    def add(self, still: Still, label: Label) -> None:
        """Mark one picture.

        No picture tells blue ghosts apart, so they are named in whichever way suits the label best.
        """
        still, answers = min(
            ((renamed, self._answers(renamed, label)) for renamed in _renamings(still)),
            key=lambda way: sum(bool(mistakes) for _, mistakes in way[1]),
        )
        self.pictures += 1
        for figure, mistakes in answers:
            self.count(figure, right=not mistakes)
        if wrong := [mistake for _, mistakes in answers for mistake in mistakes]:
            self._keep(still, label, wrong)

    def sheet(self) -> Image.Image:
        """A contact sheet of the pictures with the most mistakes."""
        return marked_pictures.contact_sheet(list(self._tiles.values()), graded=True)

    def _keep(self, still: Still, label: Label, mistakes: list[Mistake]) -> None:
        insort(self.misread, (still.name, mistakes), key=lambda entry: -len(entry[1]))
        worst = [name for name, _ in self.misread[:MOST]]
        if still.name in worst:
            lines, places = list(map(str, mistakes)), _true_places(label, mistakes)
            self._tiles[still.name] = marked_pictures.tile(still, lines, places)
            self._tiles = {name: self._tiles[name] for name in worst}

    def _answers(self, still: Still, label: Label) -> list[tuple[str, list[Mistake]]]:
        """The figure and the mistakes of each question that the label puts."""
        answers, read = [], still.cells
        for figure, columns in _QUESTIONS:
            filled = {column: label.cells[column] for column in columns if column in label.cells}
            if not filled:
                continue
            mistakes = [
                Mistake(column, true, read.get(column))
                for column, true in filled.items()
                if not self._is_right(column, read.get(column), still, label)
            ]
            expects_no_fruit = figure == "fruit" and set(filled.values()) == {None}
            answers.append(("no_fruit" if expects_no_fruit else figure, mistakes))
        return answers

    def _is_right(self, column: str, read: object, still: Still, label: Label) -> bool:
        true = label.cells[column]
        if column == "pills" and true is not None and read is not None:
            return _has_labelled_pills(still, label)
        if not (isinstance(read, int) and isinstance(true, int)):
            return read == true
        if column == "level":
            return read == min(true, HIGHEST_LEVEL_SHOWN)
        if column in ("fruit_x", "fruit_y"):
            return abs(read - true) <= max(self._tolerance, grading.FRUIT_TOLERANCE)
        return abs(read - true) <= (self._tolerance if column.endswith(("_x", "_y")) else 0)


def _true_places(label: Label, mistakes: list[Mistake]) -> dict[str, tuple[float, float]]:
    """Where the label puts each actor whose place was misread, by the start of its columns."""
    places: dict[str, tuple[float, float]] = {}
    for mistake in mistakes:
        actor, _, cell = mistake.column.rpartition("_")
        x, y = label.cells.get(f"{actor}_x"), label.cells.get(f"{actor}_y")
        if cell in ("x", "y") and isinstance(x, int) and isinstance(y, int):
            places[actor] = x, y
    return places


def _has_labelled_pills(still: Still, label: Label) -> bool:
    """Whether the pills are as labelled, apart from those that no one picture can show."""
    edition, seen = still.edition, still.seen
    if edition is None or label.cells.get("edition", edition.name) != edition.name:
        return False
    true = pills_of(label.row, edition, seen.maze)
    assert true is not None and seen.pills is not None
    wrong = np.argwhere((seen.pills != 0) != (true != 0)).tolist()
    return all((row, column) in still.unseen_pills for row, column in wrong)


def _renamings(still: Still) -> list[Still]:
    """The still with each way of naming its nameless ghosts. Its own way comes first."""
    ghosts = still.seen.ghosts
    if not any(map(still.is_nameless, GHOST_NAMES)):
        return [still]
    # A nameless ghost may also be one that is thought to be out of view.
    open_names = [
        number
        for number, name in enumerate(GHOST_NAMES)
        if name in still.actors and (still.is_nameless(name) or not still.is_in_view(name))
    ]
    renamings = []
    for order in permutations(open_names):
        source = dict(zip(open_names, order, strict=True))
        renamed = tuple(ghosts[source.get(number, number)] for number in range(len(ghosts)))
        renamings.append(replace(still, seen=replace(still.seen, ghosts=renamed)))
    return renamings
