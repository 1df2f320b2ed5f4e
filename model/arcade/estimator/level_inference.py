"""The levels that a picture of the arcade allows, going by its maze, colours and fruit row."""

from collections.abc import Sequence
from dataclasses import replace

from mspacbot.model.observation import Observation

from ..mazes import maze_of_level

FIRST_REPEATING_LEVEL = 21
"""From this level on, only the maze changes."""

_MAZE_CYCLE = 8
"""Levels after which the late mazes come round again: four in each of two."""

_NEW_COLOURS_AT = (1, 3, 6, 10, 14, 18)
"""The levels that first show each pairing of maze and colours. The last two then take turns."""

_LAST_IN_FRUIT_ROW = 7
"""The row of fruit under the maze looks the same on every level from this one."""

_USUAL_POINTS_A_LEVEL = 10_000
"""A rough figure, chosen by judgement. It only decides which of the levels that fit is tried first,
and around which late level they are sought."""


def possible_levels(counted: Sequence[int], seen: Observation) -> list[int]:
    """The levels that a picture allows, the likeliest first.

    Args:
        counted: The levels that counting suggests. If any of them fits, no other is considered.
        seen: The picture, which must show a maze.
    """
    # No picture shows so high a level, but a row of labels tells it outright.
    if seen.level and seen.level > _LAST_IN_FRUIT_ROW and maze_of_level(seen.level) == seen.maze:
        return [seen.level]
    if agreed := _those_that_fit(counted, seen):
        return agreed
    guess = counted[0] if counted else 1 + (seen.score or 0) // _USUAL_POINTS_A_LEVEL

    # The late levels repeat, so one cycle of them around the guess stands for them all.
    first_late = max(guess - _MAZE_CYCLE // 2, FIRST_REPEATING_LEVEL)
    levels = [*range(1, FIRST_REPEATING_LEVEL), *range(first_late, first_late + _MAZE_CYCLE)]
    fitting = _those_that_fit(levels, seen)
    if not fitting:  # The fruit row must have been misread.
        fitting = _those_that_fit(levels, replace(seen, level=None))
    return sorted(fitting, key=lambda level: (abs(level - guess), -level))


def _those_that_fit(levels: Sequence[int], seen: Observation) -> list[int]:
    """The levels that have a picture's maze and fruit row, and also its colours if any has."""
    fitting = [level for level in levels if maze_of_level(level) == seen.maze]
    if seen.level:
        row = min(seen.level, _LAST_IN_FRUIT_ROW)
        fitting = [level for level in fitting if min(level, _LAST_IN_FRUIT_ROW) == row]
    in_its_colours = [level for level in fitting if _first_alike(level) == seen.lowest_level]
    return in_its_colours or fitting


def _first_alike(level: int) -> int:
    """The first level that has the same maze in the same colours."""
    cycle_start = _NEW_COLOURS_AT[-2]
    if level >= cycle_start:
        level = cycle_start + (level - cycle_start) % _MAZE_CYCLE
    return max(first for first in _NEW_COLOURS_AT if first <= level)
