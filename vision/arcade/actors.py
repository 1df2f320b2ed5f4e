"""Tracks as the actors of an observation."""

from collections.abc import Sequence
from typing import NamedTuple

from mspacbot.model.observation import Direction, Fruit, FruitKind, Ghost, Mode, Pac

from . import layout, shapes
from .scene import GHOSTS, PAC_MAN
from .trust import Ghosts, with_trust

_DIRECTIONS = (*Direction, None)  # so that -1 is None
_FRUITS = tuple(FruitKind)


class Sprite(NamedTuple):
    """The part of a track that observations are made of."""

    x: int
    y: int
    look: int
    placed: bool
    homing: bool
    seen: bool
    legible: bool
    heading: int
    names: int
    showing: bool


def is_blue(sprite: Sprite) -> bool:
    return sprite.look in (shapes.BLUE, shapes.WHITE)


def may_touch(ghost: Sprite, pac: Sprite) -> bool:
    """Whether the two may have met. Positions out of sight are given the benefit of the doubt."""
    across = abs((ghost.x - pac.x + 128) % 256 - 128)
    limit = 8 if ghost.seen and pac.seen else 20
    return ghost.look >= 0 and (pac.look < 0 or max(across, abs(ghost.y - pac.y)) <= limit)


def to_actors(sprites: Sequence[Sprite]) -> tuple[Pac | None, Ghosts]:
    return with_trust(to_pac(sprites[PAC_MAN]), tuple(map(to_ghost, sprites[:GHOSTS])))


def to_pac(sprite: Sprite) -> Pac | None:
    if sprite.look < 0:
        return None
    return Pac(sprite.x, sprite.y, _DIRECTIONS[(sprite.look - shapes.PAC) % 4], sprite.seen)


def to_ghost(sprite: Sprite) -> Ghost | None:
    if sprite.look < 0:
        return None
    frightened, named = is_blue(sprite), sprite.names.bit_count() == 1
    return Ghost(
        sprite.x,
        sprite.y,
        Mode.FRIGHTENED if frightened else Mode.EYES if sprite.homing else Mode.NORMAL,
        direction=_DIRECTIONS[sprite.heading],
        eyes=_DIRECTIONS[sprite.look % 4] if sprite.legible and not frightened else None,
        flashing=sprite.look == shapes.WHITE,
        in_pen=layout.in_pen(sprite.x, sprite.y),
        seen=sprite.seen and named,
        unnamed=sprite.seen and not named,
    )


def to_fruit(sprite: Sprite) -> Fruit | None:
    return Fruit(_FRUITS[sprite.look - shapes.FRUIT], sprite.x, sprite.y) if sprite.placed else None
