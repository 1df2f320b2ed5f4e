"""Read *stills*: pictures that have nothing to do with one another, such as a user's screenshots.

Each is searched for every edition, and read by a vision that has seen nothing else. So whatever
vision learns from movement is missing, and some things are only guessed. Those are listed as the
still's doubts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import numpy as np

from mspacbot.capture import CaptureError, Picture, open_dump
from mspacbot.editions import EDITIONS, Edition
from mspacbot.editions.causes import find_placements
from mspacbot.formats.states import to_cells
from mspacbot.model.observation import (
    GHOST_NAMES,
    FruitKind,
    Ghost,
    Mode,
    Observation,
    Pac,
    Phase,
    Problem,
)
from mspacbot.replay.game_search import LONGEST_STRIDE, Found, find_in_picture
from mspacbot.vision.placement import Box, Placement

ACTOR_NAMES = {"pac": "Ms. Pac-Man", **{name: name.capitalize() for name in GHOST_NAMES}}
"""What a person calls each actor, by the start of its columns' names."""
HIGHEST_LEVEL_SHOWN = len(FruitKind)
"""The fruit tells the level, and every later level looks like this one."""
_LIT = 70
"""A pill's red or green is above this, of 255, and that of no edition's corridors is."""
_COVER_SLACK = 1
"""In the game's pixels: a pill so far outside a sprite's box is still half covered."""
_SAME_PLACE = 0.05
"""Two boxes are one game's if they differ by less than this share of its width."""


@dataclass(frozen=True)
class Still:
    """One picture, and what was read in it."""

    name: str
    """The file's name within its folder."""
    picture: Picture | None = None
    """As the file has it."""
    error: str | None = None
    """Why the file cannot be read, if it cannot."""
    edition: Edition | None = None
    """None if no game was read. `seen.problem` then says why, unless the picture is blank."""
    placement: Placement | None = None
    """How the game's screen lies in the picture."""
    seen: Observation = field(default_factory=Observation)
    """Its `pills` are the best guess, if some are in doubt."""
    unseen_pills: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each pill that is guessed, as it is under a sprite or blinks."""
    notes: tuple[str, ...] = ()
    """Sentences on the file, or on the picture as a whole."""

    @property
    def actors(self) -> dict[str, Pac | Ghost | None]:
        """Ms. Pac-Man and the ghosts that this game has, by the keys of `ACTOR_NAMES`."""
        ghosts = list(zip(GHOST_NAMES, self.seen.ghosts, strict=True))
        return {"pac": self.seen.pac, **dict(ghosts[-self.seen.ghost_count :])}

    def is_in_view(self, name: str) -> bool:
        """Whether an actor's sprite shows, so that its place is not merely inferred."""
        actor = self.actors.get(name)
        return actor is not None and (actor.seen or self.is_nameless(name))

    def is_nameless(self, name: str) -> bool:
        """Whether a ghost shows, but could as well be another, as one of two blue ones can."""
        ghost = self.actors.get(name)
        if not isinstance(ghost, Ghost):
            return False
        coloured = sum(bool(other and other.mode is Mode.NORMAL) for other in self.seen.ghosts)
        colourless = self.seen.ghost_count - coloured
        return ghost.unnamed or (ghost.seen and ghost.mode is Mode.FRIGHTENED and colourless > 1)

    def doubt_about(self, name: str) -> str | None:
        """What is doubtful about an actor, as words that follow its name."""
        actor = self.actors[name]
        if actor is None:
            flickers = self.edition is not None and self.edition.flickers
            return (
                "not found, and may have flickered out"
                if flickers
                else "not found, and may be hidden"
            )
        if not self.is_in_view(name):
            return "hidden, so the place is inferred"
        if self.is_nameless(name):
            return "has no colour to go by, so the name is a guess"
        return (
            "partly covered or smeared, so the place may be out" if actor.trust.place < 1 else None
        )

    @property
    def doubts(self) -> list[str]:
        """A sentence on each thing that was not read, or may be misread."""
        seen = self.seen
        doubts = [*self.notes, *([seen.problem.message] if seen.problem else [])]
        if seen.maze is None:
            return doubts
        # Outside of play the game itself leaves actors out, so none is missed.
        all_should_show = seen.phase in (Phase.PLAYING, Phase.READY)
        for name, actor in self.actors.items():
            if (actor or all_should_show) and (doubt := self.doubt_about(name)):
                doubts.append(f"{ACTOR_NAMES[name]}: {doubt}.")
        if not seen.player_is_sure:
            doubts.append(
                "It is a game for two, and whose turn it is, and so the score, is a guess."
            )
        if seen.level == HIGHEST_LEVEL_SHOWN:
            doubts.append(f"The level may be any from {HIGHEST_LEVEL_SHOWN} on.")
        pills = seen.pills
        if guessed := sum(pills is not None and pills[place] != 0 for place in self.unseen_pills):
            doubts.append(f"{guessed} pill(s) are counted unseen: under a sprite, or blinking.")
        return doubts

    @property
    def cells(self) -> dict[str, object]:
        """All that was read, by the names of a label file's columns. None is for what was not."""
        edition = self.edition.name if self.edition else None
        return {"edition": edition, "problem": self.seen.problem, **to_cells(self.seen)}

    def describe_actors(self) -> dict[str, str]:
        """A line on each actor that has a place, and on the fruit, by the start of its columns."""
        lines = {}
        for name, actor in self.actors.items():
            if actor:
                state = actor.mode if isinstance(actor, Ghost) else actor.direction
                lines[name] = f"{ACTOR_NAMES[name]} at {actor.x}, {actor.y}"
                lines[name] += f": {state}" if state else ""
        if fruit := self.seen.fruit:
            lines["fruit"] = f"{fruit.kind.capitalize()} at {fruit.x}, {fruit.y}"
        return lines

    def summary(self) -> str:
        """The game, the phase and the numbers, in a line."""
        seen = self.seen
        if self.error:
            return "the file cannot be read"
        if self.edition is None:
            return "no game is read"
        numbers = {
            "score": None if seen.score is None else f"{seen.score:,}",
            "spare lives": seen.spare_lives,
            "level": seen.level,
            "maze": seen.maze,
            "pills left": self.cells.get("pills_left"),
        }
        told = [
            f"{what} {'?' if number is None else number}"
            for what, number in numbers.items()
            if number is not None or seen.maze is not None
        ]
        if seen.scores:
            told.insert(0, f"player {seen.player} of 2")
        return ", ".join([self.edition.name, str(seen.phase), *told])


