"""What is remembered of each actor from one picture to the next, and how it is expected to move.

The actors are the four ghosts, Ms. Pac-Man and the fruit, and each has one `Track`. Before a
picture is searched, `predict` carries each track along its corridor at its recent speed. After the
search, `update_motion` learns the heading and the speed from where the actor was found.

Positions are in the pixels of the 224x288 screen, as in `model/observation.py`.
"""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple, Protocol, cast, overload

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.grid import across, wrap
from mspacbot.model.codes import DOWN, DX, DY, LEFT, RIGHT, UP
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Array, Bool, Float, Int64, Struct, UInt8, dtype_of
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, LANES_WIDTH, TOP, WIDTH, Lane
from .shapes import EYES, NO_TEMPLATE, SIZE, in_own_colour, is_coloured

# An actor is known by the index of its track. The ghosts come first, from `BLINKY` to `SUE`.
GHOSTS = 4
PAC_MAN, FRUIT = 4, 5
ACTORS = 6

SPRITE_LEFT, SPRITE_TOP = 7, 8
"""A sprite's top left corner lies this many pixels left of its actor's position, and above it."""
SIDE_MARGIN = SIZE // 2
"""An actor within this many pixels of a side of the screen is partly off it, in a tunnel."""
NO_HEADING = -1
UNKNOWN_SHIFT = 9
"""Stands for a shift that the picture does not tell. Real ones are -1, 0 and 1."""

# The numbers of the motion model were chosen by judgement.
_TURNS = 0, 1, 3
"""Quarter turns to the left, in the order in which a prediction tries them: on, left, right."""
_LONGEST_PREDICTION = 20
"""Pixels. It bounds the work after a long gap between pictures, when any prediction is a guess."""
_USUAL_SPEED = 1.0
"""Pixels a frame. It is assumed of an actor until it has been seen to move."""
_SPEED_SMOOTHING = 0.15
"""The weight of one picture in the running mean of the speed. Actors move by whole pixels, so one
picture alone says 0, 1 or 2."""
_MOST_SPEED, _JUMP_SLACK = 3, 3
"""Pixels a frame, and pixels. An actor found farther away than these allow has not walked there,
so the move says nothing about its heading or speed."""


class Track(Struct):
    """What is believed of one actor."""

    x: Int64
    y: Int64
    template: Int64
    """How it looks: an index into `shapes.TEMPLATES`, or `NO_TEMPLATE` if it was never found."""

    placed: Bool
    """It is thought to be at (x, y), though it may be hidden there. Otherwise it is lost."""
    showing: Bool
    """It is placed, and some of it is in the picture."""
    seen: Bool
    """It is showing, and so much of it that the picture fixes its position."""
    legible: Bool
    """It is showing, and so clearly that the picture fixes its template."""
    homing: Bool
    """It is an eaten ghost on its way to the pen."""

    depth: Int64
    """Its place in the stack of sprites, with 0 on top."""
    shift: Int64
    """How many pixels right of its position the sprite is thought to be drawn."""
    measured_shift: Int64
    """The shift as this picture shows it, or `UNKNOWN_SHIFT`."""

    possible_names: Annotated[np.ndarray, Array(UInt8, GHOSTS)]
    """For each ghost, whether this sprite can be that one. A blue sprite may be any at first.
    The flags are bytes, because numba takes no array of booleans in a record."""
    named: Bool
    """Only one name is possible, which is that of the ghost whose track this is."""

    last_x: Int64
    """With `last_y` and `last_template`, where and how it was in the previous picture."""
    last_y: Int64
    last_template: Int64
    expected_x: Int64
    """With `expected_y`, where `predict` put it for this picture."""
    expected_y: Int64
    heading: Int64
    """The direction in which it moves, as in `model/codes.py`, or `NO_HEADING`."""
    speed: Float
    """Pixels a frame."""
    fraction: Float
    """The part of a pixel that it is thought to have gone beyond (x, y)."""
    frames_unseen: Int64
    """Frames since it was last `seen`."""


