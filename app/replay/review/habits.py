"""A player's habits: the causes that several mistakes of a game have in common."""

from collections.abc import Sequence
from typing import NamedTuple

from .findings import Cause, Habit, Mistake, MistakeKind

MOST_HABITS = 3
"""A player can work on no more at a time."""
_LEAST_MISTAKES = 2
"""What happened once is no habit."""


class _Words(NamedTuple):
    title: str
    evidence: str
    """It follows words such as "In 2 of 3 deaths"."""
    advice: str


_WORDS = {
    Cause.STOOD_STILL: _Words(
        "Standing still",
        "she had not moved for half a second or more",
        "Hold the next direction before she reaches a wall, so that she never stops.",
    ),
    Cause.RAN_INTO_GHOST: _Words(
        "Running into ghosts",
        "she was heading for the ghost, and still had a way out a moment before",
        "Look down the corridor before she enters it. She can turn back at any time.",
    ),
    Cause.CHASED_TOO_LONG: _Words(
        "Staying among ghosts as they recover",
        "the ghost had been blue a moment before",
        "When the ghosts flash, take only one that is within reach, and get clear of the rest.",
    ),
    Cause.TRAPPED: _Words(
        "Getting trapped",
        "the decision that lost her came over a second before the catch",
        "Enter a long corridor only if no ghost can reach its far end before she does.",
    ),
    Cause.OVERTAKEN: _Words(
        "Letting a ghost catch up",
        "the ghost came from behind or from the side",
        "Pills slow her down. With a ghost close behind, take empty corridors and turn often.",
    ),
    Cause.NEARLY_CAUGHT: _Words(
        "Cutting it fine",
        "she got out of a position that is fatal more often than not",
        "Leave while two ways are still open.",
    ),
    Cause.GHOSTS_FAR_AWAY: _Words(
        "Eating power pills with the ghosts far away",
        "at most one ghost was near her",
        "Stay by the power pill until the ghosts have come, and only then eat it.",
    ),
    Cause.POWER_PILLS_TOO_CLOSE: _Words(
        "Eating a power pill while the last still works",
        "she cut the chase short with the next one",
        "A new power pill starts the ghosts' points again from 200. Keep it for later.",
    ),
    Cause.GHOSTS_LET_GO: _Words(
        "Letting blue ghosts get away",
        "ghosts were near, and she did not take them all",
        "The last ghost is worth more than the other three together. Leave the pills, and chase.",
    ),
    Cause.FRUIT_IGNORED: _Words(
        "Letting the fruit go",
        "it came and went",
        "Every fruit goes round the pen. Meet it there.",
    ),
    Cause.LEVEL_ENDED_EARLY: _Words(
        "Ending the level with the fruit still out",
        "she ate the last pill first",
        "Leave a pill until she has the fruit.",
    ),
}

_PLURALS = {
    MistakeKind.DEATH: "deaths",
    MistakeKind.CLOSE_CALL: "close calls",
    MistakeKind.GHOSTS: "power pills that left ghosts",
    MistakeKind.FRUIT: "cases of missed fruit",
}


def find_habits(mistakes: Sequence[Mistake]) -> list[Habit]:
    """Return the habits behind a game's mistakes, the costliest first."""
    habits = []
    for cause, words in _WORDS.items():
        cases = [mistake for mistake in mistakes if mistake.cause is cause]
        if len(cases) >= _LEAST_MISTAKES:
            kind = cases[0].kind
            of_kind = sum(mistake.kind is kind for mistake in mistakes)
            count = f"{len(cases)} of {of_kind}"
            evidence = f"In {count} {_PLURALS[kind]}, {words.evidence}."
            habits.append(Habit(words.title, evidence, words.advice, cases))
    return sorted(habits, key=lambda habit: -habit.cost)[:MOST_HABITS]
