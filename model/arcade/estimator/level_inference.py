"""Which level it is. The fruit row stops at 7, so from there it is counted, or else inferred."""

from collections.abc import Sequence

from mspacbot.model.observation import Observation

from ..mazes import maze_of_level

_LAST_IN_FRUIT_ROW = 7
_LAST_RULES, _MAZE_CYCLE = 21, 8  # from that level on, only the maze changes
_USUAL_SCORE_A_LEVEL = 10_000


def _fits(level: int, seen: Observation, trust_fruit_row: bool) -> bool:
    in_row = not trust_fruit_row or seen.level is None
    in_row = in_row or min(level, _LAST_IN_FRUIT_ROW) == min(seen.level or 0, _LAST_IN_FRUIT_ROW)
    return maze_of_level(level) == seen.maze and in_row


def possible_levels(counted: Sequence[int], seen: Observation) -> list[int]:
    """The levels that a picture allows, likeliest first, given those that counting suggests."""
    if agreed := [level for level in counted if _fits(level, seen, True)]:
        return agreed
    guess = counted[0] if counted else 1 + (seen.score or 0) // _USUAL_SCORE_A_LEVEL
    late = max(guess - _MAZE_CYCLE // 2, _LAST_RULES)
    levels = [*range(1, _LAST_RULES), *range(late, late + _MAZE_CYCLE)]
    fitting = [n for n in levels if _fits(n, seen, True)] or [
        n for n in levels if _fits(n, seen, False)
    ]
    return sorted(fitting, key=lambda level: (abs(level - guess), -level))
