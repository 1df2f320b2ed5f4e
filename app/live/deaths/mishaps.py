"""Finding what went wrong in a stretch of play: stalls, misreadings, surprises and late keys.

A stall shows in the frames between two pictures. A misreading shows in the pictures themselves, as
something that the game cannot do. The rest shows when the Bot's belief at one picture is played on
to the next, with the keys that were sent, and compared with what it believed then. If a ghost is
elsewhere, the model was surprised. If Ms. Pac-Man has not turned, a key was late.

The numbers in this file were chosen by judgement.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Direction, Ghost, Observation, Pac, Phase

from .witness import Moment

PAC = len(GHOST_NAMES)
"""Ms. Pac-Man's number among the actors. The ghosts come before her."""
NAMES = *(name.capitalize() for name in GHOST_NAMES), "Ms. Pac-Man"

_LEAST_STALL_FRAMES = 2
"""Frames that must be lost in a row to make a stall. One lost picture is common, and harmless."""
_RUSH_PICTURES, _RUSH_FRAMES = 12, 4
"""A game that gains so many frames on the clock, and a quarter, in so many pictures is too fast.
Uneven times of grabs explain a frame or two."""
_TOP_SPEED = 2
"""Pixels a frame, which no actor exceeds in either edition."""
_LEAP_PIXELS = 6
"""A sprite that outruns that speed by more than this was misread. Overlaps explain a few."""
_SURPRISING_PIXELS = 3
"""By so much an actor must be off its forecast, at once or bit by bit. Vision can be off by 2."""
_TURN_SHOWS_FRAMES = 8
"""A ghost's choice of a turn shows within so many frames, in which it crosses a tile."""
_LONGEST_FLICKER = 12
"""Frames for which a sprite may go unseen without vision having lost it."""


class Cause(StrEnum):
    """Why a life was lost. Where there is evidence for several, the first of them is blamed.

    That is because each can bring about the later ones: a misread ghost is also off its forecast.
    """

    NOT_STEERING = "not_steering"
    """A person had the stick, or the bot was waiting."""
    STALL = "stall"
    """The game went on while the bot answered no picture."""
    MISREAD = "misread"
    """Vision lost the game or an actor, or put an actor in the wrong place."""
    SURPRISE = "surprise"
    """The pictures were read well, and an actor did what the model did not foresee."""
    LATE_KEY = "late_key"
    """She did not turn when a key should have landed."""
    TRAP = "trap"
    """Nothing went wrong at her last chance: the planner let the ghosts close in."""


class Mishap(NamedTuple):
    """One thing that went wrong."""

    cause: Cause
    frame: int
    """When it last showed."""
    what: str
    """A clause for the user."""


def distance(one: Pac | Ghost, other: Pac | Ghost, edition: Edition) -> int:
    """The pixels between two actors, across plus down, and through a tunnel if that is shorter."""
    across = abs(one.x - other.x)
    return min(across, abs(edition.size[0] - across)) + abs(one.y - other.y)


def stalls(moments: Sequence[Moment], edition: Edition) -> Iterator[Mishap]:
    """The gaps between pictures that are longer than is usual among these."""
    pairs = list(pairwise(moments))
    gaps = [_frames_between(before, after, edition) for before, after in pairs]
    usual = max(median_low(gaps or [1]), 1)
    for (before, after), gap in zip(pairs, gaps, strict=True):
        if (lost := gap - usual) >= _LEAST_STALL_FRAMES:
            seconds = lost / edition.frames_per_second
            what = f"{lost} frames ({seconds * 1000:.0f} ms) went unanswered"
            if before.seconds > seconds / 2:
                what += f" while one answer took {before.seconds * 1000:.0f} ms"
            yield Mishap(Cause.STALL, after.frame, what)


def _frames_between(before: Moment, after: Moment, edition: Edition) -> int:
    """By the clock if there is one, as the Bot's own count is misled by ghosts of another speed."""
    if before.time is None or after.time is None:
        return after.frame - before.frame
    return round((after.time - before.time) * edition.frames_per_second)


def rushes(moments: Sequence[Moment], edition: Edition) -> Iterator[Mishap]:
    """Where the ghosts moved on by more frames than the clock allows."""
    for before, after in zip(moments, moments[_RUSH_PICTURES:], strict=False):
        moved, allowed = after.frame - before.frame, _frames_between(before, after, edition)
        if moved - allowed >= max(_RUSH_FRAMES, allowed / 4):
            what = f"the ghosts made {moved} frames of moves in the time of {allowed}"
            yield Mishap(Cause.SURPRISE, after.frame, what)


def unread_pictures(moments: Sequence[Moment]) -> Iterator[Mishap]:
    """The runs of pictures in mid-life that the Bot could not follow."""
    lost, has_played = 0, False
    for moment in moments:
        if moment.seen.phase is Phase.READY:
            has_played = False
        if moment.game or moment is moments[-1]:
            has_played, lost = True, 0
        elif has_played:
            lost += moment.frames
            if lost >= _LEAST_STALL_FRAMES:
                what = f"the game could not be read for {lost} frames"
                yield Mishap(Cause.MISREAD, moment.frame, what)