class Tracks(Protocol):
    """A numpy array of `Track` records, as a type checker should see it."""

    @overload
    def __getitem__(self, actor: int, /) -> Track: ...
    @overload
    def __getitem__(self, actors: slice, /) -> "Tracks": ...
    @overload
    def __getitem__(self, fields: str | list[str], /) -> NDArray[Any]: ...
    def __setitem__(self, key: Any, value: Any, /) -> None: ...
    def __iter__(self) -> Iterator[Track]: ...
    def copy(self) -> "Tracks": ...
    def view(self, dtype: np.dtype[Any], /) -> NDArray[Any]: ...


class Sprite(NamedTuple):
    """Some fields of a `Track` as Python's own values, which are much quicker to read."""

    x: int
    y: int
    template: int
    placed: bool
    showing: bool
    seen: bool
    legible: bool
    homing: bool
    named: bool
    heading: int


_TRACK = dtype_of(Track)
_SPRITE_FIELDS = _TRACK[list(Sprite._fields)]
"""A track's dtype with all but the fields of a `Sprite` left out."""


def new_tracks() -> Tracks:
    """The tracks of actors that have not been found yet."""
    tracks = np.zeros(ACTORS, _TRACK)
    tracks["template"] = NO_TEMPLATE
    tracks["possible_names"] = True
    tracks["measured_shift"] = UNKNOWN_SHIFT
    return cast(Tracks, tracks)


def to_sprites(tracks: Tracks) -> list[Sprite]:
    """A copy of each track as it now stands."""
    return [Sprite(*fields) for fields in tracks.view(_SPRITE_FIELDS).tolist()]


@routine
def copy_tracks(source: Tracks, target: Tracks) -> None:
    """Overwrite every actor's track in `target` with the one in `source`."""
    for actor in range(ACTORS):
        target[actor] = source[actor]


@kernel
def lose(track: Track) -> None:
    """Take an actor out of the picture. Its last position and template are kept."""
    track.placed = track.showing = track.seen = track.legible = False


@kernel
def separation(a: Track, b: Track) -> int:
    """Pixels between two actors, across or down, whichever is more. Below `SIZE` they overlap."""
    return max(abs(a.x - b.x), abs(a.y - b.y))


@kernel
def is_clear_of_sides(x: int) -> bool:
    """Whether all of an actor's sprite is on the screen."""
    return SIDE_MARGIN <= x < WIDTH - SIDE_MARGIN


@routine
def is_covered(tracks: Tracks, x: int, y: int, size: int) -> bool:
    """Whether a sprite may touch the square of `size` pixels whose top left corner is (x, y)."""
    for track in tracks:
        left, top = track.x + track.shift - SPRITE_LEFT, track.y - SPRITE_TOP
        if track.placed and left - size < x < left + SIZE and top - size < y < top + SIZE:
            return True
    return False


@kernel
def may_stand(lanes: Image, actor: int, x: int, y: int) -> bool:
    """Whether an actor can be at a position, in the maze that has these `layout.lanes`."""
    if not TOP <= y < BOTTOM:
        return False
    lane = lanes[y, x % LANES_WIDTH]
    if actor < GHOSTS:
        return bool(lane >= Lane.CENTRE.value)
    outermost = Lane.CORNER.value if actor == PAC_MAN else Lane.BESIDE.value
    return bool(outermost <= lane <= Lane.CENTRE.value)


