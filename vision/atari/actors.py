"""From the sprites of one picture to who is where, through the flicker."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple

from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.observation import Direction, Ghost, Mode, Pac, Point, Trust

from . import shapes
from .evidence import FAINT, GLOW, MIXED, PURE, SURE
from .layout import DOOR, PEN_BOTTOM, START, in_pen
from .palette import BLUE, FRUIT, HER, WHITE

_GHOSTS = range(4)
_STARTS = DOOR, PEN_BOTTOM, PEN_BOTTOM, PEN_BOTTOM
_FRINGE, _FRUITS_FRINGE, _TRAIL, _CATCH = 2, 12, 5, 6  # pixels
_LEAST_FIT, _LEAST_EYES, _WHOLE_FIT, _LEAD = 12 * SURE, 6 * SURE, 20 * SURE, SURE
_STEP = 2  # the most pixels in a frame, and more than one a frame only for a moment
_LONGEST_PACE, _GLOW_FRAMES = 30, 60  # frames
_EXACT, _LAGGING = Trust(), Trust(lag=1)
_BLENDED, _BLENDED_LAGGING = Trust(place=0.25), Trust(place=0.25, lag=1)
_NEVER = 1000  # more than any way


class Sprite(NamedTuple):
    """A `sprites.SPRITE`."""

    x: int
    y: int
    ink: int
    shape: int
    fit: int
    lead: int
    wide_lead: int
    strength: int
    other_x: int
    other_y: int

    @property
    def certain(self) -> bool:
        """Whether enough of it shows to tell its place."""
        if self.ink >= GLOW and self.fit < _WHOLE_FIT:
            return False
        if self.fit < (_LEAST_EYES if self.shape == shapes.EYES else _LEAST_FIT):
            return False
        whole = self.fit >= _WHOLE_FIT or self.shape == shapes.EYES
        return (self.wide_lead if whole else self.lead) >= _LEAD

    @property
    def smeared(self) -> bool:
        return (self.x, self.y) != (self.other_x, self.other_y)

    def trust(self, blended: bool) -> Trust:
        """If it is in only one frame of a blend, that may be the older."""
        if not blended:
            return _EXACT if self.strength == PURE else _LAGGING
        in_both = self.ink != FRUIT and (self.strength == PURE or self.smeared)
        return _BLENDED if in_both else _BLENDED_LAGGING

    def has_left(self, anchor: "Sprite | None") -> bool:
        """As she dies she spins, which in a blend looks like a step."""
        return _apart(self, anchor) > 1 + (self.smeared or bool(anchor and anchor.smeared))

    def newest(self, last: "Placed | None") -> "Sprite":
        """Of a smear's two ends, the newer is the one farther from where it was."""
        if not self.smeared or last is None:
            return self
        other = self._replace(x=self.other_x, y=self.other_y, other_x=self.x, other_y=self.y)
        return other if _apart(other, last) > _apart(self, last) else self


Placed = Sprite | Pac | Ghost


