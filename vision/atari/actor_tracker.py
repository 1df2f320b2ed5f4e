"""Follow Ms. Pac-Man, the ghosts and the fruit from picture to picture, through the flicker.

Each picture brings a list of sprites, some of which are not real. Those whose place is in doubt are
dropped, and so are those that are only the blurred rim or the trail of a better one. Most of the
rest are named by their ink, which is their colour. A blue ghost or an afterglow does not say whose
it is, so it goes to the actor that was nearest and has no sprite yet.

The console cannot draw all the sprites in every frame. An actor that a picture lacks stays where it
was, and is marked as not seen; it is the estimator that works out where it really is.

An *actor* here is the number of its own ink: 0 to 3 for the ghosts, `PAC`, or `FRUIT`. Distances
are in the screen's pixels, across plus down. The thresholds were chosen by judgement.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from statistics import median_low

from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.observation import Direction, Ghost, Mode, Pac, Point, Trust

from . import templates
from .evidence import FAINT, MIXED, PURE, SURE
from .layout import PAC_START, PEN_BOTTOM, PEN_DOOR, in_pen
from .palette import AFTERGLOW, BLUE, FRUIT, GHOST_INKS, PAC, RED, WHITE
from .sprite_search import MAX_STEP, Sprite

_GHOSTS = GHOST_INKS
_GHOST_STARTS = PEN_DOOR, PEN_BOTTOM, PEN_BOTTOM, PEN_BOTTOM
_ANY_GHOST_INKS = frozenset({*GHOST_INKS, BLUE, WHITE})

# A sprite's score is `SURE` for each pixel that agrees with its template.
_MIN_SCORE = 12 * SURE
"""With less, too little of a sprite shows to tell its place."""
_MIN_EYES_SCORE = 6 * SURE
"""The same for a pair of eyes, whose template has only twelve solid pixels."""
_WHOLE_SCORE = 20 * SURE
"""With this much, a sprite is real, even if blur leaves its place in doubt by a pixel."""
_MIN_LEAD = SURE
"""The best place must beat the others by this much. A half-hidden sprite fits several alike."""
_SHARED_PLACE_RATIO = 1.25
"""In a blend, two real actors can lie on one another. One must outscore the other by this factor
before the other is dropped as its rim. With 1, readings of all three kinds of blend change."""

_RIM_DISTANCE = 2
"""In pixels. A weaker sprite this near to a stronger one is only its blurred rim."""
_FRUIT_RIM_DISTANCE = 12
"""The same for part of a fruit. Fruit need not keep to the grid, so it fits any scrap of colour."""
_TRAIL_DISTANCE = 5
"""In pixels. An afterglow this near to a sprite of the same actor is only its trail."""
_WRONG_INK_COST = 5
"""In pixels: the penalty for giving a ghost's afterglow to another ghost. It is mild, because dim
colours are much alike."""
_CATCH_DISTANCE = 6
"""In pixels. The cartridge catches her at 4, and this leaves room for a step or a misreading."""
_STALE_CATCH_DISTANCE = 12
"""The same for a ghost that flicker has hidden ever since the actors stopped moving. It matters
where pictures come every fourth frame, or more seldom."""
_JITTER, _SMEARED_JITTER = 1, 2
"""In pixels: how far a sprite that stands still can seem to move. In a blend it is farther, as
Ms. Pac-Man's dying spin looks like a step."""

_MAX_STRIDE = 30
"""In pixels. A longer move between two pictures is a jump, as at a cut in a video, and tells
nothing of the frame skip."""
_STRIDES_KEPT = 5
"""The frame skip goes by the median of so many moves, which outvotes a misreading or two."""
_AFTERGLOW_MEMORY = 60
"""In frames. Not every picture has an afterglow, so one counts for this long."""

_BLENDED_PLACE_TRUST = 0.25
"""A place in a blend can be that of either frame. Taken as exact, it would spoil the estimate."""
_EXACT = Trust()
_MAYBE_OLDER = Trust(lag=1)
_BLENDED = Trust(place=_BLENDED_PLACE_TRUST)
_BLENDED_MAYBE_OLDER = Trust(place=_BLENDED_PLACE_TRUST, lag=1)

_Placed = Sprite | Pac | Ghost


