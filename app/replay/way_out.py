"""A way out of a death that a person could take, found by a depth-first search in the model.

She carries on for the time it takes to react. Then the stick may change once in each such time.
The same moves must keep her clear of the ghosts in several futures, which differ in what the model
leaves to chance and in how late each move comes.
"""

from collections.abc import Sequence
from typing import NamedTuple

from mspacbot.editions import Edition
from mspacbot.model.observation import Direction, Ghost, Mode, Pac, Phase, Point
from mspacbot.model.protocol import Game

REACTION_SECONDS = 0.25
LATENESS = 0, 2, 4  # frames, in each future
CLEARANCE = 2  # pixels between her sprite and a ghost's
_LOOK_EVERY = 2  # frames
_SAME_ROUTE = 16  # pixels by which her places in the futures may differ
_MOST_TRIES = 400


class Route(NamedTuple):
    points: list[Point]
    turns: list[Direction]
    """The ways that she goes, once she has reacted."""
    sticks: list[Direction | None]
    """For each reaction time, the first being what she held already."""


def gap(pac: Pac, ghost: Ghost, edition: Edition) -> int:
    """The pixels between two sprites, below 0 where they overlap."""
    width, height = edition.sprite_size
    return max(abs(pac.x - ghost.x) - width, abs(pac.y - ghost.y) - height)


def reaction_frames(edition: Edition) -> int:
    return round(REACTION_SECONDS * edition.frames_per_second)


def find_way_out(game: Game, frames: int, edition: Edition) -> Route | None:
    """One that lasts for so many frames of play, or clears the level."""
    futures = [game.copy() for _ in LATENESS]
    for seed, future in enumerate(futures):
        future.reseed(seed)
    pac = game.observe().pac
    held = pac.direction if pac else None
    search = _Search(edition, -(-frames // reaction_frames(edition)))
    if (steps := search.extend(futures, held, held, 0)) is None:
        return None
    turns: list[Direction] = []
    for way in (pac.direction for _, places in steps[1:] for pac in places):
        if way and turns[-1:] != [way]:
            turns.append(way)
    points = [(pac.x, pac.y) for _, places in steps for pac in places]
    return Route(points, turns, [stick for stick, _ in steps])


class _Search:
    def __init__(self, edition: Edition, steps: int) -> None:
        self._edition, self._steps, self._tries = edition, steps, 0
        self._reached: set[tuple[int, int, int]] = set()

    def extend(
        self, futures: Sequence[Game], held: Direction | None, stick: Direction | None, step: int
    ) -> list[tuple[Direction | None, list[Pac]]] | None:
        """The stick and her places for this step and all later. No change is tried first."""
        self._tries += 1
        games, paths = [future.copy() for future in futures], []
        for game, late in zip(games, LATENESS, strict=True):
            if (path := self._play(game, held, stick, late)) is None:
                return None
            paths.append(path)
        end, here = paths[0][-1], [(stick, paths[0])]
        if any(abs(p[-1].x - end.x) + abs(p[-1].y - end.y) > _SAME_ROUTE for p in paths):
            return None
        if step + 1 >= self._steps or not any(game.in_play for game in games):
            return here
        if (place := (step, end.x // 4, end.y // 4)) in self._reached:
            return None
        self._reached.add(place)
        for way in sorted(Direction, key=lambda way: way != stick):
            if self._tries < _MOST_TRIES and (rest := self.extend(games, stick, way, step + 1)):
                return here + rest
        return None

    def _play(
        self, game: Game, held: Direction | None, stick: Direction | None, late: int
    ) -> list[Pac] | None:
        """Her places over one reaction time, pauses apart. None if a ghost comes too near."""
        path: list[Pac] = []
        frame, frames = 0, reaction_frames(self._edition)
        while frame < frames:
            looked = min(frame + _LOOK_EVERY, frames)
            for each in range(frame, looked):
                if game.in_play:
                    game.step(held if each < late else stick)
            seen = game.observe()
            if not (pac := seen.pac) or seen.phase is Phase.DYING:
                return None
            dangers = (ghost for ghost in seen.ghosts if ghost and ghost.mode is Mode.NORMAL)
            if any(gap(pac, ghost, self._edition) < CLEARANCE for ghost in dangers):
                return None
            if seen.phase is not Phase.GHOST_EATEN:
                path.append(pac)
                frame = looked
        return path
