"""Find where each actor is in its speed pattern, from how far it moves between pictures."""

from typing import Any

import numpy as np

from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from ..levels import PATTERNS

_MEMORY = 0.98
_MARGIN = 0.9  # by which another speed phase must fit better before it is taken
CONFIDENCE = 2.5
"""The most by which the other phases trail the believed one: more than a torn picture can undo,
and little enough that a slip is mended in a few frames."""


@kernel
def _only_pattern_run(before: Any, after: Any) -> int:
    found = -1
    for pattern in range(len(before)):
        if before[pattern] != after[pattern]:
            if found >= 0:
                return -1
            found = pattern
    return found


@routine
def fit_speed_phase(
    evidence: Record, before: Any, after: Any, rules: int, first: int, pixels: int
) -> None:
    """Weigh a move of so many pixels, made while an actor's phases went from `before` to `after`.

    `first` is the row of `PATTERNS` that its first speed phase belongs to. `after` is corrected.
    """
    pattern = _only_pattern_run(before, after)
    if pattern < 0:
        return
    ticks = (np.int64(after[pattern]) - np.int64(before[pattern])) & 31
    errors = evidence.speed_errors[pattern]
    best = 0
    for shift in range(32):
        moved = 0
        for tick in range(ticks):
            moved += PATTERNS[rules, first + pattern, (before[pattern] + shift + tick) & 31]
        errors[shift] = errors[shift] * _MEMORY + min(abs(moved - pixels), 1)
        errors[shift] = min(errors[shift], errors[0] + CONFIDENCE)
        if errors[shift] < errors[best]:
            best = shift
    if errors[best] + _MARGIN < errors[0]:
        after[pattern] = (after[pattern] + best) & 31
        for _ in range(best):
            head = errors[0]
            for shift in range(31):
                errors[shift] = errors[shift + 1]
            errors[31] = head