class ActorTracker:
    """Knows where each actor was last seen, and whether anyone is moving."""

    def __init__(self) -> None:
        self.pac: Pac | None = None
        """None until Ms. Pac-Man has been seen."""
        self.ghosts: list[Ghost | None] = [None] * len(_GHOSTS)
        """Each is None until it has been seen, and always in a variant that lacks it."""
        self.fruit: Sprite | None = None
        """None unless the last picture shows it."""
        self.moved = False
        """Whether any actor went farther, in the last picture, than blur could make it seem."""
        self.ghosts_gone = False
        """Whether the last picture shows Ms. Pac-Man, and not even a doubtful ghost."""
        self.min_frame_skip = 0
        """At least how many frames lie between pictures, going by the actors' latest moves."""
        self.blended = False
        """Whether the pictures hold older frames too, in a blend or as an afterglow."""

        self._present = _GHOSTS
        """The ghosts that the game has."""
        self._afterglow_frames_left = 0
        self._visible: dict[int, Sprite] = {}
        """By actor: the sprites of the last picture, without the fruit."""
        self._occupied: set[Point] = set()
        """The places of the last picture's real sprites, named or not."""
        self._anchors: dict[int, Sprite] = {}
        """By actor: where it was when it last counted as moving. Small steps add up from there."""
        self._seen_since_move: set[int] = set()
        """The actors that have been seen since anyone last moved, so that their place is fresh."""
        self._strides: deque[int] = deque(maxlen=_STRIDES_KEPT)
        """For each of the latest pictures in which anyone moved, the longest move in pixels."""

    def expect_ghosts(self, present: range) -> None:
        """Say which ghosts the game has. The others are forgotten, and are given no sprite."""
        if present != self._present:
            self._present = present
            self.ghosts = [self.ghosts[n] if n in present else None for n in _GHOSTS]

    def update(self, sprites: Iterable[Sprite], frames: int, blended: bool = False) -> None:
        """Take in the next picture.

        Args:
            sprites: All that were found in it, doubtful ones included.
            frames: The game frames since the last picture.
            blended: Whether it mixes two frames alike. An afterglow is noticed here.
        """
        # The best come first: those whose ink is not in doubt, and then by score.
        found = sorted(sprites, key=lambda sprite: (sprite.strength == MIXED, -sprite.score))
        real = [s for s in found if _has_clear_place(s) and not _is_rim_or_trail(s, found)]
        self._occupied = {sprite.place for sprite in real}

        if any(sprite.ink >= AFTERGLOW for sprite in real):
            self._afterglow_frames_left = _AFTERGLOW_MEMORY
        else:
            self._afterglow_frames_left = max(self._afterglow_frames_left - frames, 0)
        self.blended = blended or self._afterglow_frames_left > 0

        # A mixed colour may be only her own rim, but not in the pen, where she never goes.
        inks = {s.ink for s in found if s.strength != MIXED or (s in real and in_pen(s.x, s.y))}
        self.ghosts_gone = PAC in inks and inks.isdisjoint(_ANY_GHOST_INKS)

        named = self._name(real, reach=MAX_STEP * frames + _RIM_DISTANCE)
        self.fruit = named.pop(FRUIT, None)
        visible = {
            actor: _newer_end(sprite, self._last_known(actor)) for actor, sprite in named.items()
        }
        self.pac = self._next_pac(visible.get(PAC))
        self.ghosts = [self._next_ghost(visible.get(n), self.ghosts[n]) for n in _GHOSTS]
        self._note_movement(visible)
        self._visible = visible

    def start_life(self) -> None:
        """Put the ghosts that flicker hides at the places where they always begin."""
        for actor in self._present:
            ghost, (x, y) = self.ghosts[actor], _GHOST_STARTS[actor]
            if not (ghost and ghost.seen):
                self.ghosts[actor] = Ghost(x, y, in_pen=in_pen(x, y), seen=False)

    def trust(self, sprite: Sprite) -> Trust:
        """How far a sprite of the last picture can be relied on.

        One that is in only one of the frames that the picture mixes may be in the older.
        """
        if not self.blended:
            return _EXACT if sprite.strength == PURE else _MAYBE_OLDER
        in_both_frames = sprite.ink != FRUIT and (sprite.strength == PURE or sprite.smeared)
        return _BLENDED if in_both_frames else _BLENDED_MAYBE_OLDER

    @property
    def at_start(self) -> bool:
        """Whether Ms. Pac-Man, and each ghost that is visible, is where a life begins."""
        if not self.pac or (self.pac.x, self.pac.y) != PAC_START:
            return False
        visible = self._visible
        return all(visible[n].place == _GHOST_STARTS[n] for n in _GHOSTS if n in visible)

    @property
    def ghost_starts_occupied(self) -> bool:
        """Whether there is a sprite at each of the places where the game's ghosts begin."""
        has_blinky = RED in self._present
        return PEN_BOTTOM in self._occupied and (PEN_DOOR in self._occupied or not has_blinky)

    @property
    def caught(self) -> bool:
        """Whether a dangerous ghost is on Ms. Pac-Man, or was near her when it was last seen."""
        for actor, ghost in enumerate(self.ghosts):
            if ghost and ghost.mode is Mode.NORMAL:
                fresh = actor in self._seen_since_move
                limit = _CATCH_DISTANCE if fresh else _STALE_CATCH_DISTANCE
                if _distance(ghost, self.pac) <= limit:
                    return True
        return False

    def _last_known(self, actor: int) -> Pac | Ghost | None:
        if actor == PAC:
            return self.pac
        return self.ghosts[actor] if actor in _GHOSTS else None

    def _name(self, sprites: list[Sprite], reach: int) -> dict[int, Sprite]:
        """Decide which actor each sprite is.

        Args:
            sprites: The real sprites of a picture, the best first.
            reach: The pixels that an actor can have gone since the last picture.

        Returns:
            The sprite of each actor that has one.
        """
        named: dict[int, Sprite] = {}
        anonymous = []
        for sprite in sprites:
            if sprite.ink in (BLUE, WHITE) or sprite.ink >= AFTERGLOW:
                anonymous.append(sprite)
            # Several pairs of inks mix to one colour, which can only confirm who was there already.
            elif sprite.strength != MIXED or self._owner_was_near(sprite, reach):
                named.setdefault(sprite.ink, sprite)

        pairings = [
            (cost, actor, sprite)
            for sprite in anonymous
            for actor in (*self._present, PAC)
            if (cost := self._naming_cost(sprite, actor, reach)) is not None
        ]
        for _, actor, sprite in sorted(pairings):
            if actor not in named and sprite not in named.values():
                named[actor] = sprite
        return named

    def _owner_was_near(self, sprite: Sprite, reach: int) -> bool:
        """Whether the actor with this sprite's ink was last seen within reach, in that ink."""
        owner = self._last_known(sprite.ink)
        return _distance(sprite, owner) <= reach and not _is_frightened(owner)

    def _naming_cost(self, sprite: Sprite, actor: int, reach: int) -> int | None:
        """The cost of taking a frightened ghost or an afterglow for an actor, or None if it cannot
        be that actor. It is mainly the distance that the actor would have had to come."""
        ink = sprite.ink % AFTERGLOW
        if (ink == PAC) != (actor == PAC):
            return None
        last = self._last_known(actor)
        distance = _distance(sprite, last)
        if ink in GHOST_INKS:
            return distance if ink == actor else distance + _WRONG_INK_COST

        # Two ghosts on one another, as they are in the pen, can mix to a faint white. A colour
        # that may be a mix is no proof that a ghost has turned blue. It only confirms one that was
        # blue and nearby: a ghost last seen blue elsewhere may have been eaten since, unseen.
        faint_white = ink == WHITE and sprite.strength == FAINT
        may_be_a_mix = sprite.strength == MIXED or (
            faint_white and (last is not None or in_pen(sprite.x, sprite.y))
        )
        if may_be_a_mix and not (_is_frightened(last) and distance <= reach):
            return None
        return distance

    def _next_pac(self, sprite: Sprite | None) -> Pac | None:
        if sprite is None:
            return replace(self.pac, seen=False) if self.pac else None
        return Pac(sprite.x, sprite.y, _heading(sprite, self.pac), trust=self.trust(sprite))

    def _next_ghost(self, sprite: Sprite | None, last: Ghost | None) -> Ghost | None:
        if sprite is None:
            return replace(last, seen=False) if last and last.seen else last
        ink = sprite.ink % AFTERGLOW
        if ink in (BLUE, WHITE):
            mode = Mode.FRIGHTENED
        elif sprite.template == templates.EYES:
            mode = Mode.EYES
        else:
            mode = Mode.NORMAL
        return Ghost(
            x=sprite.x,
            y=sprite.y,
            mode=mode,
            direction=_heading(sprite, last),
            flashing=ink == WHITE,
            in_pen=in_pen(sprite.x, sprite.y),
            trust=self.trust(sprite),
        )

    def _note_movement(self, visible: dict[int, Sprite]) -> None:
        """Work out `moved` and `min_frame_skip`, while `_visible` is still the last picture's."""
        before = self._visible
        movers = {
            actor: sprite
            for actor, sprite in visible.items()
            if _has_left(sprite, self._anchors.get(actor))
        }
        self._anchors.update(movers)

        # An actor that comes out of the flicker somewhere else may have got there long ago. It
        # counts only if the two pictures have too few actors in common to judge by those.
        strides = [_distance(visible[actor], before[actor]) for actor in movers if actor in before]
        can_compare = len(visible.keys() & before.keys()) >= 2
        self.moved = bool(strides) if can_compare else bool(movers)

        if strides and max(strides) <= _MAX_STRIDE:
            self._strides.append(max(strides))
            # Actors average about a pixel a frame at most, but can be a pixel ahead of that.
            self.min_frame_skip = median_low(self._strides) - 1

        if self.moved:
            self._seen_since_move.clear()
        self._seen_since_move.update(visible)


