"""The levels that a picture of the Atari allows, going by its maze, its fruit and its score."""

import math
from collections.abc import Sequence

import numpy as np

from mspacbot.model.atari.flow import LAST_FIXED_FRUIT
from mspacbot.model.atari.mazes import PILLS, maze_of
from mspacbot.model.atari.pac import PILL_SCORE
from mspacbot.model.atari.state import State
from mspacbot.model.observation import Observation

from .placing import FRIGHT_NEARLY_OVER

FIRST_REPEATING_LEVEL = 9
"""From this level on, the last two mazes take turns."""

_LATE_LEVELS_OFFERED = 4
"""Two in each of those mazes, so that a late picture always has several, and none is certain."""

_LEVELS_A_MAZE = 2
"""Before they take turns."""

_LEAST_POINTS_A_LEVEL = 1660
"""The worth of the pills and power pills in the maze that has the fewest."""


def possible_levels(counted: Sequence[int], seen: Observation) -> list[int]:
    """The levels that a picture allows, the likeliest first.

    Args:
        counted: The levels that counting suggests. If any of them fits, no other is considered.
        seen: The picture, which must show a maze.
    """
    # The demonstration has no score either, so the full maze of a new game can pass for its next
    # level. A variant shows no fruit to put that right.
    if seen.level is None and seen.maze == 1 and _earlier_points(seen) == 0:
        return [1]
    if agreed := [level for level in counted if _fits(level, seen)]:
        return agreed
    levels = range(1, FIRST_REPEATING_LEVEL + _LATE_LEVELS_OFFERED)
    fitting = [level for level in levels if _fits(level, seen)]
    if not fitting:  # The fruit must have been misread, so take the maze's first level.
        return [1 + _LEVELS_A_MAZE * ((seen.maze or 1) - 1)]
    if seen.level is None:
        # With no fruit on the panel, only the score tells apart the levels of one maze.
        points = _earlier_points(seen)
        most_cleared = math.inf if points is None else points // _LEAST_POINTS_A_LEVEL
        return [level for level in fitting if level - 1 <= most_cleared] or fitting[:1]

    least_late_score = (FIRST_REPEATING_LEVEL - 1) * _LEAST_POINTS_A_LEVEL
    too_few_points = seen.score is not None and seen.score < least_late_score
    if too_few_points and fitting[0] < LAST_FIXED_FRUIT:
        return [level for level in fitting if level < FIRST_REPEATING_LEVEL]
    return fitting


def level_after_repair(foreseen: State, repaired: State, levels: Sequence[int]) -> int | None:
    """The level that a repair points to, where a variant's picture allows several.

    That is the first with the fruit that has come, or the next if the blue time ended too soon.
    It is None if the repair says nothing of the level.
    """
    kind = int(repaired["fruit"]["kind"])
    if kind != foreseen["fruit"]["kind"]:
        fitting = [level for level in levels if level == kind + 1 or level > LAST_FIXED_FRUIT]
    elif foreseen["fright"] > FRIGHT_NEARLY_OVER and not repaired["fright"]:
        fitting = [level for level in levels if level > foreseen["level"]]
    else:
        return None
    return min(fitting, default=None)


def _earlier_points(seen: Observation) -> int | None:
    """The most points that earlier levels can have brought: the score, less this level's pills."""
    if seen.score is None or seen.pills is None or seen.maze is None:
        return None
    eaten = int(np.count_nonzero(PILLS[seen.maze - 1]) - np.count_nonzero(seen.pills))
    return max(seen.score - eaten * PILL_SCORE, 0)


def _fits(level: int, seen: Observation) -> bool:
    """Whether a level has a picture's maze and fruit. After level 7, it can have any fruit."""
    fruit_fits = level > LAST_FIXED_FRUIT or seen.level in (level, None)
    return maze_of(level) + 1 == seen.maze and fruit_fits
