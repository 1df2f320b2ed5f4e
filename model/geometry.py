"""Positions, directions and sets of exits, for the compiled rules of every edition.

A direction is one of `codes.UP`, `LEFT`, `DOWN` and `RIGHT`. A set of exits is a whole number in
which bit `d` is set if direction `d` is open, so that a maze's table needs one byte for each place.
"""

from typing import Protocol

from .jit import kernel


class Positioned(Protocol):
    """Anything that has a position in the game's pixels, such as an actor, a fruit or a sprite."""

    @property
    def x(self) -> int: ...

    @property
    def y(self) -> int: ...


@kernel
def opposite(direction: int) -> int:
    """The reverse of a direction's code. Opposite codes differ by two."""
    return direction ^ 2


@kernel
def is_horizontal(direction: int) -> bool:
    """Whether a direction's code is left or right, which are the odd ones."""
    return direction & 1 != 0


@kernel
def has_exit(exits: int, direction: int) -> bool:
    """Whether a direction is in a set of exits. `codes.NONE` never is."""
    return exits >> direction & 1 != 0


@kernel
def onward_exits(exits: int, direction: int) -> int:
    """The exits that are left to an actor which arrives in a direction and may not turn back."""
    return exits & ~(1 << (direction ^ 2))
