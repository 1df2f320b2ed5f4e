"""Turn the tracks into the actors of an observation, each with how far it can be trusted.

The estimator weighs each actor by its `Trust` when it fits the model to a picture. Vision is
nearly always right about a lone ghost in its own colour. It is less often right about sprites that
overlap, about the names of blue ghosts and eyes, and about the last pixel of a sprite that the
board may have shifted. The weights were chosen by judgement.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from operator import attrgetter

from mspacbot.model.codes import BLINKY
from mspacbot.model.observation import Direction, Fruit, FruitKind, Ghost, Mode, Pac, Trust

from . import layout
from .shapes import FRIGHTENED, FRUITS, NO_TEMPLATE, PAC, WHITE
from .tracks import GHOSTS, NO_HEADING, PAC_MAN, Sprite

Ghosts = tuple[Ghost | None, ...]

_DIRECTIONS = tuple(Direction)
_FRUIT_KINDS = tuple(FruitKind)

_OVERLAP = 12
"""Pixels, across plus down, within which two sprites hide much of each other."""
_TRUST_IF_PARTLY_HIDDEN = 0.4
"""The trust in the position of a ghost that overlaps another sprite."""
_TRUST_IN_NAME = {Mode.NORMAL: 1.0, Mode.FRIGHTENED: 0.7, Mode.EYES: 1 / 12}
"""A colour names a ghost. A blue one has only been followed, and eyes are small and fast."""
_TRUST_IN_NAME_IN_PEN = 1 / 12
"""A ghost that revives in the pen is often given another's name."""

# With these two, a ghost gets its trust in a third of the time that `replace` takes.
_trust = cache(Trust)
_all_but_trust = attrgetter(*(field.name for field in fields(Ghost) if field.name != "trust"))


def to_actors(sprites: Sequence[Sprite]) -> tuple[Pac | None, Ghosts]:
    """Ms. Pac-Man and the four ghosts. An actor that has never been found is None."""
    return with_trust(_to_pac(sprites[PAC_MAN]), tuple(map(_to_ghost, sprites[:GHOSTS])))


def to_fruit(sprite: Sprite) -> Fruit | None:
    """The fruit, if there is one in the maze."""
    if not sprite.placed:
        return None
    return Fruit(kind=_FRUIT_KINDS[sprite.template - FRUITS.first], x=sprite.x, y=sprite.y)


def _to_pac(sprite: Sprite) -> Pac | None:
    if sprite.template == NO_TEMPLATE:
        return None
    facing = _DIRECTIONS[(sprite.template - PAC.first) % 4]
    return Pac(x=sprite.x, y=sprite.y, direction=facing, seen=sprite.seen)


def _to_ghost(sprite: Sprite) -> Ghost | None:
    if sprite.template == NO_TEMPLATE:
        return None
    frightened = FRIGHTENED.holds(sprite.template)
    if frightened:
        mode = Mode.FRIGHTENED
    else:
        mode = Mode.EYES if sprite.homing else Mode.NORMAL
    return Ghost(
        x=sprite.x,
        y=sprite.y,
        mode=mode,
        direction=None if sprite.heading == NO_HEADING else _DIRECTIONS[sprite.heading],
        eyes=_DIRECTIONS[sprite.template % 4] if sprite.legible and not frightened else None,
        flashing=sprite.template == WHITE,
        in_pen=layout.in_pen(sprite.x, sprite.y),
        seen=sprite.seen and sprite.named,
        unnamed=sprite.seen and not sprite.named,
    )


def with_trust(pac: Pac | None, ghosts: Ghosts) -> tuple[Pac | None, Ghosts]:
    """The same actors, each with a `trust` that goes by its mode and by what lies around it."""
    modes = {ghost.mode for ghost in ghosts if ghost}
    # A power pill shifts the sprites of Blinky and Ms. Pac-Man by a pixel. With eyes about and no
    # blue ghost, a picture seldom shows whether the pill is still at work.
    shift_in_doubt = Mode.EYES in modes and Mode.FRIGHTENED not in modes

    rated = list(ghosts)
    for who, ghost in enumerate(ghosts):
        if ghost is None:
            continue
        place = _trust_in_position(ghost, ghosts, pac)
        name = _TRUST_IN_NAME[ghost.mode]
        if ghost.in_pen:
            name = _TRUST_IN_NAME_IN_PEN if modes == {Mode.NORMAL} else 0.0
        may_be_shifted = ghost.mode is not Mode.NORMAL or (shift_in_doubt and who == BLINKY)
        if place < 1 or name < 1 or may_be_shifted:
            trust = _trust(place, name, 1 if may_be_shifted else 0)
            rated[who] = Ghost(*_all_but_trust(ghost), trust=trust)  # type: ignore[misc]
    if pac and shift_in_doubt:
        pac = replace(pac, trust=Trust(leeway=1))
    return pac, tuple(rated)


def _trust_in_position(ghost: Ghost, ghosts: Ghosts, pac: Pac | None) -> float:
    """From 0 to 1. `ghosts` are all four, this one among them."""
    x, y, trust = ghost.x, ghost.y, 1.0
    for other in ghosts:
        if other and other is not ghost and abs(other.x - x) + abs(other.y - y) < _OVERLAP:
            if not ghost.mode is other.mode is Mode.NORMAL:
                return 0.0  # A heap of ghosts can be taken apart only if each has its own colour.
            trust = _TRUST_IF_PARTLY_HIDDEN
    if pac and pac.seen and abs(pac.x - x) + abs(pac.y - y) < _OVERLAP:
        return _TRUST_IF_PARTLY_HIDDEN
    return trust