def _has_clear_place(sprite: Sprite) -> bool:
    """Whether enough of a sprite shows to tell where it is."""
    is_eyes = sprite.template == templates.EYES
    if sprite.ink >= AFTERGLOW:
        min_score = _WHOLE_SCORE  # Blur makes dim colours too, but only in scraps.
    else:
        min_score = _MIN_EYES_SCORE if is_eyes else _MIN_SCORE
    is_whole = is_eyes or sprite.score >= _WHOLE_SCORE
    lead = sprite.distant_lead if is_whole else sprite.lead
    return sprite.score >= min_score and lead >= _MIN_LEAD


def _is_rim_or_trail(sprite: Sprite, found: list[Sprite]) -> bool:
    """Whether a sprite is only a side effect of another one of those that were found.

    A sprite's blurred rim, or its afterglow over a second sprite, can have the colour of a third.
    """
    is_scrap_of_fruit = sprite.ink == FRUIT and sprite.score < _WHOLE_SCORE
    rim_distance = _FRUIT_RIM_DISTANCE if is_scrap_of_fruit else _RIM_DISTANCE
    for rival in found:
        if rival is sprite:
            continue
        distance = _distance(rival, sprite)
        if sprite.ink == AFTERGLOW + rival.ink and distance <= _TRAIL_DISTANCE:
            return True
        if distance <= rim_distance:
            may_share_place = rival.strength != PURE and sprite.ink <= PAC
            ratio = _SHARED_PLACE_RATIO if may_share_place else 1
            if rival.score > sprite.score * ratio:
                return True
    return False