def leaps(moments: Sequence[Moment], who: int, edition: Edition) -> Iterator[Mishap]:
    """The pictures that have an actor further from its last place than it can go."""
    sightings = [
        (moment.frame, actor)
        for moment in moments
        if moment.game and (actor := _in_view(moment.seen, who, edition))
    ]
    for (then, before), (now, after) in pairwise(sightings):
        pixels = distance(before, after, edition)
        if pixels > _TOP_SPEED * (now - then) + _LEAP_PIXELS:
            yield Mishap(Cause.MISREAD, now, f"{NAMES[who]} seemed to leap {pixels} pixels")


class Forecast(NamedTuple):
    """What the Bot believed at two pictures in a row, and what it had foreseen for the second."""

    moment: Moment
    """The second picture's."""
    before: Observation
    foreseen: Observation
    after: Observation


def forecasts(moments: Sequence[Moment]) -> list[Forecast]:
    """A forecast for each picture of unbroken play."""
    found = []
    for before, after in pairwise(moments):
        if before.game and after.game and before.game.in_play:
            game = before.game.copy()
            for frame in range(after.frames):
                game.step(before.sticks[min(frame, len(before.sticks) - 1)])
            believed = before.game.observe(), game.observe(), after.game.observe()
            found.append(Forecast(after, *believed))
    return found


def ghost_surprises(stretch: Sequence[Forecast], who: int, edition: Edition) -> Iterator[Mishap]:
    """Where a ghost was not as foreseen. If it had long been out of sight, vision is to blame."""
    name, drift_x, drift_y, unseen = NAMES[who], 0, 0, 0
    excused_until = -1
    for moment, _, forecast, belief in stretch:
        if belief.pac != forecast.pac:
            excused_until = moment.frame + _TURN_SHOWS_FRAMES
        foreseen, actual = forecast.ghosts[who], belief.ghosts[who]
        if foreseen is None or actual is None or actual.x not in edition.visible:
            continue
        drift_x, drift_y = drift_x + actual.x - foreseen.x, drift_y + actual.y - foreseen.y
        drift = abs(drift_x) + abs(drift_y)
        what = None
        if actual.mode is not foreseen.mode:
            what = f"{name} was {actual.mode} where the model had it {foreseen.mode}"
        elif drift >= _SURPRISING_PIXELS:
            what = f"{name} was {drift} pixels from where the model had it"
        elif (actual.direction, actual.eyes) != (foreseen.direction, foreseen.eyes):
            # A ghost steers by her, so where she was off her own forecast that explains its turn.
            if moment.frame > excused_until:
                what = f"{name} took a turn that the model did not foresee"
        if what:
            drift_x = drift_y = 0
            if unseen > _LONGEST_FLICKER:
                what = f"{name} went unseen for {unseen} frames, and was not where it was believed"
                yield Mishap(Cause.MISREAD, moment.frame, what)
            else:
                yield Mishap(Cause.SURPRISE, moment.frame, what)
        # The estimator waits for a few sightings before it moves a ghost, so the count stays until
        # the ghost is seen where it is believed.
        shown = _in_view(moment.seen, who, edition)
        if shown is None:
            unseen += moment.frames
        elif distance(shown, actual, edition) < _SURPRISING_PIXELS:
            unseen = 0


def disobedience(stretch: Sequence[Forecast], edition: Edition) -> Iterator[Mishap]:
    """Where Ms. Pac-Man did not move as the keys and the model said."""
    overdue: Direction | None = None  # This is the turn that she has been failing to take.
    due_frame = 0
    for moment, earlier, forecast, belief in stretch:
        before, foreseen, actual = earlier.pac, forecast.pac, belief.pac
        if before is None or foreseen is None or actual is None:
            continue
        if actual.direction is foreseen.direction:
            if (pixels := distance(actual, foreseen, edition)) >= _SURPRISING_PIXELS:
                what = f"she was {pixels} pixels from where the model had her"
                yield Mishap(Cause.SURPRISE, moment.frame, what)
        elif actual.direction is before.direction:
            if foreseen.direction is not overdue:
                overdue, due_frame = foreseen.direction, moment.frame
            frames = moment.frame - due_frame + 1
            late = "1 frame" if frames == 1 else f"{frames} frames"
            what = f"the key for {overdue} was overdue by {late}"
            yield Mishap(Cause.LATE_KEY, moment.frame, what)
        elif actual.direction is not overdue and distance(actual, foreseen, edition) > 0:
            what = f"she turned {actual.direction} when no such key was due"
            yield Mishap(Cause.LATE_KEY, moment.frame, what)
        if actual.direction is not before.direction:
            overdue = None


def _in_view(seen: Observation, who: int, edition: Edition) -> Pac | Ghost | None:
    """An actor, if vision saw it clear of the tunnels' mouths."""
    actor = seen.pac if who == PAC else seen.ghosts[who]
    return actor if actor and actor.seen and actor.x in edition.visible else None
