"""Finding where each actor is in its speed pattern, from how far it moves between pictures.

An actor moves by a pattern of 32 bits, one bit a tick, and its place in that pattern is its *speed
phase*. With the wrong phase, the model is a pixel off on some frames, which can be enough to change
a ghost's turn. So every move that is seen is compared with what each of the 32 phases would have
given, and each phase keeps a fading count of its misses. The state takes another phase once that
has clearly missed less often. The three thresholds were chosen by judgement.
"""

from mspacbot.model.jit import kernel, routine

from ..levels import PATTERNS
from .track import PATTERN_LENGTH, Evidence

_FADING = 0.98
"""What is left of each count of misses after a picture, so that about the last 50 matter."""

_LEAD_TO_SWITCH = 0.9
"""Misses by which another phase must lead before it is taken: one miss, less a little fading."""

_MOST_LAG = 2.5
"""The most misses by which the other phases can trail the believed one. It is more than a torn
picture can undo, and little enough that a slip is mended in a few frames."""

_NO_PATTERN = -1


@kernel
def trust_speed_phases(evidence: Evidence) -> None:
    """Give an actor's present phases the greatest lead, because they are known to be right."""
    for pattern in range(len(evidence.speed_errors)):
        for shift in range(1, PATTERN_LENGTH):
            evidence.speed_errors[pattern, shift] = _MOST_LAG


@routine
def fit_speed_phase(
    evidence: Evidence, before: list[int], after: list[int], rules: int, first_row: int, pixels: int
) -> None:
    """Weigh one move of an actor, and correct its speed phase if another now fits better.

    Args:
        evidence: The actor's evidence.
        before: Its `speed_phases` at the last picture.
        after: Its `speed_phases` now, which may be corrected.
        rules: The state's `rules`, which select the level's patterns.
        first_row: The row of that level's `PATTERNS` to which its first speed phase belongs.
        pixels: How far it was seen to move between the two pictures.
    """
    pattern = _only_pattern_used(before, after)
    if pattern == _NO_PATTERN:
        return
    bits = PATTERNS[rules, first_row + pattern]
    ticks = (PATTERN_LENGTH + after[pattern] - before[pattern]) % PATTERN_LENGTH
    errors = evidence.speed_errors[pattern]  # Indexed by the shift from the believed phase.
    best = 0
    for shift in range(PATTERN_LENGTH):
        moved = 0
        for tick in range(ticks):
            moved += bits[(before[pattern] + shift + tick) % PATTERN_LENGTH]
        miss = 0 if moved == pixels else 1
        errors[shift] = errors[shift] * _FADING + miss
        errors[shift] = min(errors[shift], errors[0] + _MOST_LAG)
        if errors[shift] < errors[best]:
            best = shift

    if errors[best] + _LEAD_TO_SWITCH < errors[0]:
        after[pattern] = (after[pattern] + best) % PATTERN_LENGTH
        for _ in range(best):  # Rotate the errors in place, so that the new phase is shift 0.
            head = errors[0]
            for shift in range(PATTERN_LENGTH - 1):
                errors[shift] = errors[shift + 1]
            errors[PATTERN_LENGTH - 1] = head


@kernel
def _only_pattern_used(before: list[int], after: list[int]) -> int:
    """The one pattern whose phase has moved on, or `_NO_PATTERN` if none or several have."""
    found = _NO_PATTERN
    for pattern in range(len(before)):
        if before[pattern] != after[pattern]:
            if found != _NO_PATTERN:
                return _NO_PATTERN
            found = pattern
    return found
