"""Arithmetic on the direction codes of `model/codes.py`, for the estimators' compiled code."""

from mspacbot.model.jit import kernel


@kernel
def opposite(direction: int) -> int:
    """The reverse of a direction. That of `NONE` is equal to no direction."""
    return direction ^ 2


@kernel
def is_horizontal(direction: int) -> bool:
    """Whether a direction is `LEFT` or `RIGHT`."""
    return direction & 1 == 1


@kernel
def has_exit(exits: int, direction: int) -> bool:
    """Whether a direction is among `exits`, which has a bit for each, as the mazes' tables do."""
    return exits >> direction & 1 == 1