def _step(new: Placed, old: Placed) -> Point:
    return (new.x - old.x + WIDTH // 2) % WIDTH - WIDTH // 2, new.y - old.y


def _apart(a: Placed, b: Placed | None) -> int:
    return WIDTH if b is None else sum(map(abs, _step(a, b)))


def _is_blue(actor: Pac | Ghost | None) -> bool:
    return isinstance(actor, Ghost) and actor.mode is Mode.FRIGHTENED


def _is_fringe(sprite: Sprite, found: list[Sprite]) -> bool:
    """A sprite's blurred rim, its trail, or its glow over another, can have a third's colour."""
    reach = _FRUITS_FRINGE if sprite.ink == FRUIT and sprite.fit < _WHOLE_FIT else _FRINGE
    for rival in found:
        apart = _apart(rival, sprite)
        if rival.ink == sprite.ink - GLOW and apart <= _TRAIL:
            return True
        # Two actors that are each in one frame of a blend can lie on one another.
        may_share = rival.strength != PURE and sprite.ink < FRUIT
        if apart <= reach and rival.fit > sprite.fit * (1.25 if may_share else 1):
            return True
    return False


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
        self.fruit: Sprite | None = None
        self.moved = False
        """Whether any has gone farther than a blurred picture could make it seem."""
        self.deserted = False
        """Whether she shows, and no trace of a ghost does."""
        self.least_frames = 0
        """From one picture to the next, going by how far the actors have lately got."""
        self.blended = False
        """Whether the picture holds older frames too, in a blend or as their afterglow."""
        self._glow = 0  # frames for which the last afterglow counts
        self._anchors: dict[int, Sprite] = {}
        self._shown: dict[int, Sprite] = {}
        self._standing: set[int] = set()  # those seen since anyone last moved
        self._places: set[Point] = set()
        self._strides: deque[int] = deque(maxlen=5)

    def update(self, sprites: Iterable[Sprite], frames: int, blended: bool = False) -> None:
        found = sorted(sprites, key=lambda s: (s.strength == MIXED, -s.fit))
        certain = [s for s in found if s.certain and not _is_fringe(s, found)]
        self._places = {s[:2] for s in certain}
        glowing = any(s.ink >= GLOW for s in certain)
        self._glow = _GLOW_FRAMES if glowing else max(self._glow - frames, 0)
        self.blended = blended = blended or self._glow > 0
        inks = {s.ink for s in found if s.strength != MIXED}
        self.deserted = HER in inks and min(inks) >= HER
        shown = self._name(certain, _STEP * frames + _FRINGE)
        self.fruit = shown.pop(FRUIT, None)
        shown = {who: sprite.newest(self._last(who)) for who, sprite in shown.items()}
        if her := shown.get(HER):
            self.pac = Pac(her.x, her.y, _heading(her, self.pac), trust=her.trust(blended))
        elif self.pac:
            self.pac = replace(self.pac, seen=False)
        self.ghosts = [self._ghost(shown.get(who), self.ghosts[who], blended) for who in _GHOSTS]
        self._note_movement(shown)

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
        return all(s[:2] == _STARTS[who] for who, s in self._shown.items() if who in _GHOSTS)

    @property
    def assembled(self) -> bool:
        return DOOR in self._places and PEN_BOTTOM in self._places

    @property
    def caught(self) -> bool:
        """Whether a ghost in its own colour is on her, or was near when it was last seen."""
        return any(
            _apart(ghost, self.pac) <= (_CATCH if who in self._standing else 2 * _CATCH)
            for who, ghost in enumerate(self.ghosts)
            if ghost and ghost.mode is Mode.NORMAL
        )

    def _last(self, who: int) -> Pac | Ghost | None:
        return self.pac if who == HER else self.ghosts[who] if who in _GHOSTS else None

    def _name(self, sprites: list[Sprite], reach: int) -> dict[int, Sprite]:
        """Who each sprite is, by ink. The best come first. `reach` is how far any can have got."""
        named: dict[int, Sprite] = {}
        nameless = []
        for sprite in sprites:
            if sprite.ink in (BLUE, WHITE) or sprite.ink >= GLOW:
                nameless.append(sprite)
            # Several pairs of inks mix to one colour, so it only confirms who was there already.
            elif sprite.strength != MIXED or self._was_near(sprite, reach):
                named.setdefault(sprite.ink, sprite)
        offers = [(self._cost(s, who), who, s) for s in nameless for who in (*_GHOSTS, HER)]
        for cost, who, sprite in sorted(offers):
            if cost < _NEVER and who not in named and sprite not in named.values():
                named[who] = sprite
        return named

    def _was_near(self, sprite: Sprite, reach: int) -> bool:
        last = self._last(sprite.ink)
        return _apart(sprite, last) <= reach and not _is_blue(last)

    def _cost(self, sprite: Sprite, who: int) -> int:
        """Of taking a blue ghost or an afterglow for someone: mostly, the way it must have come."""
        ink, last = sprite.ink % GLOW, self._last(who)
        if (ink == HER) != (who == HER):
            return _NEVER
        if ink in _GHOSTS:  # afterglows are much alike
            return _apart(sprite, last) + _TRAIL * (ink != who)
        # Two other ghosts on one another, as they are in the pen, can mix to a faint white.
        pale = ink == WHITE and sprite.strength == FAINT and (last or in_pen(sprite.x, sprite.y))
        if (pale or sprite.strength == MIXED) and not _is_blue(last):
            return _NEVER
        return _apart(sprite, last)

    @staticmethod
    def _ghost(sprite: Sprite | None, old: Ghost | None, blended: bool) -> Ghost | None:
        if sprite is None:
            return replace(old, seen=False) if old and old.seen else old
        x, y, ink = sprite.x, sprite.y, sprite.ink % GLOW
        mode = Mode.FRIGHTENED if ink >= BLUE else Mode.EYES if sprite.shape else Mode.NORMAL
        way, trust = _heading(sprite, old), sprite.trust(blended)
        return Ghost(x, y, mode, way, None, ink == WHITE, in_pen(x, y), trust=trust)

    def _note_movement(self, shown: dict[int, Sprite]) -> None:
        """Each actor has an anchor, which is cast anew once it has left it."""
        left = {who: s for who, s in shown.items() if s.has_left(self._anchors.get(who))}
        self._anchors |= left
        # One that comes out of the flicker somewhere else may have got there long ago.
        steps = [_apart(shown[who], self._shown[who]) for who in left if who in self._shown]
        steady = len(shown.keys() & self._shown.keys()) > 1
        self.moved = bool(steps or (left and not steady))
        if steps and max(steps) <= _LONGEST_PACE:
            self._strides.append(max(steps))
            self.least_frames = median_low(self._strides) - 1
        self._standing = set(shown) | (set() if self.moved else self._standing)
        self._shown = shown
