"""The levels that a picture allows."""

from collections.abc import Sequence
from dataclasses import replace

from mspacbot.model.observation import Observation

from ..mazes import maze_of_level

_LAST_IN_FRUIT_ROW = 7
CYCLE, _MAZE_CYCLE = 21, 8  # from that level on, only the maze changes
_USUAL_SCORE_A_LEVEL = 10_000


def _first_in_its_colours(level: int) -> int:
    if level <= 5:
        return 1 if level <= 2 else 3
    return level - (level - 6) % 4 if level < 14 else 14 + (level - 14) % _MAZE_CYCLE // 4 * 4


def _narrowed(levels: Sequence[int], seen: Observation) -> list[int]:
    """Those in the picture's maze that fit its fruit row, and its colours if any does."""
    fitting = [level for level in levels if maze_of_level(level) == seen.maze]
    if seen.level:
        row = min(seen.level, _LAST_IN_FRUIT_ROW)
        fitting = [level for level in fitting if min(level, _LAST_IN_FRUIT_ROW) == row]
    return [n for n in fitting if _first_in_its_colours(n) == seen.lowest_level] or fitting


def possible_levels(counted: Sequence[int], seen: Observation) -> list[int]:
    """The levels that a picture allows, likeliest first, given those that counting suggests."""
    if agreed := _narrowed(counted, seen):
        return agreed
    guess = counted[0] if counted else 1 + (seen.score or 0) // _USUAL_SCORE_A_LEVEL
    late = max(guess - _MAZE_CYCLE // 2, CYCLE)
    levels = [*range(1, CYCLE), *range(late, late + _MAZE_CYCLE)]
    fitting = _narrowed(levels, seen) or _narrowed(levels, replace(seen, level=None))
    return sorted(fitting, key=lambda level: (abs(level - guess), -level))