def read_still(path: Path, name: str) -> Still:
    """Read the picture in a file, to be known by `name`. A bad file gives a still with an error."""
    try:
        with open_dump(path) as dump:
            first, *more = islice(dump, 2)
    except CaptureError as error:
        return Still(name, error=str(error))
    notes = ["Only the file's first picture is read: `mspacbot replay` reads them all."] * len(more)

    found = find_in_picture(path, first.picture, list(EDITIONS.values()))
    if isinstance(found, Found):
        still = _read_game(Still(name, first.picture), found)
        return replace(still, notes=(*notes, *_notes_on_view(found)))
    if found is None:
        notes.append("The picture is blank.")
    return Still(name, first.picture, seen=Observation(problem=found), notes=tuple(notes))


def _read_game(still: Still, found: Found) -> Still:
    """Fill in a still from the game that has been found in its picture."""
    assert still.picture is not None
    edition, part = found.edition, found.view.apply(still.picture)
    vision = edition.new_vision()
    seen = vision.read(part)
    if seen.phase is None:  # An empty stage counts as an intermission only once it has lasted.
        seen = vision.read(part, LONGEST_STRIDE)
    if seen.pills is None:
        seen = replace(seen, pills=seen.likely_pills)
    shows_score = seen.maze is not None and seen.phase is not Phase.ATTRACT
    if shows_score and seen.score is None and seen.problem is None:
        seen = replace(seen, problem=Problem.ILLEGIBLE_SCORE)

    return replace(
        still,
        edition=edition,
        placement=_placement(part, Box(*vision.box), found) if vision.box else None,
        seen=seen,
        unseen_pills=frozenset(_unseen_pills(seen, vision.canvas, edition)),
    )


def _unseen_pills(
    seen: Observation, canvas: Picture, edition: Edition
) -> Iterator[tuple[int, int]]:
    """The row and column of each pill of the full maze of which the picture does not tell."""
    if seen.maze is None or seen.pills is None:
        return
    sprites = [sprite for sprite in (seen.pac, *seen.ghosts, seen.fruit) if sprite]
    across, down = (side / 2 + _COVER_SLACK for side in edition.sprite_size)
    for row, column in np.argwhere(edition.pills(seen.maze)).tolist():
        x, y = edition.pill_centre(row, column)
        is_covered = any(abs(s.x - x) <= across and abs(s.y - y) <= down for s in sprites)
        may_be_blinking = seen.pills[row, column] < 0 and canvas[y, x, 1:].max() <= _LIT
        if is_covered or may_be_blinking:
            yield row, column


def _placement(part: Picture, box: Box, found: Found) -> Placement:
    """How the screen lies in the whole picture, given vision's box in the `part` that it read.

    A box does not say whether the screen is turned or curved, so its maze is asked for that.
    """
    same_game = (
        placement
        for placement in find_placements(part)
        if np.allclose(placement.bounds(), box, atol=_SAME_PLACE * box.width)
    )
    placement = next(same_game, Placement(found.edition.size, box))
    left, top = found.view.corner
    x, y, width, height = placement.box
    return placement._replace(box=Box(x + left, y + top, width, height))


def _notes_on_view(found: Found) -> list[str]:
    notes = []
    if found.view.swapped:
        notes.append("Red and blue are swapped in the picture, which is read as if they were not.")
    if found.other_games:
        notes.append(f"It shows {1 + len(found.other_games)} games: crop it to read another.")
    if found.is_beside_pac_man:
        notes.append("It also shows Pac-Man, another game: only her title screen is read.")
    return notes
