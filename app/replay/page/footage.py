"""Each mistake's still and clip: choosing their pictures, and fitting them all into the page.

They are packed as soon as a mistake is found, when neither its rank nor the number of mistakes is
known. If they turn out too large together, those of the lesser mistakes are thinned.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Point
from mspacbot.replay.page.clips import Clip, pack, thinned
from mspacbot.replay.page.flicker import without_flicker
from mspacbot.replay.review.findings import Mistake, MistakeKind, Shot, Waypoint

WORST_KEPT_WHOLE = 20
"""The clips of so many of the worst mistakes are never thinned to make room for others."""

_MOST_BYTES = 120_000
"""For one mistake. Clean pictures take far less, and a noisy dump's could take far more."""
_MOST_PICTURES = 160
"""A longer clip keeps only every second or third picture, as the time to pack it goes by them."""
_APPROACH_SECONDS = 1.0
"""So much of her way to the decision is drawn. More would only tangle with the paths after it."""
_STILL_LEEWAY_SECONDS = 0.25
"""The still may be so far from the mistake, in order that the ghost does not cover her in it."""


class Subject(NamedTuple):
    """The ghost or the fruit that a mistake is about, as it is in the still."""

    name: str
    place: Point


@dataclass
class Footage:
    """What there is to see of one mistake. Times are seconds from the dump's start."""

    clip: Clip
    began: float
    """The time of the clip's first picture."""
    still_time: float
    her_place: Point | None
    """Where Ms. Pac-Man is in the still."""
    subject: Subject | None
    approach: Sequence[Waypoint]
    """How she came to the decision. Her path from there may be too short to be seen."""


def footage_of(mistake: Mistake, shots: Sequence[Shot], edition: Edition) -> Footage:
    """Pack a mistake's shots, of which there is at least one. None of their pictures is kept."""
    if edition.flickers:
        shots = without_flicker(shots, edition)
    still = _still_of(mistake, shots, edition)
    decided = mistake.path[0].time if mistake.path else mistake.time
    stride = math.ceil(len(shots) / _MOST_PICTURES)
    moving = [*shots[:-1:stride], shots[-1]] if len(shots) > 1 else []
    times = [max(shot.time - shots[0].time, 0) for shot in moving]
    return Footage(
        clip=pack(still.picture, [shot.picture for shot in moving], times, _MOST_BYTES),
        began=shots[0].time,
        still_time=still.time,
        her_place=(pac.x, pac.y) if (pac := still.state.pac) else None,
        subject=_subject_of(mistake, still),
        approach=[
            Waypoint(shot.time, shot.state.pac.x, shot.state.pac.y)
            for shot in shots
            if shot.state.pac and decided - _APPROACH_SECONDS <= shot.time <= decided
        ],
    )


def _still_of(mistake: Mistake, shots: Sequence[Shot], edition: Edition) -> Shot:
    """The shot nearest to the mistake that has its ghost or fruit, best with her beside it."""
    nearest_first = sorted(shots, key=lambda shot: abs(shot.time - mistake.time))
    with_subject = [(shot, each) for shot in nearest_first if (each := _subject_of(mistake, shot))]
    width, height = edition.sprite_size
    for shot, (_, (x, y)) in with_subject:
        is_near = abs(shot.time - mistake.time) <= _STILL_LEEWAY_SECONDS
        pac = shot.state.pac
        if is_near and pac and (abs(pac.x - x) >= width or abs(pac.y - y) >= height):
            return shot
    return with_subject[0][0] if with_subject else nearest_first[0]


def _subject_of(mistake: Mistake, shot: Shot) -> Subject | None:
    if mistake.ghost and (ghost := shot.state.ghosts[GHOST_NAMES.index(mistake.ghost)]):
        return Subject(mistake.ghost.title(), (ghost.x, ghost.y))
    if mistake.kind is MistakeKind.FRUIT and (fruit := shot.state.fruit):
        return Subject(fruit.kind.title(), (fruit.x, fruit.y))
    return None


class Thinning(NamedTuple):
    """How many mistakes gave something up to make room."""

    thinned: int = 0
    """They have fewer pictures and colours."""
    still_only: int = 0
    """Of those, these lost their clips."""
    left_out: int = 0
    """These have no picture at all."""


def make_fit(footage: dict[Mistake, Footage], most_bytes: int) -> Thinning:
    """Bring footage, which is in the order of rank, down to so many bytes in all."""
    worst_first = list(footage.values())
    whole, lesser = worst_first[:WORST_KEPT_WHOLE], worst_first[WORST_KEPT_WHOLE:]
    room = most_bytes - sum(each.clip.size for each in whole)
    share = _fair_share([each.clip.size for each in lesser], room)
    too_large = [each for each in lesser if each.clip.size > share]
    still_only = 0
    for each in too_large:
        had_changes, each.clip = bool(each.clip.changes), thinned(each.clip, share)
        if had_changes and not each.clip.changes:
            still_only += 1

    # Even a still may be too large for its share. The least mistakes then go without.
    excess = sum(each.clip.size for each in worst_first) - most_bytes
    while excess > 0 and footage:
        excess -= footage.popitem()[1].clip.size
    return Thinning(len(too_large), still_only, left_out=len(worst_first) - len(footage))


def _fair_share(sizes: Sequence[int], room: int) -> int:
    """The highest limit on each size with which they add up to no more than `room`."""
    for number, size in enumerate(sorted(sizes)):
        if size > (share := room // (len(sizes) - number)):
            return max(share, 0)
        room -= size
    return max(sizes, default=0)
