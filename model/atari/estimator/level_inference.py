"""The levels that a picture allows."""

from collections.abc import Sequence

from mspacbot.model.atari.flow import LAST_FIXED_FRUIT
from mspacbot.model.atari.mazes import maze_of
from mspacbot.model.observation import Observation

CYCLE = 9  # from that level on, the last two mazes take turns
_LEAST_POINTS_A_LEVEL = 1660


def _fits(level: int, seen: Observation) -> bool:
    """Up to level 7 each has its own fruit. Any later one can have any fruit."""
    own_fruit = level > LAST_FIXED_FRUIT or seen.level in (level, None)
    return maze_of(level) + 1 == seen.maze and own_fruit


def possible_levels(counted: Sequence[int], seen: Observation) -> list[int]:
    """Likeliest first, given those that counting suggests."""
    if agreed := [level for level in counted if _fits(level, seen)]:
        return agreed
    first, *later = [level for level in range(1, CYCLE + 4) if _fits(level, seen)] or [
        2 * (seen.maze or 1) - 1
    ]
    too_few_points = seen.score is not None and seen.score < (CYCLE - 1) * _LEAST_POINTS_A_LEVEL
    early = too_few_points and first < LAST_FIXED_FRUIT
    return [first, *(level for level in later if level < CYCLE or not early)]
