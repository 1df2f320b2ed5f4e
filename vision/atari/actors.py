"""From the sprites of one picture to who is where, through the flicker."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.observation import Direction, Ghost, Mode, Pac, Point

from . import shapes
from .layout import DOOR, PEN_BOTTOM, START, in_pen
from .palette import BLUE, FRUIT, HER, SURE, WHITE

_GHOSTS = range(4)
_STARTS = DOOR, PEN_BOTTOM, PEN_BOTTOM, PEN_BOTTOM
_REACH = 12
_LEAST_FIT, _LEAST_EYES, _WHOLE_FIT, _LEAD = 12 * SURE, 6 * SURE, 20 * SURE, SURE


class Sprite(NamedTuple):
    """A `sprites.SPRITE`."""

    x: int
    y: int
    ink: int
    shape: int
    fit: int
    lead: int
    wide_lead: int
    dim: bool

    @property
    def certain(self) -> bool:
        """Whether enough of it shows to tell its place."""
        if self.fit < (_LEAST_EYES if self.shape == shapes.EYES else _LEAST_FIT):
            return False
        whole = self.fit >= _WHOLE_FIT or self.shape == shapes.EYES
        return (self.wide_lead if whole else self.lead) >= _LEAD


def _step(new: Sprite | Pac | Ghost, old: Sprite | Pac | Ghost) -> Point:
    return (new.x - old.x + WIDTH // 2) % WIDTH - WIDTH // 2, new.y - old.y


def _apart(a: Sprite | Pac | Ghost, b: Sprite | Pac | Ghost | None) -> int:
    return WIDTH if b is None else sum(map(abs, _step(a, b)))


def _is_fringe(sprite: Sprite, found: list[Sprite]) -> bool:
    """A sprite's blurred rim, or its glow over another, can have the colour of a third."""
    reach = _REACH if sprite.ink == FRUIT and sprite.fit < _WHOLE_FIT else 2
    rivals = (s for s in found if s.fit > sprite.fit and not sprite.dim)
    return any(abs(s.x - sprite.x) + abs(s.y - sprite.y) <= reach for s in rivals)


def _heading(new: Sprite, old: Pac | Ghost | None) -> Direction | None:
    if old is None:
        return None
    dx, dy = _step(new, old)
    if abs(dx) > abs(dy):
        return Direction.RIGHT if dx > 0 else Direction.LEFT
    return (Direction.DOWN if dy > 0 else Direction.UP) if dy else old.direction


class Actors:
    """One that a picture does not show stays where it was, and is marked as not seen."""

    def __init__(self) -> None:
        self.pac: Pac | None = None
        self.ghosts: list[Ghost | None] = [None] * 4
        self.fruit: Point | None = None
        self.moved = False
        """Whether any has gone farther than a blurred picture could make it seem."""
        self.deserted = False
        """Whether she shows, and no trace of a ghost does."""
        self._anchors: dict[int, Sprite] = {}
        self._places: set[Point] = set()

    def update(self, sprites: Iterable[Sprite], frames: int) -> None:
        found = sorted(sprites, key=lambda s: -s.fit)
        certain = [s for s in found if s.certain and not _is_fringe(s, found)]
        # Of two blended frames, a dim sprite is in the newer only if the last picture lacked it.
        fresh = [s for s in certain if not (s.dim and (frames > 1 or s[:2] in self._places))]
        self._places = {s[:2] for s in certain}
        self.deserted = any(s.ink == HER for s in found) and all(s.ink >= HER for s in found)
        by_ink = {sprite.ink: sprite for sprite in reversed(fresh)}
        if her := by_ink.get(HER):
            self.pac = Pac(her.x, her.y, _heading(her, self.pac))
        elif self.pac:
            self.pac = replace(self.pac, seen=False)
        self.fruit = by_ink[FRUIT][:2] if FRUIT in by_ink else None
        named = {who: by_ink[who] for who in _GHOSTS if who in by_ink}
        self._name([s for s in fresh if s.ink in (BLUE, WHITE)], named)
        self.ghosts = [self._ghost(named.get(who), self.ghosts[who]) for who in _GHOSTS]
        self._note_movement(named | {HER: her} if her else named)

    def start_life(self) -> None:
        """Those that the flicker hides are where they always begin."""
        self.ghosts = [
            ghost if ghost and ghost.seen else Ghost(*place, in_pen=in_pen(*place), seen=False)
            for ghost, place in zip(self.ghosts, _STARTS, strict=True)
        ]

    @property
    def at_start(self) -> bool:
        if not self.pac or (self.pac.x, self.pac.y) != START:
            return False
        places = zip(self.ghosts, _STARTS, strict=True)
        return all((g.x, g.y) == place for g, place in places if g and g.seen)

    @property
    def assembled(self) -> bool:
        return DOOR in self._places and PEN_BOTTOM in self._places

    @property
    def caught(self) -> bool:
        pac = self.pac
        return any(g and g.mode is Mode.NORMAL and _apart(g, pac) <= _REACH for g in self.ghosts)

    def _name(self, blue: list[Sprite], named: dict[int, Sprite]) -> None:
        """Give each blue sprite to the nearest ghost that has none."""
        pairs = [(_apart(s, self.ghosts[who]), who, s) for s in blue for who in _GHOSTS]
        for _, who, sprite in sorted(pairs):
            if who not in named and sprite not in named.values():
                named[who] = sprite

    @staticmethod
    def _ghost(sprite: Sprite | None, old: Ghost | None) -> Ghost | None:
        if sprite is None:
            return replace(old, seen=False) if old and old.seen else old
        x, y, ink, shape = sprite[:4]
        mode = Mode.FRIGHTENED if ink >= BLUE else Mode.EYES if shape else Mode.NORMAL
        return Ghost(x, y, mode, _heading(sprite, old), None, ink == WHITE, in_pen(x, y))

    def _note_movement(self, sprites: dict[int, Sprite]) -> None:
        """Each sprite has an anchor, which is cast anew once it has left it."""
        self.moved = False
        for who, sprite in sprites.items():
            if _apart(sprite, self._anchors.get(who)) > 1:
                self.moved, self._anchors[who] = True, sprite