@routine
def exchange_ghosts(tracks: Tracks, first: int, second: int) -> None:
    """Give each of two ghosts the other's sprite and past, as when their names were mixed up."""
    a, b = tracks[first], tracks[second]
    # The shift belongs to the name. So the sprites stay where they are, and the actors may move.
    a.x, b.x = b.x + b.shift - a.shift, a.x + a.shift - b.shift
    a.y, b.y = b.y, a.y
    a.template, b.template = _recoloured(b.template, first), _recoloured(a.template, second)
    a.last_template, b.last_template = (
        _recoloured(b.last_template, first),
        _recoloured(a.last_template, second),
    )
    a.last_x, b.last_x = b.last_x, a.last_x
    a.last_y, b.last_y = b.last_y, a.last_y
    a.heading, b.heading = b.heading, a.heading
    a.speed, b.speed = b.speed, a.speed
    a.placed, b.placed = b.placed, a.placed
    a.showing, b.showing = b.showing, a.showing
    a.seen, b.seen = b.seen, a.seen
    a.frames_unseen, b.frames_unseen = b.frames_unseen, a.frames_unseen
    if not a.named and not b.named:
        names_of_a, names_of_b = a.possible_names, b.possible_names
        for name in range(GHOSTS):
            names_of_a[name], names_of_b[name] = names_of_b[name], names_of_a[name]


@kernel
def _recoloured(template: int, ghost: int) -> int:
    """The same template in another ghost's colour, if it has a ghost's colour at all."""
    return in_own_colour(ghost, template % 4) if is_coloured(template) else template


@routine
def predict(track: Track, actor: int, lanes: Image, frames: int) -> None:
    """Begin a new picture: note where the actor was, and move it to where it is expected now.

    Args:
        track: The actor's track, which is changed.
        actor: Which actor it is.
        lanes: The maze's `layout.lanes`.
        frames: For how many frames it has moved since the last picture.
    """
    track.last_x, track.last_y, track.last_template = track.x, track.y, track.template
    if track.placed and track.heading != NO_HEADING:
        track.fraction += track.speed * frames
        heading = track.heading
        for _ in range(min(int(track.fraction), _LONGEST_PREDICTION)):
            for turn in _TURNS:
                direction = (heading + turn) % 4
                x, y = wrap(track.x + DX[direction]), track.y + DY[direction]
                # It goes straight on wherever it may, but turns only along a corridor's middle.
                in_the_middle = lanes[y, x % LANES_WIDTH] == Lane.CENTRE.value
                if in_the_middle or (turn == 0 and may_stand(lanes, actor, x, y)):
                    track.x, track.y, heading = x, y, direction
                    break
        track.fraction %= 1
    track.expected_x, track.expected_y = track.x, track.y


@routine
def update_motion(track: Track, frames: int) -> bool:
    """End a picture: learn the actor's heading and speed from where it was found.

    Args:
        track: The actor's track, which is changed.
        frames: For how many frames it has moved since the last picture.

    Returns:
        Whether it was seen in both pictures, and has moved between them.
    """
    dx, dy = across(track.x, track.last_x), track.y - track.last_y
    distance = abs(dx) + abs(dy)
    is_new = track.last_template == NO_TEMPLATE or distance > _MOST_SPEED * frames + _JUMP_SLACK
    went_as_expected = track.x == track.expected_x and track.y == track.expected_y
    if is_new:
        track.speed = _USUAL_SPEED
        # With no past to go by, a ghost is taken to move the way it looks, where that shows.
        track.heading = track.template % 4 if track.template < EYES.stop else NO_HEADING
    elif distance > 0 and (track.seen or went_as_expected):
        # A move along both axes has gone round a corner, and so ends on the other axis.
        was_vertical = track.heading == UP or track.heading == DOWN
        if dx != 0 and (dy == 0 or was_vertical):
            track.heading = LEFT if dx < 0 else RIGHT
        else:
            track.heading = UP if dy < 0 else DOWN

    seen_twice = track.seen and track.frames_unseen == 0 and not is_new
    if seen_twice and frames > 0:
        track.speed += _SPEED_SMOOTHING * (distance / frames - track.speed)
    if track.seen:
        track.fraction = 0.5  # Starting from a half makes `predict` round to the nearest pixel.
        track.frames_unseen = 0
    else:
        track.frames_unseen += max(frames, 1)
    return seen_twice and distance > 0
