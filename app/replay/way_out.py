"""A way out of a death that a person could take, found by a depth-first search in the model.

Time is cut into *legs*, each as long as a person takes to react. In the first, Ms. Pac-Man carries
on as she was. The stick may then change once for each leg. The same moves must keep her clear of
the ghosts in several *futures*, which are copies of the game that differ in what the model leaves
to chance and in how late each move comes.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from mspacbot.editions import Edition
from mspacbot.model.observation import Direction, Ghost, Mode, Pac, Phase, Point
from mspacbot.model.protocol import Game

REACTION_SECONDS = 0.25
"""About what a person needs to answer something that they see."""
LATENESS = 0, 2, 4
"""By how many frames every move is late, in each of the futures."""
# This gap must stay between her sprite and a ghost's, or a player would take it for a catch.
_CLEARANCE_PIXELS = 2
_FRAMES_BETWEEN_CHECKS = 2  # Reading the model's state costs far more than playing a frame.
# If her places in the futures differ by more than this, a late move has missed its turning.
_SAME_ROUTE_PIXELS = 16
_SAME_PLACE_PIXELS = 4  # Two routes that end a leg in one square of this size count as one.
_MOST_LEGS_TRIED = 400  # This bounds the time for a moment from which there is no way out.


class Route(NamedTuple):
    """The way that Ms. Pac-Man goes to escape, in the future whose moves are on time."""

    points: list[Point]
    """Her places along it, in the game's pixels."""
    turns: list[Direction]
    """The directions in which she goes, in order, once she has reacted."""
    sticks: list[Direction | None]
    """The stick for each leg, the first being what she held already."""


class _Leg(NamedTuple):
    stick: Direction | None
    places: list[Pac]


def gap(pac: Pac, ghost: Ghost, edition: Edition) -> int:
    """The pixels between two sprites, below 0 where they overlap."""
    width, height = edition.sprite_size
    return max(abs(pac.x - ghost.x) - width, abs(pac.y - ghost.y) - height)


def reaction_frames(edition: Edition) -> int:
    """The frames in one leg, which is `REACTION_SECONDS` long."""
    return round(REACTION_SECONDS * edition.frames_per_second)


def find_way_out(game: Game, frames: int, edition: Edition) -> Route | None:
    """Search for a route that keeps Ms. Pac-Man alive, or that clears the level.

    Args:
        game: The state to start from. It is not changed.
        frames: For how many frames of play the route must last.
        edition: The game's edition, which gives its speed and the size of its sprites.

    Returns:
        The first route that is found, or None.
    """
    futures = [game.copy() for _ in LATENESS]
    for seed, future in enumerate(futures):
        future.reseed(seed)
    pac = game.observe().pac
    held = pac.direction if pac else None
    search = _Search(edition, legs=math.ceil(frames / reaction_frames(edition)))
    if (legs := search.extend(futures, held=held, stick=held, depth=0)) is None:
        return None
    directions = (pac.direction for leg in legs[1:] for pac in leg.places if pac.direction)
    return Route(
        points=[(pac.x, pac.y) for leg in legs for pac in leg.places],
        turns=[direction for direction, _ in groupby(directions)],
        sticks=[leg.stick for leg in legs],
    )


class _Search:
    """One depth-first search, for a route that is `legs` legs long."""

    def __init__(self, edition: Edition, legs: int) -> None:
        self._edition, self._legs = edition, legs
        self._legs_tried = 0
        self._visited: set[tuple[int, int, int]] = set()
        """The depth, and the square's column and row, at which each leg so far has ended."""

    def extend(
        self, futures: Sequence[Game], held: Direction | None, stick: Direction | None, depth: int
    ) -> list[_Leg] | None:
        """Play one leg in every future, and search on from its end.

        Args:
            futures: The games at the leg's start, one for each of `LATENESS`. They are not changed.
            held: The last leg's stick, which a late move leaves in place for a few frames.
            stick: This leg's stick.
            depth: The number of legs before this one.

        Returns:
            This leg and all later ones, or None if there is no way out along it.
        """
        self._legs_tried += 1
        games, paths = [future.copy() for future in futures], []
        for game, late in zip(games, LATENESS, strict=True):
            if (path := self._play_leg(game, held, stick, late)) is None:
                return None
            paths.append(path)
        leg, end = _Leg(stick, paths[0]), paths[0][-1]
        if any(abs(p[-1].x - end.x) + abs(p[-1].y - end.y) > _SAME_ROUTE_PIXELS for p in paths):
            return None
        if depth + 1 >= self._legs or not any(game.in_play for game in games):
            return [leg]
        place = depth, end.x // _SAME_PLACE_PIXELS, end.y // _SAME_PLACE_PIXELS
        if place in self._visited:
            return None
        self._visited.add(place)
        # Leaving the stick alone is tried first, so that the advice has few moves.
        changes = [direction for direction in Direction if direction != stick]
        next_sticks = changes if stick is None else [stick, *changes]
        for next_stick in next_sticks:
            if self._legs_tried >= _MOST_LEGS_TRIED:
                break
            if rest := self.extend(games, held=stick, stick=next_stick, depth=depth + 1):
                return [leg, *rest]
        return None

    def _play_leg(
        self, game: Game, held: Direction | None, stick: Direction | None, late: int
    ) -> list[Pac] | None:
        """Play `game` through a leg in which `stick` follows `held` so many frames `late`.

        Returns her places, or None if a ghost comes too near.
        """
        path: list[Pac] = []
        done, frames = 0, reaction_frames(self._edition)
        while done < frames:
            next_check = min(done + _FRAMES_BETWEEN_CHECKS, frames)
            for frame in range(done, next_check):
                if game.in_play:
                    game.step(held if frame < late else stick)
            seen = game.observe()
            if not (pac := seen.pac) or seen.phase is Phase.DYING:
                return None
            dangers = (ghost for ghost in seen.ghosts if ghost and ghost.mode is Mode.NORMAL)
            if any(gap(pac, ghost, self._edition) < _CLEARANCE_PIXELS for ghost in dangers):
                return None
            if seen.phase is not Phase.GHOST_EATEN:  # That pause does not count towards the leg.
                path.append(pac)
                done = next_check
        return path