def _newer_end(sprite: Sprite, last: _Placed | None) -> Sprite:
    """Put a smear at its newer end, which is the one farther from where its actor last was."""
    if not sprite.smeared or last is None:
        return sprite
    other = sprite.at_other_end()
    return other if _distance(other, last) > _distance(sprite, last) else sprite


def _has_left(sprite: Sprite, anchor: Sprite | None) -> bool:
    """Whether a sprite is farther from an earlier one than a misreading would explain."""
    if anchor is None:
        return True
    jitter = _SMEARED_JITTER if sprite.smeared or anchor.smeared else _JITTER
    return _distance(sprite, anchor) > jitter


def _heading(sprite: Sprite, last: Pac | Ghost | None) -> Direction | None:
    """The direction in which an actor has mostly moved. If it has not, it keeps its last one."""
    if last is None:
        return None
    dx, dy = _offset(sprite, last)
    if abs(dx) > abs(dy):
        return Direction.RIGHT if dx > 0 else Direction.LEFT
    if dy == 0:
        return last.direction
    return Direction.DOWN if dy > 0 else Direction.UP


def _is_frightened(actor: Pac | Ghost | None) -> bool:
    return isinstance(actor, Ghost) and actor.mode is Mode.FRIGHTENED


def _offset(new: _Placed, old: _Placed) -> Point:
    """The dx and dy from an old place to a new one, through the tunnel if that is shorter."""
    return (new.x - old.x + WIDTH // 2) % WIDTH - WIDTH // 2, new.y - old.y


def _distance(first: _Placed, second: _Placed | None) -> int:
    """Pixels across plus pixels down. An actor that has never been seen is a screen away."""
    if second is None:
        return WIDTH
    dx, dy = _offset(first, second)
    return abs(dx) + abs(dy)
